"""What each shift takes over, does and hands on."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from baqcasp_desktop.files.export import orders
from baqcasp_desktop.files.export.listing import (
    Estimated,
    Field,
    Listing,
    Style,
    Value,
    listing,
    shown,
)
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables import roster
from solver.wording import tr

SHORTEST = timedelta(hours=4)
"""A crew that starts within this of a larger one is part of the same shift."""
CRANES_ACROSS = 13


@dataclass(frozen=True)
class Handover:
    start: datetime
    end: datetime
    vessels: Listing
    beside: tuple[Listing, ...]
    """What to note, and the crew."""
    crane_work: tuple[Listing, ...]


def shift_spans(schedule: Schedule) -> list[roster.Span]:
    """The terminal's shifts, read from the roster. They cover the plan, and none exceeds a day."""
    first, last = orders.plan_span(schedule)
    shifts = list(roster.shifts(schedule.grid.tables, first, last))
    starts, ends = Counter(s.start for s in shifts), Counter(s.end for s in shifts)
    cuts: list[datetime] = []
    for moment, _ in (*starts.most_common(), *ends.most_common()):
        if all(abs(moment - cut) >= SHORTEST for cut in cuts):
            cuts.append(moment)
    opening = max((cut for cut in cuts if first - roster.DAY < cut <= first), default=first)
    closing = min((cut for cut in cuts if last <= cut < last + roster.DAY), default=last)
    spans = []
    for start, end in pairwise([opening, *sorted(c for c in cuts if first < c < last), closing]):
        while start < end:
            spans.append((start, min(start + roster.DAY, end)))
            start += roster.DAY
    return spans


def handovers(schedule: Schedule) -> Iterator[Handover]:
    """One for each shift in which a vessel is in port."""
    for start, end in shift_spans(schedule):
        shift = _Shift(schedule, start, end)
        if (vessels := shift.vessels()).rows:
            beside = tuple(each for each in (shift.notices(), shift.crew()) if each.rows)
            yield Handover(start, end, vessels, beside, tuple(shift.crane_work()))


