"""From inputs to a schedule. All of it may be slow, so the window calls it in a worker thread.

Each function raises `DataError` for unusable inputs and `NoPlanError` when there is no plan.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.as_issued import as_issued
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.firm_hours import firm_periods, with_firm_hours
from baqcasp_desktop.terminal.plans.first_change import first_change
from baqcasp_desktop.terminal.plans.project import Options, Scenario
from baqcasp_desktop.terminal.plans.stored_plans import RejectedSchedule
from baqcasp_desktop.terminal.plans.warnings import plan_warnings
from baqcasp_desktop.terminal.split.fitting import problem_as_split, search_rounds
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import DataError, Fault, find_faults
from baqcasp_desktop.translation import tr
from solver import NoPlanError, Progress, Result, check, solve, solving
from solver.adjusting import restaff
from solver.bounds import lower_bound
from solver.obstacles import find_obstacles
from solver.outcome import AIMS, METHODS, SwarmSettings
from solver.plan import Plan

__all__ = ["AIMS", "METHODS", "NoPlanError", "Progress", "SwarmSettings"]
"""What the window and the command need of the solver, besides the functions here."""


def optimise(
    inputs: Inputs,
    options: Options,
    start: Schedule | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> tuple[Schedule, tuple[str, ...]]:
    """The best schedule found, and notes on the run.

    It starts from `start`, if given, and leaves that plan's firm hours as they are. If making the
    crane splits fit costs much, it searches again with the gang time that they really need.
    """
    is_search = options.method != "fcfs"
    firm = _firm_plan(inputs, start) if is_search else None
    grid, held = grid_of(inputs), firm or start
    splits = (held.splits or ()) if held and is_search and held.method != "fcfs" else ()
    first, *further = search_rounds(grid, options.seconds)

    def search(guide: Schedule | None, seconds: float | None) -> tuple[Schedule, Result]:
        """With time for two searches, only the second is bound to the gang time of old splits."""
        problem = grid.problem
        if guide and guide.splits and (guide is not held or not further) and is_search:
            problem = problem_as_split(grid, guide.grid, guide.plan, guide.splits)
        problem = with_firm_hours(problem, firm)
        # The search's own bound does not hold for plans with other firm hours or other splits.
        known = _bound(inputs, guide) if guide and problem is not grid.problem else None

        def report(progress: Progress) -> None:
            if on_progress:
                on_progress(progress if known is None else replace(progress, lower_bound=known))

        result = solve(
            problem,
            method=options.method,
            aim=options.aim,
            seconds=seconds,
            iterations=options.iterations,
            seed=options.seed,
            threads=options.threads,
            start=guide.plan_for(inputs) if guide else None,
            move_threshold=options.move_threshold if held or not guide else 0.0,
            swarm=options.swarm,
            cancelled=cancelled,
            on_progress=report,
        )
        plan = as_issued(grid, problem, result.plan) if is_search else result.plan
        bound = result.lower_bound if known is None else known
        return Schedule(inputs, plan, result.method, bound, result.seconds, splits), result

    best, result = search(held, first)
    found = [best]
    repairs_cost_much = best.objective > 1.01 * grid.problem.objective(result.plan)
    if further and repairs_cost_much and is_search and not (cancelled and cancelled()):
        found.append(search(best, further[0])[0])
    if held and splits and held.inputs == inputs and not isinstance(held, RejectedSchedule):
        found.append(held)  # The repairs for the splits can leave a new plan worse than this one.
    notes = result.notes
    if firm:
        text = tr("The plan is firm until {moment}. To change those hours too, lower Firm hours.")
        notes = (text.format(moment=grid.scale.moment(firm_periods(firm).stop)), *notes)
    return min(found, key=partial(_rank, options.aim)), notes


def _rank(aim: str, schedule: Schedule) -> tuple[float, ...]:
    gang_shifts = schedule.grid.problem.gang_shifts(schedule.plan)
    if aim == "time":
        return schedule.objective, gang_shifts
    return sum(filter(None, schedule.late_hours)), gang_shifts, schedule.objective


def trade_off(
    held: Schedule,
    options: Options,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> list[Schedule]:
    """Plans from the earliest departures to the fewest gangs, all with the firm hours of `held`."""
    firm = _firm_plan(held.inputs, held)
    plans = solving.trade_off(
        with_firm_hours(held.grid.problem, firm),
        held.plan,
        seconds=options.seconds or (math.inf if options.iterations else solving.DEFAULT_SECONDS),
        iterations=options.iterations,
        seed=options.seed,
        threads=options.threads,
        move_threshold=options.move_threshold,
        cancelled=cancelled,
        on_progress=on_progress,
    )
    splits = held.splits or ()
    return [Schedule(held.inputs, plan, "pso", held.lower_bound, splits=splits) for plan in plans]


def _firm_plan(inputs: Inputs, held: Schedule | None) -> Schedule | None:
    """The plan that people hold, changed only where `inputs` force it. None if nothing is firm.

    A plan made first come, first served is only a comparison, and nobody works to it.
    """
    if held is None or held.method == "fcfs" or not inputs.tables.setting("firm_h"):
        return None
    if held.inputs == inputs and not isinstance(held, RejectedSchedule):
        return held
    with suppress(NoPlanError):
        plan, splits = held.plan_for(inputs), held.splits or ()
        return Schedule(inputs, plan, held.method, _bound(inputs, held), splits=splits)
    with suppress(NoPlanError):
        return restaffed(inputs, held)
    return None


def restaffed(inputs: Inputs, before: Schedule, sketch: Plan | None = None) -> Schedule:
    """`before` mended for new inputs. Vessels keep their place and order where they can.

    A `sketch` is mended instead of its plan. Nothing changes before the first moment at which
    the new inputs can matter.
    """
    splits = before.splits or ()
    problem = problem_as_split(grid_of(inputs), before.grid, before.plan, splits)
    plan = restaff(problem, sketch or before.plan_for(inputs), first_change(before, inputs, sketch))
    return Schedule(inputs, plan, "hand", _bound(inputs, before), splits=splits)


def repinned(inputs: Inputs, before: Schedule) -> Schedule:
    """`before` as it is, under other pins that it obeys."""
    return replace(before, inputs=inputs, lower_bound=_bound(inputs, before))


def _same_data(one: Inputs, other: Inputs) -> bool:
    return replace(one, pins=()) == replace(other, pins=())


def _bound(inputs: Inputs, before: Schedule) -> float:
    """More pins cannot lower the optimum, so the bound from before then still holds."""
    if (
        before.lower_bound
        and _same_data(inputs, before.inputs)
        and set(before.inputs.pins) <= set(inputs.pins)
    ):
        return before.lower_bound
    return lower_bound(grid_of(inputs).problem, quick=True)


def problems(scenario: Scenario) -> list[Fault]:
    """The faults in the tables, or else why no plan exists, or else what an old plan breaks."""
    try:
        grid = grid_of(scenario.inputs)
    except DataError as error:
        return list(dict.fromkeys([*error.faults, *find_faults(staffed(scenario.inputs.tables))]))
    broken = find_obstacles(grid.problem)
    if not broken and scenario.schedule and scenario.out_of_date:
        broken = check(grid.problem, scenario.schedule.plan_for(scenario.inputs))
    current = scenario.schedule if not scenario.out_of_date else None
    faults = list(dict.fromkeys(map(grid.fault, broken)))
    remarks = [each for each in grid.remarks if not any(each.message in f.message for f in faults)]
    return [*faults, *remarks, *(plan_warnings(current) if current else ())]
