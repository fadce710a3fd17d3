from dataclasses import replace

import numpy as np
import pytest

from solver import Call, CallPin, GangLimit, Past, Plan, Task, WorkPin, check
from solver.plan import UNPLACED
from tests.solver.problems import HORIZON, crane, driver, flags, quay, ship

ALPHA, BRAVO = ship("Alpha", (60, 30), arrival=1), ship("Bravo", (30,), arrival=1)
PROBLEM = quay([ALPHA, BRAVO])
WORK = (Task(1, 0, 0, 0, 6), Task(1, 1, 1, 1, 6), Task(2, 0, 0, 0, 6), Task(2, 1, 3, 1, 6))
PLAN = Plan((Call(0, 1, 3), Call(3, 1, 3)), WORK, ((0, 0, 0), (1, 1, 3)))


def alpha(**fields):
    return {"vessels": (replace(ALPHA, **fields), BRAVO)}


def second_crane(reach=range(4), **fields):
    return {"cranes": (PROBLEM.cranes[0], crane("QC2", reach, **fields))}


def first_task(**fields):
    return {"work": (WORK[0]._replace(**fields), *WORK[1:])}


def closed(period, section):
    closures = np.zeros((HORIZON, 4), np.bool_)
    closures[period, section] = True
    return closures


def test_a_valid_plan_breaks_nothing():
    assert check(PROBLEM, PLAN) == []
    assert PROBLEM.objective(PLAN) == 4


# fmt: off
BREAKS = {
    "before arrival": ("R1", "Alpha berths at period 1", alpha(arrival=2), {}),
    "no stay": ("R1", "Bravo has no possible stay", {}, {"calls": (Call(0, 1, 3), Call(3, 3, 3))}),
    "no berth": ("R1", "Bravo has no berth", {}, {"calls": (Call(0, 1, 3), UNPLACED)}),
    "off the quay": ("R2", "Bravo lies off", {}, {"calls": (Call(0, 1, 3), Call(4, 1, 3))}),
    "overlap": ("R2", "Bravo and Alpha both lie at section 1 at period 1", {},
                {"calls": (Call(0, 1, 3), Call(1, 1, 3))}),
    "shallow": ("R2", "Alpha is too deep for the quay at section 1",
                {**alpha(draft=12), "depth": np.array([14, 10, 14, 14.0])}, {}),
    "closed": ("R2", "Bravo lies at section 3, which is closed at period 2",
               {"closed": closed(2, 3)}, {}),
    "berthing": ("R3", "Alpha is worked at period 1", {"berthing": 1}, {}),
    "unberthing": ("R3", "Bravo is worked at period 2", {"unberthing": 1}, {}),
    "max cranes": ("R3", "Alpha has 2 cranes at period 1", alpha(max_cranes=1), {}),
    "empty quay": ("R3", "QC1 works at section 0 at period 0", {}, first_task(period=0)),
    "crossing": ("R4", "QC2 meets or passes", {}, {"crane_sections": ((2, 0, 0), (1, 1, 3))}),
    "off the rail": ("R4", "QC2 needs a place", {}, {"crane_sections": ((0, 0, 0), (1, 1))}),
    "elsewhere": ("R4", "QC2 works at section 3 at period 2, but stands", {},
                  {"crane_sections": ((0, 0, 0), (1, 1, 2))}),
    "reach": ("R4", "QC2 stands at section 3 at period 2", second_crane(range(3)), {}),
    "down": ("R4", "QC2 works at period 2, while it is down", second_crane(down=[2]), {}),
    "parked": ("R4", "QC2 is parked at period 0", second_crane(down=[0], parked_at=2), {}),
    "break": ("R5", "OP2 drives QC2 at period 2",
              {"operators": (driver("OP1"), driver("OP2", off=[2]))}, {}),
    "two cranes": ("R5", "OP2 is on two cranes at period 1", {}, first_task(operator=1)),
    "no trucks": ("R6", "QC1 has 0 trucks at period 1", {}, first_task(trucks=0)),
    "many trucks": ("R6", "QC1 has 9 trucks at period 1", {}, first_task(trucks=9)),
    "pool": ("R6", "12 trucks are used at period 1", {"trucks": np.full(HORIZON, 11)}, {}),
    "slow trucks": ("R7", "5 moves left at section 0", {}, first_task(trucks=5)),
    "slow crane": ("R7", "Alpha departs at period 3 with 2 moves left at section 1",
                   second_crane(rate=28), {}),
    "slow operator": ("R7", "2 moves left at section 0",
                      {"operators": (driver("OP1", 29), driver("OP2"))}, {}),
    "tide in": ("R8", "Alpha berths at period 1",
                {**alpha(tidal=True), "tide": flags([3], HORIZON + 1)}, {}),
    "tide out": ("R8", "Alpha departs at period 3",
                 {**alpha(tidal=True), "tide": flags([1], HORIZON + 1)}, {}),
    "alongside": ("R9", "Alpha is already alongside", alpha(alongside=0, arrival=0), {}),
    "pinned place": ("pin", "Bravo is pinned at section 2",
                     {"call_pins": (CallPin(vessel=1, section=2),)}, {}),
    "pinned time": ("pin", "Bravo is pinned to berth at period 2",
                    {"call_pins": (CallPin(vessel=1, berth=2),)}, {}),
    "pinned work": ("pin", "QC1 does not work Alpha as pinned at period 1",
                    {"work_pins": (WorkPin(crane=0, vessel=0, bay=0, start=1, end=2, trucks=7),)},
                    {}),
    "channel": ("R8", "Alpha departs at period 3, while the channel is closed",
                {"channel_closed": flags([3], HORIZON + 1)}, {}),
    "pilots": ("R11", "Bravo berths or departs at period 1", {"pilots": 1}, {}),
    "passage": ("R11", "at period 3, with no pilot free", {"pilots": 3, "passage": 3}, {}),
    "after cargo": ("R3", "Alpha is worked at period 2", alpha(after_cargo=1), {}),
    "shift's gangs": ("gangs", "2 gangs work at period 2",
                      {"gang_limits": (GangLimit(start=2, end=9, gangs=1),)}, {}),
    "ship's gangs": ("gangs", "Alpha has 2 gangs at period 1",
                     {"gang_limits": (GangLimit(start=0, end=9, gangs=1, vessel=0),)}, {}),
    "past": ("past", "Alpha changes what happened before period 2", {"past": Past(now=2)}, {}),
}
# fmt: on


