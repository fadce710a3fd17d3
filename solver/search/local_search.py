"""One thread's handle on the kernel: a packed problem, its scratch memory and its random state."""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.kernel import layout_engine, schedule_engine
from solver.kernel.arrays import FAULT, NONE, Baseline, CraneSchedule, ProblemData, Solution
from solver.kernel.packing import new_schedule, new_scratch, new_solution, pack
from solver.kernel.random_numbers import new_rng
from solver.kernel.unpacking import NO_BASELINE, to_baseline, to_plan
from solver.plan import Plan
from solver.problem import Problem
from solver.terms import Terms, vessel_terms

GREEDY_LOSS = 0.06
"""About the share of the output that the decoder can waste where there are no changeovers."""


@dataclass
class Layout:
    """Each vessel's place in the order, section and slack: see `arrays.Solution`."""

    order: np.ndarray
    calls: np.ndarray
    cost: float = np.inf
    """In periods, with the decoder's tie-break and faults."""
    faults: int = 0

    def copy(self) -> "Layout":
        return Layout(self.order.copy(), self.calls.copy(), self.cost, self.faults)

    @property
    def plain_cost(self) -> float:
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

    def relaxed(self, optimism: float) -> "LocalSearch":
        """One whose decoder is let off this share of what tightening can win back at most.

        Its plans need not be valid.
        """
        data, kept = self.data, 1 - optimism
        if data.changeovers:
            data = data._replace(travel=data.travel * kept, handover=data.handover * kept)
        else:
            data = data._replace(moves=data.moves * (1 - optimism * GREEDY_LOSS))
        return self.with_data(data)

    def nearest(self, vessel: int, section: int) -> int:
        """The closest section at which a vessel may lie."""
        return min(self.terms[vessel].sections, key=lambda option: abs(option - section))

    def layout(self, rank: np.ndarray, sections: np.ndarray) -> Layout:
        """The vessels at `sections`, in rising order of `rank`. Both are by vessel."""
        calls = np.zeros_like(self.solution.calls)
        calls["section"] = sections
        later = ~self.data.ships["moored"][self.vessels]
        return Layout(self.vessels[np.lexsort((rank[self.vessels], later))], calls)

    def load(self, layout: Layout, solution: Solution) -> None:
        solution.order[:], solution.calls[:] = layout.order, layout.calls

    def decode(
        self,
        layout: Layout,
        baseline: Baseline = NO_BASELINE,
        count: int | None = None,
        record: bool = False,
    ) -> Layout:
        """The layout with its times and cost, for the first `count` vessels of its order."""
        solution, ships = self.solution, self.data.ships
        count = len(layout.order) if count is None else count
        cost = float(
            self.score(layout.order[None, :count], layout.calls[None], baseline, record)[0]
        )
        decoded = Layout(layout.order.copy(), solution.calls.copy(), cost)
        if cost >= FAULT:
            late = ships["on_time"] * (solution.calls["berth"] - ships["earliest"])
            decoded.faults = int((solution.calls["faults"] + late)[layout.order[:count]].sum())
        return decoded

    def score(
        self,
        orders: np.ndarray,
        calls: np.ndarray,
        baseline: Baseline = NO_BASELINE,
        record: bool = False,
    ) -> np.ndarray:
        """The costs of many layouts, a row each. Those not reached before a halt cost infinity."""
        costs, orders = np.full(len(orders), np.inf), np.ascontiguousarray(orders)
        layout_engine.score(
            self.data,
            self.solution,
            self.scratch,
            baseline,
            self.halt,
            orders,
            calls,
            costs,
            record,
        )
        return costs

    def best_of(self, layouts: list[Layout]) -> Layout:
        orders = np.array([layout.order for layout in layouts])
        calls = np.array([layout.calls for layout in layouts], self.solution.calls.dtype)
        return self.decode(layouts[int(self.score(orders, calls).argmin())])

    def anneal(
        self,
        layout: Layout,
        best: Layout,
        steps: int,
        temperature: float,
        window: slice = slice(None),
        staffed: bool = True,
        margin: float = np.inf,
    ) -> tuple[Layout, Layout]:
        """Moves the vessels in a window of the order. Returns the last layout and the best.

        Costs count no vessel after the window.
        """
        first, count, _ = window.indices(len(layout.order))
        solutions = self.solution, *self._spare_solutions
        self.load(layout, self.solution)
        self.load(best, solutions[2])
        cost = layout_engine.anneal(
            self.data, *solutions, self.scratch, NO_BASELINE, self.rng, self.halt,
            max(first, self.moored), count, steps, temperature, margin, best.cost, staffed,
        )  # fmt: skip
        last = Layout(self.solution.order.copy(), self.solution.calls.copy())
        return last, Layout(solutions[2].order.copy(), solutions[2].calls.copy(), cost)

    @cached_property
    def _spare_solutions(self) -> tuple[Solution, Solution]:
        return new_solution(self.data, self.vessels), new_solution(self.data, self.vessels)

    def schedule(self, layout: Layout, baseline: Baseline = NO_BASELINE) -> CraneSchedule | None:
        """The layout's whole plan, if it is valid."""
        decoded = self.decode(layout, baseline, record=True)
        if not decoded.valid:
            return None
        return new_schedule(self.data, decoded.order, decoded.calls, self.solution.cells)

    def cost(self, schedule: CraneSchedule) -> float:
        """In periods: the objective, and what moving vessels from the held plan costs."""
        return self.tighten(schedule, 0, 0)

    def schedule_of(self, plan: Plan) -> CraneSchedule:
        """A valid plan in the crane schedule."""
        baseline = to_baseline(self.data, plan)
        return new_schedule(self.data, self.vessels, baseline.calls, baseline.cells)

    def copy_schedule(self, schedule: CraneSchedule) -> CraneSchedule:
        return new_schedule(self.data, schedule.order, schedule.calls, schedule.cells)

    def plan(self, schedule: CraneSchedule) -> Plan:
        return to_plan(self.problem, self.data, schedule.order, schedule.calls, schedule.cells)

    def tighten(
        self, schedule: CraneSchedule, steps: int, patience: int, trade: float = 0.0
    ) -> float:
        """Returns the crane schedule's cost in periods."""
        return schedule_engine.tighten(
            self.data, schedule, self.rng, self.halt, steps, patience, trade
        )

    def cool(self, schedule: CraneSchedule, span: range, steps: int) -> float:
        """Looks in `span` for the moves that bays lack. Returns the cost without idling."""
        return schedule_engine.cool(
            self.data, schedule, self.rng, self.halt, span.start, span.stop, steps
        )

    def trim(self, schedule: CraneSchedule) -> None:
        """Brings forward the departures that need no change to the crane work."""
        self.tighten(schedule, 2 * len(schedule.order) * (20 + schedule.cells.size // 16), 0)

    def calm(
        self, schedule: CraneSchedule, first: int, end: int, effort: float, hottest: float
    ) -> float:
        """Spends `effort` steps on each crane's period of work. Returns the change in churn."""
        first, end = max(first, self.data.now), min(end, int(schedule.calls["depart"].max()))
        if first >= end:
            return 0.0
        cells = int((schedule.cells["operator"][first:end] != NONE).sum()) + end - first
        steps = int(effort * cells)
        return schedule_engine.calm_down(
            self.data, schedule, self.rng, self.halt, first, end, steps, hottest
        )
