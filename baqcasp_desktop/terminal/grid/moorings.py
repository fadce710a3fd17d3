"""Ships whose metre mark is known: those alongside, berthed in the frozen past, or pinned."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.grid import hulls
from baqcasp_desktop.terminal.grid.hulls import Mooring, Moves
from baqcasp_desktop.terminal.grid.scale import Scale
from baqcasp_desktop.terminal.stowage.bay_work import Bays, ship_bays
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables, call_key
from baqcasp_desktop.terminal.tables.validation import DataError, Fault
from baqcasp_desktop.translation import tr
from solver.problem import Problem

_TOUCHING_M = 0.01


def moorings_of(inputs: Inputs, tables: Tables, scale: Scale) -> dict[int, Mooring]:
    """By vessel. `tables` are the completed ones."""
    marks: dict[CallKey, tuple[float, str | None]] = {
        pin.call: (pin.mark, pin.quay)
        for pin in inputs.pins
        if isinstance(pin, BerthPin) and pin.mark is not None
    }
    alongside = {call_key(row): row for row in tables.calls if "alongside_m" in row}
    marks |= {
        key: (row["alongside_m"], (scale.quay(row["quay"]) or scale.quays[0]).name)
        for key, row in alongside.items()
    }
    berthed = set(alongside)
    for stay in inputs.freeze.timetable.stays if inputs.freeze else ():
        berthed.add(stay.call)
        # A stay may give only its section. A typed mark in that section is the truer one.
        typed = marks.get(stay.call)
        if typed is None or scale.section(*typed) != scale.section(stay.mark, stay.quay):
            marks[stay.call] = stay.mark, stay.quay
    return {
        vessel: hulls.mooring(row, tables, scale, *marks[key], key in berthed)
        for vessel, row in enumerate(tables.calls)
        if (key := call_key(row)) in marks
    }


def at_their_marks(
    problem: Problem,
    tables: Tables,
    scale: Scale,
    moorings: Mapping[int, Mooring],
    bays_left: Mapping[CallKey, Bays],
) -> Problem:
    """With each of those ships holding the sections that it touches. Raises `DataError`.

    Two ships that really are alongside may reach into one section. No crane works there, since it
    could not be told which ship it serves.
    """
    ships, past = list(problem.vessels), problem.past
    moored = {
        vessel: at
        for vessel, at in moorings.items()
        if vessel in past.remaining
        or (ships[vessel].alongside is not None and vessel not in past.calls)
    }
    shared = _shared_sections(moored, tables)
    remaining = dict(past.remaining)
    for vessel, at in moorings.items():
        row, ship = tables.calls[vessel], ships[vessel]
        moves = hulls.moves_by_section(row, tables, scale, at)
        if vessel in remaining:
            left = _moves_left(remaining[vessel], moves, at)
            if call_key(row) in bays_left and ship_bays(row) and not any(left):
                left = hulls.moves_by_section(row, tables, scale, at, bays_left[call_key(row)])
            remaining[vessel] = _in_own_sections(left, at, shared[vessel], row, tables)
        else:
            moves = _in_own_sections(moves, at, shared[vessel], row, tables)
        first = None if ship.alongside is None else at.held.start
        ships[vessel] = replace(ship, bays=moves, length=len(at.held), alongside=first)
    return replace(problem, vessels=tuple(ships), past=replace(past, remaining=remaining))


def _shared_sections(moored: Mapping[int, Mooring], tables: Tables) -> dict[int, set[int]]:
    """By vessel. Raises `DataError` if two true hulls overlap."""
    shared: dict[int, set[int]] = defaultdict(set)
    for low, high, overlap in hulls.neighbours(moored, tables.calls):
        if overlap > _TOUCHING_M:
            text = tr(
                "{call} and {other} are both alongside, and their hulls overlap by {metres}. "
                "Correct the LOA or the place of one of them."
            )
            other, metres = call_key(tables.calls[low]), formats.metres(round(overlap, 2))
            raise DataError([_fault(tables.calls[high], tables, text, other=other, metres=metres)])
        both = set(moored[low].held) & set(moored[high].held)
        shared[low] |= both
        shared[high] |= both
    return shared


def _moves_left(left: Moves, planned: Moves, at: Mooring) -> Moves:
    """The moves that a freeze gives, for a ship that may since have been given another length."""
    if abs(len(left) - len(at.held)) <= 1 or not left:
        return left
    places = [section for section, count in enumerate(planned) if count] or [0]
    by_place = dict(zip(places, hulls.spread(left, len(places)), strict=True))
    return tuple(by_place.get(section, 0) for section in range(len(at.held)))


def _in_own_sections(
    moves: Moves, at: Mooring, shared: set[int], row: Row, tables: Tables
) -> Moves:
    """A figure for each section held, and moves only over the hull and clear of any neighbour."""
    workable = [section - at.held.start for section in at.hull if section not in shared]
    if any(moves) and not workable:
        text = tr(
            "{call} shares each of its sections with the ships beside it, so no crane can be "
            "planned for it. Use a shorter Section length."
        )
        raise DataError([_fault(row, tables, text)])
    return hulls.gathered(moves, workable, len(at.held))


def past_the_quay(tables: Tables, scale: Scale) -> Iterator[Fault]:
    """A remark on each ship alongside that reaches beyond the end of its quay."""
    text = tr(
        "{call} is alongside, and reaches {metres} past the end of the quay. "
        "Check its LOA and Alongside at."
    )
    for row in (row for row in tables.calls if "alongside_m" in row):
        quay = scale.quay(row["quay"]) or scale.quays[0]
        if (beyond := row["alongside_m"] + row["loa_m"] - quay.length_m) >= 1:
            fault = _fault(row, tables, text, metres=formats.metres(round(beyond)))
            yield replace(fault, blocking=False)


def _fault(row: Row, tables: Tables, text: str, **fields: object) -> Fault:
    message = text.format(call=call_key(row), **fields)
    return Fault(message, "vessels", tables.vessels.index(row), "alongside_m")
