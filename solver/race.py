"""The best plan and the best bound of one run, as they close in on each other."""

import math
from collections.abc import Callable

from solver.outcome import Progress
from solver.plan import Plan
from solver.problem import TOLERANCE, Problem
from solver.rules import check
from solver.stopping import Budget

REPORT_SECONDS = 0.1


class Race:
    """`held` is the plan that people already have, which may no longer be valid."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        held: Plan | None,
        move_threshold: float,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self.problem, self.budget, self.on_progress = problem, budget, on_progress
        self.held, self.move_threshold = held, move_threshold
        self.plan: Plan | None = None
        self.objective = self._cost = self._ceiling = math.inf
        self.bound = 0.0
        self.method = ""
        self.iterations = 0
        self._reported = -math.inf
        self.held_is_valid = held is not None and not check(problem, held)
        if held is not None and self.held_is_valid:
            self.offer(held)

    @property
    def proven(self) -> bool:
        return self.objective <= self.bound + TOLERANCE

    def offer(self, plan: Plan) -> None:
        """Takes a plan that is better, or as good and calmer. The checker has the last word."""
        objective = self.problem.objective(plan)
        moved = len(plan.moved_from(self.held)) if self.held else 0
        cost = objective + moved * (self.move_threshold + 10 * TOLERANCE)
        if self.plan is not None and (
            cost > self._cost + TOLERANCE
            or (cost > self._cost - TOLERANCE and _churn(plan) >= _churn(self.plan))
        ):
            return
        if broken := check(self.problem, plan):
            raise RuntimeError(f"The {self.method} method made an invalid plan: {broken[0]}")
        first = self.plan is None
        self.plan, self.objective, self._cost = plan, objective, cost
        self.report(at_once=first)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    @property
    def report_due(self) -> bool:
        return bool(self.on_progress) and self.budget.elapsed >= self._reported + REPORT_SECONDS

    def report(self, at_once: bool = False) -> None:
        if self.on_progress is None or not (at_once or self.report_due):
            return
        budget = self.budget
        self._reported = budget.elapsed
        spent = budget.elapsed / budget.seconds if budget.seconds else 1.0
        self.on_progress(
            Progress(
                seconds=budget.elapsed,
                fraction=min(1.0, max(spent, self.iterations / (budget.iterations or math.inf))),
                plan=self.plan,
                objective=self.objective if self.plan else None,
                lower_bound=min(self.bound, self.objective),
                method=self.method,
            )
        )


def _churn(plan: Plan) -> float:
    return plan.crane_shifts() + 1.5 * plan.operator_swaps()
