"""What would help: each proposal is planned from the plan in hand, and its gain is measured."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace

from baqcasp_desktop.terminal.analysis.explanation import explain
from baqcasp_desktop.terminal.analysis.proposals import Proposal, proposals
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.translation import tr
from solver import NoPlanError
from solver.bounds import lower_bound
from solver.solving import default_threads
from solver.trials import calmed, trial

CONTROLS = 2
"""How many searches of the unchanged data measure what luck alone gains."""


@dataclass(frozen=True)
class Suggestion:
    proposal: Proposal
    schedule: Schedule
    """The plan with the change."""
    without: Schedule
    """The plan without it, against which it is measured."""

    @property
    def gain(self) -> float:
        """In hours of the objective, so that priorities and lateness count."""
        return round(self.without.objective - self.schedule.objective, 6)

    @property
    def saved(self) -> float:
        """The hours in port."""
        return round(self.without.in_port_h - self.schedule.in_port_h, 1)

    @property
    def sentence(self) -> str:
        text = tr("{change} would save {hours} in port")
        if self.saved <= 0:
            text = tr("{change} would keep vessels closer to their promised times and places")
        text = text.format(change=self.proposal.title, hours=formats.hours(self.saved))
        if kept := max(0, _late_vessels(self.without) - _late_vessels(self.schedule)):
            more = tr("1 more vessel") if kept == 1 else tr("{count} more vessels")
            text += tr(", and {vessels} would leave on time").format(
                vessels=more.format(count=kept)
            )
        return f"{text}."


def _late_vessels(schedule: Schedule) -> int:
    late = schedule.grid.problem.periods_late
    return sum(late(vessel, call.depart) > 0 for vessel, call in enumerate(schedule.plan.calls))


@dataclass(frozen=True)
class Advice:
    schedule: Schedule
    unchanged: Schedule
    """The plan in hand after a search with no change to the data. Every trial starts from it."""
    noise: float
    """The most that a further search of the unchanged data gained. No smaller gain is shown."""
    suggestions: tuple[Suggestion, ...]
    """What helps: first what can be done this week, and the greatest gain first."""
    in_vain: tuple[Proposal, ...]

    @property
    def headline(self) -> str:
        if not self.suggestions:
            return tr("None of the changes that were tried would shorten this plan.")
        if not self.suggestions[0].proposal.this_week:
            return tr("Nothing that can be done this week would shorten this plan.")
        return self.suggestions[0].sentence

    @property
    def notes(self) -> tuple[str, ...]:
        notes = []
        if self.in_vain:
            titles = (each.title[0].lower() + each.title[1:] for each in self.in_vain)
            notes.append(
                tr("No clear gain was found from: {changes}.").format(changes="; ".join(titles))
            )
        if (saved := round(self.schedule.in_port_h - self.unchanged.in_port_h, 1)) >= 1:
            text = tr(
                "Without any change, a further search for the earliest departures saves {hours}. "
                "The gains above come on top of that."
            )
            notes.append(text.format(hours=formats.hours(saved)))
        return tuple(notes)


def advise(
    schedule: Schedule,
    options: Options,
    cancelled: Callable[[], bool] = bool,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Advice | None:
    """None if cancelled. Searches are counted in steps, so every computer gives the same result."""

    def search(inputs: Inputs, start: Schedule, effort: int, repeat: int = 0) -> Schedule | None:
        with suppress(NoPlanError, DataError):
            if not cancelled():
                problem, seed = grid_of(inputs).problem, options.seed + repeat
                plan = trial(problem, start.plan_for(inputs), effort, seed, cancelled)
                return Schedule(inputs, plan, "pso")
        return None

    def best(plans: Iterable[Schedule | None]) -> Schedule:
        return min(filter(None, plans), key=lambda each: each.objective)

    def controls(start: Schedule, first: int) -> Schedule:
        repeats = range(first, first + CONTROLS)
        return best([start, *pool.map(lambda n: search(start.inputs, start, 1, n), repeats)])

    def tried(proposal: Proposal) -> Suggestion | None:
        if (found := search(proposal.inputs, start, 1)) is None:
            return None
        # The search may have hit on a better order of vessels that does not need the change.
        undone = search(start.inputs, found, 0) if found.objective < start.objective else None
        return Suggestion(proposal, found, best([start, undone]))

    with ThreadPoolExecutor(options.threads or default_threads(), "trial") as pool:
        # The easy gains are taken first, so that no proposal gets the credit for them.
        start = controls(schedule, 1)
        noise = round(start.objective - controls(start, 1 + CONTROLS).objective, 6)
        candidates, results = proposals(start, explain(start)), []
        for result in pool.map(tried, candidates):
            results.append(result)
            on_progress(len(results) / len(candidates))
    if cancelled():
        return None
    helping = [each for each in results if each and each.gain > noise]
    helping.sort(key=lambda each: (not each.proposal.this_week, -each.saved, -each.gain))
    in_vain = (each for each in candidates if all(each is not s.proposal for s in helping))
    return Advice(schedule, start, noise, tuple(helping), tuple(in_vain))


def finished(schedule: Schedule) -> Schedule:
    """A trial's plan made fit to keep: with steady crane work and a lower bound."""
    problem = schedule.grid.problem
    plan, bound = calmed(problem, schedule.plan), lower_bound(problem, quick=True)
    return replace(schedule, plan=plan, lower_bound=bound)
