from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.files.export import work_listings
from baqcasp_desktop.files.export.handover import handovers
from baqcasp_desktop.files.export.shift_orders import crane_orders, driver_orders
from tests.files.export.plans import one_changeover, records, two_quays
from tests.terminal.analysis.bottlenecks import planned, random_terminal


def test_orders_say_travel_and_handover_and_the_moves_allow_for_them():
    night, day = handovers(schedule := one_changeover())
    assert [row[1:5] for row in crane_orders(night).rows] == [
        ("06:00–07:00", "Amina", 6, 30),
        ("07:00–08:00", "Baraka", 6, 25),
    ]
    assert [row["Order"] for row in records(crane_orders(night))] == [
        "Alpha, at 0-50 m. Finish this part.",
        "Alpha, at 100-150 m. Travel 100 m and set up (5 min). Relieve Amina (5 min).",
    ]
    ((_, when, *gang, order),) = crane_orders(day).rows
    assert (when, gang) == ("08:00–10:00", ["Chausiku", 6, 30])
    assert order.endswith("Relieve Baraka (5 min). Trucks: 1 from 09:00. Finish this part.")
    assert night.vessels().rows[0][-3:] == (85, 55, 30)
    assert driver_orders(night).rows == (
        ("Amina", "QC1 06:00–07:00"),
        ("Baraka", "QC1 07:00–08:00"),
    )
    second = records(work_listings.crane_plan(schedule))[1]
    assert [second[k] for k in ("Travel and set-up (min)", "Handover (min)", "Moves")] == [5, 5, 25]


def test_orders_name_the_quay_and_the_tide():
    shift = handovers(planned(two_quays()))[0]
    assert any("Deep, at South " in row[-1] for row in crane_orders(shift).rows)
    assert ("09:00", "Deep berths: tide window 09:00–15:00.") in shift.notices().rows


@settings(max_examples=20)
@given(st.integers(0, 10_000))
def test_the_orders_add_up_to_each_shifts_moves(seed):
    for shift in handovers(planned(random_terminal(seed))):
        ordered, turns = 0, Counter()
        for row in records(crane_orders(shift)):
            ordered += row["Moves"] or 0
            turns[row["Driver"], row["Crane"]] += bool(row["Driver"])
        assert ordered == sum(row["This shift"] or 0 for row in records(shift.vessels()))
        told = {row["Driver"]: row["On the cranes"] for row in records(driver_orders(shift))}
        assert all(crane in told[driver] for driver, crane in +turns)
