"""The search, stage by stage. docs/methods.md explains each stage and what it is worth."""

from collections.abc import Iterator

from solver.kernel.arrays import CraneSchedule
from solver.search import annealing, calming, swarm, tabu, tightening
from solver.search.run import Run
from solver.stopping import Budget


def search(run: Run, budget: Budget, method: str, aim: str, until_stalled: bool = False) -> None:
    """Improves on the run's first plans, and offers the best plan to its incumbent.

    Every stage runs on all threads at once, each with its own random numbers.
    """
    shares = run.parameters.shares
    improving = budget.part(1 - shares.calming)
    timing = improving.part(shares.earliest_departures if aim == "gangs" else 1.0)
    if method == "tabu":
        run.stage("tabu search", tabu.tabu_search, timing)
    elif method == "paper-pso":
        run.stage("published swarm", swarm.published_swarm, timing)
    else:
        earliest_departures(run, timing, until_stalled)
    if aim == "gangs":
        fewest_gangs(run, improving, run.parameters.gangs.gang_shift)
    if run.has_new_plan:
        run.finish(calmed(run, budget))


def earliest_departures(run: Run, budget: Budget, until_stalled: bool = False) -> None:
    """Rounds that each make a new plan, and then a long tightening of the best of them."""
    shares = run.parameters.shares
    share = shares.rounds if run.problem.changeovers else shares.rounds_without_changeovers
    rounds = budget.part(share)
    while rounds.used < 0.95 and not run.finished and not (until_stalled and run.stalled):
        spent = rounds.spent
        run.begin_round()
        run.stage("swarm", swarm.fly, rounds.part(shares.swarm))
        run.stage("quay annealing", annealing.anneal_quay, rounds.part(shares.quay_annealing))
        run.stage("annealing", annealing.anneal, rounds.part(shares.annealing))
        run.stage("tightening", tightening.tighten_layout, rounds.part(1.0))
        if rounds.spent == spent:
            break  # No stage found anything to try, so the iterations would never run out.
    # Rounds that ended early shorten the last stages in proportion.
    rest = budget.part(rounds.used)
    run.stage("relocation", annealing.relocate, rest.part(shares.relocation))
    run.stage("final tightening", tightening.tighten_best, rest.part(1.0))


def fewest_gangs(run: Run, budget: Budget, gang_shift_cost: float) -> None:
    """Anneals the gangs of each shift along with the layout, and tightens late vessels."""
    run.charge_for_gangs(gang_shift_cost)
    shares = run.parameters.shares
    run.stage("gang annealing", annealing.anneal_gangs, budget.part(shares.gang_annealing))
    run.stage("tightening", tightening.keep_promises, budget.part(shares.promises))
    run.stage("relocation", annealing.relocate, budget.part(1.0))


def calmed(run: Run, budget: Budget) -> CraneSchedule:
    """The best plan with the same departures, and steady crane work."""
    results = run.stage("calming", calming.calm_best, budget, to_the_end=True)
    _, schedule = min(results, key=lambda result: result[0])
    run.ls.trim(schedule)  # Calming can happen to clear a vessel's last period.
    return schedule


def between_the_aims(run: Run, budget: Budget) -> Iterator[CraneSchedule]:
    """A plan for the earliest departures, and then one for each higher cost of a gang-shift."""
    costs = (0.0, *run.parameters.gangs.trade_off)
    for done, cost in enumerate(costs):
        part = budget.part(1 / (len(costs) - done))
        improving = part.part(1 - run.parameters.shares.calming)
        if cost:
            fewest_gangs(run, improving, cost)
        else:
            earliest_departures(run, improving)
        if run.best.schedule and run.has_vessels and not (cost and budget.cancelled()):
            yield calmed(run, part)
