"""The quays, their bollards and which way a ship lies. Unreadable rows are passed over."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from baqcasp_desktop.terminal.cells.vocabulary import squeezed, words
from baqcasp_desktop.terminal.tables.columns import QUAYS
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure, text_of
from baqcasp_desktop.translation import translatable

PORT, STARBOARD = translatable("Port"), translatable("Starboard")
ENDS = ("low", "high")


class Bollard(NamedTuple):
    name: str
    mark: float


def quay_lengths(tables: Tables) -> dict[str, float]:
    """Each quay's length by its name, in order. With no Quays table, the name is blank."""
    rows = tables.quays or (Row(quay="", length_m=tables.setting("quay_m")),)
    sound = (row for row in rows if isinstance(row["quay"], str) and is_figure(row["length_m"]))
    return {row["quay"]: row["length_m"] for row in sound}


def named(names: Collection[str], name: str) -> str | None:
    """The entry of `names` that equals `name` apart from case and spacing, if there is one."""
    if name in names:
        return name
    return next((each for each in names if squeezed(each) == squeezed(name) != ""), None)


def quay_of(tables: Tables, row: Row) -> str | None:
    """The quay of a row's metre marks. None if the Quays table lacks the one that it names."""
    names = _names(tables.quays, "quay")
    if not names:
        return ""
    return named(names, row["quay"]) if text_of(row, "quay") else names[0]


def _names(rows: Iterable[Row], key: str) -> list[str]:
    return [row[key] for row in rows if text_of(row, key)]


def on_quay(tables: Tables, rows: Iterable[Row], quay: str) -> list[Row]:
    return [row for row in rows if quay_of(tables, row) == quay]


def place_names(tables: Tables) -> list[str]:
    """The berths and quays that a Berths allowed cell can name."""
    return [*_names(tables.berths, "berth"), *_names(tables.quays, "quay")]


def allowed_names(tables: Tables, row: Row) -> list[str]:
    """The names in a row's Berths allowed. A comma also separates them, unless a name has one."""
    known = place_names(tables)
    parts = (
        [part] if named(known, part) else re.split("[,/]", part)
        for part in text_of(row, "berths_allowed").split(";")
    )
    return [named(known, n.strip()) or n.strip() for part in parts for n in part if n.strip()]


def published_berth(tables: Tables, call: Row) -> Row:
    """The row of Berths that a call's Berth names, or an empty row. Many lists put it under Quay.

    It is found by its whole name, or without a remark as in `T2(S)`, or as `02` for `Berth 2`.
    """
    name = text_of(call, "berth") or text_of(call, "quay")
    for plain in (squeezed, _bare):
        rows = [row for row in tables.berths if plain(text_of(row, "berth")) == plain(name)]
        if plain(name) and len(rows) == 1:
            return rows[0]
    return Row()


def _bare(name: str) -> str:
    return re.sub(r"^(berth)?(no)?0*(?=\d)", "", squeezed(name.partition("(")[0]))


def published_place(tables: Tables, call: Row) -> tuple[float, str] | None:
    """The low end and quay of a hull in the middle of its berth, since a list says no more."""
    berth, length = published_berth(tables, call), call["loa_m"]
    low, high, quay = berth["from_m"], berth["to_m"], quay_of(tables, berth) or ""
    if not (is_figure(low) and is_figure(high) and is_figure(length)):
        return None
    end = quay_lengths(tables).get(quay) or high
    return max(min((low + high - length) / 2, end - length), 0.0), quay


def bollards(tables: Tables, quay: str = "") -> list[Bollard]:
    """One quay's bollards from 0 m up, as listed or else from the spacing. Empty if unknown."""
    quay = quay_of(tables, Row(quay=quay or None)) or ""
    rows = on_quay(tables, tables.bollards, quay)
    listed = [
        Bollard(r["bollard"], r["mark_m"])
        for r in rows
        if text_of(r, "bollard") and is_figure(r["mark_m"])
    ]
    spacing, length = tables.setting("bollard_spacing_m"), quay_lengths(tables).get(quay, 0)
    if listed or not spacing or spacing < 1 or length > QUAYS.column("length_m").most:
        return sorted(listed, key=lambda bollard: bollard.mark)
    count = int(length / spacing + 1e-9) + 1
    return [Bollard(str(n + 1), round(n * spacing, 6)) for n in range(count)]


def side_named(text: str) -> str:
    """`PORT`, `STARBOARD`, or blank for any other word."""
    sides = ((PORT, "port_side"), (STARBOARD, "starboard"))
    return next((side for side, name in sides if squeezed(text) in words(name)), "")


def side_of(tables: Tables, call: Row) -> str:
    return side_named(text_of(call, "side")) or side_named(tables.setting("usual_side") or "")


def bow_is_low(tables: Tables, quay: str, side: str) -> bool:
    """Whether a ship points to 0 m. With no side it is taken to lie starboard side to."""
    own = _names((row for row in tables.quays if row["quay"] == quay), "port_bow")
    return (squeezed(next(iter(own), tables.setting("port_bow"))) != "high") == (side == PORT)
