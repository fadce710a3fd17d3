"""The best plan and the best bound of one run, so far."""

import math
from collections.abc import Callable

from solver.bounds import RisingBound
from solver.bounds.background import BoundThread
from solver.outcome import Progress
from solver.plan import Plan
from solver.problem import TOLERANCE, Problem
from solver.rules import check
from solver.stopping import Budget

REPORT_SECONDS = 0.1


class Incumbent:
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
        self.objective = math.inf
        self.bound = 0.0
        self.method = ""
        self.offer_seconds = 0.0
        """How long it took to make and check the last plan that was offered."""
        self._rank: tuple[float, ...] = (math.inf,)
        self._held_rank: tuple[float, ...] = self._rank
        self._dues: list[int] | None = None
        self._reported = self._offered = -math.inf
        self._bounding: BoundThread | None = None
        self.held_is_valid = held is not None and not check(problem, held)

    @property
    def proven(self) -> bool:
        """Whether no plan is better. The bound knows nothing of gangs."""
        return self._dues is None and self.objective <= self.bound + TOLERANCE

    def offer(self, plan: Plan | Callable[[], Plan], final: bool = False) -> None:
        """Takes a plan that is at least as good. Raises if it fails the checker.

        Calming may give up a gang-shift to save a dip. So under the aim of fewest gangs, the
        `final` plan need only be as good as the held one.
        """
        began = self.budget.elapsed
        plan = plan if isinstance(plan, Plan) else plan()
        objective = self.problem.objective(plan)
        rank = self._ranked(plan, objective)
        if rank > (self._held_rank if final and self._dues else self._rank):
            return
        first = self.plan is None
        self.plan, self.objective, self._rank = self.checked(plan), objective, rank
        self._offered = self.budget.elapsed
        self.offer_seconds = self._offered - began
        self.report(at_once=first)

    def checked(self, plan: Plan) -> Plan:
        if broken := check(self.problem, plan):
            raise RuntimeError(f"The {self.method} method made an invalid plan: {broken[0]}")
        return plan

    @property
    def offer_due(self) -> bool:
        """Whether to show a better plan now. Checking a large one must not take over the run."""
        return self.report_due and self.budget.elapsed > self._offered + 8 * self.offer_seconds

    def rank_by_gangs(self, dues: list[int]) -> None:
        """From now on the aim is the fewest gangs with which the vessels leave by `dues`."""
        self._dues = dues
        if self.plan:
            self._rank = self._ranked(self.plan, self.objective)
        if self.held and self.held_is_valid:
            self._held_rank = self._ranked(self.held, self.problem.objective(self.held))
            self.offer(self.held)

    def _ranked(self, plan: Plan, objective: float) -> tuple[float, ...]:
        problem, moved = self.problem, len(plan.moved_from(self.held)) if self.held else 0
        cost = round(objective + moved * (self.move_threshold + 10 * TOLERANCE), 6)
        if self._dues is None:
            return (cost,)
        late = sum(
            problem.vessels[v].priority
            * (max(call.depart - due, 0) + problem.periods_overdue(v, call.berth))
            for v, (call, due) in enumerate(zip(plan.calls, self._dues, strict=True))
        )
        return round(late, 6), problem.gang_shifts(plan), sum(problem.dips(plan)), cost

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def seek_bound(self) -> None:
        """Takes the quick bound now, and raises it beside the search until `await_bound`."""
        rising = RisingBound(self.problem)
        self.raise_bound(rising.quick)
        if not self.proven and self.plan is not None and not self.budget.over:
            self._bounding = BoundThread(rising, self.raise_bound, self.budget)
        if self.budget.iterations is not None:
            # A search stops on meeting the bound, so its timing must not decide the plan.
            self.await_bound()

    def await_bound(self) -> None:
        """Waits for as much as `lower_bound` gives, if there is time, and ends the rest."""
        if self._bounding:
            self._bounding.finish(lambda: self.proven or self.budget.cancelled())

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
                fraction=min(1.0, max(spent, budget.spent / (budget.iterations or math.inf))),
                plan=self.plan,
                objective=self.objective if self.plan else None,
                lower_bound=min(self.bound, self.objective),
                method=self.method,
            )
        )
