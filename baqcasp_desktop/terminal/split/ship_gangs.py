"""One ship's bays with the gangs that the berth plan gives it, as the sequencer takes them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.stowage import bay_work
from baqcasp_desktop.terminal.stowage.sequenced_alone import rail_positions, work_as_problem
from baqcasp_desktop.terminal.tables.quays import bow_is_low, side_of
from baqcasp_desktop.terminal.tables.timetable import Job
from baqcasp_desktop.translation import tr
from solver import split
from solver.plan import Plan

MINUTE = timedelta(minutes=1)


class GangPeriod(NamedTuple):
    """One crane's period on a ship, as the berth plan has it."""

    period: int
    crane: int
    section: int
    rate: float
    moves: float
    """What the berth plan counts for it."""
    lost_min: float
    """To a change of operator, and to the way from another ship."""


@lru_cache(maxsize=16)
def bays_to_work(grid: Grid) -> dict[int, bay_work.Bays]:
    """By vessel, for those whose bays are known: the work that is not in the frozen past."""
    past, found = grid.problem.past, {}
    left = dict(grid.inputs.freeze.bays_left) if grid.inputs.freeze else {}
    for vessel, row in enumerate(grid.rows):
        if bays := bay_work.ship_bays(row):
            if vessel in past.calls:
                moves = math.ceil(sum(past.remaining.get(vessel, ())))
                bays = left.get(grid.keys[vessel], bay_work.with_total(bays, moves))
            is_done = vessel in past.calls and not any(past.remaining.get(vessel, ()))
            found[vessel] = () if is_done else bays
    return found


@lru_cache(maxsize=4)
def _gang_periods(grid: Grid, plan: Plan) -> dict[int, list[GangPeriod]]:
    """By vessel, in order of time, and without the frozen past."""
    problem, work = grid.problem, plan.work_columns
    period, _, section, _, _ = work
    moves, (travel, handover) = problem.possible_moves(work), problem.changeover_minutes(work)
    found = {}
    for vessel in bays_to_work(grid):
        first, berth, depart = plan.calls[vessel]
        there = (section >= first) & (section < first + problem.vessels[vessel].length)
        own = np.flatnonzero(there & (period >= max(berth, problem.past.now)) & (period < depart))
        tasks = sorted((plan.work[index], index) for index in own.tolist())
        held = {task[:2] for task, _ in tasks}
        found[vessel] = [
            GangPeriod(
                *task[:3], problem.rate(task), float(moves[i]),
                float(handover[i] + travel[i] * ((task.period - 1, task.crane) not in held)),
            )
            for task, i in tasks
        ]  # fmt: skip
    return found


def work_ends(grid: Grid, plan: Plan) -> dict[int, int]:
    """By vessel: the period after its last gang."""
    return {v: own[-1].period + 1 if own else 0 for v, own in _gang_periods(grid, plan).items()}


@lru_cache(maxsize=256)
def ship_gangs(grid: Grid, plan: Plan, vessel: int) -> "ShipGangs":
    return ShipGangs(grid, plan, vessel)


