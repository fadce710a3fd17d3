"""What can be chosen for a vessel or a block of work, alike in the side panel and the menus."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import block_edits, chart_edits
from baqcasp_desktop.terminal.edits.edit import Edit
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.translation import tr


class Choice(NamedTuple):
    text: str
    current: bool
    edit: Callable[[Schedule], Edit]


def gangs(schedule: Schedule, vessel: int) -> list[Choice]:
    grid = schedule.grid
    given = schedule.inputs.tables.vessels[grid.row_numbers[vessel]]["max_cranes"]
    most = min(len(schedule.resources.cranes), grid.sizes[vessel])
    # With no limit of its own, a ship has that of its service or of its length.
    usual = tr("At most {count}, as usual").format(count=chart_edits.most_gangs(schedule, vessel))
    blank = tr("As usual") if given else usual
    return [
        Choice(
            tr("At most {count}").format(count=count) if count else blank,
            count == given,
            partial(chart_edits.set_gangs, call=grid.keys[vessel], most=count),
        )
        for count in (None, *sorted({*range(1, most + 1), given or 1}))
    ]


def operators(schedule: Schedule, block: Block) -> list[Choice]:
    grid, names, found = schedule.grid, schedule.resources, []
    busy = {b.operator: b.crane for b in schedule.blocks if b.start <= block.start < b.end}
    for index, until in block_edits.on_duty(schedule, block).items():
        rate = tr("{rate}/h").format(rate=formats.number(names.operator_rates[index]))
        parts = [names.operators[index], rate]
        if until < block.end:
            parts.append(tr("until {time:%H:%M}").format(time=grid.scale.time(until)))
        if busy.get(index, block.crane) != block.crane:
            parts.append(tr("now on {crane}").format(crane=names.cranes[busy[index]]))
        edit = partial(block_edits.set_operator, block=block, operator=index)
        found.append(Choice(" · ".join(parts), index == block.operator, edit))
    return found


def trucks(schedule: Schedule, block: Block) -> list[Choice]:
    resources = schedule.resources
    pool = int(resources.truck_usage.available[block.start : block.end].min())
    return [
        Choice(
            tr("{count} · up to {rate}/h").format(
                count=count, rate=formats.number(count * resources.truck_rate)
            ),
            count == block.trucks,
            partial(block_edits.set_trucks, block=block, trucks=count),
        )
        for count in range(1, min(resources.max_trucks, pool) + 1)
    ]
