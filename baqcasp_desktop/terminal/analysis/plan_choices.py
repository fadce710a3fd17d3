"""Plans between the two aims, from the fewest gangs to the earliest departures."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import key_figures
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.translation import tr


@dataclass(frozen=True)
class PlanChoice:
    schedule: Schedule
    name: str
    gang_shifts: int
    in_port_h: float
    late_h: float
    """The hours past promised and requested departures."""
    cost: float | None
    """Of its gang-shifts and late hours. None if the terminal has entered neither cost."""
    aim: str | None = None
    """The aim under which Optimise keeps such a plan, if it lies at either end."""


def plan_choices(
    schedule: Schedule,
    options: Options,
    cancelled: Callable[[], bool] = bool,
    on_progress: Callable[[float], None] = lambda share: None,
) -> list[PlanChoice]:
    """By gang-shifts, fewest first. `schedule` is always among them."""
    found = optimising.trade_off(schedule, options, cancelled, on_progress)
    choices = [_choice(schedule, tr("Your plan"))]
    for other in (_choice(each, tr("Another plan")) for each in found):
        if not any(_as_good(choice, other) for choice in choices):
            choices = [choices[0], *(c for c in choices[1:] if not _as_good(other, c)), other]
    # In the order of each aim: promises come before gangs.
    leanest = min(choices, key=lambda c: (c.late_h, c.gang_shifts, c.in_port_h))
    earliest = min(choices, key=lambda c: c.schedule.objective)
    fewer = leanest.gang_shifts < earliest.gang_shifts
    for aim, name, end in (
        ("time", tr("Earliest departures"), earliest),
        ("gangs", tr("Fewest gangs") if fewer else tr("Least late"), leanest),
    ):
        if end in choices[1:]:
            choices[choices.index(end)] = replace(end, name=name, aim=aim)
    return sorted(choices, key=lambda choice: (choice.gang_shifts, -choice.in_port_h))


def _as_good(one: PlanChoice, other: PlanChoice) -> bool:
    return (
        one.gang_shifts <= other.gang_shifts
        and one.in_port_h <= other.in_port_h
        and one.late_h <= other.late_h
    )


def _choice(schedule: Schedule, name: str) -> PlanChoice:
    figures = {figure.key: figure.value or 0 for figure in key_figures(schedule)}
    shifts, late = int(figures["gang_shifts"]), figures["late_h"]
    shift_cost, late_cost = map(
        schedule.inputs.tables.setting, ("gang_shift_cost", "late_hour_cost")
    )
    cost = shifts * (shift_cost or 0) + late * (late_cost or 0) if shift_cost or late_cost else None
    return PlanChoice(schedule, name, shifts, schedule.in_port_h, late, cost)
