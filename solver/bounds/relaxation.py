"""The problem as the priced bound's kernel reads it."""

from collections.abc import Sequence

import numpy as np

from solver.bounds.alone import Stay, idle_cost
from solver.bounds.handovers import after_handovers, changeover_cranes, kept_share
from solver.bounds.output import Amounts, Output
from solver.kernel.bound_arrays import VESSEL, Relaxation
from solver.problem import Counts, Problem

GANG_STRIDE, PRESENCE_STRIDE = 0.2, 6.0
"""How fast these prices move, against those of the moves and of a section."""


def relax(problem: Problem, stays: Sequence[Stay], output: Output) -> Relaxation:
    """Every vessel must have an earliest departure."""
    moments = np.arange(problem.horizon + 1)
    bays = np.zeros((len(stays), max(len(stay.bays) for stay in stays)))
    berthing_costs = np.full((len(stays), len(moments)), np.inf)
    place_costs = np.full((len(stays), problem.sections), np.inf)
    for row, stay in enumerate(stays):
        bays[row, : len(stay.bays)] = stay.bays
        berthing_costs[row, stay.berths] = stay.waiting_costs(stay.berths)
        place_costs[row, list(stay.positions)] = list(stay.positions.values())
    closed = np.zeros((len(moments), problem.sections + 1), np.int64)
    now = problem.past.now
    closed[now + 1 :, 1:] = problem.closed[now:].cumsum(axis=0).cumsum(axis=1)
    vessels = np.array(
        [
            (len(stay.terms.bays), stay.terms.berthing, len(stay.bays), stay.cranes, _idle(stay))
            for stay in stays
        ],
        VESSEL,
    )
    cranes = np.arange(max(len(output.moves), 2))
    gangs = np.minimum(cranes, output.gangs[:, None])
    moves = output.moves.take(cranes, axis=0, mode="clip").T
    crews, tables = after_handovers(problem)
    return Relaxation(
        now=now,
        unberthing=problem.unberthing,
        vessels=vessels,
        bays=bays,
        berthing_costs=berthing_costs,
        departure_costs=np.array(
            [np.where(stay.may_depart(moments), stay.costs(moments), np.inf) for stay in stays]
        ),
        latest_berths=np.array([stay.latest_berths(moments) for stay in stays], np.int64),
        place_costs=place_costs,
        closed=closed,
        output=np.ascontiguousarray([moves, gangs], float),
        least_gang=_least_gang(moves, gangs) * kept_share(problem) * vessels["idle"].any(),
        crews=crews,
        after_handovers=tables,
        changeover_cranes=changeover_cranes(problem).astype(np.int64),
        strides=_strides(problem, stays, output),
    )


def whole_limits(stays: Sequence[Stay]) -> Counts:
    """As `Ascent.limits`, with every call left in."""
    return np.array(
        [
            [
                (stay.berths[0], stay.berths[-1]),
                (stay.first, stay.problem.horizon),
                (min(stay.positions, default=0), max(stay.positions, default=-1)),
            ]
            for stay in stays
        ]
    )


def _idle(stay: Stay) -> float:
    """Idling counts until the last work, which is known only if the vessel then leaves at once."""
    if stay.ship.berth_by is None or not stay.bays or stay.shortest > 1 or not stay.passable.all():
        return 0.0
    return idle_cost(stay.problem, stay.vessel) / stay.ship.min_cranes


def _least_gang(moves: Amounts, gangs: Counts) -> Amounts:
    """By period: the least that one more gang adds to the greatest output."""
    gains = np.where(np.diff(gangs) > 0, np.diff(moves), moves[:, 1:2])
    return np.maximum(gains.min(axis=1), 0)


def _strides(problem: Problem, stays: Sequence[Stay], output: Output) -> Amounts:
    """A section is worth about the waiting that it spares, and the crew as much as the quay."""
    size = np.mean([len(stay.terms.bays) for stay in stays])
    waiting = np.mean([np.diff(stay.costs(stay.first + np.arange(2))) for stay in stays])
    moves, gangs = (max(float(x.mean()), 1e-3) for x in (output.moves[-1], output.gangs))
    crew = [problem.sections / moves**2, GANG_STRIDE * problem.sections / gangs**2]
    presence = [PRESENCE_STRIDE] * len(stays)
    return np.array([*crew, *[1.0] * problem.sections, *presence]) * waiting / max(size, 1)
