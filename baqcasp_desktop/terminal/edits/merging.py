"""Merges tomorrow's lists into today's project, and keeps the planner's own work."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.edits.alongside import now_of
from baqcasp_desktop.terminal.edits.arrivals import recentred
from baqcasp_desktop.terminal.edits.call_reports import CallReport, counted_from
from baqcasp_desktop.terminal.edits.merging_calls import (
    CallChange,
    CallMerger,
    Fate,
)
from baqcasp_desktop.terminal.edits.merging_dated import MERGERS, span_text
from baqcasp_desktop.terminal.edits.overlaps_alongside import parted
from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.estimates.ships import learnt, with_ships
from baqcasp_desktop.terminal.stowage.bay_list import calls_named
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs, Pin
from baqcasp_desktop.terminal.tables.quays import quay_of
from baqcasp_desktop.terminal.tables.rows import Row, Tables, call_key
from baqcasp_desktop.translation import tr

_NAMES = {"cranes": "crane", "operators": "operator", "berths": "berth"}


@dataclass(frozen=True)
class PersonChange:
    fate: Fate
    """`NEW`, `ABSENT`, or `WITHDRAWN` for someone who is not in this roster."""
    name: str
    details: str = ""


@dataclass(frozen=True)
class Merge:
    """The merged inputs, and everything that the merge did to get them."""

    inputs: Inputs
    calls: tuple[CallChange, ...]
    notes: tuple[str, ...]
    """What else had to change, or needs a look."""
    people: tuple[PersonChange, ...] = ()


def merge(
    inputs: Inputs,
    found: Mapping[str, tuple[Row, ...]],
    withdraw: bool = True,
    absent: Mapping[str, str] | None = None,
    reports: Sequence[CallReport] = (),
) -> Merge:
    """`found` has the rows of the new lists, by table.

    `withdraw` takes out the calls that the new line-up does not have. `absent` has a roster's own
    words for those who are sick or on leave, by name. `reports` are what the line-up states of
    where its calls are.
    """
    has_calls = "vessels" in found or bool(reports)
    # The Ships table learns first, so that a withdrawn call leaves its length behind.
    before = tables = learnt(inputs.tables) if has_calls else inputs.tables
    notes: list[str] = []
    for key, rows in found.items():
        if key == "ships":
            tables = with_ships(tables, rows)
        elif key == "bay_list":
            tables = _with_bay_lists(tables, rows, notes)
        elif key == "settings":
            tables = tables.with_cells(key, 0, **rows[0])
        elif key != "vessels":
            tables = tables.with_rows(
                key, MERGERS[key](before, rows, notes) if key in MERGERS else rows
            )
    calls = CallMerger(replace(inputs, tables=tables))
    if has_calls:
        reports, newer = counted_from(now_of(calls.inputs), reports)
        notes += newer
        calls.merge(found.get("vessels", ()), reports, withdraw)
        old, tables = {call_key(row): row for row in before.vessels}, calls.inputs.tables
        tables = learnt(tables, [(old.get(call_key(row), Row()), row) for row in tables.vessels])
        if "plan_start" not in found.get("settings", (Row(),))[0]:
            tables = _restarted(inputs, tables, notes)
    tables = _without_orphans(before, tables, notes)
    pins = (kept for pin in calls.inputs.pins if (kept := _carried(pin, before, tables, notes)))
    merged = replace(calls.inputs, tables=tables, pins=tuple(pins))
    merged, centred = recentred(before, merged)
    merged, shifted = parted(merged, frozenset(calls.on_berth))
    # A list with no news must not put the plan out of date, not even by filling the Ships table.
    if merged == replace(inputs, tables=before):
        merged = inputs
    people = tuple(_people(before, found, absent or {}))
    return Merge(merged, calls.changes, tuple(dict.fromkeys([*notes, *centred, *shifted])), people)


def _with_bay_lists(tables: Tables, listed: tuple[Row, ...], notes: list[str]) -> Tables:
    """Each line sends the bays of its own ship, so those of the other calls are kept."""
    both = tables.with_rows("bay_list", (*tables.bay_list, *listed))
    named = zip(both.bay_list, calls_named(both), strict=True)
    calls = [call_key(row if at is None else tables.vessels[at]) for row, at in named]
    old, new = calls[: len(tables.bay_list)], set(calls[len(tables.bay_list) :])
    rows = list(zip(tables.bay_list, old, strict=True))
    text = tr("This bay list replaces the earlier one of {call}.")
    notes += [text.format(call=call) for row, call in rows if call in new and row not in listed]
    return tables.with_rows("bay_list", (*(row for row, call in rows if call not in new), *listed))


def _people(
    before: Tables, found: Mapping[str, tuple[Row, ...]], absent: Mapping[str, str]
) -> Iterator[PersonChange]:
    """Who is absent, then gone, then new. In a first roster nobody counts as new."""
    if "operators" not in found:
        return
    old, new = (
        {squeezed(str(row["operator"])): row["operator"] for row in rows if "operator" in row}
        for rows in (before.operators, found["operators"])
    )
    away = {squeezed(name): (name, why) for name, why in absent.items()}
    for row in found.get("downtime", ()):
        if (person := squeezed(str(row["resource"]))) in old | new and row not in before.downtime:
            away.setdefault(person, (row["resource"], span_text(row)))
    for person, (name, why) in away.items():
        yield PersonChange(Fate.ABSENT, old.get(person, name), why)
    for person, name in old.items():
        if person not in new and person not in away:
            yield PersonChange(Fate.WITHDRAWN, name, tr("Not in this roster."))
    for person, name in new.items():
        if old and person not in old:
            yield PersonChange(Fate.NEW, name)


def _restarted(inputs: Inputs, tables: Tables, notes: list[str]) -> Tables:
    start = tables.setting("plan_start")
    first = tables.with_cells("settings", 0, plan_start=None).plan_start
    if not (start and first) or first - start <= timedelta(days=1):
        return tables
    if inputs.freeze or any("alongside_m" in row for row in tables.vessels):
        text = tr("The plan still starts on {start}. Use Roll forward to start it later.")
    else:
        text = tr("Plan start moves from {start} to the first ETA, {first}.")
        tables = tables.with_cells("settings", 0, plan_start=first)
    notes.append(text.format(start=formats.moment(start), first=formats.moment(first)))
    return tables


def _gone(before: Tables, tables: Tables, *keys: str) -> set[str]:
    both = staffed(before), staffed(tables)
    old, new = ({row[_NAMES[k]] for k in keys for row in t.rows(k)} for t in both)
    return old - new - {None}


def _without_orphans(before: Tables, tables: Tables, notes: list[str]) -> Tables:
    gone = _gone(before, tables, *_NAMES) & {row["resource"] for row in before.downtime}
    text = tr("{name} is no longer listed, so its rows in {sheet} are removed.")
    notes += [text.format(name=name, sheet=tr(TABLES["downtime"].sheet)) for name in sorted(gone)]
    return tables.with_rows("downtime", (r for r in tables.downtime if r["resource"] not in gone))


def _carried(pin: Pin, before: Tables, tables: Tables, notes: list[str]) -> Pin | None:
    """As much of the pin as can still hold. `notes` gets a line on whatever is given up."""
    rows = [row for row in tables.vessels if call_key(row) == pin.call]
    if pin.call not in map(call_key, before.calls):
        return pin
    if all(row["eta"] == TBA for row in rows):
        text = tr("{call} is withdrawn or set aside, so its pins are removed.")
        notes.append(text.format(call=pin.call))
        return None
    if isinstance(pin, CranePin) and pin.crane in _gone(before, tables, "cranes"):
        text = tr("{crane} is no longer listed, so its pin on {call} is removed.")
        notes.append(text.format(crane=pin.crane, call=pin.call))
        return None
    if isinstance(pin, CranePin) and pin.operator in _gone(before, tables, "operators"):
        text = tr("{operator} is not in this roster, so the pin of {crane} on {call} takes anyone.")
        notes.append(text.format(operator=pin.operator, crane=pin.crane, call=pin.call))
        pin = replace(pin, operator=None)
    if isinstance(pin, BerthPin) and pin.quay and quay_of(tables, Row(quay=pin.quay)) is None:
        text = tr("{quay} is no longer listed, so the place of {call} is free again.")
        notes.append(text.format(quay=pin.quay, call=pin.call))
        if (pin := BerthPin(pin.call, berth=pin.berth)).berth is None:
            return None
    held, eta = pin.berth if isinstance(pin, BerthPin) else pin.start, rows[0]["eta"]
    if held and isinstance(eta, datetime) and eta > held:
        text = tr(
            "{call} is pinned for {held} but now arrives {eta}. The pin is kept: move or free it."
        )
        notes.append(text.format(call=pin.call, held=formats.moment(held), eta=formats.moment(eta)))
    return pin
