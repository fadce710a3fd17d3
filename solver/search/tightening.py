"""The stages that bring departures forward by changing the crane work cell by cell."""

import numpy as np

from solver.kernel.arrays import CraneSchedule
from solver.search.searcher import Searcher
from solver.stopping import Budget

STEPS = 150_000
"""In one iteration."""


def tighten_layout(searcher: Searcher, budget: Budget) -> None:
    """Tightens the plan of the round's layout, until that no longer gains."""
    if schedule := searcher.ls.schedule(searcher.layout):
        _tighten(searcher, schedule, budget, late_only=False)


def keep_promises(searcher: Searcher, budget: Budget) -> None:
    """In the best plan, tightens the vessels that are late, and then any that needs no new gang."""
    if searcher.best.schedule:
        schedule = searcher.ls.copy_schedule(searcher.best.schedule)
        _tighten(searcher, schedule, budget.part(0.9), late_only=True)
        _tighten(searcher, schedule, budget.part(1.0), late_only=False)


def tighten_best(searcher: Searcher, budget: Budget) -> None:
    """Tightens the best plan of all threads, with more patience, and late vessels more often."""
    ls, tuning = searcher.ls, searcher.parameters.tightening
    if not searcher.best.schedule:
        return
    schedule = ls.copy_schedule(searcher.best.schedule)
    for _, size in budget.slices():
        late_only = ls.generator.random() < tuning.late_share
        if not _set_floors(searcher, schedule, late_only):
            _set_floors(searcher, schedule, late_only=False)
        patience, steps = int(ls.generator.choice(tuning.final_patience)), int(size * STEPS)
        searcher.keep(schedule, ls.tighten(schedule, steps, patience, tuning.final_trade))


def _tighten(searcher: Searcher, schedule: CraneSchedule, budget: Budget, late_only: bool) -> None:
    """Goes on until each vessel that could leave earlier has been tried a few times in vain."""
    ls, tuning = searcher.ls, searcher.parameters.tightening
    cost, fruitless = ls.cost(schedule), 0
    searcher.keep(schedule, cost)
    tries = tuning.tries_if_late if late_only else tuning.tries
    for _, size in budget.slices():
        if fruitless >= tries * tuning.patience * _set_floors(searcher, schedule, late_only):
            return
        before, steps = cost, int(size * STEPS)
        cost = ls.tighten(schedule, steps, tuning.patience, tuning.trade)
        searcher.keep(schedule, cost)
        fruitless = fruitless + steps if cost >= before else 0


def _set_floors(searcher: Searcher, schedule: CraneSchedule, late_only: bool) -> int:
    """Keeps tightening from departures that are out of reach. Returns the vessels left to try."""
    schedule.floors[:] = searcher.line_up.earliest_departures
    if late_only:
        np.maximum(schedule.floors, searcher.ls.data.ships["due"], out=schedule.floors)
    return int((schedule.calls["depart"] > schedule.floors)[schedule.order].sum())
