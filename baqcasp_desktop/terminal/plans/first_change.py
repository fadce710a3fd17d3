"""The first period in which changed inputs can matter to a plan. Before it, nothing may change."""

from collections.abc import Iterator
from dataclasses import fields, replace

import numpy as np

from baqcasp_desktop.terminal.grid.conversion import Grid, grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from solver.plan import Call, Plan
from solver.problem import CallPin, Problem

_BY_MOMENT = ("tide", "water", "channel_closed")
_COMPARED_APART = (
    *_BY_MOMENT, "trucks", "closed", "vessels", "cranes", "operators", "call_pins", "work_pins",
    "gang_limits", "past", "shift_starts",
)  # fmt: skip


def first_change(before: Schedule, inputs: Inputs, sketch: Plan | None = None) -> int:
    """It is 0 for a change that holds at all times, such as that of a setting or a rate.

    A `sketch` is the plan with some crane work moved by hand.
    """
    old, new = before.grid, grid_of(inputs)
    if inputs.freeze != before.inputs.freeze or _fixed_parts(old) != _fixed_parts(new):
        return 0
    periods = (*_of_resources(before, new), *_of_calls(before, new), *_of_orders(before, inputs))
    if sketch:
        periods += tuple(task.period for task in set(sketch.work) ^ set(before.plan.work))
    return max(0, min(periods, default=before.plan.end))


def _fixed_parts(grid: Grid) -> list[object]:
    problem = grid.problem
    others = (getattr(problem, f.name) for f in fields(problem) if f.name not in _COMPARED_APART)
    return [
        [each.tolist() if isinstance(each, np.ndarray) else each for each in others],
        [(crane.name, crane.rate, crane.reach, crane.last_work) for crane in problem.cranes],
        [(operator.name, operator.rate) for operator in problem.operators],
    ]


def _by_period(problem: Problem) -> Iterator[np.ndarray]:
    """A departure ends the period before its moment, so the moments count one period early."""
    for name in _BY_MOMENT:
        values = getattr(problem, name)
        yield np.zeros(problem.horizon) if values is None else values[1:]
    yield from (problem.trucks, problem.closed)
    for crane in problem.cranes:
        yield from (crane.down, crane.parked)
    yield from (operator.duty for operator in problem.operators)


def _of_resources(before: Schedule, new: Grid) -> Iterator[int]:
    old = before.grid.problem
    for was, now in zip(_by_period(old), _by_period(new.problem), strict=True):
        periods = min(len(was), len(now))
        yield from np.nonzero(was[:periods] != now[:periods])[0][:1].tolist()
    # A ship cannot be sent away half-way, so one that lies on quay that closes must berth anew.
    for call, ship in zip(before.plan.calls, old.vessels, strict=True):
        sections = slice(call.section, call.section + ship.length)
        if new.problem.closed[max(call.berth, old.past.now) : call.depart, sections].any():
            yield call.berth


def _of_calls(before: Schedule, new: Grid) -> Iterator[int]:
    old, planned = before.grid, dict(zip(before.grid.keys, before.plan.calls, strict=True))
    yield from (call.berth for key, call in planned.items() if key not in new.vessel_index)
    pins = {pin.vessel: pin for pin in new.problem.call_pins}
    for vessel, (key, ship) in enumerate(zip(new.keys, new.problem.vessels, strict=True)):
        pin, call = pins.get(vessel, CallPin(vessel=vessel)), planned.get(key)
        start = ship.arrival if pin.berth is None else pin.berth
        if call:
            was = old.problem.vessels[old.vessel_index[key]]
            in_place = pin.section in (None, call.section) and pin.berth in (None, call.berth)
            # What only prices a call, or only delays its departure, leaves its work as it is.
            alike = replace(ship, name=was.name, due=was.due, berth_by=was.berth_by)
            if in_place and was == replace(alike, stay=was.stay, after_cargo=was.after_cargo):
                if (ship.stay, ship.after_cargo) != (was.stay, was.after_cargo):
                    shorter = ship.stay < was.stay or ship.after_cargo < was.after_cargo
                    yield call.berth if shorter else call.depart - 1
                continue
            yield call.berth
            if in_place and ship.arrival == was.arrival:
                continue
        yield start
        if pin.berth is not None:
            section = call.section if call and pin.section is None else pin.section
            yield from (each.berth for each in _in_the_way(before, section, ship.length, start))


def _in_the_way(before: Schedule, section: int | None, length: int, period: int) -> Iterator[Call]:
    """The calls that lie where a ship is pinned to berth, and so have to give way."""
    for call, vessel in zip(before.plan.calls, before.vessels, strict=True):
        there = section is None or -vessel.sections < call.section - section < length
        if there and call.berth <= period < call.depart and not vessel.berthed:
            yield call


def _of_orders(before: Schedule, inputs: Inputs) -> Iterator[int]:
    """Crane pins and gang orders that are new, and gang orders that are lifted."""
    scale, old = before.grid.scale, before.inputs
    pins = (pin for pin in inputs.pins if pin not in old.pins and not isinstance(pin, BerthPin))
    orders = set(inputs.gang_orders) ^ set(old.gang_orders)
    yield from (scale.down(pin.start) for pin in pins)
    yield from (scale.down(order.start) for order in orders)
