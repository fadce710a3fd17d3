"""The Ships table, which remembers each ship's length and moves. Estimates never get into it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import lru_cache

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import squeezed, tokens
from baqcasp_desktop.terminal.tables.columns import SHIPS
from baqcasp_desktop.terminal.tables.rows import Row, Tables, total_moves

FIGURES = ("loa_m", "moves")


def ship_name(row: Row) -> str:
    """The same for `M/V Bahari Star` and `BAHARI STAR`."""
    return _plain_name(formats.cell_text(row["vessel"]))


@lru_cache(maxsize=10_000)
def _plain_name(name: str) -> str:
    return squeezed(" ".join(tokens(name)).removeprefix("mv ").removeprefix("m v "))


def imo_number(row: Row) -> str:
    """Empty for anything but seven digits, such as the `0` or `n/a` of a barge."""
    found = re.search(r"(?<!\d)[1-9]\d{6}(?!\d)", formats.cell_text(row["imo"]))
    return found[0] if found else ""


def facts(row: Row) -> Row:
    """The figures of a ship that a call, or a row of Ships, gives for certain."""
    # The moves of a vessel alongside are only those still to do.
    figures = {"loa_m": row["loa_m"], "moves": None if "alongside_m" in row else total_moves(row)}
    sound = {
        key: value
        for key, value in figures.items()
        if isinstance(value, int | float) and 1 <= value <= SHIPS.column(key).most
    }
    return Row(vessel=row["vessel"], imo=imo_number(row) or None, service=row["service"], **sound)


class Register:
    """Rows of Ships, found by IMO number or else by name."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self.rows: list[Row] = []
        self._by_imo: dict[str, int] = {}
        self._by_name: dict[str, list[int]] = {}
        for row in rows:
            self._put(len(self.rows), row)

    def find(self, call: Row) -> Row:
        """An empty row if the ship is unknown."""
        index = self._index(call)
        return Row() if index is None else self.rows[index]

    def learn(self, call: Row, news: Iterable[str] = ()) -> None:
        """Fills the ship's blanks from a call, and overwrites the cells named in `news`."""
        told, index = facts(call), self._index(call)
        if index is not None:
            ship = self.rows[index]
            cells = {key: told[key] for key in told if key in news or key not in ship}
            self._put(index, ship.replace(**cells))
        elif ship_name(call) and any(key in told for key in FIGURES):
            self._put(len(self.rows), told)

    def enter(self, ship: Row) -> None:
        """Adds a row of Ships. Its cells replace what was known of that ship."""
        index = self._index(ship)
        self._put(len(self.rows) if index is None else index, self.find(ship).replace(**ship))

    def forget(self, call: Row, key: str) -> None:
        """Takes back a figure that came from this call."""
        index = self._index(call)
        if index is not None and self.rows[index][key] == facts(call)[key]:
            self.rows[index] = self.rows[index].replace(**{key: None})

    def _index(self, call: Row) -> int | None:
        imo = imo_number(call)
        if imo in self._by_imo:
            return self._by_imo[imo]
        # Two ships may share a name, but not a number.
        namesakes = self._by_name.get(ship_name(call), ())
        return next((i for i in namesakes if not (imo and imo_number(self.rows[i]))), None)

    def _put(self, index: int, row: Row) -> None:
        self.rows[index : index + 1] = [row]
        if imo := imo_number(row):
            self._by_imo.setdefault(imo, index)
        if (name := ship_name(row)) and index not in self._by_name.setdefault(name, []):
            self._by_name[name].append(index)


def _eta(call: Row) -> datetime:
    return call["eta"] if isinstance(call["eta"], datetime) else datetime.min


def with_ships(tables: Tables, listed: Iterable[Row]) -> Tables:
    """A list of ships adds to the table and corrects it, and leaves the other ships alone."""
    register = Register(tables.ships)
    for row in listed:
        register.enter(row)
    return replace(tables, ships=tuple(register.rows))


def learnt(tables: Tables, changes: Iterable[tuple[Row, Row]] = ()) -> Tables:
    """The tables with every call's ship in Ships. `changes` has calls before and after an edit.

    Only a value that has changed overwrites one in Ships, so a correction made there lasts.
    """
    register = Register(tables.ships)
    for before, after in sorted(changes, key=lambda change: _eta(change[1])):
        was, now = facts(before), facts(after)
        for key in FIGURES:
            if key in was and key not in now and "alongside_m" not in after:
                register.forget(before, key)
        register.learn(after, [key for key in now if now[key] != was[key]])
    for call in sorted(tables.vessels, key=_eta, reverse=True):
        register.learn(call)
    return replace(tables, ships=tuple(register.rows))
