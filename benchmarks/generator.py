"""Invented terminals in the shapes of the paper's Table 2, and large weeks. All are seeded."""

import math
import random
from dataclasses import replace
from datetime import datetime, time, timedelta

from baqcasp_desktop.terminal.cells.kinds import OFF
from baqcasp_desktop.terminal.tables.rows import Row, Tables

START = datetime(2027, 1, 11, 6)
SECTION_M = 50
SHIFTS = {"A": (time(6), time(14)), "B": (time(14), time(22)), "C": (time(22), time(6))}
PAPER_CASES = tuple(f"{family}{number}" for family in "ABCD" for number in range(1, 7))
LIGHT, HEAVY = (100, 500), (500, 2000)


def paper_case(name: str, seed: int = 0) -> Tables:
    """A1 to D6. A and C have 2 to 4 vessels, B and D 8 to 12; even numbers have the heavy loads.

    Vessels arrive in the first part of the paper's window: 24 h for A and B, 48 h for C and D.
    """
    if name not in PAPER_CASES:
        raise ValueError(f"{name} is not one of the paper's cases, A1 to D6.")
    rng = random.Random(f"{name} {seed}")
    family, number = name[0], int(name[1])
    few = family in "AC"
    calls = (2, 3, 4) if few else (8, 10, 12)
    hours = (24 if family in "AB" else 48) * (0.25 if few else 0.75)
    vessels = _vessels(rng, calls[(number - 1) // 2], hours, (3, 6), LIGHT if number % 2 else HEAVY)
    return _terminal(rng, name, rng.randint(8, 11), rng.randint(4, 6), vessels)


def large_case(calls: int, seed: int = 0) -> Tables:
    """A week, or above 60 calls a fortnight, on a quay that is sized to be busy."""
    rng = random.Random(f"large {calls} {seed}")
    hours = 24 * 7 * math.ceil(calls / 60)
    vessels = _vessels(rng, calls, hours, (3, 8), (300, 1500))
    # A crane makes about 28 moves an hour, and is wanted for two thirds of the time.
    cranes = max(4, round(1.5 * sum(row["moves"] for row in vessels) / hours / 28))
    return _terminal(rng, f"{calls} calls", max(12, round(2.2 * cranes)), cranes, vessels)


def without_rules(tables: Tables) -> Tables:
    """The paper's own model: without clearance, mooring times, changeovers or further costs."""
    settings = tables.settings.replace(
        clearance_m=0.0, berthing_min=0.0, unberthing_min=0.0, set_up_min=0.0, handover_min=0.0,
        idle_weight=0.0, crane_speed=OFF, longest_wait_h=OFF, length_per_crane_m=OFF,
    )  # fmt: skip
    return replace(tables, settings=settings)


def _vessels(
    rng: random.Random, count: int, hours: float, sizes: tuple[int, int], loads: tuple[int, int]
) -> tuple[Row, ...]:
    rows = []
    for number, eta in enumerate(sorted(rng.randint(0, int(hours)) for _ in range(count)), 1):
        shares = [rng.uniform(1, 3) for _ in range(rng.randint(*sizes))]
        moves = rng.randint(*loads)
        bays = [int(moves * share / sum(shares)) for share in shares]
        bays[0] += moves - sum(bays)
        rows.append(
            Row(
                vessel=f"Vessel {number:02}",
                eta=START + timedelta(hours=eta),
                loa_m=float(len(bays) * SECTION_M - rng.randrange(SECTION_M)),
                moves=moves,
                bay_moves=tuple(bays),
            )
        )
    return tuple(rows)


def _terminal(
    rng: random.Random, name: str, sections: int, cranes: int, vessels: tuple[Row, ...]
) -> Tables:
    """A third of each shift is on a break, trucks are a little short, and one crane has a stop."""
    operators = tuple(
        Row(
            operator=f"OP-{crew}{number:02}",
            moves_per_hour=float(rng.randint(20, 39)),
            shift_start=start,
            shift_end=end,
        )
        for crew, (start, end) in SHIFTS.items()
        for number in range(1, round(1.5 * cranes) + rng.choice([0, 1]))
    )
    stop = START + timedelta(hours=rng.randint(2, 12))
    back = stop + timedelta(hours=rng.randint(2, 5))
    return Tables(
        settings=Row(name=f"Invented: {name}", plan_start=START, quay_m=1.0 * sections * SECTION_M),
        vessels=vessels,
        cranes=tuple(Row(crane=f"QC{n}", moves_per_hour=40.0) for n in range(1, cranes + 1)),
        operators=operators,
        trucks=tuple(
            Row(start=start, end=end, trucks=round(cranes * rng.uniform(4.8, 6.4)))
            for start, end in SHIFTS.values()
        ),
        downtime=(Row(resource=f"QC{rng.randint(1, cranes)}", start=stop, end=back),),
    )
