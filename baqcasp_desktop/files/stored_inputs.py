"""Reads a scenario's inputs from a project file. A cell's type comes from its column."""

from datetime import datetime
from typing import Any, get_type_hints

from baqcasp_desktop.files.encoding import Damaged, decode
from baqcasp_desktop.terminal.cells.kinds import OFF, TBA, BadCell, Column, Kind
from baqcasp_desktop.terminal.tables.columns import SETTINGS, TABLES, Table
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs
from baqcasp_desktop.terminal.tables.rows import Row, Tables

_CELL_TYPES: dict[Kind, Any] = {
    Kind.TEXT: str,
    Kind.WHOLE: int,
    Kind.NUMBER: float,
    Kind.MOMENT: datetime,
    Kind.CLOCK_OR_MOMENT: datetime,
    Kind.BAYS: tuple[int, ...],
}


def read_inputs(stored: Any, where: str) -> Inputs:
    """Raises `Damaged`."""
    pins = (
        decode(CranePin if "crane" in pin else BerthPin, pin, f"{where}.pins")
        for pin in _checked(_checked(stored, dict, where).get("pins", []), list, f"{where}.pins")
        if _checked(pin, dict, f"{where}.pins") is not None
    )
    tables = _checked(stored.get("tables", {}), dict, f"{where}.tables")
    rows = {
        key: _table(TABLES[key], tables[key], f"{where}.tables.{key}")
        for key in TABLES.keys() & tables.keys()
    }
    return Inputs(
        tables=Tables(**rows, **_fields(Tables, tables, f"{where}.tables", *TABLES)),
        pins=tuple(pins),
        **_fields(Inputs, stored, where, "tables", "pins"),
    )


def _fields(owner: type, stored: dict[str, Any], where: str, *but: str) -> dict[str, Any]:
    return {
        key: decode(kind, stored[key], f"{where}.{key}")
        for key, kind in get_type_hints(owner).items()
        if key in stored and key not in but
    }


def _checked(value: Any, kind: type, where: str) -> Any:
    if not isinstance(value, kind):
        raise Damaged(where)
    return value


def _table(table: Table, stored: Any, where: str) -> Any:
    def row(cells: Any, where: str) -> Row:
        return Row(**{
            column.key: _cell(column, cells[column.key], f"{where}.{column.key}")
            for column in table.columns
            if _checked(cells, dict, where).get(column.key) is not None
        })  # fmt: skip

    if table is SETTINGS:
        return row(stored, where)
    return tuple(row(each, f"{where}[{n}]") for n, each in enumerate(_checked(stored, list, where)))


def _cell(column: Column, value: Any, where: str) -> Any:
    if (column.key == "eta" and value == TBA) or (column.can_be_off and value == OFF):
        return value
    if column.kind is Kind.CLOCK_OR_MOMENT and str(value)[2:3] == ":":
        return decode(datetime, f"2000-01-01T{value}", where).time()
    return decode(BadCell if isinstance(value, dict) else _CELL_TYPES[column.kind], value, where)
