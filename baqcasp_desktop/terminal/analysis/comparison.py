"""Two plans side by side, and the paper's study of what operator skill and trucks gain."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import MAIN_FIGURES, Figure, key_figures
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr
from solver.adjusting import first_come
from solver.bounds import lower_bound
from solver.study import StudyCase, brief_plan, crew_study

_COMPARED = (*MAIN_FIGURES, "late_h", "longest_wait_h", "occupancy")


@dataclass(frozen=True)
class Departures:
    """One call in two plans. None where a plan does not have it."""

    call: CallKey
    first: datetime | None
    second: datetime | None
    later: float | None
    """The hours by which the first plan is later."""


@dataclass(frozen=True)
class Comparison:
    first: Schedule
    second: Schedule
    figures: tuple[tuple[Figure, Figure], ...]
    departures: tuple[Departures, ...]

    def sentence(self, first_name: str, second_name: str) -> str:
        ours, theirs = (round(each.in_port_h, 6) for each in (self.first, self.second))
        changes = [each.later for each in self.departures]
        if ours == theirs:
            text = tr("{first} and {second} have the same time in port.")
        elif ours < theirs:
            text = tr("{first} has {hours} less time in port than {second}.")
        else:
            text = tr("{first} has {hours} more time in port than {second}.")
        text += " " + tr("Vessels that leave earlier: {earlier}; later: {later}.")
        if None in changes:
            text += " " + tr(
                "Calls in only one of the two: {odd}, so the totals cannot be compared."
            )
        return text.format(
            first=first_name,
            second=second_name,
            hours=formats.hours(abs(ours - theirs)),
            earlier=sum(change < 0 for change in changes if change),
            later=sum(change > 0 for change in changes if change),
            odd=changes.count(None),
        )


def compare(first: Schedule, second: Schedule) -> Comparison:
    ours, theirs = ({s.call: s.depart for s in each.timetable.stays} for each in (first, second))
    hours = first.grid.scale.clock.hours
    later = {key: hours(theirs[key], ours[key]) for key in ours.keys() & theirs.keys()}
    departures = tuple(
        Departures(k, ours.get(k), theirs.get(k), later.get(k)) for k in ours | theirs
    )
    pairs = zip(key_figures(first), key_figures(second), strict=True)
    figures = tuple(
        (a, b) for a, b in pairs if a.key in _COMPARED and (a.value, b.value) != (None, None)
    )
    return Comparison(first, second, figures, departures)


def first_come_schedule(inputs: Inputs) -> Schedule:
    """The same data in arrival order and without pins. Raises `DataError` and `NoPlanError`."""
    free = replace(inputs, pins=(), gang_orders=())
    problem = grid_of(free).problem
    plan = first_come(problem)
    bound = lower_bound(problem, quick=True)
    return Schedule(free, plan, "fcfs", bound)


@dataclass(frozen=True)
class Finding:
    """What one simpler way of planning would lose. `hours` is None if it finds no plan."""

    hours: float | None
    sentence: str


def brief_seconds(schedule: Schedule, options: Options) -> float:
    """For each plan of the study: 1 to 4 s, and up to six times that under a limit over 10 s."""
    return min(max(len(schedule.plan.calls) / 12, 1.0), 4.0) * min(
        max((options.seconds or 0) / 10, 1), 6
    )


def study(
    schedule: Schedule, seconds: float, seed: int = 0, cancelled: Callable[[], bool] | None = None
) -> tuple[Finding, ...]:
    """What planning by operator skill and truck deployment gains (the paper's section 6.3).

    Four plans get `seconds` each, from scratch: set against the planner's own plan, which had
    more search, the simpler ones would look worse than they are.
    """
    problem = schedule.grid.problem
    plan = brief_plan(problem, seconds, seed, cancelled or bool) or schedule.plan
    ways = {
        "average_operators": tr("Planning by operator skill"),
        "even_trucks": tr("Matching trucks to each crane"),
        "both": tr("Doing both"),
    }
    cases = crew_study(problem, plan, len(ways) * seconds, seed, cancelled)
    return tuple(_finding(ways[case.key], case) for case in cases)


def _finding(way: str, case: StudyCase) -> Finding:
    if case.hours_lost is None or case.hours_lost_on_paper is None:
        text = tr("{way} has no figure: without it no plan was found that can be carried out.")
        return Finding(None, text.format(way=way))
    hours, on_paper = round(case.hours_lost, 6), round(case.hours_lost_on_paper, 6)
    least, most = sorted((max(hours, 0.0), max(on_paper, 0.0)))
    if most == 0:
        text = tr("{way} shows no gain on these calls.")
    elif least == most:
        text = tr("{way} gains {most} on these calls.")
    else:
        text = tr("{way} gains between {least} and {most} on these calls.")
    sentence = text.format(way=way, least=formats.hours(least), most=formats.hours(most))
    return Finding(hours, sentence)
