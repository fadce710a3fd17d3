"""Merges the tables whose rows have dates. A list replaces only the rows within its own dates."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.edits.merging_calls import shown
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.translation import tr

Rows = tuple[Row, ...]


def _first_and_last(listed: Sequence[Row], *keys: str) -> tuple[datetime, datetime]:
    moments = [row[key] for row in listed for key in keys if isinstance(row[key], datetime)]
    return min(moments, default=datetime.max), max(moments, default=datetime.min)


def _is_dated(row: Row) -> bool:
    return isinstance(row["start"], datetime) and isinstance(row["end"], datetime)


def span_text(row: Row) -> str:
    return f"{shown(row['start'])} – {shown(row['end'])}"


def downtime(before: Tables, listed: Rows, notes: list[str]) -> Rows:
    """A list says nothing of the resources that it does not name, nor of a stop under way."""
    first, last = _first_and_last(listed, "start", "end")
    starts = {(squeezed(str(row["resource"])), row["start"]) for row in listed}
    named, now = {name for name, _ in starts}, before.plan_start or datetime.min
    text = tr("The stop of {name}, {span}, is removed: this list has other stops for those days.")
    kept = []
    for row in before.downtime:
        name = squeezed(str(row["resource"]))
        within = _is_dated(row) and now < row["start"]
        within = within and first.date() <= row["start"].date() <= row["end"].date() <= last.date()
        if not ((name in named and within) or (name, row["start"]) in starts):
            kept.append(row)
        elif row not in listed:
            notes.append(text.format(name=row["resource"], span=span_text(row)))
    text = tr(
        "The earlier stop of {name}, {span}, is kept too. Delete it if this list corrects it."
    )
    for row in filter(_is_dated, kept):
        if squeezed(str(row["resource"])) in named and row["start"] < last and first < row["end"]:
            notes.append(text.format(name=row["resource"], span=span_text(row)))
    return (*kept, *listed)


def tides(before: Tables, listed: Rows, notes: list[str]) -> Rows:
    first, last = _first_and_last(listed, "start", "end")
    gone = [r for r in before.tides if _is_dated(r) and r["start"] <= last and first <= r["end"]]
    text = tr("The tide window {span} is removed: this list has other windows for that time.")
    notes += [text.format(span=span_text(row)) for row in gone if row not in listed]
    return (*(row for row in before.tides if row not in gone), *listed)


def tide_heights(before: Tables, listed: Rows, notes: list[str]) -> Rows:
    first, last = _first_and_last(listed, "time")
    rows = [row for row in before.tide_heights if isinstance(row["time"], datetime)]
    if count := sum(first <= row["time"] <= last for row in set(rows) - set(listed)):
        text = tr("This table replaces the tide heights from {first} to {last}. Removed: {count}.")
        notes.append(
            text.format(first=formats.moment(first), last=formats.moment(last), count=count)
        )
    earlier, later = (r for r in rows if r["time"] < first), (r for r in rows if r["time"] > last)
    return (*earlier, *listed, *later)


def roster(before: Tables, listed: Rows, notes: list[str]) -> Rows:
    """Tomorrow's roster does not cancel the shifts of other days, nor forget an operator's rate."""
    spelled = {squeezed(str(row["operator"])): row["operator"] for row in before.operators}
    breaks = {(r["operator"], r["shift_start"]): r["first_break"] for r in before.operators}
    rows = []
    for row in listed:
        name = spelled.get(squeezed(str(row["operator"])), row["operator"])
        first_break = row.get("first_break", breaks.get((name, row["shift_start"])))
        rows.append(row.replace(operator=name, first_break=first_break))
    if not all(isinstance(row["shift_start"], datetime) for row in rows):
        return tuple(rows)
    first, last = _first_and_last(rows, "shift_start")
    rates = {row["operator"]: row["moves_per_hour"] for row in rows}
    start = before.plan_start or datetime.min
    other_days = [
        row
        for row in before.operators
        if isinstance(row["shift_start"], datetime)
        and not first.date() <= row["shift_start"].date() <= last.date()
    ]
    resting = {row["operator"]: row for row in other_days if row["operator"] not in rates}
    kept = [
        row.replace(moves_per_hour=rates.get(row["operator"]) or row["moves_per_hour"])
        for row in other_days
        if row["shift_start"] + timedelta(days=1) > start or resting.get(row["operator"]) is row
    ]
    if kept:
        text = tr("Shifts on days that this roster does not cover are kept: {count}.")
        notes.append(text.format(count=len(kept)))
    return (*kept, *rows)


MERGERS = {"operators": roster, "downtime": downtime, "tides": tides, "tide_heights": tide_heights}
