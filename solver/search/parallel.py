"""Runs a search on several threads, and keeps the calling thread free to report and to stop.

Threads meet only at fixed points, so the same seed, iterations and threads give the same plan.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import cycle

import numpy as np

from solver.bounds.alone import settled_cost
from solver.incumbent import Incumbent
from solver.kernel.arrays import CraneSchedule
from solver.kernel.packing import pack
from solver.outcome import SwarmSettings
from solver.plan import Plan
from solver.rules import Violation
from solver.search.calming import STRIDE, Calmer
from solver.search.construction import first_come_layout
from solver.search.decomposition import Subproblem, cost_of, cut, join, subproblem
from solver.search.intensification import Intensifier
from solver.search.local_search import Layout, LocalSearch
from solver.search.migration import Migration
from solver.search.paper_pso import PaperSwarm
from solver.search.pso import DeepSwarm
from solver.search.repair import first_come_schedule, hurried_if, restaffed_schedule, why_stuck
from solver.search.searcher import Searcher
from solver.search.tabu import TabuSearch
from solver.stopping import Budget
from solver.terms import vessel_terms

EXPLORING = 0.8
"""The share of the search before all threads turn to the best plan."""
EXPLORING_CHANGEOVERS = 0.45
"""The same under changeovers, where the decoder leaves far more for tightening to gain."""
CUT_SHIFTS = (0.0, 0.3, -0.2)
"""Threads tighten a long plan in rounds, each with the cuts between their spans elsewhere."""
CALMING_SECONDS = 0.001
"""Set aside for each crane's period of work, and three times that where changeovers cost time."""
CALMING, CALMING_CHANGEOVERS = (0.04, 0.12), (0.14, 0.2)
"""The least and the greatest share of the time."""
CALMING_SWEEPS = 32
"""More gain little."""
CALMING_AFTER_STOP = 0.15
"""Seconds: even a stopped search should hand over a plan that a foreman can use."""


