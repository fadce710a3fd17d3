from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.terminal.cells.kinds import TBA, BadCell
from baqcasp_desktop.terminal.edits import alongside, replanning
from baqcasp_desktop.terminal.edits.arrivals import with_arrivals
from baqcasp_desktop.terminal.edits.call_reports import CallReport, Status
from baqcasp_desktop.terminal.edits.merging import merge
from baqcasp_desktop.terminal.edits.merging_calls import Fate
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, call_key, total_moves
from tests.terminals import DEFAULT_RULES, TIDE, at, operator, terminal, two_quays, vessel

ALPHA, BRAVO = CallKey("Alpha", "007N"), CallKey("Bravo")
TODAY = Inputs(
    terminal(vessels=[
        vessel("Alpha", voyage="007N", priority=2.0, bay_moves=(120, 0, 60)), vessel("Bravo", 1),
    ]),
    (BerthPin(ALPHA, 50.0, at(1)), BerthPin(BRAVO, 0.0)),
)  # fmt: skip


def fates(merged):
    return [(change.fate, str(change.call)) for change in merged.calls]


def test_new_changed_and_withdrawn_calls():
    listed = (vessel("MV ALPHA", 3, moves=90, voyage="7n"), vessel("Alpha", 40, voyage="008S"))
    merged = merge(TODAY, {"vessels": listed})
    assert fates(merged) == [
        (Fate.NEW, "Alpha 008S"), (Fate.CHANGED, "Alpha 007N"), (Fate.WITHDRAWN, "Bravo"),
    ]  # fmt: skip
    assert "Moves 180 → 90" in merged.calls[1].details
    alpha = merged.inputs.tables.vessels[0]
    assert (alpha["eta"], alpha["priority"], alpha["bay_moves"]) == (at(3), 2, (60, 0, 30))
    assert merged.inputs.pins == TODAY.pins[:1]
    assert ["now arrives" in merged.notes[0], "Bravo" in merged.notes[1]] == [True, True]


def test_the_same_list_changes_nothing():
    merged = merge(TODAY, {"vessels": (vessel("Alpha"), vessel("Bravo", 1))})
    assert (merged.inputs, merged.calls, merged.notes) == (TODAY, (), ())


def test_missing_calls_can_be_kept():
    merged = merge(TODAY, {"vessels": (vessel("Alpha"),)}, withdraw=False)
    assert fates(merged) == [(Fate.KEPT, "Bravo")]
    assert merged.inputs.pins == TODAY.pins


def test_a_call_set_aside_leaves_a_project_that_can_be_planned():
    merged = merge(TODAY, {"vessels": (vessel("Alpha"), Row(vessel="Bravo", eta=TBA))})
    assert grid_of(merged.inputs).keys == (ALPHA,)


def test_a_vessel_alongside_stays_with_the_moves_that_are_left():
    today = Inputs(terminal(vessels=[vessel("Alpha", moves=40, alongside_m=0.0)]))
    for listed in ((vessel("Alpha"), vessel("Delta", 99)), (vessel("Delta", 99),)):
        tables = merge(today, {"vessels": listed}).inputs.tables
        assert (tables.vessels[0], tables.plan_start) == (today.tables.vessels[0], at(0))


def test_a_stale_plan_start_follows_the_list():
    merged = merge(Inputs(terminal()), {"vessels": (vessel("Delta", 2000.5),)})
    assert merged.inputs.tables.plan_start == at(2000)
    assert "Plan start moves" in merged.notes[0]


def test_what_names_an_operator_who_has_gone_is_released_and_told():
    pin = CranePin(CallKey("Alpha"), 0, "QC1", at(0), at(2), "OP3")
    today = Inputs(terminal(downtime=[Row(resource="OP3", start=at(4), end=at(5))]), (pin,))
    merged = merge(today, {"operators": (operator("op1"),)})
    assert merged.inputs.pins == (replace(pin, operator=None),)
    assert len(merged.notes) == 2
    assert list(grid_of(merged.inputs).operator_index) == ["OP1"]


def test_tomorrows_roster_keeps_the_shifts_of_other_days():
    tonight, replaced, later = (operator("OP1", 30, at(h), at(h + 8)) for h in (16, 40, 64))
    tomorrow = operator("OP2", 25, at(24), at(32))
    today = Inputs(terminal(operators=[tonight, replaced, later]))
    assert merge(today, {"operators": (tomorrow,)}).inputs.tables.operators == (
        tonight, later, tomorrow,
    )  # fmt: skip


def test_tide_heights_replace_only_those_of_their_own_time():
    listed = (Row(time=at(5), height_m=3.0), Row(time=at(13), height_m=0.5))
    merged = merge(Inputs(terminal(tide_heights=TIDE)), {"tide_heights": listed})
    assert merged.inputs.tables.tide_heights == (TIDE[0], *listed, *TIDE[3:])
    assert "Removed: 2" in merged.notes[0]


