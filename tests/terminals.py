"""Small invented terminals, as a planner would enter them."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from baqcasp_desktop.terminal.tables.rows import Row, Tables

START = datetime(2027, 1, 11, 6)
ALL_DAY = time(0)
RULES_OFF = {
    "clearance_m": 0.0, "berthing_min": 0.0, "unberthing_min": 0.0, "crane_speed": "none",
    "set_up_min": 0.0, "handover_min": 0.0, "idle_weight": 0.0, "longest_wait_h": "none",
    "length_per_crane_m": "none", "firm_h": 0.0,
}  # fmt: skip
"""The settings under which a plan's times are easy to work out by hand."""
DEFAULT_RULES = dict.fromkeys(RULES_OFF)
"""As `settings` of `terminal`: switches them all on again."""


def at(hours):
    return START + timedelta(hours=hours)


def vessel(name, eta=0, loa_m=150.0, moves=180, **cells):
    return Row(vessel=name, eta=at(eta), loa_m=float(loa_m), moves=moves, **cells)


def operator(name, rate=30.0, start=ALL_DAY, end=ALL_DAY, **cells):
    return Row(operator=name, moves_per_hour=float(rate), shift_start=start, shift_end=end, **cells)


def line_up(**tables):
    """As a terminal publishes it: a quay length, no crew, and most figures missing."""
    calls = (
        Row(
            vessel="Alpha", eta=at(0), moves=300, imo="9000001", line="=Blue <b>", service="AX1",
            side="Port", berth="North", etb=at(2), etd=at(12), cut_off=at(-6), remarks="Reefers",
        ),
        Row(vessel="Ferry", eta=at(1), loa_m=120.0, stay_h=5.0),
        Row(vessel="Charlie", eta=at(3), loa_m=150.0),
    )  # fmt: skip
    plain = Tables(
        settings=Row(quay_m=600.0, **RULES_OFF).replace(length_per_crane_m=None), vessels=calls
    )
    return replace(plain, **{key: tuple(rows) for key, rows in tables.items()})


def terminal(settings=None, **tables):
    """300 m, three cranes, three operators without breaks, ample trucks and three calls."""
    cells = {"name": "Test quay", "plan_start": START, "quay_m": 300.0, "break_h": 0.0}
    plain = Tables(
        settings=Row(**{**cells, **RULES_OFF, **(settings or {})}),
        vessels=(vessel("Alpha"), vessel("Bravo", 1, 200, 360), vessel("Charlie", 2, 100, 60)),
        cranes=tuple(Row(crane=f"QC{n}") for n in (1, 2, 3)),
        operators=tuple(operator(f"OP{n}") for n in (1, 2, 3)),
        trucks=(Row(start=ALL_DAY, end=ALL_DAY, trucks=24),),
    )
    return replace(plain, **{key: tuple(rows) for key, rows in tables.items()})


TIDE = tuple(Row(time=at(6 * n), height_m=4.0 * (n % 2)) for n in range(5))
"""Low water of 0 m at the start, and high water of 4 m six hours on, for a day."""


def two_quays(settings=None, **tables):
    """North of 200 m and South of 100 m, each with one crane, which are listed out of order."""
    own = {
        "quays": [Row(quay="North", length_m=200.0), Row(quay="South", length_m=100.0)],
        "cranes": [Row(crane="S1", quay="South"), Row(crane="N1")],
    }
    return terminal({"quay_m": None, **(settings or {})}, **{**own, **tables})
