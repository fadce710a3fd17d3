"""Plans berths, quay cranes, operators and yard trucks together. Arrays in, plan out.

`__all__` is the public interface, and is kept working in every later release.
"""

from solver.outcome import NoPlanError, Progress, Result, SwarmSettings
from solver.plan import Call, Plan, Task
from solver.problem import CallPin, Crane, GangLimit, Operator, Past, Problem, Vessel, WorkPin
from solver.rules import Violation, check
from solver.solving import solve

__all__ = [
    "Call",
    "CallPin",
    "Crane",
    "GangLimit",
    "NoPlanError",
    "Operator",
    "Past",
    "Plan",
    "Problem",
    "Progress",
    "Result",
    "SwarmSettings",
    "Task",
    "Vessel",
    "Violation",
    "WorkPin",
    "check",
    "solve",
]
