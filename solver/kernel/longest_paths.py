"""The crane work in a decision diagram that is worth most, at given prices for each bay's moves."""

import math

import numpy as np

from solver.kernel.arrays import NONE, ProblemData
from solver.kernel.changeovers import working_share
from solver.kernel.crane_schedule import output
from solver.kernel.diagram_arrays import HEAD, OPERATORS, PERIOD, TAIL, Diagram, Paths
from solver.kernel.jit import inline
from solver.kernel.references import shared
from solver.kernel.tree_arrays import Tree


def longest_paths(
    data: ProblemData,
    tree: Tree,
    diagram: Diagram,
    arcs: np.ndarray,
    prices: np.ndarray,
    paths: Paths,
) -> float:
    """Fills `paths`, and returns the greatest length. The arcs are in order of period."""
    data, tree, diagram = shared(data), shared(tree), shared(diagram)
    last, through, before, after = len(tree.bay_at) - 1, paths.through, paths.before, paths.after
    after[0] = -math.inf
    for a in range(len(arcs)):
        tail, head = arcs[a, TAIL], arcs[a, HEAD]
        before[tail] = before[head] = after[tail] = -math.inf
        after[head] = 0.0 if arcs[a, PERIOD] == last else -math.inf
    before[0] = 0.0
    for a in range(len(arcs)):
        through[a] = before[arcs[a, TAIL]]
        if through[a] > -math.inf:
            through[a] += _length(data, tree, diagram, arcs, a, prices)
            before[arcs[a, HEAD]] = max(before[arcs[a, HEAD]], through[a])
    for a in range(len(arcs) - 1, -1, -1):
        tail = arcs[a, TAIL]
        through[a] += after[arcs[a, HEAD]]
        if through[a] > -math.inf and through[a] - before[tail] > after[tail]:
            after[tail], paths.onward[tail] = through[a] - before[tail], a
    for b in range(len(paths.moves)):
        paths.moves[b] = 0.0
    node = 0
    for t in range(data.now, last + 1 if after[0] > -math.inf else 0):
        a = paths.onward[node]
        _length(data, tree, diagram, arcs, a, prices)
        node = paths.nodes[t] = arcs[a, HEAD]
        for c in range(len(diagram.gangs)):
            gang = diagram.gangs[c]
            if gang.operator != NONE:
                moves = gang.share * output(data, c, gang.operator, gang.trucks)
                paths.moves[tree.bay_at[t, gang.section]] += moves
    return after[0]


@inline
def _length(
    data: ProblemData, tree: Tree, diagram: Diagram, arcs: np.ndarray, a: int, prices: np.ndarray
) -> float:
    t, tail, head = arcs[a, PERIOD], arcs[a, TAIL], arcs[a, HEAD]
    for c in range(len(diagram.gangs)):
        gang, old = diagram.gangs[c], diagram.states[tail, c]
        gang.operator = arcs[a, OPERATORS + c]
        if gang.operator != NONE:
            gang.section = diagram.states[head, c].section
            gang.share = working_share(data, old.section, old.operator, gang.section, gang.operator)
            gang.worth = gang.share * prices[tree.bay_at[t, gang.section]]
    return share_trucks(data, diagram, t)


@inline
def share_trucks(data: ProblemData, diagram: Diagram, t: int) -> float:
    """Gives the pool to the gangs so that their moves are worth most, and returns that worth.

    No truck adds more than the one before, so it is best to take away those that add least.
    """
    gangs, excess, worth = diagram.gangs, -data.periods[t].trucks, 0.0
    for c in range(len(gangs)):
        gang = gangs[c]
        gang.trucks = 0
        if gang.operator != NONE:
            gang.trucks = diagram.trucks[c, gang.operator]
            moves = output(data, c, gang.operator, gang.trucks)
            gang.last = gang.worth * (moves - (gang.trucks - 1) * data.truck_rate)
            excess, worth = excess + gang.trucks, worth + gang.worth * moves
    while excess > 0:
        least, giver = math.inf, 0
        for c in range(len(gangs)):
            if gangs[c].trucks > 1 and gangs[c].last < least:
                least, giver = gangs[c].last, c
        gang = gangs[giver]
        whole = gang.worth * data.truck_rate
        taken = min(excess, gang.trucks - 1) if least >= whole else 1
        gang.trucks, gang.last = gang.trucks - taken, whole
        excess, worth = excess - taken, worth - taken * least
    return worth
