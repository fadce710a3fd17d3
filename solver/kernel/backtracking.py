"""Depth-first search over each crane's work in each period, for calls that are fixed.

It keeps R3 to R7 and R10, and knows neither crane pins nor the cost of idling. So where it finds no
way to finish the bays, no plan has those calls.
"""

import math

from solver.kernel.arrays import NONE, ProblemData
from solver.kernel.changeovers import working_share
from solver.kernel.crane_schedule import output, useful_trucks
from solver.kernel.jit import inline
from solver.kernel.pruning import beyond_capacity, dominated, driving, falls_short
from solver.kernel.references import shared
from solver.kernel.tree_arrays import (
    EXHAUSTED,
    FINISHED,
    FOUND,
    UNFINISHED,
    Capacity,
    Labels,
    Tree,
)


def backtrack(data: ProblemData, tree: Tree, capacity: Capacity, labels: Labels, steps: int) -> int:
    """Gives up after so many steps. A way that it has `FOUND` is in the tree's nodes."""
    data, tree, capacity, labels = shared(data), shared(tree), shared(capacity), shared(labels)
    cranes, t, c, label = tree.nodes.shape[1], data.now, 0, 0
    if beyond_capacity(tree, capacity, t, 0):
        return EXHAUSTED
    tree.nodes[t, c].section = NONE
    for _ in range(steps):
        if t == len(tree.bay_at):
            return FOUND
        if not _next_choice(data, tree, t, c):
            t, c = (t, c - 1) if c else (t - 1, cranes - 1)
            if t < data.now:
                return EXHAUSTED
            continue
        if falls_short(data, tree, capacity, t, c):
            continue
        if c + 1 < cranes:
            c += 1
        else:
            hopeless = beyond_capacity(tree, capacity, t + 1, tree.nodes[t, c].working)
            if hopeless or dominated(data, tree, labels, t, label):
                continue
            t, c, label = t + 1, 0, min(label + 1, len(labels.older) - 1)
        tree.nodes[t, c].section = NONE
    return UNFINISHED


@inline
def _next_choice(data: ProblemData, tree: Tree, t: int, c: int) -> bool:
    """Steps through fewer trucks, slower operators and higher sections, and ends with no work.

    More moves never hurt, so a truck is held back only if the higher cranes can use all the rest.
    """
    node, rail = tree.nodes[t, c], data.rail[t, c]
    lowest, working, spare, held_back = rail.low, 0, data.periods[t].trucks, False
    if c:
        below = tree.nodes[t, c - 1]
        lowest, working = max(lowest, below.section + 1), below.working
        spare, held_back = below.spare, below.held_back
    section, rank, trucks = lowest, 0, data.max_trucks
    if node.section != NONE:
        if node.operator == NONE:
            return False
        tree.left[node.bay] = node.had
        section, rank, trucks = node.section, node.rank, node.trucks - 1
    while section <= rail.high and not rail.down:
        bay = tree.bay_at[t, section]
        for place in range(rank, data.periods[t].crew if _takes_a_crane(tree, t, c, bay) else 0):
            operator = data.crew[t, place]
            share = _share(data, tree, t, c, section, operator)
            if share > 0 and not driving(tree, t, c, operator):
                enough = math.ceil(tree.left[bay] / share / data.truck_rate)
                wanted = min(useful_trucks(data, c, operator), enough)
                trucks = min(trucks, wanted, spare)
                lacking = held_back or trucks < wanted
                if trucks and not (
                    lacking and spare - trucks > _usable(data, tree, t, c, operator)
                ):
                    node.section, node.bay, node.had = section, bay, tree.left[bay]
                    node.operator, node.rank, node.trucks = operator, place, trucks
                    node.working, node.spare, node.held_back = working + 1, spare - trucks, lacking
                    left = node.had - share * output(data, c, operator, trucks)
                    tree.left[bay] = left if left > FINISHED else 0.0
                    return True
            trucks = data.max_trucks
        section, rank, trucks = section + 1, 0, data.max_trucks
    # An idle crane gets anywhere in time, so it need only leave the higher ones the most room.
    node.section, node.bay, node.operator, node.trucks = lowest, NONE, NONE, 0
    node.working, node.spare, node.held_back = working, spare, held_back
    return not (held_back and spare > _usable(data, tree, t, c, NONE))


@inline
def _takes_a_crane(tree: Tree, t: int, c: int, bay: int) -> bool:
    """Whether a bay has moves left, and its vessel room for one more than the cranes below `c`."""
    if bay == NONE or tree.left[bay] == 0:
        return False
    v, gangs = tree.bays[bay].vessel, 0
    for other in range(c):
        worked = tree.nodes[t, other].bay
        gangs += worked != NONE and tree.bays[worked].vessel == v
    return gangs < tree.max_cranes[v]


@inline
def _share(data: ProblemData, tree: Tree, t: int, c: int, section: int, operator: int) -> float:
    if t > data.now:
        old = tree.nodes[t - 1, c]
        return working_share(data, old.section, old.operator, section, operator)
    return working_share(data, data.before[c].section, data.before[c].operator, section, operator)


@inline
def _usable(data: ProblemData, tree: Tree, t: int, c: int, taken: int) -> int:
    """The most trucks that the cranes above `c` can use, if it has the operator `taken`."""
    trucks, cranes = 0, tree.nodes.shape[1] - 1 - c
    for rank in range(data.periods[t].crew):
        operator = data.crew[t, rank]
        if cranes and operator != taken and not driving(tree, t, c, operator):
            loads = math.ceil(data.operators[operator].rate / data.truck_rate)
            trucks, cranes = trucks + min(loads, data.max_trucks), cranes - 1
    return trucks
