"""The terminal's own records as JSON: what `learn` prints, and `inspect`'s stowage."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from baqcasp_desktop.cli.sources import answers_of, projects_and_lists, tell_notes
from baqcasp_desktop.files.encoding import encode
from baqcasp_desktop.files.errors import FileError, refusal
from baqcasp_desktop.files.importing import Reading, read_files
from baqcasp_desktop.terminal.records.past_calls import with_listed
from baqcasp_desktop.terminal.records.punctuality import Punctuality, by_service, percentiles
from baqcasp_desktop.terminal.records.rates import MoveLog, Rate
from baqcasp_desktop.terminal.records.ships_files import Stowage
from baqcasp_desktop.terminal.records.spreads import measured
from baqcasp_desktop.terminal.records.stowage import KINDS, NO_BAY, total
from baqcasp_desktop.translation import tr


def learnt(arguments: Namespace) -> dict[str, Any]:
    project, paths = projects_and_lists(arguments)
    answers = replace(answers_of(arguments), past_calls=True, only_records=True)
    reading = read_files(paths, answers) if paths else Reading()
    if paths and not (reading.move_log or reading.past_calls or reading.unanswered):
        # A log whose headers are unknown is better served by being told which column it lacks.
        as_log = read_files(paths, replace(answers, as_move_log=True))
        timed = any({"eta", "etb"} & set(s.read_as.keys) for s in reading.sources)
        if timed and not as_log.move_log:
            raise _nothing(arguments)
        reading = as_log
    tell_notes(reading)
    log = reading.move_log or project.move_log
    calls = with_listed(project.past_calls, reading.past_calls)
    found = _rates(log) if log else {}
    if groups := by_service(calls):
        found["past_calls"] = _punctuality(groups[0])
        found["services"] = [{"service": g.service, **_punctuality(g)} for g in groups[1:]]
    if not found:
        raise _nothing(arguments)
    if spreads := measured(calls, log):
        found["how_sure"] = {
            "delay_hours": spreads.mean_delay_h,
            "rate_spread": spreads.rate_spread,
        }
    return found


def _nothing(arguments: Namespace) -> FileError:
    text = tr(
        "There is nothing to learn from. A move log needs a time, a crane and an operator, and "
        "past calls need an estimated and an actual time, such as ETA and ATA."
    )
    return refusal(arguments.files[-1], text)


def _rates(log: MoveLog) -> dict[str, Any]:
    def figures(rate: Rate) -> dict[str, Any]:
        keys = ("moves_per_hour", "moves", "spread", "net", "hours")
        return {key: getattr(rate, key) for key in keys}

    return {
        "operators": [{"operator": rate.operator, **figures(rate)} for rate in log.rates],
        "cranes": [{"crane": rate.operator, **figures(rate)} for rate in log.cranes],
        "crew": {
            "moves_per_hour": log.crew_mean,
            "moves": log.moves,
            "shift_spread": log.shift_spread,
            "first": encode(log.first),
            "last": encode(log.last),
        },
    }


def _punctuality(group: Punctuality) -> dict[str, Any]:
    def minutes(hours: list[float]) -> dict[str, Any] | None:
        if not (found := percentiles(hours)):
            return None
        return {"calls": len(hours), **{k: round(60 * v, 1) for k, v in found._asdict().items()}}

    return {
        "calls": len(group.calls),
        "late_min": minutes(group.late_h),
        "stay_over_plan_min": minutes(group.longer_h),
    }


def stowage_as_json(stowage: Stowage) -> dict[str, Any]:
    worked = (bay for bay in stowage.bays if bay.moves and bay.number != NO_BAY)
    return {
        **vars(stowage.key),
        "message": stowage.message,
        **{kind: total(stowage.bays, kind) for kind in KINDS},
        "by_bay": {f"{bay.number:02}": bay.moves for bay in worked},
    }
