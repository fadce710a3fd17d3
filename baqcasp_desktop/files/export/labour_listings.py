"""The labour order: for each coming shift, the gangs by ship, the drivers and the trucks."""

from datetime import datetime, timedelta

from baqcasp_desktop.files.export.call_listings import crane_ranges
from baqcasp_desktop.files.export.captions import plan_span
from baqcasp_desktop.files.export.edition import Edition
from baqcasp_desktop.files.export.listing import Field, Listing, Style, listing
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.labour import GangsOnShip
from baqcasp_desktop.translation import tr

USUALLY_AHEAD = timedelta(hours=48)


def ordered_from(schedule: Schedule, now: datetime) -> datetime:
    """Labour is ordered from now on. For a plan that is not running now, from its first call."""
    first = now if schedule.start <= now < schedule.end else plan_span(schedule)[0]
    return max(first, schedule.grid.scale.time(schedule.frozen_periods))


def labour_order(schedule: Schedule, edition: Edition) -> Listing:
    fields = (
        Field(tr("Shift"), Style.MOMENT),
        Field(tr("Until")),
        Field(tr("Gangs"), Style.NUMBER),
        Field(tr("Trucks"), Style.NUMBER),
        Field(tr("Gangs by ship"), Style.PROSE),
        Field(tr("Drivers"), Style.PROSE),
        Field(tr("Drivers not needed"), Style.PROSE, optional=True),
    )
    coming = [
        shift
        for shift in schedule.labour
        if shift.periods.stop > schedule.frozen_periods and edition.meets(shift.start, shift.end)
    ]
    rows = [
        (
            shift.start,
            f"{shift.end:%H:%M}",
            shift.gangs,
            shift.trucks,
            "\n".join(_ship_line(schedule, ship) for ship in shift.ships) or tr("No work"),
            ", ".join(shift.drivers),
            ", ".join(shift.spare_drivers) if shift.gangs else tr("All"),
        )
        for shift in coming
    ]
    note = tr(
        "{count} gang-shifts in all. A shift orders as many gangs and trucks as work at once in "
        "it, so a gang that goes on to another ship counts once. Drivers include those who "
        "relieve others for their breaks."
    )
    notes = [note.format(count=sum(shift.gangs for shift in coming))]
    if "operators" in assumed_crew(schedule.inputs.tables):
        notes.append(tr("The drivers are assumed, since there is no roster."))
    return listing(tr("Gangs, drivers and trucks by shift"), fields, rows, notes)


def _ship_line(schedule: Schedule, ship: GangsOnShip) -> str:
    """As `4 on Alpha, 11:00–14:00 (QC1–QC4)`."""
    return tr("{gangs} on {vessel}, {start:%H:%M}–{end:%H:%M} ({cranes})").format(
        gangs=ship.gangs,
        vessel=schedule.vessels[ship.vessel].name,
        start=ship.start,
        end=ship.end,
        cranes=crane_ranges(schedule, ship.cranes),
    )
