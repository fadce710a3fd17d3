"""Makes what an older format version stored mean today what it meant then."""

from dataclasses import replace
from datetime import timedelta

from baqcasp_desktop.terminal.cells.kinds import OFF, YEARS
from baqcasp_desktop.terminal.grid.scale import Quay, Scale
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs, Pin
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.terminal.tables.validation import MAX_SECTIONS, table_faults

_BLANK_BEFORE_VERSION_3 = Row(
    clearance_m=0.0, berthing_min=0.0, unberthing_min=0.0, crane_speed=OFF, set_up_min=0.0,
    handover_min=0.0, idle_weight=0.0, longest_wait_h=OFF,
)  # fmt: skip


def migrated(inputs: Inputs, version: int) -> Inputs:
    if version < 2:
        inputs = _with_pins_on_the_grid(inputs)
    if version < 3:
        inputs = replace(inputs, tables=_with_blanks_written_out(inputs.tables))
    return inputs


def _with_blanks_written_out(tables: Tables) -> Tables:
    """A blank setting switched its rule off. A ship's length limited only assumed cranes."""
    meant = _BLANK_BEFORE_VERSION_3.replace(length_per_crane_m=OFF if tables.cranes else None)
    return replace(tables, settings=meant.replace(**tables.settings))


def _with_pins_on_the_grid(inputs: Inputs) -> Inputs:
    """In version 1, a pin between the grid's lines stood for its section and the next period."""
    tables, start = inputs.tables, inputs.tables.plan_start
    if start is None or any(fault.blocking for fault in table_faults(SETTINGS, (tables.settings,))):
        return inputs
    quay = Quay("", tables.setting("quay_m"), range(MAX_SECTIONS))
    step = timedelta(minutes=tables.setting("period_min"))
    scale = Scale(start, step, tables.setting("section_m"), (quay,), tables.clock)

    def on_grid(pin: Pin) -> Pin:
        if not isinstance(pin, BerthPin) or (pin.berth and pin.berth.year not in YEARS):
            return pin
        mark = pin.mark and scale.mark(scale.section(pin.mark))
        return BerthPin(pin.call, mark, pin.berth and scale.time(scale.up(pin.berth)))

    return replace(inputs, pins=tuple(map(on_grid, inputs.pins)))
