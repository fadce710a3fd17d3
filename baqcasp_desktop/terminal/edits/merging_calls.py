"""Merges a new line-up into the calls of a project. What the list states overrules the forecast."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import Enum, auto

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.edits import alongside
from baqcasp_desktop.terminal.edits.arrivals import laid_on_berth, with_listed_moves
from baqcasp_desktop.terminal.edits.call_edits import as_next_call, with_times_after_eta
from baqcasp_desktop.terminal.edits.call_reports import CallReport, Status
from baqcasp_desktop.terminal.estimates.ships import ship_name
from baqcasp_desktop.terminal.stowage.stowed_bays import with_counts
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.inputs import Inputs, Sailed
from baqcasp_desktop.terminal.tables.rows import (
    MOVE_COLUMNS,
    CallKey,
    Row,
    call_key,
    total_moves,
)
from baqcasp_desktop.translation import tr

_SAME_CALL = timedelta(days=5)
"""In a list without voyages, an ETA that moved further than this is the ship's next call."""
_SAME_BERTHED_CALL = timedelta(days=1)
"""The same limit for a ship that has berthed, counted from now, unless the moves are the same."""


class Fate(Enum):
    NEW = auto()
    CHANGED = auto()
    WITHDRAWN = auto()
    KEPT = auto()
    """It is not in the list, but stays in the plan."""
    SAILED = auto()
    ABSENT = auto()
    """For an operator who is sick or on leave."""


@dataclass(frozen=True)
class CallChange:
    fate: Fate
    call: CallKey
    details: str = ""


def shown(value: object) -> str:
    return formats.moment(value) if isinstance(value, datetime) else formats.cell_text(value) or "–"


