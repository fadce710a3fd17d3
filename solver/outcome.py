"""What a run of the solver is given to steer it, and what it gives back."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from solver.plan import Plan
from solver.rules import Violation

METHODS = ("auto", "pso", "paper-pso", "milp", "tabu", "fcfs")
AIMS = ("time", "gangs")


@dataclass(frozen=True, kw_only=True)
class SwarmSettings:
    """The defaults are those that the paper publishes."""

    particles: int = 50
    inertia: float = 0.7
    own_pull: float = 2.0
    """c1: towards the particle's own best."""
    swarm_pull: float = 2.0
    """c2: towards the swarm's best."""


@dataclass(frozen=True, kw_only=True)
class Progress:
    seconds: float
    fraction: float
    """How much of the time or the iterations is spent, from 0 to 1."""
    plan: Plan | None
    """The best so far, passed by the checker. The same object until a better one is found."""
    objective: float | None
    lower_bound: float
    method: str
    """The method at work: `auto` is first `pso`, then `milp`."""


class StageRecord(NamedTuple):
    """What one stage of the search took and gave, over all its rounds."""

    name: str
    seconds: float
    gain: float
    """The hours by which it lowered the cost of the best plan so far."""


@dataclass(frozen=True, kw_only=True)
class Result:
    plan: Plan
    objective: float
    lower_bound: float
    proven_optimal: bool
    method: str
    seconds: float
    iterations: int = 0
    notes: tuple[str, ...] = ()
    """What the planner should know, such as that the case was too large for the MILP."""
    stages: tuple[StageRecord, ...] = ()


class NoPlanError(Exception):
    """There is no plan to give. `reasons` say why, and what to try.

    With `proven`, no valid plan exists. Without it, one may exist that the search did not find.
    """

    def __init__(self, reasons: Iterable[Violation], proven: bool = False) -> None:
        self.reasons, self.proven = tuple(reasons), proven
        super().__init__("\n".join(reason.message for reason in self.reasons))
