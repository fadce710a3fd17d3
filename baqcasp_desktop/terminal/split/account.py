"""A ship's crane split as people read it. Every view, order and export takes it from here."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cached_property, partial
from typing import NamedTuple

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.split.ship_gangs import ship_gangs
from baqcasp_desktop.terminal.split.work_left import as_bays, cut_at, with_moves_left
from baqcasp_desktop.terminal.stowage import bay_work
from baqcasp_desktop.terminal.stowage.bay_work import Bays
from baqcasp_desktop.terminal.tables.timetable import Job, Split
from baqcasp_desktop.translation import tr, translatable
from solver.plan import Plan

STEP_KEYS = (
    ("discharge", "deck"), ("open", None), ("discharge", "hold"),
    ("load", "hold"), ("close", None), ("load", "deck"),
)  # fmt: skip
"""By step: its `kind` and `level` in the JSON plan."""
_STEP_WORDS = (
    translatable("discharge deck"),
    translatable("open hatch covers"),
    translatable("discharge hold"),
    translatable("load hold"),
    translatable("close hatch covers"),
    translatable("load deck"),
)
LEAST_WAIT_MIN = 10
"""A shorter wait for room is not told."""
_LEAST_PAUSE_H = 0.5
_HOUR = timedelta(hours=1)


def step_words(step: int) -> str:
    return tr(_STEP_WORDS[step])


class Wait(NamedTuple):
    """A crane has a gang, but its next job cannot begin because another crane is in the way."""

    job: Job
    """The job that it waits for. The wait ends when that begins."""
    start: datetime
    for_crane: str
    """Blank if no single crane is the cause."""


class SplitAccount:
    def __init__(self, grid: Grid, plan: Plan, vessel: int, split: Split, low_m: float) -> None:
        """`low_m` is the metre mark of the low end of the ship's hull."""
        self.vessel, self.call, self.jobs, self.low_m = vessel, split.call, split.jobs, low_m
        self.gangs, self._split, self._clock = (
            ship_gangs(grid, plan, vessel),
            split,
            grid.scale.clock,
        )
        self.loa: float = grid.rows[vessel]["loa_m"]
        self.bow_is_low, self.pitch = self.gangs.bow_is_low, self.gangs.pitch

    @cached_property
    def ahead(self) -> tuple[Job, ...]:
        """The jobs that are not in the frozen past."""
        grid = self.gangs.grid
        return tuple(cut_at(self.jobs, grid.scale.time(grid.problem.past.now), self._clock)[1])

    def crane_number(self, crane: str) -> int:
        """Its place on the rail, which also picks its colour."""
        return self.gangs.grid.crane_index.get(crane, 0)

    @cached_property
    def queues(self) -> dict[str, tuple[Job, ...]]:
        """By crane, in rail order: its jobs in order of time."""
        cranes = sorted({job.crane for job in self.jobs}, key=self.crane_number)
        return {crane: tuple(job for job in self.jobs if job.crane == crane) for crane in cranes}

    @cached_property
    def bays(self) -> Bays:
        return as_bays(self.jobs)

    @cached_property
    def start(self) -> datetime:
        return self.jobs[0].start

    @cached_property
    def end(self) -> datetime:
        return max((job.end for job in self.jobs), key=partial(self.hours, self.start))

    def hours(self, start: datetime, end: datetime) -> float:
        return self._clock.hours(start, end)

    def later(self, moment: datetime, hours: float) -> datetime:
        return self._clock.later(moment, hours * _HOUR)

    def metres(self, bay: int) -> tuple[float, float]:
        """The marks on the quay between which a bay lies. They are an estimate."""
        middle = self.low_m + self.gangs.middle(bay)
        return middle - self.pitch / 2, middle + self.pitch / 2

    def part_between(self, job: Job, start: datetime, end: datetime) -> Job | None:
        """A job cut to a span of time, such as a shift. Its parts add up to its moves."""
        earlier, by_end = (cut_at([job], at, self._clock)[0] for at in (start, end))
        for part in cut_at(by_end, start, self._clock)[1]:
            return replace(part, moves=by_end[0].moves - sum(each.moves for each in earlier))
        return None

    def jobs_between(self, start: datetime, end: datetime) -> list[Job]:
        return [part for job in self.jobs if (part := self.part_between(job, start, end))]

    def moves_between(self, crane: str, start: datetime, end: datetime) -> int:
        parts = (self.part_between(job, start, end) for job in self.queues.get(crane, ()))
        return sum(part.moves for part in parts if part)

    def bays_left(self, moment: datetime, moves: int | None = None) -> Bays:
        """What is left at a moment or, if the planner knows better, when so many moves are left."""
        left = as_bays(cut_at(self.jobs, moment, self._clock)[1])
        if moves is None or moves == bay_work.moves_in(left):
            return left
        return with_moves_left(self.jobs, moves, self._clock)

    @staticmethod
    def what(job: Job) -> str:
        """As `bay 30, discharge deck 84`."""
        text = tr("bay {bay:02}, {step}").format(bay=job.bay, step=step_words(job.step))
        return f"{text} {job.moves}" if job.moves else text

    def words(self, job: Job) -> str:
        """As `bay 30, discharge deck 84, 07:00 to 09:53`."""
        return tr("{what}, {job.start:%H:%M} to {job.end:%H:%M}").format(
            what=self.what(job), job=job
        )

    def wait_words(self, wait: Wait) -> str:
        text = (
            tr("wait for {crane}, {start} to {end}")
            if wait.for_crane
            else tr("wait for room, {start} to {end}")
        )
        start, end = (f"{moment:%H:%M}" for moment in (wait.start, wait.job.start))
        return text.format(crane=wait.for_crane, start=start, end=end)

    def heading(self, crane: str) -> str:
        text = tr("{crane}: {moves:,} moves in {hours:.1f} h")
        if crane == self.long_crane:
            text = tr("{crane}: {moves:,} moves in {hours:.1f} h, long crane")
        moves = sum(job.moves for job in self.queues[crane])
        return text.format(crane=crane, moves=moves, hours=self.working_hours(crane))

    def orders(self, crane: str) -> Iterator[tuple[str, Job | None]]:
        """A crane's queue in words. Its notes, such as of a new day or a wait, have no job."""
        waits, queue, day = {wait.job: wait for wait in self.waits}, self.queues[crane], None
        for before, job in zip((None, *queue), queue, strict=False):
            resumes = waits[job].start if job in waits else job.start
            if before and self.hours(before.end, resumes) >= _LEAST_PAUSE_H:
                yield tr("no gang here until {moment:%H:%M}").format(moment=resumes), None
            if job in waits:
                yield self.wait_words(waits[job]), None
            if day != (day := job.start.date()):
                yield f"{day:%a} {job.start.day} {day:%b}", None
            yield self.words(job), job
            if leave := self.leave_words(job):
                yield leave, None

    def leave_words(self, job: Job) -> str:
        """Blank, unless another crane goes on with the job's bay."""
        later = (j for j in self.jobs[self.jobs.index(job) + 1 :] if j.bay == job.bay)
        crane = next(later, job).crane
        text = tr("leave the rest of bay {bay:02} to {crane}")
        return text.format(bay=job.bay, crane=crane) if crane != job.crane else ""

    def working_hours(self, crane: str) -> float:
        return sum(self.hours(job.start, job.end) for job in self.queues[crane])

    @cached_property
    def long_crane(self) -> str:
        """The crane with the most work."""
        return max(self.queues, key=self.working_hours)

    @cached_property
    def waits(self) -> tuple[Wait, ...]:
        ship, found = self.gangs, []
        problem, places = ship.problem, ship.positions
        for queue in self.queues.values():
            for before, job in zip((None, *queue), queue, strict=False):
                if (own := ship.for_solver(job)) is None or not 0 <= own.start < problem.end:
                    continue
                crane, length = problem.cranes[own.crane], problem.period_minutes
                period = own.start // length
                while period and crane.rates[period - 1]:
                    period -= 1
                free = period * length + crane.lost[period]
                if before:
                    bays = abs(places.get(before.bay, 0) - places[job.bay])
                    way = problem.set_up * bool(bays) + problem.travel * bays
                    free = max(free, ship.minute(before.end) + way)
                if own.start - free >= LEAST_WAIT_MIN:
                    found.append(Wait(job, ship.moment(round(free)), self._in_the_way(job)))
        return tuple(found)

    def _in_the_way(self, job: Job) -> str:
        """The other crane that ends a job just before this one begins, the nearest first."""
        ended = (
            (abs(other.bay - job.bay), other.crane)
            for other in self.jobs
            if other.crane != job.crane and 0 <= 60 * self.hours(other.end, job.start) <= 6
        )
        return min(ended, default=(0, ""))[1]

    @property
    def why(self) -> str:
        """What decides the length of the work, in a few sentences."""
        moves = Counter({bay.number: bay_work.moves_in([bay]) for bay in self.bays})
        (heaviest, most), crane = moves.most_common(1)[0], self.long_crane
        text = tr(
            "{crane} is the long crane, with {moves:,} moves in {hours}. "
            "Bay {bay:02} is the heaviest, with {most:,} moves."
        )
        said = [
            text.format(
                crane=crane, moves=sum(job.moves for job in self.queues[crane]),
                hours=formats.duration(self.working_hours(crane)), bay=heaviest, most=most,
            )
        ]  # fmt: skip
        if waited := sum(self.hours(wait.start, wait.job.start) for wait in self.waits):
            text = tr(
                "Cranes wait {hours} in all for room, since two cannot work neighbouring bays."
            )
            said.append(text.format(hours=formats.duration(waited)))
        return " ".join(said)

    @property
    def remarks(self) -> list[str]:
        """What is estimated in this split, and which pins were lost."""
        said, row = [], self.gangs.row
        if (unplaced := bay_work.unplaced_moves(row)) > 0:
            text = tr("{count:,} moves have no bay yet. As an estimate, the known bays share them.")
            said.append(text.format(count=unplaced))
        elif unplaced:
            text = tr("Its Moves are {count:,} below its bays. The earliest steps count as done.")
            said.append(text.format(count=-unplaced))
        if not self.gangs.side:
            said.append(tr("No side is given, so which end is the bow is a guess."))
        if abs(self.hours(self.start, self.end) - (self.end - self.start) / _HOUR) > 0.1:
            said.append(
                tr("The clocks change during this work. Times are as the clock shows them.")
            )
        if self._split.unpinned:
            text = tr("Pinned jobs that had to be freed, because the cranes changed: {count}.")
            said.append(text.format(count=self._split.unpinned))
        return said
