"""Our plan against the one that the line-up published, as a table and in words."""

from baqcasp_desktop.files.export.listing import Field, Listing, Style, listing, shown
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.plans.as_published import (
    AgainstPublished,
    against_published,
    published_notice,
)
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr


def published_listing(schedule: Schedule, order: list[int]) -> Listing:
    """It has no row for a call with no published berth, ETB or ETD."""
    grid = schedule.grid
    compared = {each.ours.call: each for each in against_published(schedule)}
    fields = (
        Field(tr("Call")),
        Field(tr("Published berth"), optional=True),
        Field(tr("Published ETB"), Style.MOMENT, optional=True),
        Field(tr("We berth"), Style.MOMENT),
        Field(tr("Berths later by (h)"), Style.NUMBER, optional=True),
        Field(tr("Published ETD"), Style.MOMENT, optional=True),
        Field(tr("We depart"), Style.MOMENT),
        Field(tr("Departs later by (h)"), Style.NUMBER, optional=True),
    )
    rows = []
    for vessel in order:
        berth, etb, etd = (shown(grid.rows[vessel][key]) for key in ("berth", "etb", "etd"))
        visit, berths, departs = schedule.visits[vessel], None, None
        if each := compared.get(visit.call):
            etb, departs = each.published.berth, round(each.departs_later_h, 2)
            berths = each.berths_later_h and round(each.berths_later_h, 2)
        if berth or etb or etd:
            rows.append((str(visit.call), berth, etb, visit.etb, berths, etd, visit.etd, departs))
    notes = verdict(schedule)
    return listing(tr("Against the published plan"), fields, rows, notes)


def verdict(schedule: Schedule) -> list[str]:
    """How the two compare, and how far that can be trusted. Empty if nothing is published."""
    if not (notice := published_notice(schedule)):
        return []
    text = tr(
        "The published plan has not been checked. It may allow for things that are not in our data."
    )
    if assumptions(schedule.inputs.tables):
        text += " " + tr("Our plan uses estimates, so a difference may not be a real gain or loss.")
    return [notice, text]


def difference(each: AgainstPublished) -> str:
    """How one call's departure differs from the published one."""
    hours = round(each.departs_later_h, 2)
    if not hours:
        return tr("Leaves as published")
    text = tr("Leaves {hours} earlier") if hours < 0 else tr("Leaves {hours} later")
    return text.format(hours=formats.hours(abs(hours)))
