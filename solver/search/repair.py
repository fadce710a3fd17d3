"""Whole plans without a search: first come first served, and an old plan mended after an edit."""

import numpy as np

from solver.freezing import frozen
from solver.kernel.arrays import FAULT, NONE, Baseline, CraneSchedule
from solver.kernel.unpacking import to_baseline
from solver.obstacles import find_obstacles
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import check
from solver.search import stability
from solver.search.calming import calm_quickly
from solver.search.construction import first_come_layout, held_layout, make_way
from solver.search.local_search import LocalSearch, QuayLayout
from solver.search.reasons import why_stuck

REPAIRING = 30_000
"""Steps in which to find the last few moves of a bay, rather than keep its vessel longer."""
LAST_RESORT = 2_000_000
"""Steps in which to make up the moves of a plan, where there is no other."""
GANG_SHIFT_HOURS = 6.0
"""What a gang-shift costs that an edit adds while it has vessels leave earlier."""
TIGHTENING = 80_000
"""Steps after an edit: few enough that the chart answers at once."""


def first_come_plan(problem: Problem) -> Plan:
    ls = LocalSearch.of(problem)
    layout = first_come_layout(ls)
    return _plan_or_reasons(ls, first_come_schedule(ls, layout), layout)


def restaffed_plan(problem: Problem, plan: Plan, since: int = 0) -> Plan:
    """What lies before `since` is frozen, unless it no longer fits the problem."""
    since = min([since, *map(len, plan.crane_sections)])
    refusal = None
    if since > problem.past.now and not find_obstacles(later := frozen(problem, plan, since)):
        try:
            if not check(problem, bent := restaffed_plan(later, plan)):
                return bent
        except NoPlanError as error:
            refusal = error
    ls = LocalSearch.of(problem, plan)
    schedule, layout = restaffed_schedule(ls, plan)
    if refusal and schedule is None:
        raise refusal  # Its reasons lie after the edit, where the planner will look for them.
    mended = _plan_or_reasons(ls, schedule, layout)
    # A plan that is still valid must not be made later.
    delayed = any(
        new.depart > old.depart for new, old in zip(mended.calls, plan.calls, strict=True)
    )
    return plan if delayed and not check(problem, plan) else mended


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
    """The old plan mended with the least disruption, and its layout.

    The decoder follows the old crane work in five ways: strictly or only until a vessel is overdue,
    each with vessels `waiting` for their old berthing or `eager` to berth, and with the edit's
    periods staffed anew.
    """
    baseline = to_baseline(ls.problem, ls.data, plan)
    old = baseline.calls

    old_gangs = ls.gangs_by_shift(baseline.cells).sum()

    def disruption(layout: QuayLayout, way: Baseline) -> float:
        """A departure that changes counts as a period lost, since the line must be told.

        Nobody asked for earlier departures, so they must not be bought with more gangs.
        """
        changes = (layout.calls["depart"] - old["depart"])[layout.order]
        cost = float(layout.plain_cost + np.count_nonzero(changes))
        if (changes < 0).any() and (staffed := ls.schedule(layout, way)):
            added = max(ls.gangs_by_shift(staffed.cells).sum() - old_gangs, 0)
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
        # Vessels that leave before the edit keep their berthing, even if they could come sooner.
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
        return _finished(ls, schedule, baseline), layout
    # Rather than keep a vessel for the last moves of a bay, look for them in others' spare time.
    for grace in (3.0, 1.0, 0.3):
        lenient = baseline._replace(grace=grace * ls.data.usual_rate)
        hopeful = make_way(ls, waiting, lenient)
        if disruption(hopeful, lenient) < least and (made := _repaired(ls, hopeful, lenient)):
            schedule = made
            break
    return _finished(ls, schedule, baseline), layout


def _repaired(ls: LocalSearch, layout: QuayLayout, lenient: Baseline) -> CraneSchedule | None:
    """The layout's plan with the few moves that `lenient` leaves undone, if they can be found."""
    schedule = ls.schedule(layout, lenient)
    if schedule is None:
        return None
    stability.lock_before_edit(ls, schedule, lenient)
    return ls.copy_schedule(schedule) if stability.repaired(ls, schedule, REPAIRING) else None


def _finished(
    ls: LocalSearch, schedule: CraneSchedule | None, baseline: Baseline
) -> CraneSchedule | None:
    """Tightens back to the old departures and no further, restores old work, and calms the new.

    So the change in cost that the planner sees is that of the edit alone.
    """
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
