"""Quick, predictable schedules to draw and to edit."""

from dataclasses import replace

from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import optimise, restaffed
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import Freeze, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from solver.adjusting import first_come
from tests.terminals import ALL_DAY, at, operator, terminal, vessel

ALPHA, BRAVO = CallKey("Alpha"), CallKey("Bravo")


def roomy(settings=None, **tables):
    """600 m, and cranes and crew enough for Alpha (2 h of work) and Bravo (4 h) at once."""
    ample = {
        "vessels": [vessel("Alpha"), vessel("Bravo", 4, 150, 360)],
        "cranes": [Row(crane=f"QC{n}") for n in range(1, 7)],
        "operators": [operator(f"OP{n}") for n in range(1, 7)],
        "trucks": [Row(start=ALL_DAY, end=ALL_DAY, trucks=48)],
    }
    return terminal({"quay_m": 600.0, **(settings or {})}, **{**ample, **tables})


def planned(tables, *pins):
    inputs = Inputs(tables)
    schedule = Schedule(inputs, first_come(grid_of(inputs).problem), "fcfs")
    return restaffed(Inputs(tables, pins), schedule) if pins else schedule


def best(tables):
    """A search that is long enough for a terminal of two or three calls."""
    return optimise(Inputs(tables), Options("pso", None, iterations=3, threads=1))[0]


def frozen(schedule, hours):
    """At a moment when no vessel is alongside."""
    freeze = Freeze(at(hours), schedule.timetable, ())
    return replace(schedule, inputs=replace(schedule.inputs, freeze=freeze))


def block_of(schedule, vessel, bay):
    blocks = (block for block in schedule.blocks if (block.vessel, block.bay) == (vessel, bay))
    return min(blocks, key=lambda block: block.start)