class _Shift:
    def __init__(self, schedule: Schedule, start: datetime, end: datetime) -> None:
        self.schedule, self.start, self.end = schedule, start, end
        self.grid, self.problem = schedule.grid, schedule.grid.problem
        self.time = self.grid.scale.time
        self.low, self.high = map(self.grid.scale.periods, (start, end))
        self.blocks = [b for b in schedule.blocks if b.start < self.high and b.end > self.low]

    def _clock(self, moment: datetime) -> str:
        """The hour alone within the shift, and with its day outside it."""
        return f"{moment:%H:%M}" if self.start <= moment <= self.end else f"{moment:%a %H:%M}"

    def _span(self, start: datetime, end: datetime) -> str:
        return f"{self._clock(start)}–{self._clock(end)}"

    def _left(self, block: Block, period: float) -> float:
        """The moves of a block that are still to do at `period`."""
        done = block.rate * max(0.0, period - block.start) * self.problem.period_hours
        return max(0.0, block.moves - done)

    def vessels(self) -> Listing:
        fields = (
            Field(tr("Vessel")),
            Field(tr("Place")),
            Field(tr("Side"), optional=True),
            Field(tr("Berths")),
            Field(tr("Departs")),
            Field(tr("To do"), Style.NUMBER),
            Field(tr("This shift"), Style.NUMBER),
            Field(tr("Handed on"), Style.NUMBER),
        )
        rows = []
        for vessel in orders.in_berthing_order(self.schedule):
            call, ship = self.schedule.plan.calls[vessel], self.problem.vessels[vessel]
            if min(ship.arrival, call.berth) < self.high and call.depart > self.low:
                own = [block for block in self.schedule.blocks if block.vessel == vessel]
                before, after = (
                    round(sum(self._left(block, t) for block in own)) for t in (self.low, self.high)
                )
                place = formats.metres(*orders.marks(self.schedule, vessel))
                berths, departs = (self._clock(self.time(t)) for t in (call.berth, call.depart))
                place = place if call.berth < self.high else tr("waiting")
                moves: list[Value] = [before, before - after, after]
                if ship.stay and not any(ship.bays):
                    moves = [tr("no cranes"), None, None]
                elif "moves" in self.grid.estimates[vessel]:
                    moves = [Estimated(n) if n else n for n in (before, before - after, after)]
                side = shown(self.grid.rows[vessel]["side"])
                rows.append((ship.name, place, side, berths, departs, *moves))
        return listing(tr("Vessels in port, and their moves"), fields, rows)

    def notices(self) -> Listing:
        grid, rows = self.grid, []
        for stop in grid.tables.downtime:
            if stop["start"] < self.end and stop["end"] > max(self.start, grid.scale.start):
                text = tr("{name} is closed.")
                if stop["resource"] in grid.operator_index:
                    text = tr("{name} is absent.")
                elif "parked_m" in stop:
                    text = tr("{name} is out of use, parked at {mark}.")
                elif stop["resource"] in grid.crane_index:
                    text = tr("{name} is out of use.")
                mark = formats.metres(stop.get("parked_m", 0))
                when = self._span(stop["start"], stop["end"])
                rows.append((when, text.format(name=stop["resource"], mark=mark)))
        if any(ship.tidal for ship in self.problem.vessels):
            rows += [
                (self._span(tide["start"], tide["end"]), tr("Tide window for deep vessels."))
                for tide in grid.tables.tides
                if tide["start"] < self.end and tide["end"] > self.start
            ]
        trucks: Counter[int] = Counter()
        for block in self.blocks:
            for t in range(block.start, block.end):
                trucks[t] += block.trucks * (self.low - 1 < t < self.high)
        for vessel in orders.in_berthing_order(self.schedule):
            call, remark = self.schedule.plan.calls[vessel], shown(grid.rows[vessel]["remarks"])
            if remark and call.berth < self.high and call.depart > self.low:
                when = self._span(self.time(call.berth), self.time(call.depart))
                rows.append((when, f"{self.problem.vessels[vessel].name}: {remark}"))
        for peak, most in trucks.most_common(1):
            text = tr("Most trucks in use: {most} of {pool}.")
            when = self._span(self.time(peak), self.time(peak + 1))
            rows.append((when, text.format(most=most, pool=self.problem.trucks[peak])))
        return listing(tr("To note"), (Field(tr("When")), Field(tr("What"), Style.PROSE)), rows)

    def crew(self) -> Listing:
        """Those with the same hours and breaks share a row."""
        teams = defaultdict(list)
        for shift in roster.shifts(self.grid.tables, self.start, self.end):
            breaks = ", ".join(self._span(*pause) for pause in shift.breaks)
            teams[self._span(shift.start, shift.end), breaks].append(shift.operator)
        fields = (
            Field(tr("Operators"), Style.PROSE),
            Field(tr("On shift")),
            Field(tr("Breaks"), Style.PROSE, optional=True),
        )
        assumed = "operators" in assumed_crew(self.schedule.inputs.tables)
        return listing(
            tr("Crew (assumed)") if assumed else tr("Crew"),
            fields,
            [(", ".join(who), *times) for times, who in teams.items()],
        )

    def crane_work(self) -> Iterator[Listing]:
        """Cranes across and time down, with a row for each stretch in which nothing changes."""
        cranes = sorted({block.crane for block in self.blocks})
        tables = math.ceil(len(cranes) / CRANES_ACROSS)
        for n in range(tables):
            some = cranes[n * len(cranes) // tables : (n + 1) * len(cranes) // tables]
            fields = [Field(tr("When")), *(Field(self.problem.cranes[c].name) for c in some)]
            title = tr("Crane work: vessel, then bay/operator/trucks")
            yield listing(title, fields, self._crane_rows(some))

    def _crane_rows(self, cranes: list[int]) -> Iterator[list[str]]:
        blocks = [block for block in self.blocks if block.crane in cranes]
        at = {(b.crane, t): b for b in blocks for t in range(b.start, b.end)}
        cuts = {min(max(t, self.low), self.high) for b in blocks for t in (b.start, b.end)}
        vessel_of: dict[int, int] = {}
        for start, end in pairwise(sorted(cuts)):
            row = [self._span(self.time(start), self.time(end))]
            for crane in cranes:
                cell = "–"
                if block := at.get((crane, math.floor(start))):
                    operator = self.problem.operators[block.operator].name
                    cell = f"{block.bay + 1}/{operator}/{block.trucks}"
                    if vessel_of.get(crane) != block.vessel:
                        vessel_of[crane] = block.vessel
                        cell = f"{self.problem.vessels[block.vessel].name}\n{cell}"
                row.append(cell)
            yield row
