"""The cranes, operators and trucks that are assumed while their tables are empty."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from datetime import time
from statistics import fmean
from string import ascii_uppercase

from baqcasp_desktop.terminal.estimates.work import fit_in_use
from baqcasp_desktop.terminal.tables.columns import CRANES, OPERATORS, TRUCKS
from baqcasp_desktop.terminal.tables.quays import quay_lengths
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure
from baqcasp_desktop.translation import tr

CREW_TABLES = (CRANES.key, OPERATORS.key, TRUCKS.key)
QUAY_PER_CRANE_M = 100
USUAL_PACE = 25.0
_MOST_CRANES = 50
_MOST_DRIVERS = 200
_FIRST_SHIFT_MIN = 6 * 60
_DAY_MIN = 24 * 60


@dataclass(frozen=True)
class Crew:
    cranes: int
    shifts: int
    """The shifts of a day. They are equally long, and the first begins at 06:00."""
    drivers: int
    """The drivers on each shift."""
    trucks: int
    moves_per_hour: float = USUAL_PACE

    def rows(self, table: str) -> tuple[Row, ...]:
        if table == CRANES.key:
            return tuple(Row(crane=f"QC{number + 1}") for number in range(self.cranes))
        if table == TRUCKS.key:
            return (Row(trucks=self.trucks),)
        return tuple(
            Row(
                operator=f"Driver {ascii_uppercase[shift]}{number + 1:02}",
                moves_per_hour=self.moves_per_hour,
                shift_start=self._change_of_shift(shift),
                shift_end=self._change_of_shift(shift + 1),
            )
            for shift in range(self.shifts)
            for number in range(self.drivers)
        )

    def _change_of_shift(self, shift: int) -> time:
        return time(*divmod((_FIRST_SHIFT_MIN + _DAY_MIN * shift // self.shifts) % _DAY_MIN, 60))


def typed_pace(tables: Tables) -> float | None:
    """The mean rate of the roster, or else the planner's Gang moves per hour."""
    cells = [row["moves_per_hour"] for row in tables.operators] or [tables.setting("gang_rate")]
    rates = [cell for cell in cells if is_figure(cell) and cell > 0]
    return round(fmean(rates), 1) if rates else None


def planned_pace(tables: Tables) -> float:
    """The moves an hour of an average gang in the plan: as typed, or fitted, or usual."""
    fit = fit_in_use(tables)
    return typed_pace(tables) or (fit.pace if fit else USUAL_PACE)


def net_share(tables: Tables) -> float:
    """The share of its time that a gang works, with one handover and set-up in each stretch."""
    setting = tables.setting
    lost_min = setting("handover_min") * bool(setting("break_h")) + setting("set_up_min")
    return min(max(1 - lost_min / (60 * max(setting("work_h"), 1)), 0.5), 1.0)


def standard_crew(tables: Tables, cranes: int | None = None) -> Crew:
    """A crane for each 100 m, unless they are given, and the drivers and trucks to keep all busy.

    The settings may still be out of range, so each is bounded here.
    """
    setting = tables.setting
    each = max(QUAY_PER_CRANE_M, setting("section_m"))
    room = sum(max(int(length / each), 1) for length in quay_lengths(tables).values())
    cranes = cranes or len(tables.cranes) or min(max(room, 1), _MOST_CRANES)
    relief = 1 + max(setting("break_h"), 0) / max(setting("work_h"), 0.25)
    pace = planned_pace(replace(tables, operators=()))
    trucks_each = math.ceil(max(pace, planned_pace(tables)) / max(setting("truck_rate"), 0.1))
    return Crew(
        cranes=cranes,
        shifts=3,
        drivers=min(math.ceil(cranes * relief), _MOST_DRIVERS),
        trucks=cranes * min(trucks_each, max(setting("max_trucks"), 1)),
        moves_per_hour=pace,
    )


def _rows(tables: Tables, crew: Crew, table: str) -> tuple[Row, ...]:
    """Each of several quays gets one crane, and the rest are shared by the quays' lengths."""
    rows, lengths = crew.rows(table), quay_lengths(tables)
    if table != CRANES.key or len(lengths) < 2:
        return rows
    counts = dict.fromkeys(lengths, 0)
    for _ in rows:
        counts[max(counts, key=lambda q: (not counts[q], lengths[q] / (counts[q] + 1)))] += 1
    return tuple(r.replace(quay=q) for r, q in zip(rows, Counter(counts).elements(), strict=True))


def with_crew(tables: Tables, **answers: int) -> Tables:
    """Writes the planner's answers, named as the fields of `Crew`, into the tables.

    A table that no answer concerns stays empty, so its crew is still assumed. The pace is a
    setting, which can be changed later without editing every driver.
    """
    if pace := answers.pop("moves_per_hour", None):
        fit = tables.stay_fit and replace(tables.stay_fit, planned_pace=float(pace))
        tables = replace(tables.with_cells("settings", 0, gang_rate=float(pace)), stay_fit=fit)
    crew = replace(standard_crew(tables, answers.get("cranes")), **answers)
    for table in {"operators" if key in ("shifts", "drivers") else key for key in answers}:
        tables = tables.with_rows(table, _rows(tables, crew, table))
    return tables


def staffed(tables: Tables) -> Tables:
    """With the standard crew in each of those tables that is empty."""
    crew = standard_crew(tables)
    for table in CREW_TABLES:
        if not tables.rows(table):
            tables = tables.with_rows(table, _rows(tables, crew, table))
    return tables


def assumed_crew(tables: Tables) -> dict[str, str]:
    """What is assumed, in a few words, by the key of each empty table."""
    if not (tables.cranes or quay_lengths(tables)):
        return {}  # There is nothing to size a crew by yet.
    crew = standard_crew(tables)
    drivers = tr("{shifts} shifts of {drivers} drivers at {rate:g} moves an hour")
    words = {
        CRANES.key: (tr("1 crane") if crew.cranes == 1 else tr("{cranes} cranes")),
        OPERATORS.key: drivers,
        TRUCKS.key: tr("{trucks} trucks"),
    }
    return {
        table: text.format(**vars(crew), rate=crew.moves_per_hour)
        for table, text in words.items()
        if not tables.rows(table)
    }
