"""Merges tomorrow's lists into today's project, and keeps the planner's own work."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import Enum, auto
from itertools import product

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.edits.replanning import scaled
from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.estimates.ships import learnt, ship_name, with_ships
from baqcasp_desktop.terminal.records.stowage import with_counts
from baqcasp_desktop.terminal.tables.columns import TABLES, VESSELS
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs, Pin, Sailed
from baqcasp_desktop.terminal.tables.quays import quay_of
from baqcasp_desktop.terminal.tables.rows import (
    MOVE_COLUMNS,
    CallKey,
    Row,
    Tables,
    call_key,
    total_moves,
)
from baqcasp_desktop.terminal.tables.tides import readings_from
from baqcasp_desktop.translation import tr

_NAMES = {"cranes": "crane", "operators": "operator", "berths": "berth"}
_SAME_CALL = timedelta(days=5)
"""Without voyages, a ship's ETA that moved further than this is its next call."""
_ONE_TIDE = timedelta(hours=9)
"""Two readings further apart than this have a high or a low water missing between them."""


class Fate(Enum):
    NEW = auto()
    CHANGED = auto()
    WITHDRAWN = auto()
    KEPT = auto()
    """Not in the list, but left in the plan."""
    SAILED = auto()
    """In the list, but seen off by Roll forward, and so left out."""
    ABSENT = auto()
    """Of an operator: sick or on leave."""


@dataclass(frozen=True)
class CallChange:
    fate: Fate
    call: CallKey
    details: str = ""


@dataclass(frozen=True)
class PersonChange:
    fate: Fate
    """`NEW`, `WITHDRAWN` for one who is not in this roster, or `ABSENT`."""
    name: str
    details: str = ""


@dataclass(frozen=True)
class Merge:
    inputs: Inputs
    calls: tuple[CallChange, ...]
    notes: tuple[str, ...]
    """What else had to change, or needs a look."""
    people: tuple[PersonChange, ...] = ()


def stand_in_voyage(eta: datetime) -> str:
    """Tells apart two calls of a ship in a list without voyages. It is never matched on."""
    return f"({eta.day} {eta:%b %H:%M})"


def merge(
    inputs: Inputs,
    found: Mapping[str, tuple[Row, ...]],
    withdraw: bool = True,
    absent: Mapping[str, str] | None = None,
) -> Merge:
    """`withdraw` takes out the calls that the new list does not have.

    `absent` has a roster's own words for those who are sick or on leave, by name.
    """
    # Ships learns first, so that a withdrawn call leaves its length behind.
    before = tables = learnt(inputs.tables) if "vessels" in found else inputs.tables
    changes: list[CallChange] = []
    notes: list[str] = []
    for key, rows in found.items():
        if key == "vessels":
            rows, changes = _calls(inputs, rows, withdraw, notes)
            old = {call_key(row): row for row in before.vessels}
            tables = learnt(tables, [(old.get(call_key(row), Row()), row) for row in rows])
        elif key == "ships":
            rows = with_ships(tables, rows).ships
        elif key == "settings":
            rows = (before.settings.replace(**rows[0]),)
        elif key == "operators":
            rows = _roster(before, rows, notes)
        elif key == "downtime":
            rows = _downtime(before, rows, notes)
        elif key == "tide_heights":
            rows = _tide_heights(before, rows, notes)
        tables = tables.with_rows(key, rows)
    if "vessels" in found and "plan_start" not in found.get("settings", (Row(),))[0]:
        tables = _restarted(inputs, tables, notes)
    tables = _without_orphans(before, tables, notes)
    pins = tuple(kept for pin in inputs.pins if (kept := _carried(pin, before, tables, notes)))
    people = tuple(_people(before, found, absent or {}))
    # A list with no news must not put the plan out of date, not even by filling Ships.
    merged = inputs if tables == before else replace(inputs, tables=tables, pins=pins)
    return Merge(merged, tuple(changes), tuple(dict.fromkeys(notes)), people)


def without_sailed(inputs: Inputs, listed: tuple[Row, ...]) -> tuple[Row, ...]:
    sailed = _sailed(inputs, listed)
    return tuple(row for index, row in enumerate(listed) if index not in sailed)


def _sailed(inputs: Inputs, listed: tuple[Row, ...]) -> dict[int, Sailed]:
    """By row of the list. A call now due after it was seen off was put back, and never came."""
    old = inputs.tables.vessels
    gone = tuple(Row(**each.call._asdict(), eta=each.eta) for each in inputs.sailed)
    found = {}
    for index, match in _pairs((*old, *gone), listed) if gone else ():
        if match >= len(old):
            each, eta = inputs.sailed[match - len(old)], listed[index].get("eta", datetime.min)
            if isinstance(eta, datetime) and (eta < each.depart or eta == each.eta):
                found[index] = each
    return found


