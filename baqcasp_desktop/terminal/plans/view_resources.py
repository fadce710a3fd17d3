"""The cranes, operators and trucks of a plan: their names, and how many are in use."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.terminal.grid.conversion import Grid
from solver.plan import Plan


class Usage(NamedTuple):
    """Two counts for each period up to the last departure."""

    used: NDArray[np.int64]
    available: NDArray[np.int64]


class Resources:
    """A block of work gives its crane and operator as indices into `cranes` and `operators`."""

    def __init__(self, grid: Grid, plan: Plan) -> None:
        self._problem = problem = grid.problem
        self._plan = plan
        self.cranes = tuple(crane.name for crane in problem.cranes)
        self.crane_quays = tuple(grid.scale.quay_at(c.reach.start).name for c in problem.cranes)
        self.operators = tuple(operator.name for operator in problem.operators)
        self.operator_rates = tuple(operator.rate for operator in problem.operators)
        self.truck_rate, self.max_trucks = problem.truck_rate, problem.max_trucks

    @cached_property
    def trucks_by_crane(self) -> NDArray[np.int64]:
        """By period, then crane."""
        period, crane, _, _, trucks = self._plan.work_columns
        table = np.zeros((self._problem.horizon, len(self.cranes)), np.int64)
        table[period, crane] = trucks
        return table[: self._plan.end]

    @cached_property
    def truck_usage(self) -> Usage:
        return Usage(self.trucks_by_crane.sum(axis=1), self._problem.trucks[: self._plan.end])

    @cached_property
    def operator_usage(self) -> Usage:
        on_duty = [operator.duty[: self._plan.end] for operator in self._problem.operators]
        return Usage(np.count_nonzero(self.trucks_by_crane, axis=1), np.sum(on_duty, axis=0))