@pytest.mark.parametrize("kind", BREAKS)
def test_each_broken_rule_is_named(kind):
    rule, words, problem, plan = BREAKS[kind]
    broken = check(replace(PROBLEM, **problem), replace(PLAN, **plan))
    assert any(found.rule == rule and words in found.message for found in broken), broken


def test_a_work_pin_lapses_with_its_bay():
    pin = WorkPin(crane=1, vessel=0, bay=1, start=1, end=9)
    assert check(replace(PROBLEM, work_pins=(pin,)), PLAN) == []


def test_a_vessel_alongside_needs_no_depth_and_no_berthing_time():
    problem = quay([ship("Alpha", (30,), alongside=0, draft=12)], depth=np.full(4, 9.0), berthing=2)
    assert check(problem, Plan((Call(0, 0, 1),), (Task(0, 0, 0, 0, 6),), ((0,), (1,)))) == []


def test_only_moored_vessels_share_a_section_and_only_one_without_moves():
    first, second = ship("Alpha", (30, 0), alongside=0), ship("Bravo", (0, 30), alongside=1)
    work = (Task(0, 0, 0, 0, 6), Task(0, 1, 2, 1, 6))
    plan = Plan((Call(0, 0, 1), Call(1, 0, 1)), work, ((0,), (2,)))
    assert check(quay([first, second]), plan) == []
    for changed in replace(second, alongside=None), replace(second, bays=(1, 30)):
        assert "both lie at section 1" in check(quay([first, changed]), plan)[0].message


def test_gangs_are_counted_by_the_shift_and_dips_only_within_one():
    counts = (2, 1, 2, 1, 1, 2, 0)
    work = tuple(Task(t, c, c, c, 6) for t, count in enumerate(counts) for c in range(count))
    plan = Plan((Call(0, 0, 7),), work, ())
    problem = quay([ship("Alpha", (9, 9), due=4)], shift_starts=(0, 3, 5), period_hours=0.5)
    assert problem.gangs_by_shift(plan) == problem.gangs_by_shift(plan, 0) == {1: 2, 2: 1, 3: 2}
    assert (problem.gang_shifts(plan), problem.dips(plan)) == (5, [1])
    assert problem.late_hours(plan) == 1.5


def test_priority_and_lateness_weigh_the_objective():
    problem = replace(PROBLEM, **alpha(priority=2, due=2), lateness_weight=3, period_hours=0.5)
    assert problem.objective(PLAN) == (2 * (2 + 3 * 1) + 2) * 0.5
