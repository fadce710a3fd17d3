"""Whether two sets of inputs differ only in cells that no rule reads, such as remarks."""

from dataclasses import replace
from functools import lru_cache

from baqcasp_desktop.terminal.grid.rounding import completed
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.terminal.tables.services import berth_by

# Some of these affect an estimate or a service. Those are filled in before the cells are dropped.
_FREE_SETTINGS = (
    "name", "port_code", "bollard_spacing_m", "usual_loa_m", "usual_moves", "firm_h", "promises",
    "gang_shift_cost", "late_hour_cost", "fit_stays",
)  # fmt: skip
_FREE_OF_CALLS = (
    "imo", "line", "service", "berth", "etb", "etd", "atb", "cut_off", "remarks", "whole_moves",
    "whole_stay_h", "berthed",
)  # fmt: skip


def bind_alike(one: Inputs, other: Inputs) -> bool:
    """Whether a valid plan for one is valid for the other. Promises only change what it costs."""
    same_marks = replace(one, tables=other.tables, sailed=other.sailed, promises=other.promises)
    return same_marks == other and _binding(one.tables) == _binding(other.tables)


@lru_cache(maxsize=8)
def _binding(given: Tables) -> Tables:
    tables = completed(given)
    # Which way a ship lies matters only to moves that are known from bow to stern.
    stowed = any("stowage" in row for row in tables.calls)
    sides = () if stowed else ("side", "usual_side", "port_bow")

    def call(row: Row) -> Row:
        marked = tables.quays and ("alongside_m" in row or "preferred_m" in row)
        bare = _without(row, *_FREE_OF_CALLS, *sides, *(() if marked else ("quay",)))
        return bare.replace(berth_by=berth_by(tables, row))

    return replace(
        tables,
        settings=_without(
            tables.settings, *_FREE_SETTINGS, *sides, *["quay_m"] * bool(tables.quays)
        ),
        vessels=tuple(map(call, tables.calls)),
        quays=tuple(_without(row, *sides) for row in tables.quays),
        tide_heights=tables.tide_heights if "channel_depth_m" in tables.settings else (),
        downtime=tuple(_without(row, "reason") for row in tables.downtime),
        stay_fit=None,
        bay_list=(),
        ships=(),
        services=(),
        bollards=(),
    )


def _without(row: Row, *keys: str) -> Row:
    return row.replace(**dict.fromkeys(keys))
