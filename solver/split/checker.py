"""The rules S1 to S4 of docs/model.md, stated again without any of the sequencer's logic."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from solver.labels import translatable
from solver.split.model import Job, SplitProblem

NOISE = 1e-6


class SplitFault(NamedTuple):
    rule: str
    """S1 to S4, or `pin`."""
    text: str
    """Translatable. It may name the step's `{bay}`, and the job's `{crane}` and `{moment}`."""
    step: int
    job: Job | None = None


def check_split(problem: SplitProblem, jobs: Sequence[Job]) -> list[SplitFault]:
    """The rules that `jobs` break. They are a valid split if there are none."""
    jobs = sorted(jobs, key=lambda job: job.start)
    by_step: dict[int, list[Job]] = defaultdict(list)
    for job in jobs:
        by_step[job.step].append(job)
    return [
        *_steps(problem, by_step),
        *_room(problem, jobs),
        *_travel(problem, jobs),
        *_gangs(problem, jobs),
        *_pins(problem, jobs, by_step),
    ]


def _steps(problem: SplitProblem, by_step: dict[int, list[Job]]) -> Iterator[SplitFault]:
    for index, step in enumerate(problem.steps):
        jobs = by_step[index]
        minutes = sum(length for job in jobs for length, _ in _working(problem, job))
        if sum(job.moves for job in jobs) != step.moves or minutes < step.minutes - NOISE:
            yield SplitFault("S1", translatable("The jobs do not add up to bay {bay}."), index)
        ready = max((job.end for other in step.after for job in by_step[other]), default=0)
        if jobs and jobs[0].start < ready:
            text = translatable(
                "{crane} begins bay {bay} at {moment}, before an earlier step ends."
            )
            yield SplitFault("S1", text, index, jobs[0])


def _room(problem: SplitProblem, jobs: list[Job]) -> Iterator[SplitFault]:
    """Where two cranes cannot stand at once, the later one waits until the other has made way."""
    for earlier, later in combinations(jobs, 2):
        if cranes := later.crane - earlier.crane:
            bays = problem.steps[later.step].bay - problem.steps[earlier.step].bay
            lacking = problem.room * abs(cranes) - (bays if cranes > 0 else -bays)
            if lacking > 0 and later.start < earlier.end + problem.travel * lacking - NOISE:
                text = translatable("{crane} has no room at bay {bay} at {moment}.")
                yield SplitFault("S2", text, later.step, later)


def _travel(problem: SplitProblem, jobs: list[Job]) -> Iterator[SplitFault]:
    last = [(crane.bay, crane.ready) for crane in problem.cranes]
    for job in jobs:
        bay, length = problem.steps[job.step].bay, problem.period_minutes
        reaches = problem.cranes[job.crane].reach[job.start // length : math.ceil(job.end / length)]
        if any(bay not in reach for reach in reaches):
            text = translatable("{crane} cannot reach bay {bay} for its job from {moment}.")
            yield SplitFault("S2", text, job.step, job)
        stood, free = last[job.crane]
        way = (
            0 if stood in (None, bay) else problem.set_up + problem.travel * abs(bay - (stood or 0))
        )
        if job.start < free + way - NOISE:
            text = translatable("{crane} cannot be at bay {bay} by {moment}.")
            yield SplitFault("S3", text, job.step, job)
        last[job.crane] = bay, job.end


def _gangs(problem: SplitProblem, jobs: list[Job]) -> Iterator[SplitFault]:
    """Moves are whole and rates are not, so a job may count a move that it has only begun."""
    for job in jobs:
        spans = list(_working(problem, job))
        if not spans or not all(rate for _, rate in spans):
            text = translatable("{crane} has no gang for its job at bay {bay} from {moment}.")
            yield SplitFault("S4", text, job.step, job)
        elif job.moves > math.ceil(sum(minutes * rate for minutes, rate in spans) / 60 + NOISE):
            text = translatable("{crane} has too little time for bay {bay} from {moment}.")
            yield SplitFault("S3", text, job.step, job)


def _working(problem: SplitProblem, job: Job) -> Iterator[tuple[float, float]]:
    """For each period of a job: the minutes that it has after any handover, and the rate."""
    crane, length = problem.cranes[job.crane], problem.period_minutes
    later_rate = max(crane.rates, default=0) if problem.open_ended else 0
    for period in range(job.start // length, math.ceil(job.end / length)):
        lost = crane.lost[period] if 0 <= period < len(crane.lost) else 0
        minutes = min(job.end, (period + 1) * length) - max(job.start, period * length + lost)
        rate = crane.rates[period] if 0 <= period < len(crane.rates) else 0
        yield max(minutes, 0), later_rate if period * length >= problem.end else rate


def _pins(
    problem: SplitProblem, jobs: list[Job], by_step: dict[int, list[Job]]
) -> Iterator[SplitFault]:
    text = translatable("Bay {bay} is not worked as it is pinned.")
    queues: dict[int, dict[Job, bool]] = defaultdict(dict)
    for pin in sorted(problem.pins, key=lambda pin: not pin.first):
        done, last = 0, math.inf if pin.moves is None else pin.skip + pin.moves
        for job in by_step[pin.step]:
            if not job.moves or (done < last and done + job.moves > pin.skip):
                queues[pin.crane].setdefault(job, pin.first)
            done += job.moves
    for crane, pinned in queues.items():
        own = [job for job in jobs if job.crane == crane]
        in_order = [job for job in own if job in pinned]
        for index, (job, first) in enumerate(pinned.items()):
            if (own if first else in_order)[index : index + 1] != [job]:
                yield SplitFault("pin", text, job.step, job)
