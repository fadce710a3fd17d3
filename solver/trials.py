"""A brief search from a given plan, for trying a change to the data.

Its effort is counted in steps, so that a slow or busy computer gives the same figures. It seeks no
bound and leaves the crane work restless, as most of its plans are only compared.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from solver.kernel.loading import load
from solver.new_crane import with_new_crane
from solver.obstacles import find_obstacles
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import TOLERANCE, Problem
from solver.rules import check

if TYPE_CHECKING:
    from solver.kernel.arrays import CraneSchedule
    from solver.search.local_search import Layout, LocalSearch

TIGHTENING, PATIENCE, TRADE = 30_000, 5000, 0.3
"""The steps for each vessel, those for each try, and the chance that another leaves later."""
SLICE = 150_000
"""Steps between two looks at `cancelled`."""
COOLING, ANNEALING = (0.15, 0.06, 0.02), 60
"""Temperatures as shares of a usual stay, and the steps for each vessel at each."""
FEW = 20
"""More vessels are annealed a window at a time, and only at the lowest temperature."""
WINDOW, STRIDE, WINDOW_STEPS = 14, 6, 150


def trial(
    problem: Problem,
    start: Plan,
    layouts: int,
    seed: int = 0,
    cancelled: Callable[[], bool] = bool,
    sooner: bool = True,
) -> Plan:
    """The best of `start`, bent to the problem, and so many `layouts` annealed from it.

    Without `sooner`, it wins back only what `start` has lost. The caller must check the result.
    Raises `NoPlanError`.
    """
    if obstacles := find_obstacles(problem):
        raise NoPlanError(obstacles, proven=True)
    load()
    from solver.kernel.unpacking import to_baseline
    from solver.search.construction import held_layout
    from solver.search.local_search import LocalSearch
    from solver.search.repair import restaffed_schedule, why_stuck

    start, packed = with_new_crane(problem, start), LocalSearch.of(problem)
    ls = LocalSearch(problem, packed.terms, packed.data, seed % 2**32)
    planned = to_baseline(ls.data, start).calls
    layout = held_layout(ls, planned)
    schedules = [
        restaffed_schedule(ls, start)[0] if check(problem, start) else ls.schedule_of(start)
    ]
    for _ in range(layouts if len(ls.vessels) else 0):
        schedules.append(None if cancelled() else ls.schedule(_annealed(ls, layout, cancelled)))
    plans = []
    for schedule in filter(None, schedules):
        schedule.floors[:] = 0 if sooner else planned["depart"]
        _tighten(ls, schedule, cancelled)
        plans.append(ls.plan(schedule))
    if not plans:
        raise NoPlanError(why_stuck(ls, layout))
    return min(plans, key=problem.objective)


def calmed(problem: Problem, plan: Plan) -> Plan:
    """A valid plan with its crane work made fit to hand out, at no cost."""
    load()
    from solver.search.calming import calm_quickly
    from solver.search.local_search import LocalSearch

    ls = LocalSearch.of(problem)
    if not len(ls.vessels):
        return plan
    calm_quickly(ls, schedule := ls.schedule_of(plan))
    calm = ls.plan(schedule)
    return calm if problem.objective(calm) <= problem.objective(plan) + TOLERANCE else plan


def _tighten(ls: "LocalSearch", schedule: "CraneSchedule", cancelled: Callable[[], bool]) -> None:
    # Under changeovers a step takes twice as long, which only a short list can afford.
    halved = ls.data.changeovers and len(ls.vessels) > FEW
    for left in range(TIGHTENING * len(ls.vessels) // (1 + halved), 0, -SLICE):
        if not cancelled():
            ls.tighten(schedule, min(left, SLICE), PATIENCE, TRADE)


def _annealed(ls: "LocalSearch", layout: "Layout", cancelled: Callable[[], bool]) -> "Layout":
    layout, count = ls.decode(layout), len(ls.vessels)
    calls = layout.calls[ls.vessels]
    stay = float(np.median(calls["depart"] - calls["berth"]))
    if count <= FEW:
        best = replace(layout, cost=math.inf)
        for share in COOLING:
            layout, best = ls.anneal(layout, best, ANNEALING * count, share * stay)
        return best
    for end in (*range(WINDOW, count, STRIDE), count):
        if not cancelled():
            best, window = replace(layout, cost=math.inf), slice(end - WINDOW, end)
            _, best = ls.anneal(layout, best, WINDOW_STEPS, COOLING[-1] * stay, window)
            layout = ls.decode(best)
    return layout
