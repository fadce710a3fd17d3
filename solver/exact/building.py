"""Which groups of constraints make up a model of each detail."""

from collections.abc import Sequence
from itertools import chain

from solver.bounds.output import Output
from solver.exact import constraints
from solver.exact.changeovers import by_crane
from solver.exact.cranes import CraneModel, pooled_cranes
from solver.exact.idling import short_of_cranes
from solver.exact.model import Detail, Model
from solver.exact.windows import DepartureWindow
from solver.problem import Problem

CALLS = (
    constraints.one_position,
    constraints.one_stay,
    constraints.open_sections,
    constraints.no_overlap,
    constraints.pilots,
    constraints.quay_capacity,
    constraints.pinned_calls,
    constraints.work_alongside,
    constraints.bays_finished,
    constraints.output_before_departure,
    constraints.departures_in_turn,
)
GANGS = (
    constraints.rail_order,
    constraints.cranes_at_work,
    constraints.operators_on_duty,
    constraints.truck_pool,
    constraints.whole_turns,
)


def build_model(
    problem: Problem, output: Output, windows: Sequence[DepartureWindow], detail: Detail
) -> Model:
    model: Model
    if by_crane(problem) and detail is Detail.WHOLE:
        model = CraneModel(problem, output, windows)
        crew = [constraints.greatest_flow(model), constraints.whole_turns(model), model.rows()]
    else:
        model = Model(problem, output, windows, detail)
        crew = [group(model) for group in ([constraints.greatest_flow] if model.flows else GANGS)]
        if problem.handover > 0:
            crew.append(pooled_cranes(model))
        elif not (model.flows or model.by_crane):
            crew.append(constraints.pinned_cranes(model))
    if model.counts_idling:
        crew.append(short_of_cranes(model))
    for row in chain(*(group(model) for group in CALLS), *crew):
        model.require(row)
    model.lp.setObjective(model.cost)
    return model
