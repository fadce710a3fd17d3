"""Which ports and terminals of a bay plan are ours, and which of its lifts are work there."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.records.bay_plans import BAPLIE, MOVINS, BayPlan, Unit
from baqcasp_desktop.terminal.records import ships_files
from baqcasp_desktop.terminal.records.ships_files import Coverage, Stowage, calls_for, is_voyage
from baqcasp_desktop.terminal.stowage.stowed_bays import KINDS, NO_BAY, StowedBay, summed, total
from baqcasp_desktop.terminal.tables.rows import Row, Tables, call_key, text_of
from baqcasp_desktop.translation import tr

_RESTOWS = ("RES", "SHI")
"""A box under RES goes to the quay and back. One under SHI is shifted on board, in one move."""
_WIDE_SHARE, _WIDE_MOVES = 0.25, 30
"""A count that changes by more than both of these is asked about."""

_MANY = 0.25
"""Another code of our country is pointed out if it has this share of our own number of units."""


class Port:
    """Our codes. Each is the five letters of a UN/LOCODE, which a terminal's code may follow."""

    def __init__(self, codes: str) -> None:
        # `ES ALG` is one code, and `ESALG ESALR` are two.
        joined = re.sub(r"\b(\w\w) (?=\w{3})", r"\1", codes.upper())
        self.codes = tuple(dict.fromkeys(re.findall(r"\w+", joined)))

    def __contains__(self, place: str) -> bool:
        """A place at our port that names no terminal is ours."""
        return any(place in (code, code[:5]) or place[:5] == code for code in self.codes)

    def check_codes(self, plan: BayPlan, report: Reporter, has_work: bool) -> bool:
        """Points out codes that look wrong. Returns `has_work`."""
        units = Counter(place[:5] for u in plan.lifts for place in (u.loaded, u.bound) if place)
        ours = {code[:5] for code in self.codes}
        if not has_work:
            text = tr(
                "It has no moves at {port}. Check the Port code: its cargo's ports are {all}."
            )
            listed = ", ".join(code for code, _ in units.most_common(8)) or "-"
            report.note(Level.PROBLEM, text.format(port="; ".join(self.codes), all=listed))
            return False
        for code in sorted(ours - set(units)):
            text = tr("It has no units for {code}, which is one of our codes. Check the Port code.")
            report.note(Level.ASSUMED, text.format(code=code))
        many = _MANY * sum(units[code] for code in ours)
        for code, count in units.items():
            if code not in ours and code[:2] in {own[:2] for own in ours} and count >= many:
                text = tr(
                    "{count:,} units for or from {code} are not counted. "
                    "If that code also means our port, add it to the Port code."
                )
                report.note(Level.ASSUMED, text.format(count=count, code=code))
        return True


Lift = tuple[str, Unit]
"""The kind of move, as in the fields of `StowedBay`, and the unit that is moved."""
Message = tuple[BayPlan, Reporter, Port]


def count_moves(plans: Sequence[tuple[BayPlan, Reporter]], tables: Tables) -> list[Stowage]:
    """`tables` has our Port code and the calls, as far as they are known."""
    found = []
    arrivals: dict[tuple[str, str], BayPlan] = {}
    messages = [(plan, report, _our_port(plan, report, tables)) for plan, report in plans]
    # Arrival plans come first, so that a departure plan can be compared with them.
    for plan, report, port in sorted(_latest(messages), key=lambda m: m[0].leaving in m[2]):
        work = list(_instructed(plan, port) if plan.type == MOVINS else _stowed(plan, port, report))
        if plan.type == BAPLIE and plan.leaving not in port and plan.next_port in port:
            arrivals[plan.vessel, plan.imo] = plan
        elif plan.type == BAPLIE and (arrival := arrivals.get((plan.vessel, plan.imo))):
            work += _moved(arrival, plan, port) if plan.leaving in port else ()
        if port.check_codes(plan, report, bool(work)):
            stowage = _stowage(plan, port, work, report)
            stowage = _for_its_call(stowage, tables.vessels, report)
            found.append(_if_believed(stowage, tables.vessels, report))
    return found