class CallMerger:
    """Goes through a list call by call. `inputs` and `changes` are what has come of it so far."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self._now = inputs, alongside.now_of(inputs)
        self._fates: dict[CallKey, Fate] = {}
        self._details: dict[CallKey, list[str]] = defaultdict(list)
        self._ships = set(map(ship_name, inputs.tables.vessels))
        self._last_places: dict[CallKey, tuple[str, float]] = {}
        self.on_berth: dict[CallKey, CallReport] = {}

    @property
    def changes(self) -> tuple[CallChange, ...]:
        """Of the changed calls, those come first for which the merge did more than copy cells."""
        calls = sorted(self._fates, key=lambda c: (self._fates[c].value, -len(self._details[c])))
        return tuple(CallChange(self._fates[c], c, " ".join(self._details[c])) for c in calls)

    def merge(self, rows: Sequence[Row], reports: Sequence[CallReport], withdraw: bool) -> None:
        """`withdraw` takes out the calls that the list does not have."""
        ends = (Status.SAILED, Status.CANCELLED)
        said = {each.call: each for each in reports if each.status not in ends}
        over = [each for each in reports if each.status in ends and not self._is_history(each)]
        old, gone = self.inputs.tables.vessels, self.inputs.sailed
        known = [*old, *(Row(**vars(each.call), eta=each.eta) for each in gone)]
        berthed = [alongside.has_berthed(self.inputs, row) for row in old] + [True] * len(gone)
        ended = [Row(**vars(each.call), eta=each.eta or each.atb or each.atd) for each in over]
        pairs = dict(_pairs(known, berthed, [*rows, *ended], self._now))
        for index, ending in enumerate(over, len(rows)):
            if pairs.get(index, len(old)) < len(old):
                self._end(old[pairs[index]], ending)
        matched = set(pairs.values())
        # A list of nothing but past calls says nothing about the calls to come.
        for row in (row for index, row in enumerate(old) if rows and index not in matched):
            self._leave_out(row, withdraw)
        listed: list[CallKey] = []
        call: CallKey | None
        for index, row in enumerate(rows):
            report, match = said.get(call_key(row)), pairs.get(index)
            if report and report.status is Status.ON_BERTH:
                row = with_listed_moves(row, report, report.whole_moves)
                row = row.replace(atb=report.atb or row["atb"])
            if match is None:
                call = self._add(row)
            elif match < len(old):
                call = self._update(old[match], row, report)
            else:
                call = self._meet_again(gone[match - len(old)], row, report)
            listed += [call] if call else []
            if call and report and report.status is Status.ON_BERTH:
                self.on_berth[call] = replace(report, call=call)
        self._in_order(listed)
        self._lay_on_berth(set(listed))

    def _is_history(self, report: CallReport) -> bool:
        """Whether a call ended well before any call of that ship in the plan was due."""
        ship, left = ship_name(Row(vessel=report.call.vessel)), report.atd or report.eta
        if ship not in self._ships:
            return True
        etas = (row["eta"] for row in self.inputs.tables.vessels if ship_name(row) == ship)
        due = min((eta for eta in etas if isinstance(eta, datetime)), default=None)
        return bool(
            left and due and report.status is Status.SAILED and due - left > _SAME_BERTHED_CALL
        )

    def _tell(self, fate: Fate, call: CallKey, *details: str) -> None:
        self._fates.setdefault(call, fate)
        self._details[call] += filter(None, details)

    def _set_rows(self, rows: Sequence[Row]) -> None:
        self.inputs = replace(self.inputs, tables=self.inputs.tables.with_rows("vessels", rows))

    def _replace_row(self, was: Row, now: Row) -> None:
        rows = list(self.inputs.tables.vessels)
        rows[rows.index(was)] = now
        self._set_rows(rows)

    def _withdraw(self, row: Row, why: str) -> None:
        tables = self.inputs.tables
        tables = alongside.with_calls(tables, [each for each in tables.vessels if each != row])
        self.inputs = replace(self.inputs, tables=tables)
        self._tell(Fate.WITHDRAWN, call_key(row), why)

    def _end(self, was: Row, report: CallReport) -> None:
        call = call_key(was)
        if report.status is Status.CANCELLED or was["eta"] == TBA:
            if was["eta"] != TBA:
                self.inputs = alongside.back_at_sea(self.inputs, call)
                was = alongside.row_of(self.inputs, call)
            self._withdraw(was, tr("The list says that it is cancelled or over."))
        elif call in alongside.hulls_at_quay(self.inputs) or not alongside.has_berthed(
            self.inputs, was
        ):
            self.inputs = alongside.seen_off(self.inputs, call, report.atd or self._now)
            text = tr("The list says that it has sailed, so its berth is free.")
            if report.atd:
                text = tr("The list says that it sailed on {moment}, so its berth is free.")
            self._tell(Fate.SAILED, call, text.format(moment=shown(report.atd)))

    def _leave_out(self, row: Row, withdraw: bool) -> None:
        call = call_key(row)
        if alongside.has_berthed(self.inputs, row):
            self._tell(Fate.KEPT, call, tr("It is not in this list, but it has already berthed."))
        elif withdraw:
            self._withdraw(row, f"ETA {shown(row['eta'])}")
        else:
            self._tell(Fate.KEPT, call, tr("It is not in this list."))

    def _add(self, row: Row) -> CallKey:
        row, eta = (
            as_next_call(self.inputs, row) if ship_name(row) in self._ships else row,
            row["eta"],
        )
        self._ships.add(ship_name(row))
        self._set_rows([*self.inputs.tables.vessels, row])
        details = f"ETA {shown(eta)}."
        if self.inputs.tables.setting("plan_start") and isinstance(eta, datetime):
            early = tr("That is before the plan starts. Delete it if it has already sailed.")
            details += f" {early}" * (eta < self._now and "atb" not in row)
        self._tell(Fate.NEW, call_key(row), details)
        return call_key(row)

    def _meet_again(self, sailed: Sailed, row: Row, report: CallReport | None) -> CallKey | None:
        """For a call that Roll forward saw off, and that the list still has."""
        eta, text = row.get("eta", datetime.min), tr("Roll forward saw it off on {moment}.")
        text = text.format(moment=formats.moment(sailed.depart))
        unchanged = isinstance(eta, datetime) and (eta < sailed.depart or eta == sailed.eta)
        if unchanged and report is None:
            self._tell(Fate.SAILED, sailed.call, text)
            return None
        others = tuple(each for each in self.inputs.sailed if each != sailed)
        self.inputs = replace(self.inputs, sailed=others)
        if sailed.call not in map(call_key, self.inputs.tables.vessels):
            row = row.replace(vessel=sailed.call.vessel, voyage=sailed.call.voyage or None)
        call = self._add(row)
        self._details[call] = [text, tr("By this list it has not sailed, so it is planned again.")]
        if sailed.mark is not None:
            self._last_places[call] = sailed.quay, sailed.mark
        return call

    def _update(self, was: Row, listed: Row, report: CallReport | None) -> CallKey:
        call, row, remarks = call_key(was), was, []
        if was["eta"] != TBA and self._is_put_back(was, listed, report):
            self.inputs = alongside.back_at_sea(self.inputs, call)
            row = alongside.row_of(self.inputs, call)
            remarks.append(tr("It has not berthed after all, and has all its moves to do."))
        if alongside.has_berthed(self.inputs, row) and "alongside_m" not in listed:
            new = self._update_berthed(row, listed, report)
        else:
            new, raised = with_times_after_eta(row, _updated(row, listed))
            self._replace_row(row, new)
            remarks += raised
        if remarks or _differences(was, new):
            self._tell(Fate.CHANGED, call, _differences(was, new), *remarks)
        return call

    def _is_put_back(self, was: Row, listed: Row, report: CallReport | None) -> bool:
        """Whether a ship that the plan has berthed is, by the list, still at sea."""
        if not alongside.has_berthed(self.inputs, was) or "alongside_m" in listed:
            return False
        if report and report.status is Status.ON_BERTH:
            since = report.atb or listed.get("etb", listed["eta"])
            return isinstance(since, datetime) and since > self._now
        # A place or a berthing time that the planner typed is no forecast.
        forecast = "atb" not in was and ("berthed" in was or "alongside_m" not in was)
        if (report and forecast) or listed["eta"] == TBA:
            return True
        etas = (was.get("eta", self._now), listed["eta"])
        return all(isinstance(eta, datetime) for eta in etas) and etas[1] > max(etas[0], self._now)

    def _update_berthed(self, was: Row, listed: Row, report: CallReport | None) -> Row:
        """Its moves and its stay are what is left by now, and its ETA no longer matters."""
        call, settled = call_key(was), (*MOVE_COLUMNS, "stay_h", "eta", "quay")
        new = _updated(was, Row(**{key: listed[key] for key in listed if key not in settled}))
        before, whole = alongside.known_whole_moves(was), total_moves(listed)
        stay, left = (
            alongside.frozen_stay(self.inputs, call),
            alongside.moves_left(self.inputs, call),
        )
        if whole is None or before is None or "stowage" in was:
            whole = before
        elif "alongside_m" in was:
            new = new.replace(whole_moves=whole)
        else:
            new = _updated(new, Row(**{key: listed[key] for key in MOVE_COLUMNS}))
        self._replace_row(was, new)
        if (report and report.balance is not None) or call not in alongside.hulls_at_quay(
            self.inputs
        ):
            return new
        if whole is not None and before is not None and left is not None:
            counted_from = was["atb"] or was["berthed"] or (stay.berth if stay else None)
            done = (before - left) * alongside.share_done(counted_from, new["atb"], self._now)
            self.inputs = alongside.with_moves_left(self.inputs, call, max(0, round(whole - done)))
        return alongside.row_of(self.inputs, call)

    def _in_order(self, listed: list[CallKey]) -> None:
        """The calls that the list does not have come first, and then the list's in its order."""
        places = {call: place for place, call in enumerate(listed)}
        rows = self.inputs.tables.vessels
        self._set_rows(sorted(rows, key=lambda row: places.get(call_key(row), -1)))

    def _lay_on_berth(self, listed: set[CallKey]) -> None:
        reports = self.on_berth.values()
        self.inputs, told = laid_on_berth(self.inputs, reports, listed, self._last_places)
        for call, text in told:
            if call not in listed:
                self._fates[call], self._details[call] = Fate.SAILED, []
            self._tell(Fate.CHANGED, call, text)


