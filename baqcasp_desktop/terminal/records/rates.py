"""The rates that a move log shows, and how they get into the Operators or the Cranes table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from baqcasp_desktop.terminal.cells.vocabulary import tokens
from baqcasp_desktop.terminal.tables.rows import Tables, is_figure

_NAME_COLUMN = {"operators": "operator", "cranes": "crane"}


@dataclass(frozen=True)
class Rate:
    operator: str
    """The name of the operator, or of the crane, as the log writes it."""
    moves_per_hour: float
    """`net`, moved towards the mean of all if it rests on few moves."""
    net: float
    moves: int
    hours: float
    """The hours of work, without stoppages and breaks."""
    spread: float | None = None
    """The standard deviation of `net` from hour to hour."""
    in_roster: str = ""
    """The name in the planner's table, if the planner has said that it is another one."""


@dataclass(frozen=True)
class MoveLog:
    file: str
    first: datetime
    last: datetime
    crew_mean: float
    rates: tuple[Rate, ...]
    """By operator."""
    shift_spread: float | None = None
    """The standard deviation of a rate from shift to shift, as a share of that rate."""
    cranes: tuple[Rate, ...] = ()
    """By crane, if the log names no operators."""

    @property
    def table(self) -> str:
        """The key of the table that its rates belong in."""
        return "cranes" if self.cranes else "operators"

    @property
    def measured(self) -> tuple[Rate, ...]:
        return self.cranes or self.rates

    @property
    def moves(self) -> int:
        return sum(rate.moves for rate in self.measured)

    def with_names(self, names: dict[str, str]) -> "MoveLog":
        """`names` maps the log's names to the table's. A table's name is given only once."""

        def named(rate: Rate) -> Rate:
            kept = "" if rate.in_roster in names.values() else rate.in_roster
            return replace(rate, in_roster=names.get(rate.operator, kept))

        return replace(
            self, rates=tuple(map(named, self.rates)), cranes=tuple(map(named, self.cranes))
        )


@dataclass(frozen=True)
class RateOffer:
    """A measured rate beside the one in the planner's table."""

    rate: Rate
    name: str | None
    """None if the table has no such operator or crane."""
    today: tuple[float, ...]
    """The different rates that the table's rows give it."""

    @property
    def is_open(self) -> bool:
        return self.name is not None and self.today != (self.rate.moves_per_hour,)


def person(name: str) -> str:
    """The same for `Mensah, Kofi` and `KOFI MENSAH`, and for `OP-01` and `op 01`."""
    parts = tokens(name)
    return "".join(sorted(parts) if all(map(str.isalpha, parts)) else parts)


def _without_zeros(name: str) -> str:
    """The same for `QC02` and `QC2`."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", person(name))


def table_names(log: MoveLog, tables: Tables) -> list[str]:
    """The operators, or the cranes, that the log's rates can be given to."""
    names = (row[_NAME_COLUMN[log.table]] for row in tables.rows(log.table))
    return list(dict.fromkeys(name for name in names if isinstance(name, str)))


def offers(log: MoveLog, tables: Tables) -> list[RateOffer]:
    plain = _without_zeros if log.cranes else person
    known = {plain(name): name for name in table_names(log, tables)}
    told = {r.operator: known.pop(plain(r.in_roster), None) for r in log.measured if r.in_roster}
    found = []
    for rate in log.measured:
        name = told.get(rate.operator) or known.get(plain(rate.operator))
        rows = (row for row in tables.rows(log.table) if row[_NAME_COLUMN[log.table]] == name)
        today = {row["moves_per_hour"] for row in rows if name and is_figure(row["moves_per_hour"])}
        found.append(RateOffer(rate, name, tuple(sorted(today))))
    return found


def accepted(log: MoveLog, tables: Tables, chosen: Iterable[RateOffer]) -> Tables:
    """The tables with the measured rate in every row of each chosen operator or crane."""
    rates = {offer.name: offer.rate.moves_per_hour for offer in chosen if offer.name}
    rows = (
        row.replace(moves_per_hour=rates.get(row[_NAME_COLUMN[log.table]], row["moves_per_hour"]))
        for row in tables.rows(log.table)
    )
    return tables.with_rows(log.table, rows)
