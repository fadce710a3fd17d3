"""Old names, until their users have moved to `terminal.stowage`."""

from baqcasp_desktop.terminal.stowage.bay_work import bay_middle, bay_pitch, moves_in, ship_bays
from baqcasp_desktop.terminal.stowage.stowed_bays import KINDS, NO_BAY, total, with_counts
from baqcasp_desktop.terminal.tables.rows import Row

__all__ = ["KINDS", "NO_BAY", "along_quay", "total", "with_counts"]


def along_quay(row: Row, sections: int, bow_is_low: bool) -> tuple[int, ...]:
    moves, pitch = [0] * sections, bay_pitch(row)
    for bay in ship_bays(row):
        middle = bay_middle(bay.number, row["loa_m"], pitch, bow_is_low)
        moves[int(middle / row["loa_m"] * sections)] += moves_in([bay])
    return tuple(moves)
