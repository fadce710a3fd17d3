"""Starts the plan anew at a later moment, with nothing left of what is over by then."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.edits import alongside
from baqcasp_desktop.terminal.edits.overlaps_alongside import parted
from baqcasp_desktop.terminal.estimates.calls import Estimates, estimates
from baqcasp_desktop.terminal.estimates.ships import learnt
from baqcasp_desktop.terminal.stowage import bay_work
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Freeze, Inputs, Pin, Sailed
from baqcasp_desktop.terminal.tables.rows import (
    MOVE_COLUMNS,
    Row,
    Tables,
    call_key,
    is_figure,
    total_moves,
)
from baqcasp_desktop.terminal.tables.tides import readings_from
from baqcasp_desktop.terminal.tables.timetable import Stay

SAILED_KEPT = timedelta(days=60)
"""For this long, a call that has sailed is recognised if a list still has it."""


def rolled_forward(inputs: Inputs, freeze: Freeze) -> Inputs:
    """Inputs whose Plan start is the freeze's moment."""
    tables, moment, remaining = learnt(inputs.tables), freeze.moment, dict(freeze.remaining)
    berthed = {stay.call: stay for stay in freeze.timetable.stays}
    actual = {call: (atb, atd) for call, atb, atd in freeze.actual}
    vessels, sailed = [], [each for each in inputs.sailed if moment - each.depart < SAILED_KEPT]
    for row, estimated in zip(tables.vessels, estimates(tables), strict=True):
        key = call_key(row)
        stay, (atb, atd) = berthed.get(key), actual.get(key, (None, None))
        if stay is None:
            vessels.append(alongside.unmoored(row))
        elif key in remaining:
            row = row.replace(atb=atb or row["atb"])
            vessels.append(_still_alongside(tables, row, estimated, stay, freeze))
        else:
            eta = row["eta"] if isinstance(row["eta"], datetime) else stay.berth
            sailed.append(Sailed(key, eta, atd or stay.depart, stay.mark, stay.quay))
    at_work = (job for job in freeze.timetable.jobs if job.start < moment <= job.end)
    rolled = replace(
        inputs,
        tables=_from_then_on(alongside.with_calls(tables, vessels), moment),
        pins=tuple(_pins_ahead(inputs.pins, freeze)),
        freeze=None,
        sailed=tuple(sailed),
        last_work=tuple(replace(job, end=moment) for job in at_work),
        gang_orders=tuple(order for order in inputs.gang_orders if order.end > moment),
    )
    return parted(rolled)[0]


def _still_alongside(
    tables: Tables, row: Row, estimated: Estimates, stay: Stay, freeze: Freeze
) -> Row:
    """The moves and the hours of a ship alongside count from Plan start.

    What is left of an estimate is still an estimate, so it goes into a column of its own.
    """
    left = alongside.not_begun(dict(freeze.remaining)[stay.call])
    if "alongside_m" not in row:
        row = alongside.arrived_by(row, stay.berth).replace(berthed=stay.berth)
    row = alongside.moored(tables, row, stay.mark, stay.quay)
    if (bays := dict(freeze.bays_left).get(stay.call)) is not None:
        cells = {"moves": bay_work.moves_in(bays), "left_bays": bay_work.left_cell(bays)}
        gang_time = left if any(left) else None
        row = row.replace(**dict.fromkeys(MOVE_COLUMNS) | cells, left_moves=gang_time)
    elif "moves" in estimated:
        row = row.replace(left_moves=left)
    elif total_moves(row) is not None or any(left):
        row = row.replace(discharge=None, load=None, restows=None, moves=sum(left), bay_moves=left)
    hours, given = tables.clock.hours, row.replace(**{k: e.value for k, e in estimated.items()})
    if is_figure(given["stay_h"]):
        rest = given["stay_h"] - hours(stay.berth, freeze.moment)
        rest = max(round(rest, 6), VESSELS.column("stay_h").least)
        row = row.replace(**{"left_stay_h" if "stay_h" in estimated else "stay_h": rest})
    if is_figure(rest := given["after_cargo_h"]):
        if not any(left):
            to_go = hours(freeze.moment, stay.depart) - tables.setting("unberthing_min") / 60
            rest = max(0.0, min(rest, round(to_go, 6)))
        key = "left_after_h" if "after_cargo_h" in estimated else "after_cargo_h"
        row = row.replace(**{key: rest})
    return row


def _from_then_on(tables: Tables, moment: datetime) -> Tables:
    def current(rows: tuple[Row, ...], end: str = "end") -> tuple[Row, ...]:
        return tuple(r for r in rows if not (isinstance(r[end], datetime) and r[end] < moment))

    # Someone with no shift ahead keeps one row, for the next roster to take their rate from.
    operators = current(tables.operators, "shift_end")
    ahead = {row["operator"] for row in operators}
    resting = {row["operator"]: row for row in tables.operators if row["operator"] not in ahead}
    return replace(
        tables,
        settings=tables.settings.replace(plan_start=moment),
        operators=(*operators, *resting.values()),
        trucks=current(tables.trucks),
        downtime=current(tables.downtime),
        tides=current(tables.tides),
        tide_heights=readings_from(tables, moment),
    )


def _pins_ahead(pins: Iterable[Pin], freeze: Freeze) -> Iterator[Pin]:
    berthed = {stay.call for stay in freeze.timetable.stays}
    departed = berthed - dict(freeze.remaining).keys()
    for pin in pins:
        if isinstance(pin, BerthPin):
            # A ship that has not berthed at its pinned time keeps only its place.
            missed = pin.berth is not None and pin.berth < freeze.moment
            if pin.call not in berthed and not (missed and pin.mark is None):
                yield replace(pin, berth=None) if missed else pin
        elif pin.call not in departed and pin.end > freeze.moment:
            yield replace(pin, start=max(pin.start, freeze.moment))
