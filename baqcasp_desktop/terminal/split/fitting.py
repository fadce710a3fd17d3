"""Makes the two levels agree: a split for each ship, and more gang time where one overruns."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.split.sequencing import Sequenced, faults_of, kept_or_sequenced
from baqcasp_desktop.terminal.split.ship_gangs import ShipGangs, bays_to_work, ship_gangs, work_ends
from baqcasp_desktop.terminal.split.work_left import cut_at
from baqcasp_desktop.terminal.stowage.bay_work import moves_in
from baqcasp_desktop.terminal.tables.timetable import Job, Split
from baqcasp_desktop.translation import translatable
from solver.adjusting import restaff
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import check, violation
from solver.split import SplitError

REPAIRS = 12
"""How often one ship is given more gang time before we give up."""
REPAIRS_WITH_PINS = 5
"""After this many, the ship loses its pins, since more gang time does not help it."""
LAST_PERIODS = 3
SECONDS_A_SHIP = 0.24
"""What sequencing a ship and repairing the plan for it take, with a margin."""

Needs = dict[int, float]
"""Gang time in moves, by section counted from the ship's first."""


def fitted(grid: Grid, plan: Plan, held: Sequence[Split]) -> tuple[Plan, tuple[Split, ...]]:
    """A valid `plan` with a split for each ship whose bays are known. Raises `NoPlanError`.

    The `held` splits are kept where they still work. Where a split needs more time than its gangs
    have, the plan is changed near the end of those gangs. The ships are taken in the order in
    which their work ends, so a repair seldom disturbs a ship that has been fitted.
    """
    vessels = bays_to_work(grid)
    if not vessels:
        return plan, ()
    before, now = {each.call: each for each in held}, grid.scale.time(grid.problem.past.now)
    olds = {v: before.get(grid.keys[v], Split(grid.keys[v], ())) for v in vessels}
    jobs: dict[int, Sequence[Job]] = {
        v: cut_at(olds[v].jobs, now, grid.scale.clock)[1] if vessels[v] else () for v in vessels
    }
    needs = {v: _needs_if_valid(ship_gangs(grid, plan, v), jobs[v]) for v in vessels if jobs[v]}
    given, repairs, splits = plan, Counter[int](), dict[int, Split]()
    while len(splits) < len(vessels):
        ends = work_ends(grid, plan)
        vessel = min(vessels.keys() - splits.keys(), key=lambda v: (ends[v], v))
        ship, old = ship_gangs(grid, plan, vessel), olds[vessel]
        pinned, result = (
            _pinned_steps(jobs[vessel]),
            _tried(ship, jobs[vessel], repairs[vessel] > 0),
        )
        needs[vessel] = _needs(ship, result, repairs[vessel])
        if isinstance(result, Sequenced):
            jobs[vessel] = result.jobs
        is_stuck = isinstance(result, SplitError) or repairs[vessel] > REPAIRS_WITH_PINS
        if pinned and (is_stuck or not pinned <= _pinned_steps(jobs[vessel])):
            return _fitted_without_pins(grid, given, held, old)
        if isinstance(result, Sequenced) and not result.overrun_min:
            if faults := faults_of(ship.problem, result.timed):
                raise RuntimeError(f"The sequencer broke a rule: {faults[0]}")
            splits[vessel] = _with_the_past(grid, old, result.jobs)
            continue
        repairs[vessel] += 1
        if repairs[vessel] > REPAIRS:
            text = translatable(
                "No plan was found in which the cranes can finish the bays of {vessel}. "
                "Check the cranes' reach and downtime."
            )
            raise NoPlanError([violation(grid.problem, "S4", text, vessel=vessel)])
        plan = _repaired(_with_needs(grid.problem, needs), plan, ship, repairs[vessel] == 1)
        for done in [v for v in splits if jobs[v] and plan.calls[v].depart > ship.origin]:
            if not _needs_if_valid(ship_gangs(grid, plan, done), jobs[done]):
                del splits[done]
    if repairs and (broken := check(grid.problem, plan)):
        raise NoPlanError(broken)
    return plan, tuple(splits[vessel] for vessel in vessels)


def _fitted_without_pins(
    grid: Grid, plan: Plan, held: Sequence[Split], pinned: Split
) -> tuple[Plan, tuple[Split, ...]]:
    """Begins again with one ship's pins freed, so that it keeps no time that was added for them."""
    freed = Split(pinned.call, tuple(replace(job, pinned=False) for job in pinned.jobs))
    plan, splits = fitted(grid, plan, [freed if each is pinned else each for each in held])
    count = len(_pinned_steps(pinned.jobs))
    return plan, tuple(replace(s, unpinned=count) if s.call == pinned.call else s for s in splits)


def _repaired(problem: Problem, plan: Plan, ship: ShipGangs, is_first_try: bool) -> Plan:
    """The first try may find the missing time in the last periods of the ship's work, such as by
    giving it more trucks. Later tries leave those periods alone, and so must add to its work."""
    end = ship.origin + len(ship.problem.cranes[0].rates)
    if is_first_try:
        return restaff(problem, plan, since=max(ship.origin, end - LAST_PERIODS))
    calls = list(plan.calls)
    calls[ship.vessel] = ship.call._replace(depart=ship.call.depart + 1)
    return restaff(problem, replace(plan, calls=tuple(calls)), since=end)


