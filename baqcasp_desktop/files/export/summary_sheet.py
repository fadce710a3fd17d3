"""The workbook's first sheet: the key figures, and what they rest on."""

from collections.abc import Sequence

from baqcasp_desktop.files.export import as_published, captions, work_listings, worksheets
from baqcasp_desktop.files.export.edition import Audience, Edition
from baqcasp_desktop.files.export.listing import Style, Value
from baqcasp_desktop.files.export.xlsx import Book
from baqcasp_desktop.terminal.analysis.explanation import Explanation, headline
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import Figure, known_figures
from baqcasp_desktop.translation import tr

_WIDTHS = [24.0, 19.0, 62.0]
_HEADING = worksheets.TEXT | {"font_size": 11, "bold": True, "valign": "bottom", "bottom": 1}


def add_summary(
    book: Book, schedule: Schedule, edition: Edition,
    explanations: Sequence[Explanation], risk: Risk,
) -> None:  # fmt: skip
    title, subtitle = tr("Berth plan summary"), captions.subtitle(schedule, edition)
    sheet = worksheets.add_report(book, "Summary", title, subtitle, _WIDTHS, upright=True)
    sheet.freeze_panes(row := 2, 0)

    def heading(text: str) -> None:
        nonlocal row
        book.put_merged(sheet, range(row, row + 1), range(len(_WIDTHS)), text, _HEADING)
        sheet.set_row(row, 30)
        row += 1

    heading(tr("Key figures"))
    about = '"≈ "' if any("moves" in found for found in schedule.grid.estimates) else ""
    figures: list[tuple[str, Value, str, str]] = [
        (tr("Calls"), len(schedule.vessels), "0", ""),
        (tr("Container moves"), sum(ship.moves for ship in schedule.vessels), about + "#,##0", ""),
        (tr("Last departure"), schedule.end, "ddd d mmm hh:mm", ""),
        *((f.label, *_as_number(f), f.help) for f in known_figures(schedule)),
    ]
    for label, value, shape, meaning in figures:
        book.put(sheet, row, 0, label, worksheets.cell_look(Style.NAME))
        book.put(sheet, row, 1, value, worksheets.cell_look(Style.NUMBER) | {"num_format": shape})
        book.put(sheet, row, 2, meaning, worksheets.cell_look(Style.PROSE))
        sheet.set_row(row, worksheets.row_height(meaning, _WIDTHS[2]))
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
            worksheets.put_paragraph(book, sheet, row, text, _WIDTHS)
            row += 1


def _as_number(figure: Figure) -> tuple[float | str, str]:
    """The figure for its cell, and the cell's number format."""
    if figure.value is None or figure.unit is None:
        return figure.text, "General"
    shape = "0%" if figure.unit == "%" else f'General" {figure.unit}"'
    return round(figure.value, 2), shape if figure.unit else "General"


def _promises(schedule: Schedule) -> list[str]:
    told = []
    for text, hours in (
        (tr("Berth later than promised: {calls}."), [v.past_berth_by_h for v in schedule.visits]),
        (tr("Leave later than promised: {calls}."), [late or 0 for late in schedule.late_hours]),
    ):
        worst_first = sorted(zip(hours, map(str, schedule.grid.keys), strict=True), reverse=True)
        if late := [f"{call} ({formats.hours(by)})" for by, call in worst_first if by]:
            told.append(text.format(calls=", ".join(late)))
    return told


def _about(schedule: Schedule, edition: Edition) -> list[str]:
    inputs = schedule.inputs
    told = [tr("It has been checked against every rule of the quay, cranes, roster and trucks.")]
    if schedule.method == "hand":
        told.append(tr("It was adjusted by hand."))
    if inputs.pins:
        told.append(tr("Pins that it keeps: {count}.").format(count=len(inputs.pins)))
    if inputs.freeze:
        text = tr("Everything before {moment} has happened, and was not planned again.")
        told.append(text.format(moment=formats.moment(inputs.freeze.moment)))
    text = tr(
        "The sheet Terminal and those after it hold the data. Import this workbook to plan again."
    )
    return [" ".join(told), text if edition.audience is Audience.PLANNER else ""]
