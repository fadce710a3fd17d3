"""The same rules for OR-Tools CP-SAT, as a peer. Never import this beside highspy or PuLP.

It is given every advantage that is not the swarm itself: the MILP's windows and gangs, cranes
without an index where they are alike, and the first come first served plan as a complete hint.
Workbooks hold no pins and no frozen past, so it knows neither. It refuses a problem with
changeovers, or with a cost for anything but departures.
"""

import math
import time
from collections import defaultdict
from itertools import groupby, pairwise
from typing import Any

from ortools.sat.python import cp_model

from solver import NoPlanError, Plan, Problem
from solver.adjusting import first_come
from solver.bounds.granularity import objective_step
from solver.exact.assembly import Turn, assemble
from solver.exact.gangs import enough_for, gangs_on_offer
from solver.exact.rail import crane_spans, cranes_alike
from solver.exact.size import size_of
from solver.exact.windows import Window, Windows
from solver.problem import TOLERANCE

SCALE = 1000
"""CP-SAT counts in whole numbers: thousandths of a move and of an hour."""
PROVING_WORKERS = 8
"""Its full portfolio, for cases of a few vessels. Larger ones do better with a worker a core."""
FEW_VESSELS = 4
EXTRA_HOURS = 12
MOST_VARIABLES = 600_000


def follows(problem: Problem) -> bool:
    """Whether the peer's model holds all the rules and costs of a problem."""
    plain = all(ship.berth_by is None and ship.preferred_m is None for ship in problem.vessels)
    return plain and not problem.changeovers and not problem.idle_weight


def solve_peer(
    problem: Problem, seconds: float, seed: int, threads: int
) -> tuple[Plan | None, float | None, float]:
    """Its own best plan, its bound if that holds for all plans, and the time to its first plan."""
    if not follows(problem):
        raise ValueError("The peer knows no changeovers and no idle, waiting or position costs.")
    began = time.perf_counter()
    try:
        start = first_come(problem)
    except NoPlanError:
        return None, None, math.inf
    limits = Windows(problem, priced=True)
    windows = whole = limits.costing(problem.objective(start))
    if not size_of(problem, whole).small:
        extra = round(EXTRA_HOURS / problem.period_hours)
        lasts = [min(w.last, start.calls[w.stay.vessel].depart + extra, start.end) for w in whole]
        windows = limits.until(dict(enumerate(lasts)))
    if size_of(problem, windows).variables > MOST_VARIABLES:
        return None, None, math.inf
    peer, solver, found = _Peer(problem, windows, start), cp_model.CpSolver(), _FirstPlan()
    solver.parameters.max_time_in_seconds = max(seconds - (time.perf_counter() - began), 0.01)
    solver.parameters.num_workers = max(
        threads, PROVING_WORKERS if len(windows) <= FEW_VESSELS else 2
    )
    solver.parameters.random_seed = seed
    # On these models, long presolving leaves no time to search.
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    if solver.solve(peer.model, found) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None, math.inf
    thousandths = objective_step(problem) * SCALE
    exact = windows == whole and thousandths > 0 and math.isclose(thousandths, round(thousandths))
    bound = solver.best_objective_bound / SCALE if exact else None
    return peer.plan(solver), bound, found.moment - began


class _FirstPlan(cp_model.CpSolverSolutionCallback):
    moment = math.inf

    def on_solution_callback(self) -> None:
        self.moment = min(self.moment, time.perf_counter())


