"""Changes to which ships lie at the quay now, where they lie, and what they have left to do.

"Now" is the end of the frozen past if there is one, and otherwise Plan start. Each function
corrects both the call's row and the frozen past, so that the two always agree.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from baqcasp_desktop.terminal.estimates.calls import with_estimates
from baqcasp_desktop.terminal.grid.rounding import completed
from baqcasp_desktop.terminal.stowage import bay_work
from baqcasp_desktop.terminal.stowage.bay_list import calls_named
from baqcasp_desktop.terminal.stowage.stowed_bays import with_counts
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs, Sailed
from baqcasp_desktop.terminal.tables.quays import quay_of
from baqcasp_desktop.terminal.tables.rows import (
    MOVE_COLUMNS,
    CallKey,
    Row,
    Tables,
    call_key,
    is_figure,
    total_moves,
)
from baqcasp_desktop.terminal.tables.timetable import Stay


class Hull(NamedTuple):
    quay: str
    low: float
    loa: float

    @property
    def high(self) -> float:
        return self.low + self.loa

    def overlaps(self, other: "Hull", clearance: float = 0.0) -> bool:
        shared = min(self.high, other.high) - max(self.low, other.low)
        return self.quay == other.quay and shared + clearance > 0.01


def now_of(inputs: Inputs) -> datetime:
    return inputs.freeze.moment if inputs.freeze else inputs.tables.plan_start or datetime.min


def row_of(inputs: Inputs, call: CallKey) -> Row:
    return next(row for row in inputs.tables.calls if call_key(row) == call)


def frozen_stay(inputs: Inputs, call: CallKey) -> Stay | None:
    stays = inputs.freeze.timetable.stays if inputs.freeze else ()
    return next((stay for stay in stays if stay.call == call), None)


def has_berthed(inputs: Inputs, row: Row) -> bool:
    """True also for a call that has left again in the frozen past."""
    return "alongside_m" in row or frozen_stay(inputs, call_key(row)) is not None


def hulls_at_quay(inputs: Inputs) -> dict[CallKey, Hull]:
    """The ships that are alongside now. An estimate stands in for a length that is not known."""
    tables, found = with_estimates(inputs.tables), {}
    for row in tables.calls:
        call, mark, quay = call_key(row), row["alongside_m"], quay_of(tables, row)
        if inputs.freeze and (stay := frozen_stay(inputs, call)):
            mark = stay.mark if call in dict(inputs.freeze.remaining) else None
            quay = quay_of(tables, Row(quay=stay.quay or None))
        if is_figure(mark) and is_figure(row["loa_m"]):
            found[call] = Hull(quay or "", mark, row["loa_m"])
    return found


def moves_left(inputs: Inputs, call: CallKey) -> int | None:
    """For a call that has berthed. None if its moves are only an estimate."""
    if inputs.freeze and (bays := dict(inputs.freeze.bays_left).get(call)) is not None:
        return bay_work.moves_in(bays)
    if inputs.freeze and frozen_stay(inputs, call):
        return round(sum(dict(inputs.freeze.remaining).get(call, ())))
    return total_moves(row_of(inputs, call))


def known_whole_moves(row: Row) -> int | None:
    """All the moves of a call. None for a ship alongside of which only the rest is known."""
    return row["whole_moves"] if "alongside_m" in row else total_moves(row)


def scaled(left: Sequence[float], total: int) -> tuple[int, ...]:
    """`total` whole moves, shared out in the proportions of `left`, or evenly if that is all 0."""
    weights = left if sum(left) > 1e-6 else [1.0] * len(left)
    cuts = [round(total * sum(weights[:at]) / sum(weights)) for at in range(len(left) + 1)]
    return tuple(cuts[at + 1] - cuts[at] for at in range(len(left)))


def not_begun(moves: Iterable[float]) -> tuple[int, ...]:
    """A container that is half lifted counts as done. The plan has no time to lift it again."""
    return tuple(math.floor(each + 1e-6) for each in moves)


def share_done(planned: datetime | None, actual: datetime | None, now: datetime) -> float:
    """How much of the forecast work is done by `now`, if the ship berthed later than planned."""
    if not (isinstance(planned, datetime) and isinstance(actual, datetime)) or planned >= now:
        return 1.0
    return min(1.0, max(0.0, (now - actual) / (now - planned)))


def with_row(inputs: Inputs, row: Row) -> Inputs:
    """With `row` in the place of the same call's row."""
    vessels, old = inputs.tables.vessels, row_of(inputs, call_key(row))
    rows = (row if each == old else each for each in vessels)
    return replace(inputs, tables=inputs.tables.with_rows("vessels", rows))


def with_calls(tables: Tables, vessels: Sequence[Row]) -> Tables:
    """With these rows of Vessels, and without the bay lists of the calls that they leave out."""
    kept = set(map(call_key, vessels))
    gone = {at for at, row in enumerate(tables.vessels) if call_key(row) not in kept}
    listed = zip(tables.bay_list, calls_named(tables), strict=True)
    bay_list = tuple(row for row, at in listed if at not in gone)
    return replace(tables, vessels=tuple(vessels), bay_list=bay_list)


def moored(tables: Tables, row: Row, mark: float, quay: str) -> Row:
    """The row of a call that lies at this mark at Plan start."""
    named = quay_of(tables, Row(quay=quay or None))
    if named and named != quay_of(tables, row):
        row = row.replace(quay=named, preferred_m=None)  # That was a mark on the other quay.
    if "alongside_m" not in row:
        row = row.replace(whole_moves=total_moves(row), whole_stay_h=row["stay_h"])
    return row.replace(alongside_m=float(mark))


