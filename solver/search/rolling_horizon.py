"""The windows in which a long line-up is annealed, a few vessels at a time from first to last."""

from typing import NamedTuple

import numpy as np

from solver.kernel.arrays import ProblemData
from solver.search.local_search import Layout

SMALLEST = 12
"""Vessels in a window."""
STRIDE = 0.42
"""The share of a window that the next one leaves behind."""
DECODES_FOR_SMALLEST = 700
"""For each vessel of the line-up. With more, larger windows pay, since they look further ahead."""
GROWTH = 0.3
"""A window's size goes with this power of the decodes."""


class Window(NamedTuple):
    vessels: slice
    """Of the layout's order."""
    need: float
    """Its claim on the effort. The claims add up to 1."""


def windows(data: ProblemData, layout: Layout, decodes: float, longest: float) -> list[Window]:
    """A window needs effort as its vessels lose time, each counted up to `longest` periods."""
    count, ships = len(layout.order), data.ships
    size = SMALLEST * max(1.0, decodes / count / DECODES_FOR_SMALLEST) ** GROWTH
    size = min(int(size), count)
    lost = layout.calls["depart"] - ships["earliest"] - ships["shortest"]
    lost = (lost.clip(0.1, max(longest, 1.0)) * ships["priority"])[layout.order]
    ends = [*range(size, count, round(size * STRIDE)), count]
    needs = np.array([lost[end - size : end].sum() for end in ends])
    shares = (needs / needs.sum()).tolist()
    return [Window(slice(end - size, end), need) for end, need in zip(ends, shares, strict=True)]
