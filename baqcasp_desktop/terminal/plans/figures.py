"""A plan's key figures."""

import math
from dataclasses import dataclass

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr
from solver.plan import Plan
from solver.problem import Problem

LOOSE_GAP = 0.25
"""A wider gap may be the bound's fault as well as the plan's, and tells a planner nothing."""


@dataclass(frozen=True)
class Figure:
    """One figure as the window, the command and the exports all show it."""

    key: str
    label: str
    value: float | None
    text: str
    help: str


def hours_in_port(problem: Problem, plan: Plan) -> float:
    """On the grid, to compare plans by. People read `Schedule.in_port_h`."""
    stays = zip(problem.vessels, plan.calls, strict=True)
    return sum(call.depart - ship.arrival for ship, call in stays) * problem.period_hours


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
    """What a search came to, in a sentence or two."""
    text, saved = tr("Time in port is {hours}."), round(_saved(schedule) or 0, 1)
    if saved > 0:
        text = tr("Time in port is {hours}, {saved} less than first come, first served.")
    text = text.format(hours=_total(schedule.in_port_h), saved=_total(saved))
    return text if bound_is_loose(schedule) else f"{text} {quality(schedule)}."


def _saved(schedule: Schedule) -> float | None:
    if schedule.baseline is None:
        return None
    return schedule.baseline - hours_in_port(schedule.grid.problem, schedule.plan)


def _total(hours: float) -> str:
    return formats.hours(round(hours, 1))


def _percent_up(share: float) -> str:
    """Rounded up, so that "at most" stays true."""
    return f"{math.ceil(share * 1000 - 1e-6) / 10:.1f}%"


def _moves_made(schedule: Schedule) -> float:
    """A valid plan makes them all. Only a frozen past needs the blocks, which are slow to list."""
    problem = schedule.grid.problem
    if problem.past.now:
        return sum(block.moves for block in schedule.blocks)
    return sum(sum(ship.bays) for ship in problem.vessels)


def key_figures(schedule: Schedule) -> tuple[Figure, ...]:
    problem, plan = schedule.grid.problem, schedule.plan
    stays = list(zip(problem.vessels, plan.calls, strict=True))
    visits, in_port = schedule.visits, schedule.in_port_h
    waiting, longest = sum(v.wait_h for v in visits), max(visits, key=lambda v: v.wait_h)
    idle = sum(visit.without_crane_h for visit in visits)
    saved = _saved(schedule)
    held = sum(ship.length * (call.depart - call.berth) for ship, call in stays)
    span = plan.end - min(call.berth for call in plan.calls)
    occupancy = held / (problem.sections * span)
    crane_hours = len(plan.work) * problem.period_hours
    moves = _moves_made(schedule)
    rate = moves / crane_hours if crane_hours else 0.0
    berth_hours = sum(visit.at_berth_h for visit in visits if any(visit.gangs))
    berth_rate = moves / berth_hours if berth_hours else 0.0
    who = tr("That of {call}, from its ETA.").format(call=longest.call)
    late = sum(ship.due is not None and call.depart > ship.due for ship, call in stays)
    share = gap(schedule)
    bound = tr("Optimal") if share == 0 else "–" if share is None else f"≤ {_percent_up(share)}"
    # fmt: off
    return (
        Figure("in_port_h", tr("Time in port"), in_port, _total(in_port),
               tr("From ETA to departure, summed over all vessels.")),
        Figure("waiting_h", tr("Waiting"), waiting, _total(waiting),
               tr("From ETA to berthing, summed over all vessels.")),
        Figure("saved_h", tr("Saved against FCFS"), saved,
               "–" if saved is None else _total(saved),
               tr("Time in port saved against berthing first come, first served.")),
        Figure("gap", tr("Above lower bound"), share, bound, quality(schedule)),
        Figure("occupancy", tr("Berth occupancy"), occupancy, f"{occupancy:.0%}",
               tr("The share of the quay that is taken, from first berthing to last departure.")),
        Figure("moves_per_crane_hour", tr("Crane productivity"), rate,
               tr("{rate:.1f} moves/h").format(rate=rate),
               tr("Moves for each hour that a crane works.")),
        Figure("late_vessels", tr("Late vessels"), late, str(late),
               tr("Vessels that leave after their requested departure.")),
        Figure("longest_wait_h", tr("Longest wait"), longest.wait_h, _total(longest.wait_h),
               who if longest.wait_h else tr("No vessel waits.")),
        Figure("without_crane_h", tr("Without a crane"), idle, _total(idle),
               tr("Hours alongside with moves to do and no crane, summed over all vessels.")),
        Figure("moves_per_berth_hour", tr("Berth productivity"), berth_rate,
               tr("{rate:.1f} moves/h").format(rate=berth_rate),
               tr("Moves for each hour that a vessel with moves is alongside.")),
    )
    # fmt: on
