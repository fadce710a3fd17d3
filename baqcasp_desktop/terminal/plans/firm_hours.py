"""The next hours of a plan, which Optimise leaves as they are so that the orders stay good."""

from datetime import timedelta

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from solver.freezing import frozen
from solver.problem import Problem


def firm_periods(schedule: Schedule) -> range:
    """They count from the end of the frozen past, or else from the plan's start."""
    grid, now = schedule.grid, schedule.frozen_periods
    hours = timedelta(hours=grid.tables.setting("firm_h"))
    return range(now, min(now + -(-hours // grid.scale.step), schedule.plan.end))


def with_firm_hours(schedule: Schedule) -> Problem:
    """Its problem with the firm hours added to the frozen past.

    A plan for that problem is also a plan for the schedule's own.
    """
    return frozen(schedule.grid.problem, schedule.plan, firm_periods(schedule).stop)
