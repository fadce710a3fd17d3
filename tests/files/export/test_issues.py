from dataclasses import replace

from baqcasp_desktop.files.export import issue_changes
from baqcasp_desktop.files.export.edition import Audience, Edition
from baqcasp_desktop.files.project_file import load_project, save_project
from baqcasp_desktop.terminal.plans.issued_plans import issue_of, recorded
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.plans.revisions import revisions
from tests.files.export.plans import two_lines
from tests.terminal.analysis.bottlenecks import planned
from tests.terminals import at, operator, terminal, vessel

LINES, QUAY = Edition(Audience.LINES), Edition(Audience.QUAY)


def sent(issues, schedule, edition=LINES):
    issue = issue_of(schedule, issues, at(-1))
    return recorded(issues, issue, edition.reader), edition.following(issues, issue, True)


def lone(eta, **tables):
    return planned(terminal(vessels=[vessel("Alpha", eta)], **tables))


def test_an_unchanged_plan_keeps_its_number_also_after_saving(tmp_path):
    issues, _ = sent((), schedule := planned(two_lines()))
    project = Project((Scenario("Main", schedule.inputs, schedule),), issues=issues)
    save_project(project, path := tmp_path / "plan.baqcasp")
    opened = load_project(path)
    issues, edition = sent(opened.issues, opened.scenario.schedule, QUAY)
    assert [(each.number, each.readers) for each in issues] == [(1, ("lines", "quay"))]
    assert (edition.stamp, edition.held) == ("Issue 1 of Mon 11 Jan 2027, 05:00", None)


def test_the_next_issue_lists_new_withdrawn_and_delayed_calls():
    issues, _ = sent((), planned(terminal(vessels=[vessel("Alpha"), vessel("Bravo", 20)])))
    after = planned(terminal(vessels=[vessel("Alpha", 2), vessel("Charlie", 30)]))
    _, edition = sent(issues, after)
    rows = issue_changes.changes_listing(after, edition).rows
    told = {call: change for call, change, _ in rows}
    assert rows[0][2] == "It arrives 2 h later."
    assert edition.issue.number == 2 and list(told) == ["Alpha", "Charlie", "Bravo"]
    assert told["Alpha"] == "Berths Mon 11 Jan 08:00, 2 h later. Sails Mon 11 Jan 10:00, 2 h later."
    hours = after.grid.scale.clock.hours
    brief = [issue_changes.in_brief(each, hours) for each in issue_changes.revised(after, edition)]
    assert brief == ["ETB, ETD +2 h", "New call", "Withdrawn"]


def test_readers_are_told_what_changed_since_the_issue_that_they_got():
    issues, _ = sent((), lone(0))
    for eta in range(1, 6):
        issues, _ = sent(issues, lone(eta), QUAY)
    assert [each.number for each in issues] == [1, 5, 6]
    assert sent(issues, lone(7))[1].held.number == 1
    assert sent(issues, lone(7), replace(LINES, line="Blue"))[1].held.number == 1
    assert sent(issues, lone(7), QUAY)[1].held.number == 6


def test_other_drivers_are_news_to_the_quay_alone():
    issues, _ = sent((), lone(0))
    after = lone(0, operators=[operator(f"New {n}") for n in range(3)])
    assert not issue_changes.revised(after, sent(issues, after)[1])
    assert issue_changes.revised(after, sent(issues, after, QUAY)[1])


def test_having_berthed_or_sailed_is_no_change():
    calls = [vessel("Alpha", moves=60), vessel("Bravo", 5, moves=360)]
    before = planned(terminal(vessels=calls))
    (held,), _ = sent((), before)
    rest = calls[1].replace(alongside_m=before.visits[1].low_m, moves=180)
    after = planned(terminal({"plan_start": at(7)}, vessels=[rest]))
    assert revisions(held, after, now=at(7)) == []
    assert [each.old.call.vessel for each in revisions(held, after, now=at(0))] == ["Alpha"]
