"""What is wrong with the tables, cell by cell, with the remedy."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import OFF, TBA, YEARS, BadCell, Column, Kind
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.clock import zone_named
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL, SETTINGS, TABLES, Table
from baqcasp_desktop.terminal.tables.quays import (
    ENDS,
    allowed_names,
    place_names,
    quay_lengths,
    quay_of,
    side_named,
)
from baqcasp_desktop.terminal.tables.roster import overlapping_rows
from baqcasp_desktop.terminal.tables.rows import (
    CallKey,
    Row,
    Tables,
    call_key,
    is_figure,
    is_stop_of,
    text_of,
    total_moves,
)
from baqcasp_desktop.terminal.tables.services import weekday
from baqcasp_desktop.translation import tr

MAX_CALLS = 1000
MAX_CRANES = 100
MAX_OPERATORS = 2000
MAX_SECTIONS = 500
MAX_DAYS = 60
"""The most days from the plan's start to its last ETA."""


@dataclass(frozen=True)
class Fault:
    """A problem or a remark, and where a click on it should go."""

    message: str
    table: str | None = None
    row: int | None = None
    column: str | None = None
    call: CallKey | None = None
    moment: datetime | None = None
    blocking: bool = True
    """Whether it stands in the way of a valid plan."""


class DataError(Exception):
    """The data cannot be put on the grid."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__("\n".join(fault.message for fault in self.faults))


def find_faults(tables: Tables) -> list[Fault]:
    """All faults at once: of single rows, then of the tables taken together.

    Downtime may name an assumed crane or driver, so pass tables that `staffed` has completed.
    """
    faults = [
        fault for table in TABLES.values() for fault in table_faults(table, tables.rows(table.key))
    ]
    if tables.quays and "quay_m" not in tables.settings:
        faults = [fault for fault in faults if fault.column != "quay_m"]
    checks = (_missing, _sizes, _places, _marks, _downtime, _unused, doubled_shifts)
    return [*faults, *(fault for check in checks for fault in check(tables))]


def table_faults(table: Table, rows: tuple[Row, ...]) -> Iterator[Fault]:
    """The faults that show in one table alone."""
    for index, row in enumerate(rows):
        set_aside = row["eta"] == TBA
        for column in table.columns:
            excused = set_aside or (column.key == "eta" and "alongside_m" in row)
            if (row[column.key] is not None or not excused) and (
                why := cell_fault(column, row[column.key])
            ):
                yield _at(table, rows, index, column.key, why)
        for key, why, blocking in _row_faults(table, row):
            yield _at(table, rows, index, key, why, blocking)
    yield from _doubles(table, rows)


def cell_fault(column: Column, value: Any) -> str | None:
    if value is None:
        return tr("Fill this in. {help}").format(help=tr(column.help)) if column.required else None
    if isinstance(value, BadCell):
        return value.why
    if value == OFF and column.can_be_off:
        return None
    if isinstance(value, str) and len(value) > column.longest:
        return tr("Shorten this text to {limit:,} characters.").format(limit=column.longest)
    if isinstance(value, datetime) and value.year not in YEARS:
        return tr("The year {year} is too far away. Correct the date.").format(year=value.year)
    if column.choices and value not in column.choices:
        return tr("Use one of {choices}.").format(choices=", ".join(map(str, column.choices)))
    figures = value if column.kind is Kind.BAYS else (value,)
    numeric = column.kind in (Kind.WHOLE, Kind.NUMBER, Kind.BAYS)
    if numeric and not all(column.least <= figure <= column.most for figure in figures):
        return tr("{value} is out of range. Use a figure from {least} to {most}.").format(
            value=formats.cell_text(value),
            least=formats.number(column.least),
            most=formats.number(column.most),
        )
    return None


def _at(
    table: Table, rows: tuple[Row, ...], index: int, key: str, why: str, blocking: bool = True
) -> Fault:
    name = rows[index][table.columns[0].key]
    if table.key == "settings":
        where = tr(table.sheet)
    elif isinstance(name, str):
        where = f"{tr(table.sheet)}, {name}"
    else:
        where = tr("{sheet}, row {row}").format(sheet=tr(table.sheet), row=index + 1)
    message = f"{where}, {tr(table.column(key).header)}: {why}"
    return Fault(message, table.key, index, key, blocking=blocking)


def _row_faults(table: Table, row: Row) -> Iterator[tuple[str, str, bool]]:
    for first, last in (("start", "end"), ("shift_start", "shift_end"), ("from_m", "to_m")):
        low, high = row[first], row[last]
        if isinstance(low, time) and isinstance(high, datetime):
            yield first, tr("The end has a date, so give the start one too."), True
        dated = isinstance(low, datetime) and isinstance(high, datetime)
        if (dated or (is_figure(low) and is_figure(high))) and (
            high < low or (high == low and table.key != "tides")
        ):
            header = tr(table.column(first).header)
            yield last, tr("It must come after {header}.").format(header=header), True
    if table.key == "trucks" and ("start" in row) != ("end" in row):
        why = tr("Give both From and To, or neither for trucks that are always there.")
        yield "end" if "start" in row else "start", why, True
    if is_figure(row["min_cranes"]) and is_figure(most := row["max_cranes"]):
        why = tr("It is more than Max cranes, so it is never met. Lower it, or raise that.")
        yield from [("min_cranes", why, False)] * (row["min_cranes"] > most)
    if squeezed(text_of(row, "port_bow") or ENDS[0]) not in ENDS:
        yield "port_bow", tr("Write Low or High."), True
    if text_of(row, "usual_side") and not side_named(row["usual_side"]):
        yield "usual_side", tr("Write Port or Starboard."), True
    if text_of(row, "time_zone") and not zone_named(row["time_zone"]):
        yield "time_zone", tr("No time zone has this name. Write it as Europe/Madrid."), True
    for key in ("promises", "fit_stays") if table is SETTINGS else ():
        word = table.column(key).default
        if squeezed(text_of(row, key)) not in ("", squeezed(word), OFF):
            yield key, tr("Write {word}, or none to switch it off.").format(word=word), True
    if table.key == "services":
        yield from _window_faults(row)
    if table.key != "vessels":
        return
    moves = total_moves(row)
    if row["eta"] == TBA:
        yield "eta", tr("To be advised, so the call is set aside until it has an ETA."), False
    for key in ("requested_departure", "berth_by"):
        dated = isinstance(row["eta"], datetime) and isinstance(row[key], datetime)
        if dated and row[key] < row["eta"] and "alongside_m" not in row:
            yield key, tr("This lies before the ETA, so it cannot be met. Make it later."), False
    parts = total_moves(row.replace(moves=None, bay_moves=None))
    if isinstance(row["moves"], int) and row["moves"] != moves:
        text = tr("Bay moves add up to {moves}, and are used. Clear them to plan by Moves.")
        yield "moves", text.format(moves=moves), False
    elif parts not in (None, moves):
        text = tr("Discharge, Load and Restows add up to {parts}; {moves} moves are planned.")
        yield "moves", text.format(parts=parts, moves=moves), False


def _window_faults(row: Row) -> Iterator[tuple[str, str, bool]]:
    if text_of(row, "weekday") and weekday(row) is None:
        yield "weekday", tr("Write one day, as Mon. Give a second window a row of its own."), True
    if isinstance(row["opens"], datetime):
        yield "opens", tr("The window recurs each week, so give a time alone, as 06:00."), True
    blank = [key for key in ("weekday", "opens", "window_h") if key not in row]
    if 0 < len(blank) < 3:
        yield blank[0], tr("Give Weekday, Time and Window, or none of them for no window."), True


def _doubles(table: Table, rows: tuple[Row, ...]) -> Iterator[Fault]:
    key = table.columns[0].key
    first: dict[object, Row] = {}
    for index, row in enumerate(rows):
        if row[key] is None or row["eta"] == TBA:
            continue
        name = call_key(row) if table.key == "vessels" else row[key]
        earlier = first.get(name)
        if earlier is None:
            first[name] = row
        elif table.key == "vessels":
            why = tr("This call is listed twice. Give each its own Voyage, or delete one.")
            yield _at(table, rows, index, "voyage", why)
        elif table.key in ("cranes", "berths", "quays"):
            yield _at(table, rows, index, key, tr("This name is used twice. Change one."))
        elif table.key == "operators" and row["moves_per_hour"] != earlier["moves_per_hour"]:
            why = tr("This operator's shifts give different rates. The lowest to come is used.")
            yield _at(table, rows, index, "moves_per_hour", why, False)


def _missing(tables: Tables) -> Iterator[Fault]:
    for table in TABLES.values():
        if table.required and not tables.rows(table.key):
            text = tr("{sheet}: There are none yet. Add or import at least one row.")
            yield Fault(text.format(sheet=tr(table.sheet)), table.key)
    if tables.vessels and not tables.calls:
        yield Fault(tr("Vessels: Every call is set aside. Give at least one an ETA."), "vessels")
    elif tables.plan_start is None and any("alongside_m" in row for row in tables.calls):
        yield _setting(tables, "plan_start", tr("No vessel has an ETA, so fill this in."))


def _setting(tables: Tables, key: str, why: str) -> Fault:
    return _at(TABLES["settings"], (tables.settings,), 0, key, why)


def _sizes(tables: Tables) -> Iterator[Fault]:
    for table, count, most in (
        ("vessels", len(tables.calls), MAX_CALLS),
        ("cranes", len(tables.cranes), MAX_CRANES),
        ("operators", len({row["operator"] for row in tables.operators}), MAX_OPERATORS),
    ):
        if count > most:
            text = tr("{sheet}: There are {count}, and a plan takes at most {most}. Remove some.")
            yield Fault(text.format(sheet=tr(TABLES[table].sheet), count=count, most=most), table)
    lengths, section = [*filter(None, quay_lengths(tables).values())], tables.setting("section_m")
    if (
        lengths
        and section > 0
        and not section <= min(lengths) <= sum(lengths) <= MAX_SECTIONS * section
    ):
        text = tr("Choose a length that gives the quay from 1 to {most} sections.")
        if len(lengths) > 1:
            text = tr("Choose a length that gives each quay a section, and at most {most} in all.")
        yield _setting(tables, "section_m", text.format(most=MAX_SECTIONS))
    if 0 < tables.setting("break_h") < 1 / 60:
        yield _setting(tables, "break_h", tr("Use 0 for no breaks, or at least a minute."))
    if start := tables.plan_start:
        for index, row in enumerate(tables.vessels):
            if isinstance(row["eta"], datetime) and row["eta"] - start > timedelta(MAX_DAYS):
                text = tr(
                    "This is more than {days} days after the plan starts on {start}. "
                    "Check the dates, or set Plan start."
                ).format(days=MAX_DAYS, start=formats.cell_text(start))
                yield _at(TABLES["vessels"], tables.vessels, index, "eta", text)


def _places(tables: Tables) -> Iterator[Fault]:
    """Names of quays and berths that the tables do not have."""
    known = place_names(tables)
    for key in ("vessels", "cranes", "berths", "services", "bollards"):
        table, rows = TABLES[key], tables.rows(key)
        for index, row in enumerate(rows):
            if row["eta"] == TBA:
                continue
            marked = key != "vessels" or "alongside_m" in row or "preferred_m" in row
            if marked and quay_of(tables, row) is None:
                text = tr("Quays has no {name}. Use one of {names}, or add it there.")
                why = text.format(name=row["quay"], names=", ".join(quay_lengths(tables)))
                yield _at(table, rows, index, "quay", why)
            unknown = [name for name in allowed_names(tables, row) if name not in known]
            if unknown and "alongside_m" not in row:
                text = tr("No berth or quay is named {name}. Correct it, or add it to Berths.")
                yield _at(table, rows, index, "berths_allowed", text.format(name=unknown[0]))


def _marks(tables: Tables) -> Iterator[Fault]:
    lengths = quay_lengths(tables)
    cranes = {row["crane"]: row for row in tables.cranes}
    for table, key in (
        ("vessels", "alongside_m"), ("vessels", "preferred_m"), ("cranes", "from_m"),
        ("downtime", "parked_m"), ("services", "preferred_m"), ("bollards", "mark_m"),
    ):  # fmt: skip
        rows = tables.rows(table)
        for index, row in enumerate(rows):
            quay = lengths.get(quay_of(tables, cranes.get(row["resource"], row)) or "")
            if quay and is_figure(row[key]) and row[key] > quay:
                text = tr("The quay ends at {quay}. Use a metre mark on it.")
                why = text.format(quay=formats.metres(quay))
                yield _at(TABLES[table], rows, index, key, why, table != "bollards")


def _unused(tables: Tables) -> Iterator[Fault]:
    """Remarks on what was entered but cannot have the effect that was meant."""
    served = {quay_of(tables, row) for row in tables.cranes}
    for index, row in enumerate(tables.quays):
        if None not in served and text_of(row, "quay") not in (*served, ""):
            why = tr("It has no crane, so no moves are made there. Name it under Quay in Cranes.")
            yield _at(TABLES["quays"], tables.quays, index, "quay", why, False)
    drafts = any("draft_m" in row for row in tables.calls)
    if drafts and tables.tide_heights and "channel_depth_m" not in tables.settings:
        why = tr("Fill this in for the tide heights to decide when ships can berth and depart.")
        yield _at(TABLES["settings"], (tables.settings,), 0, "channel_depth_m", why, False)


def doubled_shifts(tables: Tables) -> Iterator[Fault]:
    """One remark for each person who has several rows for the same hours."""
    for numbers in overlapping_rows(tables):
        text = tr(
            "Rows {rows} give this one person the same hours, and they drive only one crane. "
            "Give each operator a name of their own, or delete the extra rows."
        ).format(
            rows=", ".join(str(number + 1) for number in numbers[:12]) + "…" * (len(numbers) > 12)
        )
        yield _at(TABLES["operators"], tables.operators, numbers[1], "operator", text, False)


def _downtime(tables: Tables) -> Iterator[Fault]:
    cranes = {row["crane"] for row in tables.cranes}
    kinds = [cranes, {r["operator"] for r in tables.operators}, {r["berth"] for r in tables.berths}]
    start, table, rows = tables.plan_start, TABLES["downtime"], tables.downtime
    for index, row in enumerate(rows):
        matches = sum(row["resource"] in names for names in kinds)
        over = start is not None and isinstance(row["end"], datetime) and row["end"] <= start
        if row["resource"] is None or over:
            continue
        if matches == 0 and not (is_stop_of(row, ALL_CRANES) or is_stop_of(row, CHANNEL)):
            why = tr("No crane, operator or berth has this name. Correct it or delete the row.")
            yield _at(table, rows, index, "resource", why)
        elif matches > 1:
            why = tr("More than one crane, operator or berth has this name. Rename one.")
            yield _at(table, rows, index, "resource", why)
        elif "parked_m" in row and row["resource"] not in cranes:
            yield _at(table, rows, index, "parked_m", tr("Only a crane is parked."), False)
