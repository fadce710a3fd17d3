"""Lays the ships that a list shows on berth at the quay, whatever the plan had forecast."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import alongside
from baqcasp_desktop.terminal.edits.alongside import Hull
from baqcasp_desktop.terminal.edits.call_reports import CallReport, Status, counted_from
from baqcasp_desktop.terminal.edits.overlaps_alongside import parted
from baqcasp_desktop.terminal.edits.pin_edits import berth_pin, with_berth_pin
from baqcasp_desktop.terminal.estimates.calls import estimates, with_estimates
from baqcasp_desktop.terminal.tables import quays
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import (
    MOVE_COLUMNS,
    CallKey,
    Row,
    Tables,
    call_key,
    is_figure,
    total_moves,
)
from baqcasp_desktop.terminal.tables.tides import ship_windows
from baqcasp_desktop.translation import tr


def with_arrivals(inputs: Inputs, reports: Iterable[CallReport]) -> tuple[Inputs, list[str]]:
    """For a first list: each ship that it shows on berth lies at the berth that it names."""
    rows, now = {call_key(row): row for row in inputs.tables.calls}, alongside.now_of(inputs)
    reports, newer = counted_from(now, list(reports))
    placed = []
    for report in (each for each in reports if each.status is Status.ON_BERTH):
        row = rows.get(report.call)
        if row and _berth_of(inputs.tables, row):
            placed.append(report)
            inputs = alongside.with_row(inputs, with_listed_moves(row, report, report.whole_moves))
        elif row:  # It is planned like any other ship, from its berthing or from Plan start.
            moves = report.whole_moves if (report.atb or now) > now else report.balance
            inputs = alongside.with_row(inputs, with_listed_moves(row, report, moves))
    inputs, told = laid_on_berth(inputs, placed, rows, {})
    inputs, shifted = parted(inputs)
    return inputs, [*(f"{call}: {text}" for call, text in told), *shifted, *newer]


def with_listed_moves(row: Row, report: CallReport, moves: int | None) -> Row:
    """The row of a ship that is being worked has its balance as Moves. This gives it `moves`."""
    if report.balance is None or "alongside_m" in row or moves in (None, total_moves(row)):
        return row
    return row.replace(**dict.fromkeys(MOVE_COLUMNS) | {"moves": moves})


def laid_on_berth(
    inputs: Inputs,
    reports: Iterable[CallReport],
    listed: Collection[CallKey],
    last_places: Mapping[CallKey, tuple[str, float]],
) -> tuple[Inputs, list[tuple[CallKey, str]]]:
    """With a sentence for each call that changes.

    `last_places` has the quay and the mark of calls that were thought to have sailed. A ship that
    was only forecast to lie in the way gives up its place. It waits at sea if it is `listed`, and
    has sailed if it is not.
    """
    calls = {call_key(row) for row in inputs.tables.calls}
    on_berth = [each for each in reports if each.status is Status.ON_BERTH and each.call in calls]
    hulls, told = alongside.hulls_at_quay(inputs), []
    sure = {
        each.call: hulls[each.call]
        for each in on_berth
        if each.call in hulls and _is_at_its_berth(inputs, each.call, hulls[each.call])
    }
    for report in on_berth:
        call = report.call
        if call not in sure:
            others = {key: at for key, at in alongside.hulls_at_quay(inputs).items() if key != call}
            wanted, known = _wanted(inputs, call, last_places.get(call))
            hull = wanted and _place(inputs, call, wanted, known, others, sure)
            if hull is None:
                text = tr("The list has it on berth, but it does not fit the quay. Check its LOA.")
                told.append((call, text))
                continue
            clearance = inputs.tables.setting("clearance_m")
            alone = not any(hull.overlaps(other, clearance) for other in sure.values())
            sure[call] = hull
            inputs, text = _berthed(inputs, report, hull, alone)
            unknown = tr("The list does not say where it lies, so check that place.")
            told.append((call, text if known else f"{text} {unknown}"))
            # A balance holds for the hour of the list, so it is too few from a later berthing on.
            is_alongside = call in alongside.hulls_at_quay(inputs)
            if not is_alongside:
                inputs, freed = _without_pins_in_the_way(inputs, hull, on_berth, report)
                told += freed
            if not is_alongside and alongside.known_whole_moves(alongside.row_of(inputs, call)):
                continue
            in_the_way = (key for key, at in others.items() if is_alongside and at.overlaps(hull))
            for other in (key for key in in_the_way if key not in sure):
                inputs, text = _given_way(inputs, other, other in listed)
                told.append((other, text.format(other=call)))
        if (left := _moves_left(inputs, report, call in hulls)) is not None:
            before, inputs = inputs, alongside.with_moves_left(inputs, call, left)
            if inputs != before or call not in hulls:
                text = tr("{moves} moves are still to do, by the list's balance.")
                if report.balance is None:
                    text = tr("About {moves} moves are still to do: the list gives no balance.")
                told.append((call, text.format(moves=formats.number(left))))
    return inputs, told


def recentred(before: Tables, inputs: Inputs) -> tuple[Inputs, list[str]]:
    """A ship that was laid at its berth with a guessed length is centred there again.

    `before` are the tables from before its true length was known.
    """
    pairs = zip(before.vessels, estimates(before), strict=True)
    guessed = {call_key(row): each["loa_m"].value for row, each in pairs if "loa_m" in each}
    tables, hulls, notes = with_estimates(inputs.tables), alongside.hulls_at_quay(inputs), []
    for row in (row for row in tables.calls if "atb" in row and is_figure(row["loa_m"])):
        call, berth, pin = call_key(row), _berth_of(tables, row), berth_pin(inputs, call_key(row))
        mark, loa = hulls[call].low if call in hulls else pin.mark, row["loa_m"]
        if berth is None or mark is None or loa <= guessed.get(call, loa):
            continue
        if mark + loa > berth.high and (low := _centred(tables, berth, loa).low) != mark:
            text = tr("{call} is longer than was estimated, so it now lies from {mark}.")
            notes.append(text.format(call=call, mark=formats.metres(low)))
            if call in hulls:
                inputs = alongside.lying_at(inputs, call, low, berth.quay)
            else:
                inputs = with_berth_pin(inputs, replace(pin, mark=low))
    return inputs, notes


def _berth_of(tables: Tables, row: Row) -> Hull | None:
    """The stretch of quay of the berth that a call's row names."""
    berth = quays.published_berth(tables, row)
    low, high = berth["from_m"], berth["to_m"]
    if not (is_figure(low) and is_figure(high)):
        return None
    return Hull(quays.quay_of(tables, berth) or "", low, high - low)


