"""Simulated annealing on a sample average: the plan that does best in a set of replays.

Candidates are planned for a cautious copy of the problem, in which some vessels come later or have
more moves. The search chooses these margins along with the layout.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from solver.kernel.arrays import FAULT, CraneSchedule
from solver.kernel.unpacking import to_baseline
from solver.plan import Plan
from solver.problem import TOLERANCE, Problem
from solver.rules import check
from solver.search.buffers import DepartureBuffers, planned_figures, with_full_trucks
from solver.search.calming import calm_quickly
from solver.search.construction import held_layout
from solver.search.local_search import LocalSearch, QuayLayout
from solver.search.replaying import Replayer
from solver.stopping import Budget

FIRST_LOOK = 12
"""The replays after which a poor candidate is dropped."""
FINALISTS = 6
"""So many of the best are judged on other replays, since the winner may only have been lucky."""
SEARCHING = 0.88
"""The share of the time before that."""
CANDIDATES_AN_ITERATION = 10
OVER_THE_LIMIT = 4.0
"""What a planned hour beyond the limit costs. The search may pass through such plans."""
HOTTEST = 0.008
"""As a share of the objective."""
MORE_MOVES = (0.0, 0.04, 0.08, 0.15)
"""The margins that a vessel's moves may be given."""
MOST_VESSELS = 30
"""With more, a layout staffed anew is too far behind the optimiser's, so the layout is kept."""
STARTING, AFRESH_EVERY = 0.3, 6
"""In this first share of the search, one candidate in so many has a whole annealing."""
COOLING, ANNEALING = (0.15, 0.06, 0.02), 60
"""Its temperatures, as shares of a usual stay, and the steps for each vessel at each."""
WALKS = (3, 10, 30, 100, 300)
"""Steps of annealing that lead to a neighbour."""
TIGHTENING, LONG_TIGHTENING = 3300, 25_000
"""Steps for each vessel, after a walk and after a whole annealing."""
PATIENCE, TRADE = 5000, 0.3

Draws = tuple[np.ndarray, ...]
"""By replay: the vessels' delays, the factors on the operators' rates, and the overruns."""


@dataclass(frozen=True)
class _State:
    layout: QuayLayout
    schedule: CraneSchedule
    late: np.ndarray
    """By vessel: the periods after its arrival before it may berth."""
    more: np.ndarray
    """By vessel: the share by which its moves are raised."""


@dataclass(frozen=True)
class _Judged:
    plan: Plan
    departures: np.ndarray
    """With their buffers."""
    costs: np.ndarray
    """By replay: the objective as it turns out, with hours past the planned departures twice."""
    over: float
    """The hours by which its planned figures pass the limit."""