def _calls(
    inputs: Inputs, listed: tuple[Row, ...], withdraw: bool, notes: list[str]
) -> tuple[tuple[Row, ...], list[CallChange]]:
    old, start = inputs.tables.vessels, inputs.tables.setting("plan_start")
    rows, changes = [], []
    for each in _sailed(inputs, listed).values():
        text = tr("Roll forward saw it off on {moment}.").format(moment=formats.moment(each.depart))
        changes.append(CallChange(Fate.SAILED, each.call, text))
    listed = without_sailed(inputs, listed)
    pairs = dict(_pairs(old, listed))
    freeze = inputs.freeze
    berthed = {s.call for s in freeze.timetable.stays if s.berth < freeze.moment} if freeze else ()
    for index, row in enumerate(old):
        if index in pairs.values():
            continue
        if "alongside_m" in row or call_key(row) in berthed:
            changes.append(CallChange(Fate.KEPT, call_key(row), tr("It has already berthed.")))
        elif withdraw:
            changes.append(CallChange(Fate.WITHDRAWN, call_key(row), _eta(row)))
            continue
        else:
            changes.append(CallChange(Fate.KEPT, call_key(row), tr("It is not in this list.")))
        rows.append(row)
    for index, row in enumerate(listed):
        if index in pairs:
            was = old[pairs[index]]
            if not freeze and _put_back(was, row, start):
                text = tr("{call} was taken to be alongside, but is now due {eta}. It berths anew.")
                notes.append(text.format(call=call_key(was), eta=_shown(row["eta"])))
                at_sea = was.replace(alongside_m=None, **dict.fromkeys(VESSELS.internal))
                row = _updated(at_sea.replace(bay_moves=None, stowage=was["stowage"]), row, False)
            else:
                row = _updated(was, row, "alongside_m" in was or call_key(was) in berthed)
            if row != was:
                changes.append(CallChange(Fate.CHANGED, call_key(row), _differences(was, row)))
        else:
            details = _eta(row)
            if start and isinstance(row["eta"], datetime) and row["eta"] < start:
                details += tr(", before the plan starts. Delete it if it has already sailed.")
            changes.append(CallChange(Fate.NEW, call_key(row), details))
        rows.append(row)
    return tuple(rows), sorted(changes, key=lambda change: change.fate.value)


def _put_back(was: Row, now: Row, start: datetime | None) -> bool:
    """Whether a vessel that the plan has alongside is, by the list, still at sea."""
    moments = [moment for moment in (was["eta"], start, now["eta"]) if isinstance(moment, datetime)]
    later = len(moments) == 3 and moments[2] > max(moments[:2])
    return later and "alongside_m" in was and "alongside_m" not in now


def _voyage(row: Row) -> str:
    voyage = formats.cell_text(row["voyage"])
    return "" if voyage.startswith("(") else squeezed(voyage).lstrip("0") or squeezed(voyage)[:1]


def _pairs(old: tuple[Row, ...], new: tuple[Row, ...]) -> Iterator[tuple[int, int]]:
    """New and old rows that are one call: by voyage, or else the same ship at the nearest ETA."""
    options = []
    olds, news = ([(i, ship_name(row), row) for i, row in enumerate(rows)] for rows in (old, new))
    for (i, ship, now), (j, other, was) in product(news, olds):
        if ship != other:
            continue
        dated = isinstance(now["eta"], datetime) and isinstance(was["eta"], datetime)
        apart = abs(now["eta"] - was["eta"]) if dated else _SAME_CALL
        if _voyage(now) and _voyage(now) == _voyage(was):
            options.append((0, apart, i, j))
        elif not (_voyage(now) and _voyage(was)) and (
            apart <= _SAME_CALL or call_key(now) == call_key(was)
        ):
            options.append((1, apart, i, j))
    used_new, used_old = set(), set()
    for *_, i, j in sorted(options):
        if i not in used_new and j not in used_old:
            used_new.add(i)
            used_old.add(j)
            yield i, j


def _updated(was: Row, now: Row, berthed: bool) -> Row:
    """The call keeps its name as pins and plans know it, and all that the list does not give."""
    cells = {key: value for key, value in now.items() if key not in ("vessel", "voyage")}
    if now.get("etd", was["etd"]) != was["etd"]:
        cells["left_stay_h"] = None
    if berthed and "alongside_m" not in now:
        # Its moves and stay are what is left to do by now, and it can no longer be late.
        settled = (*MOVE_COLUMNS, "stay_h", "eta", *["quay"] * ("alongside_m" in was))
        return was.replace(**{key: value for key, value in cells.items() if key not in settled})
    total = total_moves(now)
    if total is not None and total != total_moves(was):
        cells = dict.fromkeys(MOVE_COLUMNS) | cells
        if isinstance(was["bay_moves"], tuple) and "bay_moves" not in now and total >= 0:
            cells["bay_moves"] = scaled(was["bay_moves"], total)
    # The ship's own files count its moves better than a line-up does.
    return with_counts(was.replace(**cells))


