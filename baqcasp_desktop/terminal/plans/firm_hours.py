"""The next hours of a plan, which Optimise leaves as they are so that the orders stay good."""

from dataclasses import replace
from datetime import timedelta

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from solver.problem import Past, Problem


def firm_periods(schedule: Schedule) -> range:
    """They count from the end of the frozen past, or else from the plan's start."""
    grid, now = schedule.grid, schedule.frozen_periods
    hours = timedelta(hours=grid.tables.setting("firm_h"))
    return range(now, min(now + -(-hours // grid.scale.step), schedule.plan.end))


def with_firm_hours(schedule: Schedule) -> Problem:
    """Its problem with the firm hours added to the frozen past.

    A plan for that problem is also a plan for the schedule's own.
    """
    problem, plan, until = schedule.grid.problem, schedule.plan, firm_periods(schedule).stop
    calls = {vessel: call for vessel, call in enumerate(plan.calls) if call.berth < until}
    left = {
        vessel: [0.0] * problem.vessels[vessel].length
        for vessel, call in calls.items()
        if call.depart > until
    }
    for block in schedule.blocks:
        if block.vessel in left:
            left[block.vessel][block.bay] += block.moves - block.done_by(
                until, problem.period_hours
            )
    past = Past(
        now=until,
        calls=calls,
        remaining={vessel: tuple(moves) for vessel, moves in left.items()},
        work=tuple(task for task in plan.work if task.period < until),
        crane_sections=tuple(track[:until] for track in plan.crane_sections),
    )
    return replace(problem, past=past)