def arrived_by(row: Row, berth: datetime) -> Row:
    """A ship that berthed before its ETA had arrived by then."""
    early = isinstance(row["eta"], datetime) and row["eta"] > berth and "alongside_m" not in row
    return row.replace(eta=berth) if early else row


def unmoored(row: Row) -> Row:
    """The row of a call that has not berthed after all, with its whole moves and stay again."""
    if "alongside_m" not in row:
        return row
    if "whole_moves" in row or "berthed" in row:
        row = row.replace(**dict.fromkeys(MOVE_COLUMNS) | {"moves": row["whole_moves"]})
    cleared = dict.fromkeys(("alongside_m", "atb", *VESSELS.internal))
    kept = {"stowage": row["stowage"], "stay_h": row.get("whole_stay_h", row["stay_h"])}
    return with_counts(row.replace(**cleared | kept))


def lying_at(inputs: Inputs, call: CallKey, mark: float, quay: str) -> Inputs:
    """With the call alongside at this mark now, wherever it was before."""
    row, freeze = row_of(inputs, call), inputs.freeze
    pins = (pin for pin in inputs.pins if not (isinstance(pin, BerthPin) and pin.call == call))
    inputs = replace(inputs, pins=tuple(pins))
    if freeze is None or "alongside_m" in row:
        inputs = with_row(inputs, moored(inputs.tables, row, mark, quay))
    if freeze is None:
        return inputs
    step = timedelta(minutes=inputs.tables.setting("period_min"))
    before, after = (inputs.tables.clock.later(freeze.moment, by) for by in (-step, step))
    was = frozen_stay(inputs, call) or Stay(call, mark, min(row.get("atb", before), before), after)
    stay = replace(was, mark=mark, quay=quay, depart=max(was.depart, after))
    left = dict(freeze.remaining).get(call, ())
    return _with_frozen(inputs, call, stay, left)


def back_at_sea(inputs: Inputs, call: CallKey) -> Inputs:
    return _with_frozen(with_row(inputs, unmoored(row_of(inputs, call))), call, None, None)


def with_moves_left(inputs: Inputs, call: CallKey, moves: int) -> Inputs:
    """For a call that is alongside. More moves than before are spread over the whole hull again."""
    row = row_of(inputs, call)
    if moves == moves_left(inputs, call):
        return inputs
    if inputs.freeze and (stay := frozen_stay(inputs, call)):
        left, bays = dict(inputs.freeze.remaining)[call], dict(inputs.freeze.bays_left)
        planned = row_of(replace(inputs, tables=completed(inputs.tables)), call)
        if own := bay_work.ship_bays(planned):
            fewer = moves < bay_work.moves_in(bays.get(call, ()))
            bays[call] = bay_work.with_total(bays[call] if fewer else own, moves)
            inputs = replace(inputs, freeze=replace(inputs.freeze, bays_left=tuple(bays.items())))
            return _with_frozen(inputs, call, stay, ())
        return _with_frozen(
            inputs, call, stay, scaled(left, moves) if sum(left) > moves else (moves,)
        )
    parts = None if "left_bays" in row else row.get("bay_moves", row["left_moves"])
    by_section = scaled(parts, moves) if isinstance(parts, tuple) and sum(parts) > moves else None
    cells = dict.fromkeys((*MOVE_COLUMNS, "left_moves")) | {"moves": moves, "bay_moves": by_section}
    return with_row(inputs, row.replace(**cells))


def seen_off(inputs: Inputs, call: CallKey, depart: datetime) -> Inputs:
    """Without a call that has sailed. A call in the frozen past stays there as history."""
    row, hull, now = row_of(inputs, call), hulls_at_quay(inputs).get(call), now_of(inputs)
    inputs = replace(inputs, pins=tuple(pin for pin in inputs.pins if pin.call != call))
    if stay := frozen_stay(inputs, call):
        left_at = min(depart, now) if depart > stay.berth else now
        return _with_frozen(inputs, call, replace(stay, depart=left_at), None)
    eta = row["eta"] if isinstance(row["eta"], datetime) else depart
    sailed = Sailed(call, eta, depart, hull.low if hull else None, hull.quay if hull else "")
    tables = with_calls(inputs.tables, [each for each in inputs.tables.vessels if each != row])
    return replace(inputs, tables=tables, sailed=(*inputs.sailed, sailed))


def _with_frozen(
    inputs: Inputs, call: CallKey, stay: Stay | None, left: tuple[float, ...] | None
) -> Inputs:
    """With the call's stay and its moves still to do replaced in the frozen past, or removed."""
    if (freeze := inputs.freeze) is None:
        return inputs
    stays = {each.call: each for each in freeze.timetable.stays} | {call: stay}
    remaining = dict(freeze.remaining) | {call: left}
    freeze = replace(
        freeze,
        timetable=replace(freeze.timetable, stays=tuple(filter(None, stays.values()))),
        remaining=tuple((key, moves) for key, moves in remaining.items() if moves is not None),
        actual=tuple(each for each in freeze.actual if stay or each[0] != call),
        bays_left=tuple(each for each in freeze.bays_left if left is not None or each[0] != call),
    )
    return replace(inputs, freeze=freeze)