@pytest.mark.parametrize(("table", "cells"), [("downtime", {"resource": "QC1"}), ("tides", {})])
def test_stops_and_tide_windows_replace_only_those_of_their_own_dates(table, cells):
    under_way, moved, later, new = (
        Row(**cells, start=at(start), end=at(end))
        for start, end in ((0, 48), (217, 220), (300, 304), (218, 226))
    )
    merged = merge(Inputs(terminal(**{table: [under_way, moved, later]})), {table: (new,)})
    assert merged.inputs.tables.rows(table) == (under_way, later, new)
    assert ["Wed 20 Jan 07:00 – Wed 20 Jan 10:00" in note for note in merged.notes] == [True]


def test_a_list_does_not_move_a_vessel_alongside_and_a_lost_quay_frees_its_pins():
    calls = [vessel("Alpha", quay="North", alongside_m=0.0), vessel("Bravo")]
    pin = BerthPin(CallKey("Bravo"), 0.0, at(3), "South")
    inputs = Inputs(two_quays(vessels=calls), (pin,))
    found = {"vessels": (vessel("Alpha", quay="South"), calls[1]), "quays": inputs.tables.quays[:1]}
    merged = merge(inputs, found)
    assert merged.inputs.tables.vessels[0]["quay"] == "North"
    assert merged.inputs.pins == (BerthPin(pin.call, berth=at(3)),)
    assert "South is no longer listed" in merged.notes[0]


SLOW, NEXT = CallKey("Slow", "1N"), CallKey("Next", "2N")
BERTHS = [Row(berth="B1", from_m=0.0, to_m=400.0), Row(berth="B2", from_m=400.0, to_m=800.0)]


def slow(eta, moves=1500, voyage="1N", **cells):
    return vessel("Slow", eta, 300, moves, voyage=voyage, **cells)


def following(eta=26):
    return vessel("Next", eta, 300, 500, voyage="2N")


def plan(inputs):
    return optimising.optimise(inputs, Options(method="fcfs", threads=1))[0]


def next_morning(*calls, freeze=False, quay_m=400.0, **tables):
    """A day later, on a quay for one ship, with the plan's own forecast accepted."""
    day = plan(Inputs(terminal({**DEFAULT_RULES, "quay_m": quay_m}, vessels=calls, **tables)))
    past = replanning.freeze_at(day, at(24), replanning.standings(day.inputs, day, at(24)))
    if freeze:
        return replanning.frozen(day.inputs, day, past)
    return replanning.rolled_forward(day.inputs, past)


def listed(inputs, rows, *reports):
    """The merge, the moves left of each ship alongside, and the first plan's visits."""
    merged = merge(inputs, {"vessels": tuple(rows)}, reports=reports)
    hulls = alongside.hulls_at_quay(merged.inputs)
    left = {call: alongside.moves_left(merged.inputs, call) for call in hulls}
    again = merge(merged.inputs, {"vessels": tuple(rows)}, reports=reports)
    assert again.inputs == merged.inputs
    return merged, left, {visit.call: visit for visit in plan(merged.inputs).visits}


rolled_or_frozen = pytest.mark.parametrize("freeze", [False, True])


@rolled_or_frozen
@pytest.mark.parametrize("next_eta", [20, 26])
def test_a_ship_that_is_still_on_berth_keeps_its_place_and_its_balance(freeze, next_eta):
    today = next_morning(slow(0), following(next_eta), freeze=freeze)
    assert SLOW not in alongside.hulls_at_quay(today)
    report = CallReport(SLOW, Status.ON_BERTH, atb=at(16), balance=900, whole_moves=1500)
    merged, left, visits = listed(today, [slow(16, 900), following(next_eta)], report)
    assert left == {SLOW: 900}
    assert visits[NEXT].etb >= visits[SLOW].etd >= at(34)
    assert "900 moves are still to do" in next(c.details for c in merged.calls if c.call == SLOW)


@rolled_or_frozen
def test_a_balance_overrules_the_moves_that_the_plan_had_left(freeze):
    today = next_morning(slow(17), following(), freeze=freeze)
    report = CallReport(SLOW, Status.ON_BERTH, atb=at(22), balance=1400, whole_moves=1500)
    assert listed(today, [slow(22, 1400), following()], report)[1] == {SLOW: 1400}


@rolled_or_frozen
def test_the_balance_of_a_newer_list_is_counted_from_the_plans_start(freeze):
    today = next_morning(slow(17), following(), freeze=freeze)
    report = CallReport(SLOW, Status.ON_BERTH, atb=at(20), balance=700, whole_moves=1500)
    gone = CallReport(CallKey("Other"), Status.SAILED, atd=at(28))
    merged, left, _ = listed(today, [slow(20, 700), following()], report, gone)
    assert left == {SLOW: 1100}
    assert "balances are raised" in merged.notes[0]


