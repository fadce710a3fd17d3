"""Berthing times that were typed between two periods.

The solver sees the part of a period before such a berthing as a closure of the vessel's place.
The analysis must not report that as a closed berth.
"""

from collections.abc import Iterator
from dataclasses import replace

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from solver.problem import Problem


def early_holds(schedule: Schedule) -> Iterator[tuple[int, int, slice]]:
    """Each such vessel, the period in which it comes, and its sections."""
    grid = schedule.grid
    for key, pin in grid.berth_pins.items():
        vessel = grid.vessel_index[key]
        section, berth, _ = schedule.plan.calls[vessel]
        if pin.mark is not None and pin.berth and grid.scale.down(pin.berth) == berth - 1 >= 0:
            size = grid.problem.vessels[vessel].length
            yield vessel, berth - 1, slice(section, section + size)


def with_real_closures(schedule: Schedule) -> Problem:
    """The plan's problem with only the closures of the Downtime table."""
    problem = schedule.grid.problem
    closed = problem.closed.copy()
    for _, period, sections in early_holds(schedule):
        closed[period, sections] = False
    return replace(problem, closed=closed)