class _Peer:
    def __init__(self, problem: Problem, windows: list[Window], start: Plan) -> None:
        self.problem, self.windows, self.start = problem, windows, start
        self.model = cp_model.CpModel()
        self.tasks = {(task.period, task.section): task for task in start.work}
        self.sections: list[Any] = []
        self.berths: list[Any] = []
        self.stays: list[Any] = []
        self.costs: list[Any] = []
        self.turns: dict[int, dict[Turn, Any]] = defaultdict(dict)
        self.stands: dict[int, list[Any]] = {}
        for window in windows:
            self.add_bays(window, self.add_call(window))
        self.add_quay()
        for t in self.turns:
            self.add_crew(t)
            if not cranes_alike(problem, t):
                self.add_rail(t)
        self.model.minimize(sum(self.costs))

    def flag(self, hint: bool) -> Any:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable

    def number(self, values: Any, hint: int) -> Any:
        variable = self.model.new_int_var_from_domain(cp_model.Domain.from_values([*values]), "")
        self.model.add_hint(variable, hint)
        return variable

    def event(self, moments: list[int], hint: int) -> tuple[Any, dict[int, Any]]:
        """Its moment, and for each moment before the last whether it has happened."""
        moment = self.number(moments, hint)
        steps = {t: self.flag(hint <= t) for t in range(moments[0], moments[-1])}
        for t, happened in steps.items():
            self.model.add(moment <= t).only_enforce_if(happened)
            self.model.add(moment > t).only_enforce_if(~happened)
        for before, after in pairwise(steps.values()):
            self.model.add_implication(before, after)
        self.model.add(moment == moments[-1] - sum(steps.values()))
        return moment, steps

    def add_call(self, window: Window) -> dict[int, Any]:
        """R1 and R8. Returns by period whether it can be worked."""
        problem, stay, call = self.problem, window.stay, self.start.calls[window.stay.vessel]
        berths = window.berths
        berth, berthed = self.event(berths, call.berth)
        depart, departed = self.event(window.departures, call.depart)
        length = self.number(range(1, window.last - berths[0] + 1), call.depart - call.berth)
        self.sections.append(self.number(stay.terms.sections, call.section))
        self.berths.append(berth)
        self.stays.append(self.model.new_interval_var(berth, length, depart, ""))
        self.model.add(length >= min(t - stay.latest_berth(t) for t in window.departures))
        costs = {t: round(SCALE * problem.cost(stay.vessel, t)) for t in range(window.last + 1)}
        savings = sum((costs[t + 1] - costs[t]) * gone for t, gone in departed.items())
        self.costs.append(costs[window.departures[-1]] - savings)
        workable = {}
        for t in window.periods:
            begin, end = t - stay.terms.berthing, t + problem.unberthing
            came = berthed.get(begin, int(begin >= berths[-1]))
            workable[t] = came - departed.get(end, int(end >= window.departures[-1]))
        return workable

    def add_quay(self) -> None:
        """R2, and the quay's length as a capacity, which propagates better."""
        model, sizes = self.model, [len(window.stay.terms.bays) for window in self.windows]
        fixed = model.new_fixed_size_interval_var
        places = [fixed(first, size, "") for first, size in zip(self.sections, sizes, strict=True)]
        times = list(self.stays)
        closed = self.problem.closed[: max(window.last for window in self.windows)]
        for t, section in zip(*closed.nonzero(), strict=True):
            places.append(fixed(int(section), 1, ""))
            times.append(fixed(int(t), 1, ""))
        model.add_no_overlap_2d(places, times)
        model.add_cumulative(self.stays, sizes, self.problem.sections)

    def add_bays(self, window: Window, workable: dict[int, Any]) -> None:
        """R3 and R7."""
        problem, stay = self.problem, window.stay
        first, hours = self.start.calls[stay.vessel], problem.period_hours
        bays = {bay: moves for bay, moves in enumerate(stay.terms.bays) if moves > TOLERANCE}
        done = defaultdict(list)
        for t in window.periods:
            offer = gangs_on_offer(problem, t)
            at_work: list[Any] = []
            for bay, moves in bays.items():
                task = self.tasks.get((t, first.section + bay))
                rate = problem.rate(task) if task and first.berth <= t < first.depart else 0
                gangs = enough_for(offer, moves, problem)
                hinted = max((gang for gang in gangs if gang.rate <= rate), default=None)
                choices = {gang: self.flag(gang == hinted) for gang in gangs}
                self.model.add(sum(choices.values()) <= workable[t])
                at_work += choices.values()
                for gang, chosen in choices.items():
                    self.turns[t][Turn(stay.vessel, bay, gang)] = chosen
                    done[bay].append(int(SCALE * min(gang.rate * hours, moves) + 1e-6) * chosen)
            if stay.ship.max_cranes < len(bays):
                self.model.add(sum(at_work) <= stay.ship.max_cranes * workable[t])
        for bay, moves in bays.items():
            self.model.add(sum(done[bay]) >= int(SCALE * moves + 1e-6))

    def add_crew(self, t: int) -> None:
        """R5 and R6, and no more gangs above a rate than cranes that reach it."""
        problem, turns = self.problem, self.turns[t]
        self.model.add(sum(turn.gang.trucks * x for turn, x in turns.items()) <= problem.trucks[t])
        operators = [operator.rate for operator in problem.operators if operator.duty[t]]
        cranes = [crane.rate for crane in problem.cranes if not crane.down[t]]
        for slower in {0, *operators, *cranes}:
            able = min(sum(rate > slower for rate in rates) for rates in (operators, cranes))
            self.model.add(sum(x for turn, x in turns.items() if turn.gang.rate > slower) <= able)

    def add_rail(self, t: int) -> None:
        """R4, for a period in which the cranes differ."""
        problem, model, start = self.problem, self.model, self.start
        spans = zip(crane_spans(problem, t), start.crane_sections, strict=True)
        stands = [
            self.number(span, track[t] if t < start.end else span[0]) for span, track in spans
        ]
        self.stands[t] = stands
        for before, after in pairwise(stands):
            model.add(before < after)
        for (vessel, bay), group in groupby(self.turns[t], lambda turn: turn[:2]):
            choices, call = {turn.gang: self.turns[t][turn] for turn in group}, start.calls[vessel]
            task = (
                self.tasks.get((t, call.section + bay)) if call.berth <= t < call.depart else None
            )
            serving = []
            for c, crane in enumerate(problem.cranes):
                if not crane.down[t]:
                    serving.append(serves := self.flag(task is not None and task.crane == c))
                    model.add(stands[c] == self.sections[vessel] + bay).only_enforce_if(serves)
                    too_fast = [x for gang, x in choices.items() if gang.rate > crane.rate]
                    model.add_at_most_one([serves, *too_fast])
            model.add(sum(serving) == sum(choices.values()))

    def plan(self, solver: Any) -> Plan:
        value = solver.value
        places = zip(self.windows, self.sections, self.berths, strict=True)
        calls = {window.stay: (value(section), value(berth)) for window, section, berth in places}
        turns = {t: [turn for turn, x in xs.items() if value(x)] for t, xs in self.turns.items()}
        stands = {t: list(map(value, cranes)) for t, cranes in self.stands.items()}
        return assemble(self.problem, calls, turns, stands)
