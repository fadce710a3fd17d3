"""The entry points that work on layouts. Importing compiles them, or reads the cache."""

import numpy as np

from solver.kernel import decoder, layout_search
from solver.kernel.arrays import Baseline, ProblemData, Scratch, Solution
from solver.kernel.jit import entry
from solver.kernel.references import shared
from solver.kernel.signatures import DATA, HALT, RNG, SCRATCH, SOLUTION
from solver.kernel.unpacking import NO_BASELINE


def _score(
    data: ProblemData,
    solution: Solution,
    scratch: Scratch,
    baseline: Baseline,
    halt: np.ndarray,
    orders: np.ndarray,
    calls: np.ndarray,
    costs: np.ndarray,
    start: int,
    record: bool,
) -> None:
    """Decodes one layout after another, and leaves the last in `solution`.

    Periods before `start` are taken from the decoding that `solution` holds.
    """
    data, solution, scratch, baseline = (
        shared(data),
        shared(solution),
        shared(scratch),
        shared(baseline),
    )
    count = orders.shape[1]
    for row in range(len(costs)):
        if halt[0] and row:
            break
        for i in range(count):
            solution.order[i] = orders[row, i]
        for v in range(calls.shape[1]):
            solution.calls[v] = calls[row, v]
        costs[row], _ = decoder.decode(
            data, solution, solution, scratch, baseline, count, start, record, np.inf
        )


_ONE_ROW = SOLUTION.order[None], SOLUTION.calls[None], np.zeros(1)

score = entry(_score, DATA, SOLUTION, SCRATCH, NO_BASELINE, HALT, *_ONE_ROW, 0, False)
anneal = entry(
    layout_search.anneal,
    DATA,
    *[SOLUTION] * 3,
    SCRATCH,
    NO_BASELINE,
    RNG,
    HALT,
    0,
    1,
    1,
    1.0,
    1.0,
    1.0,
    True,
)
