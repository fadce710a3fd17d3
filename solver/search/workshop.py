"""One thread's handle on the kernel: a packed problem, its scratch memory and its dice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.kernel import board_engine, layout_engine
from solver.kernel.arrays import FAULT, NONE, Board, Quay, Script, Trace
from solver.kernel.dice import new_dice
from solver.kernel.packing import new_board, new_desk, new_trace, pack
from solver.kernel.unpacking import NO_SCRIPT, to_plan, to_script
from solver.plan import Plan
from solver.problem import Problem
from solver.terms import Terms, vessel_terms


@dataclass
class Layout:
    """Each vessel's place in the order, section, hold and slack: see `arrays.Trace`."""

    order: np.ndarray
    calls: np.ndarray
    cost: float = np.inf
    """In periods, with the decoder's guide and faults."""
    faults: int = 0

    def copy(self) -> "Layout":
        return Layout(self.order.copy(), self.calls.copy(), self.cost, self.faults)

    @property
    def unguided_cost(self) -> float:
        return round(self.cost - self.calls["guide"][self.order].sum(), 6)

    @property
    def valid(self) -> bool:
        return self.cost < np.inf and self.faults == 0


class Workshop:
    def __init__(
        self,
        problem: Problem,
        terms: tuple[Terms, ...],
        quay: Quay,
        seed: int | tuple[int, ...] = 0,
        halt: np.ndarray | None = None,
    ) -> None:
        self.problem, self.terms, self.quay = problem, terms, quay
        self.rng = np.random.default_rng(seed)
        self.dice = new_dice(self.rng)
        self.halt = np.zeros(1, np.bool_) if halt is None else halt
        """Set from another thread, it makes the kernel return at once."""
        self.vessels = np.array([v for v, term in enumerate(terms) if not term.gone], np.int32)
        self.moored = int(quay.ships["moored"][self.vessels].sum())
        """Vessels already at the quay head every order, and are never moved in it."""
        self.trace, self.desk = new_trace(quay, self.vessels), new_desk(quay)

    @classmethod
    def of(cls, problem: Problem) -> "Workshop":
        terms = vessel_terms(problem)
        return cls(problem, terms, pack(problem, terms))

    def nearest(self, vessel: int, section: int) -> int:
        """The closest section at which a vessel may lie."""
        return min(self.terms[vessel].sections, key=lambda option: abs(option - section))

    def layout(self, rank: np.ndarray, sections: np.ndarray) -> Layout:
        """The vessels at `sections`, in rising order of `rank`. Both are by vessel."""
        calls = np.zeros_like(self.trace.calls)
        calls["section"] = sections
        later = ~self.quay.ships["moored"][self.vessels]
        return Layout(self.vessels[np.lexsort((rank[self.vessels], later))], calls)

    def load(self, layout: Layout, trace: Trace) -> None:
        trace.order[:], trace.calls[:] = layout.order, layout.calls

    def decode(
        self,
        layout: Layout,
        script: Script = NO_SCRIPT,
        count: int | None = None,
        record: bool = False,
    ) -> Layout:
        """The layout with its times and cost, for the first `count` vessels of its order."""
        trace, ships = self.trace, self.quay.ships
        count = len(layout.order) if count is None else count
        cost = float(self.score(layout.order[None, :count], layout.calls[None], script, record)[0])
        decoded = Layout(layout.order.copy(), trace.calls.copy(), cost)
        if cost >= FAULT:
            late = ships["on_time"] * (trace.calls["berth"] - ships["earliest"])
            decoded.faults = int((trace.calls["faults"] + late)[layout.order[:count]].sum())
        return decoded

    def score(
        self,
        orders: np.ndarray,
        calls: np.ndarray,
        script: Script = NO_SCRIPT,
        record: bool = False,
    ) -> np.ndarray:
        """The costs of many layouts, a row each. Those not reached before a halt cost infinity."""
        costs, orders = np.full(len(orders), np.inf), np.ascontiguousarray(orders)
        layout_engine.score(
            self.quay, self.trace, self.desk, script, self.halt, orders, calls, costs, record
        )
        return costs

    def best_of(self, layouts: list[Layout]) -> Layout:
        orders = np.array([layout.order for layout in layouts])
        calls = np.array([layout.calls for layout in layouts], self.trace.calls.dtype)
        return self.decode(layouts[int(self.score(orders, calls).argmin())])

    def anneal(
        self,
        layout: Layout,
        best: Layout,
        steps: int,
        heat: float,
        window: slice = slice(None),
        staffed: bool = True,
    ) -> tuple[Layout, Layout]:
        """Moves the vessels in a window of the order. Returns the last layout and the best.

        Costs count no vessel after the window.
        """
        first, count, _ = window.indices(len(layout.order))
        traces = self.trace, *self._spare_traces
        self.load(layout, self.trace)
        self.load(best, traces[2])
        cost = layout_engine.anneal(
            self.quay, *traces, self.desk, NO_SCRIPT, self.dice, self.halt,
            max(first, self.moored), count, steps, heat, best.cost, staffed,
        )  # fmt: skip
        last = Layout(self.trace.order.copy(), self.trace.calls.copy())
        return last, Layout(traces[2].order.copy(), traces[2].calls.copy(), cost)

    @cached_property
    def _spare_traces(self) -> tuple[Trace, Trace]:
        return new_trace(self.quay, self.vessels), new_trace(self.quay, self.vessels)

    def board(self, layout: Layout, script: Script = NO_SCRIPT) -> Board | None:
        """The layout's whole plan, if it is valid."""
        decoded = self.decode(layout, script, record=True)
        if not decoded.valid:
            return None
        return new_board(self.quay, decoded.order, decoded.calls, self.trace.cells)

    def cost(self, board: Board) -> float:
        """In periods: the objective, and what moving vessels from the held plan costs."""
        return self.tighten(board, 0, 0)

    def board_of(self, plan: Plan) -> Board:
        """A valid plan on the board."""
        script = to_script(self.quay, plan)
        return new_board(self.quay, self.vessels, script.calls, script.cells)

    def copy_board(self, board: Board) -> Board:
        return new_board(self.quay, board.order, board.calls, board.cells)

    def plan(self, board: Board) -> Plan:
        return to_plan(self.problem, self.quay, board.order, board.calls, board.cells)

    def tighten(self, board: Board, steps: int, patience: int, trade: float = 0.0) -> float:
        """Returns the board's cost in periods."""
        return board_engine.tighten(self.quay, board, self.dice, self.halt, steps, patience, trade)

    def calm(self, board: Board, first: int, end: int, effort: float, hottest: float) -> float:
        """Spends `effort` steps on each crane's period of work. Returns the change in churn."""
        first, end = max(first, self.quay.now), min(end, int(board.calls["depart"].max()))
        if first >= end:
            return 0.0
        cells = int((board.cells["operator"][first:end] != NONE).sum()) + end - first
        steps = int(effort * cells)
        return board_engine.calm_down(
            self.quay, board, self.dice, self.halt, first, end, steps, hottest
        )
