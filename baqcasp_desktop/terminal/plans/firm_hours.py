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


def with_firm_hours(problem: Problem, firm: Schedule | None) -> Problem:
    """`problem` with the firm hours of a plan for it, if there is one, added to its frozen past.

    A plan for the result is also a plan for `problem`.
    """
    return frozen(problem, firm.plan, firm_periods(firm).stop) if firm else problem
