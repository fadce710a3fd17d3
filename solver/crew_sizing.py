"""The fewest operators and trucks, shift by shift, with which a plan keeps its departures."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.kernel.loading import load
from solver.outcome import NoPlanError
from solver.plan import Plan, Task
from solver.problem import TOLERANCE, Problem
from solver.rules import check
from solver.trials import calmed, trial

CANDIDATES = 3
"""Of a shift's operators, those with the least work. Their breaks differ, so each is tried."""
REPAIRING = 60_000
"""Steps in which the others must make up the moves."""


@dataclass(frozen=True)
class Shift:
    periods: range
    operators: tuple[int, ...]


@dataclass(frozen=True)
class Order:
    """What one shift needs."""

    operators: tuple[int, ...]
    trucks: int
    cranes: int
    """The most at work at once."""
    one_fewer: Plan | None
    """The plan with one gang fewer in this shift. None if it has no gang, or there is no plan."""


@dataclass(frozen=True)
class CrewSizing:
    problem: Problem
    """With only the operators and trucks that are ordered."""
    plan: Plan
    orders: tuple[Order, ...]


def fewest(
    problem: Problem,
    plan: Plan,
    shifts: Sequence[Shift],
    seed: int = 0,
    cancelled: Callable[[], bool] = bool,
    on_progress: Callable[[float], None] = lambda share: None,
) -> CrewSizing | None:
    """All the orders hold together. A heuristic: fewer may be possible. None if cancelled."""
    load()
    search = _Search(problem, plan, seed, cancelled)
    crews = [list(shift.operators) for shift in shifts]
    rostered = sum(map(len, crews))
    # One from each shift in turn, so that the first does not push all its work on to the next.
    open_shifts = list(range(len(shifts)))
    while open_shifts:
        open_shifts = [i for i in open_shifts if search.stand_down(shifts[i].periods, crews[i])]
        on_progress(0.5 * (1 - sum(len(crews[i]) for i in open_shifts) / max(rostered, 1)))
    for done, shift in enumerate(shifts, 1):
        search.cut_trucks(shift.periods)
        on_progress(0.5 + 0.25 * done / len(shifts))
    fewer = []
    for done, (shift, crew) in enumerate(zip(shifts, crews, strict=True), 1):
        fewer.append(search.one_gang_fewer(shift.periods, crew))
        on_progress(0.75 + 0.25 * done / len(shifts))
    if cancelled():
        return None
    if search.plan is not plan:
        search.plan = calmed(search.problem, search.plan)
    orders = (
        Order(tuple(crew), search.pool(shift.periods), search.peak(shift.periods), one_fewer)
        for shift, crew, one_fewer in zip(shifts, crews, fewer, strict=True)
    )
    return CrewSizing(search.problem, search.plan, tuple(orders))


