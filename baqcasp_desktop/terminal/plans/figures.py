"""A plan's key figures."""

import math
from dataclasses import dataclass

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.as_published import against_published
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr

LOOSE_GAP = 0.25
"""A wider gap may come from a weak bound rather than a poor plan, so it says nothing."""
MAIN_FIGURES = (
    "promises_kept", "in_port_h", "waiting_h", "gang_shifts", "moves_per_berth_hour", "cost",
    "against_published_h",
)  # fmt: skip
"""The keys of the figures that a planner acts on, most important first."""


@dataclass(frozen=True)
class Figure:
    """One figure as the window, the command and the exports all show it."""

    key: str
    label: str
    value: float | None
    """None where the plan has no such figure, such as promises kept without any promise."""
    text: str
    help: str
    unit: str | None = None
    """What follows the value in `text`. None if the text is more than a value and its unit."""


def key_figures(schedule: Schedule) -> tuple[Figure, ...]:
    """Every plan has the same figures, in the same order."""
    return (*_promises(schedule), *_times(schedule), *_labour(schedule), *_productivity(schedule))


def known_figures(schedule: Schedule) -> list[Figure]:
    return [figure for figure in key_figures(schedule) if figure.value is not None]


def main_figures(schedule: Schedule) -> list[Figure]:
    known = {figure.key: figure for figure in known_figures(schedule)}
    return [known[key] for key in MAIN_FIGURES if key in known]


def gap(schedule: Schedule) -> float | None:
    """How far above the best possible the plan can be, as a share. None without a bound."""
    if schedule.proven_optimal:
        return 0.0
    return schedule.objective / schedule.lower_bound - 1 if schedule.lower_bound > 0 else None


def bound_is_loose(schedule: Schedule) -> bool:
    return (share := gap(schedule)) is None or share > LOOSE_GAP


def quality(schedule: Schedule) -> str:
    if (share := gap(schedule)) is None:
        return tr("No lower bound is known")
    if schedule.proven_optimal:
        return tr("Proven optimal")
    text = tr("At most {gap} above the best possible")
    if bound_is_loose(schedule):
        text = tr("The bound is too far off to judge the plan by: at most {gap} above the best")
    return text.format(gap=_percent_up(share))


def verdict(schedule: Schedule) -> str:
    """The result of a search, in a sentence or two."""
    figures = {figure.key: figure for figure in key_figures(schedule)}
    text = tr("Time in port is {in_port_h}, with {gang_shifts} gang-shifts.")
    if figures["promises_kept"].value is not None:
        text = tr("Promises kept: {promises_kept}.") + " " + text
    return text.format_map({key: figure.text for key, figure in figures.items()})


def _percent_up(share: float) -> str:
    """Rounded up, so that "at most" stays true."""
    return f"{math.ceil(share * 1000 - 1e-6) / 10:.1f}%"


def _figure(key: str, label: str, value: float | None, unit: str, help_: str) -> Figure:
    text = "–"
    if value is not None:
        text = f"{value:.0%}" if unit == "%" else f"{formats.number(round(value, 1))} {unit}"
    return Figure(key, label, value, text.strip(), help_, unit)


def _promises(schedule: Schedule) -> list[Figure]:
    late = [hours for hours in schedule.late_hours if hours is not None]
    kept = late.count(0) if late else None
    text = tr("{kept} of {promised}").format(kept=kept, promised=len(late)) if late else "–"
    later = [each.departs_later_h for each in against_published(schedule)]
    against = sum(later) if later else None
    words = tr("{hours} later") if (against or 0) > 0 else tr("{hours} earlier")
    hours = formats.hours(abs(round(against or 0, 1)))
    # fmt: off
    return [
        Figure("promises_kept", tr("Promises kept"), kept, text,
               tr("Calls that leave by their promised or requested departure.")),
        _figure("late_vessels", tr("Late vessels"), sum(map(bool, late)), "",
                tr("Calls that leave after their promised or requested departure.")),
        _figure("late_h", tr("Hours late"), sum(late) if late else None, tr("h"),
                tr("Hours past the promised or requested departures, summed over all calls.")),
        Figure("against_published_h", tr("Against published"), against,
               words.format(hours=hours) if later else "–",
               tr("Our departures against the published ones, summed over all calls.")),
    ]
    # fmt: on


