"""Reads a BAPLIE or a MOVINS: the ship, its ports, and what is stowed in each cell."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from baqcasp_desktop.files.importing.records.edifact import Segment, messages
from baqcasp_desktop.files.importing.step1_sheets.sheet import Refused
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.records.ships_files import Coverage
from baqcasp_desktop.terminal.stowage.stowed_bays import NO_BAY, Stamp
from baqcasp_desktop.translation import tr

BAPLIE, MOVINS = "BAPLIE", "MOVINS"
_PORTS = {"9": "loaded", "6": "loaded", "11": "bound", "12": "bound"}
"""By the qualifier of LOC. Version 1.5 uses 6 and 12."""
_FUNCTIONS = {"2": Coverage.ADDITION, "3": Coverage.DELETION, "4": Coverage.PART}
"""By the message function in BGM. Version 3 marks a partial plan by the document code 659."""
_POSITION = re.compile(r"([01]?\d\d)\d\d(\d\d)|([01]\d\d)\d\d(\d{3})", re.ASCII)
"""A bay, a row and a tier: BBBRRTT, or BBRRTT, or BBBRRTTT."""
_FIRST_DECK_TIER = 60
"""Tiers count from 02 in the hold, and from between 70 and 82 on deck."""
_LIFTED = ("", "CN", "BB", "TE", "SW")
"""Containers, break bulk, trailers and swap bodies. Others mark a blocked cell, or ride along."""
_FLAT = re.compile(r"..(P.|6\d)")


@dataclass
class Unit:
    cell: str
    handling: str = ""
    """In a MOVINS, the code of the section that lists it."""
    number: str = ""
    kind: str = ""
    size_type: str = ""
    loaded: str = ""
    """The code of its port of loading, followed by that of the terminal if one is given."""
    bound: str = ""
    attached: tuple[str, ...] = ()
    """The numbers of the containers that its EQA segments name."""

    @property
    def bay(self) -> int:
        found = _POSITION.fullmatch(self.cell)
        return int(found[1] or found[3]) if found else NO_BAY

    @property
    def level(self) -> str:
        found = _POSITION.fullmatch(self.cell)
        return "hold" if found and int(found[2] or found[4]) < _FIRST_DECK_TIER else "deck"


@dataclass
class BayPlan:
    type: str
    version: str
    vessel: str = ""
    imo: str = ""
    voyages: list[str] = field(default_factory=list)
    leaving: str = ""
    """The port that the ship leaves so stowed or, in a MOVINS, where it is worked."""
    next_port: str = ""
    dates: dict[str, datetime] = field(default_factory=dict)
    """By the qualifier of DTM. Those that name a time zone carry it."""
    reference: str = ""
    coverage: Coverage = Coverage.WHOLE
    lifts: list[Unit] = field(default_factory=list)
    cells: set[str] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)

    @property
    def stamp(self) -> Stamp:
        written = self.dates.get("137")
        written = written.astimezone(UTC) if written and written.tzinfo else written
        return Stamp(f"{written:%Y-%m-%dT%H:%M}" if written else "", self.reference)

    def after(self, earlier: "BayPlan") -> "BayPlan":
        """The plan that results from an earlier one and this addition, deletion or part."""
        numbers = {unit.number for unit in self.lifts} - {""}
        adds = self.coverage is Coverage.ADDITION
        kept = [
            unit
            for unit in earlier.lifts
            if unit.number not in numbers
            and (unit.cell not in self.cells or (adds and unit.number))
        ]
        lifts = kept + self.lifts * (self.coverage is not Coverage.DELETION)
        return replace(
            self, coverage=earlier.coverage, lifts=lifts, cells=self.cells | earlier.cells
        )


def read_bay_plans(data: bytes) -> list[BayPlan]:
    """Messages of other types in the same file are ignored. Raises `Refused`."""
    found = messages(data)
    if plans := [_plan(each) for each in found if each[0].at(2) in (BAPLIE, MOVINS)]:
        return plans
    text = tr("It is an EDIFACT message of the type {type}. Only BAPLIE and MOVINS are read.")
    raise Refused(text.format(type=found[0][0].at(2)[:20] or "?"))


def _plan(segments: list[Segment]) -> BayPlan:
    first, last = segments[0], segments[-1]
    version = re.fullmatch(r"SMDG(\d)(\d)\d?", first.at(2, 4))
    plan = BayPlan(first.at(2), ".".join(version.groups()) if version else "")
    starts = [at for at, s in enumerate(segments) if (s.tag, s.at(1)) == ("LOC", "147")]
    for segment in segments[: starts[0] if starts else None]:
        _read_header(plan, segment)
    if not plan.vessel:
        raise Refused(tr("The message names no ship in its TDT segment. Ask for it again."))
    if last.at(1).lstrip("0") != str(len(segments)):
        text = tr("Its UNT counts {told} segments, and it has {count}. All of them are read.")
        plan.remarks.append(text.format(told=last.at(1)[:10] or "?", count=len(segments)))
    cells: dict[tuple[str, str], list[list[Segment]]] = {}
    group: list[Segment] = []
    handling = ""
    for segment in segments:
        if segment.tag == "HAN" and plan.type == MOVINS:
            handling, group = segment.at(1), []
        elif (segment.tag, segment.at(1)) == ("LOC", "147"):
            cells.setdefault((segment.at(2), handling), []).append(group := [])
        else:
            group.append(segment)
    for (cell, handling), groups in cells.items():
        plan.lifts += _lifts(Unit(cell, handling), groups)
    plan.cells = {cell for cell, _ in cells}
    plan.lifts = _with_break_bulk_once(plan.lifts)
    return plan


def _with_break_bulk_once(units: list[Unit]) -> list[Unit]:
    """A piece is listed in each cell that it covers. It is one lift, as is each of its flats."""
    lifts = [unit for unit in units if unit.kind != "BB"]
    seen = {(unit.number, unit.handling) for unit in lifts}
    for piece in (unit for unit in units if unit.kind == "BB"):
        for number in (piece.number, *piece.attached):
            if not number or (number, piece.handling) not in seen:
                seen.add((number, piece.handling))
                lifts.append(replace(piece, number=number))
    return lifts


def _read_header(plan: BayPlan, segment: Segment) -> None:
    match segment.tag, segment.at(1):
        case "BGM", document:
            plan.reference = re.sub(r"\W", "", segment.at(2))[:35]
            whole = Coverage.PART if document == "659" else Coverage.WHOLE
            plan.coverage = _FUNCTIONS.get(segment.at(3), whole)
        case "TDT", _ if not plan.vessel:
            # Version 1.5 has the ship in the fourth element, and the later ones in the eighth.
            at = 8 if segment.at(8) or segment.at(8, 3) else 4
            code = segment.at(at)
            if re.fullmatch(r"[1-9]\d{6}", code, re.ASCII):
                plan.imo, code = code, f"IMO {code}"
            plan.vessel = segment.at(at, 3) or code
            plan.voyages += filter(None, [segment.at(2)])
        case "RFF", "VON" if segment.at(1, 1):
            plan.voyages.append(segment.at(1, 1))
        case "LOC", "5":
            plan.leaving = _place(segment)
        case "LOC", "61":
            plan.next_port = _place(segment)
        case "DTM", qualifier if moment := _moment(segment):
            plan.dates[qualifier] = moment


def _place(segment: Segment) -> str:
    """The port's code, with the terminal's code after it: `DEHAM` or `DEHAMCTT`."""
    port = segment.at(2).upper().replace(" ", "")
    terminal = segment.at(3).upper() if len(port) == 5 else ""
    return port + terminal.removeprefix(port)


def _moment(segment: Segment) -> datetime | None:
    """The formats 205, 301 and 303 end in a time zone: `+0100`, `+01`, `UTC` or `GMT`."""
    digits, *rest = re.split(r"(?=\D)", segment.at(1, 1).upper(), maxsplit=1)
    zone = re.fullmatch(r"(?:UTC|GMT|Z)?([+-]\d\d:?(?:\d\d)?)?", rest[0].strip()) if rest else None
    has_century = segment.at(1, 2) in ("102", "203", "204", "205", "303") or len(digits) in (8, 12)
    digits = (digits if has_century else f"20{digits}").ljust(12, "0")[:12]
    with suppress(ValueError):
        offset = (zone[1] or "Z") if zone else ""
        moment = datetime.fromisoformat(f"{digits[:8]}T{digits[8:]}{offset}")
        return moment if moment.year in YEARS else None
    return None


def _lifts(cell: Unit, groups: list[list[Segment]]) -> list[Unit]:
    """Each unit in the cell is a lift, except that a bundle of flat racks is only one."""
    units = [unit for group in groups for unit in _units(cell, group) if unit.kind in _LIFTED]
    pieces = [unit for unit in units if unit.kind == "BB"]
    boxes = [unit for unit in units if unit.kind != "BB"]
    bundled = {number for box in boxes for number in box.attached}
    lifts: list[Unit] = []
    for box in [box for box in boxes if box.number not in bundled] or boxes[:1]:
        if not any(_goes_with(box, other) for other in lifts[:20]):
            lifts.append(box)
    return lifts + pieces


def _goes_with(unit: Unit, other: Unit) -> bool:
    flats = all(_FLAT.fullmatch(each.size_type) for each in (unit, other))
    same_way = (unit.loaded, unit.bound) == (other.loaded, other.bound)
    return same_way and (flats or (bool(unit.number) and unit.number == other.number))


def _units(cell: Unit, group: list[Segment]) -> list[Unit]:
    """A unit's ports come before its EQD up to version 2, and after it from version 3."""
    units: list[Unit] = []
    ahead = replace(cell)
    for segment in group:
        if segment.tag == "EQD":
            kind, size_type = segment.at(1), segment.at(3)
            units.append(replace(ahead, number=_number(segment), kind=kind, size_type=size_type))
        elif segment.tag == "LOC" and (port := _PORTS.get(segment.at(1))):
            follows = units and not (ahead.loaded or ahead.bound)
            setattr(units[-1] if follows else ahead, port, _place(segment))
        elif segment.tag == "EQA" and units and segment.at(1) != "BB" and _number(segment):
            units[-1].attached += (_number(segment),)
    # A cell that is booked, or holds break bulk, may have no EQD.
    return units or [ahead] * bool(ahead.loaded or ahead.bound or ahead.handling)


def _number(segment: Segment) -> str:
    return segment.at(2).replace(" ", "")
