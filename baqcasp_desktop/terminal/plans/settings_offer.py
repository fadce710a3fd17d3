"""Offers the recommended settings, once, to a project that was made without them."""

from dataclasses import replace

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.recommended import RECOMMENDED, with_recommended
from baqcasp_desktop.translation import tr
from solver.rules import check


def is_due(project: Project) -> bool:
    """Someone who has set any of them, even to 0, knows of them."""
    tables = [scenario.inputs.tables for scenario in project.scenarios]
    known = any(key in each.settings for each in tables for key in RECOMMENDED)
    return not (project.offer_answered or known) and any(each.vessels for each in tables)


def effects(scenario: Scenario) -> list[str]:
    """A sentence for each rule, with what it finds in the scenario's plan if that is up to date."""
    rules = [
        tr(
            "Cranes travel at {crane_speed:g} m a minute and take {set_up_min:g} minutes to set "
            "up, and operators take {handover_min:g} to hand over."
        ),
        tr("Cranes stay on a ship once begun."),
        tr("No ship should wait more than {longest_wait_h:g} h."),
    ]
    found = ["", "", ""]
    if scenario.schedule and not scenario.out_of_date:
        found = _findings(scenario.schedule)
    return [
        f"{rule.format(**RECOMMENDED)} {each}".strip()
        for rule, each in zip(rules, found, strict=True)
    ]


def answered(project: Project, accepted: bool) -> Project:
    """If accepted, every scenario has them, and its plan is out of date."""
    scenarios = project.scenarios
    if accepted:
        scenarios = tuple(replace(each, inputs=_switched_on(each.inputs)) for each in scenarios)
    return replace(project, scenarios=scenarios, offer_answered=True)


def _switched_on(inputs: Inputs) -> Inputs:
    return replace(inputs, tables=with_recommended(inputs.tables))


def _findings(schedule: Schedule) -> list[str]:
    broken = check(grid_of(_switched_on(schedule.inputs)).problem, schedule.plan)
    unfinished = len({each.vessel for each in broken if each.rule == "R7"})
    idle = sum(visit.without_crane_h for visit in schedule.visits)
    longest = max(schedule.visits, key=lambda visit: visit.wait_h)
    late = tr("In this plan, {count} of {all} ships would be unfinished when due to sail.")
    bare = tr("In this plan, ships lie {hours} alongside without one.")
    waits = tr("In this plan, {call} waits {hours}.")
    return [
        late.format(count=unfinished, all=len(schedule.visits)) if unfinished else "",
        bare.format(hours=formats.hours(idle)) if idle else "",
        waits.format(call=longest.call, hours=formats.hours(longest.wait_h))
        if longest.wait_h > RECOMMENDED["longest_wait_h"]
        else "",
    ]