class _Search:
    def __init__(
        self, problem: Problem, plan: Plan, seed: int, cancelled: Callable[[], bool]
    ) -> None:
        self.problem, self.plan, self.cancelled = problem, plan, cancelled
        self.objective = problem.objective(plan)
        self._rostered, self._random = problem, np.random.default_rng(abs(seed))

    def stand_down(self, periods: range, crew: list[int]) -> bool:
        """Takes one operator out of `crew`, if the others can do the work."""
        for operator in self._least_used(periods, crew)[:CANDIDATES]:
            if self._manages(_without(self.problem, periods, operator)):
                crew.remove(operator)
                return True
        return False

    def cut_trucks(self, periods: range) -> None:
        """By bisection, as a pool that will do makes every larger one do."""
        too_few = -1
        while (enough := self.peak(periods, lambda task: task.trucks)) > too_few + 1:
            middle = (too_few + 1 + enough) // 2
            if not self._manages(_capped(self.problem, periods, middle)):
                too_few = middle
        self.problem = _capped(self.problem, periods, enough)

    def one_gang_fewer(self, periods: range, crew: list[int]) -> Plan | None:
        """The plan without an operator and their share of the trucks.

        Where that proves to cost nothing after all, they go too, and the next gang is tried.
        """
        while crew and not self.cancelled():
            operator, trucks = self._least_used(periods, crew)[0], self.pool(periods)
            trucks -= round(trucks / len(crew))
            ordered, less = (
                _capped(_without(problem, periods, operator), periods, trucks)
                for problem in (self.problem, self._as_rostered_from(periods.stop))
            )
            try:
                start = _refitted(less, self.plan)
                plan = trial(less, start, 0, cancelled=self.cancelled, sooner=False)
            except NoPlanError:
                break
            same = all(a.depart == b.depart for a, b in zip(plan.calls, start.calls, strict=True))
            if not same or check(ordered, plan) or not self._take(ordered, plan):
                return plan
            crew.remove(operator)
        return None

    def pool(self, periods: range) -> int:
        return int(self.problem.trucks[periods.start : periods.stop].max(initial=0))

    def _as_rostered_from(self, period: int) -> Problem:
        """Later shifts are ordered later, and can then make up for what this one leaves."""
        ordered, rostered = self.problem, self._rostered
        operators = tuple(
            replace(less, duty=np.concatenate([less.duty[:period], full.duty[period:]]))
            for less, full in zip(ordered.operators, rostered.operators, strict=True)
        )
        trucks = np.concatenate([ordered.trucks[:period], rostered.trucks[period:]])
        return replace(ordered, operators=operators, trucks=trucks)

    def peak(self, periods: range, count: Callable[[Task], int] = lambda task: 1) -> int:
        """The most cranes at work at once, or of whatever else is counted."""
        used: Counter[int] = Counter()
        for task in self.plan.work:
            if task.period in periods:
                used[task.period] += count(task)
        return max(used.values(), default=0)

    def _least_used(self, periods: range, crew: list[int]) -> list[int]:
        """Of two with the same hours, the slower comes first."""
        hours = Counter(task.operator for task in self.plan.work if task.period in periods)
        rates = [operator.rate for operator in self.problem.operators]
        return sorted(
            crew, key=lambda operator: (hours[operator] * rates[operator], rates[operator])
        )

    def _manages(self, problem: Problem) -> bool:
        """Whether the plan can be kept with less. If so, that becomes the problem."""
        from solver.search import stability
        from solver.search.local_search import LocalSearch

        if self.cancelled():
            return False
        refitted = _refitted(problem, self.plan)
        if set(refitted.work) == set(self.plan.work):
            self.problem = problem
            return True
        packed = LocalSearch.of(problem)
        ls = LocalSearch(problem, packed.terms, packed.data, int(self._random.integers(2**31)))
        schedule = ls.schedule_of(refitted)
        return stability.repaired(ls, schedule, REPAIRING) and self._take(
            problem, ls.plan(schedule)
        )

    def _take(self, problem: Problem, plan: Plan) -> bool:
        """Not at the price of leaving ships without cranes, where that costs."""
        if kept := problem.objective(plan) <= self.objective + TOLERANCE:
            self.problem, self.plan = problem, plan
        return kept


def _without(problem: Problem, periods: range, operator: int) -> Problem:
    operators = list(problem.operators)
    duty = operators[operator].duty.copy()
    duty[periods.start : periods.stop] = False
    operators[operator] = replace(operators[operator], duty=duty)
    return replace(problem, operators=tuple(operators))


def _capped(problem: Problem, periods: range, most: int) -> Problem:
    trucks = problem.trucks.copy()
    trucks[periods.start : periods.stop] = trucks[periods.start : periods.stop].clip(max=most)
    return replace(problem, trucks=trucks)


def _refitted(problem: Problem, plan: Plan) -> Plan:
    """With free operators for those who are off, and within the pool. Bays may then fall short."""
    by_period = defaultdict(list)
    for task in plan.work:
        by_period[task.period].append(task)
    work = []
    for t, tasks in by_period.items():
        work += tasks if t < problem.past.now else _gangs(problem, t, tasks)
    return replace(plan, work=tuple(work))


def _gangs(problem: Problem, t: int, tasks: list[Task]) -> list[Task]:
    operators, pool = problem.operators, int(problem.trucks[t])
    gangs = [task for task in tasks if operators[task.operator].duty[t]]
    if len(gangs) < len(tasks):
        free = {o for o, who in enumerate(operators) if who.duty[t]} - {g.operator for g in gangs}
        fastest = sorted(free, key=lambda operator: -operators[operator].rate)
        unmanned = [task for task in tasks if task not in gangs]
        gangs += [g._replace(operator=o) for g, o in zip(unmanned, fastest, strict=False)]
    del gangs[pool:]
    for _ in range(sum(gang.trucks for gang in gangs) - pool):
        index = max(range(len(gangs)), key=lambda i: gangs[i].trucks)
        gangs[index] = gangs[index]._replace(trucks=gangs[index].trucks - 1)
    return gangs