class SampleAverageSearch:
    def __init__(self, problem: Problem, sample: Draws, limit: np.ndarray, seed: int) -> None:
        """`limit` is the most that `planned_figures` may give."""
        self.problem, self.sample, self.limit = problem, sample, limit
        self.true = LocalSearch.of(problem)
        self.ls = LocalSearch(problem, self.true.terms, LocalSearch.of(problem).data, seed)
        self.replayer, self.buffers = Replayer(problem), DepartureBuffers(problem)
        self.random = self.ls.generator
        delays = sample[0][sample[0] > 0]
        self._delay = max(1, round(float(delays.mean()) / 2)) if delays.size else 0
        self._keeps_layout = len(self.ls.vessels) > MOST_VESSELS

    def run(
        self, plan: Plan, budget: Budget, others: Draws, on_progress: Callable[[float], None]
    ) -> tuple[float, Plan]:
        """The checked plan within the limit that does best in `others`, and its mean cost there."""
        finalists = self._anneal(plan, budget, on_progress) if len(self.ls.vessels) else []
        judged = [] if budget.cancelled() else [self._judge(plan, others)]
        for state in finalists:
            if budget.cancelled() or (budget.left <= 0 and len(judged) > 1):
                break
            judged.append(self._judge(self._calmed(state), others))
        for each in sorted(judged, key=lambda each: each.costs.mean()):
            firm = self.buffers.plan(each.plan, each.departures)
            if not each.over and not check(self.problem, firm):
                return float(each.costs.mean()), firm
        return math.inf, plan

    def _anneal(
        self, plan: Plan, budget: Budget, on_progress: Callable[[float], None]
    ) -> list[_State]:
        ls, nothing = self.ls, np.zeros(len(plan.calls), np.int64)
        layout = ls.decode(held_layout(ls, to_baseline(ls.problem, ls.data, plan).calls))
        state = _State(layout, ls.schedule_of(plan), nothing, nothing * 0.0)
        costs = self._judge(plan, self.sample).costs
        first_look = tuple(draws[:FIRST_LOOK] for draws in self.sample)
        found: dict[float, _State] = {}
        most = CANDIDATES_AN_ITERATION * (budget.iterations or math.inf)
        for tried in count():
            done = budget.elapsed / budget.seconds / SEARCHING
            if done >= 1 or tried >= most or budget.cancelled():
                break
            on_progress(SEARCHING * max(done, tried / most))
            # Counted in iterations, timing must not pick the plan.
            done = tried / most if budget.iterations else done
            afresh = tried % AFRESH_EVERY == 0 and done < STARTING and not self._keeps_layout
            if (other := self._afresh(state) if afresh else self._neighbour(state)) is None:
                continue
            allowance = HOTTEST * self.limit[0] * (1 - done) * self.random.exponential()
            candidate = self.true.plan(other.schedule)
            rise = self._judge(candidate, first_look).costs - costs[:FIRST_LOOK]
            if rise.mean() - rise.std() / math.sqrt(len(rise)) > allowance:
                continue
            judged = self._judge(candidate, self.sample)
            if not judged.over:
                found[float(judged.costs.mean())] = other
                found = dict(sorted(found.items())[:FINALISTS])
            if judged.costs.mean() <= costs.mean() + allowance:
                state, costs = other, judged.costs
        return list(found.values())

    def _afresh(self, state: _State) -> _State | None:
        """Under new margins for all vessels, with a whole annealing of the layout."""
        ls, random, ships = self.ls, self.random, self.true.data.ships
        late = self._delay * (random.random(len(ships)) < random.random() ** 2) * ~ships["on_time"]
        more = np.full(len(ships), random.choice(MORE_MOVES[:2]))
        # A vessel that misses its tide loses hours, and so wants the widest margin.
        more[ships["tidal"]] = random.choice(MORE_MOVES, int(ships["tidal"].sum()))
        state = replace(state, late=late, more=more)
        self._assume(state)
        layout, best = state.layout, replace(state.layout, cost=math.inf)
        steps = ANNEALING * len(ls.vessels)
        for share in COOLING:
            layout, best = ls.anneal(layout, best, steps, share * self._stay(state))
        return self._staffed(state, best, LONG_TIGHTENING)

    def _stay(self, state: _State) -> float:
        calls = state.layout.calls[self.ls.vessels]
        return float(np.median(calls["depart"] - calls["berth"]))

    def _staffed(self, state: _State, layout: QuayLayout, steps: int) -> _State | None:
        schedule, steps = self.ls.schedule(layout), steps * len(self.ls.vessels)
        if schedule is None or self.ls.tighten(schedule, steps, PATIENCE, TRADE) >= FAULT:
            return None
        return replace(state, layout=layout, schedule=schedule)

    def _neighbour(self, state: _State) -> _State | None:
        ls, random = self.ls, self.random
        kind = 0.0 if self._keeps_layout else random.random()
        v, late, more = int(random.choice(ls.vessels)), state.late.copy(), state.more.copy()
        if kind < 0.45:
            more[v] = random.choice(MORE_MOVES)
        elif kind < 0.65 and not ls.data.ships["on_time"][v]:
            late[v] = 0 if late[v] else self._delay
        state = replace(state, late=late, more=more)
        self._assume(state)
        if kind < 0.3:
            # The same departures, if the gangs can be found for the further moves.
            schedule = ls.copy_schedule(state.schedule)
            made = ls.tighten(schedule, 0, 4 * PATIENCE) < FAULT
            return replace(state, schedule=schedule) if made else None
        heat, steps = self._stay(state) * random.choice(COOLING), int(random.choice(WALKS))
        layout, _ = ls.anneal(state.layout, replace(state.layout, cost=math.inf), steps, heat)
        return self._staffed(state, layout, TIGHTENING)

    def _assume(self, state: _State) -> None:
        true, data = self.true.data, self.ls.data
        data.ships["earliest"] = np.minimum(true.ships["earliest"] + state.late, len(true.rail))
        data.moves[:] = true.moves * np.repeat(1 + state.more, true.ships["size"])

    def _calmed(self, state: _State) -> Plan:
        self._assume(state)
        schedule = self.ls.copy_schedule(state.schedule)
        calm_quickly(self.ls, schedule)
        return self.true.plan(schedule)

    def _judge(self, plan: Plan, draws: Draws) -> _Judged:
        problem, ships = self.problem, self.true.data.ships
        plan = with_full_trucks(problem, plan)
        self.replayer.follow(plan)
        replayed = self.replayer.departures(*draws)
        paper, planned = (
            planned_figures(problem, plan),
            np.array([call.depart for call in plan.calls]),
        )
        promised = self.buffers.departures(plan, replayed, self.limit - paper)
        replayed = np.where(promised > planned, np.maximum(replayed, promised), replayed)

        def cost(departures: np.ndarray) -> np.ndarray:
            late = np.maximum(departures - ships["due"], 0)
            periods = departures + problem.lateness_weight * late
            return np.asarray(periods @ ships["priority"] * problem.period_hours)

        slip = cost(np.maximum(replayed, promised)) - cost(promised)
        over = max(0.0, float((paper - self.limit).max()) - TOLERANCE)
        costs = paper[0] + cost(replayed) - cost(planned) + slip + OVER_THE_LIMIT * over
        return _Judged(plan, promised, costs, over)
