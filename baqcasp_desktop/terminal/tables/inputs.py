"""All that a plan must obey: the tables, the planner's pins and the frozen past."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from baqcasp_desktop.terminal.tables.rows import CallKey, Tables
from baqcasp_desktop.terminal.tables.timetable import Assignment, BayWork, Timetable


@dataclass(frozen=True)
class BerthPin:
    """Holds a vessel's position, its berthing time, or both. A call has at most one.

    The mark and the time need not lie on the grid. The vessel then holds every section and period
    that it touches.
    """

    call: CallKey
    mark: float | None = None
    """The metre mark of the ship's low end."""
    berth: datetime | None = None
    quay: str = ""
    """The quay that `mark` is on. Blank means the first quay."""


@dataclass(frozen=True)
class CranePin:
    """Keeps a crane at a work place from `start` to `end`, or until its moves are done."""

    call: CallKey
    bay: int
    """The work place's section, counted from the ship's first."""
    crane: str
    start: datetime
    end: datetime
    operator: str | None = None
    trucks: int | None = None


Pin = BerthPin | CranePin


@dataclass(frozen=True)
class Freeze:
    """Re-planning from `moment`: what `timetable` has before it is history."""

    moment: datetime
    timetable: Timetable
    remaining: tuple[tuple[CallKey, tuple[float, ...]], ...]
    """The moves still to do in each section of each vessel then alongside."""
    actual: tuple[tuple[CallKey, datetime | None, datetime | None], ...] = ()
    """When calls really berthed and sailed, to the minute, where the planner has said so."""
    bays_left: tuple[tuple[CallKey, tuple[BayWork, ...]], ...] = ()
    """What is still to do in the own bays of each vessel then alongside, if they are known."""


@dataclass(frozen=True)
class Sailed:
    """A call that has left. It is kept so that the next list does not bring it back."""

    call: CallKey
    eta: datetime
    depart: datetime
    mark: float | None = None
    quay: str = ""
    """Where it lay, in case the next list says that it is still there."""


@dataclass(frozen=True)
class Promise:
    """What a call's line has been told, in an issue or in the line-up's own plan."""

    call: CallKey
    etb: datetime | None = None
    etd: datetime | None = None
    mark: float | None = None
    """The metre mark of the ship's low end."""
    quay: str = ""
    issue: int | None = None
    """The number of the issue that told it. None for the line-up's own plan."""


@dataclass(frozen=True)
class GangOrder:
    """The planner's limit on the gangs from `start` to `end`, which is usually one shift."""

    start: datetime
    end: datetime
    gangs: int
    call: CallKey | None = None
    """None if it holds for the whole terminal."""


@dataclass(frozen=True)
class Inputs:
    tables: Tables = field(default_factory=Tables)
    pins: tuple[Pin, ...] = ()
    freeze: Freeze | None = None
    sailed: tuple[Sailed, ...] = ()
    last_work: tuple[Assignment, ...] = ()
    """The crane work that ended at Plan start, from which travel and handovers are counted."""
    gang_orders: tuple[GangOrder, ...] = ()
    promises: tuple[Promise, ...] = ()
    """From the issues to the lines. The project keeps them up to date."""

    def with_gangs(
        self, start: datetime, end: datetime, gangs: int | None, call: CallKey | None = None
    ) -> "Inputs":
        """With a shift's gangs set, for one call or for the terminal. None lifts the limit."""
        others = (each for each in self.gang_orders if (each.start, each.call) != (start, call))
        order = () if gangs is None else (GangOrder(start, end, gangs, call),)
        return replace(self, gang_orders=(*others, *order))
