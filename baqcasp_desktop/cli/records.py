"""What `baqcasp learn` prints as JSON: rates, fitted stays, lateness and the ETDs kept."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import Any

from baqcasp_desktop.cli.sources import answers_of, projects_and_lists, tell_notes
from baqcasp_desktop.files.encoding import encode
from baqcasp_desktop.files.errors import FileError, refusal
from baqcasp_desktop.files.importing import Reading, read_files
from baqcasp_desktop.terminal.records.fit_report import basis_sentence, error_sentence
from baqcasp_desktop.terminal.records.fitting import KnownStay, fit_test, past_stays, refitted
from baqcasp_desktop.terminal.records.past_calls import PastCall, with_listed
from baqcasp_desktop.terminal.records.punctuality import (
    Punctuality,
    by_service,
    etds_kept,
    percentiles,
)
from baqcasp_desktop.terminal.records.rates import MoveLog, Rate
from baqcasp_desktop.terminal.records.spreads import measured
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.terminal.tables.stay_fit import LENGTHS_M
from baqcasp_desktop.translation import tr


def learnt(arguments: Namespace) -> dict[str, Any]:
    project, paths = projects_and_lists(arguments)
    answers = replace(answers_of(arguments), past_calls=True, only_records=True)
    reading = read_files(paths, answers) if paths else Reading()
    if paths and not (reading.move_log or reading.has_history or reading.unanswered):
        # A log whose headers are unknown should be told which column it lacks.
        as_log = read_files(paths, replace(answers, as_move_log=True))
        found_tables = (table for sheet in reading.sheets.values() for table in sheet.tables)
        timed = any({"eta", "etb"} & set(table.keys.values()) for table in found_tables)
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
    tables = project.scenario.inputs.tables
    if stays := past_stays(tables, calls):
        found["stays"] = _stays(tables, calls, stays)
    if kept := etds_kept(calls):
        shares = {"by_week": kept.by_week, "by_line": kept.by_line}
        found["etds_kept"] = {key: list(map(vars, each)) for key, each in shares.items()}
    if not found:
        raise _nothing(arguments)
    if spreads := measured(calls, log):
        found["how_sure"] = {
            "delay_hours": spreads.mean_delay_h,
            "rate_spread": spreads.rate_spread,
            "forecasts": len(spreads.forecasts),
            "median_eta_error_h_by_days_ahead": {
                str(days): round(median(map(abs, spreads.forecast_errors_h(days))), 1)
                for days in (1, 2, 3, 5, 7, 10)
                if spreads.forecasts
            },
        }
    return found


def _nothing(arguments: Namespace) -> FileError:
    text = tr(
        "There is nothing to learn from. A move log needs a time and a crane for each move. Past "
        "calls need their moves with ATB and ATD, or an estimated and an actual time."
    )
    return refusal(arguments.files[-1], text)


def _stays(tables: Tables, calls: Sequence[PastCall], stays: list[KnownStay]) -> dict[str, Any]:
    fit = refitted(replace(tables, vessels=(), stay_fit=None), calls).stay_fit
    test = fit_test(tables, stays)
    found: dict[str, Any] = {
        "calls": len(stays),
        "note": f"{basis_sentence(fit)} {error_sentence(test, len(stays))}",
    }
    if fit:
        found |= {
            "hours_before_work": fit.before_h,
            "hours_after_work": fit.after_h,
            "gang_moves_per_hour": fit.pace,
            "gangs_by_loa_m": dict(zip(map(str, LENGTHS_M), fit.gangs, strict=True)),
            "gangs_at_moves": fit.middle_moves,
            "service_factors": dict(fit.services),
        }
    if test:
        found["test"] = {
            "calls": len(test.calls),
            "mean_error_before_h": round(test.mean_error_h(test.before_h), 2),
            "mean_error_after_h": round(test.mean_error_h(test.after_h), 2),
        }
    return found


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
