"""A run of the search: its threads, its best plan, and the record of its stages.

The calling thread stays free to report progress and to stop the others. Threads meet only between
stages, so the same seed, iterations and threads give the same plan.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from solver.bounds.alone import settled_cost
from solver.incumbent import Incumbent
from solver.kernel.arrays import NEVER, CraneSchedule
from solver.kernel.crane_schedule import FORBIDDEN
from solver.kernel.packing import pack
from solver.outcome import StageRecord
from solver.rules import Violation
from solver.search.construction import ALWAYS_PLACED, first_come_layout
from solver.search.local_search import LocalSearch, QuayLayout
from solver.search.parameters import Parameters
from solver.search.reasons import why_stuck
from solver.search.repair import first_come_schedule, restaffed_schedule
from solver.search.searcher import Best, LineUpProfile, Searcher
from solver.search.stability import with_held_stretches
from solver.stopping import Budget
from solver.terms import vessel_terms

AFTER_STOP = 0.15
"""Seconds of calming for a run that is stopped, so that a foreman can still use its plan."""

T = TypeVar("T")


class Run:
    def __init__(
        self, incumbent: Incumbent, parameters: Parameters, seed: int, threads: int, aim: str
    ) -> None:
        self.incumbent, self.problem, self.parameters = incumbent, incumbent.problem, parameters
        self._seed, self._threads = seed, threads
        terms = vessel_terms(self.problem)
        data = pack(self.problem, terms, incumbent.held, incumbent.move_threshold)
        if aim == "gangs":
            least = parameters.gangs.first_lateness
            lateness, waiting = max(data.lateness, least), max(data.waiting_weight, least)
            data = data._replace(lateness=lateness, waiting_weight=waiting)
        self.ls = LocalSearch(self.problem, terms, data)
        """For the calling thread."""
        self.best = Best()
        self.stages: dict[str, StageRecord] = {}
        self._starts: list[QuayLayout] = []
        self._searchers: list[Searcher] = []
        self._held = Best()
        self._mended: CraneSchedule | None = None
        """The plan in hand, made valid."""
        self._offered = math.inf
        self._settled = settled_cost(self.problem)
        self._round = self._round_of_last_gain = 0

    def make_first_plans(self, first_come: bool = True) -> None:
        """The plan in hand, mended if need be, and first come first served.

        Once the time is over, or after a Stop, the first plan is finished in haste.
        """
        incumbent, budget = self.incumbent, self.incumbent.budget
        began = budget.elapsed
        self.ls.watched([partial(self._construct, first_come)], lambda: budget.over)
        if incumbent.held and incumbent.held_is_valid:
            self._offered = self._held.cost
            incumbent.offer(incumbent.held)
        if len(self.ls.vessels):
            first = min(self._starts, key=lambda layout: layout.cost)
            long_line_up = self.parameters.annealing.long_line_up
            self.line_up = LineUpProfile(self.ls, first, long_line_up)
            for thread in range(self._threads):
                ls = self.ls.for_another_thread((self._seed, thread))
                self._searchers.append(
                    Searcher(ls, self.parameters, self.line_up, self._starts, first, self.best)
                )
        self._record("first plans", budget.elapsed - began, 0.0)

    def _construct(self, first_come: bool) -> None:
        ls, held = self.ls, self.incumbent.held
        if held is not None:
            schedule, layout = restaffed_schedule(ls, held)
            layout.calls["not_before"] = 0
            self._starts.append(ls.decode(layout))
            if self.incumbent.held_is_valid:
                schedule = ls.schedule_of(held)
                self._held = Best(ls.cost(schedule), schedule)
            self._mended = schedule
            self._take(schedule)
        if first_come or not self.best.schedule:
            self._starts.insert(0, first_come_layout(ls))
            # A long list is calmed only at the end of the search, which needs the time.
            calm = self.incumbent.method == "fcfs" or len(ls.vessels) <= ALWAYS_PLACED
            self._take(first_come_schedule(ls, self._starts[0], calm))

    def stage(
        self,
        name: str,
        work: Callable[[Searcher, Budget], T],
        budget: Budget,
        to_the_end: bool = False,
    ) -> list[T]:
        """Runs `work` on every thread, each with the whole `budget`, and keeps the best plan.

        With `to_the_end` the stage runs although the bound is met, and briefly after a Stop.
        """
        if to_the_end and (budget.cancelled() or budget.left < AFTER_STOP):
            budget = Budget(AFTER_STOP)
        elif not to_the_end and (self.finished or budget.over):
            return []
        began, before = self.incumbent.budget.elapsed, self.best.cost
        for searcher in self._searchers:
            searcher.best, searcher.round = self.best, self._round
        halted = self.ls.halt.item
        budgets = [Budget(budget.left, None, halted) for _ in self._searchers]
        for own in budgets if budget.iterations is not None else ():
            own.iterations = budget.iterations_left

        def should_stop() -> bool:
            best = min((searcher.best for searcher in self._searchers), key=_cost)
            if self.incumbent.offer_due and not (to_the_end or budget.cancelled()):
                self._offer_if_better(best)
            self.incumbent.report()
            # Counted in iterations, the timing of the threads must not decide the plan.
            met = budget.iterations is None and not to_the_end and self._meets_bound(best)
            return met or budget.cancelled() or budget.left <= 0

        works = [partial(work, *pair) for pair in zip(self._searchers, budgets, strict=True)]
        results = self.ls.watched(works, should_stop)
        budget.spend(max(own.spent for own in budgets))
        self.best = min((searcher.best for searcher in self._searchers), key=_cost)
        if self.best.cost < before:
            self._round_of_last_gain = self._round
        gain = before - self.best.cost if before < math.inf else 0.0
        self._record(name, self.incumbent.budget.elapsed - began, gain)
        return results

    def begin_round(self) -> None:
        self._round += 1

    @property
    def has_vessels(self) -> bool:
        """Whether any vessel is still to leave."""
        return bool(self._searchers)

    @property
    def finished(self) -> bool:
        """Whether nothing is left to gain."""
        return not self.has_vessels or self._meets_bound(self.best)

    @property
    def stalled(self) -> bool:
        """Whether more rounds are unlikely to help."""
        tuning = self.parameters.annealing
        sweeps = self.line_up.long and not self.line_up.quay_binds
        fruitless = tuning.fruitless_sweeps if sweeps else tuning.fruitless_rounds
        return self._round - self._round_of_last_gain >= max(fruitless, self._round_of_last_gain)

    @property
    def has_new_plan(self) -> bool:
        """Whether there is a plan to work on, other than the valid one that people hold."""
        return self.has_vessels and self.best.cost < self._held.cost

    def charge_for_gangs(self, hours: float) -> None:
        """From now on promises count first, and a gang-shift costs so many hours in port.

        A vessel with no promise is due when the best plan so far has it leave.
        """
        if not (self._searchers and self.best.schedule):
            return
        ships, weight = self.ls.data.ships.copy(), self.parameters.gangs.final_lateness
        unpromised = (ships["due"] == NEVER) & ~ships["gone"]
        ships["due"][unpromised] = self.best.schedule.calls["depart"][unpromised]
        data = self.ls.data._replace(
            ships=ships,
            lateness=weight,
            waiting_weight=weight,
            gang_cost=hours / self.problem.period_hours,
        )
        for ls in self.ls, *(searcher.ls for searcher in self._searchers):
            ls.data = data
        earliest, held = self.best.schedule, self._held.schedule
        self._held = Best(self.ls.cost(held), held) if held else Best()
        self.best, self._offered = self._held, self._held.cost
        self._take(earliest)
        self.incumbent.rank_by_gangs(ships["due"].tolist())

    def finish(self, schedule: CraneSchedule) -> None:
        """Offers the calmed plan, with no more changes to the plan in hand than pay."""
        if self._mended:
            schedule = with_held_stretches(self.ls, schedule, self._mended)
        self.incumbent.offer(partial(self.ls.plan, schedule), final=True)

    def offer_best(self) -> None:
        self._offer_if_better(self.best)

    def why_stuck(self) -> list[Violation]:
        layouts = [*self._starts, *(searcher.layout for searcher in self._searchers)]
        return why_stuck(self.ls, min(layouts, key=lambda layout: layout.cost))

    def _offer_if_better(self, best: Best) -> None:
        if best.schedule and best.cost < self._offered:
            self._offered = best.cost
            self.incumbent.offer(partial(self.ls.plan, best.schedule))

    def _take(self, schedule: CraneSchedule | None) -> None:
        if schedule and (cost := self.ls.cost(schedule)) < min(self.best.cost - 1e-9, FORBIDDEN):
            self.best = Best(cost, schedule)

    def _meets_bound(self, best: Best) -> bool:
        # The kernel's costs leave out what the frozen past has decided.
        bound = (self.incumbent.bound - self._settled) / self.problem.period_hours
        return not self.ls.data.gang_cost and best.cost <= bound + 1e-6

    def _record(self, name: str, seconds: float, gain: float) -> None:
        old = self.stages.get(name, StageRecord(name, 0.0, 0.0))
        hours = gain * self.problem.period_hours
        self.stages[name] = StageRecord(name, old.seconds + seconds, old.gain + hours)


def _cost(best: Best) -> float:
    return best.cost
