"""Refutes fixed calls by branch and price, on the decision diagram of their crane work."""

import math
import time
from collections import defaultdict
from itertools import compress
from typing import NamedTuple

import numpy as np

from solver.exact.column_generation import Relaxation, relax
from solver.exact.decision_diagram import DecisionDiagram
from solver.kernel.arrays import NONE
from solver.kernel.diagram_arrays import PERIOD
from solver.kernel.tree_arrays import vessel_at

FIRST_GAIN, BETWEEN_VESSELS = 0.5, 3.0
"""The pseudo-cost of an untried branch, and its factor where it shares cranes among vessels."""
LEAST_DROP = 0.02
"""A side whose surplus does not fall counts as this share, so that the other side still tells."""
WHOLE = 1e-6


class Branch(NamedTuple):
    """In this period, more than so many cranes work from this section up, or not."""

    period: int
    section: int
    cranes: int

    def exceeded(self, sections: np.ndarray) -> np.ndarray:
        """`sections` has the cranes on its last axis."""
        return (sections >= self.section).sum(axis=-1) > self.cranes


class BranchAndPrice:
    def __init__(self, diagram: DecisionDiagram, deadline: float) -> None:
        self.diagram, self.deadline = diagram, deadline
        self.vessel_at = vessel_at(diagram.tree)
        self.gains: dict[tuple[bytes, int, int], list[float]] = defaultdict(list)
        """Pseudo-costs. Periods in which the same vessels can be worked share theirs."""

    def refutes(self) -> bool:
        """False if time runs out, or once every crane has its sections and some mix still does."""
        diagram = self.diagram
        nodes = [relax(diagram, diagram.arcs, [], np.sign(diagram.demand), self.deadline)]
        while nodes := [node for node in nodes if node.surplus >= 0]:
            node = nodes.pop()
            fractions = self._fractions(node)
            if not fractions or time.monotonic() > self.deadline:
                return False
            branch = max(fractions, key=lambda b: self._pseudo_cost(b) * math.sqrt(fractions[b]))
            children = self._children(node, branch)
            kept = np.clip([child.surplus / (node.surplus + WHOLE) for child in children], 0, 1)
            gain = math.sqrt(np.prod(1 + LEAST_DROP - kept) / fractions[branch])
            self.gains[self._kind(branch)].append(gain)
            nodes += sorted(children, key=lambda child: child.surplus)
        return True

    def _fractions(self, node: Relaxation) -> dict[Branch, float]:
        """The branches that split the mix, each with the weight of its lighter side."""
        used = node.weights > WHOLE
        sections = np.array([path.sections for path in compress(node.paths, used)])
        above = (sections[..., None] >= np.arange(self.vessel_at.shape[1])).sum(axis=2)
        sides = above[..., None] > np.arange(sections.shape[2])
        more, fewer = (np.tensordot(node.weights[used], side, 1) for side in (sides, ~sides))
        lighter = np.minimum(more, fewer) * (self.vessel_at != NONE)[..., None]
        return {Branch(*at): lighter[tuple(at)] for at in np.argwhere(lighter).tolist()}

    def _kind(self, branch: Branch) -> tuple[bytes, int, int]:
        return self.vessel_at[branch.period].tobytes(), branch.section, branch.cranes

    def _pseudo_cost(self, branch: Branch) -> float:
        *below, vessel = self.vessel_at[branch.period, : branch.section + 1].tolist()
        between = vessel not in below and any(other != NONE for other in below)
        gains = self.gains[self._kind(branch)]
        return (FIRST_GAIN * (BETWEEN_VESSELS if between else 1) + sum(gains)) / (1 + len(gains))

    def _children(self, node: Relaxation, branch: Branch) -> list[Relaxation]:
        during = node.arcs[:, PERIOD] == branch.period
        exceeded = branch.exceeded(self.diagram.sections(node.arcs[during]))
        paths = np.array([branch.exceeded(path.sections[branch.period]) for path in node.paths])
        children = []
        for side in (False, True):
            kept = ~during
            kept[during] = exceeded == side
            arcs, own = node.arcs.compress(kept, axis=0), list(compress(node.paths, paths == side))
            children.append(relax(self.diagram, arcs, own, node.prices, self.deadline))
        return children
