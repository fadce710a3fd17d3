"""The memory of the depth-first search of crane work. Its vessels and bays count from 0."""

from typing import NamedTuple

import numpy as np

from solver.kernel.arrays import FLAG, INT, NONE, REAL, record

EXHAUSTED, FOUND, UNFINISHED = range(3)
"""How a search ends."""
FINISHED = 2e-6
"""The moves left in a finished bay: more than the checker allows, so that no plan is lost."""

BAY = record(vessel=INT, section=INT)
NODE = record(
    # One crane in one period.
    section=INT,  # where it stands, or NONE before its first choice
    operator=INT,  # or NONE if it is idle
    rank=INT,  # the operator's place in the period's crew
    trucks=INT,
    bay=INT,  # that it works, or NONE
    had=REAL,  # the moves that the bay had left before
    # It and the cranes below it.
    working=INT,
    spare=INT,  # trucks that they leave
    held_back=FLAG,  # one of them could use another truck
)
DEMAND = record(
    moves=REAL,  # that a vessel has left
    turns=INT,  # the fewest crane-periods for them
    ahead=INT,  # its bays that a higher crane could still work in this period
)


class Capacity(NamedTuple):
    """The most that vessels can get from each moment on. A set of vessels has a bit for each."""

    moves: np.ndarray
    """By moment, set of vessels, number of their bays, and cranes that worked the period before."""
    turns: np.ndarray
    """By moment and set of vessels: crane-periods."""
    fastest: np.ndarray
    """By moment and vessel: the moves of its best crane-period."""


class Labels(NamedTuple):
    """A hash table of the ways in which periods have ended."""

    newest: np.ndarray
    """By hash of a state: its last label, or `NONE`."""
    older: np.ndarray
    """By label: the one before it with the same hash."""
    states: np.ndarray
    """By label: where each crane worked and with whom, and then the period."""
    left: np.ndarray
    """By label and bay."""


class Tree(NamedTuple):
    bays: np.ndarray
    """A `BAY` for each."""
    bay_at: np.ndarray
    """By period and section: the bay that can be worked there, or `NONE`."""
    max_cranes: np.ndarray
    """By vessel."""
    left: np.ndarray
    """By bay: the moves still to do."""
    nodes: np.ndarray
    """A `NODE` by moment and crane: the path from the root."""
    demands: np.ndarray
    """A `DEMAND` for each vessel."""
    amounts: np.ndarray
    """Scratch, for each bay or number of cranes."""


def new_tree(
    bays: np.ndarray, bay_at: np.ndarray, max_cranes: np.ndarray, left: np.ndarray, cranes: int
) -> Tree:
    nodes, demands = np.zeros((len(bay_at) + 1, cranes), NODE), np.zeros(len(max_cranes), DEMAND)
    return Tree(bays, bay_at, max_cranes, left, nodes, demands, np.zeros(len(bays) + cranes))


def vessel_at(tree: Tree) -> np.ndarray:
    """By period and section: the vessel that can be worked there, or `NONE`."""
    return np.where(tree.bay_at == NONE, NONE, tree.bays["vessel"][tree.bay_at])


def new_labels(count: int, cranes: int, bays: int) -> Labels:
    newest = np.full(count // 4 + 1, NONE, INT)
    states = np.empty((count, cranes + 1), INT)
    return Labels(newest, np.empty(count, INT), states, np.empty((count, bays)))
