"""The kernel's entry points. Importing this module compiles them, or reads them from the cache."""

import numpy as np

from solver.kernel import annealing, decoder, reworking
from solver.kernel.arrays import Desk, Quay, Script, Trace
from solver.kernel.dice import new_dice
from solver.kernel.jit import entry
from solver.kernel.packing import new_board, new_desk, new_trace, pack
from solver.kernel.references import shared
from solver.kernel.unpacking import NO_SCRIPT
from solver.problem import Crane, Operator, Problem, Vessel
from solver.terms import vessel_terms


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


def _example() -> Quay:
    """The least problem there is, to show Numba the types."""
    yes, one = np.ones(2, np.bool_), np.ones(1, np.int64)
    problem = Problem(
        period_hours=1,
        vessels=(Vessel(name="", arrival=0, bays=(1,), max_cranes=1),),
        cranes=(Crane(name="", reach=range(1), down=~yes[:1], parked=-one),),
        operators=(Operator(name="", rate=1, duty=yes[:1]),),
        trucks=one,
        depth=np.ones(1),
        closed=np.zeros((1, 1), np.bool_),
        tide=yes,
    )
    return pack(problem, vessel_terms(problem))


_quay = _example()
_trace, _desk = new_trace(_quay, np.zeros(1)), new_desk(_quay)
_board = new_board(_quay, _trace.order, _trace.calls, _trace.cells)
_run = (new_dice(np.random.default_rng(0)), np.zeros(1, np.bool_))

score = entry(
    _score,
    _quay,
    _trace,
    _desk,
    NO_SCRIPT,
    _run[1],
    _trace.order[None],
    _trace.calls[None],
    np.zeros(1),
    False,
)
anneal = entry(
    annealing.anneal, _quay, *[_trace] * 3, _desk, NO_SCRIPT, *_run, 0, 1, 1, 1.0, 1.0, True
)
tighten = entry(reworking.tighten, _quay, _board, *_run, 1, 1, 1.0)
calm_down = entry(reworking.calm_down, _quay, _board, *_run, 0, 1, 1, 1.0)
