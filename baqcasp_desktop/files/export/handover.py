"""What each shift takes over, what it does, and what it leaves to the next."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby, pairwise

from baqcasp_desktop.files.export.call_listings import ListedCall
from baqcasp_desktop.files.export.captions import plan_span
from baqcasp_desktop.files.export.edition import EVERYTHING, Edition, in_berthing_order
from baqcasp_desktop.files.export.listing import Estimated, Field, Listing, Style, Value, listing
from baqcasp_desktop.files.export.stops import general_stop, stop_title, with_reason
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables import roster
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr

SHORTEST = timedelta(hours=4)
"""A crew that starts within this of a larger one is part of the same shift."""


def shift_spans(schedule: Schedule) -> list[roster.Span]:
    """The terminal's shifts, read from the roster. They cover the plan, and none exceeds a day."""
    first, last = plan_span(schedule)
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


def busy_shifts(schedule: Schedule) -> list[roster.Span]:
    """The shifts in which a vessel is in port."""
    stays = [(min(visit.arrival, visit.etb), visit.etd) for visit in schedule.visits]
    return [
        (start, end)
        for start, end in shift_spans(schedule)
        if any(arrives < end and leaves > start for arrives, leaves in stays)
    ]


def handovers(schedule: Schedule, edition: Edition = EVERYTHING) -> list["Handover"]:
    bays: dict[int, dict[int, list[Block]]] = defaultdict(dict)
    for block in schedule.blocks:
        bays[block.vessel].setdefault(block.bay, []).append(block)
    spans = (span for span in busy_shifts(schedule) if edition.meets(*span))
    return [Handover(schedule, bays, *span) for span in spans]


