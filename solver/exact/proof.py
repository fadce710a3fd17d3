"""The search for a better plan, or for the proof that there is none."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from pulp import lpSum

from solver.bounds import lower_bound
from solver.bounds.granularity import rounded_up
from solver.exact.building import build_model
from solver.exact.highs import ANY_SOLUTION, PROVING, run_highs
from solver.exact.model import Detail, Model
from solver.exact.outcome import ExactOutcome
from solver.exact.reading import Chosen, read_departures, read_plan
from solver.exact.size import FIRST_WAIT, size_of
from solver.exact.windows import NOISE, DepartureWindow, DepartureWindows, cutoff_below
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import check

ROUNDS = (Detail.FLOW, *[Detail.SHARED] * 20)
DUAL_NOISE = 1e-5


class Proof:
    """Runs in the calling thread and cannot be cancelled. `report` gets each new plan and bound."""

    def __init__(
        self,
        problem: Problem,
        start: Plan | None,
        report: Callable[[ExactOutcome], None],
        seconds: float = math.inf,
        threads: int = 1,
        seed: int = 0,
    ) -> None:
        self.problem, self.report = problem, report
        self.deadline = time.monotonic() + seconds
        self.options = {"threads": threads, "random_seed": seed % 2**31}
        self.known = ExactOutcome(plan=start)
        self.objective = math.inf if start is None else problem.objective(start)
        self.windows = DepartureWindows(problem, priced=True)
        self.refuted: list[dict[int, int]] = []
        """Each has a departure for every vessel. No better plan meets all of them."""

    def run(self, rounds: Sequence[Detail] = ROUNDS) -> ExactOutcome:
        self.raise_bound(lower_bound(self.problem))
        if self.known.plan is None:
            self.find_first_plan()
        if self.known.plan is not None:
            for detail in rounds:
                if self.known.proven or not self.refute_best_departures(detail):
                    break
            if not self.known.proven:
                self.search_whole_model()
        return self.known

    def find_first_plan(self) -> None:
        """Allows ever more waiting. Only the full horizon can show that no plan exists."""
        wait = FIRST_WAIT
        while not size_of(self.problem, windows := self.windows.waiting(wait)).too_large:
            if not self.has_no_plan(self.build(windows, Detail.WHOLE)):
                return
            if all(window.last == self.windows.end for window in windows):
                self.learn(replace(self.known, infeasible=True))
                return
            wait *= 2

    def refute_best_departures(self, detail: Detail) -> bool:
        """A relaxation proposes departures, and the whole model tries to staff them.

        Both are far quicker than the whole model with every departure open. Returns whether another
        round should follow, which it should once these departures allow no better plan.
        """
        if (relaxed := self.build_better(detail)) is None:
            return False
        run = run_highs(relaxed, self.limits(0.6) | PROVING, on_bound=self.raise_dual_bound)
        if run.finished:
            self.raise_dual_bound(run.cost)
        if run.chosen is None or self.known.proven:
            return False
        if detail is Detail.FLOW and relaxed.by_crane:
            # The next relaxation is far quicker than a whole model that follows each crane.
            return True
        departures = read_departures(relaxed, run.chosen)
        if exhausted := not self.known.proven and self.staff(departures):
            self.refuted.append(departures)
        return exhausted

    def staff(self, departures: dict[int, int]) -> bool:
        """Takes the best plan that meets `departures`. Returns whether no better one is left."""
        if (model := self.build(self.windows.until(departures), Detail.WHOLE)) is None:
            return True
        self.cut_off(model)
        enough = self.known.bound - self.windows.settled - model.cost.constant + DUAL_NOISE * 10
        options = self.limits(0.8) | {"objective_target": enough}
        run = run_highs(model, options, partial(self.offer, model))
        if run.chosen:
            self.offer(model, run.chosen)
        return run.finished and self.windows.settled + run.cost > self.cutoff + NOISE

    def has_no_plan(self, model: Model | None) -> bool:
        """Keeps the first plan that it finds. False also if the time runs out."""
        if model is None:
            return True
        run = run_highs(model, self.limits() | ANY_SOLUTION)
        if run.chosen:
            self.offer(model, run.chosen)
        return run.finished and run.chosen is None

    def search_whole_model(self) -> None:
        if (model := self.build_better(Detail.WHOLE)) is None:
            return
        run = run_highs(model, self.limits(), partial(self.offer, model), self.raise_dual_bound)
        if run.chosen:
            self.offer(model, run.chosen)
        if run.finished:
            self.raise_dual_bound(run.cost)

    def build_better(self, detail: Detail) -> Model | None:
        """The model of all plans that beat the best known; None if that is optimal or too large."""
        windows = self.windows.costing(self.cutoff)
        if size_of(self.problem, windows).too_large:
            return None
        if (model := self.build(windows, detail)) is None:
            self.raise_bound(math.inf)
        else:
            self.cut_off(model)
        return model

    @property
    def cutoff(self) -> float:
        return cutoff_below(self.problem, self.objective)

    def cut_off(self, model: Model) -> None:
        model.require(model.cost <= self.cutoff - self.windows.settled + NOISE)

    def build(self, windows: Sequence[DepartureWindow], detail: Detail) -> Model | None:
        """None if some vessel has no departure or no position, so that no plan is possible."""
        if any(w.last < w.stay.first or not w.stay.terms.sections for w in windows):
            return None
        model = build_model(self.problem, self.windows.output, windows, detail)
        for departures in self.refuted:
            met = lpSum(model.departed(vessel, moment) for vessel, moment in departures.items())
            model.require(met <= len(departures) - 1)
        return model

    def limits(self, share: float = 1.0) -> dict[str, float]:
        return {**self.options, "time_limit": max(self.deadline - time.monotonic(), 0) * share}

    def offer(self, model: Model, chosen: Chosen) -> None:
        self.take(read_plan(model, chosen))

    def take(self, plan: Plan) -> None:
        objective = self.problem.objective(plan)
        if objective < self.objective and not check(self.problem, plan):
            self.objective = objective
            self.learn(replace(self.known, plan=plan))
            self.raise_bound(self.known.bound)

    def raise_dual_bound(self, cost: float) -> None:
        bound = self.windows.settled + cost * (1 - 1e-8) - DUAL_NOISE
        self.raise_bound(rounded_up(self.problem, bound) if math.isfinite(bound) else bound)

    def raise_bound(self, bound: float) -> None:
        """`bound` holds for the plans that are better than the best known."""
        if self.known.plan and bound > self.cutoff + NOISE:
            self.learn(replace(self.known, bound=self.objective, proven=True))
        elif bound > self.known.bound:
            self.learn(replace(self.known, bound=bound))

    def learn(self, known: ExactOutcome) -> None:
        if known != self.known:
            self.known = known
            self.report(known)
