"""Turns the first periods of a plan into a frozen past, which no method can change."""

from dataclasses import replace

import numpy as np

from solver.plan import UNPLACED, Plan, columns_of
from solver.problem import TOLERANCE, Past, Problem


def frozen(problem: Problem, plan: Plan, now: int) -> Problem:
    """The problem that is left when `plan` has been carried out until `now`."""
    past, done = problem.past, tuple(task for task in plan.work if task.period < now)
    calls = {v: call for v, call in enumerate(plan.calls) if call != UNPLACED and call.berth < now}
    t, _, section, _, _ = work = columns_of(done)
    made, remaining = problem.possible_moves(work), {}
    for v, call in calls.items():
        if call.depart > now:
            bays = np.array(past.remaining.get(v, problem.vessels[v].bays), float)
            bay = section - call.section
            own = (t >= max(call.berth, past.now)) & (bay >= 0) & (bay < len(bays))
            left = bays - np.bincount(bay[own], made[own], len(bays))
            remaining[v] = tuple(np.where(left > TOLERANCE, left, 0.0).tolist())
    tracks = tuple(track[:now] for track in plan.crane_sections)
    past = Past(now=now, calls=calls, remaining=remaining, work=done, crane_sections=tracks)
    return replace(problem, past=past)