class Handover:
    """One shift. `bays` has the whole plan's blocks, by vessel and then by work place."""

    def __init__(
        self, schedule: Schedule, bays: dict[int, dict[int, list[Block]]],
        start: datetime, end: datetime,
    ) -> None:  # fmt: skip
        self.schedule, self.bays, self.start, self.end = schedule, bays, start, end
        self.grid, self.resources = schedule.grid, schedule.resources
        self.time = self.grid.scale.time
        self.low, self.high = map(self.grid.scale.periods, (start, end))
        self.blocks = [b for b in schedule.blocks if b.start < self.high and b.end > self.low]
        self.just_ended = {b.crane: b for b in schedule.blocks if b.end == self.low}
        """By crane: the work that the shift before did up to its last minute."""
        visits = schedule.visits
        self.calls = [
            ListedCall(schedule, v)
            for v in in_berthing_order(schedule)
            if min(visits[v].arrival, visits[v].etb) < end and visits[v].etd > start
        ]

    def clock(self, moment: datetime) -> str:
        """A time outside the shift is written with its day."""
        return f"{moment:%H:%M}" if self.start <= moment <= self.end else f"{moment:%a %H:%M}"

    def span(self, start: datetime, end: datetime) -> str:
        return f"{self.clock(start)}–{self.clock(end)}"

    def left(self, vessel: int, bay: int, period: float) -> int:
        """The moves still to do at a work place. They are rounded here, so all lists agree."""
        hours = self.schedule.period_hours
        return round(sum(b.moves - b.done_by(period, hours) for b in self.bays[vessel][bay]))

    def left_on(self, vessel: int, period: float) -> int:
        """The moves still to do on a whole vessel."""
        if split := self.schedule.split_of(vessel):
            return sum(job.moves for job in split.jobs_between(self.time(period), split.end))
        return sum(self.left(vessel, bay, period) for bay in self.bays[vessel])

    def moves(self, vessel: int, count: int) -> Value:
        return Estimated(count) if count and "moves" in self.grid.estimates[vessel] else count

    def stops(self) -> Iterator[tuple[Row, str]]:
        """Each row of Downtime that meets the shift, and where its crane is parked."""
        grid, scale = self.grid, self.grid.scale
        for stop in grid.tables.downtime:
            if stop["start"] < self.end and stop["end"] > max(self.start, scale.start):
                parked, crane = "", grid.crane_index.get(stop["resource"])
                if crane is not None and "parked_m" in stop:
                    parked = scale.words(self.resources.crane_quays[crane], stop["parked_m"])
                yield stop, parked

    def vessels(self) -> Listing:
        fields = (
            Field(tr("Vessel")),
            Field(tr("Place")),
            Field(tr("Side"), optional=True),
            Field(tr("Bollards"), optional=True),
            Field(tr("Berths")),
            Field(tr("Departs")),
            Field(tr("To do"), Style.NUMBER),
            Field(tr("This shift"), Style.NUMBER),
            Field(tr("Left over"), Style.NUMBER),
        )
        rows = []
        for call in self.calls:
            visit, vessel = call.visit, call.vessel
            before, after = self.left_on(vessel, self.low), self.left_on(vessel, self.high)
            moves = [self.moves(vessel, count) for count in (before, before - after, after)]
            if call.moves is None:
                moves = [tr("no cranes"), None, None]
            place = [call.place, visit.side or call.given("side"), visit.bollards]
            if visit.etb >= self.end:
                place = [tr("waiting"), None, None]
            berths = tr("alongside") if visit.alongside else self.clock(visit.etb)
            rows.append((call.ship.name, *place, berths, self.clock(visit.etd), *moves))
        return listing(tr("Vessels in port, and their moves"), fields, rows)

    def notices(self) -> Listing:
        grid, rows = self.grid, []
        for stop, parked in self.stops():
            text = tr("{name} is closed.")
            if general := general_stop(stop):
                text = stop_title(general) + "."
            elif stop["resource"] in grid.operator_index:
                text = tr("{name} is absent.")
            elif parked:
                text = tr("{name} is out of use, parked at {mark}.")
            elif stop["resource"] in grid.crane_index:
                text = tr("{name} is out of use.")
            when = self.span(stop["start"], stop["end"])
            text = text.format(name=stop["resource"], mark=parked)
            rows.append((when, with_reason(text, stop)))
        if extra := grid.scale.clock.between(self.start, self.end) - (self.end - self.start):
            text = tr("The clocks go back, so one hour comes twice.")
            text = text if extra > timedelta() else tr("The clocks go forward, and skip one hour.")
            rows.append((self.span(self.start, self.end), text))
        for call in self.calls:
            rows += self._of_call(call)
        trucks, periods = self.resources.truck_usage, grid.scale.touched(self.start, self.end)
        if trucks.used[periods].any():
            peak = periods.start + int(trucks.used[periods].argmax())
            text = tr("Most trucks in use: {most} of {pool}.")
            when = self.span(self.time(peak), self.time(peak + 1))
            rows.append((when, text.format(most=trucks.used[peak], pool=trucks.available[peak])))
        return listing(tr("To note"), (Field(tr("When")), Field(tr("What"), Style.PROSE)), rows)

    def _of_call(self, call: ListedCall) -> Iterator[tuple[str, str]]:
        visit, name = call.visit, call.ship.name
        if self.start <= visit.etb < self.end and not visit.alongside:
            told = []
            if visit.side:
                bow, stern = map(call.mark, (visit.bow_m, visit.stern_m))
                told += [tr("bow at {bow}, stern at {stern}").format(bow=bow, stern=stern)]
            if tide := call.tide_in:
                told += [tr("tide window {tide}").format(tide=tide)]
            if told:
                text = tr("{vessel} berths: {how}.").format(vessel=name, how="; ".join(told))
                yield self.clock(visit.etb), text
        if self.start < visit.etd <= self.end and (tide := call.tide_out):
            text = tr("{vessel} sails: tide window {tide}.").format(vessel=name, tide=tide)
            yield self.clock(visit.etd), text
        hours = call.figure("after_cargo_h")
        if self.start < visit.etd <= self.end and hours and not isinstance(hours, Estimated):
            text = tr("{vessel} sails. It stays {hours} after its cargo.")
            yield self.clock(visit.etd), text.format(vessel=name, hours=formats.duration(hours))
        if (remark := call.given("remarks")) and visit.etb < self.end:
            yield self.span(visit.etb, visit.etd), f"{name}: {remark}"

    def crew(self) -> Listing:
        """Operators with the same hours and breaks share a row."""
        teams = defaultdict(list)
        for shift in roster.shifts(self.grid.tables, self.start, self.end):
            breaks = ", ".join(self.span(*pause) for pause in shift.breaks)
            teams[self.span(shift.start, shift.end), breaks].append(shift.operator)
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

    def crane_work(self) -> Listing:
        """Each crane's shift in a few lines."""
        scale, rows = self.grid.scale, []
        for crane, blocks in groupby(self.blocks, lambda block: block.crane):
            own = list(blocks)
            quay = scale.quay_at(own[0].section).name if len(scale.quays) > 1 else None
            rows.append((self.resources.cranes[crane], quay, " ".join(self._steps(own))))
        fields = (
            Field(tr("Crane")),
            Field(tr("Quay"), optional=True),
            Field(tr("What changes, and when"), Style.PROSE),
        )
        return listing(tr("Crane work"), fields, rows)

    def _steps(self, blocks: list[Block]) -> Iterator[str]:
        """As `06:00 Alpha, 300-350 m, Amina, 6 trucks. 08:00 Baraka. 10:00 no work.`"""
        before: list[str] = []
        for block, after in zip(blocks, [*blocks[1:], None], strict=True):
            now = [
                self.schedule.vessels[block.vessel].name,
                self.schedule.work_place(block),
                self.resources.operators[block.operator],
                tr("{n} trucks").format(n=block.trucks) if block.trucks > 1 else tr("1 truck"),
            ]
            news = now if now[:1] != before[:1] else [word for word in now if word not in before]
            if news:
                yield f"{self.clock(self.time(max(block.start, self.low)))} {', '.join(news)}."
            before = now
            if block.end < (after.start if after else self.high):
                yield tr("{time} no work.").format(time=self.clock(self.time(block.end)))
                before = []
