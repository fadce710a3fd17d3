"""The calls as lists: where and when each one lies, and whether its promises are kept."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from datetime import datetime, timedelta
from functools import partial
from itertools import groupby

from baqcasp_desktop.files.export import issue_changes
from baqcasp_desktop.files.export.edition import EVERYTHING, Edition, in_berthing_order
from baqcasp_desktop.files.export.listing import (
    Estimated,
    Field,
    Listing,
    Style,
    Value,
    listing,
    shown,
)
from baqcasp_desktop.files.export.particulars import figure
from baqcasp_desktop.files.export.stops import stop_notes
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.visits import Visit
from baqcasp_desktop.terminal.tables import quays, tides
from baqcasp_desktop.translation import tr

MOST_GANG_STEPS = 4
TIDE_AROUND = timedelta(hours=12)
"""If a tide window opens or closes further from a movement than this, that end is not told."""


class ListedCall:
    """One call's values, as every list gives them."""

    def __init__(self, schedule: Schedule, vessel: int) -> None:
        self.schedule, self.vessel, self.grid = schedule, vessel, schedule.grid
        self.visit: Visit = schedule.visits[vessel]
        self.row, self.ship = self.grid.rows[vessel], schedule.vessels[vessel]

    def given(self, key: str) -> Value:
        return shown(self.row[key])

    def figure(self, key: str) -> float | None:
        return figure(self.schedule, self.vessel, key)

    def end(self, mark: float) -> float:
        """An end of its hull. The high one is an estimate if the length is one."""
        guessed = mark == self.visit.high_m and "loa_m" in self.grid.estimates[self.vessel]
        return Estimated(round(mark, 2)) if guessed else mark

    def mark(self, mark: float) -> str:
        return "≈ " * isinstance(self.end(mark), Estimated) + formats.metres(mark)

    @property
    def place(self) -> str:
        return "≈ " * isinstance(self.end(self.visit.high_m), Estimated) + self.visit.place

    @property
    def berths(self) -> str:
        tables, visit = self.grid.tables, self.visit
        there = quays.on_quay(tables, tables.berths, visit.quay)
        touched = (b for b in there if b["from_m"] < visit.high_m and b["to_m"] > visit.low_m)
        return ", ".join(berth["berth"] for berth in touched)

    @property
    def arrives(self) -> Value:
        return tr("alongside") if self.visit.alongside else self.visit.arrival

    @property
    def status(self) -> str:
        """Blank for a call that has not berthed yet."""
        if self.schedule.plan.calls[self.vessel].depart <= self.schedule.frozen_periods:
            return tr("Sailed")
        return tr("On berth") if self.ship.berthed or self.row["atb"] else ""

    @property
    def moves(self) -> float | None:
        return self.figure("moves") or (None if self.row["stay_h"] else 0)

    @property
    def gangs(self) -> str:
        """Each change in their number, or only their range if they change often."""
        steps = self.visit.gang_steps
        if len(steps) <= MOST_GANG_STEPS:
            return self.visit.gang_text
        return tr("{least} to {most}").format(least=min(steps), most=max(steps))

    @property
    def late_h(self) -> float | None:
        return round(self.schedule.late_hours[self.vessel] or 0, 2) or None

    @property
    def berth_by(self) -> datetime | None:
        """Longest wait gives every call a Berth by. That one is told only if it is missed."""
        visit = self.visit
        on_window = visit.window and not visit.window.hours_off(visit.arrival)
        told = "berth_by" in self.row or on_window or visit.past_berth_by_h
        return visit.berth_by if told else None

    @property
    def window(self) -> str:
        window = self.visit.window
        if window is None or self.visit.alongside:
            return ""
        text = tr("{opens:%a %H:%M}–{closes:%a %H:%M}, arrives {verdict}")
        verdict = window.verdict(self.visit.arrival)
        return text.format(opens=window.opens, closes=window.closes, verdict=verdict)

    @property
    def off_preferred(self) -> Value:
        off = self.visit.from_preferred_m
        return tr("other quay") if off == math.inf else off

    def tide(self, moment: datetime) -> str:
        """The window of enough water around a moment. Blank if the tide does not matter."""
        if not self.schedule.needs_tide(self.vessel):
            return ""
        first, last = max(self.grid.scale.start, moment - TIDE_AROUND), moment + TIDE_AROUND
        for opens, closes in tides.ship_windows(self.grid.tables, self.ship.draft_m, first, last):
            if opens <= moment <= closes:
                forms = {
                    (True, True): "{opens:%H:%M}–{closes:%H:%M}",
                    (True, False): tr("from {opens:%H:%M}"),
                    (False, True): tr("until {closes:%H:%M}"),
                }
                return forms.get((opens > first, closes < last), "").format(
                    opens=opens, closes=closes
                )
        return ""

    @property
    def tide_in(self) -> str:
        return "" if self.visit.alongside else self.tide(self.visit.etb)

    @property
    def tide_out(self) -> str:
        return self.tide(self.visit.etd)


