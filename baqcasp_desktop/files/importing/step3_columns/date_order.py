"""Whether a file writes the day or the month first, and the year that its weekdays imply."""

from datetime import datetime, timedelta
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Question, Reporter
from baqcasp_desktop.files.importing.step2_tables.roster_days import order_of_run
from baqcasp_desktop.terminal.cells.dates import DAY_FIRST, ORDERS, Written, from_serial
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.cells.reading import order_near, written_date
from baqcasp_desktop.translation import tr


def certain(raw: Any) -> datetime | None:
    """The date, if it has its year and can be read in only one way."""
    if isinstance(raw, datetime):
        return raw if raw.year in YEARS else None
    if isinstance(raw, int | float):
        return from_serial(raw)
    written = written_date(raw, None)
    return written.only if written and written.has_year else None


def settle_order(
    dates: list[tuple[str, Written]], anchors: list[datetime], runs: list[list[Written]],
    report: Reporter,
) -> str | None:  # fmt: skip
    """The one order of day and month for a file. `runs` are dates that head a grid's columns."""
    doubtful = [(text, written) for text, written in dates if not written.only]
    if not doubtful:
        # Even so, a date in the other order than the rest is a mistake.
        shown_by = [order for _, w in dates if len(w.readings) == 1 for order in w.readings]
        return max(shown_by, key=shown_by.count) if len(set(shown_by)) > 1 else None
    key = f"order@{report.file}"
    text, example = doubtful[0]
    shown = {order: f"{day.day} {day:%B %Y}" for order, day in example.readings.items()}
    order = None if report.answers.reply(key) else _evident(dates, anchors, runs)
    if order is None:
        labels = (tr("Day first: {date}"), tr("Month first: {date}"))
        question = tr('Is "{text}" {dmy} (day first) or {mdy} (month first)?')
        choices = tuple(
            (o, label.format(date=shown[o])) for o, label in zip(ORDERS, labels, strict=True)
        )
        flag = tr("--date-order dmy or --date-order mdy")
        return report.ask(Question(key, question.format(text=text, **shown), choices, flag))
    told = tr("Dates are read day first, so this is {date}. {why}")
    if order[0] != DAY_FIRST:
        told = tr("Dates are read month first, so this is {date}. {why}")
    report.note(Level.ASSUMED, told.format(date=shown[order[0]], why=order[1]), value=text)
    return order[0]


def evident_order(dates: list[tuple[str, Written]], anchors: list[datetime]) -> str | None:
    found = _evident(dates, anchors, [])
    return found[0] if found else None


def year_by_weekdays(cells: list[Any], near: datetime | None) -> datetime | None:
    """The nearest year in which dates such as `Fri 05 Jun` fall on their weekdays."""
    start = near or datetime.now()
    for years in (0, -1, 1, -2, 2, -3):
        trial = start + timedelta(days=365.25 * years)
        written = [
            w for cell in cells if (w := written_date(cell, trial)) and w.weekday and not w.has_year
        ]
        # Against the project's own dates, one weekday may be a slip of the pen.
        if len({w.weekday for w in written}) < (2 if near else 1):
            return None
        for order in ORDERS:
            days = [
                w.readings[order]
                for w in written
                if order in w.readings and w.readings[order].isoweekday() == w.weekday
            ]
            if 3 * len(days) > 2 * len(written):
                return sorted(days)[len(days) // 2]
    return None


def _evident(
    dates: list[tuple[str, Written]], anchors: list[datetime], runs: list[list[Written]]
) -> tuple[str, str] | None:
    proofs = {next(iter(w.readings)): text for text, w in reversed(dates) if len(w.readings) == 1}
    if len(proofs) > 1:
        return None
    for order, text in proofs.items():
        return order, tr('"{text}" can be read in no other way.').format(text=text)
    for run in runs:
        if len(run) >= 3 and (following := order_of_run(run)):
            return following, tr("Only then do the roster's days follow one another.")
    if anchors and (near := order_near([w for _, w in dates if not w.only], anchors)):
        return near, tr("Only then do they lie near the dates that are certain.")
    return None
