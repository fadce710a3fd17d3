"""Operators' rates as a move log shows them, and taking them into the roster."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from baqcasp_desktop.terminal.cells.vocabulary import tokens
from baqcasp_desktop.terminal.tables.rows import Tables


@dataclass(frozen=True)
class Rate:
    operator: str
    """As the log writes it."""
    moves_per_hour: float
    """`net`, pulled towards the crew's mean if the record is thin."""
    net: float
    moves: int
    hours: float
    """Of work, without stoppages and breaks."""
    spread: float | None = None
    """The standard deviation of `net` from hour to hour."""
    in_roster: str = ""
    """Who the planner says that it is, where the roster has another name."""


@dataclass(frozen=True)
class MoveLog:
    file: str
    first: datetime
    last: datetime
    crew_mean: float
    rates: tuple[Rate, ...]
    shift_spread: float | None = None
    """The standard deviation of an operator's rate from shift to shift, as a share of it."""

    @property
    def moves(self) -> int:
        return sum(rate.moves for rate in self.rates)

    def with_names(self, names: dict[str, str]) -> "MoveLog":
        """`names` has the roster's name by the log's. No two of the log are one person."""
        rates = (
            replace(rate, in_roster=names[rate.operator])
            if rate.operator in names
            else replace(rate, in_roster="" if rate.in_roster in names.values() else rate.in_roster)
            for rate in self.rates
        )
        return replace(self, rates=tuple(rates))


@dataclass(frozen=True)
class Offer:
    """A measured rate beside the roster's."""

    rate: Rate
    operator: str | None
    """None for someone who is not in the roster."""
    today: tuple[float, ...]
    """The distinct rates of the operator's shifts."""

    @property
    def is_open(self) -> bool:
        return self.operator is not None and self.today != (self.rate.moves_per_hour,)


def person(name: str) -> str:
    """The same for `Mensah, Kofi` and `KOFI MENSAH`, and for `OP-01` and `op 01`."""
    parts = tokens(name)
    return "".join(sorted(parts) if all(map(str.isalpha, parts)) else parts)


def roster_names(tables: Tables) -> list[str]:
    names = (row["operator"] for row in tables.operators)
    return list(dict.fromkeys(name for name in names if isinstance(name, str)))


def offers(log: MoveLog, tables: Tables) -> list[Offer]:
    roster = {person(name): name for name in roster_names(tables)}
    told = {r.operator: roster.pop(person(r.in_roster), None) for r in log.rates if r.in_roster}
    found = []
    for rate in log.rates:
        name = told.get(rate.operator) or roster.get(person(rate.operator))
        cells = (row["moves_per_hour"] for row in tables.operators if row["operator"] == name)
        today = sorted({cell for cell in cells if name and isinstance(cell, int | float)})
        found.append(Offer(rate, name, tuple(today)))
    return found


def accepted(tables: Tables, chosen: Iterable[Offer]) -> Tables:
    """With the measured rate in every shift of each operator."""
    rates = {offer.operator: offer.rate.moves_per_hour for offer in chosen if offer.operator}
    rows = (
        row.replace(moves_per_hour=rates.get(row["operator"], row["moves_per_hour"]))
        for row in tables.operators
    )
    return tables.with_rows("operators", rows)
