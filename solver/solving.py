"""The one entry point."""

import math
import os
from collections.abc import Callable

from solver.bounds import lower_bound
from solver.kernel.loading import load
from solver.obstacles import find_obstacles
from solver.outcome import METHODS, NoPlanError, Progress, Result, SwarmSettings
from solver.plan import Plan
from solver.problem import Problem
from solver.race import Race
from solver.stopping import Budget


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Plan | None = None,
    move_threshold: float = 0.0,
    swarm: SwarmSettings | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best plan found, passed by the checker; raises `NoPlanError` if there is none."""
    if obstacles := find_obstacles(problem):
        raise NoPlanError(obstacles)
    load()
    from solver.search.team import Team

    budget = Budget(seconds or (math.inf if iterations else 10), iterations, cancelled or bool)
    race = Race(problem, budget, start, move_threshold, on_progress)
    race.raise_bound(lower_bound(problem, quick=True))
    race.method = "pso" if method in ("auto", "milp") else method
    team = Team(race, seed, threads or os.cpu_count() or 1)
    team.search(race.method, budget, swarm or SwarmSettings())
    return Result(
        plan=race.plan,
        objective=race.objective,
        lower_bound=race.bound,
        proven_optimal=race.proven,
        method=race.method,
        seconds=budget.elapsed,
        iterations=team.iterations,
    )
