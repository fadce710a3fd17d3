"""One shift's orders for each crane and each driver, in plain words."""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import pairwise

from baqcasp_desktop.files.export.handover import Handover
from baqcasp_desktop.files.export.listing import Field, Listing, Style, Value, listing
from baqcasp_desktop.files.export.stops import with_reason
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.plans.checked_plan import Block
from baqcasp_desktop.terminal.plans.work_duties import duties, one_at_a_time
from baqcasp_desktop.terminal.split.account import SplitAccount
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES
from baqcasp_desktop.terminal.tables.rows import is_stop_of
from baqcasp_desktop.terminal.tables.timetable import Job
from baqcasp_desktop.translation import tr

_Order = tuple[datetime, datetime, str, Value, Value, Value]
"""From, to, what, driver, trucks and moves."""


def crane_orders(shift: Handover) -> Listing:
    fields = (
        Field(tr("Crane")),
        Field(tr("When")),
        Field(tr("Driver")),
        Field(tr("Trucks"), Style.NUMBER),
        Field(tr("Moves"), Style.NUMBER),
        Field(tr("Order"), Style.PROSE),
    )
    rows, periods = [], shift.grid.scale.periods
    for crane, name in enumerate(shift.resources.cranes):
        orders = [
            *_work(shift, crane),
            *_jobs(shift, crane),
            *_stops(shift, name),
            *_stands(shift, crane),
        ]
        for start, end, words, *gang in sorted(orders, key=lambda o: (periods(o[0]), o[1])):
            when = shift.span(start, end)
            if start == end:
                when = tr("by {time}").format(time=shift.clock(start))
            rows.append((name, when, *gang, words))
    return listing(tr("Orders for the cranes"), fields, rows, grouped=True)


def _work(shift: Handover, crane: int) -> Iterator[_Order]:
    """One order for each driver's turn at a work place, however its trucks change."""
    turns: list[list[Block]] = []
    for block in (block for block in shift.blocks if block.crane == crane):
        if shift.schedule.split_of(block.vessel):
            continue
        if turns and _goes_on(turns[-1][-1], block):
            turns[-1].append(block)
        else:
            turns.append([block])
    for last, turn in zip([None, *(turn[-1] for turn in turns)], turns, strict=False):
        block = turn[0]
        start, end = max(block.start, shift.low), min(turn[-1].end, shift.high)
        before, after = (shift.left(block.vessel, block.bay, t) for t in (start, end))
        words = [_where(shift, block, last)]
        if block.start >= shift.low and (previous := last or shift.just_ended.get(crane)):
            words += _changeover(shift, block, previous)
        if changes := [b for a, b in pairwise(turn) if a.trucks != b.trucks]:
            text = tr("{trucks} from {time}")
            told = (
                text.format(trucks=b.trucks, time=shift.clock(shift.time(b.start))) for b in changes
            )
            words.append(tr("Trucks: {changes}.").format(changes=", ".join(told)))
        if before and not after:
            words.append(tr("Finish this part."))
        driver = shift.resources.operators[block.operator]
        moves = shift.moves(block.vessel, before - after)
        yield shift.time(start), shift.time(end), " ".join(words), driver, block.trucks, moves


def _jobs(shift: Handover, crane: int) -> Iterator[_Order]:
    """On a ship with a crane split, one order for each job, idle gang and wait for room."""
    name, blocks = shift.resources.cranes[crane], [b for b in shift.blocks if b.crane == crane]
    spans, ships, drivers = shift.schedule.spans, shift.schedule.vessels, shift.resources.operators
    for split in filter(None, map(shift.schedule.split_of, {block.vessel for block in blocks})):
        for job in split.queues.get(name, ()):
            if part := split.part_between(job, shift.start, shift.end):
                yield _job(shift, split, job, part, blocks)
        for block in (b for b in blocks if b.vessel == split.vessel and not spans[b]):
            text = tr("{vessel}: no job. Stand by.").format(vessel=ships[split.vessel].name)
            start, end = map(shift.time, (max(block.start, shift.low), min(block.end, shift.high)))
            yield start, end, text, drivers[block.operator], block.trucks, None
        for wait in split.waits:
            start, end = max(wait.start, shift.start), min(wait.job.start, shift.end)
            if wait.job.crane == name and split.hours(start, end) > 0:
                text = tr("Wait for {crane} to make room.")
                text = text.format(crane=wait.for_crane or tr("the other cranes"))
                yield start, end, text, None, None, None


def _job(shift: Handover, split: SplitAccount, job: Job, part: Job, blocks: list[Block]) -> _Order:
    """The `part` of a job that falls in the shift, with the drivers who share it."""
    drivers, (start, end) = (
        shift.resources.operators,
        map(shift.grid.scale.periods, (part.start, part.end)),
    )
    gangs = [block for block in blocks if block.start < end and start < block.end]
    words = [f"{shift.schedule.vessels[split.vessel].name}: {split.what(part)}"]
    if leave := part.end == job.end and split.leave_words(job):
        words[0] += tr(", then {leave}").format(leave=leave)
    for before, block in pairwise(gangs):
        if block.operator != before.operator:
            text, time = tr("{driver} takes over at {time}"), shift.time(block.start)
            words.append(text.format(driver=drivers[block.operator], time=shift.clock(time)))
    if part.end != job.end:
        words.append(tr("The next shift goes on with it"))
    gang = drivers[gangs[0].operator], max(block.trucks for block in gangs)
    return part.start, part.end, ". ".join(words) + ".", *gang, part.moves or None


