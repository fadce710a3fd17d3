"""The cases to measure: generated, or the workbooks of a folder."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property, partial
from pathlib import Path

from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.grid.rounding import on_grid
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Tables
from benchmarks import barcelona
from benchmarks.generator import PAPER_CASES, large_case, paper_case, without_rules
from solver import Problem

GROWTH = (12, 25, 55, 120)
SECONDS = {"A and C": 2.0, "large": 30.0}
USUAL_SECONDS = 10.0


@dataclass(frozen=True)
class Case:
    path: str
    """Such as `paper/A1`."""
    origin: str
    """The folder or the seed."""
    make: Callable[[], Problem]
    best: float | None = None
    """The lowest objective known from elsewhere."""

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def group(self) -> str:
        if self.name in PAPER_CASES:
            return "A and C" if self.name[0] in "AC" else "B and D"
        return self.path.partition("/")[0]

    @property
    def seconds(self) -> float:
        return SECONDS.get(self.group, USUAL_SECONDS)

    @cached_property
    def problem(self) -> Problem:
        return self.make()


def generated_cases(seed: int, plain: bool) -> list[Case]:
    paper = [
        _generated(f"paper/{name}", partial(paper_case, name), seed, plain) for name in PAPER_CASES
    ]
    return paper + growth_cases(seed, plain, GROWTH[1:])


def growth_cases(seed: int, plain: bool, calls: Sequence[int] = GROWTH) -> list[Case]:
    return [_generated(f"large/calls_{n}", partial(large_case, n), seed, plain) for n in calls]


def _generated(path: str, make: Callable[[int], Tables], seed: int, plain: bool) -> Case:
    if plain:
        return Case(path, f"seed {seed}, plain", lambda: on_grid(without_rules(make(seed)))[1])
    return Case(path, f"seed {seed}", lambda: on_grid(make(seed))[1])


def folder_cases(folder: Path) -> list[Case]:
    """Its workbooks, or the Barcelona instances if it is a copy of their repository.

    If the folder has a reference.json, `{"paper/A1.xlsx": {"best": 9}}`, only those it lists.
    """
    if instances := sorted((folder / barcelona.INSTANCES).glob("*.json")):
        return [
            Case(
                f"barcelona/{path.stem}",
                folder.name,
                partial(barcelona.read_instance, path),
                barcelona.best_known(folder / barcelona.SOLUTIONS / path.name),
            )
            for path in instances
        ]
    if (reference := folder / "reference.json").exists():
        listed = json.loads(reference.read_text(encoding="utf-8"))
    else:
        listed = {path.relative_to(folder).as_posix(): {} for path in folder.rglob("*.xlsx")}
    return [
        Case(
            file.removesuffix(".xlsx"),
            folder.name,
            partial(_workbook, folder / file),
            facts.get("best"),
        )
        for file, facts in sorted(listed.items())
    ]


def _workbook(path: Path) -> Problem:
    return grid_of(Inputs(read_tables([path]))).problem


def matching(cases: Sequence[Case], patterns: Sequence[str]) -> list[Case]:
    """Those whose name or path fits a pattern, by group."""
    chosen = [
        case
        for case in cases
        if any(fnmatchcase(text, p) for p in patterns for text in (case.name, case.path))
    ]
    return sorted(chosen, key=lambda case: case.group)
