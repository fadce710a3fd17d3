"""RowCells that hold several values, as `1,200 / 850 / 12` under `Discharge / Load / Shift`."""

import re
from typing import Any

from baqcasp_desktop.files.importing.step2_tables.extra_columns import moment_keys
from baqcasp_desktop.files.importing.step2_tables.header_words import Match
from baqcasp_desktop.terminal.cells.reading import is_tba, written_date


def pieces(cell: Any, match: Match) -> list[Any]:
    """At most one for each of the header's parts. A cell that cannot be cut is the first."""
    count = 1 + len(match.packed)
    if not isinstance(cell, str) or len(cell) > 200:
        return [cell]
    if match.key == "vessel":
        named = re.fullmatch(r"(.{2,}?)\s*[/\n]\s*(\S*\d\S*)", cell)
        return list(named.groups()) if named else [cell]
    if match.key in moment_keys("vessels"):
        return _moments(cell, count)
    for mark in (r"\s*[/|+\n]\s*", r"(?<=[\dm])\s*[xX×]\s*(?=\d)", r"\s+-\s+"):
        if 1 < len(parts := re.split(mark, cell)) <= count:
            return parts
    # A line break in a web page has become a space. So may a thousands separator be.
    parts = re.split(r"\s+(?=\d)", cell)
    return parts if len(parts) == count and not re.fullmatch(r"\d \d{3}", cell) else [cell]


def _moments(cell: str, count: int) -> list[str]:
    for mark in (r"\s*[\n|~]\s*", r"\s+[/-]\s+", r"(?<=:\d\d)\s*[/ -]\s*(?=\d)"):
        parts = re.split(mark, cell)
        if 1 < len(parts) <= count and (written_date(parts[0], None) or is_tba(parts[0])):
            # `13 Jan / 07:30` is one moment.
            return parts if ":" in parts[0] or ":" not in parts[1] or is_tba(parts[0]) else [cell]
    return [cell]