def _goes_on(one: Block, other: Block) -> bool:
    same = (one.vessel, one.bay, one.operator) == (other.vessel, other.bay, other.operator)
    return same and one.end == other.start


def _where(shift: Handover, block: Block, last: Block | None) -> str:
    if last and (last.vessel, last.bay) == (block.vessel, block.bay):
        return tr("Same place.")
    vessel, place = shift.schedule.vessels[block.vessel].name, shift.schedule.work_place(block)
    return tr("{vessel}, at {place}.").format(vessel=vessel, place=place)


def _changeover(shift: Handover, block: Block, before: Block) -> Iterator[str]:
    """The minutes that a block loses before its first container is lifted."""
    if block.travel_min:
        metres = formats.metres(abs(block.section - before.section) * shift.grid.scale.section_m)
        text = tr("Travel {metres} and set up ({minutes} min).")
        yield text.format(metres=metres, minutes=max(1, round(block.travel_min)))
    if block.handover_min:
        text = tr("Relieve {driver} ({minutes} min).")
        driver = shift.resources.operators[before.operator]
        yield text.format(driver=driver, minutes=max(1, round(block.handover_min)))


def _stops(shift: Handover, name: str) -> Iterator[_Order]:
    for stop, parked in shift.stops():
        if stop["resource"] == name or is_stop_of(stop, ALL_CRANES):
            text = tr("Out of use, parked at {mark}.") if parked else tr("Out of use.")
            text = with_reason(text.format(mark=parked), stop)
            yield stop["start"], stop["end"], text, None, None, None


def _stands(shift: Handover, crane: int) -> Iterator[_Order]:
    """Where a crane with no work has to go, since cranes cannot pass one another.

    Over a ship with a crane split, the jobs and not the berth plan say where there is room.
    """
    schedule, scale, last = shift.schedule, shift.grid.scale, ""
    track, own = schedule.plan.crane_sections[crane], [b for b in shift.blocks if b.crane == crane]
    on_bays = [block for block in shift.blocks if schedule.split_of(block.vessel)]
    name = shift.resources.cranes[crane]
    parked = [stop for stop, mark in shift.stops() if mark and stop["resource"] == name]
    for t in range(max(0, math.ceil(shift.low)), min(len(track), math.ceil(shift.high))):
        text, now = "", shift.time(t)
        if t and track[t] != track[t - 1]:
            text = tr("No work. Stand clear at {place}.").format(place=scale.place(track[t]))
        for vessel in {block.vessel for block in on_bays if block.start <= t < block.end}:
            ship, along = schedule.vessels[vessel], track[t] - schedule.plan.calls[vessel].section
            if 0 <= along < ship.sections and not any(s["start"] <= now < s["end"] for s in parked):
                text = tr("No work. Give way to the cranes on {vessel}.").format(vessel=ship.name)
        if any(block.start <= t < block.end for block in own):
            last = ""
        elif text not in ("", last):
            yield now, now, (last := text), None, None, None


def driver_orders(shift: Handover) -> Listing:
    """Each driver's shift on one row. Between its turns and breaks a driver stands by."""
    first = max(shift.start, shift.grid.scale.start)

    def joined(spans: Iterable[tuple[datetime, datetime, str]]) -> str:
        merged: list[tuple[datetime, datetime, str]] = []
        for start, end, what in spans:
            goes_on = merged and merged[-1][1:] == (start, what)
            merged.append((merged.pop()[0] if goes_on else start, end, what))
        return ", ".join(f"{what} {shift.span(start, end)}".lstrip() for start, end, what in merged)

    rows = []
    by_driver = duties(shift.grid.tables, first, shift.end, shift.schedule, shift.blocks)
    for driver, layers in by_driver.items():
        if own := list(one_at_a_time(layers, first, shift.end, shift.grid.scale.clock)):
            hours = joined((duty.start, duty.end, "") for duty in own)
            turns, breaks, absent = (
                joined((duty.start, duty.end, duty.crane) for duty in own if duty.kind == kind)
                for kind in ("work", "break", "absent")
            )
            there = any(duty.kind != "absent" for duty in own)
            hours = "" if hours == shift.span(first, shift.end) else hours
            rows.append((driver, hours, turns or tr("Stand by") * there, breaks, absent))
    fields = (
        Field(tr("Driver")),
        Field(tr("Here only"), optional=True),
        Field(tr("On the cranes"), Style.PROSE),
        Field(tr("Breaks"), Style.PROSE, optional=True),
        Field(tr("Absent"), optional=True),
    )
    assumed = "operators" in assumed_crew(shift.schedule.inputs.tables)
    title = tr("Orders for the drivers (assumed)") if assumed else tr("Orders for the drivers")
    return listing(title, fields, rows)
