"""The terminal's own plan as its line-up has it, to compare ours with. Nothing checks it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.calls import with_estimates
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.quays import published_place
from baqcasp_desktop.terminal.tables.rows import CallKey, Tables, call_key
from baqcasp_desktop.terminal.tables.timetable import Stay
from baqcasp_desktop.translation import tr

_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Published:
    call: CallKey
    berth: datetime
    """Its ETB, or its ETA where the list has one time for both."""
    depart: datetime
    outline: tuple[float, float] | None
    """The metre marks between which it lies, if the Berths table has its berth."""
    quay: str = ""
    """The quay that the outline is on."""


@dataclass(frozen=True)
class AgainstPublished:
    published: Published
    ours: Stay
    alongside: bool
    """Whether it berthed before the plan starts."""

    @property
    def berths_later_h(self) -> float | None:
        """Negative if ours is earlier. None for a vessel alongside."""
        return None if self.alongside else (self.ours.berth - self.published.berth) / _HOUR

    @property
    def departs_later_h(self) -> float:
        return (self.ours.depart - self.published.depart) / _HOUR


def published_plan(tables: Tables) -> dict[CallKey, Published]:
    """The calls that have a published departure after their berthing, in the table's order."""
    plan = {}
    for row in with_estimates(tables).calls:
        berth, depart = row.get("etb", row["eta"]), row["etd"]
        if isinstance(berth, datetime) and isinstance(depart, datetime) and berth < depart:
            call = call_key(row)
            low, quay = published_place(tables, row) or (None, "")
            outline = None if low is None else (low, low + row["loa_m"])
            plan[call] = Published(call, berth, depart, outline, quay)
    return plan


def against_published(schedule: Schedule) -> list[AgainstPublished]:
    plan, grid = published_plan(schedule.inputs.tables), schedule.grid
    return [
        AgainstPublished(plan[stay.call], stay, ship.alongside is not None)
        for stay, ship in zip(grid.stays(schedule.plan), grid.problem.vessels, strict=True)
        if stay.call in plan
    ]


def published_notice(schedule: Schedule) -> str:
    """Our departures against the published ones in a sentence. Empty if none is published."""
    if not (later := [each.departs_later_h for each in against_published(schedule)]):
        return ""
    # Rounding to the grid alone can cost a period at each end of a stay.
    margin = 2 * schedule.grid.problem.period_hours
    early, late = sum(h <= -margin for h in later), sum(h >= margin for h in later)
    text = tr(
        "Departures against those published: {early} earlier, {same} within {margin}, {late} later."
    )
    if assumptions(schedule.inputs.tables):
        text += " " + tr("Ours rest on assumptions.")
    same = len(later) - early - late
    return text.format(early=early, same=same, late=late, margin=formats.hours(margin))
