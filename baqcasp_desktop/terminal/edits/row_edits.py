"""Edits of a table's rows. Whatever refers to a row is renamed or removed together with it."""

import string
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from baqcasp_desktop.terminal.estimates.ships import learnt
from baqcasp_desktop.terminal.plans.optimising import NoPlanError
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.stowage.bay_list import calls_named
from baqcasp_desktop.terminal.tables import quays
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row, Tables, call_key
from baqcasp_desktop.terminal.tables.timetable import Split, Timetable
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.translation import tr

_NAME_COLUMNS = {
    "vessels": ("vessel", "voyage"),
    "cranes": ("crane",),
    "operators": ("operator",),
    "berths": ("berth",),
    "quays": ("quay",),
    "services": ("service",),
}
_NUMBERED = {
    "cranes": "crane", "operators": "operator", "berths": "berth", "quays": "quay",
    "bollards": "bollard",
}  # fmt: skip
"""The tables in which a copy gets a name of its own, by the column that has it."""
_REFERRING: dict[str, dict[str, tuple[str, ...]]] = {
    "quays": {"quay": ("vessels", "cranes", "berths", "services", "bollards")},
    "services": {"service": ("vessels", "ships")},
    "berths": {"berth": ("vessels",), "resource": ("downtime",)},
    "cranes": {"resource": ("downtime",)},
    "operators": {"resource": ("downtime",)},
}
"""For each table, the columns of others that hold its names."""
Names = Mapping[Any, Any]
"""Each old name with its new one. The names of vessels are call keys."""


def with_cells(scenario: Scenario, table: str, cells: Mapping[int, Mapping[str, Any]]) -> Scenario:
    """`cells` are by row and column key. Rows beyond the last are added."""
    before = scenario.inputs.tables.rows(table)
    rows = [*before, *[Row()] * (max(cells, default=-1) + 1 - len(before))]
    for index, values in cells.items():
        rows[index] = rows[index].replace(**values)
    edited, names = scenario.inputs.tables.with_rows(table, rows), _renamings(table, before, rows)
    if table == "vessels" and tuple(rows) != before and not names:
        pairs = zip_longest(before, rows, fillvalue=Row())
        edited = learnt(edited, [(was, now) for was, now in pairs if was != now])
    inputs, schedule = replace(scenario.inputs, tables=edited), scenario.schedule
    if names:
        inputs = _followed(inputs, table, names, scenario.inputs.tables)
        if schedule:
            # The plan stays valid under a new name, unless its own older tables have that name.
            with suppress(DataError, NoPlanError):
                tables = _renamed_rows(schedule.inputs.tables, table, names)
                renamed = _followed(
                    replace(schedule.inputs, tables=tables), table, names, schedule.inputs.tables
                )
                schedule = replace(
                    schedule, inputs=renamed, splits=_renamed_splits(schedule.splits, table, names)
                )
    return replace(scenario, inputs=inputs, schedule=schedule)


def without_rows(inputs: Inputs, table: str, indices: Collection[int]) -> Inputs:
    """Deleting a call deletes its pins. Its length and moves are kept in the Ships table."""
    before = inputs.tables.rows(table)
    rows = [row for index, row in enumerate(before) if index not in indices]
    gone = set(map(call_key, before)) - set(map(call_key, rows)) if table == "vessels" else set()
    pins = tuple(pin for pin in inputs.pins if pin.call not in gone)
    tables = learnt(inputs.tables) if gone else inputs.tables
    orders = tuple(order for order in inputs.gang_orders if order.call not in gone)
    return replace(inputs, tables=tables.with_rows(table, rows), pins=pins, gang_orders=orders)


def with_new_row(tables: Tables, table: str) -> list[Row]:
    """The rows with a blank one added. A new Quays table starts with the existing quay."""
    if table == "quays" and not tables.quays and (length := tables.setting("quay_m")):
        return [Row(quay=tr("Quay 1"), length_m=length), Row()]
    return [*tables.rows(table), Row()]


def with_copies(tables: Tables, table: str, indices: Sequence[int]) -> list[Row]:
    """The rows, with copies after the last of `indices`. A copy's name gets the next number.

    If several shifts of one operator are copied together, they all get the same new name.
    """
    rows = list(tables.rows(table))
    copies = [rows[index] for index in indices]
    if key := _NUMBERED.get(table):
        taken, names = {str(row[key]).casefold() for row in rows}, {}
        for old in dict.fromkeys(row[key] for row in copies if isinstance(row[key], str)):
            name = old
            while name.casefold() in taken:
                name = _next_name(name)
            taken.add(name.casefold())
            names[old] = name
        copies = [row.replace(**{key: names.get(row[key])}) for row in copies]
    rows[indices[-1] + 1 : indices[-1] + 1] = copies
    return rows


