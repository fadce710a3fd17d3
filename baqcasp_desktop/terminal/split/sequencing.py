"""Sequences one ship with its gangs, keeping what people already hold as far as it still works."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from baqcasp_desktop.terminal.split.ship_gangs import ShipGangs
from baqcasp_desktop.terminal.tables.timetable import Job
from solver import split

ITERATIONS = 20_000
_SURE_SHARE = 0.8
"""Of a gang's moves, what it can make for certain, after its handovers."""


class Sequenced(NamedTuple):
    jobs: tuple[Job, ...]
    timed: tuple[split.Job, ...]
    """The same jobs in the sequencer's terms."""
    overrun_min: int


@lru_cache(maxsize=2048)
def faults_of(problem: split.SplitProblem, jobs: tuple[split.Job, ...]) -> list[split.SplitFault]:
    return split.check_split(problem, jobs)


@lru_cache(maxsize=256)
def _sequence(problem: split.SplitProblem, start: tuple[split.Job, ...]) -> tuple[split.Job, ...]:
    """An overrun costs the ship a whole period, so it is worth a longer search, and then one that
    lets the cranes change bays freely. With pins, a planner is waiting for the answer."""
    best = split.sequence(problem, start=start, iterations=ITERATIONS)
    for seed, calm in () if problem.pins else enumerate((True, False), 1):
        if problem.overrun(best):
            again = split.sequence(problem, iterations=2 * ITERATIONS, seed=seed, calm=calm)
            best = min(best, again, key=problem.overrun)
    return best


def kept_or_sequenced(ship: ShipGangs, held: Sequence[Job], after_repair: bool) -> Sequenced:
    """`held` itself if it is still valid. Raises `SplitError`.

    Otherwise its order is kept up to the first job that no longer works. If the gangs do not
    suffice for that, only the order in the firm hours is kept. If they still do not suffice
    `after_repair`, that order may be the cause, and it is given up too.
    """
    timed = [ship.for_solver(job) for job in held]
    known = tuple(job for job in timed if job)
    faults = faults_of(ship.problem, known)
    if not faults and len(known) == len(held):
        return Sequenced(tuple(held), known, 0)
    listed = Counter[int]()
    for job in known:
        listed[job.step] += job.moves
    # Hatch covers go to one crane, so all their jobs stand or fall together.
    covers = {fault.step for fault in faults if fault.job and not fault.job.moves}
    broken = [fault.job.start for fault in faults if fault.job]
    broken += [job.start for job in known if job.step in covers]
    broken += [ship.minute(job.start) for job, own in zip(held, timed, strict=True) if not own]
    work_is_less = any(listed[at] > step.moves for at, step in enumerate(ship.problem.steps))
    first_broken = 0 if work_is_less else max(0, min(broken, default=0))
    now = ship.minute(ship.grid.scale.time(ship.grid.problem.past.now))
    firm = max(0, min(first_broken, now + 60 * ship.grid.tables.setting("firm_h")))
    found = []
    for fixed_until in dict.fromkeys([first_broken, firm, *[0] * after_repair]):
        with suppress(split.SplitError):
            found.append(sequenced(ship, held, fixed_until))
            if not found[-1].overrun_min:
                break
    return min(found, key=lambda each: each.overrun_min) if found else sequenced(ship, held)


def sequenced(ship: ShipGangs, held: Sequence[Job], fixed_until: float = 0) -> Sequenced:
    """A new split that obeys the pins in `held`. Raises `SplitError` if they cannot be met.

    The jobs of `held` that begin before the minute `fixed_until` stay first on their cranes, and
    so does each job that is under way.
    """
    fixed = [] if fixed_until else _under_way(ship, held)
    pins, start, done = [], [], Counter[tuple[int, int]]()
    for job in held:
        skip = done[job.bay, job.step]
        done[job.bay, job.step] += job.moves
        if own := ship.for_solver(job):
            start.append(own)
            moves = min(job.moves, ship.problem.steps[own.step].moves - skip)
            if moves > 0 or not job.moves:
                pin = split.JobPin(own.step, own.crane, moves or None, skip)
                fixed += [pin._replace(first=True)] * (0 <= own.start < fixed_until)
                pins += [pin] * job.pinned
    taken = {(pin.step, pin.skip) for pin in fixed}
    free = (pin for pin in pins if (pin.step, pin.skip) not in taken)
    problem = replace(ship.problem, pins=(*fixed, *free))
    timed = _sequence(problem, tuple(start))
    return Sequenced(ship.from_solver(timed, pins), timed, problem.overrun(timed))


def _under_way(ship: ShipGangs, held: Sequence[Job]) -> list[split.JobPin]:
    """At a re-plan, each crane that is at a bay goes on with that bay's next step."""
    problem, pins = ship.grid.problem, []
    is_moored = ship.vessel in problem.past.calls or "alongside_m" in ship.row
    now = ship.grid.scale.time(problem.past.now)
    for job in (job for job in held if is_moored and job.start == now == ship.start):
        step = min((step for bay, step in ship.steps if bay == job.bay), default=job.step)
        own = ship.for_solver(replace(job, step=step))
        if own and (rates := list(takewhile(bool, ship.problem.cranes[own.crane].rates))):
            while_it_stays = int(_SURE_SHARE * sum(rates) * problem.period_hours) or 1
            moves = min(job.moves, ship.problem.steps[own.step].moves, while_it_stays)
            pins.append(split.JobPin(own.step, own.crane, moves or None, first=True))
    return pins
