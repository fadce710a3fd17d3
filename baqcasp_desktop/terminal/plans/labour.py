"""The labour that a plan needs, shift by shift: gangs by ship, drivers by name, and trucks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from baqcasp_desktop.terminal.grid.conversion import Grid
from solver.plan import Plan
from solver.problem import Crane, Operator


class GangsOnShip(NamedTuple):
    vessel: int
    gangs: int
    """The most that work on it at once in the shift."""
    start: datetime
    end: datetime
    """Its first and last work in the shift."""
    cranes: tuple[str, ...]


@dataclass(frozen=True)
class ShiftLabour:
    """A shift lasts from one start in the roster to the next. The first begins with the plan."""

    start: datetime
    end: datetime
    periods: range
    gangs: int
    """The most that work at once. A gang that changes ship counts once."""
    trucks: int
    """The most that work at once."""
    ships: tuple[GangsOnShip, ...]
    """In the order in which work on them begins."""
    drivers: tuple[str, ...]
    spare_drivers: tuple[str, ...]
    """Those on the roster to whom the plan gives no work in this shift."""


def labour_by_shift(grid: Grid, plan: Plan) -> tuple[ShiftLabour, ...]:
    """Every shift from the plan's start to its last departure, with or without work."""
    problem, time = grid.problem, grid.scale.time
    starts = [0, *(t for t in problem.shift_starts if 0 < t < plan.end)]
    last = min((t for t in problem.shift_starts if t >= plan.end), default=plan.end)
    shifts = []
    ships = _ships_by_shift(grid, plan)
    period, _, _, operator, trucks = plan.work_columns
    gangs = problem.gangs_by_shift(plan)
    for start, end in pairwise([*starts, last]):
        within, number = (start <= period) & (period < end), problem.shift_of(start)
        working = set(operator[within].tolist())
        on_duty = {n for n, who in enumerate(problem.operators) if who.duty[start:end].any()}
        shift = ShiftLabour(
            start=time(start),
            end=time(end),
            periods=range(start, end),
            gangs=gangs.get(number, 0),
            trucks=int(np.bincount(period[within] - start, trucks[within]).max(initial=0)),
            ships=tuple(sorted(ships[number], key=lambda ship: ship.start)),
            drivers=_names(problem.operators, working),
            spare_drivers=_names(problem.operators, on_duty - working),
        )
        shifts.append(shift)
    return tuple(shifts)


def _ships_by_shift(grid: Grid, plan: Plan) -> dict[int, list[GangsOnShip]]:
    problem, time = grid.problem, grid.scale.time
    period, crane, section, _, _ = plan.work_columns
    shift = np.searchsorted(problem.shift_starts, period, "right")
    ships: dict[int, list[GangsOnShip]] = defaultdict(list)
    for vessel, (ship, call) in enumerate(zip(problem.vessels, plan.calls, strict=True)):
        on_it = (call.berth <= period) & (period < call.depart)
        on_it &= (call.section <= section) & (section < call.section + ship.length)
        tasks = np.flatnonzero(on_it)
        for number in np.unique(shift[tasks]).tolist():
            own = tasks[shift[tasks] == number]
            first, last = int(period[own].min()), int(period[own].max())
            gangs = GangsOnShip(
                vessel=vessel,
                gangs=int(np.bincount(period[own] - first).max()),
                start=time(first),
                end=time(last + 1),
                cranes=_names(problem.cranes, set(crane[own].tolist())),
            )
            ships[number].append(gangs)
    return ships


def _names(among: Sequence[Crane | Operator], chosen: set[int]) -> tuple[str, ...]:
    return tuple(among[index].name for index in sorted(chosen))
