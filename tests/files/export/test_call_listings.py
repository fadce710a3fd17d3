from dataclasses import replace

from baqcasp_desktop.files.export import call_listings
from baqcasp_desktop.terminal.plans.optimising import optimise
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey
from tests.files.export.plans import records, two_lines, two_quays
from tests.terminal.analysis.bottlenecks import planned
from tests.terminals import at, terminal, vessel


def by_name(listing):
    return {row[0]: record for row, record in zip(listing.rows, records(listing), strict=True)}


def test_hours_count_from_the_eta_and_the_marks_are_the_hulls():
    plan = call_listings.berth_plan(planned(two_lines(0.5, bollard_spacing_m=25.0)))
    alpha = by_name(plan)["Alpha"]
    assert (alpha["Arrives"], alpha["Berths"], alpha["Waiting (h)"]) == (at(0.5), at(1), 0.5)
    assert alpha["To (m)"] - alpha["From (m)"] == abs(alpha["Bow (m)"] - alpha["Stern (m)"]) == 148
    assert alpha["Bollards"] and by_name(plan)["Bravo"]["Bow (m)"] is None


def test_a_typed_time_and_place_stand_as_typed():
    pin = BerthPin(CallKey("Alpha", ""), 62.0, at(1).replace(minute=20))
    inputs = Inputs(terminal(vessels=[vessel("Alpha")]), (pin,))
    (alpha,) = records(call_listings.berth_plan(optimise(inputs, Options(method="fcfs"))[0]))
    assert (alpha["From (m)"], alpha["To (m)"], alpha["Berths"]) == (62, 212, pin.berth)


def test_each_quay_has_its_own_marks_and_berths():
    schedule = planned(two_quays())
    deep = by_name(call_listings.berth_plan(schedule))["Deep"]
    assert [deep[k] for k in ("Quay", "Berth", "From (m)", "To (m)")] == ["South", "S1", 0, 150]
    terms = by_name(call_listings.promises(schedule))
    wanted = {"Preferred at": "North 0 m", "Lies off it by (m)": "other quay"}
    assert wanted.items() <= terms["Deep"].items()
    assert terms["Deep"]["Tide to berth"] == "09:00–15:00"
    assert terms["Long"]["Window"] == "Mon 05:00–Mon 09:00, arrives on window"


def test_a_plain_terminal_has_none_of_that():
    schedule = planned(terminal({"longest_wait_h": 24.0}))
    assert not call_listings.promises(schedule).rows
    assert not {"Quay", "Bollards", "Side"} & set(records(call_listings.berth_plan(schedule))[0])


def test_a_ship_past_its_berth_by_is_named():
    tables = terminal({"quay_m": 150.0})
    calls = (vessel("Alpha", alongside_m=0.0), vessel("Bravo", berth_by=at(0.5)))
    schedule = planned(replace(tables, vessels=calls))
    assert call_listings.missed(schedule).rows == (("Bravo", 2, 1.5),)
    assert by_name(call_listings.berth_plan(schedule))["Bravo"]["Past Berth by (h)"] == 1.5


def test_on_paper_neighbouring_cranes_are_a_range():
    (alpha,) = records(
        call_listings.berth_plan(planned(terminal(vessels=[vessel("A")])), narrow=True)
    )
    assert (alpha["Cranes"], alpha["Gangs"]) == ("QC1–QC3", "3")


def test_the_lines_are_told_that_a_vessel_alongside_has_only_its_moves_to_do():
    def notes(**cells):
        schedule = planned(terminal({"plan_start": at(0)}, vessels=[vessel("Alpha", **cells)]))
        return call_listings.for_the_lines(schedule, call_listings.EVERYTHING, [0]).notes

    assert "still to do on Mon 11 Jan 06:00" in notes(alongside_m=0.0)[0]
    assert not notes()
