"""Parts ships alongside whose hulls overlap, as when the true length replaces an estimate."""

from collections.abc import Iterator, Mapping
from itertools import combinations

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import alongside
from baqcasp_desktop.terminal.edits.alongside import Hull
from baqcasp_desktop.terminal.edits.edit import Edit
from baqcasp_desktop.terminal.tables import quays
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr


def partings(inputs: Inputs, call: CallKey) -> Iterator[tuple[str, Edit]]:
    """The remedies for one of the ships that overlap, each with the words for its button."""
    hulls = alongside.hulls_at_quay(inputs)
    if call not in hulls:
        return
    for moved in _ways_apart(inputs, hulls, hulls[call].quay):
        first = min(moved, key=moved.__getitem__)
        text = tr("Put {call} at {mark}")
        if len(moved) > 1:
            text = tr("Put {call} at {mark}, and shift {others} more")
        text = text.format(call=first, mark=formats.metres(moved[first].low), others=len(moved) - 1)
        yield text, Edit(tr("part the vessels alongside"), _shifted(inputs, moved), stands=True)
    if alongside.row_of(inputs, call)["eta"] is not None:
        step = tr("take {call} off the quay").format(call=call)
        waiting = Edit(step, alongside.back_at_sea(inputs, call), stands=True)
        yield tr("{call} is not alongside").format(call=call), waiting


def parted(inputs: Inputs, surest: frozenset[CallKey] = frozenset()) -> tuple[Inputs, list[str]]:
    """With no two hulls on the same metres, and a note on each change that this took.

    Where they cannot all fit, one of them waits at sea: if possible, not one of the `surest`.
    """
    notes: list[str] = []
    while True:
        hulls = alongside.hulls_at_quay(inputs)
        clashes = (
            pair for pair in combinations(hulls, 2) if hulls[pair[0]].overlaps(hulls[pair[1]])
        )
        if (pair := next(clashes, None)) is None:
            return inputs, notes
        if moved := next(_ways_apart(inputs, hulls, hulls[pair[0]].quay), None):
            text = tr(
                "{call} is shifted from {old} to {new}, so that the hulls alongside do not "
                "overlap. Check where it really lies."
            )
            for call, hull in moved.items():
                old, new = formats.metres(hulls[call].low), formats.metres(hull.low)
                notes.append(text.format(call=call, old=old, new=new))
            inputs = _shifted(inputs, moved)
        else:
            stays, waits = sorted(pair, key=lambda call: call not in surest)
            text = tr("{call} cannot be alongside together with {other}, so it waits for a berth.")
            notes.append(text.format(call=waits, other=stays))
            inputs = alongside.back_at_sea(inputs, waits)


def _ways_apart(
    inputs: Inputs, hulls: Mapping[CallKey, Hull], quay: str
) -> Iterator[dict[CallKey, Hull]]:
    """The hulls that move if all are pushed up the quay, and then if all are pushed down it."""
    order = sorted((call for call in hulls if hulls[call].quay == quay), key=hulls.__getitem__)
    length = quays.quay_lengths(inputs.tables).get(quay, 0)
    if (spare := length - sum(hulls[call].loa for call in order)) < 0:
        return
    gap = min(inputs.tables.setting("clearance_m"), spare // len(order))

    def up(marks: dict[CallKey, float]) -> dict[CallKey, float]:
        free, moved = 0.0, {}
        for call in order:
            moved[call] = max(marks[call], free)
            free = moved[call] + hulls[call].loa + gap
        return moved

    def down(marks: dict[CallKey, float]) -> dict[CallKey, float]:
        free, moved = length, {}
        for call in reversed(order):
            free = moved[call] = min(marks[call], free - hulls[call].loa - gap)
        return moved

    given = {call: hulls[call].low for call in order}
    ways = (down(up(given)), up(down(given)))
    for way in ways[: 1 + (ways[0] != ways[1])]:
        moved = (call for call in order if way[call] != given[call])
        if new := {call: hulls[call]._replace(low=round(float(way[call]), 6)) for call in moved}:
            yield new


def _shifted(inputs: Inputs, moved: Mapping[CallKey, Hull]) -> Inputs:
    for call, hull in moved.items():
        inputs = alongside.lying_at(inputs, call, hull.low, hull.quay)
    return inputs
