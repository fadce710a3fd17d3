"""Builds the decision diagram of crane work, period by period.

An arc is left out if, after the best way to it and with the most that can follow, some group of
bays would lack moves. It knows no crane pins, and of idling only the vessels that can afford none.
"""

import numpy as np

from solver.kernel.arrays import NONE, ProblemData
from solver.kernel.changeovers import working_share
from solver.kernel.diagram_arrays import HEAD, OFF_DUTY, OPERATORS, PERIOD, TAIL, Diagram, Groups
from solver.kernel.jit import inline, inner
from solver.kernel.longest_paths import share_trucks
from solver.kernel.references import shared
from solver.kernel.tree_arrays import Tree

UNSET = -2


def build(
    data: ProblemData,
    tree: Tree,
    groups: Groups,
    diagram: Diagram,
    arcs: np.ndarray,
    start: int,
    steps: int,
) -> tuple[int, int]:
    """From period `start` on. Returns the numbers of nodes and arcs, or `NONE` for both if memory
    or steps run out.
    """
    data, tree, groups, diagram = shared(data), shared(tree), shared(groups), shared(diagram)
    gangs, cranes = diagram.gangs, len(diagram.gangs)
    first, nodes, count = 0, 1, 0
    for t in range(start, len(tree.bay_at)):
        first, tails = nodes, range(first, nodes)
        for tail in tails:
            # Levels below `cranes` choose each crane's operator, and the others its section.
            level, gangs[0].rank = 0, UNSET
            while level >= 0:
                steps -= 1
                if steps < 0 or count == len(arcs) or nodes == len(diagram.states):
                    return NONE, NONE
                if level < cranes:
                    if not _next_operator(data, diagram, t, level):
                        level -= 1
                    elif level + 1 < cranes:
                        level += 1
                        gangs[level].rank = UNSET
                    elif _set_lacks(data, groups, diagram, t, tail):
                        level += 1
                elif not _next_section(data, tree, groups, diagram, t, tail, level - cranes):
                    level -= 1
                elif level + 1 < 2 * cranes:
                    level += 1
                elif _keeps_steady(tree, groups, diagram, t, tail, nodes):
                    head = _find_head(data, tree, diagram, t, first, nodes)
                    nodes = max(nodes, head + 1)
                    _add_moves(data, groups, diagram, t, tail, head)
                    arcs[count, PERIOD], arcs[count, TAIL], arcs[count, HEAD] = t, tail, head
                    for c in range(cranes):
                        arcs[count, OPERATORS + c] = gangs[c].operator
                    count += 1
    return nodes, count


@inline
def _next_operator(data: ProblemData, diagram: Diagram, t: int, c: int) -> bool:
    """None first, and then each of the crew who has no lower crane."""
    gang = diagram.gangs[c]
    if gang.rank == UNSET:
        gang.rank = gang.operator = NONE
        return True
    for rank in range(gang.rank + 1, 0 if data.rail[t, c].down else data.periods[t].crew):
        free = True
        for other in range(c):
            free &= diagram.gangs[other].rank != rank
        if free:
            gang.rank, gang.operator = rank, data.crew[t, rank]
            return True
    return False


@inline
def _set_lacks(data: ProblemData, groups: Groups, diagram: Diagram, t: int, tail: int) -> bool:
    """For the operators at hand. Returns whether some sections may do."""
    working, lacks = 0, diagram.lacks
    for c in range(len(diagram.gangs)):
        _unset_section(data, diagram, tail, c)
        working += diagram.gangs[c].operator != NONE
    for group in range(len(lacks)):
        lacks[group], alike = 0.0, groups.alike[t, group]
        lacking = groups.needs[t + 1, group, working] - diagram.made[tail, group]
        lacks[alike] = max(lacks[alike], lacking)
    possible = working <= data.periods[t].trucks and lacks[0] == 0
    return possible and _makes_enough(data, groups, diagram, t, NONE)


@inline
def _unset_section(data: ProblemData, diagram: Diagram, tail: int, c: int) -> None:
    """Until it has one, a crane loses no travel."""
    gang, old = diagram.gangs[c], diagram.states[tail, c]
    gang.section = gang.bay = NONE
    gang.share = working_share(data, 0, old.operator, 0, gang.operator)


