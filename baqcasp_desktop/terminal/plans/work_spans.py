"""Where on the hull each crane works, and when. A ship's crane split says so if it has one."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.grid.hulls import WORK_PLACE_M
from baqcasp_desktop.terminal.plans.visits import Visit
from baqcasp_desktop.terminal.plans.work_blocks import Block
from baqcasp_desktop.terminal.split.account import SplitAccount
from baqcasp_desktop.terminal.tables.timetable import Job


class WorkSpan(NamedTuple):
    """A whole block or, on a ship with a crane split, the part of one job that falls in a block."""

    block: Block
    start: float
    end: float
    """In periods. A job begins and ends within a period."""
    low_m: float
    high_m: float
    job: Job | None = None


def spans_of_blocks(
    grid: Grid, vessel: int, visit: Visit, blocks: Sequence[Block]
) -> Iterator[WorkSpan]:
    """The sections that are worked share the hull between them.

    Moves that are spread evenly cover the whole hull. Moves that were given by place leave out
    the places that have none.
    """
    size, sections = grid.scale.section_m, sorted({block.section for block in blocks})
    centres = [grid.scale.mark(section) + size / 2 for section in sections]
    edges = [visit.low_m, *((one + other) / 2 for one, other in pairwise(centres)), visit.high_m]
    reach = max(size, WORK_PLACE_M) / 2 if grid.rows[vessel]["bay_moves"] else math.inf
    parts = {
        section: (max(low, centre - reach), min(high, centre + reach, visit.high_m))
        for section, centre, (low, high) in zip(sections, centres, pairwise(edges), strict=True)
    }
    return (WorkSpan(block, block.start, block.end, *parts[block.section]) for block in blocks)


def spans_of_jobs(grid: Grid, split: SplitAccount, blocks: Sequence[Block]) -> Iterator[WorkSpan]:
    for crane, queue in split.queues.items():
        own = [block for block in blocks if block.crane == grid.crane_index.get(crane)]
        for job in queue:
            start, end = grid.scale.periods(job.start), grid.scale.periods(job.end)
            marks = split.metres(job.bay)
            for block in own:
                if block.start < end and start < block.end:
                    yield WorkSpan(block, max(start, block.start), min(end, block.end), *marks, job)
