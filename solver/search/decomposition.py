"""A long crane schedule cut into spans of time, so that each thread improves its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.kernel.arrays import NONE, CraneSchedule
from solver.search.local_search import LocalSearch

LEAST_VESSELS = 10
"""For each span."""

Found = tuple[float, CraneSchedule | None]
"""A cost, and the crane schedule that has it."""


@dataclass(frozen=True)
class Subproblem:
    """A whole crane schedule, of which only the periods of `span` can change."""

    ls: LocalSearch
    schedule: CraneSchedule
    span: range


def cut(ls: LocalSearch, schedule: CraneSchedule, most: int, shift: float = 0.0) -> list[range]:
    """Up to `most` spans with equal work. `shift` moves the cuts by that share of a span."""
    count = max(1, min(most, len(schedule.order) // LEAST_VESSELS))
    now, end = ls.data.now, len(schedule.cells)
    work = (schedule.cells["operator"][now:] != NONE).sum(axis=1).cumsum()
    cuts = now + work.searchsorted(work.max(initial=0) * (np.arange(1, count) + shift) / count)
    edges = sorted({now, *cuts.tolist(), end})
    return [range(first, last) for first, last in pairwise(edges)] or [range(now, end)]


def subproblem(ls: LocalSearch, whole: CraneSchedule, span: range) -> Subproblem:
    schedule = ls.copy_schedule(whole)
    after_a_cut, before_a_cut = span.start > ls.data.now, span.stop < len(whole.cells)
    if not (after_a_cut or before_a_cut):
        return Subproblem(ls, schedule, span)
    ls.cost(schedule)  # Tells each cell its bay, and each bay what it has to spare.
    # The period on either side of a cut stays, for its changeover depends on both.
    schedule.cells["locked"][: span.start + after_a_cut] = True
    schedule.cells["locked"][span.stop - before_a_cut :] = True
    departs = schedule.calls["depart"]
    schedule.floors[:] = np.where(_owns(span, departs), 0, departs)
    # Only the span in which a bay begins may use up the moves that it has to spare.
    begun = schedule.bays["start"] < span.start
    moves = ls.data.moves - schedule.bays["short"].clip(max=0) * begun
    return Subproblem(ls.with_data(ls.data._replace(moves=moves)), schedule, span)


def join(
    ls: LocalSearch, whole: CraneSchedule, spans: Sequence[range], found: Sequence[Found]
) -> CraneSchedule:
    """`whole` with the best that was found for each span. `found` cycles through the spans.

    Where the spans' gains do not go together, the best one alone is taken.
    """
    bests = [min(found[n :: len(spans)], key=cost_of)[1] or whole for n in range(len(spans))]
    if len(spans) == 1:
        return bests[0]
    joined = ls.copy_schedule(whole)
    for span, best in zip(spans, bests, strict=True):
        cells = best.cells[span.start : span.stop]
        joined.cells[span.start : span.start + len(cells)] = cells
        owned = _owns(span, whole.calls["depart"])
        joined.calls["depart"][owned] = best.calls["depart"][owned]
    return min([ls.copy_schedule(each) for each in (joined, *bests)], key=ls.cost)


def cost_of(found: Found) -> float:
    return found[0]


def _owns(span: range, departs: np.ndarray) -> np.ndarray:
    return (span.start < departs) & (departs <= span.stop)
