"""Estimates for the cells that calls leave blank (see docs/stays.md)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum
from functools import lru_cache
from statistics import median_high
from typing import Any

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.estimates.lengths import length_from_moves, local_scale
from baqcasp_desktop.terminal.estimates.ships import FIGURES, Register, facts, learnt, ship_name
from baqcasp_desktop.terminal.estimates.work import fit_in_use, fitted_work
from baqcasp_desktop.terminal.stowage.bay_list import with_bay_list
from baqcasp_desktop.terminal.tables.columns import SETTINGS, VESSELS
from baqcasp_desktop.terminal.tables.quays import on_quay, quay_lengths, quay_of
from baqcasp_desktop.terminal.tables.rows import (
    MOVE_COLUMNS,
    Row,
    Tables,
    is_figure,
    text_of,
    total_moves,
    whole_moves,
)
from baqcasp_desktop.terminal.tables.services import service_name, service_of
from baqcasp_desktop.translation import tr

_STAY = VESSELS.column("stay_h")
_DRIFT = 0.2
"""A guessed length is kept until a new guess differs from it by this share."""
_COLUMNS = {column.key: column for column in (*SETTINGS.columns, *VESSELS.columns)}


class Basis(Enum):
    """What an estimate rests on."""

    SHIPS = "ships"
    SERVICES = "services"
    SERVICE = "service"
    """The other ships of its service."""
    MOVES = "moves"
    FIT = "fit"
    USUAL = "usual"
    TIMES = "times"
    """The published berthing and departure."""
    EARLIER = "earlier"
    """The value that the estimate had when the plan was frozen or rolled forward."""


@dataclass(frozen=True)
class Estimate:
    key: str
    """The column of Vessels, or the setting, that it fills."""
    value: Any
    source: Basis

    @property
    def header(self) -> str:
        return tr(_COLUMNS[self.key].header)

    @property
    def name(self) -> str:
        """The header without its unit."""
        return self.header.partition(" (")[0]

    @property
    def text(self) -> str:
        """As `≈ 250 m`."""
        return f"≈ {formats.number(self.value)} {_COLUMNS[self.key].unit}".strip()

    @property
    def phrase(self) -> str:
        """As `LOA ≈ 250 m`."""
        return f"{self.name} {self.text}"

    @property
    def origin(self) -> str:
        """The words that follow "estimated from"."""
        return {
            Basis.SHIPS: tr("the Ships table"),
            Basis.SERVICES: tr("the Services table"),
            Basis.SERVICE: tr("other ships of its service"),
            Basis.MOVES: tr("its moves"),
            Basis.FIT: tr("the terminal's stays"),
            Basis.USUAL: tr("the usual value"),
            Basis.TIMES: tr("its published times"),
            Basis.EARLIER: tr("the estimate that it berthed with"),
        }[self.source]


Estimates = dict[str, Estimate]
"""The estimates of one call, by column key."""


@lru_cache(maxsize=16)
def estimates(tables: Tables) -> tuple[Estimates, ...]:
    """For each row of Vessels. Only a blank cell gets one: an unreadable cell stays a fault."""
    tables = with_bay_list(tables)
    estimator = _Estimator(tables)
    return tuple(map(estimator.estimates, tables.vessels))


def with_estimates(tables: Tables) -> Tables:
    """The tables with the estimates written in. They are for planning, and are never stored."""

    def filled(row: Row, found: Estimates) -> Row:
        if "moves" in found and found["moves"].source is Basis.EARLIER:
            row = row.replace(bay_moves=row["left_moves"])
        return row.replace(**{key: each.value for key, each in found.items()}) if found else row

    return replace(
        tables,
        settings=filled(tables.settings, setting_estimates(tables)),
        vessels=tuple(map(filled, with_bay_list(tables).vessels, estimates(tables))),
    )


def setting_estimates(tables: Tables) -> Estimates:
    """The fitted values of blank settings."""
    if (fit := fit_in_use(tables)) is None:
        return {}
    values = {"berthing_min": 60 * fit.before_h} | (
        {} if tables.operators else {"gang_rate": fit.pace}
    )
    blank = (key for key in values if key not in tables.settings)
    return {key: Estimate(key, values[key], Basis.FIT) for key in blank}


def guessed_lengths(tables: Tables) -> tuple[tuple[str, float], ...]:
    """For `StayFit.guessed_lengths`. Ships that have berthed keep the guess that they had."""
    earlier = dict(tables.stay_fit.guessed_lengths if tables.stay_fit else ())
    lengths = {}
    for row, found in zip(tables.vessels, estimates(tables), strict=True):
        if "loa_m" in found and found["loa_m"].source is Basis.MOVES:
            lengths[ship_name(row)] = found["loa_m"].value
        elif ship_name(row) in earlier:
            lengths.setdefault(ship_name(row), earlier[ship_name(row)])
    return tuple(sorted(lengths.items()))


def published_stay_h(tables: Tables, row: Row) -> float | None:
    return _hours(tables, row.get("etb", row["eta"]), row["etd"])


class _Estimator:
    def __init__(self, tables: Tables) -> None:
        self._tables, self._start = tables, tables.plan_start
        self._guessed = dict(tables.stay_fit.guessed_lengths if tables.stay_fit else ())
        self._ships = Register(learnt(tables).ships)
        self._alongside = [row for row in tables.calls if is_figure(row["alongside_m"])]
        self._by_service: dict[tuple[str, str], list[float]] = defaultdict(list)
        # A ship counts once, for the service of its call or else for the one that it last had.
        members = {(service_name(row), self._ships.find(row)) for row in tables.vessels}
        members |= {(service_name(ship), ship) for ship in self._ships.rows}
        for service, ship in members:
            known = facts(ship)
            for key in FIGURES:
                if service and key in known:
                    self._by_service[service, key].append(known[key])
        for row in tables.vessels:
            if service_name(row) and (hours := published_stay_h(tables, row)):
                self._by_service[service_name(row), "stay_h"].append(hours)
        known_ships = (facts(ship) for ship in self._ships.rows)
        self._scale = local_scale(
            [(s["loa_m"], s["moves"]) for s in known_ships if s["loa_m"] and s["moves"]]
        )

    def estimates(self, row: Row) -> Estimates:
        if row["eta"] == TBA:
            return {}
        found = [*([] if "loa_m" in row else [self._length(row)]), *self._moves_and_stay(row)]
        found += self._work(row.replace(**{each.key: each.value for each in found}))
        return {each.key: each for each in found}

    def _work(self, row: Row) -> Iterator[Estimate]:
        """Max cranes and After cargo, for a row that has its other estimates already."""
        tables, fit = self._tables, fit_in_use(self._tables)
        moves, loa_m = max(whole_moves(row) or 0, 0), row["loa_m"]
        if not (fit and moves and is_figure(loa_m)):
            return
        # Without a history, the terminal's own plan for this call is the best that is known.
        published_h = published_stay_h(tables, row) if fit.published_calls else None
        service = text_of(row, "service")
        work = fitted_work(tables, fit, moves, loa_m, service, published_h or _STAY.most)
        usual = service_of(tables, row)
        limited = "max_cranes" in row or "max_cranes" in usual
        if not (limited or "length_per_crane_m" in tables.settings):
            least = row.get("min_cranes", usual["min_cranes"])
            gangs = max(work.gangs, least) if is_figure(least) else work.gangs
            yield Estimate("max_cranes", gangs, Basis.FIT)
        if "after_cargo_h" in row:
            return
        if "alongside_m" in row and is_figure(row["left_after_h"]):
            yield Estimate("after_cargo_h", row["left_after_h"], Basis.EARLIER)
        elif work.after_cargo_h:
            yield Estimate("after_cargo_h", min(work.after_cargo_h, _STAY.most), Basis.FIT)

    def _moves_and_stay(self, row: Row) -> Iterator[Estimate]:
        if "stay_h" in row:
            return
        stay, alongside = self._stay(row), "alongside_m" in row
        if any(key in row for key in MOVE_COLUMNS):
            # Lists write 0 for a call without containers, and for one not yet booked.
            if total_moves(row) != 0 or (alongside and "left_stay_h" not in row):
                return
        elif alongside and isinstance(row["left_moves"], tuple):
            yield Estimate("moves", sum(row["left_moves"]), Basis.EARLIER)
        elif not stay:
            moves = self._known(row, "moves")
            yield moves or self._usual("moves")
            # How long its service's calls take says more than the usual moves do.
            stay = None if moves or alongside else self._of_service(row, "stay_h")
        elif not alongside and (moves := self._known(row, "moves")):
            yield moves
        if stay:
            yield stay

    def _length(self, row: Row) -> Estimate:
        length = self._known(row, "loa_m") or self._from_moves(row) or self._usual("loa_m")
        if length.source is Basis.SHIPS:
            return length
        if isinstance(row["berthed_loa_m"], int | float):
            return Estimate("loa_m", row["berthed_loa_m"], Basis.EARLIER)
        return replace(length, value=min(length.value, self._room(row)))

    def _from_moves(self, row: Row) -> Estimate | None:
        if (moves := whole_moves(row) or 0) <= 0 or "usual_loa_m" in self._tables.settings:
            return None
        usual = self._of_service(row, "moves")
        length = length_from_moves(moves, usual.value if usual else None, self._scale)
        earlier = self._guessed.get(ship_name(row), length)
        return Estimate(
            "loa_m", earlier if abs(earlier / length - 1) < _DRIFT else length, Basis.MOVES
        )

    def _known(self, row: Row, key: str) -> Estimate | None:
        own, usual = facts(self._ships.find(row))[key], service_of(self._tables, row)[key]
        # A ship's length is its own, while its moves follow the service that it is on.
        if is_figure(usual) and usual >= 1 and not (own and key == "loa_m"):
            return Estimate(key, usual, Basis.SERVICES)
        if own:
            return Estimate(key, own, Basis.SHIPS)
        return self._of_service(row, key)

    def _of_service(self, row: Row, key: str) -> Estimate | None:
        if values := self._by_service.get((service_name(row), key)):
            return Estimate(key, median_high(values), Basis.SERVICE)
        return None

    def _usual(self, key: str) -> Estimate:
        return Estimate(key, self._tables.setting(f"usual_{key}"), Basis.USUAL)

    def _room(self, row: Row) -> float:
        """The longest that the ship can be. It does fit the quay, or the gap that it lies in."""
        setting, lengths = self._tables.setting, quay_lengths(self._tables)
        low, high = 0.0, max(lengths.values(), default=0) or float("inf")
        if is_figure(row["alongside_m"]):
            low, quay = row["alongside_m"], quay_of(self._tables, row) or ""
            marks = (each["alongside_m"] for each in on_quay(self._tables, self._alongside, quay))
            high = min((mark for mark in marks if mark > low), default=lengths.get(quay) or high)
        return max(high - low - setting("clearance_m"), 1.0)

    def _stay(self, row: Row) -> Estimate | None:
        alongside = "alongside_m" in row
        if alongside and isinstance(row["left_stay_h"], int | float):
            return Estimate("stay_h", row["left_stay_h"], Basis.EARLIER)
        begin, end = self._start if alongside else row.get("etb", row["eta"]), row["etd"]
        hours = _hours(self._tables, begin, end)
        if alongside and begin and isinstance(end, datetime) and end <= begin:
            hours = _STAY.least  # It is overdue, and about to leave.
        return Estimate("stay_h", hours, Basis.TIMES) if hours else None


def _hours(tables: Tables, begin: object, end: object) -> float | None:
    """None unless the two moments make a possible stay."""
    if not (isinstance(begin, datetime) and isinstance(end, datetime)):
        return None
    hours = tables.clock.hours(begin, end)
    return hours if 0 < hours <= _STAY.most else None
