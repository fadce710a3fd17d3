"""What each stage of the search takes, gives, and is worth."""

from itertools import groupby
from statistics import mean

from benchmarks.bench import Bench
from benchmarks.markdown import percent, row, table
from solver import Problem, solve
from solver.incumbent import Incumbent
from solver.search.parameters import AnnealingParameters, Parameters, Shares, TighteningParameters
from solver.solving import prepare
from solver.stopping import Budget

VARIANTS = {
    "No swarm": Parameters(shares=Shares(swarm=0)),
    "Half of each round for the swarm": Parameters(shares=Shares(swarm=0.5, swarm_steps=1000)),
    "No quay annealing": Parameters(shares=Shares(quay_annealing=0)),
    "No annealing": Parameters(shares=Shares(annealing=0)),
    "No windows": Parameters(annealing=AnnealingParameters(long_line_up=10**6)),
    "No tightening": Parameters(
        shares=Shares(rounds=1, rounds_without_changeovers=1),
        tightening=TighteningParameters(tries=0, final_patience=(0,)),
    ),
}


def stages(bench: Bench) -> None:
    """Each stage's seconds, and the hours by which it lowered the cost of the best plan so far."""
    table("Stages", "Case", "Stage", "Seconds", "Gain (h)")
    for case in bench.cases:
        seconds = bench.time_for(case, "pso")
        result = solve(case.problem, method="pso", seconds=seconds, threads=bench.threads)
        for stage in result.stages:
            row(case.name, *stage)


def worth(bench: Bench) -> None:
    """How much more the plan costs when a stage is left out, and the others get its time."""
    table("Cost above that of the whole search", "Cases", *VARIANTS)
    for group, cases in groupby(bench.cases, lambda case: case.group):
        gaps = []
        for case in cases:
            for seed in range(bench.seeds):
                given = case.problem, bench.time_for(case, "pso"), seed, bench.threads
                whole = _objective(Parameters(), *given)
                gaps.append([_objective(each, *given) / whole - 1 for each in VARIANTS.values()])
        row(group, *(percent(mean(column), 1) for column in zip(*gaps, strict=True)))


def _objective(
    parameters: Parameters, problem: Problem, seconds: float, seed: int, threads: int
) -> float:
    prepare(problem)
    from solver.search.driver import search
    from solver.search.run import Run

    incumbent = Incumbent(problem, budget := Budget(seconds), None, 0.0, None)
    run = Run(incumbent, parameters, seed, threads, "time")
    run.make_first_plans()
    search(run, budget, "pso", "time")
    return incumbent.objective
