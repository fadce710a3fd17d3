"""Sequences a ship's bays with cranes of its own, to tell the berth plan what the ship needs."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import accumulate, pairwise
from statistics import fmean, median

from baqcasp_desktop.terminal.stowage.bay_work import LIFTING, Bays, bay_middle, bay_pitch
from baqcasp_desktop.terminal.tables.quays import bow_is_low, quay_of, side_of
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from solver.split import Job, SplitProblem, Step, sequence

ITERATIONS = 5000
WORTH_A_CRANE = 0.03
"""A ship gets one more crane only if that shortens its work by this share."""


def rail_positions(numbers: Iterable[int], bow_low: bool) -> dict[int, int]:
    """By bay number: its place along the rail, in whole bays, rising with the metre marks.

    A lone 20-foot bay between two others is not counted as room for a crane.
    """
    ordered = sorted(set(numbers))
    places = accumulate(((b - a) // 4 for a, b in pairwise(ordered)), initial=0)
    return {
        number: place if bow_low else -place for number, place in zip(ordered, places, strict=False)
    }


def work_as_problem(
    tables: Tables, row: Row, bays: Bays, positions: Mapping[int, int]
) -> tuple[SplitProblem, list[tuple[int, int]]]:
    """The ship's work without cranes, and for each of its steps the bay's number and step."""
    covers, speed = round(tables.setting("hatch_covers_min")), tables.setting("crane_speed")
    steps: list[Step] = []
    names: list[tuple[int, int]] = []
    for bay in bays:
        after: tuple[int, ...] = ()
        for step, amount in enumerate(bay.steps):
            moves, minutes = (amount, 0) if step in LIFTING else (0, covers * bool(amount))
            if moves or minutes:
                steps.append(Step(positions[bay.number], moves, minutes, after))
                after = (len(names),)
                names.append((bay.number, step))
    problem = SplitProblem(
        steps=tuple(steps),
        period_minutes=tables.setting("period_min"),
        travel=bay_pitch(row) / speed if speed else 0.0,
        set_up=tables.setting("set_up_min"),
    )
    return problem, names


def gang_moves(
    tables: Tables, row: Row, bays: Bays, sections: int, most_cranes: int
) -> tuple[float, ...]:
    """What the berth plan must provide, for each section of the hull from its low end.

    Each crane that the ship can use gets the section in the middle of its bays. The figure there
    is that crane's time in moves, so it includes hatch covers, travel and waiting for room.
    """
    bow_low = bow_is_low(tables, quay_of(tables, row) or "", side_of(tables, row))
    positions = rail_positions((bay.number for bay in bays), bow_low)
    work, names = work_as_problem(tables, row, bays, positions)
    rate, pitch, moves = _usual_rate(tables), bay_pitch(row), [0.0] * sections
    jobs = _with_fewest_cranes(work, min(most_cranes, sections, len(tables.cranes)), rate)
    cranes, section = sorted({job.crane for job in jobs}), -1
    for to_come, crane in zip(range(len(cranes), 0, -1), cranes, strict=True):
        own = [job for job in jobs if job.crane == crane]
        number = fmean([names[j.step][0] for j in own], [j.end - j.start for j in own])
        middle = bay_middle(number, row["loa_m"], pitch, bow_low) / tables.setting("section_m")
        section = min(max(int(middle), section + 1), sections - to_come)
        moves[section] = max(1, round(own[-1].end * rate / 60))
    return tuple(moves)


def _usual_rate(tables: Tables) -> int:
    """A gang's moves an hour. It is rounded, so that a small edit of the roster changes nothing."""
    operator = median([row["moves_per_hour"] for row in tables.operators] or [30])
    crane = median([row.get("moves_per_hour", operator) for row in tables.cranes] or [operator])
    trucks = tables.setting("max_trucks") * tables.setting("truck_rate")
    return max(1, round(min(operator, crane, trucks)))


@lru_cache(maxsize=2048)
def _with_fewest_cranes(work: SplitProblem, most: int, rate: int) -> tuple[Job, ...]:
    def end(jobs: tuple[Job, ...]) -> int:
        return max((job.end for job in jobs), default=0)

    best = sequence(work.alone(max(1, most), rate), iterations=ITERATIONS)
    minutes = sum(step.minutes + step.moves * 60 / rate for step in work.steps)
    allowed = end(best) * (1 + WORTH_A_CRANE)
    for cranes in range(most - 1, 0, -1):
        if minutes / cranes > allowed:
            break
        if end(fewer := sequence(work.alone(cranes, rate), iterations=ITERATIONS)) > allowed:
            break
        best = fewer
    return best
