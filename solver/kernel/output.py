"""The moves that a gang makes in a period: its rate (R7), less travel and handover (R10)."""

from typing import Any

import numpy as np

from solver.kernel.arrays import NONE, ProblemData
from solver.kernel.jit import inline


@inline
def gang_rate(data: ProblemData, crane: int, operator_rate: float, trucks: int) -> float:
    return min(data.crane_rates[crane], operator_rate, trucks * data.truck_rate)


@inline
def cell_before(data: ProblemData, cells: np.ndarray, t: int, c: int) -> Any:
    """Crane `c`'s cell in the period before `t`, which may be the frozen past's last."""
    return cells[t - 1, c] if t > data.now else data.before[c]


@inline
def working_share(
    data: ProblemData, old_section: int, old_operator: int, section: int, operator: int
) -> float:
    """The share of a period that is left for moves, given the crane's period before."""
    if old_operator == NONE:
        return 1.0
    lost = data.travel[abs(section - old_section)]
    return max(0.0, 1.0 - lost - (data.handover if operator != old_operator else 0.0))
