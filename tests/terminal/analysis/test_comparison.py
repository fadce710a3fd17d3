from dataclasses import replace

from baqcasp_desktop.terminal.analysis import scenarios
from baqcasp_desktop.terminal.analysis.comparison import compare, first_come_schedule, study
from baqcasp_desktop.terminal.plans.project import Project
from tests.terminal.analysis.bottlenecks import LONE, pinned, planned
from tests.terminals import terminal, vessel


def test_departures_are_matched_by_call():
    first = pinned(planned(terminal(vessels=LONE)), "Alpha", hour=3)
    comparison = compare(first, planned(terminal(vessels=[vessel("Bravo", 20, moves=90), *LONE])))
    assert [(str(d.call), d.later) for d in comparison.departures] == [
        ("Alpha", 3),
        ("Bravo", None),
    ]
    assert comparison.sentence("A", "B").startswith("A has 2 h more time in port than B.")
    assert "only one of the two: 1" in comparison.sentence("A", "B")


def test_first_come_first_served_knows_no_pins():
    schedule = planned(terminal())
    assert first_come_schedule(pinned(schedule, "Alpha", hour=9).inputs).plan == schedule.plan


def test_the_study_finds_nothing_to_gain_where_all_operators_are_alike():
    findings = study(planned(terminal(vessels=LONE)), seconds=0.05)
    assert [finding.hours for finding in findings] == [0, 0, 0]
    assert findings[0].sentence == "Planning by operator skill shows no gain on these calls."


def test_scenarios_keep_distinct_names_and_one_always_remains():
    project = scenarios.duplicated(Project(), "main plan")
    assert ([s.name for s in project.scenarios], project.current) == (
        ["Main plan", "main plan 2"],
        1,
    )
    assert scenarios.name_fault(project, "MAIN PLAN ", renaming=True)
    assert scenarios.name_fault(project, " ", renaming=True)
    assert not scenarios.name_fault(project, "Main plan 2", renaming=True)
    rest = scenarios.deleted(replace(project, current=0))
    assert rest.scenario.name == "main plan 2"
    assert scenarios.deleted(rest) == rest
