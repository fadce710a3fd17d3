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
from baqcasp_desktop.files.stored_inputs import read_inputs
from baqcasp_desktop.terminal.plans.issued_plans import Issue
from baqcasp_desktop.terminal.plans.optimising import METHODS
from baqcasp_desktop.terminal.plans.option_limits import within_limits
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.plans.stored_plans import (
    RejectedSchedule,
    StoredPlan,
    restored,
    stored,
)
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.records.rates import MoveLog
from baqcasp_desktop.translation import tr

SUFFIX = ".baqcasp"
FORMAT = "baqcasp-project"
VERSION = 3
MAX_MEGABYTES = 200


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
            {"name": each.name, "inputs": encode(each.inputs), "plan": _encoded_plan(each)}
            for each in project.scenarios
        ],
    }
    if project.move_log or project.past_calls:
        content["records"] = encode(_Records(project.move_log, project.past_calls))
    write_atomically(Path(path), dumps(content), keep_previous)


def load_project(path: Path) -> Project:
    return read_project(path)[0]


def read_project(path: Path) -> tuple[Project, list[str]]:
    """The project, and a note on each stored plan that needs mending. Raises `FileError`."""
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


def _encoded_plan(scenario: Scenario) -> dict[str, Any] | None:
    plan, made_for = scenario.waiting, None
    if schedule := scenario.schedule:
        plan = stored(schedule)
        made_for = None if schedule.inputs == scenario.inputs else schedule.inputs
    return encode(plan) | {"made_for": encode(made_for)} if plan else None


def _project(content: dict[str, Any], version: int) -> tuple[Project, list[str]]:
    listed = content.get("scenarios")
    if not (isinstance(listed, list) and listed and all(isinstance(s, dict) for s in listed)):
        raise Damaged("scenarios")
    scenarios = [_scenario(each, f"scenarios[{n}]", version) for n, each in enumerate(listed)]
    text = tr(
        "The stored plan of {name} breaks a rule that this release checks. It keeps its places, "
        "times and pins. Mend any problems that are listed, then choose Update the plan."
    )
    notes = [
        text.format(name=each.name)
        for each in scenarios
        if each.waiting or isinstance(each.schedule, RejectedSchedule)
    ]
    current = decode(int, content.get("current", 0), "current")
    if current not in range(len(scenarios)):
        raise Damaged("current")
    issues = decode(tuple[Issue, ...], content.get("issues", []), "issues")
    options = _options(content.get("options", {}))
    project = Project(tuple(scenarios), current, options, issues=issues)
    records: _Records = decode(_Records, content.get("records", {}), "records")
    return project.with_records(records.move_log, records.past_calls), notes


def _scenario(content: dict[str, Any], where: str, version: int) -> Scenario:
    name = decode(str, content.get("name"), f"{where}.name")
    inputs = made_for = migrated(read_inputs(content.get("inputs"), f"{where}.inputs"), version)
    if (told := content.get("plan")) is None:
        return Scenario(name, inputs)
    plan: StoredPlan = decode(StoredPlan, told, f"{where}.plan")
    if version < 3:  # Its bound was found under other rules.
        plan = replace(plan, lower_bound=0.0)
    if told.get("made_for") is not None:
        made_for = migrated(read_inputs(told["made_for"], f"{where}.plan.made_for"), version)
    schedule = restored(plan, made_for)
    return Scenario(name, inputs, schedule, None if schedule else plan)


def _options(content: object) -> Options:
    options: Options = decode(Options, content, "options")
    if options.method not in METHODS or min(options.rate_spread, options.delay_hours) < 0:
        raise Damaged("options")
    return replace(within_limits(options), swarm=within_limits(options.swarm))
