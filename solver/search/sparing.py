"""Keeps an edit local: away from it, the crane work that people already hold stays as it is."""

import numpy as np
from numpy.typing import NDArray

from solver.kernel.arrays import DONE, FAULT, NONE, Board, Script
from solver.rules import check
from solver.search.workshop import Workshop

ROUNDS = 4
STEPS = 8_000
"""In each round, to find the moves that bays lack where old and new work meet."""

Periods = NDArray[np.bool_]


def changed_periods(board: Board, script: Script) -> Periods:
    """Where a crane stands elsewhere than in the script, or has another operator."""
    gang, known = ["section", "operator"], min(len(board.cells), len(script.cells))
    changed = np.ones(len(board.cells), np.bool_)
    changed[:known] = (board.cells[gang][:known] != script.cells[gang][:known]).any(axis=1)
    return changed


def first_touched(shop: Workshop, board: Board, script: Script) -> int:
    """The first period that an edit has changed, or that holds pinned work."""
    touched = changed_periods(board, script) | _changed_stays(board, script)
    touched |= _short_stays(board) | board.cells["locked"].any(axis=1)
    return next((t for t in np.flatnonzero(touched).tolist() if t >= shop.quay.now), len(touched))


def lock_the_run_up(shop: Workshop, board: Board, script: Script) -> None:
    """An edit on Tuesday must not be paid for by rewriting Monday's work."""
    shop.cost(board)  # Tells each cell its bay, and each bay what it is short of.
    board.cells["locked"][: first_touched(shop, board, script)] = True


def made_up(shop: Workshop, board: Board, steps: int) -> bool:
    """Looks for the moves that bays are short of. Whether the plan is then valid."""
    if shop.tighten(board, 0, steps) >= FAULT:
        return False
    # Making up a pinned bay's moves can revive a pin that had lapsed.
    return not (shop.problem.work_pins and check(shop.problem, shop.plan(board)))


def spared(shop: Workshop, board: Board, script: Script) -> Board:
    """`board`'s times, with the script's work put back in as many periods as can be.

    New work is taken only around the vessels that changed, and then ever further out, until
    every bay is finished.
    """
    board = shop.copy_board(board)
    changed = changed_periods(board, script)
    anew = _changed_stays(board, script) | ~_still_allowed(shop, board, script)
    for _ in range(ROUNDS):
        if not (changed & ~anew).any():
            break
        trial, kept = shop.copy_board(board), np.flatnonzero(~anew)
        for key in ("section", "operator", "trucks"):
            trial.cells[key][kept] = script.cells[key][kept]
        shop.cost(trial)
        trial.cells["locked"][~(changed & (anew | _short_stays(trial)))] = True
        if made_up(shop, trial, STEPS):
            return shop.copy_board(trial)
        anew |= _short_stays(trial)
    return board


def keep_pinned_drivers(shop: Workshop, board: Board, script: Script) -> None:
    """Calming leaves pinned work alone, so its operator would change from hour to hour."""
    quay, rates = shop.quay, shop.quay.drivers["rate"]
    for pin in quay.pins:
        crane, wanted = pin["crane"], NONE
        for t in range(max(pin["start"], quay.now), min(pin["end"], len(board.cells))):
            locked, drivers = board.cells["locked"][t], board.cells["operator"][t]
            if wanted == NONE and t < len(script.cells):
                wanted = script.cells["operator"][t, crane]
            named = quay.pins[(quay.pins["start"] <= t) & (t < quay.pins["end"])]["operator"]
            given, theirs = drivers[crane], drivers == wanted
            free = locked[crane] and wanted != NONE and not {given, wanted} & set(named)
            if free and quay.on_duty[t, wanted] and not locked[theirs].any():
                # No bay may lose by it.
                gain = rates[wanted] - rates[given]
                if gain == 0 or (gain > 0 and not theirs.any()):
                    drivers[theirs], drivers[crane] = given, wanted
            wanted = drivers[crane]


def _changed_stays(board: Board, script: Script) -> Periods:
    periods, stay = np.zeros(len(board.cells), np.bool_), ["section", "berth", "depart"]
    changed = (board.calls[stay] != script.calls[stay])[board.order]
    for call in board.calls[board.order[changed]]:
        periods[max(call["berth"], 0) : call["depart"]] = True
    return periods


def _short_stays(board: Board) -> Periods:
    periods = np.zeros(len(board.cells), np.bool_)
    for bay in board.bays[board.bays["short"] > DONE]:
        periods[bay["start"] : bay["end"]] = True
    return periods


def _still_allowed(shop: Workshop, board: Board, script: Script) -> Periods:
    """Where the script's gangs fit today's rail and truck pool, and meet no pinned work."""
    known = min(len(board.cells), len(script.cells))
    cells, rail = script.cells[:known], shop.quay.rail[:known]
    sections = cells["section"]
    allowed = np.zeros(len(board.cells), np.bool_)
    allowed[:known] = (
        ((rail["low"] <= sections) & (sections <= rail["high"])).all(axis=1)
        & (np.diff(sections) > 0).all(axis=1)
        & (cells["trucks"].sum(axis=1) <= shop.quay.periods["trucks"][:known])
    )
    return allowed & ~board.cells["locked"].any(axis=1)
