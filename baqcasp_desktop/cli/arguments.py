"""The command's forms and flags. docs/command.md describes them."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

from baqcasp_desktop import __version__
from baqcasp_desktop.terminal.plans.option_limits import LIMITS
from baqcasp_desktop.terminal.tables.clock import zone_named
from solver.outcome import AIMS, METHODS

COMMANDS = {
    "solve": "plan, and print a summary",
    "inspect": "print as JSON the tables as they were understood",
    "check": "list the rules that a plan breaks",
    "template": "write the workbook to fill in",
    "learn": "print as JSON what a move log or a list of past calls shows",
}


def parse(argv: list[str]) -> Namespace:
    if not argv or argv[0] not in COMMANDS:
        return _window().parse_args(argv, Namespace(command=None))
    command = argv[0]
    parser = ArgumentParser(f"baqcasp {command}", description=f"{COMMANDS[command].capitalize()}.")
    if command == "template":
        parser.add_argument("out", type=Path, metavar="OUT.xlsx")
        text = "also several quays, preferred places, services, tide heights and bollards"
        parser.add_argument("--full", action="store_true", help=text)
    else:
        _add_input(parser)
    if command == "check":
        parser.add_argument("--plan", type=Path, required=True, metavar="PLAN.json")
    if command == "solve":
        _add_solving(parser)
    return parser.parse_intermixed_args(argv[1:], Namespace(command=command))


def _window() -> ArgumentParser:
    listed = "; ".join(f"{name} ({what})" for name, what in COMMANDS.items())
    parser = ArgumentParser(
        "baqcasp",
        usage="baqcasp [FILE ...]\n       baqcasp {solve,inspect,check,template,learn} ...",
        description="Plans berths, quay cranes, operators and yard trucks together. "
        "With no command, it opens the window.",
        epilog=f"Commands, each with its own --help: {listed}.",
    )
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="a project, or workbooks, to open")
    add("--version", action="version", version=f"baqcasp {__version__}")
    add("--self-test", action="store_true", help="test this installation and print versions")
    add("--compile-kernel", action="store_true", help=SUPPRESS)
    return parser


def _add_input(parser: ArgumentParser) -> None:
    text = "a project, workbooks or lists; a table in a later file replaces the earlier one"
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=text)
    add = parser.add_argument_group("answers to what an import may ask").add_argument
    add("--date-order", choices=("dmy", "mdy"), help="day first or month first, as in 03/04/2027")
    text = "read a TEU column as moves, at N TEU to a move"
    add("--teu-per-move", type=_between(float, 1, 2.25), metavar="N", help=text)
    many: dict[str, Any] = {"action": "append", "default": []}
    text = "what a roster's code means, as M=06:00-14:00 or T=off"
    add("--shift", type=_pair, metavar="CODE=HOURS", help=text, **many)
    text = 'read a column as one of the template\'s, as "Boxes=Moves"; "Boxes=" leaves it out'
    add("--column", type=_pair, metavar="HEADER=COLUMN", help=text, **many)
    text = "keep only the rows with this value, as Terminal=VIG"
    add("--only", type=_pair, metavar="HEADER=VALUE", help=text, **many)
    text = "the code page of text that is not Unicode, as cp1250"
    add("--encoding", type=_encoding, metavar="NAME", help=text)
    text = "the terminal's time zone, as Europe/Madrid; times in other zones are converted to it"
    add("--time-zone", type=_time_zone, metavar="NAME", help=text)
    add("--tide-unit", choices=("m", "ft", "cm"), help="the unit of a tide table that states none")
    text = "our UN/LOCODE, for stowage messages and DCSA schedules; separate several with ;"
    add("--port", metavar="CODE", help=text)
    text = "which moves to plan with, where a stowage message and the vessel list differ widely"
    add("--counts", choices=("message", "list"), help=text)
    text = (
        'what a word in a list means, as "Fora=sailed": '
        "expected, berthed, sailed, cancelled, departure or shift"
    )
    add("--status", type=_pair, metavar="WORD=STATE", help=text, **many)
    text = "read a row that would be skipped"
    add("--keep-row", type=_between(int, 1, 1_048_576), metavar="N", help=text, **many)
    text = "what a table holds, where that is asked"
    add("--holds", choices=("vessels", "operators", "downtime", "none"), help=text)
    text = "whether a ship that is listed twice at the same time is one call or two"
    add("--twice", choices=("one", "two"), help=text)
    text = "share the quay equally among the berths that the list names"
    add("--listed-berths", action="store_true", help=text)
    add("--call", metavar="NAME", help="the ship that a bay list is for, if it does not say")
    add("--skip-sheet", metavar="NAME", help="leave a sheet out", **many)
    add("--scenario", metavar="NAME", help="a project's scenario (default: its current one)")


def _add_solving(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "planning (a project's own options are the default)"
    ).add_argument
    text = "time: the earliest departures (default); gangs: the fewest that keep the promises"
    add("--aim", choices=AIMS, help=text)
    add("--no-promises", action="store_true", help="set aside what the lines have been told")
    add("--method", choices=METHODS, help="default: auto")
    for flag, option, kind, name, text in (
        ("--seconds", "seconds", float, "S", "time limit (default: 10)"),
        ("--iterations", "iterations", int, "N", "iteration limit"),
        ("--seed", "seed", int, "N", "seed of the search (default: 0)"),
        ("--threads", "threads", int, "N", "threads to search with (default: every core)"),
        ("--risk", "risk_runs", int, "RUNS", "replays that give depart_p50 and depart_p90"),
    ):
        least, most = LIMITS[option]
        text = f"{text}; at most {most:,}"
        add(flag, type=_between(kind, least, most), metavar=name, help=text)
    text = "with --risk: the mean lateness of a ship that is due now; 0 takes the ETAs as known"
    add("--delay-hours", type=_between(float, *LIMITS["delay_hours"]), metavar="H", help=text)
    add = parser.add_argument_group("output").add_argument
    add("--json", type=Path, metavar="OUT", help="the plan as JSON; - is standard output")
    add("--xlsx", type=Path, metavar="OUT", help="the plan as an Excel workbook")
    add("--pdf", type=Path, metavar="OUT", help="the chart and the handover sheets")
    add("--paper", choices=("A4", "A3"), default="A4", help="for the PDF (default: A4)")
    text = "who the files are for (default: they hold everything)"
    audiences = ("lines", "quay", "labour", "manager", "planner")
    add("--for", dest="audience", choices=audiences, help=text)
    add("--line", metavar="NAME", help="with --for lines: only this line's calls")
    text = "with --for quay: only the shift of this moment, as 2027-01-11T14:00"
    add("--at", type=_moment, metavar="TIME", help=text)


def _between(kind: type, least: float, most: float) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        try:
            if least <= (value := kind(text)) <= most:
                return value
        except ValueError:
            pass
        noun = "a whole number" if kind is int else "a number"
        raise ArgumentTypeError(f"{text!r} is not {noun} from {least:,} to {most:,.10g}")

    return read


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a moment such as 2027-01-11T14:00") from None


def _encoding(name: str) -> str:
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        raise ArgumentTypeError(f"{name!r} is not an encoding") from None
    return name


def _time_zone(name: str) -> str:
    if (zone := zone_named(name)) is None:
        raise ArgumentTypeError(f"{name!r} is not a time zone such as Europe/Madrid or UTC")
    return zone.key


def _pair(text: str) -> tuple[str, str]:
    name, equals, meaning = text.rpartition("=")
    if not (name and equals):
        raise ArgumentTypeError(f"{text!r} needs the form NAME=VALUE")
    return name, meaning
