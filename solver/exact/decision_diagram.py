"""Every way for the cranes to work fixed calls that may finish them, as the paths of a diagram."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from solver.bounds.alone import Stay
from solver.bounds.output import Amounts
from solver.exact.crane_search import Calls, CraneSearch
from solver.kernel.arrays import NONE
from solver.kernel.diagram_arrays import (
    HEAD,
    PERIOD,
    Diagram,
    new_arcs,
    new_diagram,
    new_groups,
    new_paths,
)
from solver.kernel.tree_arrays import FINISHED, Capacity, vessel_at

MOST_ARCS = 8_000_000
"""About 250 MB with four cranes."""
MOST_TAIL_ARCS = 250_000
"""For the last vessel alone. Where it has more, it loses too little to be worth knowing."""
ARCS_A_NODE, STEPS_AN_ARC = 16, 16
"""A diagram has room for so many times fewer nodes, and time for so many times more steps."""
NOISE = 1e-6
WORTH_A_COPY = 0.03
"""The share of the arcs that must be of no use, before they are dropped."""


class TooLargeError(Exception):
    """The diagram does not fit its memory."""


class Path(NamedTuple):
    moves: Amounts
    """By bay."""
    sections: np.ndarray
    """By period and crane: where it works, or `NONE`."""


class DecisionDiagram:
    def __init__(self, search: CraneSearch, calls: Calls, steady: Collection[Stay] = ()) -> None:
        """The `steady` vessels must have a crane in every period from their first to their last."""
        self.steady = sum(1 << v for v, (stay, _) in enumerate(calls) if stay in steady)
        self.search, self.data, self.tree = search, search.data, search.tree(calls)
        self.demand = (self.tree.left - FINISHED).clip(0)
        capacity = search.capacity(self.tree)
        self.members, self.vessels, self.bays = self._groups(capacity)
        """By group: its bays, their set of vessels, and how many can be worked at once."""
        self.needs = self.members @ self.demand
        capacity = self._with_last_vessel(capacity)
        self.diagram, self.arcs, nodes = self._build(capacity, self.data.now, self.needs, MOST_ARCS)
        self.paths = new_paths(len(self.arcs), nodes, len(self.tree.bay_at), len(self.demand))
        self._filter_by_groups()

    def price(self, arcs: np.ndarray, prices: Amounts) -> tuple[float, Path, np.ndarray]:
        """How much more than the demand the longest path is worth, that path, and the arcs left.

        Crane work that finishes every bay is worth the demand at any prices. So it uses no arc that
        is only on shorter paths, and there is none if the surplus is below 0.
        """
        from solver.kernel.diagram_engine import price

        paths, needed = self.paths, float(prices @ self.demand) - NOISE
        longest = price(self.data, self.tree, self.diagram, arcs, prices, paths)
        useful = paths.through[: len(arcs)] >= needed
        if np.count_nonzero(useful) < (1 - WORTH_A_COPY) * len(arcs):
            arcs = arcs.compress(useful, axis=0)
        path = Path(paths.moves.copy(), self.diagram.states["section"][paths.nodes])
        return longest - needed, path, arcs

    def sections(self, arcs: np.ndarray) -> np.ndarray:
        """By arc and crane: where it works, or `NONE`."""
        return self.diagram.states["section"][arcs[:, HEAD]]

    def _groups(self, capacity: Capacity) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Every set of vessels, and a vessel's heaviest few bays where they have less to spare."""
        vessel, cranes = self.tree.bays["vessel"], len(self.data.crane_rates)
        most = capacity.moves[self.data.now, :, :, 0]
        groups = [
            ((bits >> vessel & 1) * self.demand > 0, bits, cranes) for bits in range(len(most))
        ]
        for v in range(len(self.tree.max_cranes)):
            own = np.flatnonzero(groups[1 << v][0])
            heaviest = own[np.argsort(-self.demand[own])]
            counts = np.minimum(np.arange(len(own)) + 1, cranes)
            slack = most[1 << v, counts] - self.demand[heaviest].cumsum()
            if len(own) and (last := slack.argmin()) < len(own) - 1:
                members = np.isin(range(len(vessel)), heaviest[: last + 1])
                groups.append((members, 1 << v, counts[last]))
        members, vessels, bays = map(np.array, zip(*groups, strict=True))
        return members, vessels, bays

    def _most(self, capacity: Capacity) -> Amounts:
        """By moment, group, and cranes that worked the period before."""
        return capacity.moves[:, self.vessels, self.bays]

    def _with_last_vessel(self, capacity: Capacity) -> Capacity:
        """Adds the moves that the last vessel can really get once the others are done.

        That counts travel, which the bound from the crew alone does not, so fewer arcs are made.
        """
        search, tree, now = self.search, self.tree, self.data.now
        others = np.isin(vessel_at(tree), range(len(tree.max_cranes) - 1)).any(axis=1)
        alone = int(np.flatnonzero(others).max(initial=NONE)) + 1
        if not now < alone < len(tree.bay_at):
            return capacity
        before = self._most(search.capacity(tree._replace(bay_at=tree.bay_at[:alone])))[now, :, 0]
        try:
            diagram, arcs, _ = self._build(capacity, alone, self.needs - before, MOST_TAIL_ARCS)
        except TooLargeError:
            return capacity
        return search.capacity(
            tree, {alone: self._most_made(diagram, arcs)[: len(capacity.turns[0])]}
        )

    def _build(
        self, capacity: Capacity, start: int, needs: Amounts, most: int
    ) -> tuple[Diagram, np.ndarray, int]:
        """With its arcs and its number of nodes. A later `start` finds every crane idle."""
        from solver.kernel.diagram_engine import build

        diagram = new_diagram(self.data, len(needs), most // ARCS_A_NODE + 2)
        if start > self.data.now:
            diagram.states[0] = NONE, NONE
        arcs = new_arcs(most, len(diagram.gangs))
        groups = new_groups(
            self.members, needs[:, None] - self._most(capacity), self.tree.bay_at, self.steady
        )
        nodes, count = build(
            self.data, self.tree, groups, diagram, arcs, start, most * STEPS_AN_ARC
        )
        if count == NONE:
            raise TooLargeError
        return diagram, arcs[:count], nodes

    def _most_made(self, diagram: Diagram, arcs: np.ndarray) -> Amounts:
        """By group, on any whole path."""
        ends = np.unique(arcs[arcs[:, PERIOD] == len(self.tree.bay_at) - 1, HEAD])
        return diagram.made[ends].max(axis=0, initial=0.0)

    def _filter_by_groups(self) -> None:
        """Prices one at a time, the tightest first, for as long as that drops arcs."""
        slack = self._most_made(self.diagram, self.arcs) - self.needs
        for group in np.argsort(slack[1:]) + 1:
            count = len(self.arcs)
            _, _, self.arcs = self.price(self.arcs, self.members[group] * 1.0)
            if len(self.arcs) in (0, count):
                break