class ParallelSearch:
    def __init__(self, incumbent: Incumbent, seed: int, threads: int) -> None:
        self.incumbent, problem = incumbent, incumbent.problem
        terms = vessel_terms(problem)
        data = pack(problem, terms, incumbent.held, incumbent.move_threshold)
        self.halt = np.zeros(1, np.bool_)
        self.local_searches = [
            LocalSearch(problem, terms, data, (seed, n), self.halt) for n in range(threads)
        ]
        self.ls = LocalSearch(problem, terms, data)
        """For the calling thread."""
        self.starts: list[Layout] = []
        self.cost: float = math.inf
        self.schedule: CraneSchedule | None = None
        self._shown = math.inf

    def start(self) -> None:
        """Offers the held plan, repaired if need be, and first come first served."""
        ls, incumbent = self.ls, self.incumbent
        if incumbent.held is not None and incumbent.held_is_valid:
            self._shown = ls.cost(ls.schedule_of(incumbent.held))
            incumbent.offer(incumbent.held)
        hurried_if(incumbent.budget.cancelled, ls, self._construct)
        # A stopped search still calms this plan, and offers it then.
        will_calm = incumbent.method != "fcfs" and len(ls.vessels) and not incumbent.held_is_valid
        if not (will_calm and incumbent.budget.cancelled()):
            self._show()

    def _construct(self) -> None:
        ls, held = self.ls, self.incumbent.held
        if held is not None:
            schedule, layout = restaffed_schedule(ls, held)
            layout.calls["not_before"] = 0
            self.starts.append(ls.decode(layout))
            if self.incumbent.held_is_valid:
                schedule = ls.schedule_of(held)
            if schedule:
                self._take(ls.cost(schedule), schedule)
        self.starts.insert(0, first_come_layout(ls))
        if schedule := first_come_schedule(ls, self.starts[0]):
            self._take(ls.cost(schedule), schedule)

    def search(
        self, method: str, budget: Budget, settings: SwarmSettings, until_stalled: bool = False
    ) -> None:
        """With `until_stalled`, `pso` ends early once more time is unlikely to help."""
        if not len(self.ls.vessels):
            return
        before, searching = self.cost, budget.part(1 - self._calming_share(budget))
        if method == "tabu":
            first = min(self.starts, key=lambda layout: layout.cost)
            self._improve([TabuSearch(ls, first) for ls in self.local_searches], searching)
        elif method == "paper-pso":
            swarms = [PaperSwarm(ls, self.starts, settings) for ls in self.local_searches]
            self._improve(swarms, searching)
        else:
            self._intensify(self._explore(searching, settings, until_stalled))
        if self.schedule and (self.cost < before or not self.incumbent.held_is_valid):
            self._calm(self.schedule, budget)

    def calm(self, plan: Plan, budget: Budget) -> None:
        """Offers a calmer form of a valid plan."""
        self._calm(self.ls.schedule_of(plan), budget)

    @contextmanager
    def beside_the_milp(self) -> Iterator[Callable[[], None]]:
        """Looks for a better plan on all threads but one. Gives a call that offers the best so far.

        Only under changeovers, where the MILP is good at bounds and poor at finding plans.
        """
        data, schedule, incumbent = self.ls.data, self.schedule, self.incumbent
        searchers: list[Searcher] = []
        if schedule and data.changeovers:
            [span] = cut(self.ls, schedule, 1)
            searchers = [
                Intensifier(subproblem(ls, schedule, span)) for ls in self.local_searches[1:]
            ]
        budget = Budget(incumbent.budget.left)
        self._shown = self.cost
        with self._running(searchers, budget, lambda: -math.inf):
            yield lambda: self._show(searchers)
        self._show(searchers)

    def why_stuck(self) -> list[Violation]:
        return why_stuck(self.ls, min(self.starts, key=lambda layout: layout.cost))

    def _explore(self, budget: Budget, settings: SwarmSettings, until_stalled: bool) -> Budget:
        """Runs a swarm on each thread. Returns the budget for tightening their best plan."""
        migration = Migration[tuple[Layout, float]](len(self.local_searches))
        swarms = [
            DeepSwarm(ls, self.starts, settings, migration, island)
            for island, ls in enumerate(self.local_searches)
        ]
        began = budget.elapsed
        share = EXPLORING_CHANGEOVERS if self.ls.data.changeovers else EXPLORING
        self._improve(swarms, budget.part(share), until_stalled=until_stalled)
        if until_stalled and all(swarm.stalled for swarm in swarms):
            rest = (budget.elapsed - began) * (1 - share) / share
            return Budget(min(rest, budget.left), None, budget.cancelled)
        return budget.part(1.0, iterations=0.25)

    def _intensify(self, budget: Budget) -> None:
        if not self.schedule:
            return
        threads = len(self.local_searches)
        shifts = CUT_SHIFTS if len(cut(self.ls, self.schedule, threads)) > 1 else CUT_SHIFTS[:1]
        for done, shift in enumerate(shifts):
            if budget.cancelled():
                return
            whole = self.schedule
            spans = cut(self.ls, whole, threads, shift)
            searchers = [Intensifier(part) for part in self._subproblems(whole, spans)]
            share = budget.part(1 / (len(shifts) - done), 1 / len(shifts))
            self._improve(searchers, share, counted=False)
            joined = join(self.ls, whole, spans, [searcher.best for searcher in searchers])
            self._take(self.ls.cost(joined), joined)

    def _subproblems(self, whole: CraneSchedule, spans: list[range]) -> list[Subproblem]:
        return [
            subproblem(ls, whole, span)
            for ls, span in zip(self.local_searches, cycle(spans), strict=False)
        ]

    def _calming_share(self, budget: Budget) -> float:
        data = self.ls.data
        crane_periods = data.moves.sum() / data.usual_rate
        times = 3 if data.changeovers else 1
        spans = cut(self.ls, self.schedule, len(self.local_searches)) if self.schedule else [None]
        seconds = crane_periods * CALMING_SECONDS * times / len(spans)
        least, most = CALMING_CHANGEOVERS if data.changeovers else CALMING
        return min(max(seconds / max(budget.left, 1e-3), least), most)

    def _take(self, cost: float, schedule: CraneSchedule | None) -> None:
        if cost < self.cost - 1e-9:
            self.cost, self.schedule = cost, schedule

    def _show(self, searchers: Sequence[Searcher] = ()) -> None:
        found = [(self.cost, self.schedule), *(searcher.best for searcher in searchers)]
        cost, schedule = min(found, key=cost_of)
        if schedule and cost < self._shown:
            self._shown = cost
            self.incumbent.offer(self.ls.plan(schedule))

    def _improve(
        self,
        searchers: Sequence[Searcher],
        budget: Budget,
        counted: bool = True,
        until_stalled: bool = False,
    ) -> None:
        incumbent = self.incumbent
        # The kernel's costs leave out what the frozen past has decided.
        settled = settled_cost(incumbent.problem)

        def good_enough() -> float:
            return (incumbent.bound - settled) / incumbent.problem.period_hours + 1e-6

        def watch() -> bool:
            if counted:
                incumbent.iterations = searchers[0].iterations
            if incumbent.report_due and not budget.cancelled():
                self._show(searchers)
            # Counted in iterations, each thread stops by itself: timing must not pick the plan.
            met = min(searcher.best[0] for searcher in searchers) <= good_enough()
            met = met or (until_stalled and all(searcher.stalled for searcher in searchers))
            return budget.cancelled() or (met and budget.iterations is None)

        if self.cost > good_enough() and not budget.cancelled():
            self._run(searchers, budget, good_enough, watch)
            watch()
        for searcher in searchers:
            self._take(*searcher.best)

    def _calm(self, schedule: CraneSchedule, budget: Budget) -> None:
        spans = cut(self.ls, schedule, len(self.local_searches))
        windows = CALMING_SWEEPS * (max(map(len, spans)) // STRIDE + 2)
        seconds, cancelled = budget.left - 0.02, budget.cancelled
        if budget.cancelled() or seconds < CALMING_AFTER_STOP:
            budget = Budget(CALMING_AFTER_STOP, windows)
        else:
            budget = Budget(seconds, windows, budget.cancelled)
        calmers = [Calmer(part) for part in self._subproblems(schedule, spans)]
        self._run(calmers, budget, lambda: -math.inf, budget.cancelled)
        calmest = join(self.ls, schedule, spans, [calmer.best for calmer in calmers])
        # Calming can happen to clear a vessel's last period.
        trimmed = self.ls.copy_schedule(calmest)
        hurried_if(cancelled, self.ls, lambda: self.ls.trim(trimmed))
        self.incumbent.offer(self.ls.plan(trimmed))

    def _run(
        self,
        searchers: Sequence[Searcher],
        budget: Budget,
        good_enough: Callable[[], float],
        should_stop: Callable[[], bool],
    ) -> None:
        with self._running(searchers, budget, good_enough) as futures:
            while wait(futures, 0.01).not_done:
                if should_stop() or budget.left <= 0:
                    self.halt[0] = True
                self.incumbent.report()

    @contextmanager
    def _running(
        self, searchers: Sequence[Searcher], budget: Budget, good_enough: Callable[[], float]
    ) -> Iterator[list[Future[None]]]:
        self.halt[0] = False
        with ThreadPoolExecutor(len(self.local_searches), "search") as pool:
            futures = [pool.submit(searcher.run, budget, good_enough) for searcher in searchers]
            try:
                yield futures
            finally:
                self.halt[0] = True
        for future in futures:
            future.result()
