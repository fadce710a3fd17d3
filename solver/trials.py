"""A brief search from a given plan, for trying a change to the data.

Its effort is counted in iterations, so that a busy computer gives the same figures. It seeks no
bound and does not calm the crane work, since most of its plans are only compared.
"""

from collections.abc import Callable
from dataclasses import replace

from solver.incumbent import Incumbent
from solver.kernel.loading import load
from solver.new_crane import with_new_crane
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.search.parameters import AnnealingParameters, Parameters, Shares
from solver.solving import prepare
from solver.stopping import Budget

NEAR_THE_START = Parameters(
    shares=Shares(
        rounds=0.6, rounds_without_changeovers=0.6, swarm=0, quay_annealing=0, annealing=0.5
    ),
    annealing=AnnealingParameters(cooling=(0.04, 0.015), window_cooling=(0.025, 0.008)),
)
"""A cool annealing and no swarm, so that two trials differ by the change and not by chance."""
ITERATIONS_A_VESSEL = 0.6


def trial(
    problem: Problem,
    start: Plan,
    effort: int = 1,
    seed: int = 0,
    cancelled: Callable[[], bool] = bool,
) -> Plan:
    """The search from `start`, which is first mended to fit the problem. Raises `NoPlanError`.

    The time taken is in proportion to `effort`. With 0, the mended plan is only tightened.
    """
    prepare(problem)
    from solver.search.driver import earliest_departures
    from solver.search.run import Run

    parameters = NEAR_THE_START
    if not effort:
        parameters = replace(parameters, shares=Shares(rounds=0, rounds_without_changeovers=0))
    iterations = ITERATIONS_A_VESSEL * len(problem.vessels) * max(effort, 0.4)
    budget = Budget(iterations=iterations, cancelled=cancelled)
    incumbent = Incumbent(problem, budget, with_new_crane(problem, start), 0.0, None)
    run = Run(incumbent, parameters, seed % 2**32, 1, "time")
    run.make_first_plans(first_come=False)
    earliest_departures(run, budget)
    run.offer_best()
    if incumbent.plan is None:
        raise NoPlanError(run.why_stuck())
    return incumbent.plan


def calmed(problem: Problem, plan: Plan) -> Plan:
    """A valid plan with its crane work made fit to hand out, at no cost."""
    load()
    from solver.search.repair import calmed_plan

    return calmed_plan(problem, plan)
