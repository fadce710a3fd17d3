"""Checks a plan together with its splits, where these were stored or made elsewhere."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.split.account import SplitAccount
from baqcasp_desktop.terminal.split.sequencing import faults_of
from baqcasp_desktop.terminal.split.ship_gangs import ShipGangs, bays_to_work
from baqcasp_desktop.terminal.split.work_left import cut_at
from baqcasp_desktop.terminal.tables.timetable import Job, Split
from baqcasp_desktop.translation import tr
from solver.plan import Plan
from solver.rules import Violation, check


def broken_rules(grid: Grid, plan: Plan, splits: Sequence[Split]) -> list[Violation]:
    """A plan whose splits work is valid, even if it has less gang time than we would now ask."""
    broken, index = check(grid.problem, plan), grid.vessel_index
    jobs = {index[each.call]: each.jobs for each in splits if each.call in index}
    return broken if broken and (not jobs or check_with_splits(grid, plan, jobs)) else []


def check_with_splits(grid: Grid, plan: Plan, jobs: Mapping[int, Sequence[Job]]) -> list[Violation]:
    """The rules of both levels that a plan breaks. `jobs` are by vessel.

    A ship's split shows whether its work is done, wherever the berth plan puts its gangs.
    """
    problem, known = grid.problem, bays_to_work(grid)
    ships = (
        replace(ship, bays=(0,) * ship.length) if vessel in known else ship
        for vessel, ship in enumerate(problem.vessels)
    )
    left = {v: (0,) * len(m) if v in known else m for v, m in problem.past.remaining.items()}
    bare = replace(problem, vessels=tuple(ships), past=replace(problem.past, remaining=left))
    return check(bare, plan) or [
        Violation(rule, f"{grid.keys[vessel]}: {text}", vessel=vessel)
        for vessel in known
        for rule, text in _faults(ShipGangs(grid, plan, vessel), jobs.get(vessel, ()))
    ]


def _faults(ship: ShipGangs, jobs: Sequence[Job]) -> Iterator[tuple[str, str]]:
    scale = ship.grid.scale
    ahead = cut_at(jobs, scale.time(ship.grid.problem.past.now), scale.clock)[1]
    if ship.bays and not ahead:
        yield "S1", tr("Its bays are known, but the plan has no split for it.")
        return
    timed = {job: ship.for_solver(job) for job in ahead}
    for job in (job for job, own in timed.items() if own is None):
        text = tr("{crane} has no gang on it, or there is no such work: {job}.")
        yield "S4", text.format(crane=job.crane, job=SplitAccount.what(job))
    for rule, text, step, own in faults_of(
        ship.problem, tuple(filter(None, map(timed.get, ahead)))
    ):
        yield rule, ship.words(text, step, *((own.crane, own.start) if own else (None,)))
