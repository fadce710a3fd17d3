"""A ship's moves bay by bay, as lines send them."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from baqcasp_desktop.files.importing.step2_tables.header_words import is_word, match
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step4_rows.data_rows import DataRow
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow, read_values
from baqcasp_desktop.terminal.cells.reading import Habits, as_text
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from baqcasp_desktop.translation import tr


def read_bay_list(columns: Columns, lines: list[DataRow], habits: Habits) -> Iterator[ReadRow]:
    """The ship and the bay may be given once for the rows below. A row may be deck or hold."""
    above: dict[str, Any] = {}
    bays: dict[tuple[Any, ...], ReadRow] = {}
    for index, cells, _, _ in lines:
        values = read_values(columns, index, cells, habits)
        level = as_text(columns.raw("level", cells))
        for side, key in ((s, k) for s in ("deck", "hold") for k in ("discharge", "load")):
            if is_word(level, side, f"{side}_letters") and key in values:
                values[f"{side}_{key}"] = values.pop(key)
        if not columns.found.is_template:
            kept = ("bay",) * bool(level) + ("vessel", "voyage") * ("vessel" not in values)
            values = above = {key: above[key] for key in kept if key in above} | values
        name = tuple(values.get(key) for key in ("vessel", "voyage", "bay"))
        read = ReadRow(Row(**values), columns.report, index, columns.places_in(index))
        first = bays.setdefault(name, read)
        counts = [
            {k: v for k, v in each.row.items() if k.endswith(("discharge", "load"))}
            for each in (first, read)
        ]
        if (
            first is read
            or not level
            or not all(type(v) is int for c in counts for v in c.values())
        ):
            yield read
        elif columns.report.skip(tr("Its moves are added to the bay's first row."), index):
            first.row = first.row.replace(**(Counter(counts[0]) + Counter(counts[1])))


def whose_bays(columns: Columns, calls: list[CallKey]) -> Row:
    """The ship of a list with no Vessel column: from its titles or its file's name, or asked."""
    texts = [as_text(cell) for cell in columns.found.titles]
    said = squeezed(" ".join([*texts, columns.found.sheet.name, columns.report.file]))
    named = [call for call in calls if squeezed(call.vessel) in said]
    named = [c for c in named if len(c.vessel) == max(len(other.vessel) for other in named)]
    named = [call for call in named if call.voyage and squeezed(call.voyage) in said] or named
    if len(named) == 1:
        return Row(vessel=named[0].vessel, voyage=named[0].voyage or None)
    pieces = [
        part.strip() for text in texts for part in re.split(r":|\s{2,}", text) if part.strip()
    ]
    labels = ((match("bay_list", a), b) for a, b in pairwise(pieces))
    labelled = {m.key: value for m, value in labels if m and m.key in ("vessel", "voyage")}
    if "vessel" in labelled and not named:
        return Row(**labelled)
    options = {str(call): call for call in named or calls}
    key, text = (
        f"call@{columns.report.file}|{columns.report.sheet}",
        tr("Which ship is this bay list for?"),
    )
    choices = {name: name for name in options}
    reply = columns.report.ask(key, text, choices, tr("--call NAME"), open_ended=True) or "?"
    call = options.get(reply, CallKey(reply))
    return Row(vessel=call.vessel, voyage=call.voyage or None)
