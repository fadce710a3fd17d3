"""Makes one line-up of a file's rows: each call once, without departures or calls that are over."""

from collections import Counter, defaultdict
from datetime import datetime, timedelta

from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step2_tables.extra_columns import CARRIED
from baqcasp_desktop.files.importing.step3_columns.status_words import GONE, State
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.edits.call_edits import stand_in_voyage
from baqcasp_desktop.terminal.edits.call_reports import CallReport, Status
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.tables.rows import (
    CallKey,
    Row,
    Tables,
    call_key,
    text_of,
    total_moves,
)
from baqcasp_desktop.translation import tr, translatable

_SAME_TIME = timedelta(hours=12)
_WHY_SKIPPED = {
    State.SAILED: translatable("The list says that this ship has sailed."),
    State.CANCELLED: translatable("The list says that this call is cancelled."),
    State.DEPARTURE: translatable("This is a departure, not an arrival."),
    State.SHIFT: translatable("This is a move to another berth, not an arrival."),
}
_REPORTED = {
    State.EXPECTED: Status.EXPECTED,
    State.BERTHED: Status.ON_BERTH,
    State.SAILED: Status.SAILED,
    State.CANCELLED: Status.CANCELLED,
}


def line_up(
    rows: list[ReadRow], made: list[datetime], known: Tables
) -> tuple[list[ReadRow], list[ReadRow]]:
    """The calls to plan, and those that are over. `made` has the dates in the list's titles."""
    by_ship = defaultdict(list)
    for each in rows:
        by_ship[squeezed(text_of(each.row, "vessel")) or id(each)].append(each)
    for own in by_ship.values():
        for departure in (each for each in own if each.state is State.DEPARTURE):
            _end_call(own, departure)
        sailed = {(call.row["voyage"], _eta(call)) for call in own if call.state is State.SAILED}
        for call in own:  # An older row of a call that has sailed since.
            if _eta(call) and (call.row["voyage"], _eta(call)) in sailed and call.state not in GONE:
                call.state = State.SAILED
    for each in rows:
        why = _WHY_SKIPPED.get(each.state or State.PLANNED)
        if why and not each.report.skip(tr(why), each.line, each.row["vessel"]):
            each.state = None
    kept = {id(call) for own in by_ship.values() for call in _distinct(own)}
    calls = [each for each in rows if id(each) in kept]
    _date_those_on_berth(calls, made, known)
    _name_second_calls(calls)
    # A section with no arrivals, such as the ships at anchor, does not stop the others.
    undated = [c for c in calls if "eta" not in c.places and "alongside_m" not in c.row]
    for call in undated if len(undated) < len(calls) else ():
        call.row = call.row.replace(eta=TBA)
    return calls, [each for each in rows if each.state in GONE]


def _eta(call: ReadRow) -> datetime | None:
    return call.row["eta"] if isinstance(call.row["eta"], datetime) else None


def _end_call(own: list[ReadRow], departure: ReadRow) -> None:
    """In a list of movements, a departure ends the ship's last call before it."""
    moment = _eta(departure) or departure.times.get("atd") or datetime.min
    earlier = [c for c in own if c.state not in _WHY_SKIPPED and (_eta(c) or moment) < moment]
    last = max((_eta(call) or moment for call in earlier), default=moment)
    for call in (call for call in earlier if last - (_eta(call) or moment) <= _SAME_TIME):
        if departure.times.keys() & {"ata", "atd"}:
            call.state, call.times["atd"] = State.SAILED, moment
        else:
            call.row = call.row.replace(etd=call.row.get("etd", moment))


def _distinct(own: list[ReadRow]) -> list[ReadRow]:
    """One ship's calls to plan. Rows that tell of the same call are joined."""
    distinct: list[ReadRow] = []
    for call in (each for each in own if each.state not in _WHY_SKIPPED):
        same = next((other for other in distinct[-20:] if _is_same_call(other, call)), None)
        why = tr("This row lists the same call as row {row}.").format(row=same and same.line + 1)
        if same and call.report.skip(why, call.line, call.row["vessel"]):
            same.row, same.times = Row(**{**call.row, **same.row}), call.times | same.times
            same.places = call.places | same.places
            same.state = call.state if call.state is State.BERTHED else same.state
        else:
            distinct.append(call)
    return distinct


