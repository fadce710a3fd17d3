"""A table of results, which the window, the workbook and the PDF each draw in their own way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto

from baqcasp_desktop.terminal.analysis.risk import percent
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import BadCell

Value = str | float | datetime | None


class Estimated(float):
    """A figure that was estimated, not given. It is always written with `≈` before it."""


def shown(cell: Value | BadCell) -> Value:
    """A cell that the plan does not depend on may be unreadable. It is shown as it was typed."""
    return cell.text if isinstance(cell, BadCell) else cell


class Style(Enum):
    NAME = auto()
    PROSE = auto()
    """Text that wraps, and takes the width that is left."""
    MOMENT = auto()
    NUMBER = auto()
    SHARE = auto()

    @property
    def numeric(self) -> bool:
        return self in (Style.NUMBER, Style.SHARE)


@dataclass(frozen=True)
class Field:
    header: str
    style: Style = Style.NAME
    optional: bool = False
    """Left out where no row has a value."""
    bar: bool = False
    """On paper, a share is also drawn as a bar."""

    @property
    def numeric(self) -> bool:
        return self.style.numeric

    def text(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, datetime):
            return formats.moment(value)
        if isinstance(value, Estimated):
            return f"≈ {formats.number(value)}"
        return percent(value) if self.style is Style.SHARE else formats.number(value)


@dataclass(frozen=True)
class Listing:
    title: str
    fields: tuple[Field, ...]
    rows: tuple[tuple[Value, ...], ...]
    notes: tuple[str, ...] = ()
    grouped: bool = False
    """Whether rows with the same first value belong together."""

    def starts_group(self, row: int) -> bool:
        return self.grouped and (row == 0 or self.rows[row][0] != self.rows[row - 1][0])


def listing(
    title: str,
    fields: Sequence[Field],
    rows: Iterable[Sequence[Value]],
    notes: Iterable[str] = (),
    grouped: bool = False,
) -> Listing:
    """A `Listing` without those optional fields that are blank in every row, but for the first."""
    given = list(rows)
    kept = [
        index
        for index, field in enumerate(fields)
        if not (index and field.optional) or any(row[index] not in (None, "") for row in given)
    ]
    whole = len(kept) == len(fields)
    cells = tuple(tuple(row if whole else [row[index] for index in kept]) for row in given)
    return Listing(title, tuple(fields[index] for index in kept), cells, tuple(notes), grouped)
