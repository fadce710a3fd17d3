"""Parts vessels alongside that overlap, as when an estimated length gives way to the true one."""

from collections.abc import Iterator
from dataclasses import replace

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.edits.edit import Edit
from baqcasp_desktop.terminal.estimates.calls import estimates
from baqcasp_desktop.terminal.tables import quays
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import call_key, is_figure
from baqcasp_desktop.translation import tr


def partings(inputs: Inputs, number: int) -> Iterator[tuple[str, Edit]]:
    """For the row of one of them: each way, with the words for its button.

    They are pushed up the quay, or else down it. Failing both, this one is not alongside yet.
    """
    tables = inputs.tables
    row = tables.vessels[number]
    quay, clearance = quays.quay_of(tables, row), tables.setting("clearance_m")
    hulls = {}
    for index, (other, guessed) in enumerate(zip(tables.vessels, estimates(tables), strict=True)):
        low, loa = (
            other["alongside_m"],
            guessed["loa_m"].value if "loa_m" in guessed else other["loa_m"],
        )
        here = other["eta"] != TBA and quays.quay_of(tables, other) == quay
        if here and is_figure(low) and is_figure(loa):
            hulls[index] = (low, loa + clearance)
    length = quays.quay_lengths(tables).get(quay or "", 0)
    if number not in hulls:
        return
    order = sorted(hulls, key=hulls.__getitem__)
    as_given = {index: hulls[index][0] for index in order}

    def up(marks: dict[int, float]) -> dict[int, float]:
        free, moved = 0.0, {}
        for index in order:
            moved[index] = max(marks[index], free)
            free = moved[index] + hulls[index][1]
        return moved

    def down(marks: dict[int, float]) -> dict[int, float]:
        free, moved = length, {}
        for index in reversed(order):
            free = moved[index] = min(marks[index], free - hulls[index][1])
        return moved

    if sum(size for _, size in hulls.values()) <= length:
        ways = (down(up(as_given)), up(down(as_given)))
        for way in dict.fromkeys(tuple(sorted(way.items())) for way in ways):
            if moved := {i: round(float(mark), 6) for i, mark in way if mark != as_given[i]}:
                yield _moving(inputs, moved)
    if row["eta"] is not None:
        call = call_key(row)
        waiting = replace(inputs, tables=tables.with_cells("vessels", number, alongside_m=None))
        step = tr("take {call} off the quay").format(call=call)
        yield tr("{call} is not alongside").format(call=call), Edit(step, waiting, stands=True)


def _moving(inputs: Inputs, marks: dict[int, float]) -> tuple[str, Edit]:
    tables = inputs.tables
    for index, mark in marks.items():
        tables = tables.with_cells("vessels", index, alongside_m=mark)
    first = min(marks, key=marks.__getitem__)
    text = tr("Put {call} at {mark}")
    if len(marks) > 1:
        text = tr("Put {call} at {mark}, and shift {others} more")
    text = text.format(
        call=call_key(tables.vessels[first]),
        mark=formats.metres(marks[first]),
        others=len(marks) - 1,
    )
    return text, Edit(tr("part the vessels alongside"), replace(inputs, tables=tables), stands=True)
