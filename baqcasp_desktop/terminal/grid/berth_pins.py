"""Pins on the grid. A vessel pinned between its lines holds every period that it touches."""

from dataclasses import replace
from datetime import datetime

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.grid.scale import Scale
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.terminal.tables.tides import ship_windows
from baqcasp_desktop.terminal.tables.validation import DataError, Fault
from baqcasp_desktop.translation import tr
from solver.problem import CallPin, Problem


def with_berth_pin(
    problem: Problem, scale: Scale, tables: Tables, vessel: int, pin: BerthPin, held: range | None
) -> Problem:
    """`held` has the sections at the pin's mark, if it has one. Raises `DataError`."""
    row, ship = tables.calls[vessel], problem.vessels[vessel]
    berth = None if pin.berth is None else scale.up(pin.berth)
    if pin.berth and (begun := scale.down(pin.berth)) != berth and ship.alongside is None:
        if pin.berth < row["eta"]:
            berth = begun  # The solver then says that it has not arrived.
        elif problem.past.now <= begun < problem.horizon and vessel not in problem.past.calls:
            _check_moment(problem, tables, row, pin, pin.berth, begun, held)
            problem = _closed(problem, begun, held) if held else problem
    call_pin = CallPin(vessel=vessel, section=held.start if held else None, berth=berth)
    return replace(problem, call_pins=(*problem.call_pins, call_pin))


def _check_moment(
    problem: Problem,
    tables: Tables,
    row: Row,
    pin: BerthPin,
    moment: datetime,
    period: int,
    held: range | None,
) -> None:
    """Checks the typed moment itself, since the solver checks only the next whole period."""
    if not ship_windows(tables, row.get("draft_m", 0.0), moment, moment):
        text = tr("{call} is pinned to berth at {moment}, off the tide. Free its time.")
    elif held and problem.closed[period, held.start : held.stop].any():
        text = tr("{call} is pinned to berth at {moment}, when the quay is taken. Free its time.")
    else:
        return
    message = text.format(call=pin.call, moment=formats.moment(moment))
    raise DataError([Fault(message, call=pin.call, moment=moment)])


def _closed(problem: Problem, period: int, sections: range) -> Problem:
    """Closes the pinned place for the period in which the vessel berths, so that it is free."""
    closed = problem.closed.copy()
    closed[period, sections.start : sections.stop] = True
    return replace(problem, closed=closed)