def search_rounds(grid: Grid, seconds: float | None) -> list[float | None]:
    """The time limit of each search for the berth plan. The splits need the rest of `seconds`.

    A repair can cost much, as when a ship misses its tide. So where time allows, a second search
    may follow, which knows the gang time that the splits of the first have taken.
    """
    ships = len(bays_to_work(grid))
    if not (ships and seconds):
        return [seconds] * (2 if ships else 1)
    if (left := seconds - 2 * SECONDS_A_SHIP * ships) >= seconds / 2:
        return [0.75 * left, 0.25 * left]
    return [max(seconds / 3, seconds - SECONDS_A_SHIP * ships)]


def problem_as_split(grid: Grid, held_grid: Grid, plan: Plan, held: Sequence[Split]) -> Problem:
    """The problem of `grid`, in which each ship keeps the gang time that its held split uses.

    An edit that starts from it does not take away time that a repair has added. `plan` and `held`
    belong to `held_grid`.
    """
    needs, now = {}, grid.scale.time(grid.problem.past.now)
    for each in held:
        old, new = held_grid.vessel_index[each.call], grid.vessel_index.get(each.call)
        if new is None or not bays_to_work(grid).get(new) or old not in bays_to_work(held_grid):
            continue
        ship, jobs = ship_gangs(held_grid, plan, old), cut_at(each.jobs, now, grid.scale.clock)[1]
        same_moves = sum(job.moves for job in jobs) == moves_in(bays_to_work(grid)[new])
        if same_moves and _planned(grid.problem, new) == _planned(held_grid.problem, old):
            needs[new] = _needs_if_valid(ship, jobs)
    return _with_needs(grid.problem, needs)


def _tried(ship: ShipGangs, held: Sequence[Job], after_repair: bool) -> Sequenced | SplitError:
    """The error, if none of the ship's cranes can work some bay. Pins that cannot be met go."""
    try:
        return kept_or_sequenced(ship, held, after_repair)
    except SplitError as error:
        return _tried(ship, (), after_repair) if held else error


def _pinned_steps(jobs: Sequence[Job]) -> set[tuple[int, int]]:
    return {(job.bay, job.step) for job in jobs if job.pinned}


def _with_the_past(grid: Grid, old: Split, jobs: Sequence[Job]) -> Split:
    freeze, vessel = grid.inputs.freeze, grid.vessel_index[old.call]
    done: list[Job] = []
    if freeze and vessel in grid.problem.past.calls:
        berthed = grid.scale.time(grid.problem.past.calls[vessel].berth)
        own = (job for s in freeze.timetable.splits if s.call == old.call for job in s.jobs)
        done = cut_at((j for j in own if j.start >= berthed), freeze.moment, grid.scale.clock)[0]
    whole = (*done, *jobs)
    return old if whole == old.jobs else Split(old.call, whole)


def _needs_if_valid(ship: ShipGangs, jobs: Sequence[Job]) -> Needs:
    timed = tuple(filter(None, map(ship.for_solver, jobs)))
    is_valid = len(timed) == len(jobs) and not faults_of(ship.problem, timed)
    return _needs(ship, Sequenced((), timed, 0), 0) if is_valid else {}


def _needs(ship: ShipGangs, result: Sequenced | SplitError, repairs: int) -> Needs:
    """The gang time that a split uses, plus its overrun and a margin that grows each time."""
    needs: Needs = defaultdict(float)
    first, length = ship.call.section, ship.problem.period_minutes
    if isinstance(result, SplitError):
        # Moves in the bay's own section bring a crane that can reach it.
        number = ship.steps[result.step][0]
        for gang in ship.gangs:
            needs[gang.section - first] += gang.moves
        bay = [each for each in ship.bays if each.number == number]
        needs[ship.section_of(number) - first] += 1 + moves_in(bay)
        return needs
    ends = {ship.rail[job.crane]: job.end for job in sorted(result.timed, key=lambda j: j.end)}
    last = {}
    for gang in ship.gangs:
        unused = (gang.period + 1 - ship.origin) * length - ends.get(gang.crane, 0)
        needs[gang.section - first] += max(0.0, gang.moves - max(0, unused) * gang.rate / 60 - 1e-3)
        last[gang.crane] = gang
    for crane, end in ends.items():
        if (late := end - ship.problem.end) > 0:
            own, section = ship.problem.cranes[crane - ship.rail.start], last[crane].section
            given = sum(gang.moves for gang in ship.gangs if gang.section == section)
            more = late * (1 + repairs / 2) * max(own.rates) / 60
            needs[section - first] = max(needs[section - first], given) + more
    return needs


def _planned(problem: Problem, vessel: int) -> tuple[float, ...]:
    return problem.past.remaining.get(vessel, problem.vessels[vessel].bays)


def _with_needs(problem: Problem, needs: Mapping[int, Needs]) -> Problem:
    ships, remaining = list(problem.vessels), dict(problem.past.remaining)
    for vessel, own in needs.items():
        moves = tuple(max(m, own.get(at, 0.0)) for at, m in enumerate(_planned(problem, vessel)))
        if vessel in remaining:
            remaining[vessel] = moves
        elif vessel not in problem.past.calls:
            ships[vessel] = replace(ships[vessel], bays=moves)
    past = replace(problem.past, remaining=remaining)
    return replace(problem, vessels=tuple(ships), past=past) if needs else problem
