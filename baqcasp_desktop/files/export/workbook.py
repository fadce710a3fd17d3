"""The plan as an Excel workbook, with the sheets that its readers need and no others."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.export import (
    analysis_listings,
    as_published,
    call_listings,
    captions,
    labour_listings,
    particulars,
    shift_orders,
    work_listings,
    worksheets,
)
from baqcasp_desktop.files.export.berth_grid import add_berth_grid
from baqcasp_desktop.files.export.edition import EVERYTHING, Audience, Edition
from baqcasp_desktop.files.export.fit_sheet import add_fit_sheet
from baqcasp_desktop.files.export.handover import Handover, handovers
from baqcasp_desktop.files.export.input_sheets import add_input_sheets
from baqcasp_desktop.files.export.issue_changes import changes_listing
from baqcasp_desktop.files.export.listing import Field, Listing, Style, listing
from baqcasp_desktop.files.export.progress import NO_PROGRESS, ExportProgress
from baqcasp_desktop.files.export.replays import Replays, finished
from baqcasp_desktop.files.export.summary_sheet import add_summary
from baqcasp_desktop.files.export.xlsx import Book
from baqcasp_desktop.terminal.analysis.explanation import Explanation, explain
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr

_Sheet = tuple[str, Callable[[], Listing] | None]
"""A sheet's name and its table. The berth grid has none, since it is drawn."""
_ALWAYS = {
    "Berth plan",
    "Labour order",
    "Crane plan",
    "Duty sheets",
    "Vessels in port",
    "Crane orders",
    "Drivers",
}
"""These sheets are written even if they have no row."""


def write_workbook(
    schedule: Schedule,
    path: Path | str,
    risk: Replays = None,
    edition: Edition = EVERYTHING,
    progress: ExportProgress = NO_PROGRESS,
) -> None:
    """Raises `FileError` or `Cancelled`. The file that was there is then left as it was."""
    book = Book()
    # On every sheet, since any one of them may be printed and handed on alone.
    assumed = " ".join(captions.assumed(schedule, edition))
    subtitle = " · ".join(filter(None, (captions.subtitle(schedule, edition), assumed)))
    sheets = list(_daily_sheets(schedule, edition))
    if edition.needs_risk:
        explanations = explain(schedule)
        risk = finished(schedule, risk, progress.part(0, 0.2))
        add_summary(book, schedule, edition, explanations, risk)
        sheets += _further_sheets(schedule, edition, explanations, risk)
    sheets.append(("Changes", partial(changes_listing, schedule, edition)))
    for name, make in progress.part(0.2, 0.7, tr("Filling the sheets…")).over(sheets):
        if make is None:
            add_berth_grid(book, name, schedule, edition, subtitle)
        elif (table := make()).rows or name in _ALWAYS:
            worksheets.add_listing(book, name, table, subtitle)
    if edition.audience is Audience.PLANNER:
        add_input_sheets(book, schedule.inputs.tables, empty=edition.whole)
        if fit := schedule.inputs.tables.stay_fit:
            add_fit_sheet(book, fit)
    progress.part(0.7, 1, tr("Saving the workbook…"))
    data = book.close()
    progress.reach(1)
    write_atomically(Path(path), data)


def _daily_sheets(schedule: Schedule, edition: Edition) -> Iterator[_Sheet]:
    labour = "Labour order", partial(labour_listings.labour_order, schedule, edition)
    match edition.audience:
        case Audience.LINES:
            told = edition.vessels(schedule)
            yield "Berth plan", partial(call_listings.for_the_lines, schedule, edition, told)
            yield "Berth grid", None
            yield "Movements", partial(call_listings.movements, schedule, edition)
        case Audience.QUAY:
            by_shift = partial(_by_shift, handovers(schedule, edition))
            yield "Vessels in port", partial(by_shift, Handover.vessels)
            yield "Crane orders", partial(by_shift, shift_orders.crane_orders)
            yield "Drivers", partial(by_shift, shift_orders.driver_orders)
            yield "To note", partial(by_shift, Handover.notices)
        case Audience.LABOUR:
            yield labour
        case Audience.MANAGER:
            yield "Berth plan", partial(call_listings.berth_plan, schedule)
        case Audience.PLANNER:
            yield "Berth plan", partial(call_listings.berth_plan, schedule)
            yield "Berth grid", None
            yield labour
            yield "Movements", partial(call_listings.movements, schedule, edition)


def _further_sheets(
    schedule: Schedule, edition: Edition, explanations: Sequence[Explanation], risk: Risk
) -> Iterator[_Sheet]:
    """For the manager, and for planners who ask for everything."""
    order = edition.vessels(schedule)
    if edition.audience is Audience.MANAGER:
        yield "Causes", partial(analysis_listings.causes_listing, explanations)
        yield "ETDs kept", partial(analysis_listings.etds_kept_listing, edition.etds_kept)
    else:
        yield "Crane plan", partial(work_listings.crane_plan, schedule)
        yield "Duty sheets", partial(work_listings.duty_sheets, schedule)
        yield "Trucks by hour", partial(work_listings.trucks_by_hour, schedule)
    yield "Explanations", partial(analysis_listings.explanation_listing, schedule, explanations)
    yield "Risk", partial(analysis_listings.risk_listing, risk)
    yield "Windows and tides", partial(call_listings.promises, schedule)
    yield "Call details", partial(particulars.details_listing, schedule, order)
    yield "As published", partial(as_published.published_listing, schedule, order)
    yield "Estimates", partial(particulars.estimates_listing, schedule, order)


def _by_shift(shifts: Sequence[Handover], make: Callable[[Handover], Listing]) -> Listing:
    """Several shifts' listings as one, after a column that says which shift."""
    made = [make(shift) for shift in shifts]
    if len(made) == 1:
        return made[0]
    # Each has left out the optional fields that it does not need.
    widest = sorted(made, key=lambda each: -len(each.fields))
    fields = list(dict.fromkeys(field for each in widest for field in each.fields))
    rows = [
        (shift.start, *map(dict(zip(each.fields, row, strict=True)).get, fields))
        for shift, each in zip(shifts, made, strict=True)
        for row in each.rows
    ]
    return listing(made[0].title, [Field(tr("Shift"), Style.MOMENT), *fields], rows, grouped=True)
