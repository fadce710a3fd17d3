"""One set of inputs on the grid, and plans to and from it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import cache, lru_cache
from itertools import groupby

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.estimates.calls import estimates
from baqcasp_desktop.terminal.grid import hulls
from baqcasp_desktop.terminal.grid.berth_pins import with_berth_pin
from baqcasp_desktop.terminal.grid.moorings import at_their_marks, moorings_of, past_the_quay
from baqcasp_desktop.terminal.grid.promises import standing_promises, with_promises
from baqcasp_desktop.terminal.grid.rounding import completed, on_grid
from baqcasp_desktop.terminal.stowage.bay_list import calls_named
from baqcasp_desktop.terminal.tables import tides
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Freeze, Inputs
from baqcasp_desktop.terminal.tables.rows import call_key
from baqcasp_desktop.terminal.tables.timetable import Assignment, Stand, Stay, Timetable
from baqcasp_desktop.terminal.tables.validation import DataError, Fault, doubled_shifts
from baqcasp_desktop.translation import tr
from solver.plan import UNPLACED, Call, Plan, Task
from solver.problem import Crane, GangLimit, Past, WorkPin
from solver.rules import Violation


class Grid:
    """Vessel `i` of `problem` is the call `keys[i]`, planned as `rows[i]` with `estimates[i]`.

    `tables` and `rows` have the estimates, the promises and the assumed crew filled in, so they
    are only for showing.
    An edit starts from `inputs.tables`, where the vessel is row `row_numbers[i]`. It needs
    `sizes[i]` sections. One of the `moorings` lies at a known mark, and holds all that it touches.
    """

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        freeze = inputs.freeze
        self.promises, moved = standing_promises(inputs)
        given = with_promises(inputs.tables, self.promises)
        self.scale, self.problem, self.remarks = on_grid(given, freeze and freeze.moment)
        self.tables = completed(given)
        self.rows = self.tables.calls
        self.row_numbers = [i for i, row in enumerate(self.tables.vessels) if row["eta"] != TBA]
        by_row = estimates(inputs.tables)
        self.estimates = tuple(by_row[number] for number in self.row_numbers)
        self.keys = tuple(map(call_key, self.rows))
        self.vessel_index = {key: index for index, key in enumerate(self.keys)}
        self.crane_index = {crane.name: i for i, crane in enumerate(self.problem.cranes)}
        self.operator_index = {who.name: i for i, who in enumerate(self.problem.operators)}
        self.sizes = tuple(ship.length for ship in self.problem.vessels)
        self.berth_pins = {pin.call: pin for pin in inputs.pins if isinstance(pin, BerthPin)}
        if faults := list(self._orphaned_pins()):
            raise DataError(faults)
        self.problem = replace(
            self.problem,
            past=self._past(freeze) if freeze else Past(),
            gang_limits=tuple(self._gang_limits()),
            cranes=tuple(map(self._with_last_work, self.problem.cranes)),
        )
        self.moorings = moorings_of(inputs, self.tables, self.scale)
        left = dict(freeze.bays_left if freeze else ())
        self.problem = at_their_marks(self.problem, self.tables, self.scale, self.moorings, left)
        # A crane pin past the end of a ship that has become shorter has no work to hold.
        work_pins = (self._work_pin(pin) for pin in inputs.pins if isinstance(pin, CranePin))
        ships = self.problem.vessels
        within = tuple(pin for pin in work_pins if 0 <= pin.bay < ships[pin.vessel].length)
        self.problem = replace(self.problem, work_pins=within)
        self.remarks += (
            *past_the_quay(self.tables, self.scale),
            *moved,
            *self._unknown_in_bay_list(),
        )
        for pin in self.berth_pins.values():
            vessel = self.vessel_index[pin.call]
            held = None if pin.mark is None else self.sections_held(pin)
            self.problem = with_berth_pin(self.problem, self.scale, self.tables, vessel, pin, held)

    def sections_held(self, pin: BerthPin) -> range:
        """What a call would take if it were pinned at that mark."""
        vessel = self.vessel_index[pin.call]
        berthed = "alongside_m" in self.rows[vessel] or vessel in self.problem.past.calls
        at = pin.mark or 0.0, pin.quay, berthed
        return hulls.mooring(self.rows[vessel], self.tables, self.scale, *at).held

    def low_end(self, vessel: int, section: int) -> float:
        """The true metre mark of a vessel that lies from `section`: as typed, if it was."""
        at = self.moorings.get(vessel)
        return float(at.mark) if at and at.held.start == section else self.scale.mark(section)

    def stays(self, plan: Plan) -> tuple[Stay, ...]:
        time, mark, quay_at = self.scale.time, self.scale.mark, self.scale.quay_at
        return tuple(
            Stay(key, mark(section), time(berth), time(depart), quay_at(section).name)
            for key, (section, berth, depart) in zip(self.keys, plan.calls, strict=True)
            if (section, berth, depart) != UNPLACED
        )

    def timetable(self, plan: Plan) -> Timetable:
        time, mark, problem = cache(self.scale.time), cache(self.scale.mark), self.problem

        @cache
        def quay(section: int) -> str:
            return self.scale.quay_at(section).name

        jobs = [
            Assignment(
                problem.cranes[task.crane].name,
                mark(task.section),
                time(task.period),
                time(end),
                problem.operators[task.operator].name,
                task.trucks,
                quay(task.section),
            )
            for task, end in runs(plan.work)
        ]
        stands = []
        for crane, track in zip(problem.cranes, plan.crane_sections, strict=True):
            start = 0
            for section, periods in groupby(track):
                end = start + len(list(periods))
                stands.append(
                    Stand(crane.name, mark(section), time(start), time(end), quay(section))
                )
                start = end
        return Timetable(self.stays(plan), tuple(jobs), tuple(stands))

    def plan(self, timetable: Timetable) -> Plan:
        """A timetable on this grid. If it was made for other inputs, it may break rules."""
        up, section_of = cache(self.scale.up), cache(self.scale.section)
        horizon = self.problem.horizon

        def periods(start: datetime, end: datetime) -> range:
            return range(max(0, up(start)), min(horizon, up(end)))

        calls = [UNPLACED] * len(self.keys)
        for stay in timetable.stays:
            if stay.call in self.vessel_index and (held := periods(stay.berth, stay.depart)):
                section = section_of(stay.mark, stay.quay)
                calls[self.vessel_index[stay.call]] = Call(section, held.start, held.stop)
        work = [
            Task(t, crane, section_of(job.mark, job.quay), operator, job.trucks)
            for job in timetable.jobs
            if (crane := self.crane_index.get(job.crane)) is not None
            and (operator := self.operator_index.get(job.operator)) is not None
            for t in periods(job.start, job.end)
        ]
        tracks: list[list[int]] = [[] for _ in self.problem.cranes]
        for stand in timetable.stands:
            if stand.crane in self.crane_index:
                track = tracks[self.crane_index[stand.crane]]
                more = periods(stand.start, stand.end).stop - len(track)
                track += [section_of(stand.mark, stand.quay)] * more
        return Plan(tuple(calls), tuple(sorted(work)), tuple(map(tuple, tracks)))

    def fault(self, broken: Violation) -> Fault:
        """A broken rule as a fault, with the table row that a click on it should go to."""
        call = None if broken.vessel is None else self.keys[broken.vessel]
        moment = None if broken.period is None else self.scale.time(broken.period)
        message, table, row = broken.message, None, None
        # When operators or trucks run out, the vessel that is named is only the last one left.
        run_out = broken.crane is None and broken.operator is None
        if run_out and self._too_few_operators(broken):
            for doubled in doubled_shifts(self.inputs.tables):
                text = tr("Too few operators to finish the work. {why}")
                return replace(doubled, message=text.format(why=doubled.message), blocking=True)
        if run_out and broken.rule in ("R5", "R6"):
            table = {"R5": "operators", "R6": "trucks"}[broken.rule]
        elif broken.rule == "R8" and self._channel_closed_at(broken.period):
            table = "downtime"
        elif broken.rule == "R8":
            bound = broken.vessel is not None and self.problem.vessels[broken.vessel].tidal
            table = "tides" if bound or self.problem.water is None else "tide_heights"
            gaps = [gap for gap in tides.gaps(self.tables) if gap[1] > (moment or self.scale.start)]
            if table == "tide_heights" and gaps:
                message += " " + tides.gap_notice(*gaps[0])
        elif broken.vessel is not None:
            table, row = "vessels", self.row_numbers[broken.vessel]
        elif broken.crane is not None:
            names = [crane["crane"] for crane in self.inputs.tables.cranes]
            name = self.problem.cranes[broken.crane].name
            table, row = "cranes", names.index(name) if names else broken.crane
        elif broken.rule == "R5":
            table = "operators"
        return Fault(message, table, row, call=call, moment=moment)

    def _channel_closed_at(self, period: int | None) -> bool:
        closed = self.problem.channel_closed
        return closed is not None and period is not None and bool(closed[period:][:2].any())

    def _too_few_operators(self, broken: Violation) -> bool:
        never_finished = broken.rule == "R7" and broken.period == self.problem.horizon
        return never_finished or (broken.rule == "R5" and broken.vessel is not None)

    def _orphaned_pins(self) -> Iterator[Fault]:
        for pin in self.inputs.pins:
            missing = None
            if pin.call not in self.vessel_index:
                missing = str(pin.call)
            elif isinstance(pin, CranePin):
                if pin.crane not in self.crane_index:
                    missing = pin.crane
                elif pin.operator is not None and pin.operator not in self.operator_index:
                    missing = pin.operator
            elif pin.mark is not None and self.scale.quay(pin.quay) is None:
                missing = pin.quay
            if missing:
                text = tr(
                    "A pin on {call} names {missing}, which is not in the plan. Remove the pin."
                )
                yield Fault(text.format(call=pin.call, missing=missing), call=pin.call)

    def _work_pin(self, pin: CranePin) -> WorkPin:
        return WorkPin(
            crane=self.crane_index[pin.crane],
            vessel=self.vessel_index[pin.call],
            bay=pin.bay,
            start=self.scale.up(pin.start),
            end=self.scale.up(pin.end),
            operator=None if pin.operator is None else self.operator_index[pin.operator],
            trucks=pin.trucks,
        )

    def _unknown_in_bay_list(self) -> Iterator[Fault]:
        rows = self.inputs.tables.bay_list
        text = tr("The Bay list names {call}, which is not in Vessels. Its bays are not used.")
        named = enumerate(calls_named(self.inputs.tables))
        unknown = {call_key(rows[row]): row for row, call in named if call is None}
        for key, row in unknown.items():
            yield Fault(text.format(call=key), "bay_list", row, "vessel", blocking=False)

    def _with_last_work(self, crane: Crane) -> Crane:
        for work in self.inputs.last_work:
            if work.crane == crane.name and work.end == self.scale.start:
                section = self.scale.section(work.mark, work.quay)
                return replace(
                    crane, last_work=(section, self.operator_index.get(work.operator, -1))
                )
        return crane

    def _gang_limits(self) -> Iterator[GangLimit]:
        for order in self.inputs.gang_orders:
            vessel = self.vessel_index.get(order.call) if order.call else None
            if order.call is None or vessel is not None:
                start, end = self.scale.up(order.start), self.scale.up(order.end)
                yield GangLimit(start=start, end=end, gangs=max(order.gangs, 0), vessel=vessel)

    def _past(self, freeze: Freeze) -> Past:
        now, plan = self.scale.up(freeze.moment), self.plan(freeze.timetable)
        if now >= self.problem.horizon:
            text = tr("The plan is frozen until {moment}, long after its last ETA. Unfreeze it.")
            raise DataError([Fault(text.format(moment=formats.moment(freeze.moment)))])
        if now <= 0:
            return Past()
        corrected = dict(freeze.remaining)
        calls = {v: call for v, call in enumerate(plan.calls) if 0 <= call.berth < now}
        remaining = {
            v: corrected.get(self.keys[v], ()) for v, call in calls.items() if call.depart > now
        }
        tracks = [
            (*track, *[track[-1] if track else crane.reach.start] * now)[:now]
            for crane, track in zip(self.problem.cranes, plan.crane_sections, strict=True)
        ]
        work = tuple(task for task in plan.work if task.period < now)
        return Past(
            now=now, calls=calls, remaining=remaining, work=work, crane_sections=tuple(tracks)
        )


@lru_cache(maxsize=16)
def grid_of(inputs: Inputs) -> Grid:
    """Raises `DataError` if the inputs have a blocking fault."""
    return Grid(inputs)


def runs(work: tuple[Task, ...]) -> list[tuple[Task, int]]:
    """Each crane's tasks merged while nothing changes: the first task, and the period after."""
    merged: list[tuple[Task, int]] = []
    for task in sorted(work, key=lambda task: (task.crane, task.period)):
        if merged and merged[-1][1] == task.period and merged[-1][0][1:] == task[1:]:
            merged[-1] = (merged[-1][0], task.period + 1)
        else:
            merged.append((task, task.period + 1))
    return merged
