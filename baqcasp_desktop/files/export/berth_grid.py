"""The berth-time chart in coloured cells: the quay across, a row for each period."""

from itertools import groupby

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from baqcasp_desktop.files.export import orders, particulars, sheets
from baqcasp_desktop.terminal.analysis.causes import Quay
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from solver.wording import tr

FILLS = ("B8D8EA", "F8E0AA", "B3E2D5", "F0D7E5", "DDEFFA", "F2CFB3", "EFEBB0")
"""Light enough for black type, in print too."""
CLOSED = "BFBFBF"
ROWS_A_PAGE = 48
_EDGE = Side("thin", color=sheets.INK)
_ESTIMATED_EDGE = Side("mediumDashed", color=sheets.INK)
_CENTRED = Alignment("center", "center", wrap_text=True)


def add_berth_grid(workbook: Workbook, name: str, schedule: Schedule, subtitle: str) -> None:
    problem, scale = schedule.grid.problem, schedule.grid.scale
    sheet = sheets.add_sheet(workbook, name, upright=True)
    sheet.column_dimensions["A"].width = 19
    for section in range(problem.sections):
        width = max(5.5, min(14.0, 80 / problem.sections))
        sheet.column_dimensions[get_column_letter(section + 2)].width = width
    top = sheets.put_title(sheet, tr("Berth grid"), (subtitle,), problem.sections + 1)
    top = _put_header(sheet, schedule, top)
    first, end = scale.down(orders.plan_span(schedule)[0]), schedule.plan.end
    owner = Quay(problem, schedule.plan).owner
    origin = top + 1 - first
    """The row of period 0."""
    for t in range(first, end):
        midnight = scale.time(t).date() != scale.time(t - 1).date()
        sheets.put(sheet, origin + t, 1, scale.time(t), "Plan moment" + " first" * midnight)
        sheet.row_dimensions[origin + t].height = sheets.LINE
    pages = [range(t, min(t + ROWS_A_PAGE, end)) for t in range(first, end, ROWS_A_PAGE)]
    for page in pages[:-1]:
        sheet.row_breaks.append(Break(id=origin + page[-1]))
    for t, section in np.argwhere(problem.closed[first:end] & (owner[first:] < 0)).tolist():
        cell = sheet.cell(origin + first + t, section + 2)
        cell.fill = PatternFill("solid", fgColor=CLOSED)
        if t == 0 or not problem.closed[first + t - 1, section]:
            cell.value, cell.font = tr("closed"), Font(name="Arial", size=8)
    for order, vessel in enumerate(orders.in_berthing_order(schedule)):
        call, size = schedule.plan.calls[vessel], len(problem.vessels[vessel].bays)
        # A box is cut at each page break, so that it carries its name on both pages.
        for page in pages:
            periods = range(max(call.berth, page.start), min(call.depart, page.stop))
            if periods:
                held = owner[periods.start : periods.stop, call.section : call.section + size]
                rows = range(origin + periods.start, origin + periods.stop)
                fill = FILLS[order % len(FILLS)]
                # Corrected data can make calls of the frozen past overlap, as merged cells may not.
                if (held == vessel).all():
                    _put_vessel(sheet, schedule, vessel, rows, fill)
    sheet.freeze_panes = f"B{top + 1}"
    sheet.print_title_rows = f"1:{top}"


def _put_header(sheet: Worksheet, schedule: Schedule, row: int) -> int:
    """Berth names, if any, above the metre marks. Returns its last row."""
    scale, berths = schedule.grid.scale, schedule.inputs.tables.berths
    if berths:
        sheets.put(sheet, row, 1, tr("Berth"), "Plan name header")
        centres = ((s + 0.5) * scale.section_m for s in range(scale.sections))
        names = (
            next((b["berth"] for b in berths if b["from_m"] <= m < b["to_m"]), None)
            for m in centres
        )
        column = 2
        for name, run in groupby(names):
            last = column + len(list(run)) - 1
            cell = sheets.put(sheet, row, column, name, "Plan name header")
            cell.alignment, cell.border = _CENTRED, Border(_EDGE, _EDGE, _EDGE, _EDGE)
            sheet.merge_cells(start_row=row, start_column=column, end_row=row, end_column=last)
            column = last + 1
        row += 1
    sheets.put(sheet, row, 1, tr("Metre mark"), "Plan name header")
    for section in range(scale.sections):
        cell = sheets.put(sheet, row, section + 2, scale.mark(section), "Plan name header")
        cell.alignment = Alignment("left")
    return row


def _put_vessel(sheet: Worksheet, schedule: Schedule, vessel: int, rows: range, fill: str) -> None:
    ship, call = schedule.grid.problem.vessels[vessel], schedule.plan.calls[vessel]
    time = schedule.grid.scale.time
    lines = [
        ship.name,
        f"{time(call.berth):%a %H:%M} – {time(call.depart):%a %H:%M}",
        particulars.work_text(schedule, vessel),
    ]
    estimates = schedule.grid.estimates[vessel]
    if "loa_m" in estimates:
        lines[0] += f" ({estimates['loa_m'].text})"
    edge = _ESTIMATED_EDGE if estimates else _EDGE
    text = "\n".join(lines[: max(1, len(rows) - (len(ship.bays) < 4))])
    cell = sheets.put(sheet, rows.start, call.section + 2, text, "Plan text")
    cell.alignment, cell.font = _CENTRED, Font(name="Arial", size=9, color=sheets.INK)
    cell.fill, cell.border = PatternFill("solid", fgColor=fill), Border(edge, edge, edge, edge)
    sheet.merge_cells(
        start_row=rows.start,
        start_column=call.section + 2,
        end_row=rows[-1],
        end_column=call.section + 1 + len(ship.bays),
    )
