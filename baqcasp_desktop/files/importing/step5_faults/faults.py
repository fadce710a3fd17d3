"""Completes the rows that were read, and reports each fault at the cell that it came from."""

from collections.abc import Iterable

from baqcasp_desktop.files.example import is_example
from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.records.rates import person
from baqcasp_desktop.terminal.tables import validation
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.translation import tr

_MOVES = ("discharge", "load", "restows", "bay_moves")


def without_examples(tables: dict[str, list[ReadRow]]) -> dict[str, list[ReadRow]]:
    """A template that was filled in may still hold example rows, which nobody means."""
    if all(is_example("vessels", entry.row) for entry in tables.get("vessels", ())):
        return tables
    for key in ("vessels", "operators", "berths", "downtime", "tides"):
        for entry in [e for e in tables.get(key, ()) if is_example(key, e.row)]:
            if entry.report.skip(tr("This is the template's example row."), entry.line):
                tables[key].remove(entry)
    return {key: entries for key, entries in tables.items() if entries}


def quays_as_berths(entries: list[ReadRow]) -> None:
    """Where the terminal has one quay, a list's `Quay` is the published berth."""
    for entry in entries:
        if "berth" not in entry.places and entry.report.sheet != TABLES["vessels"].sheet:
            entry.row = entry.row.replace(berth=entry.row["quay"], quay=None)


def fill_rates(entries: list[ReadRow], known: Iterable[Row]) -> None:
    """A rate that a roster leaves out is the one that the operator has elsewhere."""
    rated = [
        {person(row["operator"]): row for row in rows
         if isinstance(row["operator"], str) and isinstance(row["moves_per_hour"], float | int)}
        for rows in (known, [entry.row for entry in entries])
    ]  # fmt: skip
    told = set()
    for entry in entries:
        name = entry.row["operator"]
        if "moves_per_hour" in entry.row or not isinstance(name, str):
            continue
        other = rated[1].get(person(name)) or rated[0].get(person(name))
        if other:
            entry.row = entry.row.replace(moves_per_hour=other["moves_per_hour"])
            text = tr("No rate is given here, so the known {rate:g} moves an hour is used.")
            text = text.format(rate=other["moves_per_hour"])
        else:
            text = tr("No rate is given or known. Enter Moves per hour before planning.")
        if name not in told:
            told.add(name)
            entry.report.note(Level.ASSUMED, text, entry.line, value=name)


def report_faults(tables: dict[str, list[ReadRow]], known: Tables) -> None:
    """A missing quay length is no fault if `known` gives it, or if there is a Quays table."""
    for later in tables.get("settings", [])[1:]:
        later.report.note(Level.SKIPPED, tr("The settings were given already."), later.line)
        tables["settings"].remove(later)
    has_length = bool("quays" in tables or known.quays or "quay_m" in known.settings)
    for key, entries in tables.items():
        _report_faults(key, entries, has_length)


def _report_faults(key: str, entries: list[ReadRow], has_length: bool) -> None:
    table, rows = TABLES[key], tuple(entry.row for entry in entries)
    if too_many := _too_many(key, rows):
        entries[0].report.note(Level.PROBLEM, too_many)
        return
    absent = set()
    for fault in validation.table_faults(table, rows):
        entry, name = entries[fault.row or 0], fault.column or ""
        row, header = entry.row, table.column(name).header
        why = fault.message.partition(f", {header}: ")[2]
        sources = [name, *_MOVES] if name == "moves" else [name]
        # A missing rate has its own note.
        is_given = (key, name) == ("operators", "moves_per_hour") or (
            name == "quay_m" and has_length
        )
        if name not in row and is_given:
            continue
        level = Level.PROBLEM if fault.blocking else Level.ASSUMED
        sources += ["shift"] * (name in row)
        if place := next((entry.places[each] for each in sources if each in entry.places), None):
            shown = row.get(name, row[table.columns[0].key] if key != "settings" else None)
            if row[name] == TBA:
                shown = f"{row['vessel']} {TBA}"
            entry.report.note(level, f"{header}: {why}", *place, shown)
        elif name in row or name == "voyage":
            entry.report.note(
                level, f"{header}: {why}", entry.line, value=row[table.columns[0].key]
            )
        elif (entry.report.sheet, name) not in absent:
            absent.add((entry.report.sheet, name))
            text = tr("{header} is missing. Add it, or say which column holds it.")
            entry.report.note(level, text.format(header=header))


def _too_many(key: str, rows: tuple[Row, ...]) -> str | None:
    limits = {
        "vessels": validation.MAX_CALLS,
        "cranes": validation.MAX_CRANES,
        "operators": validation.MAX_OPERATORS,
    }
    count = len({row["operator"] for row in rows}) if key == "operators" else len(rows)
    if count <= limits.get(key, count):
        return None
    text = tr("{sheet}: There are {count:,}, and the limit is {most:,}. Remove some.")
    return text.format(sheet=TABLES[key].sheet, count=count, most=limits[key])
