"""The paper's particle swarm (its section 5), as published and as a stage of the search."""

import math
from itertools import combinations

from solver.search.local_search import LocalSearch, QuayLayout
from solver.search.particles import Swarm
from solver.search.searcher import Searcher
from solver.stopping import Budget

GANG_MOVES = 2000
"""In the published swarm: the tries of N2 and N3 on each iteration's best."""


def fly(searcher: Searcher, budget: Budget) -> None:
    """The swarm learns the last round's layout and makes a few steps. Its best is annealed."""
    settings, line_up = searcher.parameters.swarm, searcher.line_up
    swarm = searcher.swarm = searcher.swarm or Swarm(searcher.ls, searcher.starts, settings)
    swarm.learn(searcher.layout)
    # A whole decoding takes about twice as long as one that resumes after a move.
    decodings = line_up.decodings(line_up.count) / 2
    steps = searcher.parameters.shares.swarm_steps
    for _, size in budget.slices(most=steps * settings.particles / decodings):
        swarm.learn(swarm.fly(most=math.ceil(size * decodings)))
        for _ in range(int(size * decodings / settings.particles) - 1):
            swarm.learn(swarm.fly())
    searcher.layout = swarm.best
    searcher.keep_layout(swarm.best)


def published_swarm(searcher: Searcher, budget: Budget) -> None:
    """`paper-pso`: each iteration's best gets the light local search of the paper's section 5.3."""
    ls = searcher.ls
    swarm = Swarm(ls, searcher.starts, searcher.parameters.swarm)
    while not budget.over:
        layout = _interchange_vessels(ls, swarm.fly())
        swarm.learn(layout)
        if schedule := ls.schedule(layout):
            searcher.keep(schedule, ls.tighten(schedule, GANG_MOVES, GANG_MOVES // 10))
        budget.spend(1)


def _interchange_vessels(ls: LocalSearch, layout: QuayLayout) -> QuayLayout:
    """N1: the best exchange of two vessels at one berth, or of a random two apart."""
    sections = layout.calls["section"]
    pairs = list(combinations(layout.order[ls.moored :].tolist(), 2))
    apart = [(v, u) for v, u in pairs if sections[v] != sections[u]]
    chosen = [(v, u) for v, u in pairs if sections[v] == sections[u]]
    chosen += [apart[ls.generator.integers(len(apart))]] if apart else []
    return ls.best_of([layout, *(_exchanged(ls, layout, v, u) for v, u in chosen)])


def _exchanged(ls: LocalSearch, layout: QuayLayout, v: int, u: int) -> QuayLayout:
    other = layout.copy()
    other.order[layout.order == v], other.order[layout.order == u] = u, v
    for one, two in ((v, u), (u, v)):
        other.calls["section"][one] = ls.nearest(one, layout.calls["section"][two])
    other.calls["not_before"] = 0
    return other
