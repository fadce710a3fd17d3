"""Edits of a ship's crane split: a job goes to another crane or another place in its queue."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.edit import Edit, Impossible
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.split.account import SplitAccount, step_words
from baqcasp_desktop.terminal.split.fitting import problem_as_split
from baqcasp_desktop.terminal.split.sequencing import sequenced
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.terminal.tables.timetable import Job, Split
from baqcasp_desktop.translation import tr
from solver.adjusting import restaff
from solver.outcome import NoPlanError
from solver.split import SplitError


def to_crane(schedule: Schedule, call: CallKey, jobs: Sequence[Job], crane: str) -> Edit:
    """Gives one job, or all the jobs of a bay, to another crane. Raises `Impossible`."""
    account = _account(schedule, call, jobs)
    ship, first = account.gangs, jobs[0]
    if not (own := ship.for_solver(replace(first, crane=crane))):
        raise Impossible(tr("{crane} has no gang on {call}.").format(crane=crane, call=call))
    reach = ship.problem.cranes[own.crane].reach
    if reach and not any(ship.positions[first.bay] in each for each in reach):
        text = tr("{crane} cannot reach bay {bay:02}.")
        raise Impossible(text.format(crane=crane, bay=first.bay), "cranes")
    what = account.what(first) if len(jobs) == 1 else tr("bay {bay:02}").format(bay=first.bay)
    held = [replace(j, crane=crane, pinned=True) if j in jobs else j for j in account.ahead]
    return _edit(tr("give {job} to {crane}").format(job=what, crane=crane), schedule, call, held)


def in_order(schedule: Schedule, call: CallKey, job: Job, other: Job) -> Edit:
    """Puts a job on the far side of another in its crane's queue. Raises `Impossible`."""
    account = _account(schedule, call, [job, other])
    source, target = map(account.jobs.index, (job, other))
    earlier = target < source
    first, second = (job, other) if earlier else (other, job)
    if first.bay == second.bay:
        text = tr("In bay {bay:02}, {before} must come before {after}.")
        steps = {"before": step_words(second.step), "after": step_words(first.step)}
        raise Impossible(text.format(bay=job.bay, **steps))
    # The rest of its bay goes along as far as it must, since a bay's steps come in order.
    between = account.jobs[min(source, target) : max(source, target) + 1]
    taken = [j for j in between if (j.crane, j.bay) == (job.crane, job.bay)]
    held = [replace(j, pinned=True) if j == other else j for j in account.ahead if j not in taken]
    at = held.index(replace(other, pinned=True)) + (not earlier)
    start = account.later(other.start, (-1 if earlier else 1) / 60)
    held[at:at] = [replace(j, start=start, pinned=j.pinned or j == job) for j in taken]
    text = tr("do {job} before {other}") if earlier else tr("do {job} after {other}")
    label = text.format(job=account.what(job), other=account.what(other))
    return _edit(label, schedule, call, held)


def freed(schedule: Schedule, call: CallKey, jobs: Sequence[Job]) -> Edit:
    """Takes the pins off these jobs, and sequences the ship again."""
    account = _account(schedule, call, jobs)
    held = [replace(job, pinned=False) if job in jobs else job for job in account.ahead]
    what = account.what(jobs[0]) if len(jobs) == 1 else tr("the jobs of {call}").format(call=call)
    edit = _edit(tr("free {job}").format(job=what), schedule, call, held)
    return replace(edit, bend=partial(_with_fewer_pins, call, held))


def _account(schedule: Schedule, call: CallKey, jobs: Sequence[Job]) -> SplitAccount:
    vessel = schedule.grid.vessel_index.get(call)
    account = None if vessel is None else schedule.split_of(vessel)
    if account is None or not set(jobs) <= set(account.jobs):
        raise Impossible(tr("The crane split has changed meanwhile. Try again."))
    if not set(jobs) <= set(account.ahead):
        now = formats.moment(schedule.grid.scale.time(schedule.frozen_periods))
        raise Impossible(tr("The work before {moment} is done already.").format(moment=now))
    return account


def _edit(label: str, schedule: Schedule, call: CallKey, held: Sequence[Job]) -> Edit:
    return Edit(label, schedule.inputs, bend=partial(_with_pins, call, held), jobs=tuple(held))


def provisional(before: Schedule, call: CallKey, held: Sequence[Job]) -> SplitAccount:
    """The split with an edit's `jobs`, before the berth plan has been fitted to it."""
    account = _account(before, call, ())
    try:
        split = Split(call, sequenced(account.gangs, held).jobs)
    except SplitError as error:
        raise Impossible(account.gangs.words(error.text, error.step, error.crane)) from None
    return SplitAccount(before.grid, before.plan, account.vessel, split, account.low_m)


def _with_pins(call: CallKey, held: Sequence[Job], inputs: Inputs, before: Schedule) -> Schedule:
    """If the pinned split takes longer, the ship gets more gang time and may leave later."""
    jobs = provisional(before, call, held).jobs
    splits = tuple(Split(call, jobs) if s.call == call else s for s in before.splits)
    after = replace(before, inputs=inputs, method="hand", splits=splits)
    if any(each.call == call and each.unpinned for each in after.splits):
        raise Impossible(tr("That crane cannot stay on the ship for long enough."))
    return after


def _with_fewer_pins(
    call: CallKey, held: Sequence[Job], inputs: Inputs, before: Schedule
) -> Schedule:
    """The ship gives back the gang time that its pins had added, if it then leaves sooner."""
    after, grid = _with_pins(call, held, inputs, before), before.grid
    others = [each for each in after.splits if each.call != call]
    with suppress(NoPlanError):
        plan = restaff(problem_as_split(grid, grid, after.plan, others), after.plan)
        if plan.calls != after.plan.calls:
            after = min(after, replace(after, plan=plan), key=lambda each: each.objective)
    return after
