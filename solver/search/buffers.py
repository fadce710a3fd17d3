"""Buffers against delay that a plan can be given without moving any vessel or gang."""

import heapq
import math
from collections import Counter
from dataclasses import replace

import numpy as np

from solver.plan import Plan
from solver.problem import TOLERANCE, Problem
from solver.terms import rail_limits


def planned_figures(problem: Problem, plan: Plan) -> np.ndarray:
    """A plan's objective, and its hours in port."""
    stays = zip(problem.vessels, plan.calls, strict=True)
    in_port = sum(call.depart - ship.arrival for ship, call in stays) * problem.period_hours
    return np.array([problem.objective(plan), in_port])


def with_full_trucks(problem: Problem, plan: Plan) -> Plan:
    """Each bay keeps its trucks through its last period, as far as the pool has them.

    The plan leaves few moves for that period, but a gang that is behind needs all its trucks.
    """
    used: Counter[int] = Counter()
    for task in plan.work:
        used[task.period] += task.trucks
    pinned = {
        (t, pin.crane) for pin in problem.work_pins if pin.trucks for t in range(pin.start, pin.end)
    }
    work = sorted(plan.work)
    # By section: the berthing of the vessel whose last task there was met last, going back in time.
    berthed = [math.inf] * problem.sections
    for index, task in reversed(list(enumerate(work))):
        t, crane, section, operator, trucks = task
        if t < problem.past.now:
            break
        if t >= berthed[section]:
            continue
        berthed[section] = max(
            call.berth
            for ship, call in zip(problem.vessels, plan.calls, strict=True)
            if call.berth <= t and 0 <= section - call.section < ship.length
        )
        rate = min(problem.cranes[crane].rate, problem.operators[operator].rate)
        useful = min(problem.max_trucks, math.ceil(rate / problem.truck_rate - 1e-9))
        more = min(useful - trucks, int(problem.trucks[t]) - used[t])
        if more > 0 and (t, crane) not in pinned:
            work[index] = task._replace(trucks=trucks + more)
            used[t] += more
    return replace(plan, work=tuple(work))


class DepartureBuffers:
    """Moves a departure later if most replays miss it, and no other vessel needs the place."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._sizes = np.array([ship.length for ship in problem.vessels])
        self._moments = [np.flatnonzero(problem.passable(v)) for v in range(len(self._sizes))]

    def departures(self, plan: Plan, replayed: np.ndarray, spare: np.ndarray) -> np.ndarray:
        """By vessel, adding at most `spare` to `planned_figures`. Likely misses come first."""
        problem = self.problem
        low, berth, depart = np.array(plan.calls).T
        high = low + self._sizes
        follows = (low < high[:, None]) & (low[:, None] < high) & (berth >= depart[:, None])
        latest = np.where(follows, berth, problem.horizon - 1).min(axis=1)
        steps: list[tuple[float, int, int]] = []

        def offer(v: int) -> None:
            moments, now = self._moments[v], int(depart[v])
            later = moments[np.searchsorted(moments, now + 1) :][:1].tolist()
            if not later or later[0] > latest[v] or now <= problem.past.now:
                return
            # The share of the added time that the replays take anyway.
            needed = (replayed[:, v] - now).clip(0, later[0] - now).mean() / (later[0] - now)
            if needed > 0.5 and not problem.closed[now : later[0], low[v] : high[v]].any():
                heapq.heappush(steps, (-needed, v, later[0]))

        for v in np.flatnonzero(latest > depart).tolist():
            offer(v)
        while steps:
            _, v, later = heapq.heappop(steps)
            now = int(depart[v])
            costs = (
                problem.cost(v, later) - problem.cost(v, now),
                (later - now) * problem.period_hours,
            )
            if (spare + TOLERANCE >= costs).all():
                spare, depart[v] = spare - costs, later
                offer(v)
        return np.array(depart)

    def plan(self, plan: Plan, departures: np.ndarray) -> Plan:
        """With the cranes left standing after their last work, but for those that are parked."""
        pairs = zip(plan.calls, departures.tolist(), strict=True)
        calls = tuple(call._replace(depart=depart) for call, depart in pairs)
        end = max(call.depart for call in calls)
        tracks = np.array([track[: plan.end] for track in plan.crane_sections])
        if end > plan.end:
            low, high = (limit[plan.end : end] for limit in rail_limits(self.problem))
            tracks = np.hstack([tracks, tracks[:, -1].clip(low, high).T])
        return Plan(calls, plan.work, tuple(map(tuple, tracks.tolist())))
