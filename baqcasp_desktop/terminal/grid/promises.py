"""What each call's line has been told, and how that steers the plan (see docs/model.md)."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.estimates.calls import with_estimates
from baqcasp_desktop.terminal.tables.inputs import Inputs, Promise
from baqcasp_desktop.terminal.tables.quays import published_place, quay_lengths, quay_of
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables, call_key
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.translation import tr


def standing_promises(inputs: Inputs) -> tuple[dict[CallKey, Promise], list[Fault]]:
    """The promises that hold, and remarks on those that a later ETA has moved or ended.

    The last issue to the lines comes before the line-up's own plan.
    """
    tables = inputs.tables
    if tables.setting("promises") is None:
        return {}, []
    issued = {promise.call: promise for promise in inputs.promises}
    standing = {}
    moved: list[CallKey] = []
    lapsed: list[CallKey] = []
    for row in with_estimates(tables).calls:
        key, eta = call_key(row), None if "alongside_m" in row else row["eta"]
        for promise in filter(None, (issued.get(key), _published(row, tables))):
            kept = _after(promise, eta, tables) if isinstance(eta, datetime) else promise
            if kept:
                standing[key] = kept
                moved += [key] * (kept != promise and key not in lapsed)
                break
            lapsed += [key] * (key not in lapsed)
    texts = (
        tr("These calls now arrive after their promised berthing, so their promises move with "
           "them: {calls}."),
        tr("These calls now arrive after their promised departure, so their promises lapse: "
           "{calls}."),
    )  # fmt: skip
    return standing, [
        Fault(text.format(calls=", ".join(map(str, calls))), call=calls[0], blocking=False)
        for text, calls in zip(texts, (moved, lapsed), strict=True)
        if calls
    ]


def _published(row: Row, tables: Tables) -> Promise | None:
    etb, etd = (row[key] if isinstance(row[key], datetime) else None for key in ("etb", "etd"))
    mark, quay = published_place(tables, row) or (None, "")
    if mark is not None and (section := tables.setting("section_m")) > 0:
        # A berth is promised, not a metre mark, so the nearest mark on the grid must cost nothing.
        mark = round(mark / section) * section
    if etb and etd and etd <= etb:
        etd = None
    return Promise(call_key(row), etb, etd, mark, quay) if etb or etd or mark is not None else None


def _after(promise: Promise, eta: datetime, tables: Tables) -> Promise | None:
    """It moves with an ETA that passes its berthing, and lapses with one past its departure."""
    if promise.etd and eta >= promise.etd:
        return None
    if promise.etb and eta > promise.etb:
        delay = tables.clock.between(promise.etb, eta)
        return replace(promise, etb=eta, etd=promise.etd and tables.clock.later(promise.etd, delay))
    return promise


def with_promises(tables: Tables, promises: dict[CallKey, Promise]) -> Tables:
    """With each call's blanks filled from its promise. It is for planning, and is never stored."""

    def cells(row: Row, promise: Promise) -> Iterator[tuple[str, object]]:
        if "requested_departure" not in row:
            yield "requested_departure", promise.etd
        if "alongside_m" in row:
            return
        if "berth_by" not in row:
            yield "berth_by", promise.etb
        quay = quay_of(tables, Row(quay=promise.quay or None))
        length = quay_lengths(tables).get(quay or "", 0) if quay is not None else 0
        if "preferred_m" not in row and promise.mark is not None and promise.mark < length:
            yield "preferred_m", promise.mark
            if quay:
                yield "quay", quay

    def filled(row: Row) -> Row:
        promise = promises.get(call_key(row))
        return row.replace(**dict(cells(row, promise))) if promise and row["eta"] != TBA else row

    return replace(tables, vessels=tuple(map(filled, tables.vessels))) if promises else tables
