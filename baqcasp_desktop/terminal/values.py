"""Reads one cell."""

from datetime import datetime, time
from typing import Any

from baqcasp_desktop.terminal.columns import TBA, Column, Kind
from baqcasp_desktop.terminal.tables import BadCell


def read_typed(column: Column, text: str, near: datetime | None = None) -> Any:
    """What a planner typed or pasted, as the column's kind: None if blank, else a `BadCell`.

    `near` is the plan's start, which settles a missing year.
    """
    text = text.strip()
    if not text or column.kind is Kind.TEXT:
        return text or None
    try:
        if column.kind is Kind.WHOLE:
            return int(text)
        if column.kind is Kind.NUMBER:
            return float(text)
        if column.kind is Kind.BAYS:
            return tuple(int(part) for part in text.split(";"))
        if column.key == "eta" and text.upper() == TBA:
            return TBA
        if column.kind is Kind.CLOCK_OR_MOMENT and len(text) == 5:
            return time.fromisoformat(text)
        return datetime.fromisoformat(text)
    except ValueError:
        return BadCell(text, column.help)
