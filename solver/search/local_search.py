"""The kernel as one thread calls it: a packed problem, working memory and random numbers."""

import copy
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from solver.kernel import layout_engine, schedule_engine
from solver.kernel.arrays import FAULT, NEVER, NONE, Baseline, CraneSchedule, ProblemData, Solution
from solver.kernel.packing import new_schedule, new_scratch, new_solution, pack
from solver.kernel.random_numbers import new_rng
from solver.kernel.unpacking import NO_BASELINE, to_baseline, to_plan
from solver.plan import Plan
from solver.problem import Problem
from solver.terms import Terms, vessel_terms

T = TypeVar("T")


@dataclass
class QuayLayout:
    """Each vessel's place in the order, section and slack: see `arrays.Solution`."""

    order: np.ndarray
    calls: np.ndarray
    cost: float = np.inf
    """In periods, with the decoder's tie-break and faults."""
    faults: int = 0
    gangs: np.ndarray | None = None
    """By shift: the gangs that are ordered, where they cost."""

    def copy(self) -> "QuayLayout":
        return replace(self, order=self.order.copy(), calls=self.calls.copy())

    @property
    def plain_cost(self) -> float:
        """Without the tie-break."""
        return round(self.cost - self.calls["tie_break"][self.order].sum(), 6)

    @property
    def valid(self) -> bool:
        return self.cost < np.inf and self.faults == 0


