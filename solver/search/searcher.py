"""What one thread of a search works on, and what it has found."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.bounds.alone import open_stays
from solver.bounds.output import greatest_output
from solver.kernel.arrays import CraneSchedule
from solver.search.local_search import LocalSearch, QuayLayout
from solver.search.parameters import Parameters
from solver.search.particles import Swarm


class Best(NamedTuple):
    cost: float = math.inf
    """In periods."""
    schedule: CraneSchedule | None = None


class LineUpProfile:
    """What a first layout tells about the line-up. The stages scale their tuning by it."""

    def __init__(self, ls: LocalSearch, layout: QuayLayout, long_line_up: int) -> None:
        self._problem = ls.problem
        calls, ships = layout.calls[ls.vessels], ls.data.ships[ls.vessels]
        # A first layout's very long stays say nothing about good plans.
        stays = np.minimum(calls["depart"] - calls["berth"], 4 * (ships["shortest"] + 1))
        self.count = len(ls.vessels)
        self.long = self.count > long_line_up
        self.priority = float(ships["priority"].mean())
        self.stay_cost = float(stays.mean()) * self.priority
        """What it costs to keep a vessel waiting for another."""
        self.quay_binds = bool(stays.sum() <= 1.02 * ships["shortest"].sum())
        """Whether vessels are served at full speed, so that only their places matter."""
        self.quay_steps = 250_000 / (self.count + 10)
        """How many moves the quay annealing makes in one iteration."""
        self._bay_periods = float((stays * ships["size"]).mean()) / ls.data.stride**0.5

    @cached_property
    def earliest_departures(self) -> np.ndarray:
        """By vessel: when it could leave if it had the terminal to itself."""
        departures = np.zeros(len(self._problem.vessels), np.int32)
        for stay in open_stays(self._problem, greatest_output(self._problem)):
            departures[stay.vessel] = stay.first
        return departures

    def decodings(self, vessels: int) -> float:
        """How many moves among so many vessels can be decoded in one iteration."""
        return 700_000 / (self._bay_periods * vessels + 20 * self.count)


@dataclass
class Searcher:
    ls: LocalSearch
    parameters: Parameters
    line_up: LineUpProfile
    starts: list[QuayLayout]
    """The layouts of the first plans."""
    layout: QuayLayout
    """Each stage of a round takes it from the stage before, and leaves a better one."""
    best: Best
    """Replaced whole and never changed, so that another thread can read it."""
    round: int = 0
    swarm: Swarm | None = None

    def keep(self, schedule: CraneSchedule, cost: float) -> None:
        if cost < self.best.cost - 1e-9:
            self.best = Best(cost, self.ls.copy_schedule(schedule))

    def keep_layout(self, layout: QuayLayout) -> None:
        """Keeps the plan of a decoded layout, if that is the best so far."""
        if layout.plain_cost < self.best.cost - 1e-6 and (schedule := self.ls.schedule(layout)):
            self.keep(schedule, self.ls.cost(schedule))
