"""The berth-time chart in coloured cells: the quay across, a row for each period."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from baqcasp_desktop.files.export import captions, particulars, worksheets
from baqcasp_desktop.files.export.bulk_rows import BulkRows, CellWriter
from baqcasp_desktop.files.export.edition import Edition, in_berthing_order
from baqcasp_desktop.files.export.listing import Value
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables import quays
from baqcasp_desktop.translation import tr

FILLS = ("B8D8EA", "F8E0AA", "B3E2D5", "F0D7E5", "DDEFFA", "F2CFB3", "EFEBB0")
"""Light enough for black type, in print too."""
CLOSED, TAKEN = "BFBFBF", "E8E8E8"
ROWS_A_PAGE = 48
_EDGE = Side("thin", color=worksheets.INK)
_ESTIMATED_EDGE = Side("mediumDashed", color=worksheets.INK)
_CENTRED = Alignment("center", "center", wrap_text=True)


def add_berth_grid(
    workbook: Workbook, name: str, schedule: Schedule, edition: Edition, subtitle: str
) -> dict[Worksheet, BulkRows]:
    """Returns what `bulk_rows.saved` has to add to it."""
    return _BerthGrid(workbook, name, schedule, edition).fill(subtitle)


class _BerthGrid:
    def __init__(self, workbook: Workbook, name: str, schedule: Schedule, edition: Edition) -> None:
        self.workbook, self.sheet = workbook, worksheets.add_sheet(workbook, name, upright=True)
        self.schedule, self.edition, self.scale = schedule, edition, schedule.grid.scale
        self.columns = [
            2 + section + number
            for number, quay in enumerate(self.scale.quays)
            for section in quay.sections
        ]
        """By section. A narrow empty column parts two quays."""
        start, end = edition.span or captions.plan_span(schedule)
        periods = self.scale.touched(start, end)
        self.periods = range(periods.start, min(periods.stop, schedule.plan.end))
        self.cells: dict[int, dict[int, tuple[Value, str]]] = {t: {} for t in self.periods}
        """By period, then column: the value and the style."""
        self.origin = 0
        """The row of period 0."""
        self.taken = np.zeros((schedule.plan.end, self.scale.sections), np.bool_)

    def fill(self, subtitle: str) -> dict[Worksheet, BulkRows]:
        sheet, scale, periods = self.sheet, self.scale, self.periods
        sheet.column_dimensions["A"].width = 19
        width = max(5.5, min(14.0, 80 / scale.sections))
        for column in range(2, self.columns[-1] + 1):
            dimensions = sheet.column_dimensions[get_column_letter(column)]
            dimensions.width = width if column in self.columns else 2
        top = worksheets.put_title(sheet, tr("Berth grid"), (subtitle,), self.columns[-1])
        top = self._put_header(top)
        self.origin = top + 1 - periods.start
        for t in periods:
            style = "Plan moment" + " first" * (scale.time(t).date() != scale.time(t - 1).date())
            self.cells[t][1] = scale.time(t), style
        pages = [periods[n : n + ROWS_A_PAGE] for n in range(0, len(periods), ROWS_A_PAGE)]
        for page in pages[:-1]:
            sheet.row_breaks.append(Break(id=self.origin + page[-1]))
        told = set(self.edition.vessels(self.schedule))
        for order, vessel in enumerate(in_berthing_order(self.schedule)):
            call = self.schedule.plan.calls[vessel]
            # A box is cut at each page break, so that it carries its name on both pages.
            for page in pages:
                if held := range(max(call.berth, page.start), min(call.depart, page.stop)):
                    fill = FILLS[order % len(FILLS)] if vessel in told else TAKEN
                    self._put_vessel(vessel, held, fill)
        self._put_closures()
        sheet.freeze_panes = f"B{top + 1}"
        sheet.print_title_rows = f"1:{top}"
        return self._rows()

    def _rows(self) -> dict[Worksheet, BulkRows]:
        *most, last = self.periods
        written, xml = cache(CellWriter(self.sheet).xml), []
        for t in most:
            row = self.origin + t
            cells = "".join(
                f'<c r="{get_column_letter(column)}{row}{written(*cell)}'
                for column, cell in sorted(self.cells[t].items())
            )
            xml.append(f'<row r="{row}" ht="{worksheets.LINE}" customHeight="1">{cells}</row>')
        for column, cell in self.cells[last].items():
            worksheets.put(self.sheet, self.origin + last, column, *cell)
        self.sheet.row_dimensions[self.origin + last].height = worksheets.LINE
        return {self.sheet: BulkRows("".join(xml), self.origin + last)}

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
        worksheets.put(self.sheet, row, 1, tr("Metre mark"), "Plan name header")
        for section, column in enumerate(self.columns):
            cell = worksheets.put(self.sheet, row, column, scale.mark(section), "Plan name header")
            cell.alignment = Alignment("left")
        return row

    def _put_names(self, row: int, title: str, names: Sequence[str | None]) -> None:
        worksheets.put(self.sheet, row, 1, title, "Plan name header")
        for quay in self.scale.quays:
            for name, run in groupby(quay.sections, names.__getitem__):
                columns = [self.columns[section] for section in run]
                cell = worksheets.put(self.sheet, row, columns[0], name, "Plan name header")
                cell.alignment, cell.border = _CENTRED, Border(_EDGE, _EDGE, _EDGE, _EDGE)
                self.sheet.merge_cells(None, row, columns[0], row, columns[-1])

    def _put_vessel(self, vessel: int, periods: range, fill: str) -> None:
        grid, visit = self.schedule.grid, self.schedule.visits[vessel]
        first, size = (
            self.schedule.plan.calls[vessel].section,
            grid.problem.vessels[vessel].length,
        )
        held = self.taken[periods.start : periods.stop, first : first + size]
        # Corrected data can make calls of the frozen past overlap, as merged cells may not.
        if held.any():
            return
        held[:] = True
        text, estimates = "", {}
        if fill != TAKEN:
            estimates, name = grid.estimates[vessel], grid.problem.vessels[vessel].name
            lines = [
                f"{name} ({estimates['loa_m'].text})" if "loa_m" in estimates else name,
                f"{visit.etb:%a %H:%M} – {visit.etd:%a %H:%M}",
                particulars.work_text(self.schedule, vessel),
            ]
            text = "\n".join(lines[: max(1, len(periods) - (size < 4))])
        left, style = self.columns[first], self._style(fill, bool(estimates))
        right = left + size - 1
        # A merged range takes its border from the cells along its edge.
        for t in periods:
            self.cells[t] |= dict.fromkeys(range(left, right + 1), (None, style))
        self.cells[periods.start][left] = text, style
        box = CellRange(None, left, self.origin + periods.start, right, self.origin + periods[-1])
        # Not by `merge_cells`, which makes and styles every cell of the range.
        self.sheet.merged_cells.ranges.add(box)

    def _style(self, fill: str, estimated: bool = False) -> str:
        name = f"Plan box {fill}" + " estimated" * estimated
        if name not in self.workbook.named_styles:
            edge = _ESTIMATED_EDGE if estimated else Side() if fill == CLOSED else _EDGE
            self.workbook.add_named_style(NamedStyle(
                name, Font(name="Arial", size=8 if fill == CLOSED else 9, color=worksheets.INK),
                PatternFill("solid", fgColor=fill), Border(edge, edge, edge, edge),
                Alignment() if fill == CLOSED else _CENTRED,
            ))  # fmt: skip
        return name

    def _put_closures(self) -> None:
        """From Downtime, since the solver also closes what a vessel with a typed time holds."""
        scale, tables = self.scale, self.schedule.grid.tables
        berths, closed = {b["berth"]: b for b in tables.berths}, np.zeros_like(self.taken)
        for stop in tables.downtime:
            if berth := berths.get(stop["resource"]):
                quay = quays.quay_of(tables, berth)
                sections = scale.sections_touched(berth["from_m"], berth["to_m"], quay)
                closed[scale.touched(stop["start"], stop["end"]), sections] = True
        for t, section in np.argwhere(closed & ~self.taken).tolist():
            if t in self.periods:
                opens = t == self.periods.start or not closed[t - 1, section]
                self.cells[t][self.columns[section]] = tr("closed") * opens, self._style(CLOSED)
