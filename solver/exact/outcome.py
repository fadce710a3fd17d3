"""What the MILP knows so far, and in the end."""

from dataclasses import dataclass

from solver.plan import Plan


@dataclass(frozen=True, kw_only=True)
class ExactOutcome:
    plan: Plan | None
    """The best known, passed by the checker: the start itself unless a better one was found."""
    bound: float = 0.0
    proven: bool = False
    infeasible: bool = False
    """Whether it is proven that no plan exists."""
    note: str | None = None
