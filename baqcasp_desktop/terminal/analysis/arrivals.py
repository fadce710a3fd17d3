"""The later arrival that costs nothing, so that a line can slow down."""

from dataclasses import dataclass, replace
from datetime import datetime

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr
from solver.rules import check


@dataclass(frozen=True)
class LaterArrival:
    eta: datetime
    latest: datetime
    hours: float

    @property
    def sentence(self) -> str:
        text = tr("It could arrive {hours} later, at {moment}, and no departure would change.")
        return text.format(hours=formats.hours(self.hours), moment=formats.moment(self.latest))


def still_to_arrive(schedule: Schedule) -> list[bool]:
    """By vessel: whether it is still at sea when the plan starts, or its frozen past ends."""
    grid = schedule.grid
    past = grid.problem.past
    now = grid.scale.time(past.now)
    return [
        ship.alongside is None and vessel not in past.calls and row["eta"] >= now
        for vessel, (ship, row) in enumerate(zip(grid.problem.vessels, grid.rows, strict=True))
    ]


def later_arrivals(schedule: Schedule) -> dict[int, LaterArrival]:
    """For each vessel that will wait. The plan stays valid if they all arrive that late."""
    grid, calls = schedule.grid, schedule.plan.calls
    vessels, found = list(grid.problem.vessels), {}
    for vessel, coming in enumerate(still_to_arrive(schedule)):
        if coming and (berth := calls[vessel].berth) > vessels[vessel].arrival:
            vessels[vessel] = replace(vessels[vessel], arrival=berth)
            visit = schedule.visits[vessel]
            found[vessel] = LaterArrival(grid.rows[vessel]["eta"], visit.etb, visit.wait_h)
    broken = found and check(replace(grid.problem, vessels=tuple(vessels)), schedule.plan)
    return {} if broken else found
