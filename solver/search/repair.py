"""Whole plans without a search, and the reason when there is none."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from solver.kernel.arrays import DROP, KEEP, NONE, YIELD, Baseline, CraneSchedule
from solver.kernel.unpacking import to_baseline, to_plan
from solver.labels import translatable
from solver.obstacles import blame_pin, run_out, work_pin_fault
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import Violation, check, violation
from solver.search import stability
from solver.search.calming import calm_quickly, calmed
from solver.search.construction import ALWAYS_PLACED, first_come_layout, held_layout, make_way
from solver.search.local_search import Layout, LocalSearch

REPAIRING = 30_000
TIGHTENING = 80_000
"""Steps after an edit: few enough that the chart answers at once."""

T = TypeVar("T")


def hurried_if(cancelled: Callable[[], bool], ls: LocalSearch, work: Callable[[], T]) -> T:
    """Does `work` on another thread, and halts `ls` once cancelled, so that it cuts corners."""
    with ThreadPoolExecutor(1, "start") as pool:
        future = pool.submit(work)
        try:
            while not cancelled() and wait([future], 0.01).not_done:
                pass
        finally:
            ls.halt[0] = True
    ls.halt[0] = False
    return future.result()


def uncalmed_first_come_plan(problem: Problem, cancelled: Callable[[], bool]) -> Plan | None:
    ls = LocalSearch.of(problem)
    layout = hurried_if(cancelled, ls, lambda: first_come_layout(ls))
    if len(ls.vessels) > ALWAYS_PLACED and cancelled():
        return None
    return _plan_or_reasons(ls, ls.schedule(layout), layout)


def first_come_plan(problem: Problem) -> Plan:
    ls = LocalSearch.of(problem)
    layout = first_come_layout(ls)
    return _plan_or_reasons(ls, first_come_schedule(ls, layout), layout)


def restaffed_plan(problem: Problem, plan: Plan) -> Plan:
    ls = LocalSearch.of(problem, plan)
    return _plan_or_reasons(ls, *restaffed_schedule(ls, plan))


def _plan_or_reasons(ls: LocalSearch, schedule: CraneSchedule | None, layout: Layout) -> Plan:
    if schedule is None:
        raise NoPlanError(why_stuck(ls, layout))
    return ls.plan(schedule)


def first_come_schedule(ls: LocalSearch, layout: Layout) -> CraneSchedule | None:
    if schedule := ls.schedule(layout):
        calm_quickly(ls, schedule)
    return schedule


def restaffed_schedule(ls: LocalSearch, plan: Plan) -> tuple[CraneSchedule | None, Layout]:
    """The best of a few ways to keep to an old plan, and its layout."""
    baseline = to_baseline(ls.data, plan)
    old = baseline.calls

    def disruption(layout: Layout) -> float:
        """A departure that changes must gain at least a period to be worth the telling."""
        return layout.plain_cost + (layout.calls["depart"] != old["depart"])[layout.order].sum()

    eager = held_layout(ls, old)
    waiting = eager.copy()
    waiting.calls["not_before"] = old["berth"] * ~ls.data.ships["on_time"]
    ways = [baseline._replace(mode=mode) for mode in (KEEP, YIELD, DROP)]
    tried = [(make_way(ls, waiting, way), way) for way in ways]
    kept = ls.schedule(*tried[0])
    edit = stability.first_touched(ls, kept, baseline) if kept else 0
    if kept and edit < len(kept.cells):
        # Slack that the old plan left before the edit is not the edit's to take up.
        eager.calls["not_before"] = waiting.calls["not_before"] * (old["depart"] <= edit)
    tried += [(make_way(ls, eager, way), way) for way in ways]
    # The last way staffs anew from the edit on, or from the start if the old work cannot be kept.
    afresh = baseline._replace(cells=baseline.cells[:edit])
    tried.append((make_way(ls, eager, afresh), afresh))
    layout, way = min(tried, key=lambda pair: disruption(pair[0]))
    if not layout.valid:
        return None, tried[-1][0]
    schedule = ls.schedule(layout, way)
    if (layout.calls["depart"] <= old["depart"])[layout.order].all():
        return _tidied(ls, schedule, baseline), layout
    # Rather than keep a vessel for the last moves of a bay, look for them in others' spare time.
    for grace in (3.0, 1.0, 0.3):
        lenient = baseline._replace(grace=grace * ls.data.usual_rate)
        hopeful = make_way(ls, waiting, lenient)
        if disruption(hopeful) < disruption(layout) and (made := _repaired(ls, hopeful, lenient)):
            schedule = made
            break
    return _tidied(ls, schedule, baseline), layout


def _repaired(ls: LocalSearch, layout: Layout, lenient: Baseline) -> CraneSchedule | None:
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
    return calmed(ls, schedule, stability.changed_periods(schedule, baseline))


def why_stuck(ls: LocalSearch, layout: Layout) -> list[Violation]:
    """What is wrong with the best layout that could be found."""
    reasons = list(_faults(ls, ls.decode(layout, record=True)))
    return reasons or [
        violation(ls.problem, "R7", translatable("No valid plan was found. Allow more time."))
    ]


def _faults(ls: LocalSearch, layout: Layout) -> Iterator[Violation]:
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
