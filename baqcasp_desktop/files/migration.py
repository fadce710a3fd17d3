"""Makes what an older format version stored mean today what it meant then."""

from dataclasses import replace
from datetime import timedelta

from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.grid.scale import Quay, Scale
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs, Pin
from baqcasp_desktop.terminal.tables.validation import MAX_SECTIONS, table_faults


def migrated(inputs: Inputs, version: int) -> Inputs:
    """In version 1, a pin between the grid's lines stood for its section and the next period."""
    tables, start = inputs.tables, inputs.tables.plan_start
    faults = table_faults(SETTINGS, (tables.settings,))
    if version > 1 or start is None or any(fault.blocking for fault in faults):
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
