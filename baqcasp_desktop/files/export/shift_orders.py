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
    rows = []
    for crane, name in enumerate(shift.resources.cranes):
        orders = [
            *_work(shift, crane),
            *_jobs(shift, crane),
            *_stops(shift, name),
            *_stands(shift, crane),
        ]
        for start, end, words, *gang in sorted(orders, key=lambda order: order[:2]):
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
    """On a ship with a crane split, one order for each job, with the drivers who share it."""
    schedule, periods, drivers = shift.schedule, shift.grid.scale.periods, shift.resources.operators
    blocks = [block for block in shift.blocks if block.crane == crane]
    for vessel in dict.fromkeys(block.vessel for block in blocks):
        split = schedule.split_of(vessel)
        for job in split.jobs_between(shift.start, shift.end) if split else ():
            start, end = periods(job.start), periods(job.end)
            gangs = [block for block in blocks if block.start < end and start < block.end]
            if job.crane != shift.resources.cranes[crane] or not gangs:
                continue
            words = [f"{schedule.vessels[vessel].name}: {SplitAccount.what(job)}."]
            for before, block in pairwise(gangs):
                if block.operator != before.operator:
                    text = tr("{driver} takes over at {time}.")
                    driver, time = drivers[block.operator], shift.time(block.start)
                    words.append(text.format(driver=driver, time=shift.clock(time)))
            driver, trucks = drivers[gangs[0].operator], max(b.trucks for b in gangs)
            yield job.start, job.end, " ".join(words), driver, trucks, job.moves or None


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
    """Where a crane with no work has to go, since cranes cannot pass one another."""
    track, scale = shift.schedule.plan.crane_sections[crane], shift.grid.scale
    own = [block for block in shift.blocks if block.crane == crane]
    for t in range(max(1, math.ceil(shift.low)), min(len(track), math.ceil(shift.high))):
        if track[t] != track[t - 1] and not any(b.start <= t < b.end for b in own):
            text = tr("No work. Stand clear at {place}.").format(place=scale.place(track[t]))
            yield shift.time(t), shift.time(t), text, None, None, None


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
        if own := list(one_at_a_time(layers, first, shift.end)):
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