@inline
def _next_section(
    data: ProblemData, tree: Tree, groups: Groups, diagram: Diagram, t: int, tail: int, c: int
) -> bool:
    gang, old, rail = diagram.gangs[c], diagram.states[tail, c], data.rail[t, c]
    lowest = max(rail.low, diagram.gangs[c - 1].section + 1 if c else 0, gang.section + 1)
    if gang.operator == NONE:
        # An idle crane gets anywhere in time, so it need only leave the higher ones the most room.
        gang.section = lowest if gang.section == NONE else NONE
        return gang.section != NONE
    for section in range(lowest, rail.high + 1):
        gang.section, gang.bay = section, tree.bay_at[t, section]
        if gang.bay == NONE:
            continue
        vessel, gangs = tree.bays[gang.bay].vessel, 0
        for other in range(c):
            bay = diagram.gangs[other].bay
            gangs += bay != NONE and tree.bays[bay].vessel == vessel
        gang.share = working_share(data, old.section, old.operator, section, gang.operator)
        allowed = (
            gangs < tree.max_cranes[vessel] and not diagram.vessels[tail].stopped >> vessel & 1
        )
        if allowed and _makes_enough(data, groups, diagram, t, section):
            return True
    _unset_section(data, diagram, tail, c)
    return False


@inline
def _makes_enough(data: ProblemData, groups: Groups, diagram: Diagram, t: int, above: int) -> bool:
    for group in range(len(diagram.lacks) - 1, 0, -1):
        if diagram.lacks[group] > 0:
            diagram.moves[group] = _most_moves(data, groups, diagram, t, group, above)
            if diagram.moves[group] < diagram.lacks[group]:
                return False
    return True


@inline
def _add_moves(
    data: ProblemData, groups: Groups, diagram: Diagram, t: int, tail: int, head: int
) -> None:
    for group in range(1, len(diagram.lacks)):
        alike = groups.alike[t, group]
        if alike == group and diagram.lacks[group] == 0:
            diagram.moves[group] = _most_moves(data, groups, diagram, t, group, NONE)
        made = diagram.made[tail, group] + diagram.moves[alike]
        diagram.made[head, group] = max(diagram.made[head, group], made)


@inner
def _most_moves(
    data: ProblemData, groups: Groups, diagram: Diagram, t: int, group: int, above: int
) -> float:
    """The cranes with no section yet can work for the group if it has a bay `above`."""
    for c in range(len(diagram.gangs)):
        gang = diagram.gangs[c]
        if gang.bay == NONE:
            gang.worth = gang.share * (groups.top[t, group] > above)
        else:
            gang.worth = gang.share * groups.members[group, gang.bay]
    return share_trucks(data, diagram, t)


@inline
def _keeps_steady(
    tree: Tree, groups: Groups, diagram: Diagram, t: int, tail: int, new: int
) -> bool:
    """Whether the steady vessels that lose their cranes can be finished. Notes them in `new`."""
    old, worked, stopped = diagram.vessels[tail], 0, 0
    for c in range(len(diagram.gangs)):
        if diagram.gangs[c].bay != NONE:
            worked |= groups.steady & 1 << tree.bays[diagram.gangs[c].bay].vessel
    for v in range(len(tree.max_cranes)):
        if (old.stopped | old.worked & ~worked) >> v & 1 and groups.alike[t, 1 << v]:
            stopped |= 1 << v
            if diagram.made[tail, 1 << v] < groups.needs[-1, 1 << v, 0]:
                return False
    diagram.vessels[new].worked, diagram.vessels[new].stopped = worked, stopped
    return True


@inline
def _find_head(
    data: ProblemData, tree: Tree, diagram: Diagram, t: int, first: int, new: int
) -> int:
    """The node, from `first` on, in which the gangs end period `t`. It is `new` if none is yet."""
    states, stopped, code = diagram.states, diagram.vessels[new].stopped, t
    for c in range(len(diagram.gangs)):
        gang, state = diagram.gangs[c], states[new, c]
        state.section = state.operator = NONE
        if gang.operator != NONE:
            stays = t + 1 < len(tree.bay_at) and data.on_duty[t + 1, gang.operator]
            state.section, state.operator = gang.section, gang.operator if stays else OFF_DUTY
        code = ((code * 8191 + state.section + 1) * 8191 + state.operator + 2) % (2**31 - 1)
    slot = code % len(diagram.slots)
    # The slots of earlier periods count as empty.
    while diagram.slots[slot] >= first:
        node = diagram.slots[slot]
        same = diagram.vessels[node].stopped == stopped
        for c in range(len(diagram.gangs)):
            same &= states[node, c].section == states[new, c].section
            same &= states[node, c].operator == states[new, c].operator
        if same:
            return node
        slot = (slot + 1) % len(diagram.slots)
    diagram.slots[slot] = new
    for group in range(len(diagram.lacks)):
        diagram.made[new, group] = 0.0
    return new
