"""The workbook's first sheet: the key figures, and what they rest on."""

import math
from collections.abc import Sequence

from openpyxl import Workbook

from baqcasp_desktop.files.export import as_published, captions, work_listings, worksheets
from baqcasp_desktop.files.export.edition import Audience, Edition
from baqcasp_desktop.terminal.analysis.explanation import Explanation, headline
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import Figure, key_figures
from baqcasp_desktop.translation import tr

_FIGURE_FORMATS = {
    "gap": '"≤ "0.0%;;0%',
    "occupancy": "0%",
    "moves_per_crane_hour": '0.0" moves/h"',
    "moves_per_berth_hour": '0.0" moves/h"',
    "late_vessels": "0",
}


def add_summary(
    workbook: Workbook, schedule: Schedule, edition: Edition,
    explanations: Sequence[Explanation], risk: Risk,
) -> None:  # fmt: skip
    sheet = worksheets.add_sheet(workbook, "Summary", upright=True)
    for letter, width in zip("ABC", (24, 19, 62), strict=True):
        sheet.column_dimensions[letter].width = width
    row = worksheets.put_title(
        sheet, tr("Berth plan summary"), (captions.subtitle(schedule, edition),), 3
    )
    sheet.freeze_panes = f"A{row}"

    def heading(text: str) -> None:
        nonlocal row
        for column, value in enumerate((text, None, None), 1):
            worksheets.put(sheet, row, column, value, "Plan heading")
        sheet.row_dimensions[row].height = 30
        row += 1

    heading(tr("Key figures"))
    moves = sum(sum(ship.bays) for ship in schedule.grid.problem.vessels)
    about = '"≈ "' if any("moves" in found for found in schedule.grid.estimates) else ""
    figures = [
        (tr("Calls"), len(schedule.plan.calls), "0", None),
        (tr("Container moves"), moves, about + "#,##0", None),
        (tr("Last departure"), captions.plan_span(schedule)[1], "ddd d mmm hh:mm", None),
        *(
            (f.label, _shown(f), _FIGURE_FORMATS.get(f.key, 'General" h"'), f.help)
            for f in key_figures(schedule)
        ),
    ]
    for label, value, shape, meaning in figures:
        worksheets.put(sheet, row, 1, label, "Plan name")
        cell = worksheets.put(sheet, row, 2, "–" if value is None else value, "Plan number")
        cell.number_format = shape
        worksheets.put(sheet, row, 3, meaning, "Plan prose")
        row += 1
    for title, paragraphs in (
        (tr("What is assumed"), assumptions(schedule.inputs.tables)),
        (tr("Against the published plan"), as_published.verdict(schedule)),
        (tr("Promises"), _promises(schedule)),
        (tr("Why"), [headline(explanations), " ".join(work_listings.changeovers(schedule))]),
        (tr("How sure"), [*risk.sentences, risk.assumptions]),
        (tr("About this plan"), _about(schedule, edition)),
    ):
        if paragraphs:
            heading(title)
        for text in filter(None, paragraphs):
            worksheets.put_paragraph(sheet, row, text, 3, "Plan text")
            row += 1


def _shown(figure: Figure) -> float | None:
    """The gap is rounded up, so that "at most" stays true."""
    if figure.key == "gap" and figure.value:
        return math.ceil(figure.value * 1000 - 1e-6) / 1000
    return figure.value and round(figure.value, 2)


def _promises(schedule: Schedule) -> list[str]:
    late = [
        f"{visit.call} ({formats.hours(visit.past_berth_by_h)})"
        for visit in sorted(schedule.visits, key=lambda visit: -visit.past_berth_by_h)
        if visit.past_berth_by_h
    ]
    return [tr("Past their Berth by: {calls}.").format(calls=", ".join(late))] if late else []


def _about(schedule: Schedule, edition: Edition) -> list[str]:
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
    return [" ".join(told), text if edition.audience is Audience.PLANNER else ""]
