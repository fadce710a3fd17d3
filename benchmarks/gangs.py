"""The two aims side by side, and a lower bound on gang-shifts."""

from collections import defaultdict

import pulp

from benchmarks.bench import Bench
from benchmarks.markdown import percent, row, table
from solver import Plan, Problem, solve
from solver.outcome import AIMS
from solver.terms import fastest_gang, vessel_terms


def gangs(bench: Bench) -> None:
    """Hours late, gang-shifts, dips and the objective under each aim, for each seed."""
    figures = "Hours late", "Gang-shifts", "Above their bound", "Dips", "Objective (h)"
    table("The two aims", "Case", "Aim", *figures)
    for case in bench.cases:
        problem, seconds = case.problem, bench.time_for(case, "pso")
        for aim in AIMS:
            for seed in range(bench.seeds):
                result = solve(problem, aim=aim, seconds=seconds, seed=seed, threads=bench.threads)
                plan = result.plan
                shifts, least = problem.gang_shifts(plan), fewest_gang_shifts(problem, plan)
                above = percent(shifts / least - 1 if least else None, 1)
                late, dips = problem.late_hours(plan), sum(problem.dips(plan))
                row(case.name, aim, late, shifts, above, dips, result.objective)


def fewest_gang_shifts(problem: Problem, plan: Plan) -> int:
    """No plan needs fewer, if each vessel leaves when it is due or when `plan` has it leave.

    The bound knows each vessel's most cranes and the fastest gang. It leaves out the quay, the
    rail and changeovers, and lets a gang divide a period between vessels.
    """
    model = pulp.LpProblem("gang_shifts")
    at_work = defaultdict(list)
    for v, (ship, terms) in enumerate(zip(problem.vessels, vessel_terms(problem), strict=True)):
        end = max(ship.due or 0, plan.calls[v].depart) - terms.unberthing
        periods = range(terms.earliest + terms.berthing, end)
        cranes = [model.add_variable(f"cranes_{v}_{t}", 0, ship.max_cranes) for t in periods]
        model += pulp.lpSum(cranes) * fastest_gang(problem) >= sum(terms.bays)
        for t, count in zip(periods, cranes, strict=True):
            at_work[t].append(count)
    shifts = {problem.shift_of(t) for t in at_work}
    ordered = {shift: model.add_variable(f"gangs_{shift}", 0, cat="Integer") for shift in shifts}
    for t, counts in at_work.items():
        model += pulp.lpSum(counts) <= ordered[problem.shift_of(t)]
    model += pulp.lpSum(ordered.values())
    model.solve(pulp.HiGHS(msg=False, gapRel=0))
    return round(sum(count.value() for count in ordered.values()))
