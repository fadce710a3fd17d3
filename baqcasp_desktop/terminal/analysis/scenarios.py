"""Changes to a project's list of scenarios. Each gives a new project, so each can be undone."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.translation import tr


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    """`wanted`, with a number after it if it is taken."""
    used = {name.casefold() for name in taken}
    names = (wanted if n == 1 else f"{wanted} {n}" for n in count(1))
    return next(name for name in names if name.casefold() not in used)


def name_fault(project: Project, name: str, renaming: bool) -> str | None:
    """Why `name` will not do for a new scenario, or for the current one."""
    others = [s for i, s in enumerate(project.scenarios) if not (renaming and i == project.current)]
    if not name.strip():
        return tr("Give the scenario a name.")
    if any(other.name.casefold() == name.strip().casefold() for other in others):
        return tr("Another scenario has this name. Choose a different one.")
    return None


def added(project: Project, scenario: Scenario, switch: bool = True) -> Project:
    name = unused_name(scenario.name, (other.name for other in project.scenarios))
    return replace(
        project,
        scenarios=(*project.scenarios, replace(scenario, name=name)),
        current=len(project.scenarios) if switch else project.current,
    )


def duplicated(project: Project, name: str) -> Project:
    return added(project, replace(project.scenario, name=name))


def renamed(project: Project, name: str) -> Project:
    return project.with_scenario(replace(project.scenario, name=name))


def deleted(project: Project) -> Project:
    """Without the current scenario, unless it is the only one."""
    rest = project.scenarios[: project.current] + project.scenarios[project.current + 1 :]
    return (
        replace(project, scenarios=rest, current=max(0, project.current - 1)) if rest else project
    )
