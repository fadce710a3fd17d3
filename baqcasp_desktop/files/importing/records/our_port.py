"""Which of the ports and terminals in a stowage message are ours."""

import re
from collections import Counter

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.records.bay_plans import BAPLIE, BayPlan
from baqcasp_desktop.terminal.tables.rows import Tables, text_of
from baqcasp_desktop.translation import tr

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


def our_port(plan: BayPlan, report: Reporter, tables: Tables) -> Port:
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