class LocalSearch:
    def __init__(
        self,
        problem: Problem,
        terms: tuple[Terms, ...],
        data: ProblemData,
        seed: int | tuple[int, ...] = 0,
        halt: np.ndarray | None = None,
    ) -> None:
        self.problem, self.terms, self.data = problem, terms, data
        self.baseline = NO_BASELINE
        """Crane work that the decoder repeats, unless it is given another baseline."""
        self.generator = np.random.default_rng(seed)
        self.rng = new_rng(self.generator)
        self.halt = np.zeros(1, np.bool_) if halt is None else halt
        """Set from another thread, it makes the kernel return at once."""
        self.vessels = np.array([v for v, term in enumerate(terms) if not term.gone], np.int32)
        self.moored = int(data.ships["moored"][self.vessels].sum())
        """Vessels already at the quay head every order, and are never moved in it."""
        self.solution, self.scratch = new_solution(data, self.vessels), new_scratch(data)

    @classmethod
    def of(cls, problem: Problem, held: Plan | None = None) -> "LocalSearch":
        terms = vessel_terms(problem)
        return cls(problem, terms, pack(problem, terms, held))

    def with_data(self, data: ProblemData) -> "LocalSearch":
        """For the same thread: it shares this one's scratch memory and random state."""
        other = copy.copy(self)
        other.data = data
        return other

    def for_another_thread(self, seed: tuple[int, ...]) -> "LocalSearch":
        return LocalSearch(self.problem, self.terms, self.data, seed, self.halt)

    def watched(self, works: Sequence[Callable[[], T]], stop: Callable[[], bool]) -> list[T]:
        """Does each of `works` on a thread of its own, and sets `halt` once `stop` says so."""
        with ThreadPoolExecutor(len(works), "search") as pool:
            futures = [pool.submit(work) for work in works]
            try:
                while not stop() and wait(futures, 0.01).not_done:
                    pass
            finally:
                self.halt[0] = True
        self.halt[0] = False
        return [future.result() for future in futures]

    def nearest(self, vessel: int, section: int) -> int:
        """The closest section at which a vessel may lie."""
        return min(self.terms[vessel].sections, key=lambda option: abs(option - section))

    def layout(self, rank: np.ndarray, sections: np.ndarray) -> QuayLayout:
        """The vessels at `sections`, in rising order of `rank`. Both are by vessel."""
        calls = np.zeros_like(self.solution.calls)
        calls["section"] = sections
        later = ~self.data.ships["moored"][self.vessels]
        return QuayLayout(self.vessels[np.lexsort((rank[self.vessels], later))], calls)

    def load(self, layout: QuayLayout, solution: Solution) -> None:
        solution.order[:], solution.calls[:] = layout.order, layout.calls
        solution.gangs[:] = NEVER if layout.gangs is None else layout.gangs

    def decode(
        self,
        layout: QuayLayout,
        baseline: Baseline | None = None,
        count: int | None = None,
        record: bool = False,
        start: int = 0,
    ) -> QuayLayout:
        """The layout with its times and cost, for the first `count` vessels of its order.

        Periods before `start` are taken from the last decoding, whose calls `layout` must have.
        """
        solution, ships = self.solution, self.data.ships
        count = len(layout.order) if count is None else count
        self.load(layout, solution)
        orders, calls = layout.order[None, :count], layout.calls[None]
        cost = float(self.score(orders, calls, baseline, record, start)[0])
        decoded = QuayLayout(layout.order.copy(), solution.calls.copy(), cost, 0, layout.gangs)
        if cost >= FAULT:
            late = ships["on_time"] * (solution.calls["berth"] - ships["earliest"])
            decoded.faults = int((solution.calls["faults"] + late)[layout.order[:count]].sum())
        return decoded

    def score(
        self,
        orders: np.ndarray,
        calls: np.ndarray,
        baseline: Baseline | None = None,
        record: bool = False,
        start: int = 0,
    ) -> np.ndarray:
        """The costs of many layouts, a row each. Those not reached before a halt cost infinity."""
        costs, orders = np.full(len(orders), np.inf), np.ascontiguousarray(orders)
        layout_engine.score(
            self.data,
            self.solution,
            self.scratch,
            baseline or self.baseline,
            self.halt,
            orders,
            calls,
            costs,
            start,
            record,
        )
        return costs

    def best_of(self, layouts: list[QuayLayout]) -> QuayLayout:
        orders = np.array([layout.order for layout in layouts])
        calls = np.array([layout.calls for layout in layouts], self.solution.calls.dtype)
        return self.decode(layouts[int(self.score(orders, calls).argmin())])

    def anneal(
        self,
        layout: QuayLayout,
        best: QuayLayout,
        steps: int,
        temperature: float,
        window: slice = slice(None),
        staffed: bool = True,
        margin: float = np.inf,
    ) -> tuple[QuayLayout, QuayLayout]:
        """Moves the vessels in a window of the order. Returns the last layout and the best.

        Costs count no vessel after the window.
        """
        first, count, _ = window.indices(len(layout.order))
        solutions = self.solution, *self._spare_solutions
        self.load(layout, self.solution)
        self.load(best, solutions[2])
        cost = layout_engine.anneal(
            self.data, *solutions, self.scratch, self.baseline, self.rng, self.halt,
            max(first, self.moored), count, steps, temperature, margin, best.cost, staffed,
        )  # fmt: skip
        last, best = (
            QuayLayout(
                each.order.copy(),
                each.calls.copy(),
                gangs=each.gangs.copy() if self.data.gang_cost else None,
            )
            for each in (self.solution, solutions[2])
        )
        return last, replace(best, cost=cost)

    @cached_property
    def _spare_solutions(self) -> tuple[Solution, Solution]:
        return new_solution(self.data, self.vessels), new_solution(self.data, self.vessels)

    def schedule(
        self, layout: QuayLayout, baseline: Baseline | None = None
    ) -> CraneSchedule | None:
        """The layout's whole plan, if it is valid."""
        decoded = self.decode(layout, baseline, record=True)
        if not decoded.valid:
            return None
        return new_schedule(self.data, decoded.order, decoded.calls, self.solution.cells)

    def cost(self, schedule: CraneSchedule) -> float:
        """Counts the schedule anew. In periods: its objective, moved vessels and any gangs."""
        return self.tighten(schedule, 0, 0)

    def gangs_by_shift(self, cells: np.ndarray) -> np.ndarray:
        """The most gangs at work at once in each shift, after the frozen past."""
        data = self.data
        working = (cells["operator"][data.now :] != NONE).sum(axis=1)
        gangs = np.zeros(len(data.shift_starts) - 1, np.int32)
        np.maximum.at(gangs, data.periods["shift"][data.now : len(cells)], working)
        return gangs

    def schedule_of(self, plan: Plan) -> CraneSchedule:
        """A valid plan in the crane schedule."""
        baseline = to_baseline(self.problem, self.data, plan)
        return new_schedule(self.data, self.vessels, baseline.calls, baseline.cells)

    def copy_schedule(self, schedule: CraneSchedule) -> CraneSchedule:
        return new_schedule(self.data, schedule.order, schedule.calls, schedule.cells)

    def plan(self, schedule: CraneSchedule) -> Plan:
        return to_plan(self.problem, self.data, schedule.order, schedule.calls, schedule.cells)

    def tighten(
        self, schedule: CraneSchedule, steps: int, patience: int, trade: float = 0.0
    ) -> float:
        """See `kernel.tightening.tighten`. Returns the crane schedule's cost in periods."""
        return schedule_engine.tighten(
            self.data, schedule, self.rng, self.halt, steps, patience, trade
        )

    def trim(self, schedule: CraneSchedule) -> None:
        """Brings forward the departures that need no change to the crane work."""
        t, crane = np.nonzero(schedule.cells["bay"] != NONE)
        vessels = schedule.vessel_of[schedule.cells["bay"][t, crane]]
        schedule.floors[:] = 0
        np.maximum.at(schedule.floors, vessels, t + 1 + self.data.ships["unberthing"][vessels])
        if spare := int((schedule.calls["depart"] > schedule.floors)[schedule.order].sum()):
            self.tighten(schedule, 40 * len(schedule.order) + spare * schedule.cells.size // 8, 0)

    def calm(
        self, schedule: CraneSchedule, first: int, end: int, effort: float, hottest: float
    ) -> float:
        """Spends `effort` steps on each period that a crane works. Returns the change in churn.

        `cost` must have counted the schedule since anything else changed it.
        """
        first, end = max(first, self.data.now), min(end, len(schedule.cells))
        if first >= end or self.halt[0]:
            return 0.0
        steps = int(effort * (schedule.working[first:end].sum() + end - first))
        berth, depart = (schedule.calls[key][schedule.order] for key in ("berth", "depart"))
        part = schedule._replace(order=schedule.order[(berth <= end) & (depart > first)])
        return schedule_engine.calm_down(
            self.data, part, self.rng, self.halt, first, end, steps, hottest
        )