def _next_name(name: str) -> str:
    stem = name.rstrip(string.digits)
    number = name[len(stem) :]
    return f"{stem}{int(number) + 1:0{len(number)}}" if 0 < len(number) < 10 else f"{name} 2"


def name_of(table: str, row: Row) -> Any:
    """None for a row without a name, and in tables that have none."""
    if table not in _NAME_COLUMNS or row[_NAME_COLUMNS[table][0]] is None:
        return None
    return call_key(row) if table == "vessels" else row[_NAME_COLUMNS[table][0]]


def _renamings(table: str, before: tuple[Row, ...], after: list[Row]) -> Names:
    """A row is renamed if only its name changes, from one that is now unused to a new one."""
    blank = dict.fromkeys(_NAME_COLUMNS.get(table, ()))
    old_names = [name_of(table, row) for row in before]
    new_names = [name_of(table, row) for row in after]
    retired, fresh = set(old_names) - {None, *new_names}, set(new_names) - {None, *old_names}
    return {
        old: new
        for old, new, was, now in zip(old_names, new_names, before, after, strict=False)
        if old in retired and new in fresh and was.replace(**blank) == now.replace(**blank)
    }


def _renamed_rows(tables: Tables, table: str, names: Names) -> Tables:
    def renamed(row: Row) -> Row:
        if (name := names.get(name_of(table, row))) is None:
            return row
        if table == "vessels":
            return row.replace(vessel=name.vessel, voyage=name.voyage or None)
        return row.replace(**{_NAME_COLUMNS[table][0]: name})

    return tables.with_rows(table, map(renamed, tables.rows(table)))


def _followed(inputs: Inputs, table: str, names: Names, before: Tables) -> Inputs:
    """With other tables, pins and the frozen past under the new names."""
    fields = {"vessels": "call", "cranes": "crane", "operators": "operator", "quays": "quay"}
    field = fields.get(table, "")

    def follow(item: Any) -> Any:
        name = names.get(getattr(item, field, None))
        return item if name is None else replace(item, **{field: name})

    def by_call(entries: Any) -> Any:
        return tuple((names.get(call, call), *rest) for call, *rest in entries)

    if freeze := inputs.freeze:
        past = freeze.timetable
        stays, jobs, stands = (tuple(map(follow, p)) for p in (past.stays, past.jobs, past.stands))
        freeze = replace(
            freeze,
            timetable=Timetable(stays, jobs, stands, _renamed_splits(past.splits, table, names)),
            remaining=by_call(freeze.remaining),
            actual=by_call(freeze.actual),
            bays_left=by_call(freeze.bays_left),
        )
    followers: dict[str, Any] = {
        key: tuple(map(follow, getattr(inputs, key)))
        for key in ("pins", "gang_orders", "promises", "last_work", "sailed")
    }
    tables = _referring(inputs.tables, table, names)
    for index, at in enumerate(calls_named(before) if table == "vessels" else ()):
        if at is not None and (new := names.get(call_key(before.vessels[at]))):
            tables = tables.with_cells(
                "bay_list", index, vessel=new.vessel, voyage=new.voyage or None
            )
    return replace(inputs, tables=tables, freeze=freeze, **followers)


def _renamed_splits(splits: Sequence[Split], table: str, names: Names) -> tuple[Split, ...]:
    cranes = names if table == "cranes" else {}
    return tuple(
        replace(
            split,
            call=names.get(split.call, split.call),
            jobs=tuple(replace(job, crane=cranes.get(job.crane, job.crane)) for job in split.jobs),
        )
        for split in splits
    )


def _referring(tables: Tables, table: str, names: Names) -> Tables:
    def new(name: Any) -> Any:
        """A quay or a service is known however it is spaced or capitalised."""
        loose = table in ("quays", "services") and isinstance(name, str)
        return names.get(quays.named(names, name) if loose else name, name)

    def allowed(row: Row) -> Row:
        before = quays.allowed_names(tables, row)
        after = list(map(new, before))
        return row if after == before else row.replace(berths_allowed="; ".join(after))

    for key, others in _REFERRING.get(table, {}).items():
        for other in others:
            rows = (row.replace(**{key: new(row[key])}) for row in tables.rows(other))
            tables = tables.with_rows(other, rows)
    for other in ("vessels", "services") if table in ("quays", "berths") else ():
        tables = tables.with_rows(other, map(allowed, tables.rows(other)))
    return tables
