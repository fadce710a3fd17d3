"""Counts the lifts of bay plans that are work at our port."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from baqcasp_desktop.files.importing.notes_and_answers import Level, Question, Reporter
from baqcasp_desktop.files.importing.records.bay_plans import BAPLIE, MOVINS, BayPlan, Unit
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.records.ships_files import Stowage, calls_for, is_voyage
from baqcasp_desktop.terminal.records.stowage import KINDS, NO_BAY, Bay, summed, total
from baqcasp_desktop.terminal.tables.rows import Row, Tables, call_key
from baqcasp_desktop.translation import tr

_RESTOW_LIFTS = {"RES": 2, "SHI": 1}
"""By handling: off to the quay and back, or shifted on board."""
_NEW_CALL = "new"


class Port:
    """Our codes. A message may add a terminal's own code to the five letters of a UN/LOCODE."""

    def __init__(self, codes: str) -> None:
        self.codes = tuple(
            code for part in re.split("[;,/]", codes.upper()) for code in _codes(part.split())
        )

    def __contains__(self, code: str) -> bool:
        code = code.replace(" ", "")
        return code in self.codes or code[:5] in self.codes

    def __str__(self) -> str:
        return "; ".join(self.codes)


def _codes(words: list[str]) -> list[str]:
    """`ES ALG` is one code."""
    return ["".join(words)] if len("".join(words)) == 5 else words


def count_moves(plans: Sequence[tuple[BayPlan, Reporter]], tables: Tables) -> list[Stowage]:
    """`tables` has our Port code and the calls, as far as they are known."""
    found = []
    arrivals: dict[tuple[str, str], BayPlan] = {}
    given = formats.cell_text(tables.settings["port_code"])
    # Arrival plans first, for a departure plan to be compared with.
    ported = [(plan, report, _port(plan, report, given)) for plan, report in plans]
    for plan, report, port in sorted(ported, key=lambda each: each[0].leaving in each[2]):
        for remark in plan.remarks:
            report.note(Level.ASSUMED, remark)
        if not port.codes:
            continue
        work = list(_instructed(plan, port) if plan.type == MOVINS else _stowed(plan, port, report))
        if plan.type == BAPLIE and plan.leaving not in port and plan.next_port in port:
            arrivals[plan.vessel, plan.imo] = plan
        elif plan.type == BAPLIE and (arrival := arrivals.get((plan.vessel, plan.imo))):
            work += _moved(arrival, plan, port) if plan.leaving in port else ()
        if not work:
            report.note(Level.PROBLEM, _nothing_for(plan, port))
            continue
        found.append(_for_its_call(_stowage(plan, port, work, report), tables.vessels, report))
    return found


def _port(plan: BayPlan, report: Reporter, given: str) -> Port:
    if given and not report.answers.reply("port"):
        return Port(given)
    labels = {
        plan.next_port * (plan.type == BAPLIE): tr("{port}: the ship is coming to us"),
        plan.leaving: tr("{port}: the ship is loaded here"),
    }
    ports = [code for code in (*labels, *(unit.bound for unit in plan.lifts)) if code]
    choices = tuple((p, labels.get(p, "{port}").format(port=p)) for p in dict.fromkeys(ports))
    text = tr("The Port code is not set. Which port is ours?")
    reply = report.ask(Question("port", text, choices, tr("--port CODE")))
    return Port(reply or "")


def _stowed(plan: BayPlan, port: Port, report: Reporter) -> Iterator[tuple[str, Unit]]:
    """A BAPLIE shows the ship as it leaves a port: ours, or one before."""
    leaves, comes = plan.leaving in port, plan.next_port in port
    aboard = 0
    for unit in plan.lifts:
        if unit.bound in port and (comes or not leaves):
            yield "discharge", unit
        elif unit.loaded in port and (leaves or not comes):
            yield "load", unit
        else:
            aboard += unit.bound in port or unit.loaded in port
    if aboard:
        text = tr("Units that belong to another call of this ship here are not counted: {count}.")
        report.note(Level.SKIPPED, text.format(count=aboard))


