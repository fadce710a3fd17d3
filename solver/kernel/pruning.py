"""Where the depth-first search of crane work need not go on: bounds, and dominance."""

import math

from solver.kernel.arrays import NONE, ProblemData
from solver.kernel.jit import inline, inner
from solver.kernel.tree_arrays import FINISHED, Capacity, Labels, Tree

NOISE = 1e-9


@inline
def driving(tree: Tree, t: int, c: int, operator: int) -> bool:
    """Whether an operator has one of the cranes below `c`."""
    found = False
    for other in range(c):
        found |= tree.nodes[t, other].operator == operator
    return found


@inline
def falls_short(data: ProblemData, tree: Tree, capacity: Capacity, t: int, c: int) -> bool:
    """Whether some set of vessels cannot finish, whatever the cranes above `c` do in period `t`."""
    node, cranes, demands = tree.nodes[t, c], tree.nodes.shape[1], tree.demands
    for demand in demands:
        demand.moves, demand.turns, demand.ahead = 0.0, 0, 0
    for b in range(len(tree.bays)):
        v, section, left = tree.bays[b].vessel, tree.bays[b].section, tree.left[b] - FINISHED
        if left > 0:
            ahead = c + 1 < cranes and section > node.section and tree.bay_at[t, section] == b
            if not ahead and left > capacity.moves[t + 1, 1 << v, 1, node.working]:
                return True
            demands[v].moves += left
            demands[v].turns += math.ceil(left / capacity.fastest[t if ahead else t + 1, v])
            demands[v].ahead += ahead
    free, best = 0, tree.amounts
    best[0] = 0.0
    for rank in range(data.periods[t].crew):
        operator = data.crew[t, rank]
        if free < min(cranes - 1 - c, node.spare) and not driving(tree, t, c + 1, operator):
            rate = data.operators[operator].rate
            best[free + 1] = min(best[free] + rate, node.spare * data.truck_rate)
            free += 1
    for group in range(1, 1 << len(demands)):
        moves, turns, bays = 0.0, 0, 0
        for v in range(len(demands)):
            if group >> v & 1:
                moves += demands[v].moves
                turns += demands[v].turns
                bays += demands[v].ahead
        most = 0.0
        for gangs in range(min(free, bays) + 1):
            later = capacity.moves[t + 1, group, cranes, node.working + gangs]
            most = max(most, best[gangs] + later)
        if moves > most or turns > min(free, bays) + capacity.turns[t + 1, group]:
            return True
    return False


@inner
def beyond_capacity(tree: Tree, capacity: Capacity, t: int, working: int) -> bool:
    """Whether a vessel's heaviest few bays need more than so many can get from moment `t` on."""
    cranes, heaviest = tree.nodes.shape[1], tree.amounts
    for v in range(len(tree.max_cranes)):
        count = 0
        for b in range(len(tree.bays)):
            if tree.bays[b].vessel == v and tree.left[b] > 0:
                place, count = count, count + 1
                while place and heaviest[place - 1] < tree.left[b]:
                    heaviest[place] = heaviest[place - 1]
                    place -= 1
                heaviest[place] = tree.left[b]
        moves = 0.0
        for place in range(count):
            moves += heaviest[place] - FINISHED
            if moves > capacity.moves[t, 1 << v, min(place + 1, cranes), working]:
                return True
    return False


@inline
def dominated(data: ProblemData, tree: Tree, labels: Labels, t: int, label: int) -> bool:
    """Whether the cranes have ended period `t` like this before, with no more left in any bay.

    That led nowhere, and so would this. Otherwise it is stored as `label`, unless that is the last.
    """
    cranes, bays, state = tree.nodes.shape[1], len(tree.left), labels.states[label]
    state[cranes] = code = t
    for c in range(cranes):
        node = tree.nodes[t, c]
        state[c] = NONE
        if node.operator != NONE:
            # Operators who go off duty are all alike.
            stays = t + 1 < len(tree.bay_at) and data.on_duty[t + 1, node.operator]
            state[c] = stays * (node.operator + 1) * tree.bay_at.shape[1] + node.section
        code = (code * 8191 + state[c] + 1) % (2**31 - 1)
    slot = code % len(labels.newest)
    newer, other = NONE, labels.newest[slot]
    while other != NONE:
        worse = better = True
        for c in range(cranes + 1):
            if labels.states[other, c] != state[c]:
                worse = better = False
        b = 0
        while b < bays and (worse or better):
            worse &= tree.left[b] >= labels.left[other, b] - NOISE
            better &= tree.left[b] <= labels.left[other, b] + NOISE
            b += 1
        if worse:
            return True
        if better and newer != NONE:
            labels.older[newer] = labels.older[other]
        else:
            newer = other
        other = labels.older[other]
    if label + 1 < len(labels.older):
        for b in range(bays):
            labels.left[label, b] = tree.left[b]
        labels.older[label], labels.newest[slot] = labels.newest[slot], label
    return False
