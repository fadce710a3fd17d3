"""Whether the cranes can finish some vessels in given calls, by a depth-first search."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from solver.bounds.alone import Stay
from solver.bounds.handovers import after_handovers, changeover_cranes
from solver.bounds.output import Amounts, Output
from solver.exact.assembly import Turn, assemble
from solver.exact.gangs import Gang
from solver.kernel.arrays import INT, NONE
from solver.kernel.packing import pack
from solver.kernel.tree_arrays import (
    BAY,
    FINISHED,
    Capacity,
    Tree,
    new_labels,
    new_tree,
    vessel_at,
)
from solver.plan import Call, Plan
from solver.problem import Problem
from solver.terms import vessel_terms

Calls = tuple[tuple[Stay, Call], ...]

MOST_LABELS = 500_000
"""About 100 MB. A search that needs more goes on without storing them."""


class CraneSearch:
    def __init__(self, problem: Problem, output: Output) -> None:
        self.problem, self.output = problem, output
        self.data = pack(problem, vessel_terms(problem))
        counts = np.arange(len(problem.cranes) + 1)
        lossless = np.array([output.of(gangs) for gangs in counts.tolist()]).T
        self.most = np.repeat(lossless[:, None], len(counts), axis=1)
        """The moves by period, cranes that worked in the one before, and gangs."""
        crews, table = after_handovers(problem)
        if len(crews):
            idle = (changeover_cranes(problem)[:, None] - counts).clip(0, table.shape[1] - 1)
            left = table[crews[:, None], idle].take(counts, axis=2, mode="clip")
            self.most = np.minimum(self.most, left)

    def run(self, calls: Calls, steps: int) -> tuple[int, Tree]:
        """How the search of `backtracking` ends, and its tree."""
        from solver.kernel.tree_engine import backtrack

        tree, cranes = self.tree(calls), len(self.problem.cranes)
        labels = new_labels(min(steps // 10 + 1, MOST_LABELS), cranes, len(tree.bays))
        return backtrack(self.data, tree, self.capacity(tree), labels, steps), tree

    def slack(self, calls: Calls) -> float:
        """At most so many moves are possible beyond those that the vessels need."""
        tree = self.tree(calls)
        return float(self.capacity(tree).moves[self.problem.past.now, -1, -1, 0] - tree.left.sum())

    def plan(self, calls: Calls, tree: Tree) -> Plan:
        """From a search of every vessel that has found a way."""
        bays = [(stay.vessel, bay) for stay, _ in calls for bay in range(len(stay.terms.bays))]
        turns, stands = defaultdict(list), {}
        for t in range(self.problem.past.now, len(tree.bay_at)):
            stands[t] = tree.nodes[t]["section"].tolist()
            for b, trucks, operator in tree.nodes[t][["bay", "trucks", "operator"]].tolist():
                if b != NONE:
                    vessel, bay = bays[b]
                    turns[t].append(Turn(vessel, bay, Gang(0, trucks), operator))
        berthings = {stay: (call.section, call.berth) for stay, call in calls}
        return assemble(self.problem, berthings, turns, stands)

    def tree(self, calls: Calls) -> Tree:
        problem, now = self.problem, self.problem.past.now
        bay_at = np.full((max(call.depart for _, call in calls), problem.sections), NONE, INT)
        bays = np.zeros(sum(len(stay.terms.bays) for stay, _ in calls), BAY)
        first = 0
        for v, (stay, call) in enumerate(calls):
            own = first + np.arange(len(stay.terms.bays))
            sections, first = call.section + own - first, first + len(own)
            bays["vessel"][own], bays["section"][own] = v, sections
            start = max(call.berth + stay.terms.berthing, now)
            bay_at[start : call.depart - problem.unberthing, sections] = own
        max_cranes = np.array([stay.cranes for stay, _ in calls], INT)
        left = np.array([moves for stay, _ in calls for moves in stay.terms.bays], float)
        return new_tree(bays, bay_at, max_cranes, left * (left > FINISHED), len(problem.cranes))

    def capacity(self, tree: Tree, limits: Mapping[int, Amounts] | None = None) -> Capacity:
        """Backwards in time, since the gangs of one period limit the output of the next.

        `limits` are by moment and set of vessels: the most moves from then on, where known.
        """
        end, vessels = len(tree.bay_at), np.arange(len(tree.max_cranes))
        workable = (vessel_at(tree)[..., None] == vessels).any(axis=1)
        members = np.arange(1 << len(vessels)) >> vessels[:, None] & 1
        gangs = np.minimum(workable * tree.max_cranes @ members, self.output.gangs[:end, None])
        counts = np.arange(len(self.problem.cranes) + 1)
        moves = np.zeros((end + 1, members.shape[1], len(counts), len(counts)))
        turns = np.zeros((end + 1, members.shape[1]), INT)
        fastest = np.zeros((end + 1, len(vessels)))
        for t in reversed(range(self.problem.past.now, end)):
            allowed = counts <= np.minimum(gangs[t, :, None], counts)[..., None, None]
            moves[t] = ((self.most[t] + moves[t + 1, :, :, None]) * allowed).max(axis=3)
            if limits and t in limits:
                moves[t] = np.minimum(moves[t], limits[t][:, None, None])
            turns[t] = turns[t + 1] + gangs[t]
            fastest[t] = np.maximum(fastest[t + 1], workable[t] * self.output.of(1)[t])
        return Capacity(moves, turns, fastest)
