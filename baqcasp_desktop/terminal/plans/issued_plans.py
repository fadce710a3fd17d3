"""The plans that were sent out, each with its number, and what has changed since one of them."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey


@dataclass(frozen=True)
class IssuedCall:
    """A call as its readers were told it."""

    call: CallKey
    line: str
    place: str
    side: str
    arrival: datetime
    etb: datetime
    etd: datetime
    moves: float
    work: int
    """A checksum of its cranes, operators and trucks."""


@dataclass(frozen=True)
class Issue:
    number: int
    moment: datetime
    calls: tuple[IssuedCall, ...]
    readers: tuple[str, ...] = ()
    """Who it was exported or printed for."""


@dataclass(frozen=True)
class Revision:
    """One call in two issues. `old` is None for a new call, and `new` for a withdrawn one."""

    old: IssuedCall | None
    new: IssuedCall | None

    @property
    def latest(self) -> IssuedCall:
        told = self.new or self.old
        assert told
        return told

    @property
    def only_work(self) -> bool:
        """Whether it keeps its place and times."""
        return bool(self.old and self.new and _berthing(self.old) == _berthing(self.new))


def _berthing(call: IssuedCall) -> tuple[object, ...]:
    return call.place, call.side, call.etb, call.etd


def issued_calls(schedule: Schedule) -> tuple[IssuedCall, ...]:
    """In berthing order."""
    grid, problem = schedule.grid, schedule.grid.problem
    clock = [grid.scale.time(period).isoformat() for period in range(schedule.plan.end)]
    work = [0] * len(grid.keys)
    for block in schedule.blocks:
        crane, operator = problem.cranes[block.crane].name, problem.operators[block.operator].name
        gang = ascii((block.bay, crane, operator, int(block.trucks)))
        # Period by period, since a freeze cuts blocks without changing them.
        for moment in clock[block.start : block.end]:
            work[block.vessel] += zlib.crc32(f"{moment}{gang}".encode())
    calls = (
        IssuedCall(
            visit.call, formats.cell_text(row["line"]), visit.place, visit.side, visit.arrival,
            visit.etb, visit.etd, float(sum(ship.bays)), checksum,
        )
        for visit, row, ship, checksum in zip(
            schedule.visits, grid.rows, problem.vessels, work, strict=True
        )
    )  # fmt: skip
    return tuple(sorted(calls, key=lambda each: (each.etb, each.call)))


def issue_of(schedule: Schedule, issues: Sequence[Issue], now: datetime) -> Issue:
    """The last issue if this is still that plan, or else the next, which nobody has yet."""
    calls = issued_calls(schedule)
    if issues and issues[-1].calls == calls:
        return issues[-1]
    number = issues[-1].number + 1 if issues else 1
    return Issue(number, now.replace(second=0, microsecond=0), calls)


def held_before(issue: Issue, issues: Sequence[Issue], readers: Collection[str]) -> Issue | None:
    """The last earlier issue that went to one of `readers`, or else the last earlier one."""
    earlier = [each for each in issues if each.number < issue.number]
    theirs = [each for each in earlier if any(reader in readers for reader in each.readers)]
    return next(reversed(theirs or earlier), None)


def recorded(issues: Sequence[Issue], issue: Issue, reader: str) -> tuple[Issue, ...]:
    """With `issue` gone to `reader`. Only each reader's last two are kept."""
    before = [each.readers for each in issues if each.number == issue.number]
    readers = tuple(dict.fromkeys((*(before[0] if before else ()), reader)))
    every = [each for each in issues if each.number < issue.number]
    every.append(replace(issue, readers=readers))
    kept = {
        number
        for who in {who for each in every for who in each.readers}
        for number in [each.number for each in every if who in each.readers][-2:]
    }
    return tuple(each for each in every if each.number in kept)


def revisions(held: Issue, schedule: Schedule, now: datetime) -> list[Revision]:
    """In berthing order, then the withdrawn calls. What only time has changed is left out."""
    before = {each.call: each for each in held.calls}
    alongside = {visit.call for visit in schedule.visits if visit.alongside}
    start, found = schedule.grid.scale.start, []
    for new in issued_calls(schedule):
        old = before.pop(new.call, None)
        if old and new.call in alongside and old.etb < start:
            # It berthed before this plan starts, which has only the rest of its stay.
            old = replace(old, etb=new.etb, work=new.work)
        if not old or (_berthing(old), old.work) != (_berthing(new), new.work):
            found.append(Revision(old, new))
    sailed = {each.call for each in schedule.inputs.sailed}
    gone = (old for old in before.values() if old.etd > min(start, now) and old.call not in sailed)
    return [*found, *(Revision(old, None) for old in gone)]
