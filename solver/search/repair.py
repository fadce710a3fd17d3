"""Whole plans without a search, and the reason when there is none."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solver.freezing import frozen
from solver.kernel.arrays import FAULT, NONE, Baseline, CraneSchedule
from solver.kernel.unpacking import to_baseline, to_plan
from solver.labels import translatable
from solver.obstacles import blame_pin, find_obstacles, run_out, work_pin_fault
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import Violation, check, violation
from solver.search import stability
from solver.search.calming import calm_quickly
from solver.search.construction import first_come_layout, held_layout, make_way
from solver.search.local_search import LocalSearch, QuayLayout

REPAIRING = 30_000
LAST_RESORT = 2_000_000
"""Steps in which to make up the moves of a plan, where there is no other."""
MORE_GANGS, GANG_SHIFT_HOURS = 1.05, 12.0
"""After an edit, gang-shifts well beyond this multiple of the old plan's cost so many hours."""
TIGHTENING = 80_000
"""Steps after an edit: few enough that the chart answers at once."""


def first_come_plan(problem: Problem) -> Plan:
    ls = LocalSearch.of(problem)
    layout = first_come_layout(ls)
    return _plan_or_reasons(ls, first_come_schedule(ls, layout), layout)


def restaffed_plan(problem: Problem, plan: Plan, since: int = 0) -> Plan:
    """What lies before `since` is frozen, unless it no longer fits the problem."""
    since = min([since, *map(len, plan.crane_sections)])
    if since > problem.past.now and not find_obstacles(later := frozen(problem, plan, since)):
        with suppress(NoPlanError):
            if not check(problem, bent := restaffed_plan(later, plan)):
                return bent
    ls = LocalSearch.of(problem, plan)
    return _plan_or_reasons(ls, *restaffed_schedule(ls, plan))


def calmed_plan(problem: Problem, plan: Plan) -> Plan:
    """A valid plan with calmer crane work, at no cost."""
    ls = LocalSearch.of(problem)
    if not len(ls.vessels) or ls.cost(schedule := ls.schedule_of(plan)) >= FAULT:
        return plan
    for _ in range(3):
        calm_quickly(ls, schedule)
    return min(ls.plan(schedule), plan, key=lambda each: round(problem.objective(each), 6))


def _plan_or_reasons(ls: LocalSearch, schedule: CraneSchedule | None, layout: QuayLayout) -> Plan:
    if schedule is None:
        raise NoPlanError(why_stuck(ls, layout))
    return ls.plan(schedule)


def first_come_schedule(
    ls: LocalSearch, layout: QuayLayout, calm: bool = True
) -> CraneSchedule | None:
    if (schedule := _any_schedule(ls, layout)) and calm:
        calm_quickly(ls, schedule)
    return schedule


def _any_schedule(ls: LocalSearch, layout: QuayLayout) -> CraneSchedule | None:
    """The layout's plan. If the decoder runs out of roster or tide, tightening may yet find one.

    For that the layout is decoded with ever fewer moves until it fits, and the rest are made up.
    """
    if layout.valid:
        return ls.schedule(layout)
    for share in (0.98, 0.95, 0.92, 0.88, 0.84, 0.8):
        lighter = ls.with_data(ls.data._replace(moves=ls.data.moves * share))
        if not ls.halt[0] and (schedule := lighter.schedule(layout)):
            return schedule if stability.repaired(ls, schedule, LAST_RESORT) else None
    return None


def restaffed_schedule(ls: LocalSearch, plan: Plan) -> tuple[CraneSchedule | None, QuayLayout]:
    """The best of a few ways to keep to an old plan, and its layout."""
    baseline = to_baseline(ls.problem, ls.data, plan)
    old = baseline.calls

    allowed_gangs = MORE_GANGS * ls.gangs_by_shift(baseline.cells).sum() + len(ls.data.crane_rates)

    def disruption(layout: QuayLayout, way: Baseline) -> float:
        """A departure that changes must gain at least a period to be worth the telling.

        A plan that saves gangs must not be staffed anew at full speed, whatever time that gains.
        """
        changes = (layout.calls["depart"] - old["depart"])[layout.order]
        cost = float(layout.plain_cost + np.count_nonzero(changes))
        if (changes < 0).any() and (staffed := ls.schedule(layout, way)):
            added = max(ls.gangs_by_shift(staffed.cells).sum() - allowed_gangs, 0)
            cost += added * GANG_SHIFT_HOURS / ls.problem.period_hours
        return cost

    eager = held_layout(ls, old)
    waiting = eager.copy()
    waiting.calls["not_before"] = old["berth"] * ~ls.data.ships["on_time"]
    ways = [baseline, baseline._replace(yields=True)]
    tried = [(make_way(ls, waiting, way), way) for way in ways]
    kept = ls.schedule(*tried[0])
    edit = stability.first_touched(ls, kept, baseline) if kept else 0
    if kept and edit < len(kept.cells):
        # Slack that the old plan left before the edit is not the edit's to take up.
        eager.calls["not_before"] = waiting.calls["not_before"] * (old["depart"] <= edit)
    tried += [(make_way(ls, eager, way), way) for way in ways]
    # The last way staffs anew from the edit until the last vessel that it delays has left.
    yielded, _ = tried[-1]
    departs = yielded.calls["depart"][yielded.order]
    end = departs[departs > old["depart"][yielded.order]].max(initial=edit)
    afresh = baseline._replace(cells=baseline.cells.copy(), to_come=baseline.to_come.copy())
    gap = slice(edit, end if kept and yielded.valid else None)
    afresh.cells["operator"][gap], afresh.to_come[gap] = NONE, 0.0
    tried.append((make_way(ls, eager, afresh), afresh))
    layout, way = min(tried, key=lambda pair: disruption(*pair))
    if not layout.valid:
        return _any_schedule(ls, tried[-1][0]), tried[-1][0]
    schedule, least = ls.schedule(layout, way), disruption(layout, way)
    if (layout.calls["depart"] <= old["depart"])[layout.order].all():
        return _tidied(ls, schedule, baseline), layout
    # Rather than keep a vessel for the last moves of a bay, look for them in others' spare time.
    for grace in (3.0, 1.0, 0.3):
        lenient = baseline._replace(grace=grace * ls.data.usual_rate)
        hopeful = make_way(ls, waiting, lenient)
        if disruption(hopeful, lenient) < least and (made := _repaired(ls, hopeful, lenient)):
            schedule = made
            break
    return _tidied(ls, schedule, baseline), layout