class ShipGangs:
    """`problem` counts minutes from the period `origin`, and its cranes are those of `rail`."""

    def __init__(self, grid: Grid, plan: Plan, vessel: int) -> None:
        self.grid, self.vessel, self.bays = grid, vessel, bays_to_work(grid)[vessel]
        self.row, self.call = grid.rows[vessel], plan.calls[vessel]
        self.gangs = _gang_periods(grid, plan)[vessel]
        self.origin = self.gangs[0].period if self.gangs else grid.problem.past.now
        self.start = grid.scale.time(self.origin)
        cranes = [gang.crane for gang in self.gangs] or [0]
        self.rail = range(min(cranes), max(cranes) + 1)
        self.quay = grid.scale.quay_at(self.call.section)
        self.side = side_of(grid.tables, self.row)
        self.bow_is_low = bow_is_low(grid.tables, self.quay.name, self.side)
        self.pitch = bay_work.bay_pitch(self.row)
        numbers = (bay.number for bay in (*bay_work.ship_bays(self.row), *self.bays))
        self.positions = rail_positions(numbers, self.bow_is_low)
        work, self.steps = work_as_problem(grid.tables, self.row, self.bays, self.positions)
        self._step_index = {name: index for index, name in enumerate(self.steps)}
        self.problem = replace(work, cranes=tuple(map(self._crane, self.rail)))

    def middle(self, bay: int) -> float:
        """The metres from the low end of the hull to the middle of a bay."""
        return bay_work.bay_middle(bay, self.row["loa_m"], self.pitch, self.bow_is_low)

    def section_of(self, bay: int) -> int:
        scale, size = self.grid.scale, self.grid.problem.vessels[self.vessel].length
        mark = self.grid.low_end(self.vessel, self.call.section) + self.middle(bay)
        return min(scale.section(mark, self.quay.name), self.call.section + size - 1)

    def _crane(self, crane: int) -> split.SplitCrane:
        periods = range(self.origin, self.gangs[-1].period + 1 if self.gangs else self.origin)
        own = {gang.period: gang for gang in self.gangs if gang.crane == crane}
        return split.SplitCrane(
            rates=tuple(own[t].rate if t in own else 0.0 for t in periods),
            lost=tuple(own[t].lost_min if t in own else 0.0 for t in periods),
            reach=self._reach(crane, periods),
        )

    def _reach(self, crane: int, periods: range) -> tuple[range, ...]:
        """By period: the bays within its own reach that no parked crane cuts off."""
        cranes = self.grid.problem.cranes
        own, span = cranes[crane].reach, slice(periods.start, periods.stop)
        parked = np.array([each.parked[span] for each in cranes])
        if own == self.quay.sections and (parked < 0).all():
            return ()
        lows = np.max(parked[:crane], axis=0, initial=own.start - 1)
        highs = np.min(
            parked[crane + 1 :], axis=0, initial=own.stop, where=parked[crane + 1 :] >= 0
        )
        sections = {place: self.section_of(bay) for bay, place in self.positions.items()}

        @lru_cache
        def between(low: int, high: int) -> range:
            places = [place for place, section in sections.items() if low < section < high]
            return range(min(places), max(places) + 1) if places else range(0)

        return tuple(map(between, lows.tolist(), highs.tolist()))

    def minute(self, moment: datetime) -> int:
        return round(self.grid.scale.clock.between(self.start, moment) / MINUTE)

    def moment(self, minute: float) -> datetime:
        return self.grid.scale.clock.later(self.start, minute * MINUTE)

    def crane_name(self, crane: int) -> str:
        return self.grid.problem.cranes[self.rail[crane]].name

    def for_solver(self, job: Job) -> split.Job | None:
        """None if the ship has no such step to do, or if that crane has no gang on it."""
        step = self._step_index.get((job.bay, job.step))
        crane = self.grid.crane_index.get(job.crane, -1) - self.rail.start
        if step is None or not (
            0 <= crane < len(self.rail) and any(self.problem.cranes[crane].rates)
        ):
            return None
        return split.Job(step, crane, job.moves, self.minute(job.start), self.minute(job.end))

    def from_solver(
        self, jobs: Iterable[split.Job], pins: Sequence[split.JobPin]
    ) -> tuple[Job, ...]:
        """A job is marked as pinned if it has any of the moves of one of `pins`."""
        named, done = [], Counter[int]()
        for job in jobs:
            low, high = done[job.step], done[job.step] + max(1, job.moves)
            done[job.step] += job.moves
            pinned = any(
                pin.step == job.step and pin.skip < high and low < pin.skip + (pin.moves or 1)
                for pin in pins
            )
            times = self.moment(job.start), self.moment(job.end)
            named.append(
                Job(self.crane_name(job.crane), *self.steps[job.step], job.moves, *times, pinned)
            )
        return tuple(named)

    def words(self, text: str, step: int, crane: int | None, minute: int = 0) -> str:
        """One of the solver's messages, with the names that people know."""
        name = "" if crane is None else self.crane_name(crane)
        moment = formats.moment(self.moment(minute))
        return tr(text).format(bay=f"{self.steps[step][0]:02}", crane=name, moment=moment)
