"""Sets and removes pins. This needs no plan, since a pin may be the reason that there is none."""

from collections.abc import Collection
from dataclasses import replace

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.edit import Edit, counted
from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.tables.inputs import BerthPin, GangOrder, Inputs, Pin
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr


def berth_pin(inputs: Inputs, call: CallKey) -> BerthPin:
    """A call's pin, or an empty pin if it has none."""
    pins = (pin for pin in inputs.pins if isinstance(pin, BerthPin) and pin.call == call)
    return next(pins, BerthPin(call))


def pin_on_grid(grid: Grid, call: CallKey, section: int, berth: int) -> BerthPin:
    quay = grid.scale.quay_at(section).name if len(grid.scale.quays) > 1 else ""
    return BerthPin(call, grid.scale.mark(section), grid.scale.time(berth), quay)


def with_berth_pin(inputs: Inputs, pin: BerthPin) -> Inputs:
    old = berth_pin(inputs, pin.call)
    pins = [pin if each == old else each for each in inputs.pins]
    pins += [] if old in inputs.pins else [pin]
    return replace(inputs, pins=tuple(each for each in pins if each != BerthPin(pin.call)))


def release(inputs: Inputs, call: CallKey, position: bool = False, time: bool = False) -> Edit:
    """Frees a position or a time."""
    pin = berth_pin(inputs, call)
    if position:
        pin = replace(pin, mark=None, quay="")
    if time:
        pin = replace(pin, berth=None)
    label = tr("free {call}").format(call=call)
    return Edit(label, with_berth_pin(inputs, pin), keeps_plan=True, stands=True)


def unpin(inputs: Inputs, pins: Collection[Pin | GangOrder]) -> Edit:
    """The plan stays as it is until the next Optimise, unless a limit on gangs is lifted."""
    calls = {pin.call for pin in pins}
    label = tr("remove {count} pins").format(count=len(pins))
    if len(calls) == 1:
        label = tr("remove pin on {call}") if len(pins) == 1 else tr("free {call}")
        label = label.format(call=calls.pop() or tr("all ships"))
    kept = tuple(pin for pin in inputs.pins if pin not in pins)
    orders = tuple(order for order in inputs.gang_orders if order not in pins)
    freed = replace(inputs, pins=kept, gang_orders=orders)
    return Edit(label, freed, keeps_plan=orders == inputs.gang_orders, stands=True)


def pin_parts(pin: BerthPin) -> tuple[str, str]:
    """Its place and its time, as they can be typed."""
    place = "" if pin.mark is None else f"{pin.quay} {formats.metres(pin.mark)}".strip()
    return place, formats.moment(pin.berth) if pin.berth else ""


def pin_text(pin: Pin | GangOrder, section_m: float) -> str:
    """What a pin holds, without the name of its call."""
    if isinstance(pin, GangOrder):
        text = tr("at most {count} gangs from {moment}")
        return text.format(count=pin.gangs, moment=formats.moment(pin.start))
    if isinstance(pin, BerthPin):
        place, time = pin_parts(pin)
        parts = [place and tr("at {mark}").format(mark=place), time]
    else:
        metres = formats.metres(pin.bay * section_m, (pin.bay + 1) * section_m)
        parts = [
            tr("{crane} at {metres} of the hull").format(crane=pin.crane, metres=metres),
            pin.operator or "",
            counted(pin.trucks or 0, tr("1 truck"), tr("{count} trucks")),
            f"{formats.moment(pin.start)}–{pin.end:%H:%M}",
        ]
    return ", ".join(filter(None, parts))
