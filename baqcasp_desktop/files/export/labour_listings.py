"""The labour order: for each coming shift, the gangs by ship, the drivers and the trucks."""

from baqcasp_desktop.files.export.call_listings import crane_ranges
from baqcasp_desktop.files.export.edition import Edition
from baqcasp_desktop.files.export.listing import Field, Listing, Style, Value, listing
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr


def labour_order(schedule: Schedule, edition: Edition) -> Listing:
    """Each shift has a row with what to order, and then a row for each ship."""
    fields = (
        Field(tr("Shift")),
        Field(tr("For")),
        Field(tr("Gangs"), Style.NUMBER),
        Field(tr("Trucks"), Style.NUMBER),
        Field(tr("Work")),
        Field(tr("Cranes")),
        Field(tr("Drivers"), Style.PROSE),
    )
    coming = [
        shift
        for shift in schedule.labour
        if shift.periods.stop > schedule.frozen_periods and edition.meets(shift.start, shift.end)
    ]
    rows: list[tuple[Value, ...]] = []
    for shift in coming:
        when = f"{formats.moment(shift.start)}–{shift.end:%H:%M}"
        order = tr("ORDER") if shift.gangs else tr("No work")
        rows.append((when, order, shift.gangs, shift.trucks, None, None, ", ".join(shift.drivers)))
        for ship in shift.ships:
            name, work = schedule.vessels[ship.vessel].name, f"{ship.start:%H:%M}–{ship.end:%H:%M}"
            cranes = crane_ranges(schedule, ship.cranes)
            rows.append((when, name, ship.gangs, None, work, cranes, ", ".join(ship.drivers)))
        if shift.gangs and shift.spare_drivers:
            rows.append((when, tr("Not needed"), *[None] * 4, ", ".join(shift.spare_drivers)))
    note = tr(
        "{count} gang-shifts in all. A shift orders as many gangs and trucks as work at once in "
        "it, so a gang that goes on to another ship counts once. Drivers include those who "
        "relieve others for their breaks."
    )
    notes = [note.format(count=sum(shift.gangs for shift in coming))]
    if "operators" in assumed_crew(schedule.inputs.tables):
        notes.append(tr("The drivers are assumed, since there is no roster."))
    return listing(tr("Gangs, drivers and trucks by shift"), fields, rows, notes, grouped=True)
