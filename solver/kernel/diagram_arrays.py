"""The memory of a decision diagram of crane work, for the calls of a depth-first search's tree.

A node is how the cranes end a period, and an arc is one period's sections and operators. Each path
from the root to the last period is a way to work the calls, but for the trucks.
"""

from typing import NamedTuple

import numpy as np

from solver.kernel.arrays import INT, NONE, REAL, ProblemData, record

OFF_DUTY = -2
"""In a node, any operator who does not work in the next period: they are all alike."""
PERIOD, TAIL, HEAD, OPERATORS = range(4)
"""The columns of an arc. From `OPERATORS` on there is one for each crane."""

STATE = record(section=np.int16, operator=np.int16)
VESSELS = record(
    # Sets of steady vessels.
    worked=INT,  # in this period
    stopped=INT,  # worked before, and never to be again
)
GANG = record(
    # One crane in the arc at hand.
    operator=INT,  # or NONE if it is idle
    rank=INT,  # the operator's place in the period's crew
    section=INT,
    bay=INT,  # that it works, or NONE
    trucks=INT,
    share=REAL,  # of the period, that travel and handover leave it
    worth=REAL,  # of each move that it could make in a whole period
    last=REAL,  # the worth of what its last truck adds
)


class Groups(NamedTuple):
    """Sets of bays whose moves are counted together, to leave arcs out.

    First come the sets of vessels, from the empty one on, each numbered by its vessels' bits.
    """

    members: np.ndarray
    """By group and bay."""
    needs: np.ndarray
    """By moment, group and cranes that worked the period before: the moves it must have had."""
    alike: np.ndarray
    """By period and group: the first group with the same bays among those that can be worked."""
    top: np.ndarray
    """By period and group: the highest section of those bays."""
    steady: int
    """The set of vessels that must have a crane in every period from their first to their last."""


class Diagram(NamedTuple):
    states: np.ndarray
    """A `STATE` by node and crane. An idle crane has neither section nor operator."""
    vessels: np.ndarray
    """`VESSELS` for each node."""
    made: np.ndarray
    """By node and group: the most moves on the way there."""
    slots: np.ndarray
    """A hash table of the nodes."""
    gangs: np.ndarray
    """A `GANG` for each crane."""
    trucks: np.ndarray
    """By crane and operator: the most that they can use."""
    lacks: np.ndarray
    """By group: the moves that the arc at hand must make."""
    moves: np.ndarray
    """By group: the most that it can make."""


class Paths(NamedTuple):
    """The longest paths, where each move is worth its bay's price."""

    through: np.ndarray
    """By arc: the length of the longest path that takes it."""
    before: np.ndarray
    """By node: the length of the longest path from the root."""
    after: np.ndarray
    """By node: the length of the longest path to the end."""
    onward: np.ndarray
    """By node: the first arc of that path."""
    nodes: np.ndarray
    """By period: where the longest path of all ends it."""
    moves: np.ndarray
    """By bay: what that path makes."""


def new_groups(members: np.ndarray, needs: np.ndarray, bay_at: np.ndarray, steady: int) -> Groups:
    here = (members[:, bay_at] & (bay_at != NONE)).swapaxes(0, 1)
    alike = (here[:, :, None] == here[:, None]).all(axis=3).argmax(axis=2)
    top = (here * np.arange(here.shape[2])).max(axis=2)
    needs, alike, top = map(np.ascontiguousarray, (needs, alike, top))
    return Groups(members, needs, alike, top, steady)


def new_diagram(data: ProblemData, groups: int, nodes: int) -> Diagram:
    """With room for so many nodes. The root, node 0, has the cranes as the past left them."""
    cranes = len(data.crane_rates)
    states, made = np.empty((nodes, cranes), STATE), np.empty((nodes, groups))
    states[0], made[0] = data.before[["section", "operator"]], 0.0
    loads = np.minimum(data.crane_rates[:, None], data.operators["rate"]) / data.truck_rate
    trucks = np.minimum(np.ceil(loads - 1e-9), data.max_trucks).astype(INT)
    slots, gangs = np.full(2 * nodes + 1, NONE, INT), np.zeros(cranes, GANG)
    vessels = np.zeros(nodes, VESSELS)
    return Diagram(states, vessels, made, slots, gangs, trucks, *np.zeros((2, groups)))


def new_arcs(count: int, cranes: int) -> np.ndarray:
    return np.empty((count, OPERATORS + cranes), INT)


def new_paths(arcs: int, nodes: int, periods: int, bays: int) -> Paths:
    return Paths(
        np.empty(arcs), np.empty(nodes), np.empty(nodes), np.empty(nodes, INT),
        np.zeros(periods, INT), np.zeros(bays),
    )  # fmt: skip
