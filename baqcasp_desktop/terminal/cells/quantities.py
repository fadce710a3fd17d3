"""Numbers as people type them: decimal commas, thousands separators and units."""

import re

from baqcasp_desktop.terminal.cells.kinds import Column, Kind
from baqcasp_desktop.terminal.cells.vocabulary import (
    Unreadable,
    plain,
    squeezed,
    unhedged,
    units,
    words,
)
from baqcasp_desktop.translation import tr

FOOT = 0.3048
_FACTORS = {
    ("ft", "m"): FOOT,
    ("cm", "m"): 0.01,
    ("min", "h"): 1 / 60,
    ("h", "min"): 60.0,
    ("d", "h"): 24.0,
}
_FIGURE = re.compile(r"([+-]?(?:\d(?:[\d.,]|[ '’](?=\d{3}))*|[.,]\d+))(e[+-]?\d\d?)? ?(\D*)", re.A)
_FEET = re.compile(r"(\d{1,4}) ?(?:['’′]|ft) ?-?(\d\d?(?:\.\d+)?) ?(?:\"|”|''|′′|in)?", re.ASCII)
_DURATION = re.compile(r"(\d\d?) ?[:h] ?([0-5]\d)(?::00)?(?: ?min)?", re.ASCII)


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a typed number gives away, if it does."""
    found = re.fullmatch(r"[\d., ]*\d([.,])(\d{1,2}|\d{4,}) ?[a-z]*", plain(text)[:40])
    return found[1] if found and text.count(found[1]) == 1 else None


def read_number(column: Column, text: str, unit: str = "", decimal: str | None = None) -> float:
    """The number in the column's unit. `unit` is the header's, and `decimal` the file's mark."""
    text = unhedged(text).lstrip("'").strip()
    if column.unit == "m" and (feet := _FEET.fullmatch(text)):
        return in_unit(column, int(feet[1]) + float(feet[2]) / 12, "ft")
    if column.unit in ("h", "min") and (span := _DURATION.fullmatch(text)):
        return in_unit(column, int(span[1]) * 60 + int(span[2]), "min")
    found = _FIGURE.fullmatch(text) if len(text) < 60 else None
    if not found or not (values := _values(found[1])):
        raise Unreadable(_not_a_number(column))
    if suffix := found[3]:
        if squeezed(suffix) in words("teu"):
            raise Unreadable(tr("TEU are not moves. Give the number of containers."))
        unit = "ft" if suffix in "'’′" else units().get(squeezed(suffix), "?")
        if column.key.endswith(("per_hour", "rate")) and suffix.startswith("/"):
            unit = "count"
        if unit != (column.unit or "count") and (unit, column.unit) not in _FACTORS:
            raise Unreadable(_not_a_number(column))
    power = float(f"1{found[2] or ''}")
    readings = {
        mark: in_unit(column, round(value * power, 12), unit) for mark, value in values.items()
    }
    return _chosen(column, readings, decimal)


def in_unit(column: Column, value: float, unit: str) -> float:
    factor = _FACTORS.get((unit, column.unit))
    return value if factor is None else round(value * factor, 2 if unit == "ft" else 6)


def _values(figure: str) -> dict[str, float]:
    """The figure's value for each decimal mark with which it is a valid number."""
    values = {}
    for mark, other in (".,", ",."):
        # In India, the groups before the last have two digits.
        grouped = (
            rf"[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
        )
        if re.fullmatch(rf"[+-]?(?=.*\d)(?:\d*|{grouped})(?:[{mark}]\d*)?", figure):
            values[mark] = float(re.sub(f"[{other} '’]", "", figure).replace(mark, "."))
    return values


def _chosen(column: Column, readings: dict[str, float], decimal: str | None) -> float:
    """`1,975` moves can only be thousands, and a vessel of `183.500` m can only be decimals."""
    whole = column.kind is not Kind.NUMBER
    possible = {
        mark: value
        for mark, value in readings.items()
        if column.least <= value <= column.most and (value.is_integer() or not whole)
    } or readings
    if len(set(possible.values())) == 1:
        return next(iter(possible.values()))
    low, high = sorted(possible.values())
    # No one counts moves, or measures a quay, to three decimals.
    meant = possible[decimal] if decimal else high if whole or column.unit == "m" else None
    if meant is not None and not (whole and meant == low):
        return meant
    text = tr("This can be {low:g} or {high:g}. Write it without a thousands separator.")
    raise Unreadable(text.format(low=low, high=high))


def _not_a_number(column: Column) -> str:
    if column.unit == "m":
        return tr("This is not a length. Write it in metres, as 183.5, or in feet, as 602 ft.")
    return tr("This is not a number. Write it in figures. {help}").format(help=tr(column.help))
