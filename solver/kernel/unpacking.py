"""Plans to and from the kernel's cells."""

import numpy as np

from solver.kernel import arrays
from solver.kernel.arrays import DONE, NONE, Baseline, ProblemData
from solver.plan import UNPLACED, Call, Plan, Task, columns_of
from solver.problem import Problem

NO_BASELINE = Baseline(
    np.zeros((0, 0), arrays.CELL), np.zeros((0, 0)), np.zeros(0, arrays.CALL), False, 0.0
)
_GANG = ("section", "operator", "trucks")


def to_plan(
    problem: Problem, data: ProblemData, order: np.ndarray, calls: np.ndarray, cells: np.ndarray
) -> Plan:
    """With the frozen past in front, and without work or trucks that a bay does not need."""
    past, stays = problem.past, dict(problem.past.calls)
    planned = calls[["section", "late_berth", "depart"]].tolist()
    stays |= {v: Call(*planned[v]) for v in order.tolist()}
    end = max(call.depart for call in stays.values())
    bay_at = _bay_map(data, {v: stays[v] for v in order.tolist()}, end)
    work = _needed_work(problem, data, cells[:end], bay_at)
    tracks = cells["section"][past.now : end].T.tolist()
    history = past.crane_sections or [track[:1] * past.now for track in tracks]
    return Plan(
        tuple(stays[v] for v in range(len(calls))),
        (*past.work, *map(Task._make, work.T.tolist())),
        tuple((*old, *new)[:end] for old, new in zip(history, tracks, strict=True)),
    )


def _needed_work(
    problem: Problem, data: ProblemData, cells: np.ndarray, bay_at: np.ndarray
) -> np.ndarray:
    """The cells' work as the columns of `Task`, up to each bay's last move."""
    times, cranes = np.nonzero(cells["operator"][data.now :] != NONE)
    times += data.now
    work = np.array([times, cranes, *(cells[key][times, cranes] for key in _GANG)])
    work = work[:, bay_at[work[0], work[2]] != NONE]
    while True:
        bays, (moves, hours) = bay_at[work[0], work[2]], _output(problem, work)
        by_bay = np.argsort(bays, kind="stable")
        before = np.empty_like(moves)
        for tasks in np.split(by_bay, np.flatnonzero(np.diff(bays[by_bay])) + 1):
            before[tasks] = moves[tasks].cumsum() - moves[tasks]
        left = data.moves[bays] - before
        if (left > DONE).all():
            break
        # A task that is dropped may spare the next its changeover, and so make another needless.
        work = work[:, left > DONE]
    needed = np.minimum(moves, left) / np.maximum(problem.truck_rate * hours, 1e-9)
    pinned = np.zeros(cells.shape, np.bool_)
    for pin in problem.work_pins:
        pinned[max(pin.start, 0) : pin.end, pin.crane] |= bool(pin.trucks)
    work[4] = np.where(pinned[work[0], work[1]], work[4], np.ceil(needed - 1e-9).clip(1, work[4]))
    return work


def _output(problem: Problem, work: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By task after the frozen past: its moves, and the hours that changeovers leave it."""
    last = problem.work_before(problem.past.now) if problem.past.now else []
    work = np.hstack([columns_of(last), work])
    hours = problem.period_hours - np.add(*problem.changeover_minutes(work)) / 60
    return problem.possible_moves(work)[len(last) :], hours[len(last) :]


def _bay_map(data: ProblemData, stays: dict[int, Call], end: int) -> np.ndarray:
    """By period and section: the bay that can be worked there."""
    bay_at = np.full((end, data.allowed.shape[1]), NONE, np.int32)
    ships = data.ships[["first_bay", "size", "berthing", "unberthing"]].tolist()
    for v, (section, berth, depart) in stays.items():
        first, size, berthing, unberthing = ships[v]
        if 0 <= section <= bay_at.shape[1] - size:
            during = slice(max(berth + berthing, data.now), max(depart - unberthing, 0))
            bay_at[during, section : section + size] = np.arange(first, first + size)
    return bay_at


def to_baseline(problem: Problem, data: ProblemData, plan: Plan) -> Baseline:
    """A plan's work, less whatever today's roster and cranes no longer allow."""
    horizon, cranes = data.rail.shape
    end, sections = min(max(plan.end, data.now), horizon), data.allowed.shape[1]
    cells = np.zeros((end, cranes), arrays.CELL)
    cells["operator"] = cells["bay"] = NONE
    for crane, track in enumerate(plan.crane_sections[:cranes]):
        cells["section"][: len(track), crane] = np.clip(track[:end], 0, sections - 1)
    stays = {v: call for v, call in enumerate(plan.calls) if call != UNPLACED}
    bay_at = _bay_map(data, stays, end)

    work = plan.work_columns.T
    limits = (end, cranes, sections, len(data.operators), arrays.NEVER)
    t, crane, section, operator, trucks = work[((work >= 0) & (work < limits)).all(axis=1)].T
    usable = (bay_at[t, section] != NONE) & data.on_duty[t, operator] & (trucks > 0)
    usable &= ~data.rail["down"][t, crane]
    work = np.array([t, crane, section, operator, np.minimum(trucks, data.max_trucks)])[:, usable]
    t, crane, section = work[:3]
    for key, values in zip(_GANG, work[2:], strict=True):
        cells[key][t, crane] = values
    cells["bay"][t, crane] = bay_at[t, section]

    to_come = np.zeros((end, sections))
    to_come[t, section], _ = _output(problem, work)
    calls = np.zeros(len(data.ships), arrays.CALL)
    calls["section"] = NONE
    for v, (first, berth, depart) in stays.items():
        calls[["section", "berth", "late_berth", "depart"]][v] = first, berth, berth, depart
        calls["worked"][v] = depart - data.ships["unberthing"][v]
        stay = to_come[max(berth, 0) : depart, max(first, 0) : first + data.ships["size"][v]]
        stay[:] = np.cumsum(stay[::-1], axis=0)[::-1]
    return Baseline(cells, to_come, calls, False, 0.0)
