"""The plans that were sent out, each with its number, and what has changed since one of them."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.inputs import Promise
from baqcasp_desktop.terminal.tables.rows import CallKey, whole_moves

LINES = "lines"
"""The reader that stands for all the shipping lines. One line alone is `lines:` and its name."""

CALL_LIMITS = ("draft_m", "max_cranes", "min_cranes", "stay_h", "after_cargo_h", "berths_allowed")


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
    low_m: float | None = None
    loa_m: float = 0.0
    quay: str = ""
    """Its hull's place in figures. Issues of format version 2 lack them."""
    limits: tuple[str, ...] = ()
    """Its cells of `CALL_LIMITS` as planned, so that a later change can be put down to them."""


@dataclass(frozen=True)
class Issue:
    number: int
    moment: datetime
    calls: tuple[IssuedCall, ...]
    readers: tuple[str, ...] = ()
    """Who it was exported or printed for."""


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
            visit.etb, visit.etd, float(whole_moves(row) or 0), checksum, visit.low_m,
            row["loa_m"], visit.quay, tuple(formats.cell_text(row[key]) for key in CALL_LIMITS),
        )
        for visit, row, checksum in zip(schedule.visits, grid.rows, work, strict=True)
    )  # fmt: skip
    return tuple(sorted(calls, key=lambda each: (each.etb, each.call)))


def issue_of(schedule: Schedule, issues: Sequence[Issue], now: datetime) -> Issue:
    """The last issue if the plan has not changed since. Otherwise a new one, not yet sent."""
    calls = issued_calls(schedule)
    if issues and issues[-1].calls == calls:
        return issues[-1]
    number = issues[-1].number + 1 if issues else 1
    return Issue(number, now.replace(second=0, microsecond=0), calls)


def promises_of(issues: Sequence[Issue]) -> tuple[Promise, ...]:
    """What each call's line was told last, in an issue to all lines or to that line alone."""
    told = {
        each.call: Promise(each.call, each.etb, each.etd, each.low_m, each.quay, issue.number)
        for issue in issues
        for each in issue.calls
        if not {LINES, f"{LINES}:{squeezed(each.line)}"}.isdisjoint(issue.readers)
    }
    return tuple(told.values())


def held_before(issue: Issue, issues: Sequence[Issue], readers: Collection[str]) -> Issue | None:
    """The last earlier issue that went to one of `readers`, or else the last earlier one."""
    earlier = [each for each in issues if each.number < issue.number]
    theirs = [each for each in earlier if any(reader in readers for reader in each.readers)]
    return next(reversed(theirs or earlier), None)


def recorded(issues: Sequence[Issue], issue: Issue, reader: str) -> tuple[Issue, ...]:
    """The issues after `issue` has gone to `reader`. Only each reader's last two are kept."""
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