_CallColumn = tuple[Field, Callable[[ListedCall], Value]]


def _column(
    header: str, value: Callable[[ListedCall], Value], style: Style = Style.NAME
) -> _CallColumn:
    return Field(header, style, optional=True), value


def _figure(header: str, value: Callable[[ListedCall], Value]) -> _CallColumn:
    """Rounded to two decimals, except for an `Estimated`, which rounding would make plain."""

    def rounded(call: ListedCall) -> Value:
        return round(found, 2) if type(found := value(call)) is float else found

    return _column(header, rounded, Style.NUMBER)


def _table(
    title: str,
    columns: Sequence[_CallColumn],
    calls: Sequence[ListedCall],
    notes: Sequence[str] = (),
) -> Listing:
    rows = [[value(call) for _, value in columns] for call in calls]
    return listing(title, [field for field, _ in columns], rows, notes)


def _calls(schedule: Schedule) -> list[ListedCall]:
    return [ListedCall(schedule, vessel) for vessel in in_berthing_order(schedule)]


def _mooring() -> list[_CallColumn]:
    """Which end is the bow is told only where the side is known."""
    return [
        _column(tr("Side"), lambda c: c.visit.side or c.given("side")),
        _figure(tr("Bow (m)"), lambda c: c.end(c.visit.bow_m) if c.visit.side else None),
        _figure(tr("Stern (m)"), lambda c: c.end(c.visit.stern_m) if c.visit.side else None),
        _column(tr("Bollards"), lambda c: c.visit.bollards),
    ]


def berth_plan(schedule: Schedule, narrow: bool = False) -> Listing:
    """`narrow` leaves out columns, so that the table fits on a page."""
    cranes: dict[int, dict[str, None]] = defaultdict(dict)
    for block in schedule.blocks:
        cranes[block.vessel][schedule.resources.cranes[block.crane]] = None
    named = partial(crane_ranges, schedule) if narrow else ", ".join
    # The metres say how long a vessel is, but not whether that is known.
    lengths = any("loa_m" in found for found in schedule.grid.estimates)
    several = len(schedule.grid.scale.quays) > 1

    def wide(*columns: _CallColumn) -> Sequence[_CallColumn]:
        return () if narrow else columns

    columns = (
        _column(tr("Vessel"), lambda c: c.row["vessel"]),
        _column(tr("Voyage"), lambda c: c.row["voyage"]),
        _column(tr("Quay"), lambda c: c.visit.quay if several else None),
        _column(tr("Berth"), lambda c: c.berths),
        _figure(tr("LOA (m)"), lambda c: c.figure("loa_m") if lengths else None),
        _figure(tr("From (m)"), lambda c: c.visit.low_m),
        _figure(tr("To (m)"), lambda c: c.end(c.visit.high_m)),
        *(_mooring()[-1:] if narrow else _mooring()),
        _column(tr("Arrives"), lambda c: c.arrives, Style.MOMENT),
        _column(tr("Berths"), lambda c: c.visit.etb, Style.MOMENT),
        _column(tr("Departs"), lambda c: c.visit.etd, Style.MOMENT),
        _figure(tr("Waiting (h)"), lambda c: c.visit.wait_h),
        *wide(
            _figure(tr("In port (h)"), lambda c: c.visit.in_port_h),
            _figure(tr("Past Berth by (h)"), lambda c: c.visit.past_berth_by_h or None),
        ),
        _figure(tr("Moves"), lambda c: c.moves),
        _figure(tr("Stay (h)"), lambda c: c.figure("stay_h")),
        _figure(tr("After cargo (h)"), lambda c: c.figure("after_cargo_h") or None),
        *wide(_column(tr("Requested"), lambda c: c.row["requested_departure"], Style.MOMENT)),
        _figure(tr("Late (h)"), lambda c: c.late_h),
        *wide(_figure(tr("Without a crane (h)"), lambda c: c.visit.without_crane_h or None)),
        _column(tr("Gangs"), lambda c: c.gangs if narrow else c.visit.gang_text),
        _column(
            tr("Cranes"),
            lambda c: named(cranes[c.vessel]) or tr("none"),
            Style.PROSE,
        ),
    )
    notes = [*stop_notes(schedule, EVERYTHING), *set_aside(schedule)]
    return _table(tr("Berth plan"), columns, _calls(schedule), notes)


