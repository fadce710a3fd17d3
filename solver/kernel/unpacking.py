"""Plans to and from the kernel's cells."""

import math

import numpy as np

from solver.kernel import arrays
from solver.kernel.arrays import DONE, KEEP, NONE, Baseline, ProblemData
from solver.plan import UNPLACED, Call, Plan, Task
from solver.problem import Problem

NO_BASELINE = Baseline(
    np.zeros((0, 0), arrays.CELL), np.zeros((0, 0)), np.zeros(0, arrays.CALL), KEEP, 0.0
)


def to_plan(
    problem: Problem, data: ProblemData, order: np.ndarray, calls: np.ndarray, cells: np.ndarray
) -> Plan:
    """With the frozen past in front, and without work or trucks that a bay does not need."""
    past, stays = problem.past, dict(problem.past.calls)
    for v in order.tolist():
        stays[v] = Call(*calls[["section", "late_berth", "depart"]][v].item())
    end = max(call.depart for call in stays.values())
    bay_at = _bay_map(data, {v: stays[v] for v in order.tolist()}, end)
    left, rates, operators = data.moves.tolist(), data.crane_rates, data.operators["rate"]
    times, cranes = np.nonzero(cells["operator"][past.now : end] != NONE)
    times += past.now
    busy = cells[times, cranes]
    caps = np.minimum(rates[cranes], operators[busy["operator"]]).tolist()
    bays = bay_at[times, busy["section"]].tolist()
    rows = zip(
        times.tolist(),
        cranes.tolist(),
        busy[["section", "operator", "trucks"]].tolist(),
        bays,
        caps,
        strict=True,
    )
    pinned = {
        (t, pin.crane) for pin in problem.work_pins if pin.trucks for t in range(pin.start, pin.end)
    }
    work = list(past.work)
    latest = {task.crane: task for task in sorted(past.work)}
    for t, crane, (section, operator, trucks), bay, cap in rows:
        if bay != NONE and left[bay] > DONE:
            task, before = Task(t, crane, section, operator, trucks), latest.get(crane)
            share = 1.0
            if data.changeovers and before and before.period == t - 1:
                share -= sum(problem.changeover(before, task)) / 60 / problem.period_hours
            if (t, crane) not in pinned:
                rate = min(cap, left[bay] / share) if share > 1e-9 else 0.0
                trucks = min(trucks, max(1, math.ceil(rate / data.truck_rate - 1e-9)))
            left[bay] -= min(cap, trucks * data.truck_rate) * share
            latest[crane] = task._replace(trucks=trucks)
            work.append(latest[crane])
    tracks = cells["section"][past.now : end].T.tolist()
    history = past.crane_sections or [track[:1] * past.now for track in tracks]
    return Plan(
        tuple(stays[v] for v in range(len(calls))),
        tuple(work),
        tuple((*old, *new)[:end] for old, new in zip(history, tracks, strict=True)),
    )


def _bay_map(data: ProblemData, stays: dict[int, Call], end: int) -> np.ndarray:
    """By period and section: the bay that can be worked there."""
    bay_at = np.full((end, data.allowed.shape[1]), NONE, np.int32)
    for v, (section, berth, depart) in stays.items():
        first, size, berthing = data.ships[["first_bay", "size", "berthing"]][v].item()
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

    work = np.array(plan.work, np.int64).reshape(-1, 5)
    limits = (end, cranes, sections, len(data.operators), arrays.NEVER)
    t, crane, section, operator, trucks = work[((work >= 0) & (work < limits)).all(axis=1)].T
    usable = (bay_at[t, section] != NONE) & data.on_duty[t, operator] & (trucks > 0)
    usable &= ~data.rail["down"][t, crane]
    t, crane, section, operator, trucks = (a[usable] for a in (t, crane, section, operator, trucks))
    trucks = np.minimum(trucks, data.max_trucks)
    for key, values in (("section", section), ("operator", operator), ("trucks", trucks)):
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
