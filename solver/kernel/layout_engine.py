"""The entry points that work on layouts. Importing compiles them, or reads the cache."""

import numpy as np

from solver.kernel import annealing, decoder
from solver.kernel.arrays import Desk, Quay, Script, Trace
from solver.kernel.examples import DESK, DICE, HALT, QUAY, TRACE
from solver.kernel.jit import entry
from solver.kernel.references import shared
from solver.kernel.unpacking import NO_SCRIPT


def _score(
    quay: Quay,
    trace: Trace,
    desk: Desk,
    script: Script,
    halt: np.ndarray,
    orders: np.ndarray,
    calls: np.ndarray,
    costs: np.ndarray,
    record: bool,
) -> None:
    """Decodes one layout after another, and leaves the last in `trace`."""
    quay, trace, desk, script = shared(quay), shared(trace), shared(desk), shared(script)
    count = orders.shape[1]
    for row in range(len(costs)):
        if halt[0] and row:
            break
        for i in range(count):
            trace.order[i] = orders[row, i]
        for v in range(calls.shape[1]):
            trace.calls[v] = calls[row, v]
        costs[row], _ = decoder.decode(quay, trace, trace, desk, script, count, quay.now, record)


_ONE_ROW = TRACE.order[None], TRACE.calls[None], np.zeros(1)

score = entry(_score, QUAY, TRACE, DESK, NO_SCRIPT, HALT, *_ONE_ROW, False)
anneal = entry(
    annealing.anneal, QUAY, *[TRACE] * 3, DESK, NO_SCRIPT, DICE, HALT, 0, 1, 1, 1.0, 1.0, True
)
