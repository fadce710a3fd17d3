"""Calming: among plans with the same departures, the one that is easiest to carry out."""

from collections.abc import Iterable, Sequence

from solver.kernel.arrays import CraneSchedule
from solver.search.local_search import LocalSearch
from solver.search.searcher import Searcher
from solver.stopping import Budget

WINDOW, STRIDE = 15, 10
"""So many periods are calmed at a time, and the next window begins so many periods later."""
QUICK, THOROUGH = 80, 300
"""Steps for each period that a crane works."""
HEAT = (0.25, 0.7)
"""The range from which a window's first temperature is drawn, in units of churn."""
FRUITLESS_SWEEPS, MOST_SWEEPS = 4, 32


def calm_quickly(
    ls: LocalSearch, schedule: CraneSchedule, stretches: Iterable[Sequence[int]] | None = None
) -> float:
    """Takes the worst churn out of some stretches of periods, or all. Returns the change in it."""
    ls.cost(schedule)
    change = 0.0
    for first, end in [(0, len(schedule.cells))] if stretches is None else stretches:
        for start in range(max(first, ls.data.now), end, STRIDE):
            change += ls.calm(schedule, start, min(start + WINDOW, end), QUICK, 0.2)
    return change


def calm_best(searcher: Searcher, budget: Budget) -> tuple[float, CraneSchedule]:
    """The best plan after sweeps from first period to last, and the change in its churn."""
    ls, random = searcher.ls, searcher.ls.generator
    assert searcher.best.schedule
    schedule = ls.copy_schedule(searcher.best.schedule)
    # The first sweep is quick, so that the whole plan is seen to however short the time.
    change, fruitless = calm_quickly(ls, schedule), 0
    for sweep in range(MOST_SWEEPS):
        if fruitless == FRUITLESS_SWEEPS or budget.cancelled() or (sweep and budget.over):
            break
        before = change
        for start in range(ls.data.now - int(random.integers(STRIDE)), len(schedule.cells), STRIDE):
            change += ls.calm(schedule, start, start + WINDOW, THOROUGH, random.uniform(*HEAT))
        budget.spend(THOROUGH * int(schedule.working.sum()) / 70_000)
        fruitless = fruitless + 1 if change > before - 1e-6 else 0
    return change, schedule
