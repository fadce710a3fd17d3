"""The project file: versioned JSON that people can read (see docs/file-format.md)."""

import json
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from baqcasp_desktop import __version__
from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.encoding import Damaged, decode, dumps, encode
from baqcasp_desktop.files.errors import read_bytes, refusal
from baqcasp_desktop.files.migration import migrated
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.records.rates import MoveLog
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.timetable import Timetable
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.translation import tr
from solver.outcome import METHODS, NoPlanError
from solver.problem import TOLERANCE

SUFFIX = ".baqcasp"
FORMAT = "baqcasp-project"
VERSION = 2
MAX_MEGABYTES = 200


@dataclass(frozen=True)
class _StoredPlan:
    method: str
    timetable: Timetable
    lower_bound: float = 0.0
    seconds: float = 0.0
    baseline: float | None = None
    made_for: Inputs | None = None
    """Only where the scenario's inputs have changed since."""


@dataclass(frozen=True)
class _Records:
    move_log: MoveLog | None = None
    past_calls: tuple[PastCall, ...] = ()


def is_project_file(path: Path) -> bool:
    """By its name or, as for a kept previous copy, by how it begins."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return bool(re.search(rb'"format"\s*:\s*"%b"' % FORMAT.encode(), file.read(200)))
    except (OSError, ValueError):
        return False


def save_project(project: Project, path: Path, keep_previous: bool = True) -> None:
    content = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        "current": project.current,
        "options": encode(project.options),
        "issues": encode(project.issues),
        "scenarios": [
            {"name": each.name, "inputs": encode(each.inputs), "plan": encode(_stored(each))}
            for each in project.scenarios
        ],
    }
    if project.move_log or project.past_calls:
        content["records"] = encode(_Records(project.move_log, project.past_calls))
    write_atomically(Path(path), dumps(content), keep_previous)


def load_project(path: Path) -> Project:
    return read_project(path)[0]


def read_project(path: Path) -> tuple[Project, list[str]]:
    """The project, and a note on each stored plan that was left out. Raises `FileError`."""
    path = Path(path)
    damaged = tr("The file is damaged or cut off ({where}). Open its previous copy, {name}.bak.")
    try:
        content = json.loads(read_bytes(path, MAX_MEGABYTES))
    except (ValueError, RecursionError) as error:
        where = tr("line {line}").format(line=getattr(error, "lineno", 1))
        raise refusal(path, damaged.format(where=where, name=path.name)) from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise refusal(path, tr("This is not a BAQCASP project. Choose another file."))
    try:
        if (version := decode(int, content.get("version"), "version")) > VERSION:
            text = tr(
                "It was saved by a newer release, {release}, in format version {version}. "
                "This is {own}, which reads up to version {most}. Install the newer release."
            ).format(
                release=content.get("written_by", "?"), version=version, own=__version__,
                most=VERSION,
            )  # fmt: skip
            raise refusal(path, text)
        return _project(content, version)
    except Damaged as error:
        raise refusal(path, damaged.format(where=error, name=path.name)) from None


def _stored(scenario: Scenario) -> _StoredPlan | None:
    if (plan := scenario.schedule) is None:
        return None
    made_for = plan.inputs if scenario.out_of_date else None
    return _StoredPlan(
        plan.method, plan.timetable, plan.lower_bound, plan.seconds, plan.baseline, made_for
    )


def _project(content: dict[str, Any], version: int) -> tuple[Project, list[str]]:
    listed = content.get("scenarios")
    if not (isinstance(listed, list) and listed and all(isinstance(s, dict) for s in listed)):
        raise Damaged("scenarios")
    scenarios, notes = [], []
    for index, stored in enumerate(listed):
        where = f"scenarios[{index}]"
        name = decode(str, stored.get("name"), f"{where}.name")
        inputs = decode(Inputs, stored.get("inputs"), f"{where}.inputs")
        inputs = migrated(inputs, version)
        schedule = None
        try:
            if stored.get("plan") is not None:
                plan = decode(_StoredPlan, stored["plan"], f"{where}.plan")
                schedule = _schedule(plan, migrated(plan.made_for or inputs, version))
        except (Damaged, DataError, NoPlanError, OverflowError) as error:
            text = tr(
                "The stored plan of {name} does not pass the check, so it was left out. "
                "Its data and pins are all there: optimise again. ({why})"
            )
            notes.append(text.format(name=name, why=str(error).partition("\n")[0]))
        scenarios.append(Scenario(name, inputs, schedule))
    current = decode(int, content.get("current", 0), "current")
    if current not in range(len(scenarios)):
        raise Damaged("current")
    project = Project(tuple(scenarios), current, _options(content.get("options", {})))
    issues = decode(tuple[Issue, ...], content.get("issues", []), "issues")
    project = replace(project, issues=issues)
    records: _Records = decode(_Records, content.get("records", {}), "records")
    return project.with_records(records.move_log, records.past_calls), notes


def _schedule(stored: _StoredPlan, inputs: Inputs) -> Schedule:
    grid = grid_of(inputs)
    plan = grid.plan(stored.timetable)
    believable = stored.lower_bound <= grid.problem.objective(plan) + TOLERANCE
    bound = stored.lower_bound if believable else 0.0
    return Schedule(grid.inputs, plan, stored.method, bound, stored.seconds, stored.baseline)


def _options(stored: object) -> Options:
    options: Options = decode(Options, stored, "options")
    counts = (options.iterations, options.threads, options.risk_runs, options.swarm.particles)
    amounts = (options.seconds, options.seed, options.move_threshold)
    spreads = (options.rate_spread, options.delay_hours)
    if (
        options.method not in METHODS
        or any(count is not None and not 1 <= count < 2**31 for count in counts)
        or any(amount is not None and amount < 0 for amount in (*amounts, *spreads))
    ):
        raise Damaged("options")
    return options
