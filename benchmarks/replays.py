"""Times the risk replays, and the explanations, of one optimised plan."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.files.sample import sample_tables
from baqcasp_desktop.terminal.analysis.explanation import explain
from baqcasp_desktop.terminal.analysis.risk import assess
from baqcasp_desktop.terminal.plans.optimising import optimise
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import Inputs


def report(name: str, step: Callable[[], object], repeats: int) -> None:
    wall, processor = [], []
    for _ in range(repeats):
        started, used = time.perf_counter(), time.process_time()
        step()
        wall.append(time.perf_counter() - started)
        processor.append(time.process_time() - used)
    print(f"| {name} | {median(wall):.3f} | {max(wall):.3f} | {median(processor):.3f} |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.replays", description=__doc__)
    parser.add_argument("workbook", nargs="?", type=Path, help="by default, the sample")
    parser.add_argument("--runs", type=int, default=500)
    parser.add_argument("--seconds", type=float, default=2.0, help="to optimise the case first")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    tables = read_tables([arguments.workbook]) if arguments.workbook else sample_tables()
    options = Options(
        method="pso", seconds=arguments.seconds, seed=arguments.seed, risk_runs=arguments.runs
    )
    schedule, _ = optimise(Inputs(tables), options)
    name = arguments.workbook.stem if arguments.workbook else "Sample"
    print(f"{name}: {len(schedule.plan.calls)} calls over {schedule.plan.end} periods\n")
    print("| Step | Median (s) | Worst (s) | Processor, median (s) |")
    print("|---|--:|--:|--:|")
    replays = f"{arguments.runs} replays, with each vessel's knock-on"
    report(replays, lambda: assess(schedule, options), arguments.repeats)
    report("Explaining every stay", lambda: explain(schedule), arguments.repeats)


if __name__ == "__main__":
    main()
