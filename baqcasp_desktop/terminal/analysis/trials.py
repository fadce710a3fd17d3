"""Brief searches of changed data, all from one plan and with the same effort."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import baseline
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import DataError
from solver import NoPlanError
from solver.bounds import lower_bound
from solver.solving import DEFAULT_SECONDS, default_threads
from solver.trials import calmed, trial

MOST_PATIENCE = 6
CALLS_A_TRIAL = 36
"""A trial anneals as many layouts as have about so many calls between them, and at least one."""
MOST_LAYOUTS = 3
REPEATS = 2
"""Searches of the unchanged data, and further ones of the best change, each with its own seed."""


def patience(options: Options) -> float:
    """How many times longer than usual a search may take, under a long time limit."""
    return min(max((options.seconds or 0) / DEFAULT_SECONDS, 1.0), MOST_PATIENCE)


def finished(schedule: Schedule) -> Schedule:
    """A trial's plan made fit to keep: with calm crane work, a bound and its key figures."""
    problem = schedule.grid.problem
    bound = max(schedule.lower_bound, lower_bound(problem, quick=True))
    plan = calmed(problem, schedule.plan)
    return replace(schedule, plan=plan, lower_bound=bound, baseline=baseline(schedule.inputs))


class Trials:
    """They run side by side, a thread each. `count` is how many changes will be tried."""

    def __init__(
        self,
        schedule: Schedule,
        options: Options,
        count: int,
        cancelled: Callable[[], bool],
        on_progress: Callable[[float], None],
    ) -> None:
        self._cancelled, self._on_progress = cancelled, on_progress
        self._workers, self._seed = options.threads or default_threads(), options.seed
        self._done, self._count = 0, 1 + 2 * REPEATS + count
        layouts = min(max(CALLS_A_TRIAL // len(schedule.plan.calls), 1), MOST_LAYOUTS)
        self._layouts = round(layouts * patience(options))
        self._start = schedule
        # A first search takes the easy gains, so that the trials do not compete for them.
        self._start = self._run([(schedule.inputs, REPEATS)])[0] or schedule

    def unchanged(self) -> list[Schedule]:
        found = self._run([(self._start.inputs, repeat) for repeat in range(REPEATS)])
        return [each or self._start for each in found]

    def each(self, changed: Sequence[Inputs]) -> list[Schedule | None]:
        return self._run([(inputs, 0) for inputs in changed])

    def again(self, found: Schedule) -> list[Schedule]:
        """What `each` found, and what other seeds find for the same data. The best comes first."""
        others = self._run([(found.inputs, repeat + 1) for repeat in range(REPEATS)])
        return sorted([found, *filter(None, others)], key=lambda each: each.objective)

    def best_without(self, unchanged: Schedule, found: Sequence[Schedule | None]) -> Schedule:
        """A trial may have hit on a better order of vessels that needs no remedy at all."""

        def without(start: Schedule) -> Schedule:
            return self._search(unchanged.inputs, start, 0, 0) or unchanged

        reordered = [
            each
            for each in filter(None, found)
            if each.objective < unchanged.objective and _order(each) != _order(self._start)
        ]
        with ThreadPoolExecutor(self._workers, "trial") as pool:
            return min([unchanged, *pool.map(without, reordered)], key=lambda each: each.objective)

    def _run(self, trials: Sequence[tuple[Inputs, int]]) -> list[Schedule | None]:
        def search(inputs_and_repeat: tuple[Inputs, int]) -> Schedule | None:
            inputs, repeat = inputs_and_repeat
            return self._search(inputs, self._start, self._layouts, repeat)

        found = []
        with ThreadPoolExecutor(self._workers, "trial") as pool:
            for each in pool.map(search, trials):
                found.append(each)
                self._done += 1
                self._on_progress(self._done / self._count)
        return found

    def _search(
        self, inputs: Inputs, start: Schedule, layouts: int, repeat: int
    ) -> Schedule | None:
        with suppress(NoPlanError, DataError):
            if not self._cancelled():
                problem, seed = grid_of(inputs).problem, self._seed * (REPEATS + 1) + repeat
                plan = trial(problem, start.plan_for(inputs), layouts, seed, self._cancelled)
                bound = start.lower_bound if inputs == start.inputs else 0.0
                return Schedule(inputs, plan, "pso", bound)
        return None


def _order(schedule: Schedule) -> list[tuple[int, int]]:
    """The vessels and their sections, from low to high and then by berthing."""
    calls = schedule.plan.calls
    return [(v, calls[v].section) for v in sorted(range(len(calls)), key=calls.__getitem__)]
