"""What can be chosen for a vessel or a block of work, alike in the side panel and the menus."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import block_edits, call_edits
from baqcasp_desktop.terminal.edits.edit import Edit
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr


class Choice(NamedTuple):
    text: str
    current: bool
    edit: Callable[[Schedule], Edit]


def cranes(schedule: Schedule, vessel: int) -> list[Choice]:
    grid = schedule.grid
    planned = grid.rows[vessel]["max_cranes"]
    given = schedule.inputs.tables.vessels[grid.row_numbers[vessel]]["max_cranes"]
    most = min(len(grid.problem.cranes), grid.sizes[vessel])
    # With none of its own, its service or the standard crew may set a limit.
    blank = tr("At most {count}, as usual").format(count=planned) if planned else ""
    blank = tr("No limit of its own") if given else blank or tr("As many as fit")
    return [
        Choice(
            tr("At most {count}").format(count=count) if count else blank,
            count == given,
            partial(_limit_cranes, grid.keys[vessel], count),
        )
        for count in (None, *sorted({*range(1, most + 1), given or 1}))
    ]


def _limit_cranes(call: CallKey, count: int | None, schedule: Schedule) -> Edit:
    return replace(call_edits.set_cells(schedule.inputs, call, max_cranes=count), stands=False)


def operators(schedule: Schedule, block: Block) -> list[Choice]:
    grid, found = schedule.grid, []
    busy = {b.operator: b.crane for b in schedule.blocks if b.start <= block.start < b.end}
    for index, until in block_edits.on_duty(schedule, block).items():
        who = grid.problem.operators[index]
        parts = [who.name, tr("{rate}/h").format(rate=formats.number(who.rate))]
        if until < block.end:
            parts.append(tr("until {time:%H:%M}").format(time=grid.scale.time(until)))
        if busy.get(index, block.crane) != block.crane:
            parts.append(tr("now on {crane}").format(crane=grid.problem.cranes[busy[index]].name))
        edit = partial(block_edits.set_operator, block=block, operator=index)
        found.append(Choice(" · ".join(parts), index == block.operator, edit))
    return found


def trucks(schedule: Schedule, block: Block) -> list[Choice]:
    problem = schedule.grid.problem
    pool = int(problem.trucks[block.start : block.end].min())
    return [
        Choice(
            tr("{count} · up to {rate}/h").format(
                count=count, rate=formats.number(count * problem.truck_rate)
            ),
            count == block.trucks,
            partial(block_edits.set_trucks, block=block, trucks=count),
        )
        for count in range(1, min(problem.max_trucks, pool) + 1)
    ]