def _shown(value: object) -> str:
    return formats.moment(value) if isinstance(value, datetime) else formats.cell_text(value) or "–"


def _eta(row: Row) -> str:
    return f"ETA {_shown(row['eta'])}"


def _differences(was: Row, now: Row) -> str:
    was, now = (row.replace(moves=total_moves(row)) for row in (was, now))
    if all(row["etb"] == row["eta"] for row in (was, now)):
        was, now = was.replace(etb=None), now.replace(etb=None)
    changed = [c for c in VESSELS.columns if was[c.key] != now[c.key]]
    brief = [
        c for c in changed if c.key not in ("discharge", "load", "restows", *VESSELS.internal)
    ] or changed
    return "; ".join(f"{tr(c.header)} {_shown(was[c.key])} → {_shown(now[c.key])}" for c in brief)


def _roster(before: Tables, listed: tuple[Row, ...], notes: list[str]) -> tuple[Row, ...]:
    """Tomorrow's roster does not cancel tonight's shift, nor forget a resting operator's rate."""
    spelled = {squeezed(str(row["operator"])): row["operator"] for row in before.operators}
    rows = [
        row.replace(operator=spelled.get(squeezed(str(row["operator"])), row["operator"]))
        for row in listed
    ]
    breaks = {(r["operator"], r["shift_start"]): r["first_break"] for r in before.operators}
    rows = [
        row.replace(
            first_break=row.get("first_break", breaks.get((row["operator"], row["shift_start"])))
        )
        for row in rows
    ]
    if not all(isinstance(row["shift_start"], datetime) for row in rows):
        return tuple(rows)
    first = min(row["shift_start"] for row in rows).date()
    rates = {row["operator"]: row["moves_per_hour"] for row in rows}
    start = before.plan_start or datetime.min
    earlier = [
        row
        for row in before.operators
        if isinstance(row["shift_start"], datetime) and row["shift_start"].date() < first
    ]
    resting = {row["operator"]: row for row in earlier if row["operator"] not in rates}
    kept = [
        row.replace(moves_per_hour=rates.get(row["operator"]) or row["moves_per_hour"])
        for row in earlier
        if row["shift_start"] + timedelta(days=1) > start or resting.get(row["operator"]) is row
    ]
    if kept:
        text = tr("Shifts from before this roster's first day are kept: {count}.")
        notes.append(text.format(count=len(kept)))
    return (*kept, *rows)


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
            span = f"{_shown(row['start'])} – {_shown(row['end'])}"
            away.setdefault(person, (row["resource"], span))
    for person, (name, why) in away.items():
        yield PersonChange(Fate.ABSENT, old.get(person, name), why)
    for person, name in old.items():
        if person not in new and person not in away:
            yield PersonChange(Fate.WITHDRAWN, name, tr("Not in this roster."))
    for person, name in new.items():
        if old and person not in old:
            yield PersonChange(Fate.NEW, name)


def _downtime(before: Tables, listed: tuple[Row, ...], notes: list[str]) -> tuple[Row, ...]:
    """A list of crane stops says nothing about the operator who was marked absent by hand."""
    named = {row["resource"] for row in listed}
    kept = [row for row in before.downtime if row["resource"] not in named]
    if kept:
        text = tr("Downtime of resources that this list does not name is kept: {names}.")
        notes.append(text.format(names=", ".join(dict.fromkeys(str(r["resource"]) for r in kept))))
    return (*kept, *listed)


def _tide_heights(before: Tables, listed: tuple[Row, ...], notes: list[str]) -> tuple[Row, ...]:
    """Next week's tides do not cancel this week's, unless a gap would be left between them."""
    first = min(
        (r["time"] for r in listed if isinstance(r["time"], datetime)), default=datetime.min
    )
    rows = readings_from(before, before.plan_start or datetime.min)
    kept = [row for row in rows if isinstance(row["time"], datetime) and row["time"] < first]
    if not kept or first <= (before.plan_start or first):
        return listed
    if first - max(row["time"] for row in kept) > _ONE_TIDE:
        notes.append(tr("The earlier tide heights do not join up with these, and are removed."))
        return listed
    notes.append(
        tr("Tide heights from before this table are kept: {count}.").format(count=len(kept))
    )
    return (*kept, *listed)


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
    """The pin as far as it can still hold. Whatever is given up is said."""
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