def _latest(messages: list[Message]) -> list[Message]:
    """One for each ship, voyage and purpose: its newest full message, with the changes since."""
    if all(plan.stamp.written for plan, _, _ in messages):
        messages.sort(key=lambda m: (m[0].stamp.written, m[0].coverage is not Coverage.WHOLE))
    latest: dict[object, Message] = {}
    for plan, report, port in (each for each in messages if each[2].codes):
        for remark in plan.remarks:
            report.note(Level.ASSUMED, remark)
        discharges_only = {unit.handling for unit in plan.lifts} & {"DIS", "LOA"} == {"DIS"}
        purpose = plan.type, plan.leaving in port, discharges_only
        key: tuple = plan.imo or plan.vessel, *plan.voyages[:1], purpose
        earlier, its_report, _ = latest.get(key, (None, report, port))
        if earlier and plan.coverage is Coverage.WHOLE:
            text = tr("Its plan is not used, because {file} has a later full plan of that ship.")
            its_report.note(Level.SKIPPED, text.format(file=report.file))
        elif earlier and earlier.coverage is Coverage.WHOLE:
            text = tr("Its message on a part of the ship is joined to the full plan of that ship.")
            report.note(Level.ASSUMED, text)
            plan = plan.after(earlier)
        elif earlier:
            key += (plan.stamp,)
        latest[key] = plan, report, port
    return list(latest.values())


def _stowed(plan: BayPlan, port: Port, report: Reporter) -> Iterator[Lift]:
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


def _instructed(plan: BayPlan, port: Port) -> Iterator[Lift]:
    """A MOVINS has a section for each kind of work. Those such as COD and VOI need no crane."""
    here = plan.leaving in port
    restowed = {unit.number for unit in plan.lifts if unit.handling in _RESTOWS} - {""}
    listed = Counter(u.number for u in plan.lifts if u.handling in ("LOA", "DIS", *_RESTOWS))
    shifted = {unit.number for unit in plan.lifts if unit.handling == "SHI"}
    for unit in plan.lifts:
        twice = unit.number in restowed and listed[unit.number] > 1
        if unit.handling in _RESTOWS and here:
            yield "restows_off", unit
            yield from [("restows_on", unit)] * (unit.handling == "RES" and not twice)
        elif unit.handling in ("LOA", "DIS") and twice and here:
            kind = "restows_on" if unit.handling == "LOA" else "restows_off"
            yield from [(kind, unit)] * (unit.number not in shifted)
        elif unit.handling == "DIS" and (here or unit.bound in port):
            yield "discharge", unit
        elif unit.handling == "LOA" and (here or unit.loaded in port):
            yield "load", unit


def _moved(arrival: BayPlan, departure: BayPlan, port: Port) -> Iterator[Lift]:
    """A box that leaves in another cell than it came in was lifted off, and on again."""
    counts = Counter(unit.number for unit in arrival.lifts)
    came = {u.number: u for u in arrival.lifts if u.number and counts[u.number] == 1}
    for unit in departure.lifts:
        was = came.get(unit.number)
        through = was and was.bound not in port and unit.loaded not in port
        if was and through and was.cell.lstrip("0") != unit.cell.lstrip("0"):
            yield from (("restows_off", was), ("restows_on", unit))


def _stowage(plan: BayPlan, port: Port, work: list[Lift], report: Reporter) -> Stowage:
    counted = (StowedBay(unit.bay, **{f"{unit.level}_{kind}": 1}) for kind, unit in work)
    numbers = {Unit(cell).bay for cell in plan.cells} - {NO_BAY}
    bays = summed((*counted, *map(StowedBay, numbers)))
    if bays[0].number == NO_BAY:
        text = tr("{count} moves have no bay, row and tier. They are shared among the bays.")
        report.note(Level.ASSUMED, text.format(count=bays[0].moves))
    is_full_movins = plan.type == MOVINS and plan.coverage is Coverage.WHOLE
    kinds = [k for k in KINDS if total(bays, k) or (k == "restows" and is_full_movins)]
    # 132 is the arrival at the next port, and 178 the arrival at the port that it leaves.
    eta = plan.dates.get("132") if plan.next_port in port or plan.type == MOVINS else None
    if plan.leaving in port:
        eta = plan.dates.get("178", eta)
    if eta and eta.tzinfo:
        eta = report.local_time(eta.replace(tzinfo=None), eta.isoformat()[-6:])
    return Stowage(
        report.file, f"{plan.type} {plan.version}".strip(), plan.vessel, tuple(plan.voyages),
        plan.imo, eta, bays, tuple(kinds), plan.stamp, plan.coverage,
    )  # fmt: skip