def promises(schedule: Schedule) -> Listing:
    """It has no row for a call with no window, promise, preferred place or need of the tide."""
    columns = (
        _column(tr("Window"), lambda c: c.window),
        _column(tr("Berth by"), lambda c: c.berth_by, Style.MOMENT),
        _figure(tr("Past it by (h)"), lambda c: c.visit.past_berth_by_h or None),
        _column(tr("Preferred at"), lambda c: c.ship.preferred_place),
        _figure(tr("Lies off it by (m)"), lambda c: c.off_preferred),
        _column(tr("Berths allowed"), lambda c: c.given("berths_allowed")),
        _column(tr("Tide to berth"), lambda c: c.tide_in),
        _column(tr("Tide to sail"), lambda c: c.tide_out),
    )
    calls = [call for call in _calls(schedule) if any(value(call) for _, value in columns)]
    name = _column(tr("Call"), lambda c: str(c.visit.call))
    return _table(tr("Windows, places and tides"), (name, *columns), calls)


def missed(schedule: Schedule) -> Listing:
    """The calls that berth or leave later than was promised or requested."""
    columns = (
        _column(tr("Call"), lambda c: str(c.visit.call)),
        _figure(tr("Waits (h)"), lambda c: c.visit.wait_h),
        _figure(tr("Berths late by (h)"), lambda c: c.visit.past_berth_by_h or None),
        _figure(tr("Leaves late by (h)"), lambda c: c.late_h),
    )
    calls = [call for call in _calls(schedule) if call.visit.past_berth_by_h or call.late_h]
    calls.sort(key=lambda call: -max(call.visit.past_berth_by_h, call.late_h or 0))
    return _table(tr("Calls that berth or leave late"), columns, calls)