def test_a_first_list_does_not_sail_a_ship_before_the_list_was_made():
    first = Inputs(terminal(vessels=[vessel("Slow", 0, 150, 30), vessel("Next", 10, 100, 80)]))
    reports = [
        CallReport(CallKey("Slow"), Status.ON_BERTH, atb=at(0), balance=30, whole_moves=900),
        CallReport(CallKey("Next"), Status.ON_BERTH, atb=at(10), balance=80, whole_moves=100),
    ]
    inputs, notes = with_arrivals(first, reports)
    assert [row["moves"] for row in inputs.tables.vessels] == [900, 100]
    assert "balances are raised" in notes[0]


@rolled_or_frozen
def test_a_later_atb_and_a_new_total_change_the_moves_left(freeze):
    today = next_morning(slow(16), following(), freeze=freeze)
    done = 1500 - alongside.moves_left(today, SLOW)
    report = CallReport(SLOW, Status.ON_BERTH, atb=at(20))
    left = listed(today, [slow(20, 1600), following()], report)[1]
    assert left == {SLOW: round(1600 - done / 2)}


@rolled_or_frozen
def test_a_ship_that_has_sailed_frees_its_berth(freeze):
    today = next_morning(slow(17), following(), freeze=freeze)
    merged, left, visits = listed(today, [following()], CallReport(SLOW, Status.SAILED, atd=at(23)))
    assert (left, visits[NEXT].etb, fates(merged)) == ({}, at(26), [(Fate.SAILED, "Slow 1N")])


@rolled_or_frozen
def test_a_ships_next_call_is_not_the_one_alongside(freeze):
    today = next_morning(slow(17, voyage=None), following(), freeze=freeze)
    merged, left, _ = listed(today, [following(), slow(113, 900, voyage=None)])
    assert left == {CallKey("Slow"): alongside.moves_left(today, CallKey("Slow"))}
    assert fates(merged) == [(Fate.NEW, "Slow (15 Jan 23:00)"), (Fate.KEPT, "Slow")]


@rolled_or_frozen
def test_a_call_that_is_put_back_has_its_whole_moves_and_a_later_request(freeze):
    today = next_morning(slow(17, 900, requested_departure=at(37)), following(), freeze=freeze)
    merged, left, visits = listed(today, [following(), slow(130, None)])
    row = alongside.row_of(merged.inputs, SLOW)
    assert (left, total_moves(row), row["requested_departure"]) == ({}, 900, at(150))
    assert visits[SLOW].etb == at(130)
    assert "Requested departure lay before the new ETA" in merged.calls[0].details


def test_a_call_that_was_seen_off_stays_away_unless_the_list_says_otherwise():
    today, rows = next_morning(slow(0), following()), [slow(0), following()]
    assert set(listed(today, rows)[2]) == {NEXT}
    assert set(listed(today, rows, CallReport(SLOW, Status.EXPECTED))[2]) == {SLOW, NEXT}


def test_ships_on_berth_lie_at_the_berth_that_the_list_names():
    calls = [slow(0, berth="B2"), following(5).replace(berth="B1")]
    first = Inputs(terminal({**DEFAULT_RULES, "quay_m": 800.0}, vessels=calls, berths=BERTHS))
    reports = [CallReport(call, Status.ON_BERTH) for call in (SLOW, NEXT)]
    one, other = plan(with_arrivals(first, reports)[0]).visits
    assert (one.alongside, one.low_m, other.etb, other.low_m) == (True, 450, at(5), 50)
    today = next_morning(slow(17, preferred_m=0.0), quay_m=800.0, berths=BERTHS)
    assert listed(today, [slow(17, berth="B2")], reports[0])[2][SLOW].low_m == 450


@rolled_or_frozen
@pytest.mark.parametrize(("loa_m", "ships"), [(380.0, 2), (520.0, 1)])
def test_a_true_length_does_not_put_two_hulls_on_the_same_metres(freeze, loa_m, ships):
    today = next_morning(slow(17), following(18), freeze=freeze, quay_m=700.0)
    merged, left, _ = listed(today, [slow(17).replace(loa_m=loa_m), following(18)])
    assert len(left) == ships and merged.notes


def test_a_bay_list_replaces_only_that_of_its_own_ship():
    alpha, bravo = Row(vessel="Alpha", bay=2, load=9), Row(vessel="Bravo", bay=6, load=9)
    newer = Row(vessel="ALPHA", bay=10, load=4)
    merged = merge(Inputs(terminal(bay_list=[alpha, bravo])), {"bay_list": (newer,)})
    assert merged.inputs.tables.bay_list == (bravo, newer)
    assert merged.notes == ("This bay list replaces the earlier one of Alpha.",)


