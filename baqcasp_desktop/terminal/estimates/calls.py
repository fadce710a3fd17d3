"""Estimates for the lengths, moves and stays that calls lack (see docs/workbook.md)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import Enum
from functools import lru_cache
from statistics import median_high
from typing import Any

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.estimates.ships import FIGURES, Register, facts, learnt
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.quays import on_quay, quay_lengths, quay_of
from baqcasp_desktop.terminal.tables.rows import MOVE_COLUMNS, Row, Tables, is_figure, total_moves
from baqcasp_desktop.terminal.tables.services import service_name, service_of
from baqcasp_desktop.translation import tr

_STAY = VESSELS.column("stay_h")


class Source(Enum):
    SHIPS = "ships"
    SERVICES = "services"
    """The Services table."""
    SERVICE = "service"
    USUAL = "usual"
    TIMES = "times"
    """The published berthing and departure."""
    EARLIER = "earlier"
    """What an estimate had come to when the plan was frozen or rolled forward."""


@dataclass(frozen=True)
class Estimate:
    key: str
    """The column of Vessels that it stands in for: `loa_m`, `moves` or `stay_h`."""
    value: Any
    source: Source

    @property
    def header(self) -> str:
        return tr(VESSELS.column(self.key).header)

    @property
    def name(self) -> str:
        """The header without its unit."""
        return self.header.partition(" (")[0]

    @property
    def text(self) -> str:
        """As `≈ 250 m`."""
        return f"≈ {formats.number(self.value)} {VESSELS.column(self.key).unit}".strip()

    @property
    def phrase(self) -> str:
        """As `LOA ≈ 250 m`."""
        return f"{self.name} {self.text}"

    @property
    def origin(self) -> str:
        """Reads after "from"."""
        return {
            Source.SHIPS: tr("the Ships table"),
            Source.SERVICES: tr("the Services table"),
            Source.SERVICE: tr("other ships of its service"),
            Source.USUAL: tr("the usual value"),
            Source.TIMES: tr("its published times"),
            Source.EARLIER: tr("the estimate that it berthed with"),
        }[self.source]


Estimates = dict[str, Estimate]
"""Of one call, by column key."""


@lru_cache(maxsize=16)
def estimates(tables: Tables) -> tuple[Estimates, ...]:
    """By row of Vessels. Only a blank gets one: an unreadable cell stays a fault."""
    estimator = _Estimator(tables)
    return tuple({each.key: each for each in estimator.estimates(row)} for row in tables.vessels)


def with_estimates(tables: Tables) -> Tables:
    """With the estimates in the cells. It is for planning, and must never be stored."""

    def filled(row: Row, found: Estimates) -> Row:
        if "moves" in found and found["moves"].source is Source.EARLIER:
            row = row.replace(bay_moves=row["left_moves"])
        return row.replace(**{key: each.value for key, each in found.items()}) if found else row

    return replace(tables, vessels=tuple(map(filled, tables.vessels, estimates(tables))))


class _Estimator:
    def __init__(self, tables: Tables) -> None:
        self._tables, self._start = tables, tables.plan_start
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
            if service_name(row) and (hours := _hours(row.get("etb", row["eta"]), row["etd"])):
                self._by_service[service_name(row), "stay_h"].append(hours)

    def estimates(self, row: Row) -> Iterator[Estimate]:
        if row["eta"] == TBA:
            return
        if "loa_m" not in row:
            yield self._length(row)
        if "stay_h" in row:
            return
        stay, alongside = self._stay(row), "alongside_m" in row
        if any(key in row for key in MOVE_COLUMNS):
            # Lists write 0 for a call without containers, and for one not yet booked.
            if total_moves(row) != 0 or (alongside and "left_stay_h" not in row):
                return
        elif alongside and isinstance(row["left_moves"], tuple):
            yield Estimate("moves", sum(row["left_moves"]), Source.EARLIER)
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
        length = self._known(row, "loa_m") or self._usual("loa_m")
        if length.source is Source.SHIPS:
            return length
        if isinstance(row["berthed_loa_m"], int | float):
            return Estimate("loa_m", row["berthed_loa_m"], Source.EARLIER)
        return replace(length, value=min(length.value, self._room(row)))

    def _known(self, row: Row, key: str) -> Estimate | None:
        own, usual = facts(self._ships.find(row))[key], service_of(self._tables, row)[key]
        # A ship's length is its own, while its moves follow the service that it is on.
        if is_figure(usual) and usual >= 1 and not (own and key == "loa_m"):
            return Estimate(key, usual, Source.SERVICES)
        if own:
            return Estimate(key, own, Source.SHIPS)
        return self._of_service(row, key)

    def _of_service(self, row: Row, key: str) -> Estimate | None:
        if values := self._by_service.get((service_name(row), key)):
            return Estimate(key, median_high(values), Source.SERVICE)
        return None

    def _usual(self, key: str) -> Estimate:
        return Estimate(key, self._tables.setting(f"usual_{key}"), Source.USUAL)

    def _room(self, row: Row) -> float:
        """A guess must not be why there is no plan: the ship does fit the quay, or its gap."""
        setting, lengths = self._tables.setting, quay_lengths(self._tables)
        low, high = 0.0, max(lengths.values(), default=0) or float("inf")
        if is_figure(row["alongside_m"]):
            low, quay = row["alongside_m"], quay_of(self._tables, row) or ""
            marks = (each["alongside_m"] for each in on_quay(self._tables, self._alongside, quay))
            high = min((mark for mark in marks if mark > low), default=lengths.get(quay) or high)
            if (section := setting("section_m")) > 0 and high < float("inf"):
                low, high = low // section * section, high // section * section
        return max(high - low - setting("clearance_m"), 1.0)

    def _stay(self, row: Row) -> Estimate | None:
        alongside = "alongside_m" in row
        if alongside and isinstance(row["left_stay_h"], int | float):
            return Estimate("stay_h", row["left_stay_h"], Source.EARLIER)
        begin, end = self._start if alongside else row.get("etb", row["eta"]), row["etd"]
        hours = _hours(begin, end)
        if alongside and begin and isinstance(end, datetime) and end <= begin:
            hours = _STAY.least  # It is overdue, and about to leave.
        return Estimate("stay_h", hours, Source.TIMES) if hours else None


def _hours(begin: object, end: object) -> float | None:
    """None unless two moments make a possible stay."""
    if not (isinstance(begin, datetime) and isinstance(end, datetime)):
        return None
    hours = (end - begin) / timedelta(hours=1)
    return hours if 0 < hours <= _STAY.most else None
