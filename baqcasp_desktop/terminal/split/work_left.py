"""What a split has done by a moment, and what is left to do in each bay."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

from baqcasp_desktop.terminal.stowage.bay_work import LIFTING, STEPS, Bays, with_total
from baqcasp_desktop.terminal.tables.clock import Clock
from baqcasp_desktop.terminal.tables.timetable import BayWork, Job


def cut_at(jobs: Iterable[Job], moment: datetime, clock: Clock) -> tuple[list[Job], list[Job]]:
    """The jobs before a moment and those after it. A job under way is divided between the two.

    A container or a hatch cover that is being moved counts as done, so the rest keeps its times.
    """
    before, after = [], []
    for job in jobs:
        gone, length = clock.between(job.start, moment), clock.between(job.start, job.end)
        if gone >= length:
            before.append(job)
        elif gone.total_seconds() <= 0:
            after.append(job)
        else:
            done = math.ceil(job.moves * (gone / length))
            before.append(replace(job, moves=done, end=moment, pinned=False))
            after += [replace(job, moves=job.moves - done, start=moment)] * (done < job.moves)
    return before, after


def as_bays(jobs: Iterable[Job]) -> Bays:
    steps: dict[int, list[int]] = {}
    for job in jobs:
        own = steps.setdefault(job.bay, [0] * len(STEPS))
        own[job.step] = own[job.step] + job.moves if job.step in LIFTING else 1
    return tuple(BayWork(number, tuple(own)) for number, own in sorted(steps.items()))


def with_moves_left(jobs: Sequence[Job], moves: int, clock: Clock) -> Bays:
    """The bays at that point of the split at which so many moves are left."""
    if not jobs:
        return ()
    early, late = min(job.start for job in jobs), max(job.end for job in jobs)
    for _ in range(16):
        middle = early + (late - early) / 2
        left = sum(job.moves for job in cut_at(jobs, middle, clock)[1])
        early, late = (middle, late) if left >= moves else (early, middle)
    return with_total(as_bays(cut_at(jobs, early, clock)[1]), moves) if moves else ()
