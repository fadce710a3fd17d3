"""Simulated annealing on layouts. After a move, only the periods that can differ are decoded."""

import numpy as np

from solver.kernel.arrays import FAULT, NEVER, Baseline, ProblemData, Scratch, Solution
from solver.kernel.berthing import first_berthing
from solver.kernel.decoder import cost_of_gangs, decode
from solver.kernel.jit import inline
from solver.kernel.layout_moves import change_layout, quay_cost, sort_by_berth
from solver.kernel.random_numbers import Rng, allowance
from solver.kernel.references import shared

SLACK_SHARE, SLACK_SHARE_GANGS = 0.3, 0.55
"""The share of moves that change how soon a vessel gets cranes, not where or when it lies.
The second holds where gangs cost."""


def anneal(
    data: ProblemData,
    current: Solution,
    trial: Solution,
    best: Solution,
    scratch: Scratch,
    baseline: Baseline,
    rng: Rng,
    halt: np.ndarray,
    first: int,
    count: int,
    steps: int,
    temperature: float,
    margin: float,
    best_cost: float,
    staffed: bool,
) -> float:
    """Moves the vessels at `order[first:count]`, and keeps in `best` what beats `best_cost`.

    A decoding ends early once it is behind by `margin` more than could be accepted.
    Unless `staffed`, each vessel keeps its length of stay and the decoder is not asked. That is
    many times faster, and exact where only the quay binds.
    """
    data, scratch, baseline = shared(data), shared(scratch), shared(baseline)
    current, trial, best = shared(current), shared(trial), shared(best)
    if staffed:
        cost, _ = decode(
            data, current, current, scratch, baseline, count, data.now, not staffed, np.inf
        )
    else:
        cost = quay_cost(data, current, scratch, rng, count, count, count)
    slack_share = (SLACK_SHARE_GANGS if data.gang_cost else SLACK_SHARE) if staffed else 0.0
    for _ in range(steps):
        sort_by_berth(current, count)
        if cost < best_cost:
            best_cost = cost
            _copy_layout(current, best)
        if halt[0]:
            break
        _copy_layout(current, trial)
        change_layout(data, trial, scratch, rng, first, count, slack_share)
        start, allowed = NEVER, allowance(rng, temperature)
        if staffed:
            start = _first_change(data, current, trial, scratch, count)
            if start == NEVER:
                continue
            # Mending a fault is a gain that the calls' costs do not show.
            cutoff = allowed + margin + cost_of_gangs(data, current) - cost_of_gangs(data, trial)
            if cost >= FAULT:
                start, cutoff = data.now, np.inf
            new_cost, start = decode(
                data, trial, current, scratch, baseline, count, start, not staffed, cutoff
            )
        else:
            new_cost = quay_cost(data, trial, scratch, rng, count, count, count)
        if new_cost - cost <= allowed:
            cost = new_cost
            _copy_layout(trial, current)
            end = 0
            for i in range(count):
                end = max(end, trial.calls[trial.order[i]].worked)
            for t in range(start, end):
                for s in range(len(scratch.quay)):
                    current.left[t, s] = trial.left[t, s]
                for c in range(current.cells.shape[1] if data.tracked else 0):
                    current.cells[t, c] = trial.cells[t, c]
    return best_cost


@inline
def _copy_layout(source: Solution, target: Solution) -> None:
    for i in range(len(source.order)):
        target.order[i] = source.order[i]
    for v in range(len(source.calls)):
        target.calls[v] = source.calls[v]
    for shift in range(len(source.gangs)):
        target.gangs[shift] = source.gangs[shift]


@inline
def _first_change(
    data: ProblemData, current: Solution, trial: Solution, scratch: Scratch, count: int
) -> int:
    """The first period in which the two layouts can differ. Gives `trial` the times before it."""
    quay, start = scratch.quay, NEVER
    for s in range(len(quay)):
        quay[s].free_at = 0
    for shift in range(len(trial.gangs) if data.gang_cost else 0):
        if trial.gangs[shift] != current.gangs[shift]:
            start = min(start, data.shift_starts[shift])
    for i in range(count):
        v = trial.order[i]
        old, new = current.calls[v], trial.calls[v]
        free, span = new.not_before, range(new.section, new.section + data.ships[v].size)
        for s in span:
            free = max(free, quay[s].free_at)
        berth = first_berthing(data, v, new.section, free)
        changed = berth != old.berth or new.section != old.section or new.slack != old.slack
        changed = changed or new.inertia != old.inertia or new.anew != old.anew
        if changed:
            start = min(start, berth, old.berth)
        new.berth, new.depart = old.berth, old.depart
        for s in span:
            quay[s].free_at = NEVER - 1 if changed else max(quay[s].free_at, old.depart)
    return start
