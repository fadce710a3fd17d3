"""The berth chart in coloured cells: the quay runs across, and each period has a row."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from baqcasp_desktop.files.export import captions, particulars, worksheets
from baqcasp_desktop.files.export.edition import Edition, in_berthing_order
from baqcasp_desktop.files.export.listing import Style
from baqcasp_desktop.files.export.worksheets import HEADER, TEXT
from baqcasp_desktop.files.export.xlsx import Book
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables import quays
from baqcasp_desktop.translation import tr

FILLS = ("#B8D8EA", "#F8E0AA", "#B3E2D5", "#F0D7E5", "#DDEFFA", "#F2CFB3", "#EFEBB0")
"""Light enough for black type, in print too."""
CLOSED, OTHER_LINE = "#BFBFBF", "#E8E8E8"
ROWS_A_PAGE = 48
_THIN, _DASHED = 1, 8
_BOX = {"align": "center", "valign": "vcenter", "border": _THIN}


def add_berth_grid(
    book: Book, name: str, schedule: Schedule, edition: Edition, subtitle: str
) -> None:
    _BerthGrid(book, name, schedule, edition, subtitle).fill()


class _BerthGrid:
    def __init__(
        self, book: Book, name: str, schedule: Schedule, edition: Edition, subtitle: str
    ) -> None:
        self.book, self.schedule, self.edition = book, schedule, edition
        self.scale = scale = schedule.grid.scale
        self.columns = [
            1 + section + number
            for number, quay in enumerate(scale.quays)
            for section in quay.sections
        ]
        """By section. A narrow empty column parts two quays."""
        width = max(5.5, min(14.0, 80 / scale.sections))
        widths = [width if c in self.columns else 2 for c in range(1, self.columns[-1] + 1)]
        self.sheet = worksheets.add_report(
            book, name, tr("Berth grid"), subtitle, [19, *widths], upright=True
        )
        periods = scale.touched(*(edition.span or captions.plan_span(schedule)))
        self.periods = range(periods.start, min(periods.stop, schedule.plan.end))
        self.top = self._put_header(2)
        self.origin = self.top + 1 - periods.start
        """The row of period 0."""
        self.taken = np.zeros((schedule.plan.end, scale.sections), np.bool_)

    def fill(self) -> None:
        sheet, time, periods = self.sheet, self.scale.time, self.periods
        for t in periods:
            look = worksheets.cell_look(Style.MOMENT, time(t).date() != time(t - 1).date())
            self.book.put(sheet, self.origin + t, 0, time(t), look)
            sheet.set_row(self.origin + t, worksheets.LINE)
        pages = [periods[n : n + ROWS_A_PAGE] for n in range(0, len(periods), ROWS_A_PAGE)]
        sheet.set_h_pagebreaks([self.origin + page.start for page in pages[1:]])
        told = set(self.edition.vessels(self.schedule))
        for order, vessel in enumerate(in_berthing_order(self.schedule)):
            call = self.schedule.plan.calls[vessel]
            fill = FILLS[order % len(FILLS)] if vessel in told else OTHER_LINE
            # A box is cut at each page break, so that it carries its name on both pages.
            for page in pages:
                if held := range(max(call.berth, page.start), min(call.depart, page.stop)):
                    self._put_vessel(vessel, held, fill)
        self._put_closures()
        sheet.freeze_panes(self.top + 1, 1)
        sheet.repeat_rows(0, self.top)

    def _put_header(self, row: int) -> int:
        """The names of quays and berths, if any, above the metre marks. Returns its last row."""
        scale, tables = self.scale, self.schedule.grid.tables
        sections = range(scale.sections)

        def berth_at(section: int) -> str | None:
            there = quays.on_quay(tables, tables.berths, scale.quay_at(section).name)
            centre = scale.mark(section) + scale.section_m / 2
            return next((b["berth"] for b in there if b["from_m"] <= centre < b["to_m"]), None)

        if len(scale.quays) > 1:
            self._put_names(row, tr("Quay"), [scale.quay_at(section).name for section in sections])
            row += 1
        if tables.berths:
            self._put_names(row, tr("Berth"), [berth_at(section) for section in sections])
            row += 1
        self.book.put(self.sheet, row, 0, tr("Metre mark"), HEADER)
        for section, column in enumerate(self.columns):
            self.book.put(self.sheet, row, column, scale.mark(section), HEADER | {"align": "left"})
        return row

    def _put_names(self, row: int, title: str, names: Sequence[str | None]) -> None:
        self.book.put(self.sheet, row, 0, title, HEADER)
        for quay in self.scale.quays:
            for name, run in groupby(quay.sections, names.__getitem__):
                own = [self.columns[section] for section in run]
                columns = range(own[0], own[-1] + 1)
                self.book.put_merged(self.sheet, range(row, row + 1), columns, name, HEADER | _BOX)

    def _put_vessel(self, vessel: int, periods: range, fill: str) -> None:
        schedule, first = self.schedule, self.schedule.plan.calls[vessel].section
        visit, planned = schedule.visits[vessel], schedule.vessels[vessel]
        held = self.taken[periods.start : periods.stop, first : first + planned.sections]
        # Two moored vessels can share a section, but merged cells cannot overlap.
        free = np.flatnonzero(~held.any(axis=0)).tolist()
        if not free or free[-1] - free[0] >= len(free):
            return
        held[:, free] = True
        text, estimates = "", {}
        if fill != OTHER_LINE:
            estimates, name = schedule.grid.estimates[vessel], planned.name
            lines = [
                f"{name} ({estimates['loa_m'].text})" if "loa_m" in estimates else name,
                f"{visit.etb:%a %H:%M} – {visit.etd:%a %H:%M}",
                particulars.work_text(schedule, vessel),
            ]
            text = "\n".join(lines[: max(1, len(periods) - (len(free) < 4))])
        look = TEXT | _BOX | {"font_size": 9, "bg_color": fill}
        look["border"] = _DASHED if estimates and planned.estimated else _THIN
        rows = range(self.origin + periods.start, self.origin + periods.stop)
        left = self.columns[first + free[0]]
        self.book.put_merged(self.sheet, rows, range(left, left + len(free)), text, look)

    def _put_closures(self) -> None:
        """From Downtime, since the solver also closes what a vessel with a typed time holds."""
        scale, tables = self.scale, self.schedule.grid.tables
        berths, closed = {b["berth"]: b for b in tables.berths}, np.zeros_like(self.taken)
        for stop in tables.downtime:
            if berth := berths.get(stop["resource"]):
                quay = quays.quay_of(tables, berth)
                sections = scale.sections_touched(berth["from_m"], berth["to_m"], quay)
                closed[scale.touched(stop["start"], stop["end"]), sections] = True
        look = TEXT | {"font_size": 8, "bg_color": CLOSED, "text_wrap": False}
        for t, section in np.argwhere(closed & ~self.taken).tolist():
            if t in self.periods:
                begins = t == self.periods.start or not closed[t - 1, section]
                text = tr("closed") if begins else None
                self.book.put(self.sheet, self.origin + t, self.columns[section], text, look)
