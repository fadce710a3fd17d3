"""Keeps an edit local: away from it, the crane work that people already hold stays as it is."""

import numpy as np
from numpy.typing import NDArray

from solver.kernel.arrays import DONE, FAULT, NONE, Baseline, CraneSchedule
from solver.kernel.packing import new_schedule
from solver.rules import check
from solver.search.local_search import LocalSearch

ROUNDS = 4
"""How often the periods with new work are widened before the old work is given up."""
STEPS = 8_000
"""In each round, to find the moves that bays lack where old and new work meet."""
SAME_COST = 0.01
"""In periods. Old work is not put back at the price of leaving a vessel without cranes."""

Periods = NDArray[np.bool_]


def changed_periods(schedule: CraneSchedule, baseline: Baseline) -> Periods:
    """Where a crane stands elsewhere than in the baseline, or has another operator."""
    gang, known = ["section", "operator"], min(len(schedule.cells), len(baseline.cells))
    changed = np.ones(len(schedule.cells), np.bool_)
    changed[:known] = (schedule.cells[gang][:known] != baseline.cells[gang][:known]).any(axis=1)
    return changed


def first_touched(ls: LocalSearch, schedule: CraneSchedule, baseline: Baseline) -> int:
    """The first period that an edit has changed, or that holds pinned work."""
    touched = changed_periods(schedule, baseline) | _changed_stays(schedule, baseline)
    touched |= _short_stays(schedule) | schedule.cells["locked"].any(axis=1)
    return next((t for t in np.flatnonzero(touched).tolist() if t >= ls.data.now), len(touched))


def lock_before_edit(ls: LocalSearch, schedule: CraneSchedule, baseline: Baseline) -> None:
    """Locks the work before the first change, so that an edit on Tuesday leaves Monday alone."""
    ls.cost(schedule)  # Tells each cell its bay, and each bay what it is short of.
    schedule.cells["locked"][: first_touched(ls, schedule, baseline)] = True


def repaired(ls: LocalSearch, schedule: CraneSchedule, steps: int) -> bool:
    """Looks for the moves that bays are short of. Whether the plan is then valid."""
    if ls.tighten(schedule, 0, steps) >= FAULT:
        return False
    # Making up a pinned bay's moves can revive a pin that had lapsed.
    return not (ls.problem.work_pins and check(ls.problem, ls.plan(schedule)))


def with_least_change(
    ls: LocalSearch, schedule: CraneSchedule, baseline: Baseline
) -> CraneSchedule:
    """`schedule`'s times, with the baseline's work put back in as many periods as can be.

    New work is taken only around the vessels that changed, and then ever further out, until
    every bay is finished.
    """
    schedule = ls.copy_schedule(schedule)
    cost, changed = ls.cost(schedule), changed_periods(schedule, baseline)
    anew = _changed_stays(schedule, baseline) | ~_still_allowed(ls, schedule, baseline)
    for _ in range(ROUNDS):
        if not (changed & ~anew).any():
            break
        trial, kept = ls.copy_schedule(schedule), np.flatnonzero(~anew)
        for key in ("section", "operator", "trucks"):
            trial.cells[key][kept] = baseline.cells[key][kept]
        ls.cost(trial)
        trial.cells["locked"][~(changed & (anew | _short_stays(trial)))] = True
        if repaired(ls, trial, STEPS) and ls.cost(trial) <= cost + SAME_COST:
            return ls.copy_schedule(trial)
        anew |= _short_stays(trial)
    return schedule


def with_held_stretches(ls: LocalSearch, best: CraneSchedule, held: CraneSchedule) -> CraneSchedule:
    """`best`, with the held plan back in each busy stretch in which that is no worse.

    A stretch ends where the quay is empty in both plans. A search that gains on one day thus
    leaves no chance changes on another.
    """
    first = np.minimum(best.calls["berth"], held.calls["berth"])
    end = np.maximum(best.calls["depart"], held.calls["depart"])
    order = best.order[np.argsort(first[best.order])]
    cuts = np.flatnonzero(first[order[1:]] > np.maximum.accumulate(end[order[:-1]])) + 1
    cost = ls.cost(best)
    for vessels in np.split(order, cuts) if len(cuts) else ():
        cells = np.concatenate([best.cells, held.cells[len(best.cells) :]])
        periods = slice(max(first[vessels].min(), 0), held.calls["depart"][vessels].max())
        calls = best.calls.copy()
        calls[vessels], cells[periods] = held.calls[vessels], held.cells[periods]
        trial = new_schedule(ls.data, best.order, calls, cells)
        if (trial_cost := ls.cost(trial)) <= cost + 1e-9:
            best, cost = trial, trial_cost
    return best


def keep_pinned_drivers(ls: LocalSearch, schedule: CraneSchedule, baseline: Baseline) -> None:
    """Gives pinned work its old operators back. Calming cannot, since it leaves pins alone."""
    data, rates = ls.data, ls.data.operators["rate"]
    # Where a handover costs time the decoder has kept them already, and a change is not free.
    for pin in () if data.handover else data.pins:
        crane, t = pin["crane"], pin["period"]
        if t >= min(len(schedule.cells), len(baseline.cells)):
            break
        locked, operators = schedule.cells["locked"][t], schedule.cells["operator"][t]
        given, wanted = operators[crane], baseline.cells["operator"][t, crane]
        named, theirs = data.pins["operator"][data.pins["period"] == t], operators == wanted
        free = locked[crane] and wanted != NONE and not {given, wanted} & set(named)
        if free and data.on_duty[t, wanted] and not locked[theirs].any():
            # No bay may lose by it.
            gain = rates[wanted] - rates[given]
            if gain == 0 or (gain > 0 and not theirs.any()):
                operators[theirs], operators[crane] = given, wanted


def _changed_stays(schedule: CraneSchedule, baseline: Baseline) -> Periods:
    periods, stay = np.zeros(len(schedule.cells), np.bool_), ["section", "late_berth", "depart"]
    changed = (schedule.calls[stay] != baseline.calls[stay])[schedule.order]
    for call in schedule.calls[schedule.order[changed]]:
        periods[max(call["late_berth"], 0) : call["depart"]] = True
    return periods


def _short_stays(schedule: CraneSchedule) -> Periods:
    periods = np.zeros(len(schedule.cells), np.bool_)
    for bay in schedule.bays[schedule.bays["short"] > DONE]:
        periods[bay["start"] : bay["end"]] = True
    return periods


def _still_allowed(ls: LocalSearch, schedule: CraneSchedule, baseline: Baseline) -> Periods:
    """Where the baseline's gangs fit today's rail and truck pool, and meet no pinned work."""
    known = min(len(schedule.cells), len(baseline.cells))
    cells, rail = baseline.cells[:known], ls.data.rail[:known]
    sections = cells["section"]
    allowed = np.zeros(len(schedule.cells), np.bool_)
    allowed[:known] = (
        ((rail["low"] <= sections) & (sections <= rail["high"])).all(axis=1)
        & (np.diff(sections) > 0).all(axis=1)
        & (cells["trucks"].sum(axis=1) <= ls.data.periods["trucks"][:known])
    )
    return allowed & ~schedule.cells["locked"].any(axis=1)
