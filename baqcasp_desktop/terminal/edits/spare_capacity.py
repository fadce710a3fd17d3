"""Plans one ship with only the quay, cranes, drivers, trucks and pilots that a plan leaves free."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.adjusting import first_come
from solver.outcome import NoPlanError
from solver.plan import UNPLACED, Plan, columns_of
from solver.problem import Crane, Flags, GangLimit, Past, Problem

MOST_PLANS = 6


class SpareCapacity:
    """The other ships keep their places, their times and all their crane work."""

    def __init__(self, problem: Problem, plan: Plan, vessel: int) -> None:
        """`plan` may already have a call and work for `vessel`. Those are given up."""
        self._problem, self._plan, self._vessel = problem, plan, vessel
        self._others = [(v, call) for v, call in enumerate(plan.calls) if v != vessel]
        self._taken = np.zeros_like(problem.closed)
        for other, call in self._others:
            sections = slice(call.section, call.section + problem.vessels[other].length)
            self._taken[call.berth : call.depart, sections] = True
        self._work = [
            task
            for task in plan.work
            if task.period < problem.past.now or self._taken[task.period, task.section]
        ]

    def plans(self) -> Iterator[Plan]:
        """Whole plans with the ship in its earliest slot, and then in the next distinct ones."""
        alone = self._alone()
        for _ in range(MOST_PLANS):
            try:
                own = first_come(alone)
            except NoPlanError:
                return
            yield self._joined(own)
            (section, berth, depart), closed = own.calls[0], alone.closed.copy()
            closed[berth:depart, section + alone.vessels[0].length // 2] = True
            alone = replace(alone, closed=closed)

    def _alone(self) -> Problem:
        """The problem of that one ship, in which all that the others use is out of use."""
        problem, ship = self._problem, self._problem.vessels[self._vessel]
        period, crane, section, operator, trucks = columns_of(self._work)
        driving = np.zeros((len(problem.operators), problem.horizon), np.bool_)
        driving[operator, period] = True
        pairs = zip(problem.operators, driving, strict=True)
        cranes = enumerate(problem.cranes)
        gangs = np.bincount(period, minlength=problem.horizon)
        spare = np.minimum(problem.most_gangs() - gangs, problem.most_gangs(self._vessel)).clip(0)
        limited = np.flatnonzero(spare < np.minimum(ship.max_cranes, len(problem.cranes) - gangs))
        return replace(
            problem,
            vessels=(replace(ship, arrival=max(ship.arrival, problem.past.now)),),
            cranes=tuple(
                self._free(each, period[crane == c], section[crane == c]) for c, each in cranes
            ),
            operators=tuple(replace(each, duty=each.duty & ~busy) for each, busy in pairs),
            trucks=(problem.trucks - np.bincount(period, trucks, problem.horizon).astype(int)).clip(
                0
            ),
            closed=problem.closed | self._taken,
            channel_closed=self._no_passage(),
            gang_limits=tuple(
                GangLimit(start=t, end=t + 1, gangs=int(spare[t])) for t in limited.tolist()
            ),
            call_pins=(),
            work_pins=(),
            past=Past(),
        )

    def _free(self, crane: Crane, periods: np.ndarray, sections: np.ndarray) -> Crane:
        """A crane at work stands still. It needs a free period to come over, and one to go back."""
        down, parked = crane.down.copy(), crane.parked.copy()
        parked[periods] = sections
        for offset in (-1, 0, 1) if self._problem.changeovers else (0,):
            down[(periods + offset).clip(0, len(down) - 1)] = True
        return replace(crane, down=down, parked=parked)

    def _no_passage(self) -> Flags:
        """By moment: whether the channel is closed, or every pilot is on another ship."""
        problem = self._problem
        closed = np.zeros(problem.horizon + 1, np.bool_)
        if problem.channel_closed is not None:
            closed |= problem.channel_closed
        if problem.pilots is not None:
            arriving = (c.berth for v, c in self._others if problem.vessels[v].alongside is None)
            moments = sorted([*arriving, *(call.depart for _, call in self._others)])
            for first, last in zip(moments, moments[problem.pilots - 1 :], strict=False):
                if last - first < problem.passage:
                    closed[max(0, last - problem.passage + 1) : first + problem.passage] = True
        return closed

    def _joined(self, own: Plan) -> Plan:
        call, calls = own.calls[0], list(self._plan.calls)
        calls[self._vessel] = call
        end, tracks = max(each.depart for each in calls if each != UNPLACED), []
        for old, new in zip(self._plan.crane_sections, own.crane_sections, strict=True):
            before = (*old[: call.berth], *new[len(old) : call.berth])
            tracks.append((*before, *new[call.berth :], *old[call.depart : end]))
        return Plan(tuple(calls), tuple(sorted([*self._work, *own.work])), tuple(tracks))
