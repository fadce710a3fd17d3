"""The project's values to and from JSON, by their declared types. Nothing is taken on trust."""

import json
import re
from dataclasses import MISSING, fields, is_dataclass
from datetime import datetime, time
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from baqcasp_desktop.terminal.cells.kinds import OFF, TBA, BadCell, Kind
from baqcasp_desktop.terminal.tables.columns import SETTINGS, TABLES, Table
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Pin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables

_LARGEST = 1e18
_CELL_TYPES: dict[Kind, Any] = {
    Kind.TEXT: str,
    Kind.WHOLE: int,
    Kind.NUMBER: float,
    Kind.MOMENT: datetime,
    Kind.CLOCK_OR_MOMENT: datetime,
    Kind.BAYS: tuple[int, ...],
}
_hints = cache(get_type_hints)


class Damaged(Exception):
    """Its text is the path to the value that is wrong, such as `options.seed`."""


def encode(value: Any) -> Any:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, CallKey):
        return value._asdict()
    if is_dataclass(value):
        return {field.name: encode(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Row | dict):
        return {key: encode(cell) for key, cell in value.items()}
    return [encode(item) for item in value]


def dumps(content: Any, ascii_only: bool = False) -> bytes:
    """Indented, but with each row on one line, so that files are short and compare well."""
    text = _laid_out(content, "\n") + "\n"
    if ascii_only:
        text = re.sub(r"[^\0-~]+", lambda found: json.dumps(found[0])[1:-1], text)
    return text.encode("utf-8", "backslashreplace")


def _laid_out(value: Any, line: str) -> str:
    inner = line + "  "
    if isinstance(value, dict) and (line == "\n" or _holds_rows(value)):
        items = (
            f"{inner}{json.dumps(key, ensure_ascii=False)}: {_laid_out(item, inner)}"
            for key, item in value.items()
        )
        return "{" + ",".join(items) + line + "}"
    if _holds_rows(value):
        return "[" + ",".join(inner + _laid_out(item, inner) for item in value) + line + "]"
    return json.dumps(value, ensure_ascii=False)


def _holds_rows(value: Any) -> bool:
    if isinstance(value, list):
        return any(isinstance(item, dict) for item in value)
    return isinstance(value, dict) and any(map(_holds_rows, value.values()))


def decode(kind: Any, value: Any, where: str) -> Any:
    """`value` as a `kind`. Unknown keys are passed over, and missing ones take their defaults."""
    if kind == Pin:
        kind = CranePin if isinstance(value, dict) and "crane" in value else BerthPin
    if get_origin(kind) is UnionType:
        (only,) = set(get_args(kind)) - {NoneType}
        return None if value is None else decode(only, value, where)
    if get_origin(kind) is tuple and isinstance(value, list):
        kinds = get_args(kind)
        kinds = kinds[:1] * len(value) if kinds[-1] is ... else kinds
        if len(kinds) == len(value):
            return tuple(decode(kinds[i], item, f"{where}[{i}]") for i, item in enumerate(value))
    elif isinstance(value, dict):
        return _record(kind, value, where)
    elif kind in (datetime, time) and isinstance(value, str):
        try:
            if (moment := kind.fromisoformat(value)).tzinfo is None:
                return moment
        except ValueError:
            pass
    elif kind in (str, bool) and isinstance(value, kind):
        return value
    elif (
        type(value) in (int, float)
        and abs(value) < _LARGEST
        and (kind is float or (kind is int and value == int(value)))
    ):
        return kind(value)
    raise Damaged(where)


def _record(kind: Any, stored: dict[str, Any], where: str) -> Any:
    if kind is Tables:
        return Tables(**{
            key: _table(table, stored[key], f"{where}.{key}")
            for key, table in TABLES.items()
            if key in stored
        })  # fmt: skip
    if kind is CallKey:
        return CallKey(*(decode(str, stored.get(key, ""), where) for key in CallKey._fields))
    if not (isinstance(kind, type) and is_dataclass(kind)):
        raise Damaged(where)
    return kind(**{
        f.name: decode(_hints(kind)[f.name], stored.get(f.name), f"{where}.{f.name}")
        for f in fields(kind)
        if f.name in stored or (f.default is MISSING and f.default_factory is MISSING)
    })  # fmt: skip


def _table(table: Table, stored: Any, where: str) -> Any:
    if table is SETTINGS:
        return _row(table, stored, where)
    if not isinstance(stored, list):
        raise Damaged(where)
    return tuple(_row(table, row, f"{where}[{index}]") for index, row in enumerate(stored))


def _row(table: Table, stored: Any, where: str) -> Row:
    if not isinstance(stored, dict):
        raise Damaged(where)
    cells = {}
    for column in table.columns:
        if (value := stored.get(column.key)) is None:
            continue
        kind = _CELL_TYPES[column.kind]
        if isinstance(value, dict):
            kind = BadCell
        elif (column.key == "eta" and value == TBA) or (column.can_be_off and value == OFF):
            kind = str
        elif column.kind is Kind.CLOCK_OR_MOMENT and str(value)[2:3] == ":":
            kind = time
        cells[column.key] = decode(kind, value, f"{where}.{column.key}")
    return Row(**cells)
