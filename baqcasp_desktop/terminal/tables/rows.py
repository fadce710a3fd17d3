"""The planner's data, as immutable values."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any, TypeGuard
from zoneinfo import ZoneInfo

from baqcasp_desktop.terminal.cells.kinds import OFF, TBA, BadCell
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.clock import Clock, zone_named
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.stay_fit import StayFit

MOVE_COLUMNS = ("moves", "discharge", "load", "restows", "bay_moves")
_SETTING_COLUMNS = {column.key: column for column in SETTINGS.columns}
_NO_LIMIT = ("longest_wait_h",)
"""Settings for which 0 is the strictest value, and so differs from `none`."""


class Row(Mapping[str, Any]):
    """Cells by column key. A blank cell reads as None and is not among the keys."""

    __slots__ = ("_cells", "_hash")

    def __init__(self, **cells: Any) -> None:
        self._cells = {key: value for key, value in cells.items() if value is not None}
        self._hash = hash(frozenset(self._cells.items()))

    def __getitem__(self, key: str) -> Any:
        return self._cells.get(key)

    def get(self, key: str, default: Any = None) -> Any:
        return self._cells.get(key, default)

    def __contains__(self, key: object) -> bool:
        return key in self._cells

    def __iter__(self) -> Iterator[str]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Row) and self._cells == other._cells

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"Row(**{self._cells!r})"

    def replace(self, **cells: Any) -> "Row":
        return Row(**{**self._cells, **cells})


@dataclass(frozen=True, order=True)
class CallKey:
    """Identifies a call: one ship may call twice."""

    vessel: str
    voyage: str = ""

    def __str__(self) -> str:
        return f"{self.vessel} {self.voyage}".strip()


def call_key(row: Row) -> CallKey:
    return CallKey(row.get("vessel", ""), row.get("voyage", ""))


def is_figure(value: object) -> TypeGuard[float]:
    """False for a blank cell, and for one that could not be read."""
    return isinstance(value, int | float)


def text_of(row: Row, key: str) -> str:
    """Empty for a blank cell, and for one that could not be read."""
    return row[key] if isinstance(row[key], str) else ""


def is_stop_of(row: Row, resource: str) -> bool:
    """Whether a row of Downtime stops `ALL_CRANES` or the `CHANNEL`, however that is typed."""
    return squeezed(text_of(row, "resource")) == squeezed(resource)


def total_moves(row: Row) -> int | None:
    """A call's moves, from Bay moves, or else Moves, or else Discharge, Load and Restows."""
    if isinstance(row["bay_moves"], tuple):
        return sum(row["bay_moves"])
    if isinstance(row["moves"], int):
        return row["moves"]
    parts = [row[key] for key in ("discharge", "load", "restows") if isinstance(row[key], int)]
    return sum(parts) if parts else None


def whole_moves(row: Row) -> int | None:
    """All the moves of a call. The Moves of a ship alongside are only those still to do."""
    known = "alongside_m" in row and isinstance(row["whole_moves"], int)
    return row["whole_moves"] if known else total_moves(row)


@dataclass(frozen=True)
class Tables:
    settings: Row = field(default_factory=Row)
    vessels: tuple[Row, ...] = ()
    cranes: tuple[Row, ...] = ()
    operators: tuple[Row, ...] = ()
    trucks: tuple[Row, ...] = ()
    berths: tuple[Row, ...] = ()
    downtime: tuple[Row, ...] = ()
    tides: tuple[Row, ...] = ()
    tide_heights: tuple[Row, ...] = ()
    ships: tuple[Row, ...] = ()
    quays: tuple[Row, ...] = ()
    services: tuple[Row, ...] = ()
    bollards: tuple[Row, ...] = ()
    bay_list: tuple[Row, ...] = ()
    stay_fit: StayFit | None = None
    """What the terminal's past calls say of its stays. It fills what the tables leave blank."""

    def rows(self, table: str) -> tuple[Row, ...]:
        return (self.settings,) if table == SETTINGS.key else getattr(self, table)

    def with_rows(self, table: str, rows: Iterable[Row]) -> "Tables":
        changes: dict[str, Any] = {
            table: next(iter(rows)) if table == SETTINGS.key else tuple(rows)
        }
        return replace(self, **changes)

    def with_cells(self, table: str, index: int, **cells: Any) -> "Tables":
        rows = list(self.rows(table))
        rows[index] = rows[index].replace(**cells)
        return self.with_rows(table, rows)

    def setting(self, key: str) -> Any:
        """A setting, or its default where it is blank or unreadable.

        One that is switched off is 0 if 0 means the same, and otherwise None.
        """
        value, column = self.settings[key], _SETTING_COLUMNS[key]
        if value == OFF and column.can_be_off:
            zero = is_figure(column.default) and not column.least and key not in _NO_LIMIT
            return 0.0 if zero else None
        return column.default if value is None or type(value) is BadCell else value

    @property
    def zone(self) -> ZoneInfo | None:
        return zone_named(name) if (name := self.setting("time_zone")) else None

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.zone)

    @cached_property
    def calls(self) -> tuple[Row, ...]:
        """The rows of Vessels to plan. A call whose ETA is TBA is set aside."""
        return tuple(row for row in self.vessels if row["eta"] != TBA)

    @cached_property
    def plan_start(self) -> datetime | None:
        if given := self.setting("plan_start"):
            return given
        etas = [row["eta"] for row in self.vessels if isinstance(row["eta"], datetime)]
        return min(etas).replace(minute=0, second=0, microsecond=0) if etas else None