def _times(schedule: Schedule) -> list[Figure]:
    visits, hours = schedule.visits, tr("h")
    longest = max(visits, key=lambda visit: visit.wait_h)
    who = tr("That of {call}, from its ETA.").format(call=longest.call)
    # fmt: off
    return [
        _figure("in_port_h", tr("Time in port"), schedule.in_port_h, hours,
                tr("From ETA to departure, summed over all vessels.")),
        _figure("waiting_h", tr("Waiting"), sum(visit.wait_h for visit in visits), hours,
                tr("From ETA to berthing, summed over all vessels.")),
        _figure("longest_wait_h", tr("Longest wait"), longest.wait_h, hours,
                who if longest.wait_h else tr("No vessel waits.")),
        _figure("without_crane_h", tr("Without a crane"),
                sum(visit.without_crane_h for visit in visits), hours,
                tr("Hours alongside with moves to do and no crane, summed over all vessels.")),
    ]
    # fmt: on


def _labour(schedule: Schedule) -> list[Figure]:
    problem, plan, setting = schedule.grid.problem, schedule.plan, schedule.grid.tables.setting
    gang_shifts, late = problem.gang_shifts(plan), sum(filter(None, schedule.late_hours))
    amounts = {"gang_shift_cost": gang_shifts, "late_hour_cost": late}
    costs = [amount * setting(key) for key, amount in amounts.items() if setting(key)]
    # fmt: off
    return [
        _figure("gang_shifts", tr("Gang-shifts"), gang_shifts, "",
                tr("The gangs to order, summed over all shifts. A gang is paid a whole shift.")),
        _figure("cost", tr("Cost"), round(sum(costs)) if costs else None, "",
                tr("Gang-shifts and late hours, at the costs entered on the Terminal tab.")),
        _figure("dips", tr("Dips in gangs"), sum(problem.dips(plan)), "",
                tr("How often a ship loses a gang and gets one back within one shift.")),
    ]
    # fmt: on


def _productivity(schedule: Schedule) -> list[Figure]:
    problem, plan, per_hour = schedule.grid.problem, schedule.plan, tr("moves/h")
    stays = zip(schedule.vessels, plan.calls, strict=True)
    held = sum(ship.sections * (call.depart - call.berth) for ship, call in stays)
    span = plan.end - min(call.berth for call in plan.calls)
    # A valid plan makes all moves. The planner may have corrected those of a frozen past.
    moves: float = sum(ship.moves for ship in schedule.vessels)
    if schedule.frozen_periods:
        moves = sum(map(schedule.moves_of, schedule.blocks))
    crane_hours = len(plan.work) * schedule.period_hours
    berth_hours = sum(visit.at_berth_h for visit in schedule.visits if any(visit.gangs))
    share = gap(schedule)
    bound = tr("Optimal") if share == 0 else "–" if share is None else f"≤ {_percent_up(share)}"
    # fmt: off
    return [
        _figure("moves_per_berth_hour", tr("Berth productivity"),
                moves / berth_hours if berth_hours else 0.0, per_hour,
                tr("Moves for each hour that a vessel with moves is alongside.")),
        _figure("moves_per_crane_hour", tr("Crane productivity"),
                moves / crane_hours if crane_hours else 0.0, per_hour,
                tr("Moves for each hour that a crane works.")),
        _figure("occupancy", tr("Berth occupancy"), held / (problem.sections * span), "%",
                tr("The share of the quay that is taken, from first berthing to last departure.")),
        Figure("gap", tr("Above lower bound"), share, bound, quality(schedule)),
    ]
    # fmt: on
