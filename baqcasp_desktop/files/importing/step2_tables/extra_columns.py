"""Columns that only files have, such as Status and ATA. They decide what goes into the tables."""

import re
from functools import cache

from baqcasp_desktop.terminal.cells.kinds import Column, Kind
from baqcasp_desktop.terminal.tables.columns import TABLES, VESSELS, Table

MOVES = ("moves", "discharge", "load", "restows")
ACTUAL = {"eta": "ata", "etb": "atb", "etd": "atd"}
ARRIVALS = ("eta", "ata", "atb", "etb")
"""Any of these can say when a call comes."""
CALL_TIMES = (*ACTUAL, *ACTUAL.values(), "cut_off")
CARRIED = (
    "imo", "line", "service", "side", "berth", "quay", "remarks", "movement", "terminal", "port",
    "ship_type",
    *CALL_TIMES[1:],
)  # fmt: skip
"""A flaw in one of these does not stop an import, unless the call has no other arrival."""
DATE_PARTS = ("year", "month", "day")

DATE = Column("date", "Date", Kind.MOMENT, "")
_SHIFT = Column("shift", "Shift code or hours", Kind.TEXT, "")
_ZONE = Column("zone", "Time zone", Kind.TEXT, "")
EXTRAS = {
    "vessels": (
        *(Column(key, key.upper(), Kind.MOMENT, "") for key in ("ata", "atd")),
        *(Column(key, key.title(), Kind.TEXT, "") for key in ("status", "movement", "terminal")),
        Column("port", "Port code", Kind.TEXT, ""),
        Column("ship_type", "Ship type", Kind.TEXT, ""),
        _ZONE,
        *(
            Column(f"{key}_{stage}", f"{key.title()} {stage}", Kind.WHOLE, VESSELS.column(key).help)
            for stage in ("left", "done")
            for key in MOVES
        ),
    ),
    "operators": (DATE, _SHIFT, Column("role", "Role", Kind.TEXT, "")),
    "trucks": (DATE, _SHIFT),
    "downtime": (DATE, _ZONE),
    "tides": (DATE, _ZONE),
    "tide_heights": (
        _ZONE,
        Column("unit", "Unit", Kind.TEXT, ""),
        *(Column(key, key.title(), Kind.WHOLE, "") for key in (*DATE_PARTS, "minute")),
    ),
    "bay_list": (Column("level", "Deck or hold", Kind.TEXT, ""),),
}
MOVE_LOG = Table("move_log", "Move log", (
    Column("time", "Time", Kind.MOMENT, "When the move was completed.", required=True),
    DATE,
    Column("crane", "Crane", Kind.TEXT, "The quay crane that made it.", required=True),
    Column("operator", "Operator", Kind.TEXT, "Who drove the crane."),
    Column("fetch", "Fetch CHE", Kind.TEXT, "What picked it up. For a discharge, the quay crane."),
    Column("put", "Put CHE", Kind.TEXT, "What set it down. For a load, the quay crane."),
    Column("fetched", "Time of fetch", Kind.MOMENT, "When it was picked up."),
    Column("kind", "Kind of move", Kind.TEXT, "Tells yard and gate moves apart."),
    Column("twin", "Twin lift", Kind.TEXT, "Yes, or the number of boxes in the lift."),
    Column("unit", "Container", Kind.TEXT, "Tells a twin lift from a row that is listed twice."),
))  # fmt: skip
READABLE = {**TABLES, MOVE_LOG.key: MOVE_LOG}
"""Every kind of table that a file may hold."""


@cache
def columns_of(table: str) -> tuple[Column, ...]:
    return (*READABLE[table].columns, *EXTRAS.get(table, ()))


def column_of(table: str, key: str) -> Column:
    return next(column for column in columns_of(table) if column.key == key)


@cache
def moment_keys(table: str) -> tuple[str, ...]:
    timed = (Kind.MOMENT, Kind.CLOCK_OR_MOMENT)
    return tuple(c.key for c in columns_of(table) if c.kind in timed and c is not DATE)


def counts_moves(key: str) -> bool:
    return re.sub("^(deck|hold)_|_(left|done)$", "", key) in MOVES