def test_a_list_of_past_calls_leaves_the_plan_alone():
    today = Inputs(terminal(vessels=[slow(5), vessel("Alpha", 9)]))
    past = [
        CallReport(call, Status.SAILED, eta=at(-hours), atd=at(20 - hours))
        for call, hours in ((SLOW, 900), (CallKey("Alpha"), 160), (CallKey("Alpha"), 70))
    ]
    merged = merge(today, {}, reports=past)
    assert (merged.inputs, merged.calls) == (today, ())


@cache
def crowded_morning(freeze):
    calls = [
        vessel(f"Ship {n}", 5 * n, 180 + 30 * n, 700, voyage=f"{n}N" * (n % 2) or None)
        for n in range(7)
    ]
    return next_morning(*calls, freeze=freeze, quay_m=800.0, berths=BERTHS)


def maybe(values):
    return st.none() | values


list_rows = st.fixed_dictionaries({
    "eta": st.integers(0, 60).map(at) | st.sampled_from([TBA, BadCell("soon", "No.")]),
    "loa_m": maybe(st.sampled_from([150.0, 390.0, BadCell("long", "No.")])),
    "moves": maybe(st.integers(0, 900)),
    "berth": maybe(st.sampled_from(["B1", "B2", "B9"])),
})  # fmt: skip
statements = st.fixed_dictionaries({
    "status": st.sampled_from(Status),
    "atb": maybe(st.integers(0, 30).map(at)),
    "balance": maybe(st.integers(0, 900)),
})  # fmt: skip


@given(st.booleans(), st.dictionaries(st.integers(0, 8), st.tuples(list_rows, maybe(statements))))
@settings(max_examples=60)
def test_any_list_leaves_hulls_apart_and_tells_of_every_call_that_it_changes(freeze, entries):
    today, rows, reports = crowded_morning(freeze), [], []
    for n, (cells, said) in entries.items():
        row = Row(vessel=f"Ship {n}", voyage=f"{n}N" * (n % 2) or None, **cells)
        if said:
            reports.append(CallReport(call_key(row), **said))
        if not said or said["status"] in (Status.EXPECTED, Status.ON_BERTH):
            rows.append(row)
    merged = merge(today, {"vessels": tuple(rows)}, reports=reports)
    hulls = alongside.hulls_at_quay(merged.inputs).values()
    assert not any(one.overlaps(other) for one, other in combinations(hulls, 2))
    changed = set(today.tables.vessels) ^ set(merged.inputs.tables.vessels)
    told = " ".join([*merged.notes, *(str(change.call) for change in merged.calls)])
    assert all(row["vessel"] in told for row in changed)
    calls = merged.inputs.tables.calls
    if calls and not any(isinstance(cell, BadCell) for row in rows for cell in row.values()):
        assert plan(merged.inputs)


def test_ships_on_berth_stay_within_their_berths_when_their_true_lengths_come():
    calls = [slow(-2, berth="B1", atb=at(-2)), following(5).replace(berth="B2", atb=at(5))]
    settings = {**DEFAULT_RULES, "quay_m": 800.0}
    tables = terminal(settings, vessels=[row.replace(loa_m=None) for row in calls], berths=BERTHS)
    reports = [CallReport(call, Status.ON_BERTH) for call in (SLOW, NEXT)]
    ships = tuple(Row(vessel=name, loa_m=380.0) for name in ("Slow", "Next"))
    merged = merge(with_arrivals(Inputs(tables), reports)[0], {"ships": ships})
    one, other = plan(merged.inputs).visits
    assert (one.low_m, other.low_m, other.etb) == (0, 400, at(5))


def test_a_stop_under_way_that_a_new_one_overlaps_is_kept_and_told():
    old, new = (Row(resource="QC1", start=at(start), end=at(start + 48)) for start in (0, 0.5))
    merged = merge(Inputs(terminal(downtime=[old])), {"downtime": (new,)})
    assert merged.inputs.tables.downtime == (old, new)
    assert "is kept too" in merged.notes[0]


def test_a_ship_on_berth_frees_the_time_of_a_call_that_was_pinned_at_its_place():
    calls = (vessel("Alpha", 2), vessel("Bravo", 1), vessel("Charlie", 40))
    times = {"Alpha": 8, "Bravo": 1, "Charlie": 40}
    pins = tuple(BerthPin(CallKey(name), 0.0, at(hours)) for name, hours in times.items())
    report = CallReport(CallKey("Alpha"), Status.ON_BERTH, at(2), atb=at(2))
    merged = merge(Inputs(terminal(vessels=calls), pins), {"vessels": calls}, reports=[report])
    assert [pin.berth for pin in merged.inputs.pins] == [at(2), None, at(40)]