def _for_its_call(stowage: Stowage, vessels: Sequence[Row], report: Reporter) -> Stowage:
    """Asks the planner which call it is for, unless that is clear."""
    own = [vessels[at] for at in calls_for(stowage, vessels)]
    if not vessels or (len(own) == 1 and (is_voyage(stowage, own[0]) or "voyage" not in own[0])):
        return stowage
    calls = {str(call_key(row)): call_key(row) for row in (*own, *vessels)}
    choices = ({} if own else {"new": tr("None of these: add it")}) | {name: name for name in calls}
    text = tr("Which call is {call}?").format(call=stowage.key)
    key = f"call@{report.file}:{stowage.key}"
    reply = report.ask(key, text, choices, "", default=next(iter(choices)))
    if own and not report.answers.reply(key):
        text = tr("It is for {named}, which is taken to be the call {call}.")
        report.note(Level.ASSUMED, text.format(named=stowage.key, call=call_key(own[0])))
    return replace(stowage, call=calls.get(reply or ""))


def _if_believed(stowage: Stowage, vessels: Sequence[Row], report: Reporter) -> Stowage:
    """Asks which counts to plan with, if the message differs widely from those of its call."""
    old = next((vessels[at] for at in calls_for(stowage, vessels)), None)
    if old is None or "alongside_m" in old or ships_files.why_unused(stowage, old):
        return stowage
    new = ships_files.with_message(old, stowage)
    before, after = ships_files.counts_of(old), ships_files.counts_of(new)
    if all(abs(after[k] - was) <= max(_WIDE_MOVES, _WIDE_SHARE * was) for k, was in before.items()):
        return stowage
    text = tr("Its counts for {call} differ widely from those that we have: {changes}.")
    text = text.format(call=call_key(old), changes=ships_files.changes(old, new, stowage))
    choices = {"message": tr("Use the message"), "list": tr("Keep the counts that we have")}
    key, asked = f"counts@{report.file}:{stowage.key}", text + " " + tr("Which are right?")
    if not report.answers.reply(key):
        said = tr("The message is used, unless you choose the old counts (--counts list).")
        report.note(Level.ASSUMED, f"{text} {said}")
    reply = report.ask(key, asked, choices, "--counts message|list", default="message")
    return replace(stowage, declined=reply == "list")


def _our_port(plan: BayPlan, report: Reporter, tables: Tables) -> Port:
    """It has no codes while a question about it is unanswered."""
    given = text_of(tables.settings, "port_code")
    port = Port(given if given and not report.answers.reply("port") else _asked(plan, report))
    leaves, comes = plan.leaving in port, plan.next_port in port
    places = [unit.loaded if leaves and not comes else unit.bound for unit in plan.lifts]
    terminals = Counter(place for place in places if place[5:] and place[:5] in port.codes)
    if len(terminals) < 2:
        return port
    name = tr("{terminal}: {count:,} units")
    choices = {t: name.format(terminal=t[5:], count=n) for t, n in terminals.most_common()}
    text = tr("Its cargo is for several terminals of the port ({terminals}). Which is ours?")
    text = text.format(terminals="; ".join(choices.values()))
    choices[";".join(terminals)] = tr("All of them")
    key = f"terminal@{';'.join(sorted(terminals))}"
    reply = report.ask(key, text, choices, f"--port {' or '.join(terminals)}")
    others = [code for code in port.codes if code not in {place[:5] for place in terminals}]
    return Port(";".join([reply, *others]) if reply else "")


def _asked(plan: BayPlan, report: Reporter) -> str:
    labels = {
        plan.next_port[:5] * (plan.type == BAPLIE): tr("{port}: the ship is coming to us"),
        plan.leaving[:5]: tr("{port}: the ship is loaded here"),
    }
    ports = [code for code in (*labels, *(unit.bound[:5] for unit in plan.lifts)) if code]
    choices = {port: labels.get(port, "{port}").format(port=port) for port in ports}
    text = tr("The Port code is not set. Which port is ours?")
    return report.ask("port", text, choices, tr("--port CODE")) or ""
