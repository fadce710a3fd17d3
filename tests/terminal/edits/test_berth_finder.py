from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.terminal.edits import call_edits, replanning
from baqcasp_desktop.terminal.edits.berth_finder import find_slots
from baqcasp_desktop.terminal.edits.edit import Impossible, carried_out
from baqcasp_desktop.terminal.plans.optimising import NoPlanError, restaffed
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from solver import check
from tests.schedules import ALPHA, BRAVO, planned, roomy
from tests.terminals import DEFAULT_RULES, at, operator, terminal, vessel

EXTRA = CallKey("Extra")


def slots_for(before, **cells):
    inputs = call_edits.add_call(before.inputs, vessel("Extra", **cells)).inputs
    return find_slots(before, inputs, EXTRA)


def one_berth():
    """Alpha is worked in hours 0 to 2 and Bravo in 3 to 7, which leaves a gap of one hour."""
    return planned(roomy({"quay_m": 150.0}, vessels=[vessel("Alpha"), vessel("Bravo", 3, 150, 360)],
                         cranes=[Row(crane=f"QC{n}") for n in range(3)]))  # fmt: skip


def test_a_ship_that_fits_the_gap_gets_it():
    first = slots_for(one_berth(), eta=1, moves=90)[0]
    assert (first.visit.etb, first.visit.etd, first.delays) == (at(2), at(3), ())


def test_an_earlier_slot_says_whom_it_delays_and_is_booked_as_offered():
    before = one_berth()
    slots = slots_for(before, eta=2, moves=180)
    assert (slots[0].visit.etb, slots[0].delays) == (at(7), ())
    earlier = next(slot for slot in slots if slot.delays)
    assert (earlier.visit.etb, earlier.visit.etd, earlier.delays) == (at(2), at(4), ((BRAVO, 1),))
    assert carried_out(earlier.booking(before), before).plan == earlier.schedule.plan
    with pytest.raises(Impossible, match="changed"):
        carried_out(earlier.booking(before), one_berth())


def test_a_late_ship_is_found_a_new_slot():
    before = one_berth()
    inputs = call_edits.set_cells(before.inputs, ALPHA, eta=at(4)).inputs
    first = find_slots(before, inputs, ALPHA)[0]
    assert (first.visit.etb, first.schedule.plan.calls[1]) == (at(7), before.plan.calls[1])


def test_a_ship_that_fits_nowhere_is_refused_with_the_reason():
    with pytest.raises(NoPlanError, match="Extra"):
        slots_for(one_berth(), loa_m=400)


ships = st.fixed_dictionaries({
    "eta": st.integers(0, 30), "loa_m": st.integers(80, 260), "moves": st.integers(20, 500),
    "after_cargo_h": st.sampled_from([None, 2.0]),
})  # fmt: skip


@given(
    st.lists(ships, min_size=1, max_size=6),
    ships,
    st.sampled_from([None, 1, 2]),
    st.sampled_from([ALL_CRANES, CHANNEL, "QC2"]),
    st.integers(0, 12),
    st.none() | st.integers(1, 3),
)
@settings(max_examples=40)
def test_a_harmless_slot_moves_nobody(calls, extra, pilots, stopped, frozen_h, gangs):
    tables = terminal(
        {**DEFAULT_RULES, "quay_m": 600.0, "break_h": 1.0, "pilots": pilots, "passage_min": 120.0},
        vessels=[vessel(f"Ship {n}", **cells) for n, cells in enumerate(calls)],
        cranes=[Row(crane=f"QC{n}") for n in range(1, 5)],
        operators=[operator(f"OP{n}", 22 + 2 * n) for n in range(5)],
        downtime=[Row(resource=stopped, start=at(9), end=at(14))],
    )
    before = planned(tables)
    before = restaffed(before.inputs.with_gangs(at(16), at(24), gangs), before)
    if frozen_h:
        state = replanning.standings(before.inputs, before, at(frozen_h))
        past = replanning.freeze_at(before, at(frozen_h), state)
        before = replace(before, inputs=replanning.frozen(before.inputs, before, past))
    slots = slots_for(before, **extra)
    assert not slots[0].delays
    for slot in slots:
        booked = carried_out(slot.booking(before), before)
        assert not check(booked.grid.problem, booked.plan)
        assert slot.visit.etb >= max(at(extra["eta"]), at(frozen_h))
        assert (booked.plan.calls[:-1] == before.plan.calls) == (not slot.delays)
