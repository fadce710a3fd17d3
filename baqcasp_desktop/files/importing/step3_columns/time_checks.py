"""Tests what the headers of a line-up's times seem to say against the times themselves."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step2_tables.extra_columns import ACTUAL, column_of
from baqcasp_desktop.files.importing.step2_tables.found_table import mostly
from baqcasp_desktop.files.importing.step2_tables.header_words import LOOSE, TOLD, has_word
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.value_checks import holds_clocks, shows_clocks
from baqcasp_desktop.terminal.cells.reading import as_clock
from baqcasp_desktop.terminal.cells.zones import split_zone
from baqcasp_desktop.translation import tr

Times = dict[int, datetime]
"""A column's times, by row."""
Doubts = dict[int, str]
"""Why a column is not read as its header suggests, by column."""
_LONGEST_PLAN = timedelta(days=60)


def check_times(columns: Columns) -> Doubts:
    """Corrects the readings that the times disprove. Those left in doubt are to be asked about."""
    doubts = _rivals(columns) | _out_of_order(columns) | _plain_departure(columns)
    for at in doubts:
        columns.read_as(at, None)
    return doubts


def is_filled_as_ships_come(times: Times, arrivals: Times) -> bool:
    """Whether the first ships have a time and the last have none, as with what has happened."""
    filled = [arrivals[row] for row in arrivals.keys() & times.keys()]
    blank = [arrivals[row] for row in arrivals.keys() - times.keys()]
    return bool(filled and blank) and mostly(blank, lambda moment: moment > max(filled))


def _rivals(columns: Columns) -> Doubts:
    """Two columns whose headers mean the same time."""
    doubts, header = {}, columns.found.header
    for at, match in list(columns.matches.items()):
        used = columns.places.get(match.key, [at])
        if match.key not in (*ACTUAL, *ACTUAL.values()) or at in used or match.rank == TOLD:
            continue
        explained = columns.matches[used[0]].rank < 0 or has_word(header(at), "first_planned")
        if explained or split_zone(header(at))[1] or not _disagree(columns, at, used):
            continue
        plain = [each for each in (at, used[0]) if not has_word(header(each), "estimate")]
        estimated = used[0] if plain == [at] else at
        if (
            len(plain) == 1
            and match.key in ACTUAL
            and is_filled_as_ships_come(columns.times_in(plain[0]), columns.times_in(estimated))
        ):
            _reread(columns, plain[0], ACTUAL[match.key], tr("Only the first ships have it."))
        else:
            text = tr('It seems to give the same time as "{other}", but the two disagree.')
            doubts[at] = text.format(other=header(used[0]))
    return doubts


def _disagree(columns: Columns, at: int, used: list[int]) -> bool:
    read = columns.times_in(used[0])
    if holds_clocks(values := columns.values_in(at)):
        # Bare figures may be hours or a duration, and tell nothing beside a whole time.
        clocks = ((row, as_clock(cells.get(at))) for row, cells in columns.sample.items())
        hours = {row: clock.seconds // 3600 for row, clock in clocks if clock and row in read}
        return (
            len(used) == 1
            and shows_clocks(values)
            and any(hour != read[row].hour for row, hour in hours.items())
        )
    times = {row: moment for row, moment in columns.times_in(at).items() if row in read}
    if all(moment.time() == time() for moment in times.values()):
        is_named = columns.matches[at].rank < LOOSE
        return is_named and any(moment.date() != read[row].date() for row, moment in times.items())
    return any(moment != read[row] for row, moment in times.items())


def _out_of_order(columns: Columns) -> Doubts:
    doubts, arrivals = {}, columns.times_of(columns.arrival)
    before = tr("Its times lie before the arrival.")
    for key, (at, *_) in list(columns.places.items()):
        if key == columns.arrival or columns.matches[at].rank == TOLD:
            continue
        if key == "cut_off" and _precede(
            columns.times_of("etb") or arrivals, columns.times_of(key)
        ):
            _reread(columns, at, None, tr("A cut-off lies before the berthing, and these do not."))
        elif key in ("ata", "atb") and _precede(columns.times_of(key), arrivals, days=3):
            doubts[at] = tr("Its times lie days before the expected arrival.")
        elif key in ("etd", "atd", "requested_departure") or (key, columns.arrival) == (
            "etb",
            "eta",
        ):
            if not _precede(columns.times_of(key), arrivals):
                continue
            if key == "requested_departure":
                _reread(columns, at, None if "cut_off" in columns.places else "cut_off", before)
            elif key == "atd":
                _reread(columns, at, None, tr("These are departures from the port before."))
            else:
                doubts[at] = before
    return doubts


def _precede(first: Times, second: Times, days: int = 0) -> bool:
    """Whether they do in most rows. A date with no time stands for any time of its day."""

    def precedes(row: int) -> bool:
        spare = days + (first[row].time() == time() or second[row].time() == time())
        return second[row] - first[row] > timedelta(days=spare, seconds=-(spare > 0))

    return mostly(list(first.keys() & second.keys()), precedes)


def _plain_departure(columns: Columns) -> Doubts:
    """A header such as `Departure` does not say whether the ships will leave or have left."""
    at = columns.places.get("etd", [None])[0]
    if at is None or "atd" in columns.places or "status" in columns.places:
        return {}
    if columns.matches[at].rank <= 0 or has_word(columns.found.header(at), "estimate"):
        return {}
    times, arrivals = columns.times_in(at), columns.times_of(columns.arrival)
    to_the_minute = mostly(list(times.values()), lambda moment: moment.minute % 15)
    partly = is_filled_as_ships_come(times, arrivals)
    long_past = len(times) > 20 and max(times.values()) - min(times.values()) > _LONGEST_PLAN
    only_past = columns.report.answers.only_records and not {"ata", "atb"} & set(columns.places)
    if (to_the_minute and partly) or only_past or (long_past and not partly):
        for key, actual in ACTUAL.items():
            first = columns.places.get(key, [None])[0]
            if first is not None and not has_word(columns.found.header(first), "estimate"):
                _reread(columns, first, actual, tr("Its times look like a record, not a plan."))
    elif partly or (to_the_minute and len(times) > 2):
        return {at: tr("Its header does not say whether the ships will leave or have left.")}
    return {}


def _reread(columns: Columns, at: int, key: str | None, why: str) -> None:
    """Reads a column as another, or not at all."""
    text = tr("{why} So this column is not read.")
    if key:
        text = tr("{why} So this column is read as {header}.")
    text = text.format(why=why, header=key and column_of("vessels", key).header)
    columns.report.note(Level.ASSUMED, text, columns.found.top, at, columns.found.header(at))
    columns.read_as(at, replace(columns.matches[at], key=key) if key else None)
    columns.explained.add(at)
