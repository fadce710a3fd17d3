"""The menu of the strip of gangs, where a shift's gangs are set: in all, or for one ship."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.edit import Edit
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.labour import ShiftLabour
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import menu_text

MakeEdit = Callable[[Schedule], Edit]


def gang_menu(
    parent: QWidget, schedule: Schedule, index: int, carry_out: Callable[[MakeEdit], object]
) -> QMenu:
    """For shift `index` of `Schedule.labour`. The edit that is chosen goes to `carry_out`."""
    menu, shift = QMenu(parent), schedule.labour[index]
    title = tr("Shift of {moment}: {gangs} gangs")
    menu.addAction(title.format(moment=formats.moment(shift.start), gangs=shift.gangs))
    menu.actions()[0].setEnabled(False)
    if shift.periods.stop <= schedule.frozen_periods:
        menu.addAction(tr("This shift is over.")).setEnabled(False)
        return menu
    limits = {
        order.call: order.gangs
        for order in schedule.inputs.gang_orders
        if order.start == shift.start
    }

    def offer(within: QMenu, call: CallKey | None, planned: int) -> None:
        """A limit above the gangs in the plan would change nothing, unless it eases another."""
        most = planned if call not in limits else len(schedule.resources.cranes)
        for gangs in (None, *range(most, -1, -1)):
            text = tr("No limit") if gangs is None else tr("At most {count}").format(count=gangs)
            action = within.addAction(text, partial(carry_out, partial(_set, shift, call, gangs)))
            action.setCheckable(True)
            action.setChecked(gangs == limits.get(call))

    offer(menu, None, shift.gangs)
    menu.addSeparator()
    ships = {schedule.grid.keys[ship.vessel]: ship.gangs for ship in shift.ships}
    for call, gangs in (dict.fromkeys(filter(None, limits), 0) | ships).items():
        offer(menu.addMenu(menu_text(f"{call}: {gangs}")), call, gangs)
    return menu


def _set(shift: ShiftLabour, call: CallKey | None, gangs: int | None, schedule: Schedule) -> Edit:
    text = (
        tr("set the gangs of {call} from {moment}") if call else tr("set the gangs from {moment}")
    )
    inputs = schedule.inputs.with_gangs(shift.start, shift.end, gangs, call)
    return Edit(text.format(call=call, moment=formats.moment(shift.start)), inputs, stands=False)
