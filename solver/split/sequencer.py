"""Finds a ship's crane split: one-way sweeps first, and then any order that is clearly better."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.kernel.split_arrays import BEST, new_split_state
from solver.split.blocks import Block, in_order
from solver.split.model import Job, SplitProblem
from solver.split.packing import PackedShip

ITERATIONS = 30_000
VISIT_MINUTES, TURN_MINUTES = 4, 15
"""What a crane's coming to a bay, and its turning back, must gain to be worth it."""
NEW_ORDER_MINUTES = 30
"""What a new order must gain over the one that people already have."""
COLD = 0.001
"""Every annealing ends at this temperature. Temperatures are shares of one crane's work."""

Visit = tuple[int, int, int]
"""As `solver.kernel.split_arrays.VISIT`."""


class Annealing(NamedTuple):
    share: float
    """Of the iterations."""
    hot: float
    freedom: float
    """The share of the changes that need not keep to a sweep."""


TIMING_ONLY = Annealing(0, COLD, 0)
SWEEPS = Annealing(0.35, 0.03, 0)
ANY_ORDER = Annealing(0.3, 0.005, 0.3)
MENDING = Annealing(0.3, COLD, 0.5)


class _Candidate(NamedTuple):
    cost: float
    heading: int
    visits: list[Visit]


def sequence(
    problem: SplitProblem,
    *,
    start: Sequence[Job] = (),
    iterations: int = ITERATIONS,
    seconds: float = 0.0,
    seed: int = 0,
    calm: bool = True,
) -> tuple[Job, ...]:
    """The jobs that finish the ship soonest, in order of time. Raises `SplitError` for bad pins.

    If the gangs do not suffice, the jobs go on after the last period: see `SplitProblem.overrun`.
    `start` is a split of the same steps that people already have, and its order is kept where that
    costs little. The search takes `iterations`, and is repeated while that fits into `seconds`.
    Without `calm`, only the end counts, however often the cranes change bays or turn back.
    """
    began = time.perf_counter()
    if not problem.steps:
        return ()
    ship = PackedShip(problem, VISIT_MINUTES * calm, TURN_MINUTES * calm)
    search = _Annealer(ship, iterations, seed)
    sweeps = [_Candidate(math.inf, heading, _sweep(ship, heading)) for heading in (1, -1)]
    best, rounds = sweeps[0], 0
    while not rounds or (time.perf_counter() - began) * (rounds + 1) / rounds < seconds:
        swept = min(search.run(sweep, SWEEPS) for sweep in sweeps)
        best, rounds = min(best, search.run(swept, ANY_ORDER)), rounds + 1
    if start:
        held = best._replace(visits=_as_before(ship, start))
        for annealing in TIMING_ONLY, MENDING:
            held = search.run(held, annealing)
            if held.cost <= best.cost + NEW_ORDER_MINUTES:
                jobs = search.jobs(held)
                if not problem.overrun(jobs):
                    return jobs
    return search.jobs(best)


class _Annealer:
    def __init__(self, ship: PackedShip, iterations: int, seed: int) -> None:
        # Not at the top: the window starts without Numba.
        from solver.kernel.random_numbers import new_rng
        from solver.kernel.split_engine import anneal

        data = ship.data
        self.ship, self.anneal, self.rng = ship, anneal, new_rng(np.random.default_rng(seed))
        self.iterations = iterations if data.fixed < len(data.blocks) else 0
        self.state = new_split_state(data, len(ship.pieces) + len(ship.rail))
        self.minutes = float(data.pieces["before"][-1] * data.pace[0].mean() / len(ship.rail))
        """About how long each crane works."""

    def run(self, start: _Candidate, annealing: Annealing) -> _Candidate:
        state, (_, heading, visits) = self.state, start
        state.visits[BEST, : len(visits)], state.counts[BEST] = visits, len(visits)
        cost = self.anneal(
            self.ship.data, state, self.rng, int(self.iterations * annealing.share),
            annealing.hot * self.minutes, COLD * self.minutes, heading, float(annealing.freedom),
        )  # fmt: skip
        return _Candidate(cost, heading, state.visits[BEST, : state.counts[BEST]].tolist())

    def jobs(self, candidate: _Candidate) -> tuple[Job, ...]:
        visits = self.run(candidate, TIMING_ONLY).visits
        return self.ship.jobs([crane for _, crane, _ in visits], self.state.timings)


def _sweep(ship: PackedShip, heading: int) -> list[Visit]:
    """Each crane gets neighbouring bays, in proportion to what its gangs can do."""
    data, before = ship.data, ship.data.pieces["before"]
    output = np.cumsum([sum(ship.problem.cranes[c].rates) for c in ship.rail])
    crane_of, done = {}, 0
    for block in sorted(ship.blocks, key=lambda block: block.bay):
        row = data.blocks[ship.index[block]]
        amount = before[row["end"]] - before[row["first"]]
        fair = output.searchsorted((done + amount / 2) / before[-1] * output[-1])
        allowed = np.flatnonzero(data.allowed[ship.index[block]])
        crane_of[block], done = int(allowed[abs(allowed - fair).argmin()]), done + amount

    def key(block: Block) -> tuple[int, int]:
        place = block.bay - ship.problem.room * ship.rail[crane_of[block]]
        return min(ship.index[block], data.fixed), heading * place

    ends = data.blocks["end"].tolist()
    return [(ship.index[b], crane_of[b], ends[ship.index[b]]) for b in in_order(ship.blocks, key)]


def _as_before(ship: PackedShip, jobs: Sequence[Job]) -> list[Visit]:
    """The visits of an earlier split, as far as today's pins and cranes allow them."""
    data, done = ship.data, Counter[int]()
    parts: dict[int, list[tuple[int, Job]]] = defaultdict(list)
    for job in sorted(jobs, key=lambda job: job.start):
        parts[job.step].append((done[job.step], job))
        done[job.step] += job.moves
    timed, ready = [], dict[Block, int]()
    for b, block in enumerate(ship.blocks):
        allowed = np.flatnonzero(data.allowed[b]).tolist()
        t = max((ready[other] for other in block.after), default=0)
        visits: list[tuple[int, int, int]] = []
        for until, piece in enumerate(block.pieces, int(data.blocks[b]["first"]) + 1):
            begun = [job for skip, job in parts[piece.step] if skip <= piece.skip]
            job = begun[-1] if begun else Job(piece.step, ship.rail[0], 0, t, t)
            c = min(allowed, key=lambda c: abs(ship.rail[c] - job.crane))
            if visits and visits[-1][1] == c:
                visits[-1] = visits[-1][0], c, until
            else:
                visits.append((t := max(t, job.start), c, until))
        ready[block] = t = 0 if block.first else t
        timed += [(0 if block.first else start, b, until, c) for start, c, until in visits]
    return [(b, c, until) for _, b, until, c in sorted(timed)]