def _repaired(ls: LocalSearch, layout: QuayLayout, lenient: Baseline) -> CraneSchedule | None:
    """The layout's plan with the moves that `lenient` let off made after all, if they can be."""
    schedule = ls.schedule(layout, lenient)
    if schedule is None:
        return None
    stability.lock_before_edit(ls, schedule, lenient)
    return ls.copy_schedule(schedule) if stability.repaired(ls, schedule, REPAIRING) else None


def _tidied(
    ls: LocalSearch, schedule: CraneSchedule | None, baseline: Baseline
) -> CraneSchedule | None:
    """Wins back what the edit lost, and no more, so that the cost told is the edit's own."""
    if schedule is None:
        return schedule
    old, place = baseline.calls, ["section", "late_berth"]
    moved = schedule.calls[place] != old[place]
    if (moved | (schedule.calls["depart"] > old["depart"]))[schedule.order].any():
        stability.lock_before_edit(ls, schedule, baseline)
        schedule.floors[:] = old["depart"] * ~moved
        ls.tighten(schedule, TIGHTENING, TIGHTENING // 12)
    schedule = stability.with_least_change(ls, schedule, baseline)
    stability.keep_pinned_drivers(ls, schedule, baseline)
    changed = stability.changed_periods(schedule, baseline)
    edges = np.flatnonzero(np.diff(changed, prepend=False, append=False))
    if len(edges):
        calm_quickly(ls, schedule, edges.reshape(-1, 2).tolist())
    return schedule


def why_stuck(ls: LocalSearch, layout: QuayLayout) -> list[Violation]:
    """What is wrong with the best layout that could be found."""
    reasons = list(_faults(ls, ls.decode(layout, record=True)))
    return reasons or [
        violation(
            ls.problem,
            "R7",
            translatable("Allow the search more time, remove pins or gang limits, or add shifts."),
        )
    ]


def _faults(ls: LocalSearch, layout: QuayLayout) -> Iterator[Violation]:
    problem, calls = ls.problem, layout.calls
    order = sorted(layout.order.tolist(), key=lambda v: calls["berth"][v])
    if stranded := [v for v in order if calls["depart"][v] > problem.horizon]:
        yield run_out(problem, stranded[0])
        return
    for v in order:
        term, (section, berth, _) = ls.terms[v], calls[["section", "berth", "depart"]][v].item()
        if term.on_time and berth > term.earliest:
            text = translatable(
                "{vessel} is pinned to berth at {moment}, "
                "but the quay is not open and clear for it until {free}. Free it."
            )
            others = [
                problem.vessels[u].name
                for u in order
                if calls["berth"][u] < berth and calls["depart"][u] > term.earliest
                if -len(ls.terms[u].bays) < calls["section"][u] - section < len(term.bays)
            ]
            if others:
                text = translatable(
                    "{vessel} is pinned to berth at {moment}, "
                    "but {other} holds that place until {free}. Free one of them."
                )
            free = problem.labels.moment(berth)
            yield violation(
                problem,
                "pin",
                text,
                vessel=v,
                period=term.earliest,
                other=", ".join(others),
                free=free,
            )
    ls.solution.cells["operator"][calls["depart"][order].max() :] = NONE
    plan = to_plan(problem, ls.data, layout.order, calls, ls.solution.cells)
    for broken in check(problem, plan):
        t = broken.period or 0
        pins = [
            pin
            for pin in problem.work_pins
            if (pin.vessel, pin.crane) == (broken.vessel, broken.crane) and pin.start <= t < pin.end
        ]
        if broken.rule == "pin" and pins:
            text = work_pin_fault(problem, pins[0], ls.terms[pins[0].vessel], t) or translatable(
                "{crane} cannot work {vessel} as pinned at {moment}: the vessel is not ready, "
                "or the rail, the trucks or other pins do not allow it."
            )
            yield blame_pin(problem, pins[0], text, t)
        elif broken.rule != "pin":
            yield broken
