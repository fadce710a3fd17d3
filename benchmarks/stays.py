"""Measures planned stays against real ones, through the same importer and planner as the command.

    python -m benchmarks.stays TERMINAL --fit 2024.csv --test 2025.csv --line-ups TODAY.csv

TERMINAL is a workbook with at least the quay length. The calls of `--test` are planned a fortnight
at a time, each due when it really berthed, with a fit to the calls of `--fit` alone.
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import groupby
from pathlib import Path

import numpy as np

from baqcasp_desktop.files.importing import Answers, read_files
from baqcasp_desktop.terminal.analysis.risk import assess
from baqcasp_desktop.terminal.estimates.calls import published_stay_h
from baqcasp_desktop.terminal.plans.optimising import optimise
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.records.fitting import refitted
from baqcasp_desktop.terminal.records.past_calls import PastCall, with_listed
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row, Tables

FORTNIGHT = timedelta(days=14)


def read_tables(paths: Sequence[Path]) -> Tables:
    reading = read_files(list(paths), Answers())
    reading.raise_problems()
    return reading.over(Tables())


def read_past_calls(paths: Sequence[Path]) -> list[PastCall]:
    reading = read_files(list(paths), Answers(past_calls=True, only_records=True))
    reading.raise_problems()
    return [call for call in with_listed((), reading.past_calls) if call.sailed and call.moves]


def fortnights(calls: Sequence[PastCall]) -> Iterator[list[PastCall]]:
    first = calls[0].times[0].replace(hour=0, minute=0)
    for _, group in groupby(calls, lambda call: (call.times[0] - first) // FORTNIGHT):
        yield list(group)


def stay_errors(
    terminal: Tables, calls: Sequence[PastCall], options: Options
) -> tuple[list[float], list[bool], list[bool]]:
    """For each call: planned less real hours, and whether the real stay was within the 90th
    percentile of the stay, and of the departure. The latter includes waiting for other ships."""
    errors, stay_held, departure_held = [], [], []
    for group in fortnights(calls):
        rows = [
            Row(
                vessel=call.call.vessel, voyage=str(number), eta=call.atb or call.ata,
                service=call.service or None, loa_m=call.loa_m, moves=call.moves,
            )
            for number, call in enumerate(group)
        ]  # fmt: skip
        schedule, _ = optimise(Inputs(terminal.with_rows("vessels", rows)), options)
        risk = assess(schedule, replace(options, delay_hours=0.0), probes=0)
        for vessel, (call, row) in enumerate(zip(group, rows, strict=True)):
            real_h = terminal.clock.hours(row["eta"], call.times[-1])
            planned = schedule.plan.calls[vessel]
            errors.append((planned.depart - planned.berth) * schedule.period_hours - real_h)
            latest_h = (risk.depart_p90[vessel] - planned.berth) * schedule.period_hours
            departure_held.append(real_h <= latest_h)
            stay_held.append(real_h <= (risk.stay_p90_h[vessel] or latest_h))
    return errors, stay_held, departure_held


def line_up_errors(tables: Tables, options: Options) -> list[float]:
    """For each call with a published stay: planned less published hours."""
    schedule, _ = optimise(Inputs(tables), options)
    return [
        visit.at_berth_h - hours
        for visit, row in zip(schedule.visits, tables.calls, strict=True)
        if (hours := published_stay_h(tables, row)) and not visit.alongside
    ]


def _line(name: str, errors: Sequence[float], *held: Sequence[bool]) -> str:
    sizes, share = np.abs(errors), ", ".join(f"{np.mean(each):.0%}" for each in held)
    figures = f"{sizes.mean():.2f} | {np.mean(errors):+.2f} | {sizes.max():.0f}"
    return f"| {name} | {len(errors)} | {figures} | {share} |"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.stays",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("terminal", type=Path)
    add("--fit", type=Path, nargs="+", default=[], help="past calls to fit to")
    add("--test", type=Path, nargs="+", default=[], help="later past calls to plan")
    add("--line-ups", type=Path, nargs="+", default=[], help="lists with ETB, ETD and moves")
    add("--iterations", type=int, default=20, help="of the search for each plan [20]")
    add("--seed", type=int, default=0)
    arguments = parser.parse_args(argv)
    options = Options(
        seconds=None, iterations=arguments.iterations, seed=arguments.seed, threads=1, risk_runs=200
    )
    print("| Stays | Calls | Mean error (h) | Bias (h) | Worst (h) ", end="")
    print("| 90th percentile held: stay, departure |")
    print("|---|--:|--:|--:|--:|--:|")
    if arguments.test:
        terminal, calls = read_tables([arguments.terminal]), read_past_calls(arguments.test)
        print(_line("Without a fit", *stay_errors(terminal, calls, options)))
        if arguments.fit:
            fitted = refitted(terminal, read_past_calls(arguments.fit))
            print(_line("Fitted to earlier calls", *stay_errors(fitted, calls, options)))
    for path in arguments.line_ups:
        tables = read_tables([arguments.terminal, path])
        print(_line(f"{path.name}, without a fit", line_up_errors(tables, options)))
        print(_line(f"{path.name}, first plan", line_up_errors(refitted(tables, ()), options)))


if __name__ == "__main__":
    main()
