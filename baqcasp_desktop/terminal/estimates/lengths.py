"""Guesses a ship's length from the moves of its call, when nothing else tells it."""

from collections.abc import Sequence
from statistics import median

_MIDDLE_MOVES, _MIDDLE_M, _GROWTH = 1500, 250, 0.3
"""A call of 1,500 moves is made by a ship of about 250 m, and one of twice as many by 310 m."""
_SHORTEST_M, _LONGEST_M = 140, 370
_STEP_M = 10
_ENOUGH_SHIPS = 5


def _typical_m(moves: float) -> float:
    return min(max(_MIDDLE_M * (moves / _MIDDLE_MOVES) ** _GROWTH, _SHORTEST_M), _LONGEST_M)


def local_scale(ships: Sequence[tuple[float, float]]) -> float:
    """How much longer than typical this terminal's ships are, from their lengths and moves."""
    if len(ships) < _ENOUGH_SHIPS:
        return 1.0
    return median(loa_m / _typical_m(moves) for loa_m, moves in ships)


def length_from_moves(moves: float, moves_of_service: float | None, scale: float) -> float:
    """The ships of one service are alike, so its usual moves count as much as the call's own."""
    typical = _typical_m((moves * (moves_of_service or moves)) ** 0.5)
    return float(min(max(round(scale * typical / _STEP_M), 1) * _STEP_M, 400))