def _centred(tables: Tables, berth: Hull, loa: float) -> Hull:
    """A hull in the middle of a berth, as near as the sections and the quay's ends allow."""
    section, length = tables.setting("section_m"), quays.quay_lengths(tables).get(berth.quay, 0)
    first = min(round((berth.low + (berth.loa - loa) / 2) / section), (length - loa) // section)
    return Hull(berth.quay, max(0.0, first * section), loa)


def _is_at_its_berth(inputs: Inputs, call: CallKey, hull: Hull) -> bool:
    """Whether its middle lies in the berth that the list names, if the list names one."""
    row = alongside.row_of(inputs, call)
    berth, middle = _berth_of(inputs.tables, row), hull.low + hull.loa / 2
    if row["alongside_m"] == hull.low and not {"berthed", "whole_moves"} & row.keys():
        return True  # A mark that people gave is surer than the name of a berth.
    return berth is None or (berth.quay == hull.quay and 0 <= middle - berth.low <= berth.loa)


def _wanted(
    inputs: Inputs, call: CallKey, last_place: tuple[str, float] | None
) -> tuple[Hull | None, bool]:
    """The likeliest place of a ship, and whether that is more than a guess."""
    tables, pin = with_estimates(inputs.tables), berth_pin(inputs, call)
    row = next(row for row in tables.calls if call_key(row) == call)
    if not is_figure(loa := row["loa_m"]):
        return None, False
    stay = alongside.frozen_stay(inputs, call)
    frozen_place = (stay.quay, stay.mark) if stay else None
    for quay, mark in filter(None, (last_place, frozen_place, (pin.quay, pin.mark))):
        if mark is not None:
            hull = Hull(quays.quay_of(tables, Row(quay=quay or None)) or "", mark, loa)
            if _is_at_its_berth(inputs, call, hull):
                return hull, True
    if berth := _berth_of(tables, row):
        return _centred(tables, berth, loa), True
    preferred = row["preferred_m"] if is_figure(row["preferred_m"]) else 0.0
    return Hull(quays.quay_of(tables, row) or "", preferred, loa), False


def _place(
    inputs: Inputs,
    call: CallKey,
    wanted: Hull,
    known: bool,
    others: Mapping[CallKey, Hull],
    sure: Mapping[CallKey, Hull],
) -> Hull | None:
    """The nearest place to `wanted` that is clear of all `others`, or else of the `sure` ones.

    A ship whose place is `known` stays near it, even if it then overlaps another.
    """
    setting = inputs.tables.setting
    section, clearance = setting("section_m"), setting("clearance_m")
    last = quays.quay_lengths(inputs.tables).get(wanted.quay, 0) - wanted.loa
    marks = [wanted.low, *(n * section for n in range(int(last // section) + 1))]
    marks = sorted((m for m in marks if 0 <= m <= last), key=lambda m: abs(m - wanted.low))
    places = [wanted._replace(low=float(mark)) for mark in marks]
    near = [hull for hull in places if not known or hull.overlaps(wanted, wanted.loa / 2)]
    there = (hull for hull in near if not known or hull.overlaps(wanted))
    at_berth = [hull for hull in there if _is_at_its_berth(inputs, call, hull)]
    for choices, taken in ((at_berth, {**others, **sure}), (near, sure), (near, {})):
        for hull in choices:
            if not any(hull.overlaps(other, clearance) for other in taken.values()):
                return hull
    return None


def _berthed(inputs: Inputs, report: CallReport, hull: Hull, alone: bool) -> tuple[Inputs, str]:
    """A ship that berthed after the plan's start cannot be alongside yet, so it is pinned.

    `alone` is whether it lies clear of the other ships that the list has on berth.
    """
    call, row = report.call, alongside.row_of(inputs, report.call)
    place = f"{hull.quay} {formats.metres(hull.low, hull.high)}".strip()
    since = report.atb or row.get("etb", row["eta"])
    now = alongside.now_of(inputs)
    # One that berths at this very moment still needs its berthing time, which a pin gives it.
    just_now = since == now and report.balance is None and (report.atb or "etb" in row)
    if not isinstance(since, datetime) or (since <= now and not just_now):
        text = tr("It is on berth, and is alongside at {place}.")
        return alongside.lying_at(inputs, call, hull.low, hull.quay), text.format(place=place)
    inputs = alongside.back_at_sea(inputs, call)
    # Its time is pinned only where nothing that the plan knows of could stand in its way.
    clearance = inputs.tables.setting("clearance_m") + inputs.tables.setting("section_m")
    others = alongside.hulls_at_quay(inputs).values()
    clear = alone and not any(hull.overlaps(other, clearance) for other in others)
    draft = row["draft_m"] if is_figure(row["draft_m"]) else 0.0
    afloat = ship_windows(inputs.tables, draft, since, since)
    arrived = isinstance(row["eta"], datetime) and row["eta"] <= since
    pin = BerthPin(call, hull.low, since if clear and afloat and arrived else None, hull.quay)
    text = tr("It is on berth since {moment}, so it is pinned at {place}.")
    return with_berth_pin(inputs, pin), text.format(moment=formats.moment(since), place=place)


def _without_pins_in_the_way(
    inputs: Inputs, hull: Hull, on_berth: list[CallReport], report: CallReport
) -> tuple[Inputs, list[tuple[CallKey, str]]]:
    """Frees the time of each call that is pinned at the place of a ship on berth, during its stay.

    The list says that such a call has not berthed, so its pin would keep that ship waiting.
    """
    rows = {call_key(row): row for row in with_estimates(inputs.tables).calls}
    own, told = rows[report.call], []
    since = report.atb or own.get("etb", own["eta"])
    until = own["etd"] if isinstance(own["etd"], datetime) else since + timedelta(days=1)
    text = tr("{other} is on berth at its place, so its berthing time is no longer pinned.")
    for call in sorted(rows.keys() - {each.call for each in on_berth}):
        pin, loa = berth_pin(inputs, call), rows[call]["loa_m"]
        if pin.berth and pin.berth < until and pin.mark is not None and is_figure(loa):
            at = Hull(quays.quay_of(inputs.tables, Row(quay=pin.quay or None)) or "", pin.mark, loa)
            if at.overlaps(hull, inputs.tables.setting("clearance_m")):
                inputs = with_berth_pin(inputs, replace(pin, berth=None))
                told.append((call, text.format(other=report.call)))
    return inputs, told


def _given_way(inputs: Inputs, call: CallKey, listed: bool) -> tuple[Inputs, str]:
    if listed:
        text = tr("{other} lies at its place, so it has not berthed. It has all its moves to do.")
        return alongside.back_at_sea(inputs, call), text
    text = tr("It is not in the list and {other} lies at its place, so it has sailed.")
    return alongside.seen_off(inputs, call, alongside.now_of(inputs)), text


def _moves_left(inputs: Inputs, report: CallReport, forecast: bool) -> int | None:
    """None leaves them as they are. `forecast` is whether the plan had the ship alongside too."""
    row, now = alongside.row_of(inputs, report.call), alongside.now_of(inputs)
    whole = alongside.known_whole_moves(row)
    if report.balance is not None or forecast or whole is None:
        return report.balance
    since, until = report.atb or row.get("etb", row["eta"]), row["etd"]
    if isinstance(since, datetime) and isinstance(until, datetime) and since < until:
        return round(whole * min(1.0, max(0.0, (until - now) / (until - since))))
    return whole
