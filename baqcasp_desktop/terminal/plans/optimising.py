"""From inputs to a schedule. All of it may be slow, so the window calls it in a worker thread.

Each function raises `DataError` for unusable inputs and `NoPlanError` when there is no plan.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.as_issued import as_issued
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.firm_hours import firm_periods, with_firm_hours
from baqcasp_desktop.terminal.plans.first_change import first_change
from baqcasp_desktop.terminal.plans.project import Options, Scenario
from baqcasp_desktop.terminal.plans.stored_plans import RejectedSchedule
from baqcasp_desktop.terminal.plans.warnings import plan_warnings
from baqcasp_desktop.terminal.split.fitting import problem_as_split, search_seconds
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

    It starts from `start`, if given, and leaves that plan's firm hours as they are.
    """
    firm = None if options.method == "fcfs" else _firm_plan(inputs, start)
    grid, held = grid_of(inputs), firm or start
    problem = with_firm_hours(firm) if firm else grid.problem

    def bound(found: Progress | Result) -> float:
        """With firm hours, the search's own bound holds only for plans that share those hours."""
        return firm.lower_bound if firm else found.lower_bound

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(replace(progress, lower_bound=bound(progress)))

    result = solve(
        problem,
        method=options.method,
        aim=options.aim,
        seconds=options.seconds and search_seconds(grid, options.seconds),
        iterations=options.iterations,
        seed=options.seed,
        threads=options.threads,
        start=held.plan_for(inputs) if held else None,
        move_threshold=options.move_threshold,
        swarm=options.swarm,
        cancelled=cancelled,
        on_progress=report,
    )
    notes = result.notes
    if firm:
        text = tr("The plan is firm until {moment}. To change those hours too, lower Firm hours.")
        notes = (text.format(moment=grid.scale.moment(firm_periods(firm).stop)), *notes)
    splits = held.splits if held and held.method != "fcfs" else ()
    plan = result.plan if options.method == "fcfs" else as_issued(grid, problem, result.plan)
    return Schedule(inputs, plan, result.method, bound(result), result.seconds, splits or ()), notes


def trade_off(
    held: Schedule,
    options: Options,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> list[Schedule]:
    """Plans from the earliest departures to the fewest gangs, all with the firm hours of `held`."""
    firm = _firm_plan(held.inputs, held)
    plans = solving.trade_off(
        with_firm_hours(firm) if firm else held.grid.problem,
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
