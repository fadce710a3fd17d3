"""The stages that bring departures forward by changing the crane work cell by cell."""

import math

from solver.kernel.arrays import CraneSchedule
from solver.search.searcher import Searcher
from solver.stopping import Budget

STEPS = 150_000
"""In one iteration."""


def tighten_layout(searcher: Searcher, budget: Budget) -> None:
    """Tightens the plan of the round's layout, until a pass over the vessels gains nothing."""
    if schedule := searcher.ls.schedule(searcher.layout):
        _tighten(searcher, schedule, budget, passes=2.5)


def keep_promises(searcher: Searcher, budget: Budget) -> None:
    """Tightens first the vessels that are late, and then any that needs no further gang for it."""
    if schedule := searcher.ls.schedule(searcher.layout):
        schedule.floors[:] = searcher.ls.data.ships["due"]
        _tighten(searcher, schedule, budget.part(0.9), passes=20)
        schedule.floors[:] = 0
        _tighten(searcher, schedule, budget.part(1.0), passes=1)


def tighten_best(searcher: Searcher, budget: Budget) -> None:
    """Tightens the best plan of all threads, with more patience for each departure."""
    ls, tuning = searcher.ls, searcher.parameters.tightening
    if not searcher.best.schedule:
        return
    schedule = ls.copy_schedule(searcher.best.schedule)
    for _, size in budget.slices():
        patience = int(ls.generator.choice(tuning.final_patience))
        searcher.keep(
            schedule, ls.tighten(schedule, int(size * STEPS), patience, tuning.final_trade)
        )


def _tighten(searcher: Searcher, schedule: CraneSchedule, budget: Budget, passes: float) -> None:
    """Goes on until so many passes over the vessels have gained nothing."""
    tuning, cost, fruitless = searcher.parameters.tightening, math.inf, 0.0
    for _, size in budget.slices():
        before, steps = cost, int(size * STEPS)
        cost = searcher.ls.tighten(schedule, steps, tuning.patience, tuning.trade)
        searcher.keep(schedule, cost)
        fruitless = fruitless + steps if cost >= before else 0
        if fruitless >= passes * tuning.patience * len(schedule.order):
            budget.spend(size)
            return
