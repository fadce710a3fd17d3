"""What would help: each remedy tried by a short search, against the same search without it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace

from baqcasp_desktop.terminal.analysis.explanation import explain, lost_hours
from baqcasp_desktop.terminal.analysis.remedies import Remedy, remedies
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import DataError
from solver import NoPlanError
from solver.solving import DEFAULT_SECONDS, default_threads
from solver.wording import tr

MOST_PATIENCE = 6


@dataclass(frozen=True)
class Suggestion:
    remedy: Remedy
    schedule: Schedule | None
    """The plan with the remedy, if one was found."""
    saved: float
    """Hours of the objective, against the best plan found without any remedy."""


@dataclass(frozen=True)
class Advice:
    schedule: Schedule
    unchanged: Schedule
    """The best plan that the same search found with the data as it is."""
    suggestions: tuple[Suggestion, ...]
    """Those that save most come first."""

    @property
    def search_gain(self) -> float:
        return round(self.schedule.objective - self.unchanged.objective, 6)

    @property
    def sentences(self) -> tuple[str, ...]:
        best, problem = self.suggestions[0], self.schedule.grid.problem
        first = tr("No saving was found with any of these changes.")
        if best.saved > 0:
            first = tr("{remedy} would help most: it saves {hours}.")
        second = tr("The unchanged plan had the same extra search and did not improve.")
        if self.search_gain > 0:
            second = tr(
                "More search alone saves {hours}, which is not counted in any change. As the plan "
                "is still improving, smaller gains than that may be chance: optimise for longer."
            )
        told = [
            first.format(remedy=best.remedy.title, hours=formats.hours(best.saved)),
            second.format(hours=formats.hours(self.search_gain)),
        ]
        told.append(
            tr("A brief search can miss a gain: a longer time limit gives steadier figures.")
        )
        if any(ship.priority != 1 or ship.due is not None for ship in problem.vessels):
            told.append(tr("Hours are weighted by priority and lateness, as when optimising."))
        return tuple(told)


def brief_seconds(schedule: Schedule, options: Options) -> float:
    """A trial's search: 1 to 4 s by the number of calls, and more under a long time limit."""
    patience = max((options.seconds or 0) / DEFAULT_SECONDS, 1.0)
    return min(max(len(schedule.plan.calls) / 12, 1.0), 4.0) * min(patience, MOST_PATIENCE)


def advise(
    schedule: Schedule,
    options: Options,
    cancelled: Callable[[], bool] = lambda: False,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Advice | None:
    """Each trial is brief, and shorter still if `options.iterations` says so. None if cancelled."""
    seconds = brief_seconds(schedule, options)
    options = replace(options, method="pso", seconds=seconds, move_threshold=0.0)
    explanations = explain(schedule)
    tried = remedies(schedule, explanations)
    # A first search takes the easy gains, so that the trials do not compete for them.
    start, _ = optimising.optimise(schedule.inputs, options, schedule, cancelled)
    # Side by side, a thread each: one long search finds more than several short ones.
    workers = options.threads or default_threads()
    alone = replace(options, seed=options.seed + 1, threads=1, seconds=seconds * min(workers, 2))

    def trial(inputs: Inputs) -> Schedule | None:
        with suppress(NoPlanError, DataError):
            return None if cancelled() else optimising.optimise(inputs, alone, start, cancelled)[0]
        return None

    found: list[Schedule | None] = []
    on_progress(1 / (len(tried) + 2))
    with ThreadPoolExecutor(workers, "trial") as pool:
        for each in pool.map(trial, [schedule.inputs, *(remedy.inputs for remedy in tried)]):
            found.append(each)
            on_progress((len(found) + 1) / (len(tried) + 2))
    unchanged = found.pop(0) or start
    for each in filter(None, found):
        # A trial may have hit on a better order of vessels that needs no remedy at all.
        with suppress(NoPlanError):
            if each.objective < unchanged.objective and not cancelled():
                without = optimising.restaffed(schedule.inputs, each)
                if without.objective < unchanged.objective:
                    unchanged = replace(unchanged, plan=without.plan)
    if cancelled():
        return None
    suggestions = [
        Suggestion(remedy, each, _saved(unchanged, each))
        for remedy, each in zip(tried, found, strict=True)
    ]
    lost = lost_hours(explanations)
    suggestions.sort(key=lambda s: (s.schedule is None, -s.saved, -lost.get(s.remedy.cause, 0)))
    return Advice(schedule, unchanged, tuple(suggestions))


def _saved(unchanged: Schedule, trial: Schedule | None) -> float:
    return max(0.0, round(unchanged.objective - trial.objective, 6)) if trial else 0.0
