"""Each line of the Problems panel with its remedies. Slow, so it runs off the GUI thread."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from baqcasp_desktop.terminal.edits import call_edits
from baqcasp_desktop.terminal.edits.edit import Edit
from baqcasp_desktop.terminal.edits.remedies import Remedy, for_broken_pins, for_place, remedies
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.columns import SETTINGS, VESSELS
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.translation import tr

MOST_TRIED = 12
"""Trying an edit takes time, so only so many faults get one. The others lead to their cell."""

_HIGHEST = VESSELS.column("priority").most

Findings = dict[Fault, tuple[Remedy, ...]]
"""Each fault with its remedies, blocking ones first. One with no edit or place updates the plan."""


def listed(scenario: Scenario, reasons: tuple[Fault, ...]) -> Findings:
    """The faults, with the remedies that are quick to find. `reasons` are why Optimise failed."""
    of_data = [*reasons, *optimising.problems(Scenario(inputs=scenario.inputs))]
    of_plan = [fault for fault in optimising.problems(scenario) if fault not in of_data]
    stale: Findings = {}
    if scenario.out_of_date:
        stale, of_plan = _out_of_date(of_plan) if not any(f.blocking for f in of_data) else {}, []
    faults = sorted([*of_data, *of_plan], key=lambda fault: not fault.blocking)
    found = {fault: tuple(_way_there(fault)) for fault in faults}
    return stale | found | {f: (*_for_warning(scenario, f), *found[f]) for f in of_plan}


def _out_of_date(broken: list[Fault]) -> Findings:
    """One line however many rules the old plan breaks, since one step mends them all."""
    message, first = tr("The plan is out of date."), next(iter(broken), Fault(""))
    if broken:
        more = tr("It breaks {count} more rules.").format(count=len(broken) - 1)
        message = " ".join([message, first.message, *[more] * (len(broken) > 2)])
    line = Fault(message, call=first.call, moment=first.moment, blocking=False)
    return {line: (Remedy(tr("Update the plan")),)}


def tried(scenario: Scenario, found: Findings, cancelled: Callable[[], bool]) -> Findings:
    """The same faults, with edits that were tried and mend the first few."""
    blocking = [fault for fault in found if fault.blocking]
    at_once = for_broken_pins(scenario.inputs, scenario.schedule) if blocking else ()
    return found | {
        fault: (
            *at_once * (fault == blocking[0]),
            *(remedies(scenario.inputs, fault) or found[fault]),
        )
        for fault in blocking[:MOST_TRIED]
        if not cancelled()
    }


def _way_there(fault: Fault) -> Iterator[Remedy]:
    if fault.table:
        yield from for_place(fault)
    elif fault.call or fault.moment:
        yield Remedy(tr("Show on the chart"), place=fault)


def _for_warning(scenario: Scenario, fault: Fault) -> Iterator[Remedy]:
    """Makes the search care more for a vessel that waits too long or lies without a crane."""
    inputs, schedule, call = scenario.inputs, scenario.schedule, fault.call
    if not (schedule and call):
        return
    vessel = schedule.grid.vessel_index[call]
    waits = fault.moment == schedule.visits[vessel].etb
    if not (waits or inputs.tables.setting("idle_weight")):
        usual = SETTINGS.column("idle_weight").default
        tables = inputs.tables.with_cells("settings", 0, idle_weight=usual)
        edit = Edit(tr("keep cranes on a ship once begun"), replace(inputs, tables=tables))
        yield Remedy(tr("Keep cranes on a ship once begun"), edit)
    elif (doubled := 2 * schedule.vessels[vessel].priority) <= _HIGHEST:
        edit = call_edits.set_cells(inputs, call, priority=doubled)
        yield Remedy(tr("Double its priority"), edit)
