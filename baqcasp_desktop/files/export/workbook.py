"""The plan as an Excel workbook, with the sheets that its readers need and no others."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from baqcasp_desktop import __version__
from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.export import (
    analysis_listings,
    as_published,
    call_listings,
    captions,
    particulars,
    shift_orders,
    work_listings,
    worksheets,
)
from baqcasp_desktop.files.export.berth_grid import add_berth_grid
from baqcasp_desktop.files.export.bulk_rows import BulkRows, saved
from baqcasp_desktop.files.export.edition import EVERYTHING, Audience, Edition
from baqcasp_desktop.files.export.handover import Handover, handovers
from baqcasp_desktop.files.export.issue_changes import changes_listing
from baqcasp_desktop.files.export.listing import Field, Listing, Style, listing
from baqcasp_desktop.files.export.progress import UNWATCHED, Progress
from baqcasp_desktop.files.export.replays import Replays, finished
from baqcasp_desktop.files.export.summary_sheet import add_summary
from baqcasp_desktop.files.template import add_input_sheets
from baqcasp_desktop.terminal.analysis.explanation import Explanation, explain
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr

_Step = Callable[[], object]


def write_workbook(
    schedule: Schedule,
    path: Path | str,
    risk: Replays = None,
    edition: Edition = EVERYTHING,
    progress: Progress = UNWATCHED,
) -> None:
    """Raises `FileError` or `Cancelled`, and then leaves what was there whole."""
    book = _Book(schedule, edition)
    for step in progress.part(0, 0.6, tr("Filling the sheets…")).over(book.steps()):
        step()
    if edition.needs_risk:
        book.add_risk(finished(schedule, risk, progress.part(0.6, 0.7)))
    progress.part(0.7, 1, tr("Saving the workbook…"))
    data = saved(book.workbook, book.bulk)
    progress.reach(1)
    write_atomically(Path(path), data)


class _Book:
    def __init__(self, schedule: Schedule, edition: Edition) -> None:
        self.schedule, self.edition = schedule, edition
        self.order = edition.vessels(schedule)
        # On every sheet, since any one of them may be printed and handed on alone.
        assumed = " ".join(captions.assumed(schedule, edition))
        self.subtitle = " · ".join(filter(None, (captions.subtitle(schedule, edition), assumed)))
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self.workbook.properties.creator = f"BAQCASP Desktop {__version__}"
        self.bulk: dict[Worksheet, BulkRows] = {}
        worksheets.add_styles(self.workbook)

    def steps(self) -> list[_Step]:
        """Each adds a sheet. The importer knows the names of those beside the input sheets."""
        schedule, edition, order, sheet = self.schedule, self.edition, self.order, self._sheet
        changes = sheet("Changes", lambda: changes_listing(schedule, edition), optional=True)
        if edition.audience is Audience.LINES:
            calls = partial(call_listings.for_the_lines, schedule, edition, order)
            return [sheet("Berth plan", calls), self._add_grid, changes]
        if edition.audience is Audience.QUAY:
            by_shift = partial(_by_shift, handovers(schedule, edition))
            return [
                sheet("Vessels in port", partial(by_shift, Handover.vessels)),
                sheet("Crane orders", partial(by_shift, shift_orders.crane_orders)),
                sheet("Drivers", partial(by_shift, shift_orders.driver_orders)),
                sheet("To note", partial(by_shift, Handover.notices), optional=True),
                changes,
            ]
        explanations = self.explanations
        opening = sheet("Berth plan", partial(call_listings.berth_plan, schedule))
        findings_ = [
            sheet(
                "Explanations",
                partial(analysis_listings.explanation_listing, schedule, explanations),
            ),
            *(
                sheet(name, make, optional=True)
                for name, make in (
                    ("Windows and tides", partial(call_listings.promises, schedule)),
                    ("Call details", partial(particulars.details_listing, schedule, order)),
                    ("As published", partial(as_published.published_listing, schedule, order)),
                    ("Estimates", partial(particulars.estimates_listing, schedule, order)),
                )
            ),
            changes,
        ]
        if edition.audience is Audience.MANAGER:
            causes = sheet("Causes", partial(analysis_listings.causes_listing, explanations))
            return [opening, causes, *findings_]
        return [
            opening,
            self._add_grid,
            sheet("Crane plan", partial(work_listings.crane_plan, schedule)),
            sheet("Duty sheets", partial(work_listings.duty_sheets, schedule)),
            sheet("Trucks by hour", partial(work_listings.trucks_by_hour, schedule)),
            *findings_,
            partial(add_input_sheets, self.workbook, schedule.inputs.tables),
        ]

    @cached_property
    def explanations(self) -> tuple[Explanation, ...]:
        return explain(self.schedule)

    def add_risk(self, risk: Risk) -> None:
        """The sheets that wait for the replays are made last, and then put in their places."""
        book = self.workbook
        self._sheet("Risk", partial(analysis_listings.risk_listing, risk))()
        book.move_sheet("Risk", book.sheetnames.index("Explanations") + 2 - len(book.sheetnames))
        add_summary(book, self.schedule, self.edition, self.explanations, risk)
        book.move_sheet("Summary", 1 - len(book.sheetnames))

    def _add_grid(self) -> None:
        given = self.schedule, self.edition, self.subtitle
        self.bulk |= add_berth_grid(self.workbook, "Berth grid", *given)

    def _sheet(self, name: str, make: Callable[[], Listing], optional: bool = False) -> _Step:
        """An optional sheet is left out if it has no row."""

        def add() -> None:
            if (made := make()).rows or not optional:
                self.bulk |= worksheets.add_listing(self.workbook, name, made, self.subtitle)

        return add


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
