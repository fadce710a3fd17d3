"""Whether any plan has given departures: tries every place on the quay for each vessel."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from solver.bounds.alone import Stay, idle_cost
from solver.exact.branch_and_price import BranchAndPrice
from solver.exact.crane_search import Calls, CraneSearch
from solver.exact.decision_diagram import DecisionDiagram, TooLargeError
from solver.exact.windows import NOISE, Windows
from solver.kernel.tree_arrays import EXHAUSTED, FOUND, UNFINISHED
from solver.plan import Call, Plan
from solver.problem import Problem

MOST_VESSELS, MOST_CRANES, MOST_PLACEMENTS = 4, 12, 10_000
FIRST_STEPS, GROWTH = 20_000, 4
PRICED_AFTER = FIRST_STEPS * GROWTH
"""What so many steps of backtracking leave open goes to branch and price, and then back."""
FAVOURED = 16
"""The vessels that refuted the last placement get so many times the steps of the others."""
STEPS_A_SECOND = 10_000_000
"""An estimate: the kernel has no clock, so the time left is given to it as steps."""


def worth_backtracking(problem: Problem, stays: Sequence[Stay]) -> bool:
    return (
        problem.changeovers
        and 0 < len(stays) <= MOST_VESSELS
        and len(problem.cranes) <= MOST_CRANES
        and math.prod(len(stay.positions) for stay in stays) <= MOST_PLACEMENTS
    )


class Placement(NamedTuple):
    calls: Calls
    steady: frozenset[Stay]
    """The vessels for which one period with no crane would cost more than the cutoff leaves."""

    def parts(self) -> list["Placement"]:
        return [
            Placement(part, self.steady.intersection(_stays(part))) for part in _parts(self.calls)
        ]


class Placements:
    def __init__(self, problem: Problem, windows: Windows) -> None:
        self.problem, self.windows = problem, windows
        self.search = CraneSearch(problem, windows.output)
        self.tried: dict[Calls, tuple[int, int]] = defaultdict(lambda: (UNFINISHED, 0))
        """How each backtracking ended, and the steps that it was allowed."""
        self.priced: dict[Placement, bool] = {}
        """Whether branch and price refuted it."""
        self.too_large: set[tuple[tuple[Stay, int], ...]] = set()
        """Vessels and their departures. A diagram is about as large wherever they lie."""

    def refute(
        self,
        departures: Mapping[int, int],
        cutoff: float,
        seconds: float,
        offer: Callable[[Plan], None],
        most_steps: float = math.inf,
    ) -> bool:
        """True if no plan of at most `cutoff` hours has exactly these departures.

        It stops at the first crane work that meets them, and offers that, though it may break a
        crane pin or cost more for idling. It gives up where `most_steps` leave a placement open.
        """
        deadline = time.monotonic() + seconds
        stays = sorted(self.windows.stays, key=lambda stay: departures[stay.vessel])
        spare = cutoff + NOISE - self.windows.settled
        spare -= sum(self.problem.cost(v, depart) for v, depart in departures.items())
        placements = list(self._placed((), stays, departures, spare))
        for calls, steps in self._searches(placements, deadline, most_steps):
            allowed = int(min(steps, (deadline - time.monotonic()) * STEPS_A_SECOND))
            if allowed <= self.tried[calls][1]:
                return False
            ending, tree = self.search.run(calls, allowed)
            if ending == FOUND and len(calls) == len(stays):
                offer(self.search.plan(calls, tree))
                return False
            self.tried[calls] = ending, allowed
        return all(map(self._refuted, placements))

    def _placed(
        self, calls: Calls, stays: list[Stay], departures: Mapping[int, int], spare: float
    ) -> Iterator[Placement]:
        """Adds `stays` in turn, each berthed as soon as it can be, within `spare` hours of cost."""
        if not stays:
            yield Placement(calls, frozenset(s for s in _stays(calls) if _least_idling(s) > spare))
            return
        stay, depart = stays[0], departures[stays[0].vessel]
        for section, cost in stay.positions.items():
            berth = self._first_berthing(calls, stay, section, depart)
            if berth is not None:
                left = spare - cost - self.problem.waiting_cost(stay.vessel, berth)
                more = (*calls, (stay, Call(section, berth, depart)))
                if left >= 0 and not self._exhausted(more):
                    yield from self._placed(more, stays[1:], departures, left)

    def _first_berthing(self, calls: Calls, stay: Stay, section: int, depart: int) -> int | None:
        now, end = self.problem.past.now, section + len(stay.terms.bays)
        closed = np.flatnonzero(self.problem.closed[now:depart, section:end].any(axis=1))
        taken = [
            call.depart
            for other, call in calls
            if call.depart > now and section - len(other.terms.bays) < call.section < end
        ]
        free = max([0, *taken, *(now + closed + 1)])
        berths = stay.berths[(stay.berths >= free) & (stay.berths <= stay.latest_berth(depart))]
        return int(berths[0]) if len(berths) else None

    def _searches(
        self, placements: list[Placement], deadline: float, most_steps: float
    ) -> Iterator[tuple[Calls, int]]:
        """The searches to run and their steps, until every placement is refuted.

        What some of the vessels cannot do, all cannot, and many placements share those few. Each
        placement gets a quick try, and then one after another gets ever more steps.
        """
        for placement in placements:
            for part in _parts(placement.calls):
                if not self._refuted(placement) and self._worth_trying(part, FIRST_STEPS):
                    yield part, FIRST_STEPS
        favoured: list[Stay] = []
        for placement in placements:
            steps = FIRST_STEPS
            while not self._refuted(placement):
                steps *= GROWTH
                if steps > most_steps:
                    return
                for part in sorted(_parts(placement.calls), key=lambda p: _stays(p) != favoured):
                    allowed = steps * (FAVOURED if _stays(part) == favoured else 1)
                    if self._worth_trying(part, allowed):
                        yield part, allowed
                        if self._refuted(placement):
                            favoured = _stays(part)
                            break
                if steps == PRICED_AFTER:
                    self._branch_and_price(placement, deadline)

    def _branch_and_price(self, placement: Placement, deadline: float) -> None:
        """Takes first the vessels with the fewest moves to spare, whose diagram is the smallest.

        It stops at one that is too large, for that takes seconds to find out.
        """
        parts = [part for part in placement.parts() if self._worth_trying(part.calls, math.inf)]
        for part in sorted(parts, key=lambda part: self.search.slack(part.calls)):
            departures = tuple((stay, call.depart) for stay, call in part.calls)
            late = time.monotonic() > deadline
            if late or self._refuted(placement) or departures in self.too_large:
                return
            if part in self.priced:
                continue
            try:
                diagram = DecisionDiagram(self.search, *part)
                self.priced[part] = BranchAndPrice(diagram, deadline).refutes()
            except TooLargeError:
                self.too_large.add(departures)
                return

    def _exhausted(self, calls: Calls) -> bool:
        return any(self.tried[part][0] == EXHAUSTED for part in _parts(calls))

    def _refuted(self, placement: Placement) -> bool:
        """What is refuted where vessels may idle is refuted where they may not."""
        parts = placement.parts() + Placement(placement.calls, frozenset()).parts()
        return self._exhausted(placement.calls) or any(map(self.priced.get, parts))

    def _worth_trying(self, calls: Calls, steps: float) -> bool:
        """Calls with a pause between them are independent, and are joined only to make a plan."""
        ending, before = self.tried[calls]
        if ending != UNFINISHED or steps <= before:
            return False
        pause = any(
            call.depart < min(later.berth for _, later in calls[index + 1 :])
            for index, (_, call) in enumerate(calls[:-1])
        )
        return not pause or all(self.tried[part][0] == FOUND for part in _parts(calls)[:-1])


def _least_idling(stay: Stay) -> float:
    """What a period with no crane costs, if work follows."""
    return idle_cost(stay.problem, stay.vessel) / stay.ship.min_cranes


def _parts(calls: Calls) -> list[Calls]:
    """The smallest first, and last the whole."""
    return [part for size in range(len(calls)) for part in combinations(calls, size + 1)]


def _stays(calls: Calls) -> list[Stay]:
    return [stay for stay, _ in calls]