def _instructed(plan: BayPlan, port: Port) -> Iterator[tuple[str, Unit]]:
    """A MOVINS has a section for each kind of work. Those such as COD and VOI need no crane."""
    here = plan.leaving in port
    restowed = {unit.number for unit in plan.lifts if unit.handling in _RESTOW_LIFTS} - {""}
    listed = Counter(u.number for u in plan.lifts if u.handling in ("LOA", "DIS", *_RESTOW_LIFTS))
    shifted = {unit.number for unit in plan.lifts if unit.handling == "SHI"}
    for unit in plan.lifts:
        twice = unit.number in restowed and listed[unit.number] > 1
        if unit.handling in _RESTOW_LIFTS and here:
            yield from [("restows", unit)] * (1 if twice else _RESTOW_LIFTS[unit.handling])
        elif unit.handling in ("LOA", "DIS") and twice and here:
            yield from [("restows", unit)] * (unit.number not in shifted)
        elif unit.handling == "DIS" and (here or unit.bound in port):
            yield "discharge", unit
        elif unit.handling == "LOA" and (here or unit.loaded in port):
            yield "load", unit


def _moved(arrival: BayPlan, departure: BayPlan, port: Port) -> Iterator[tuple[str, Unit]]:
    """A box that leaves in another cell than it came in was lifted off, and on again."""
    counts = Counter(unit.number for unit in arrival.lifts)
    came = {u.number: u for u in arrival.lifts if u.number and counts[u.number] == 1}
    for unit in departure.lifts:
        was = came.get(unit.number)
        through = was and was.bound not in port and unit.loaded not in port
        if was and through and was.cell.lstrip("0") != unit.cell.lstrip("0"):
            yield from (("restows", was), ("restows", unit))


def _nothing_for(plan: BayPlan, port: Port) -> str:
    ports = Counter(code for unit in plan.lifts for code in (unit.loaded, unit.bound) if code)
    text = tr("It has no moves at {port}. Check the Port code: its cargo's ports are {ports}.")
    return text.format(port=port, ports=", ".join(code for code, _ in ports.most_common(8)) or "-")


def _stowage(plan: BayPlan, port: Port, work: list[tuple[str, Unit]], report: Reporter) -> Stowage:
    counted = (Bay(unit.bay, **{kind: 1}) for kind, unit in work)
    bays = summed((*counted, *(Bay(number) for number in plan.bays - {NO_BAY})))
    if bays[0].number == NO_BAY:
        text = tr("Moves whose position is no bay, row and tier are split evenly: {count}.")
        report.note(Level.ASSUMED, text.format(count=bays[0].moves))
    kinds = [k for k in KINDS if total(bays, k) or (k == "restows" and plan.type == MOVINS)]
    # 132 is the arrival at the next port, and 178 that at the port which it leaves.
    eta = plan.dates.get("132") if plan.next_port in port or plan.type == MOVINS else None
    if plan.leaving in port:
        eta = plan.dates.get("178", eta)
    message = f"{plan.type} {plan.version}".strip()
    return Stowage(
        report.file, message, plan.vessel, tuple(plan.voyages), plan.imo, eta, bays, tuple(kinds)
    )


def _for_its_call(stowage: Stowage, vessels: Sequence[Row], report: Reporter) -> Stowage:
    """Where it is not plain which call it is, the planner is offered the choice."""
    own = [vessels[at] for at in calls_for(stowage, vessels)]
    if not vessels or (len(own) == 1 and (is_voyage(stowage, own[0]) or "voyage" not in own[0])):
        return stowage
    calls = {str(call_key(row)): call_key(row) for row in (*own, *vessels)}
    choices = [(name, name) for name in calls]
    if not own:
        choices.insert(0, (_NEW_CALL, tr("None of these: add it")))
    text = tr("Which call is {call}?").format(call=stowage.key)
    question = Question(f"call@{report.file}:{stowage.key}", text, tuple(choices), "")
    reply = report.ask(question, default=choices[0][0])
    if own and not report.answers.reply(question.key):
        text = tr("It is for {named}, which is taken to be the call {call}.")
        report.note(Level.ASSUMED, text.format(named=stowage.key, call=call_key(own[0])))
    return replace(stowage, call=calls.get(reply or ""))
