"""Adds, changes and removes a call. Each edit is a fact, and is kept even if no plan fits."""

import math
from dataclasses import replace
from datetime import datetime
from typing import Any

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.edits import alongside, row_edits
from baqcasp_desktop.terminal.edits.edit import Edit, Impossible
from baqcasp_desktop.terminal.edits.pin_edits import berth_pin, with_berth_pin
from baqcasp_desktop.terminal.estimates.calls import with_estimates
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs
from baqcasp_desktop.terminal.tables.quays import quay_lengths
from baqcasp_desktop.terminal.tables.rows import MOVE_COLUMNS, CallKey, Row, Tables, call_key
from baqcasp_desktop.translation import tr

_AFTER_ETA = ("requested_departure", "berth_by")


def row_number(inputs: Inputs, call: CallKey) -> int | None:
    rows = enumerate(inputs.tables.vessels)
    return next((n for n, row in rows if call_key(row) == call and row["eta"] != TBA), None)


def _listed(inputs: Inputs, call: CallKey) -> int:
    if (number := row_number(inputs, call)) is None:
        raise Impossible(tr("{call} is no longer in the list of vessels.").format(call=call))
    return number


def set_cells(inputs: Inputs, call: CallKey, **cells: Any) -> Edit:
    """Sets cells of a call's row, or blanks them. The undo step is named after the first cell."""
    column = tr(VESSELS.column(next(iter(cells))).header).partition(" (")[0]
    label = tr("change {column} of {call}").format(column=column, call=call)
    number, remarks = _listed(inputs, call), []
    row = inputs.tables.vessels[number]
    if "moves" in cells:
        # Bay moves would overrule the new total, so they are scaled to it.
        parts, moves = row["bay_moves"], cells["moves"]
        usable = isinstance(parts, tuple) and moves is not None and any(parts)
        cells["bay_moves"] = alongside.scaled(parts, moves) if usable else None
        if any(key in row for key in ("discharge", "load", "restows")):
            remarks.append(tr("Discharge, Load and Restows are left as they were"))
        if inputs.freeze and call in dict(inputs.freeze.remaining):
            remarks.append(tr("its moves still to do are corrected in Re-plan"))
    if cells.get("stay_h") and not any(key in row for key in ("stay_h", *MOVE_COLUMNS)):
        remarks.append(tr("with a stay and no moves given, it takes no crane"))
    if isinstance(eta := cells.get("eta"), datetime):
        if call in alongside.hulls_at_quay(inputs) and eta > alongside.now_of(inputs):
            inputs = alongside.back_at_sea(inputs, call)
            remarks.append(tr("it is back at sea, with all its moves to do"))
        later, raised = with_times_after_eta(row, row.replace(**cells))
        cells |= {key: later[key] for key in _AFTER_ETA}
        remarks += raised
    edited = row_edits.with_cells(Scenario(inputs=inputs), "vessels", {number: cells}).inputs
    if isinstance(eta, datetime):
        freed = _without_pins_before(edited, call, eta)
        remarks += [tr("its pins before then are released")] * (freed != edited)
        edited = freed
    return Edit(label, edited, "; ".join(remarks), stands=True)


def with_times_after_eta(was: Row, now: Row) -> tuple[Row, list[str]]:
    """Puts off each time that a later ETA has overtaken, by as much as the ETA moved.

    A Requested departure before the ETA would otherwise show the ship as days late.
    """
    old, new = was["eta"], now["eta"]
    told: list[str] = []
    if not (isinstance(old, datetime) and isinstance(new, datetime) and new > old):
        return now, told
    for key in _AFTER_ETA:
        if isinstance(now[key], datetime) and now[key] < new and now[key] == was[key]:
            now = now.replace(**{key: max(new, now[key] + (new - old))})
            if key == "requested_departure":
                text = tr(
                    "Its Requested departure lay before the new ETA, and is moved to {moment}. "
                    "Check that with the line."
                )
                told.append(text.format(moment=formats.moment(now[key])))
    return now, told


def _without_pins_before(inputs: Inputs, call: CallKey, eta: datetime) -> Inputs:
    pin = berth_pin(inputs, call)
    if pin.berth and pin.berth < eta:
        inputs = with_berth_pin(inputs, replace(pin, berth=None))
    early = [p for p in inputs.pins if isinstance(p, CranePin) and p.call == call and p.start < eta]
    return replace(inputs, pins=tuple(pin for pin in inputs.pins if pin not in early))


def check_new(inputs: Inputs, call: CallKey) -> None:
    if row_number(inputs, call) is not None:
        raise Impossible(tr("{call} is listed already. Give this call a voyage.").format(call=call))


def as_next_call(inputs: Inputs, row: Row) -> Row:
    """With a stand-in voyage, if a call of that name is already listed."""
    taken = row_number(inputs, call_key(row)) is not None and isinstance(row["eta"], datetime)
    return row.replace(voyage=stand_in_voyage(row["eta"])) if taken else row


def stand_in_voyage(eta: datetime) -> str:
    """Tells apart two calls of a ship that have no voyage. A merge never matches on it."""
    return f"({eta.day} {eta:%b %H:%M})"


def add_call(inputs: Inputs, row: Row, pin: BerthPin | None = None) -> Edit:
    call, tables = call_key(row), inputs.tables
    check_new(inputs, call)
    added = row_edits.with_cells(Scenario(inputs=inputs), "vessels", {len(tables.vessels): row})
    edited = added.inputs
    if pin:
        edited = with_berth_pin(edited, _within_quay(edited.tables, pin))
    return Edit(tr("add {call}").format(call=call), edited, stands=True)


def _within_quay(tables: Tables, pin: BerthPin) -> BerthPin:
    """Moves the pin of the call just added, if the ship would reach past the end of the quay."""
    lengths, section = quay_lengths(tables), tables.setting("section_m")
    length = lengths.get(pin.quay) or next(iter(lengths.values()), 0)
    loa = with_estimates(tables).vessels[-1].get("loa_m", 0)
    if pin.mark is None or pin.mark + loa <= length or section <= 0:
        return pin
    spare = length // section - math.ceil((loa + tables.setting("clearance_m")) / section)
    return replace(pin, mark=max(spare, 0) * section)


def remove_call(inputs: Inputs, call: CallKey) -> Edit:
    edited = row_edits.without_rows(inputs, "vessels", [_listed(inputs, call)])
    label = tr("remove {call}").format(call=call)
    return Edit(label, edited, tr("Undo brings it back"), stands=True)


def set_aside(inputs: Inputs, call: CallKey) -> Edit:
    """The call stays in the list, with its ETA to be advised."""
    tables = inputs.tables.with_cells("vessels", _listed(inputs, call), eta=TBA)
    pins = tuple(pin for pin in inputs.pins if pin.call != call)
    label = tr("set {call} aside").format(call=call)
    return Edit(label, replace(inputs, tables=tables, pins=pins), stands=True)
