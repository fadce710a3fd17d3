"""Frees the pins that new data has made impossible, and keeps all the others."""

from collections.abc import Iterable, Iterator

from baqcasp_desktop.terminal.edits.pin_edits import berth_pin, release, unpin
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import NoPlanError, restaffed
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.terminal.tables.validation import Fault


def without_broken_pins(inputs: Inputs, before: Schedule) -> tuple[Schedule, list[CallKey]]:
    """`before` mended for `inputs`, and the calls whose pins had to be freed for that.

    A delay runs on through a queue of pinned ships, so pins are freed from the earliest on until
    a plan fits. Raises `NoPlanError` or `DataError` if pins are not the cause.
    """
    freed: list[CallKey] = []
    while True:
        try:
            mended = restaffed(inputs, before)
        except NoPlanError as error:
            if (found := next(_loosened(inputs, error), None)) is None:
                raise
            call, inputs = found
        else:
            if not (overtaking := list(_overtaking(before, mended, freed))):
                return mended, list(dict.fromkeys(freed))
            call = min(overtaking, key=lambda c: mended.visits[mended.grid.vessel_index[c]].etb)
            inputs = release(inputs, call, time=True).inputs
        freed.append(call)


def calls_in(inputs: Inputs, fault: Fault) -> Iterable[CallKey]:
    """The fault's own call, and then the pinned calls that it names."""
    others = (pin.call for pin in inputs.pins if pin.call.vessel in fault.message)
    return dict.fromkeys(filter(None, (fault.call, *others)))


def _loosened(inputs: Inputs, error: NoPlanError) -> Iterator[tuple[CallKey, Inputs]]:
    """Each pinned call that the error names, with one pin less. Its time goes before its place."""
    for reason in sorted(error.reasons, key=lambda reason: reason.period or 0):
        for call in calls_in(inputs, grid_of(inputs).fault(reason)):
            pin = berth_pin(inputs, call)
            cranes = [each for each in inputs.pins if each.call == call and each != pin]
            if cranes and (reason.crane is not None or pin not in inputs.pins):
                yield call, unpin(inputs, cranes).inputs
            elif pin in inputs.pins:
                yield call, release(inputs, call, position=not pin.berth, time=True).inputs


def _overtaking(before: Schedule, mended: Schedule, freed: list[CallKey]) -> Iterator[CallKey]:
    """The pinned ships that now keep a freed ship waiting, though they were to come after it.

    Were they to stay pinned, the freed ship would go to the end of the queue, perhaps for days.
    """
    was, grid, calls = {v.call: v.etb for v in before.visits}, mended.grid, mended.plan.calls
    timed = [call for call, pin in grid.berth_pins.items() if pin.berth and call in was]
    for call in filter(was.__contains__, freed):
        own, ship = calls[index := grid.vessel_index[call]], grid.problem.vessels[index]
        for other in (other for other in timed if was[other] > was[call]):
            there = calls[index := grid.vessel_index[other]]
            in_its_way = -grid.sizes[index] < there.section - own.section < ship.length
            if in_its_way and ship.arrival <= there.berth < own.berth:
                yield other