def for_the_lines(
    schedule: Schedule, edition: Edition, vessels: Sequence[int], brief: bool = False
) -> Listing:
    """It holds nothing that is internal to the terminal. `brief` leaves out some columns."""
    news = {
        each.latest.call: issue_changes.in_brief(each, schedule.grid.scale.clock.hours)
        for each in issue_changes.revised(schedule, edition)
    }
    since = tr("Since issue {number}").format(number=edition.held and edition.held.number)
    side, bow, _, bollards = _mooring()

    def extra(*columns: _CallColumn) -> Sequence[_CallColumn]:
        return () if brief else columns

    columns = (
        _column(tr("Vessel"), lambda c: c.row["vessel"]),
        _column(tr("Voyage"), lambda c: c.row["voyage"]),
        _column(tr("Line"), lambda c: None if edition.line else c.given("line")),
        *extra(_column(tr("Service"), lambda c: c.given("service"))),
        _column(tr("Status"), lambda c: c.status),
        _column(tr("ETA"), lambda c: c.row["eta"], Style.MOMENT),
        _column(tr("ETB"), lambda c: None if c.visit.alongside else c.visit.etb, Style.MOMENT),
        _column(tr("ETD"), lambda c: c.visit.etd, Style.MOMENT),
        _column(tr("Berth"), lambda c: c.berths),
        _column(tr("Place"), lambda c: c.place),
        side,
        *extra(bow),
        bollards,
        *extra(
            _figure(tr("LOA (m)"), lambda c: c.figure("loa_m")),
            _figure(tr("Draft (m)"), lambda c: c.given("draft_m")),
        ),
        _column(tr("Tide to berth"), lambda c: c.tide_in),
        _column(tr("Tide to sail"), lambda c: c.tide_out),
        _figure(tr("Moves"), lambda c: c.moves),
        *extra(_figure(tr("Most cranes"), lambda c: max(c.visit.gangs) or None)),
        _column(tr("Cut-off"), lambda c: c.given("cut_off"), Style.MOMENT),
        _column(since, lambda c: news.get(c.visit.call)),
    )
    calls = [ListedCall(schedule, vessel) for vessel in vessels]
    notes = [*stop_notes(schedule, edition), *outlook_notes(edition), *set_aside(schedule, edition)]
    if any(call.visit.alongside and call.moves for call in calls):
        text = tr("The moves of a vessel alongside are those still to do on {moment}.")
        notes.append(text.format(moment=formats.moment(schedule.grid.scale.start)))
    return _table(tr("Berth plan"), columns, calls, notes)


def movements(schedule: Schedule, edition: Edition) -> Listing:
    """Every berthing and sailing in time order. It has rows only if the terminal counts pilots."""
    fields = (
        Field(tr("Time"), Style.MOMENT),
        Field(tr("Movement")),
        Field(tr("Vessel")),
        Field(tr("Berth"), optional=True),
        Field(tr("Place")),
        Field(tr("Side"), optional=True),
        Field(tr("LOA (m)"), Style.NUMBER),
        Field(tr("Draft (m)"), Style.NUMBER, optional=True),
        Field(tr("Tide window"), optional=True),
    )
    wanted = edition.line is None and schedule.grid.tables.setting("pilots")
    found = []
    for call in _calls(schedule) if wanted else ():
        visit = call.visit
        ship = (str(visit.call), call.berths, call.place, visit.side, call.figure("loa_m"))
        found.append((visit.etd, tr("Sails"), *ship, call.given("draft_m"), call.tide_out))
        if not visit.alongside:
            found.append((visit.etb, tr("Berths"), *ship, call.given("draft_m"), call.tide_in))
    first, last = edition.span or (datetime.min, datetime.max)
    rows = [row for row in found if first <= row[0] < last]
    # A ship leaves before the next one takes its place.
    rows.sort(key=lambda row: (schedule.grid.scale.periods(row[0]), row[1] != tr("Sails")))
    notes = [*stop_notes(schedule, edition), *outlook_notes(edition)]
    return listing(tr("Movements for the pilots"), fields, rows, notes)


def outlook_notes(edition: Edition) -> list[str]:
    if edition.outlook is None or not edition.meets(edition.outlook, datetime.max):
        return []
    text = tr("Times from {moment} on are only an outlook, since those arrivals may still change.")
    return [text.format(moment=formats.moment(edition.outlook))]


def set_aside(schedule: Schedule, edition: Edition = EVERYTHING) -> list[str]:
    names = [
        str(row["vessel"])
        for row in schedule.grid.tables.vessels
        if row["eta"] == TBA and edition.tells(formats.cell_text(row["line"]))
    ]
    text = tr("Not planned, as the ETA is to be advised: {calls}.")
    return [text.format(calls=", ".join(names))] if names else []


def crane_ranges(schedule: Schedule, cranes: Collection[str]) -> str:
    """In rail order. Three or more neighbours are written as a range, as `QC1–QC5`."""
    parts = []
    for wanted, neighbours in groupby(schedule.resources.cranes, cranes.__contains__):
        if wanted:
            run = list(neighbours)
            parts += [f"{run[0]}–{run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts)
