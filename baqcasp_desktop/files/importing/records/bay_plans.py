"""Reads a BAPLIE or a MOVINS: the ship, its ports, and what is stowed in each cell."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime

from baqcasp_desktop.files.importing.records.edifact import Segment, messages
from baqcasp_desktop.files.importing.step1_sheets.sheet import Refused
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.records.stowage import NO_BAY
from baqcasp_desktop.translation import tr

BAPLIE, MOVINS = "BAPLIE", "MOVINS"
_PORTS = {"9": "loaded", "6": "loaded", "11": "bound", "12": "bound"}
"""By the qualifier of LOC. Version 1.5 has 6 and 12."""
_LIFTED = ("", "CN", "BB", "TE", "SW")
"""Containers, break bulk, trailers and swap bodies. Others mark a blocked cell, or ride along."""
_FLAT = re.compile(r"..(P.|6\d)")


@dataclass
class Unit:
    cell: str
    handling: str = ""
    """In a MOVINS, the section that it stands in."""
    number: str = ""
    kind: str = ""
    size_type: str = ""
    loaded: str = ""
    """The code of its port of loading."""
    bound: str = ""

    @property
    def bay(self) -> int:
        """A cell is a bay, a row and a tier: BBBRRTT, or BBRRTT without the first zero."""
        found = re.fullmatch(r"([01]?\d\d)\d{4}", self.cell, re.ASCII)
        return int(found[1]) if found else NO_BAY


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
    """By the qualifier of DTM, those that can be."""
    lifts: list[Unit] = field(default_factory=list)
    bays: set[int] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)


def read_bay_plans(data: bytes) -> list[BayPlan]:
    """Raises `Refused`. Other messages beside them are passed over."""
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
        plan.bays.add(Unit(cell).bay)
    # A piece of break bulk is listed in every cell that it covers.
    pieces = {(u.number, u.handling): u for u in reversed(plan.lifts) if u.kind == "BB"}
    plan.lifts = [
        u for u in plan.lifts if u.kind != "BB" or not u.number or pieces[u.number, u.handling] is u
    ]
    return plan


def _read_header(plan: BayPlan, segment: Segment) -> None:
    match segment.tag, segment.at(1):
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
            plan.leaving = segment.at(2).upper()
        case "LOC", "61":
            plan.next_port = segment.at(2).upper()
        case "DTM", qualifier if moment := _moment(segment):
            plan.dates[qualifier] = moment


def _moment(segment: Segment) -> datetime | None:
    digits = re.sub(r"\D.*", "", segment.at(1, 1))
    full = segment.at(1, 2) in ("102", "203", "204", "205", "303") or len(digits) in (8, 12)
    digits = (digits if full else f"20{digits}").ljust(12, "0")[:12]
    with suppress(ValueError):
        moment = datetime.fromisoformat(f"{digits[:8]}T{digits[8:]}")
        return moment if moment.year in YEARS else None
    return None


def _lifts(cell: Unit, groups: list[list[Segment]]) -> list[Unit]:
    """Each unit in the cell is a lift, but for a bundle of flat racks, which is one."""
    attached = {_number(s) for group in groups for s in group if s.tag == "EQA"} - {""}
    units = [unit for group in groups for unit in _units(cell, group) if unit.kind in _LIFTED]
    lifts: list[Unit] = []
    for unit in [unit for unit in units if unit.number not in attached] or units[:1]:
        if not any(_goes_with(unit, other) for other in lifts[:20]):
            lifts.append(unit)
    return lifts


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
            setattr(units[-1] if follows else ahead, port, segment.at(2).upper())
    # A cell that is booked, or holds break bulk, may have no EQD.
    return units or [ahead] * bool(ahead.loaded or ahead.bound or ahead.handling)


def _number(segment: Segment) -> str:
    return segment.at(2).replace(" ", "")
