"""The plan as an Excel workbook that is fit to send on, and that imports again."""

import math
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path

from openpyxl import Workbook

from baqcasp_desktop import __version__
from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.export import as_published, findings, orders, particulars, sheets
from baqcasp_desktop.files.export.berth_grid import add_berth_grid
from baqcasp_desktop.files.template import add_input_sheets
from baqcasp_desktop.terminal.analysis.explanation import Explanation, explain, headline
from baqcasp_desktop.terminal.analysis.risk import Risk, risk_for
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import Figure, key_figures
from solver.wording import tr

_FIGURE_FORMATS = {
    "gap": '"≤ "0.0%;;0%',
    "occupancy": "0%",
    "moves_per_crane_hour": '0.0" moves/h"',
    "late_vessels": "0",
}


def write_workbook(schedule: Schedule, path: Path | str, risk: Risk | None = None) -> None:
    """Raises `FileError` if the file cannot be written, and leaves what was there whole."""
    risk, explanations = risk_for(schedule, risk), explain(schedule)
    # On every sheet, since any one of them may be printed and handed on alone.
    subtitle = " · ".join(
        filter(None, (orders.subtitle(schedule), " ".join(orders.assumed(schedule))))
    )
    order = orders.in_berthing_order(schedule)
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = f"BAQCASP Desktop {__version__}"
    sheets.add_styles(workbook)
    _add_summary(workbook, schedule, explanations, risk)
    sheets.add_listing(workbook, "Berth plan", orders.berth_plan(schedule), subtitle)
    add_berth_grid(workbook, "Berth grid", schedule, subtitle)
    for name, listing in (
        ("Crane plan", orders.crane_plan(schedule)),
        ("Duty sheets", orders.duty_sheets(schedule)),
        ("Trucks by hour", orders.trucks_by_hour(schedule)),
        ("Explanations", findings.explanation_listing(schedule, explanations)),
        ("Risk", findings.risk_listing(risk)),
    ):
        sheets.add_listing(workbook, name, listing, subtitle)
    for name, listing in (
        ("Call details", particulars.details_listing(schedule, order)),
        ("As published", as_published.published_listing(schedule, order)),
        ("Estimates", particulars.estimates_listing(schedule, order)),
    ):
        if listing.rows:
            sheets.add_listing(workbook, name, listing, subtitle)
    add_input_sheets(workbook, schedule.inputs.tables)
    workbook.save(data := BytesIO())
    write_atomically(Path(path), data.getvalue())


def _add_summary(
    workbook: Workbook, schedule: Schedule, explanations: Sequence[Explanation], risk: Risk
) -> None:
    sheet = sheets.add_sheet(workbook, "Summary", upright=True)
    for letter, width in zip("ABC", (24, 19, 62), strict=True):
        sheet.column_dimensions[letter].width = width
    row = sheets.put_title(sheet, tr("Berth plan summary"), (orders.subtitle(schedule),), 3)
    sheet.freeze_panes = f"A{row}"

    def heading(text: str) -> None:
        nonlocal row
        for column, value in enumerate((text, None, None), 1):
            sheets.put(sheet, row, column, value, "Plan heading")
        sheet.row_dimensions[row].height = 30
        row += 1

    heading(tr("Key figures"))
    moves = sum(sum(ship.bays) for ship in schedule.grid.problem.vessels)
    about = '"≈ "' if any("moves" in found for found in schedule.grid.estimates) else ""
    figures = [
        (tr("Calls"), len(schedule.plan.calls), "0", None),
        (tr("Container moves"), moves, about + "#,##0", None),
        (tr("Last departure"), orders.plan_span(schedule)[1], "ddd d mmm hh:mm", None),
        *(
            (f.label, _shown(f), _FIGURE_FORMATS.get(f.key, 'General" h"'), f.help)
            for f in key_figures(schedule)
        ),
    ]
    for label, value, shape, meaning in figures:
        sheets.put(sheet, row, 1, label, "Plan name")
        cell = sheets.put(sheet, row, 2, "–" if value is None else value, "Plan number")
        cell.number_format = shape
        sheets.put(sheet, row, 3, meaning, "Plan prose")
        row += 1
    for title, paragraphs in (
        (tr("What is assumed"), assumptions(schedule.inputs.tables)),
        (tr("Against the published plan"), as_published.verdict(schedule)),
        (tr("Why"), [headline(explanations)]),
        (tr("How sure"), [*risk.sentences, risk.assumptions]),
        (tr("About this plan"), _about(schedule)),
    ):
        if paragraphs:
            heading(title)
        for text in paragraphs:
            sheets.put_paragraph(sheet, row, text, 3, "Plan text")
            row += 1


def _shown(figure: Figure) -> float | None:
    """The gap is rounded up, so that "at most" stays true."""
    if figure.key == "gap" and figure.value:
        return math.ceil(figure.value * 1000 - 1e-6) / 1000
    return figure.value


def _about(schedule: Schedule) -> list[str]:
    inputs = schedule.inputs
    told = [tr("It has been checked against every rule of the quay, cranes, roster and trucks.")]
    if schedule.method == "hand":
        told.append(tr("It was adjusted by hand."))
    if inputs.pins:
        told.append(tr("Pins that it honours: {count}.").format(count=len(inputs.pins)))
    if inputs.freeze:
        text = tr("All before {moment} is history and was not planned again.")
        told.append(text.format(moment=formats.moment(inputs.freeze.moment)))
    text = tr("The sheets from Terminal on hold its data: import this workbook to plan it again.")
    return [" ".join(told), text]
