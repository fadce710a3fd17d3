"""Measures the solver on generated cases or a folder of workbooks, and prints Markdown tables."""

import argparse
import os
import platform
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.terminal.tables.validation import DataError
from benchmarks.bench import METHODS, USUAL_METHODS, Bench
from benchmarks.cases import folder_cases, generated_cases, matching
from benchmarks.parts import PARTS
from benchmarks.runs import PEER


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:9}{part.__doc__}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="the tables to make [summary]")
    add("--folder", type=Path, help="workbooks, or the Barcelona instances [generated cases]")
    add("--cases", nargs="+", default=["*"], help="patterns such as '[BD]?' or 'large/*' [all]")
    add("--methods", nargs="+", choices=METHODS, help="[the first three, and cp-sat if installed]")
    add("--seeds", type=int, default=1, help="runs of pso on each case [1]")
    add("--other-seeds", type=int, default=1, help="runs of each other method [1]")
    add("--seconds", type=float, help="for each run [2 for A and C, 30 for large, otherwise 10]")
    add("--exact-factor", type=float, help="times longer for milp [10] and cp-sat [2]")
    add("--threads", type=int, default=os.cpu_count() or 1, help="[every core]")
    add("--case-seed", type=int, default=0, help="for the generator [0]")
    add("--plain", action="store_true", help="generated cases under the paper's rules alone")
    add("--store", type=Path, help="a JSON file that keeps runs; those in it are not made again")
    return parser


def main(argv: Sequence[str] | None = None) -> None:
    parser = make_parser()
    given = vars(parser.parse_args(argv))
    parts, folder, patterns = (
        given.pop("parts") or ["summary"],
        given.pop("folder"),
        given.pop("cases"),
    )
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"no part is called {unknown[0]}; choose from {', '.join(PARTS)}")
    numbers = "seeds", "other_seeds", "seconds", "exact_factor", "threads"
    if any(given[key] is not None and given[key] <= 0 for key in numbers):
        parser.error("seeds, seconds, factor and threads must be above 0")
    lacks_peer = bool({"summary", "quality", "paper"} & set(parts)) and not find_spec("ortools")
    if given["methods"] is None:
        given["methods"] = [*USUAL_METHODS] if lacks_peer else [*USUAL_METHODS, PEER]
        if lacks_peer:
            print(f"{PEER} is left out: it needs `pip install .[benchmark]`.")
    elif lacks_peer and PEER in given["methods"]:
        parser.error(f"{PEER} needs `pip install .[benchmark]`; or leave it out of --methods")
    cases = folder_cases(folder) if folder else generated_cases(given["case_seed"], given["plain"])
    if not (cases := matching(cases, patterns)):
        parser.error(f"no case fits {' '.join(patterns)} in {folder or 'the generated cases'}")
    bench = Bench(cases=cases, **given)
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, {bench.threads} threads, Python {platform.python_version()}")
    try:
        for part in parts:
            PARTS[part](bench)
    except (FileError, DataError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
