"""Plans to and from the kernel's cells."""

import math
from collections.abc import Iterator

import numpy as np

from solver.kernel import arrays
from solver.kernel.arrays import DONE, KEEP, NONE, Baseline, ProblemData
from solver.plan import UNPLACED, Call, Plan, Task
from solver.problem import Problem

NO_BASELINE = Baseline(
    np.zeros((0, 0), arrays.CELL), np.zeros((0, 0)), np.zeros(0, arrays.CALL), KEEP, 0.0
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
    work = (*past.work, *_needed_work(problem, data, cells[:end], bay_at))
    tracks = cells["section"][past.now : end].T.tolist()
    history = past.crane_sections or [track[:1] * past.now for track in tracks]
    return Plan(
        tuple(stays[v] for v in range(len(calls))),
        work,
        tuple((*old, *new)[:end] for old, new in zip(history, tracks, strict=True)),
    )


def _needed_work(
    problem: Problem, data: ProblemData, cells: np.ndarray, bay_at: np.ndarray
) -> Iterator[Task]:
    times, cranes = np.nonzero(cells["operator"][data.now :] != NONE)
    times += data.now
    sections, operators, given = (cells[key][times, cranes] for key in _GANG)
    caps = np.minimum(data.crane_rates[cranes], data.operators["rate"][operators])
    columns = times, cranes, sections, operators, given, bay_at[times, sections], caps
    pinned = {
        (t, pin.crane) for pin in problem.work_pins if pin.trucks for t in range(pin.start, pin.end)
    }
    latest = {task.crane: task for task in sorted(problem.past.work)}
    left, travel, truck_rate = data.moves.tolist(), data.travel.tolist(), data.truck_rate
    for t, crane, section, operator, trucks, bay, cap in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        if bay == NONE or left[bay] <= DONE:
            continue
        share = 1.0
        if data.changeovers and (before := latest.get(crane)) and before.period == t - 1:
            share -= travel[abs(section - before.section)]
            share = max(share - data.handover * (operator != before.operator), 0.0)
        rate = cap if cap * share < left[bay] else left[bay] / share
        needed = math.ceil(rate / truck_rate - 1e-9) if share > 1e-9 else 1
        if needed < trucks and (t, crane) not in pinned:
            trucks = max(needed, 1)
        left[bay] -= min(cap, trucks * truck_rate) * share
        latest[crane] = task = Task(t, crane, section, operator, trucks)
        yield task


def _bay_map(data: ProblemData, stays: dict[int, Call], end: int) -> np.ndarray:
    """By period and section: the bay that can be worked there."""
    bay_at = np.full((end, data.allowed.shape[1]), NONE, np.int32)
    ships = data.ships[["first_bay", "size", "berthing"]].tolist()
    for v, (section, berth, depart) in stays.items():
        first, size, berthing = ships[v]
        if 0 <= section <= bay_at.shape[1] - size:
            during = slice(max(berth + berthing, data.now), max(depart - data.unberthing, 0))
            bay_at[during, section : section + size] = np.arange(first, first + size)
    return bay_at


def to_baseline(data: ProblemData, plan: Plan) -> Baseline:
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
    t, crane, section, operator, trucks = (a[usable] for a in (t, crane, section, operator, trucks))
    trucks = np.minimum(trucks, data.max_trucks)
    for key, values in zip(_GANG, (section, operator, trucks), strict=True):
        cells[key][t, crane] = values
    cells["bay"][t, crane] = bay_at[t, section]

    to_come = np.zeros((end, sections))
    rate = np.minimum(data.crane_rates[crane], data.operators["rate"][operator])
    old = np.where(t > data.now, cells[t - 1, crane], data.before[crane])
    lost = data.travel[abs(section - old["section"])] + data.handover * (
        operator != old["operator"]
    )
    share = np.where(old["operator"] == NONE, 1.0, np.maximum(1 - lost, 0.0))
    to_come[t, section] = np.minimum(rate, trucks * data.truck_rate) * share
    calls = np.zeros(len(data.ships), arrays.CALL)
    calls["section"] = NONE
    for v, (first, berth, depart) in stays.items():
        calls[["section", "berth", "late_berth", "depart"]][v] = first, berth, berth, depart
        calls["worked"][v] = depart - data.unberthing
        stay = to_come[max(berth, 0) : depart, max(first, 0) : first + data.ships["size"][v]]
        stay[:] = np.cumsum(stay[::-1], axis=0)[::-1]
    return Baseline(cells, to_come, calls, KEEP, 0.0)
