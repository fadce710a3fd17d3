"""Finds a ship's crane split: one-way sweeps first, and then any order that is clearly better."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.kernel.split_arrays import BEST, new_split_state
from solver.split.chains import Chain, in_order
from solver.split.model import Job, SplitProblem
from solver.split.packing import PackedShip

ITERATIONS = 30_000
VISIT_MINUTES, TURN_MINUTES = 4, 15
"""What a crane's coming to a bay, and its turning back, must gain to be worth it."""
NEW_ORDER_MINUTES = 30
"""What a new order must gain over the one that people already have."""

Visit = tuple[int, int, int]
"""As `solver.kernel.split_arrays.VISIT`."""


class Annealing(NamedTuple):
    share: float
    """Of the iterations."""
    hot: float
    """The first temperature, as a share of one crane's working time."""
    cold: float
    freedom: float
    """The share of the changes that need not keep to a sweep."""


SHARING_OUT = Annealing(0.12, 0.06, 0.006, 0)
BALANCING = Annealing(0.28, 0.006, 0.001, 0.03)
LEAVING_THE_SWEEP = Annealing(0.2, 0.003, 0.0007, 0.2)
TIMING_ONLY = Annealing(0, 1, 1, 0)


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
    costs little. The search takes `iterations`, and goes on if `seconds` leaves time for more.
    Without `calm`, only the end counts, however often the cranes change bays or turn back.
    """
    began = time.perf_counter()
    if not problem.steps:
        return ()
    ship = PackedShip(problem, VISIT_MINUTES * calm, TURN_MINUTES * calm)
    search = _Annealer(ship, iterations, seed)
    sweeps = [_Candidate(math.inf, heading, _sweep(ship, heading)) for heading in (1, -1)]
    best, done = sweeps[0], 0
    while True:
        swept = min(search.run(sweep, SHARING_OUT, BALANCING) for sweep in sweeps)
        best = min(best, search.run(swept, LEAVING_THE_SWEEP))
        # One long annealing gains more than many short ones, so each is longer than the last.
        done, spent = done + search.iterations, time.perf_counter() - began
        fits = int(done * (0.95 * seconds / spent - 1))
        if fits <= search.iterations / 2 or not done:
            break
        search.iterations = fits if fits < 8 * search.iterations else 3 * search.iterations
    if start:
        held = _as_before(ship, start)
        for annealing in TIMING_ONLY, LEAVING_THE_SWEEP:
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
        self.iterations = iterations if data.fixed < len(data.chains) else 0
        self.state = new_split_state(data, len(ship.pieces) + len(ship.rail))
        self.minutes = float(data.pieces["before"][-1] * data.pace[0].mean() / len(ship.rail))
        """About how long each crane works."""

    def run(self, start: _Candidate, *annealings: Annealing) -> _Candidate:
        state, (cost, heading, visits) = self.state, start
        state.visits[BEST, : len(visits)], state.counts[BEST] = visits, len(visits)
        for share, hot, cold, freedom in annealings:
            cost = self.anneal(
                self.ship.data, state, self.rng, int(self.iterations * share),
                hot * self.minutes, cold * self.minutes, heading, float(freedom),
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
    for chain in sorted(ship.chains, key=lambda chain: chain.bay):
        row = data.chains[ship.index[chain]]
        amount = before[row["end"]] - before[row["first"]]
        fair = output.searchsorted((done + amount / 2) / before[-1] * output[-1])
        allowed = np.flatnonzero(data.allowed[ship.index[chain]])
        crane_of[chain], done = int(allowed[abs(allowed - fair).argmin()]), done + amount

    def key(chain: Chain) -> tuple[int, int]:
        return min(ship.index[chain], data.fixed), heading * ship.place(chain, crane_of[chain])

    ends = data.chains["end"].tolist()
    return [(ship.index[b], crane_of[b], ends[ship.index[b]]) for b in in_order(ship.chains, key)]


def _as_before(ship: PackedShip, jobs: Sequence[Job]) -> _Candidate:
    """The visits of an earlier split, as far as today's pins and cranes allow them."""
    data, done = ship.data, Counter[int]()
    parts: dict[int, list[tuple[int, Job]]] = defaultdict(list)
    for job in sorted(jobs, key=lambda job: job.start):
        parts[job.step].append((done[job.step], job))
        done[job.step] += job.moves
    timed, ready = [], dict[Chain, int]()
    for b, chain in enumerate(ship.chains):
        allowed = np.flatnonzero(data.allowed[b]).tolist()
        t = max((ready[other] for other in chain.after), default=0)
        visits: list[tuple[int, int, int]] = []
        for until, piece in enumerate(chain.pieces, int(data.chains[b]["first"]) + 1):
            begun = [job for skip, job in parts[piece.step] if skip <= piece.skip]
            job = begun[-1] if begun else Job(piece.step, ship.rail[0], 0, t, t)
            c = min(allowed, key=lambda c: abs(ship.rail[c] - job.crane))
            if visits and visits[-1][1] == c:
                visits[-1] = visits[-1][0], c, until
            else:
                visits.append((t := max(t, job.start), c, until))
        ready[chain] = t = 0 if chain.first else t
        timed += [(0 if chain.first else start, b, until, c) for start, c, until in visits]
    return _nearest_sweep(ship, [(b, c, until) for _, b, until, c in sorted(timed)])


def _nearest_sweep(ship: PackedShip, visits: list[Visit]) -> _Candidate:
    """Lists the same schedule as nearly in a sweep's order as it can, for the annealing's sake."""

    def place(visit: Visit) -> int:
        return ship.place(ship.chains[visit[0]], visit[1])

    def must_follow(visit: Visit, other: Visit) -> bool:
        in_the_way = (place(visit) - place(other)) * (visit[1] - other[1]) < 0
        return in_the_way or visit[1] == other[1] or bool(ship.data.follows[visit[0], other[0]])

    by_crane = pairwise(sorted(visits, key=lambda visit: visit[1]))
    heading = (
        1 if sum(np.sign(place(b) - place(a)) for a, b in by_crane if a[1] == b[1]) >= 0 else -1
    )
    listed: list[Visit] = []
    for visit in visits:
        i = len(listed)
        while i > ship.data.fixed and not must_follow(visit, listed[i - 1]):
            i -= 1
        while i < len(listed) and heading * (place(visit) - place(listed[i])) >= 0:
            i += 1
        listed.insert(i, visit)
    return _Candidate(math.inf, heading, listed)
