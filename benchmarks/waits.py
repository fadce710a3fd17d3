"""How long the application keeps a planner waiting: `python -m benchmarks.waits [WORKBOOK...]`.

Times are on the clock, so run it on an idle computer. It opens windows, and needs a display.
"""

import argparse
import statistics
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from baqcasp_desktop.files.export.edition import EVERYTHING
from baqcasp_desktop.files.export.replays import begin_replays
from baqcasp_desktop.files.export.workbook import write_workbook
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.terminal.analysis.advice import advise
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import optimise
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Tables
from benchmarks import generator, window_waits
from solver.kernel.loading import load

SEARCH = Options(method="pso", seconds=2)
ADVICE_SEEDS = 5
STOPS_AFTER = (0.1, 0.7, 1.5, 4.0)
"""Seconds into a run. With 500 calls, the first plan is made between them."""
LONGEST_LIST_DAYS = 59
_runs = count()


def drop(tables: Tables, _: Path) -> str:
    return _milliseconds(window_waits.drop(_planned(tables)))


def advice(tables: Tables, _: Path) -> str:
    schedule, seconds, firsts = _planned(tables), [], Counter[str]()
    for seed in range(ADVICE_SEEDS):
        began = time.perf_counter()
        advised = advise(schedule, Options(seed=seed))
        seconds.append(time.perf_counter() - began)
        assert advised
        firsts[advised.suggestions[0].proposal.title if advised.suggestions else "none"] += 1
    return f"{statistics.median(seconds):.1f} s; {max(firsts.values())} of {ADVICE_SEEDS}"


def workbook(tables: Tables, folder: Path) -> str:
    """The first plan counts until it is reported, and the workbook has every sheet."""
    options, began, reports = Options(method="fcfs"), time.perf_counter(), []
    schedule, _ = optimise(
        _fresh(tables), options, on_progress=lambda _: reports.append(time.perf_counter())
    )
    planned = time.perf_counter()
    write_workbook(schedule, folder / "plan.xlsx", begin_replays(schedule, options, EVERYTHING))
    return f"{time.perf_counter() - planned:.1f} s; {reports[0] - began:.1f} s"


def stall(tables: Tables, folder: Path) -> str:
    return _milliseconds(window_waits.longest_stall(_planned(tables), folder))


def stop(tables: Tables, _: Path) -> str:
    """As Ctrl+C does it in the command."""

    def wait(after: float) -> float:
        grid_of(inputs := _fresh(tables))  # The command has read the data before it starts.
        asked = time.perf_counter() + after
        optimise(inputs, window_waits.LONG_RUN, None, lambda: time.perf_counter() > asked)
        return max(0.0, time.perf_counter() - asked)

    return _milliseconds(max(map(wait, STOPS_AFTER)))


def stop_in_window(tables: Tables, _: Path) -> str:
    return _milliseconds(max(window_waits.stop(_fresh(tables), after) for after in STOPS_AFTER))


WAITS: dict[str, tuple[str, Callable[[Tables, Path], str], tuple[int, ...]]] = {
    "drop": ("A ship let go, to redrawn (median)", drop, (12, 55)),
    "advice": ("What would help; seeds with the same first remedy", advice, (55,)),
    "workbook": ("Writing the workbook; making the first plan", workbook, (300,)),
    "tabs": ("Longest stall while the tabs are built", stall, (120,)),
    "stop": ("Stop in the command (worst)", stop, (500,)),
    "window-stop": ("Stop in the window, to redrawn (worst)", stop_in_window, (500,)),
}
"""By name: the row's title, its measurement, and the calls of its generated cases."""


def generated(calls: int) -> Tables:
    """A list that would be longer than the tables allow has its arrivals drawn together."""
    tables = generator.paper_case("B6") if calls == 12 else generator.large_case(calls)
    start = generator.START
    squeeze = LONGEST_LIST_DAYS / ((tables.vessels[-1]["eta"] - start).days + 1)
    if squeeze >= 1:
        return tables
    rows = [row.replace(eta=start + (row["eta"] - start) * squeeze) for row in tables.vessels]
    return tables.with_rows("vessels", rows)


def _planned(tables: Tables) -> Schedule:
    return optimise(_fresh(tables), SEARCH)[0]


def _fresh(tables: Tables) -> Inputs:
    """Under another name, so that nothing is remembered from an earlier run."""
    return Inputs(replace(tables, settings=tables.settings.replace(name=f"Run {next(_runs)}")))


def _milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:.0f} ms"


def _print_table(names: Sequence[str], workbooks: Sequence[Path], folder: Path) -> None:
    given = [read_tables([path]) for path in workbooks]
    columns = [path.stem for path in workbooks] or ["Calls", "Default settings"]
    print(f"| Wait | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for title, measure, sizes in map(WAITS.__getitem__, names):
        if given:
            _print_row(title, *(measure(tables, folder) for tables in given))
            continue
        for calls in sizes:
            _print_row(title, str(calls), measure(generated(calls), folder))


def _print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.waits", description=__doc__)
    parser.add_argument("workbooks", nargs="*", type=Path, help="by default, generated cases")
    parser.add_argument("--only", nargs="+", choices=list(WAITS), default=list(WAITS))
    arguments = parser.parse_args(argv)
    with TemporaryDirectory() as folder:
        window_waits.start_application(Path(folder))
        load()
        _print_table(arguments.only, arguments.workbooks, Path(folder))


if __name__ == "__main__":
    main()
