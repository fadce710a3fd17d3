"""The problem as the priced bound's kernel reads it."""

from collections.abc import Sequence

import numpy as np

from solver.bounds.alone import StayLimits
from solver.bounds.handovers import after_handovers, changeover_cranes
from solver.bounds.output import Output
from solver.kernel.bound_arrays import VESSEL, BoundData
from solver.problem import Amounts, Problem

PRESENCE_STRIDE = 6.0
"""The price of a vessel's presence moves so many times as fast as that of a section."""


def pack_for_bound(problem: Problem, stays: Sequence[StayLimits], output: Output) -> BoundData:
    """Every vessel must have an earliest departure."""
    moments = np.arange(problem.horizon + 1)
    vessels = np.zeros(len(stays), VESSEL)
    bays = np.zeros((len(stays), max(len(stay.bays) for stay in stays)))
    berthing_costs = np.full((len(stays), len(moments)), np.inf)
    place_costs = np.full((len(stays), problem.sections), np.inf)
    for row, stay in enumerate(stays):
        places = [first + stay.held.start for first in stay.positions]
        vessels[row] = (
            len(stay.held), stay.terms.berthing, stay.terms.unberthing, len(stay.bays), stay.cranes,
            stay.berths[0], min(places, default=0), max(places, default=-1),
        )  # fmt: skip
        bays[row, : len(stay.bays)] = stay.bays
        berthing_costs[row, stay.berths] = stay.waiting_costs(stay.berths)
        place_costs[row, places] = list(stay.positions.values())
    closed = np.zeros((len(moments), problem.sections + 1), np.int64)
    now = problem.past.now
    closed[now + 1 :, 1:] = problem.closed[now:].cumsum(axis=0).cumsum(axis=1)
    crews, tables = after_handovers(problem)
    return BoundData(
        now=now,
        vessels=vessels,
        bays=bays,
        berthing_costs=berthing_costs,
        departure_costs=np.array(
            [np.where(stay.may_depart(moments), stay.costs(moments), np.inf) for stay in stays]
        ),
        latest_berths=np.array([stay.latest_berths(moments) for stay in stays], np.int64),
        place_costs=place_costs,
        closed=closed,
        output=np.ascontiguousarray(output.moves.T),
        gangs=output.gangs.astype(np.int64),
        crews=crews,
        after_handovers=tables,
        changeover_cranes=changeover_cranes(problem).astype(np.int64),
        strides=_strides(problem, stays, output),
    )


def _strides(problem: Problem, stays: Sequence[StayLimits], output: Output) -> Amounts:
    """A section is worth about the waiting that it spares, and the crew as much as the quay."""
    size = np.mean([stay.ship.length for stay in stays])
    waiting = np.mean([np.diff(stay.costs(stay.first + np.arange(2))) for stay in stays])
    moves = problem.sections / max(float(output.moves[-1].mean()), 1e-3) ** 2
    presence = [PRESENCE_STRIDE] * len(stays)
    return np.array([moves, *[1.0] * problem.sections, *presence]) * waiting / max(size, 1)
