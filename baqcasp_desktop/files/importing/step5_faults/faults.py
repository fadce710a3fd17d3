"""Completes the rows that were read, and reports each fault at the cell that it came from."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta

from baqcasp_desktop.files.example import is_example
from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step2_tables.extra_columns import CARRIED
from baqcasp_desktop.files.importing.step4_rows.entry import Entry
from baqcasp_desktop.terminal.cells.kinds import TBA, BadCell
from baqcasp_desktop.terminal.cells.vocabulary import squeezed, tokens
from baqcasp_desktop.terminal.edits.merging import stand_in_voyage
from baqcasp_desktop.terminal.tables import validation
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables, call_key
from baqcasp_desktop.translation import tr

_MOVES = ("discharge", "load", "restows", "bay_moves")


def without_examples(tables: dict[str, list[Entry]]) -> dict[str, list[Entry]]:
    """A template that was filled in may still hold example rows, which nobody means."""
    if all(is_example("vessels", entry.row) for entry in tables.get("vessels", ())):
        return tables
    for key in ("vessels", "operators", "berths", "downtime", "tides"):
        for entry in [e for e in tables.get(key, ()) if is_example(key, e.row)]:
            entry.report.note(Level.SKIPPED, tr("This is the template's example row."), entry.line)
            tables[key].remove(entry)
    return {key: entries for key, entries in tables.items() if entries}


def told_apart(entries: list[Entry]) -> list[Entry]:
    """Less repeats, and with a stand-in voyage where a ship calls twice without one."""
    alike: dict[tuple[CallKey, object], list[Entry]] = defaultdict(list)
    distinct = []
    for entry in entries:
        earlier = alike[call_key(entry.row), entry.row["eta"]]
        if same := next((other for other in earlier if _agree(other.row, entry.row)), None):
            same.row = Row(**{**entry.row, **same.row})
            text = tr("This row repeats an earlier one.")
            entry.report.note(Level.SKIPPED, text, entry.line, value=entry.row["vessel"])
        else:
            earlier.append(entry)
            distinct.append(entry)
    calls = Counter(call_key(entry.row) for entry in distinct if entry.row["eta"] != TBA)
    for entry in distinct:
        row = entry.row
        if calls[call_key(row)] > 1 and "voyage" not in row and isinstance(row["eta"], datetime):
            first = alike[call_key(row), row["eta"]][0]
            twin = (
                first is not entry
                and _leave_apart(row, first.row)
                and isinstance(row["etd"], datetime)
            )
            entry.row = row.replace(voyage=stand_in_voyage(row["etd" if twin else "eta"]))
            text = tr("It calls more than once and has no voyage, so this call is named {voyage}.")
            told = text.format(voyage=entry.row["voyage"])
            entry.report.note(Level.ASSUMED, told, entry.line, value=row["vessel"])
    return distinct


def _agree(one: Row, other: Row) -> bool:
    """Two sections may list one call, each with columns of its own."""
    both = set(one).intersection(other).difference(CARRIED)
    return all(one[key] == other[key] for key in both) and not _leave_apart(one, other)


def _leave_apart(one: Row, other: Row) -> bool:
    return "voyage" not in one and "etd" in one and "etd" in other and one["etd"] != other["etd"]


def date_those_on_berth(entries: list[Entry], stated: list[datetime], known: Tables) -> None:
    """A ship at the quay has arrived, though the list does not say when.

    `stated` are the dates in the list's titles.
    """
    undated = [e for e in entries if e.on_berth and not {"eta", "alongside_m"} & set(e.row)]
    dated = Tables(vessels=tuple(entry.row for entry in entries))
    first = dated.plan_start or known.plan_start
    own = [m for m in stated if not first or abs(first - m) <= timedelta(days=7)]
    start = known.setting("plan_start")
    if own:
        moment, text = own[0], tr("It is on berth with no arrival, so the list's own date is used.")
    elif start and first and timedelta() <= first - start <= timedelta(days=7):
        moment, text = start, tr("It is on berth with no arrival, so Plan start is used.")
    elif first:
        moment, text = first, tr("It is on berth with no arrival, so the first ETA is used.")
    else:
        return
    for entry in undated:
        entry.row = entry.row.replace(eta=moment)
        entry.places.setdefault("eta", (entry.line, 0))
        entry.report.note(Level.ASSUMED, text, entry.line, value=entry.row["vessel"])


def quays_as_berths(entries: list[Entry]) -> None:
    """Where the terminal has one quay, a list's `Quay` is the published berth."""
    for entry in entries:
        if "berth" not in entry.places and entry.report.sheet != TABLES["vessels"].sheet:
            entry.row = entry.row.replace(berth=entry.row["quay"], quay=None)


def set_aside_undated(entries: list[Entry]) -> None:
    """A section with no arrivals, such as the ships at anchor, does not stop the others."""
    undated = [e for e in entries if "eta" not in e.places and "alongside_m" not in e.row]
    for entry in undated if len(undated) < len(entries) else ():
        entry.row = entry.row.replace(eta=TBA)


def fill_rates(entries: list[Entry], known: Iterable[Row]) -> None:
    """A rate that a roster leaves out is the one that the operator has elsewhere."""
    rated = [
        {_person(row["operator"]): row for row in rows
         if isinstance(row["operator"], str) and isinstance(row["moves_per_hour"], float | int)}
        for rows in (known, [entry.row for entry in entries])
    ]  # fmt: skip
    told = set()
    for entry in entries:
        name = entry.row["operator"]
        if "moves_per_hour" in entry.row or not isinstance(name, str):
            continue
        other = rated[1].get(_person(name)) or rated[0].get(_person(name))
        if other:
            entry.row = entry.row.replace(moves_per_hour=other["moves_per_hour"])
            text = tr("No rate is given here, so the known {rate:g} moves an hour is used.")
            text = text.format(rate=other["moves_per_hour"])
        else:
            text = tr("No rate is given or known. Enter Moves per hour before planning.")
        if name not in told:
            told.add(name)
            entry.report.note(Level.ASSUMED, text, entry.line, value=name)


def _person(name: str) -> str:
    """The same for `DIOP, Awa` and `Awa Diop`."""
    return squeezed(name) if re.search(r"\d", name) else "".join(sorted(tokens(name)))


def report_faults(key: str, entries: list[Entry], known: tuple[Row, ...]) -> None:
    """A missing quay length is no fault if a `known` row gives it."""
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
        if name not in row and fault.blocking and (key, name) == ("operators", "moves_per_hour"):
            continue
        if name not in row and name == "quay_m" and any(name in other for other in known):
            continue
        level = Level.PROBLEM if fault.blocking else Level.ASSUMED
        sources += ["shift"] * (name in row)
        if place := next((entry.places[each] for each in sources if each in entry.places), None):
            shown = (
                row[name]
                if name in row
                else row[table.columns[0].key]
                if key != "settings"
                else None
            )
            if not isinstance(row[name], BadCell) and row[name] == TBA:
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