def _voyage(row: Row) -> str:
    voyage = formats.cell_text(row["voyage"])
    return "" if voyage.startswith("(") else squeezed(voyage).lstrip("0") or squeezed(voyage)[:1]


def _pairs(
    old: Sequence[Row], berthed: Sequence[bool], new: Sequence[Row], now: datetime
) -> Iterator[tuple[int, int]]:
    """New and old rows that are one call: by voyage, or else the same ship at the nearest ETA."""
    by_ship, options = defaultdict(list), []
    for j, was in enumerate(old):
        by_ship[ship_name(was)].append((j, was))
    for i, row in enumerate(new):
        for j, was in by_ship[ship_name(row)]:
            dated = isinstance(row["eta"], datetime) and isinstance(was["eta"], datetime)
            apart = abs(row["eta"] - was["eta"]) if dated else _SAME_CALL
            if _voyage(row) and _voyage(was):
                options += [(0, apart, i, j)] * (_voyage(row) == _voyage(was))
            elif berthed[j]:
                soon = (
                    not isinstance(row["eta"], datetime) or row["eta"] - now <= _SAME_BERTHED_CALL
                )
                same_moves = total_moves(row) == (alongside.known_whole_moves(was) or -1)
                options += [(1, apart, i, j)] * (apart <= _SAME_CALL and (soon or same_moves))
            elif apart <= _SAME_CALL or call_key(row) == call_key(was):
                options.append((1, apart, i, j))
    used_new, used_old = set(), set()
    for *_, i, j in sorted(options):
        if i not in used_new and j not in used_old:
            used_new.add(i)
            used_old.add(j)
            yield i, j


def _updated(was: Row, listed: Row) -> Row:
    """The call keeps the name that its pins use, and every cell that the list does not give."""
    cells = {key: value for key, value in listed.items() if key not in ("vessel", "voyage")}
    if listed.get("etd", was["etd"]) != was["etd"]:
        cells["left_stay_h"] = None
    total = total_moves(listed)
    if total is not None and total != total_moves(was):
        cells = dict.fromkeys(MOVE_COLUMNS) | cells
        if isinstance(was["bay_moves"], tuple) and "bay_moves" not in listed and total >= 0:
            cells["bay_moves"] = alongside.scaled(was["bay_moves"], total)
    # The ship's own files count its moves better than a line-up does.
    return with_counts(was.replace(**cells))


def _differences(was: Row, now: Row) -> str:
    was, now = (row.replace(moves=total_moves(row), bay_moves=None) for row in (was, now))
    if all(row["etb"] == row["eta"] for row in (was, now)):
        was, now = was.replace(etb=None), now.replace(etb=None)
    changed = [c for c in VESSELS.columns if was[c.key] != now[c.key]]
    details = ("discharge", "load", "restows", *VESSELS.internal)
    brief = [column for column in changed if column.key not in details] or changed
    told = (f"{tr(c.header)} {shown(was[c.key])} → {shown(now[c.key])}" for c in brief)
    return "; ".join(told) + "." * bool(brief)
