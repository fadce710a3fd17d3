"""The six steps of work in each of a ship's 40-foot bays, and where those bays lie on its hull."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

from baqcasp_desktop.terminal.stowage.stowed_bays import (
    NO_BAY,
    StowedBay,
    bays_of,
    forty_foot,
    total,
)
from baqcasp_desktop.terminal.tables.rows import Row, is_figure, text_of, total_moves
from baqcasp_desktop.terminal.tables.timetable import BayWork

STEPS = DECK_OFF, OPEN, HOLD_OFF, HOLD_ON, CLOSE, DECK_ON = range(6)
LIFTING = (DECK_OFF, HOLD_OFF, HOLD_ON, DECK_ON)
"""The steps that move containers. The other two move the hatch covers."""
_ENDS = 0.06
"""The share of the hull, at the bow and again at the stern, that carries no containers."""
_LEFT_ENTRY = re.compile(r"(\d{1,3})=(\d{1,6}(?:/\d{1,6}){5})", re.ASCII)

Bays = tuple[BayWork, ...]


def moves_in(bays: Iterable[BayWork]) -> int:
    return sum(bay.steps[step] for bay in bays for step in LIFTING)


@lru_cache(maxsize=2048)
def ship_bays(row: Row) -> Bays:
    """The work of a call in the completed tables. It is empty if the ship's bays are not known.

    The moves always add up to the call's Moves. Typed Bay moves overrule a stowage message.
    """
    known = _known_bays(row)
    if not known or (moves := total_moves(row)) is None:
        return known
    lacks_discharge = "left_bays" not in row and not total(bays_of(row), "discharge")
    return with_total(known, moves, lacks_discharge)


def unplaced_moves(row: Row) -> int:
    """How far the call's Moves are above those of its known bays, or below them if negative."""
    return moves_in(ship_bays(row)) - moves_in(_known_bays(row))


def _known_bays(row: Row) -> Bays:
    if "alongside_m" in row and "left_bays" in row:
        entries = _LEFT_ENTRY.findall(text_of(row, "left_bays"))
        left = {int(bay): tuple(map(int, steps.split("/"))) for bay, steps in entries}
        return tuple(BayWork(*each) for each in sorted(left.items()))
    if "stowage" not in row or "bay_moves" in row:
        return ()
    bays = forty_foot(bays_of(row))
    return tuple(_as_steps(bay) for bay in bays if bay.moves and bay.number != NO_BAY)


def left_cell(bays: Iterable[BayWork]) -> str | None:
    """The `left_bays` cell, in which Roll forward keeps what is still to do."""
    return "; ".join(f"{bay.number:02}={'/'.join(map(str, bay.steps))}" for bay in bays) or None


def _as_steps(bay: StowedBay) -> BayWork:
    off, on = bay.hold_discharge + bay.hold_restows_off, bay.hold_load + bay.hold_restows_on
    covers = int(off + on > 0)
    deck_off = bay.deck_discharge + bay.deck_restows_off
    return BayWork(
        bay.number, (deck_off, covers, off, on, covers, bay.deck_load + bay.deck_restows_on)
    )


def with_total(bays: Bays, moves: int, more_is_discharge: bool = False) -> Bays:
    """The same bays with another total of moves.

    Further moves are shared among the decks and holds in proportion to the moves that these have.
    Fewer moves mean that some are done, so they are taken from the earliest steps.
    """
    steps, rest = [list(bay.steps) for bay in bays], moves - moves_in(bays)
    if rest > 0:
        weights = [
            own[step] + own[DECK_ON - step] for own in steps for step in (DECK_OFF, HOLD_OFF)
        ]
        targets = (DECK_OFF, HOLD_OFF) if more_is_discharge else (DECK_ON, HOLD_ON)
        shares = iter(_shared(rest, weights if any(weights) else [1, 0] * len(steps)))
        for own in steps:
            for step in targets:
                own[step] += next(shares)
    elif rest and not moves:
        return ()
    for step in LIFTING if rest < 0 else ():
        counts = [own[step] for own in steps]
        done = min(-rest, sum(counts))
        for own, count in zip(steps, _shared(done, counts), strict=True):
            own[step] -= count
            if count:  # The steps before it are done too.
                own[:step] = [0] * step
        rest += done
    return tuple(
        BayWork(b.number, tuple(own)) for b, own in zip(bays, steps, strict=True) if any(own)
    )


def corrected(whole: BayWork, proposed: BayWork | None, moves: Sequence[int]) -> BayWork:
    """What is left of a bay, from the planner's figures for the four `LIFTING` steps.

    The hatch covers are taken to be open once the work in the hold has begun.
    """
    if proposed and list(moves) == [proposed.steps[step] for step in LIFTING]:
        return proposed
    deck_off, hold_off, hold_on, deck_on = moves
    hold = hold_off + hold_on
    shut = hold > 0 and (deck_off > 0 or hold >= whole.steps[HOLD_OFF] + whole.steps[HOLD_ON])
    return BayWork(whole.number, (deck_off, int(shut), hold_off, hold_on, int(hold > 0), deck_on))


def _shared(amount: int, weights: Sequence[int]) -> list[int]:
    """Whole shares of `amount`, in proportion to the weights."""
    cuts = [amount * so_far // (sum(weights) or 1) for so_far in (0, *accumulate(weights))]
    return [high - low for low, high in pairwise(cuts)]


@lru_cache(maxsize=2048)
def bay_pitch(row: Row) -> float:
    """The metres from one 40-foot bay to the next.

    No message says where the bays lie. Ships have about one for each 16 m past the first 20 m.
    """
    loa = row["loa_m"] if is_figure(row["loa_m"]) else 0.0
    numbers = [b.number for b in forty_foot(bays_of(row))] + [b.number for b in _known_bays(row)]
    return loa * (1 - 2 * _ENDS) / max([1, (loa - 20) // 16, *((n + 2) / 4 for n in numbers)])


def bay_middle(number: float, loa: float, pitch: float, bow_is_low: bool) -> float:
    """The metres from the low end of the hull to the middle of a bay."""
    from_bow = _ENDS * loa + pitch * number / 4
    return from_bow if bow_is_low else loa - from_bow