def _is_same_call(first: ReadRow, second: ReadRow) -> bool:
    one, other = first.row, second.row
    both = set(one).intersection(other)
    if "voyage" in both and one["voyage"] != other["voyage"]:
        return False
    agree = all(one[key] == other[key] for key in both - {*CARRIED, "eta"})
    if agree and all(one[key] == other[key] for key in ("eta", *both & {"etd"})):
        return True
    in_two_sections = (first.report.sheet, first.section) != (second.report.sheet, second.section)
    is_berthed = [call.state is State.BERTHED for call in (first, second)]
    if not ((due := _eta(first)) and (due_again := _eta(second))):
        return agree and in_two_sections and "eta" not in both and first.state is second.state
    leaves = (one if due < due_again else other)["etd"]
    leaves = leaves if isinstance(leaves, datetime) else min(due, due_again) + _SAME_TIME
    if max(due, due_again) >= leaves and "voyage" not in both and not all(is_berthed):
        return False
    if agree and in_two_sections and any(is_berthed):
        return True
    report = second.report
    text = tr("{ship} is listed for {first} and again for {second}. Is that one call or two?")
    text = text.format(
        ship=one["vessel"], first=formats.moment(due), second=formats.moment(due_again)
    )
    choices = {"one": tr("One call, as the first row has it"), "two": tr("Two calls")}
    key, flag = (
        f"twice@{report.file}|{report.sheet}|{second.line}",
        tr("--twice one or --twice two"),
    )
    return (
        not report.answers.only_records
        and report.ask(key, text, choices, flag, likely="one") == "one"
    )


def _date_those_on_berth(calls: list[ReadRow], made: list[datetime], known: Tables) -> None:
    """A ship at the quay has arrived, also where the list does not say when."""
    first = Tables(vessels=tuple(call.row for call in calls)).plan_start or known.plan_start
    own = [moment for moment in made if not first or abs(first - moment) <= timedelta(days=7)]
    start = known.setting("plan_start")
    moment: datetime | None
    if own:
        moment, text = own[0], tr("It is on berth with no arrival, so the list's own date is used.")
    elif start and first and timedelta() <= first - start <= timedelta(days=7):
        moment, text = start, tr("It is on berth with no arrival, so Plan start is used.")
    else:
        moment, text = first, tr("It is on berth with no arrival, so the first ETA is used.")
    for call in (call for call in calls if call.state is State.BERTHED):
        if berthed := call.times.get("atb") or call.times.get("etb") or _eta(call):
            call.row = call.row.replace(atb=berthed)
        if moment and not {"eta", "alongside_m"} & set(call.row):
            call.row = call.row.replace(eta=moment)
            call.places.setdefault("eta", (call.line, 0))
            call.report.note(Level.ASSUMED, text, call.line, value=call.row["vessel"])


def _name_second_calls(calls: list[ReadRow]) -> None:
    """A ship that calls twice with no voyage gets a stand-in for one."""
    counts = Counter(call_key(call.row) for call in calls if call.row["eta"] != TBA)
    taken = set()
    for call in calls:
        if counts[call_key(call.row)] > 1 and "voyage" not in call.row and (eta := _eta(call)):
            while (call.row["vessel"], eta) in taken:
                eta += timedelta(minutes=1)
            taken.add((call.row["vessel"], eta))
            call.row = call.row.replace(voyage=stand_in_voyage(eta))
            text = tr("It calls more than once with no voyage, so its ETA tells the calls apart.")
            call.report.note(Level.ASSUMED, text, call.line, value=call.row["vessel"])


def call_report(call: ReadRow) -> CallReport | None:
    if call.state not in _REPORTED or not isinstance(call.row["vessel"], str):
        return None
    sailed = call.state is State.SAILED
    atd = call.times.get("atd") or (call.times.get("etd") if sailed else None)
    atb = call.times.get("atb") or (call.row["atb"] if call.state is State.BERTHED else None)
    balance = total_moves(call.row) if call.is_balance else None
    return CallReport(
        _key(call), _REPORTED[call.state], _eta(call), atb, atd, balance, call.whole_moves
    )


def past_call(call: ReadRow) -> PastCall:
    """A list with a status and no actual times shows what happened in place of its estimates."""
    times, row = dict(call.times), call.row
    if call.state in (State.SAILED, State.BERTHED) and not times.keys() & {"ata", "atb"}:
        came = "etb" if "etb" in times else "eta"
        if came in times and "atd" not in times:
            times["atb" if came == "etb" else "ata"] = times.pop(came)
    if call.state is State.SAILED and "atd" not in times and "etd" in times:
        times["atd"] = times.pop("etd")
    return PastCall(
        _key(call),
        text_of(row, "service"),
        line=text_of(row, "line"),
        loa_m=row["loa_m"] if isinstance(row["loa_m"], float) else None,
        moves=call.whole_moves,
        **times,  # type: ignore[arg-type]
    )


def _key(call: ReadRow) -> CallKey:
    return CallKey(text_of(call.row, "vessel"), text_of(call.row, "voyage"))
