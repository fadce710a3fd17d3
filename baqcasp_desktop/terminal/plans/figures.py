"""A plan's key figures."""

import math
from dataclasses import dataclass

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from solver.plan import Plan
from solver.problem import Problem
from solver.wording import tr


@dataclass(frozen=True)
class Figure:
    """One figure as the window, the command and the exports all show it."""

    key: str
    label: str
    value: float | None
    text: str
    help: str


def hours_in_port(problem: Problem, plan: Plan) -> float:
    stays = zip(problem.vessels, plan.calls, strict=True)
    return sum(call.depart - ship.arrival for ship, call in stays) * problem.period_hours


def gap(schedule: Schedule) -> float | None:
    """How far above the best possible the plan can be, as a share. None without a bound."""
    if schedule.proven_optimal:
        return 0.0
    return schedule.objective / schedule.lower_bound - 1 if schedule.lower_bound > 0 else None


def quality(schedule: Schedule) -> str:
    if (share := gap(schedule)) is None:
        return tr("No lower bound is known")
    if schedule.proven_optimal:
        return tr("Proven optimal")
    return tr("At most {gap} above the best possible").format(gap=_percent_up(share))


def _percent_up(share: float) -> str:
    """Rounded up, so that "at most" stays true."""
    return f"{math.ceil(share * 1000 - 1e-6) / 10:.1f}%"


def key_figures(schedule: Schedule) -> tuple[Figure, ...]:
    problem, plan = schedule.grid.problem, schedule.plan
    stays = list(zip(problem.vessels, plan.calls, strict=True))
    in_port = hours_in_port(problem, plan)
    waiting = sum(max(0, call.berth - ship.arrival) for ship, call in stays) * problem.period_hours
    saved = None if schedule.baseline is None else schedule.baseline - in_port
    held = sum(len(ship.bays) * (call.depart - call.berth) for ship, call in stays)
    span = plan.end - min(call.berth for call in plan.calls)
    occupancy = held / (problem.sections * span)
    crane_hours = len(plan.work) * problem.period_hours
    rate = sum(block.moves for block in schedule.blocks) / crane_hours if crane_hours else 0.0
    late = sum(ship.due is not None and call.depart > ship.due for ship, call in stays)
    share = gap(schedule)
    bound = tr("Optimal") if share == 0 else "–" if share is None else f"≤ {_percent_up(share)}"
    # fmt: off
    return (
        Figure("in_port_h", tr("Time in port"), in_port, formats.hours(in_port),
               tr("From arrival to departure, summed over all vessels.")),
        Figure("waiting_h", tr("Waiting"), waiting, formats.hours(waiting),
               tr("From arrival to berthing, summed over all vessels.")),
        Figure("saved_h", tr("Saved against FCFS"), saved,
               "–" if saved is None else formats.hours(saved),
               tr("Time in port saved against berthing first come, first served.")),
        Figure("gap", tr("Above lower bound"), share, bound, quality(schedule)),
        Figure("occupancy", tr("Berth occupancy"), occupancy, f"{occupancy:.0%}",
               tr("The share of the quay that is taken, from first berthing to last departure.")),
        Figure("moves_per_crane_hour", tr("Crane productivity"), rate,
               tr("{rate:.1f} moves/h").format(rate=rate),
               tr("Moves for each hour that a crane works.")),
        Figure("late_vessels", tr("Late vessels"), late, str(late),
               tr("Vessels that leave after their requested departure.")),
    )
    # fmt: on
