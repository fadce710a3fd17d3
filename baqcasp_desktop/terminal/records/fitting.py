"""Fits the terminal to its own stays, and tests the fit on calls that it has not seen.

docs/stays.md describes the method. Its constants were chosen on one year of a real terminal, by
fitting the earlier months and predicting the later ones.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from statistics import fmean, median

import numpy as np

from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.estimates.calls import (
    guessed_lengths,
    published_stay_h,
    with_estimates,
)
from baqcasp_desktop.terminal.estimates.crew import net_share, planned_pace, typed_pace
from baqcasp_desktop.terminal.estimates.ships import Register
from baqcasp_desktop.terminal.estimates.work import mooring_h, on_periods
from baqcasp_desktop.terminal.records.median_regression import Floats, median_regression
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure, text_of, total_moves
from baqcasp_desktop.terminal.tables.stay_fit import LENGTHS_M, StayFit, gangs_factor

LEAST_CALLS = 8
"""With fewer calls nothing is fitted."""
ENOUGH_CALLS = 30
"""With fewer calls only the fixed hours and the pace are fitted."""
LEAST_OF_SERVICE = 5
"""A service needs this many calls for a factor of its own."""
LEAST_FOR_TEST = 2 * LEAST_CALLS
_MOST_CALLS, _MOST_TESTED, _TEST_ROUNDS = 1000, 200, 4
_HALF_WEIGHT_AFTER = timedelta(days=90)
_DOUBT_OF_SERVICES = 1.5
"""A service's factor stays 1 until its calls outweigh this many recent calls that agree with 1."""
_MIDDLE_M = 250
_PACES = (18.0, 35.0)
_MOST_BEFORE_H = 3
_MOST_MOVES_PER_HOUR = 400
"""No ship is worked faster. A call that seems to be has an error in its data."""


@dataclass(frozen=True)
class KnownStay:
    """A call that the fit can learn from. Its length may be an estimate."""

    vessel: str
    service: str
    berthed: datetime
    loa_m: float
    moves: int
    hours: float


@dataclass(frozen=True)
class FitTest:
    """Recent past calls, each with the stay that it would be given at a free quay."""

    calls: tuple[KnownStay, ...]
    before_h: tuple[float, ...]
    """Without a fit."""
    after_h: tuple[float, ...]
    """With a fit to earlier calls only."""

    def mean_error_h(self, planned_h: Sequence[float]) -> float:
        return fmean(abs(h - call.hours) for h, call in zip(planned_h, self.calls, strict=True))


def refitted(tables: Tables, past_calls: Sequence[PastCall], asked: bool = False) -> Tables:
    """The tables with their fit brought up to date, and the past calls' ships in the Ships table.

    Published stays make up for a short history. With a roster of its own, a terminal gets such a
    fit only if it has `asked`, because the roster then says more than another plan does.
    """
    tables = with_past_ships(tables, past_calls)
    past, published, old = past_stays(tables, past_calls), [], tables.stay_fit
    if old and len(past) < min(old.past_calls / 2, ENOUGH_CALLS):
        return tables  # The fit came in a workbook, without the history that it was made from.
    wanted = asked or not tables.operators or (old and old.published_calls)
    if wanted and len(past) < ENOUGH_CALLS:
        published = _known_stays(tables, [r for r in tables.calls if "alongside_m" not in r])
    if len(stays := past + published) < LEAST_CALLS:
        return tables
    fit = replace(_fit(tables, stays), published_calls=len(published))
    fit = replace(
        old if old and not asked and _is_as_good(old, fit, stays) else fit,
        past_calls=len(past),
        published_calls=len(published),
        errors=_errors(fit_test(tables, past)),
        guessed_lengths=guessed_lengths(tables),
    )
    return replace(tables, stay_fit=fit)


def _is_as_good(old: StayFit, new: StayFit, stays: Sequence[KnownStay]) -> bool:
    """A new fit moves many departures, so it must gain more than it would by chance."""

    def error(fit: StayFit) -> float:
        errors = [abs(fit.stay_h(s.moves, s.loa_m, s.service) - s.hours) for s in stays]
        return float(np.average(errors, weights=_weights(stays)))

    alike = old.with_roster == new.with_roster and (new.published_calls or not old.published_calls)
    return bool(alike) and error(old) <= error(new) * (1.01 + 4 / len(stays))


def _call_row(call: PastCall) -> Row:
    berthed = call.atb or call.ata
    return Row(
        vessel=call.call.vessel, service=call.service or None, loa_m=call.loa_m, moves=call.moves,
        eta=berthed, etd=call.atd,
    )  # fmt: skip


def with_past_ships(tables: Tables, past_calls: Sequence[PastCall]) -> Tables:
    """The tables with the past calls' ships added to Ships, so that their lengths are known."""
    register = Register(tables.ships)
    for call in reversed(past_calls[-_MOST_CALLS:]):
        if call.came and call.loa_m:
            register.learn(_call_row(call))
    return replace(tables, ships=tuple(register.rows))


def past_stays(tables: Tables, past_calls: Sequence[PastCall]) -> list[KnownStay]:
    """The latest calls whose moves and real stay are known, the oldest first."""
    real = [call for call in past_calls if call.moves and call.came and call.sailed]
    return _known_stays(tables, [_call_row(call) for call in real[-_MOST_CALLS:]])


def _known_stays(tables: Tables, rows: list[Row]) -> list[KnownStay]:
    rows = [row for row in rows if total_moves(row) and published_stay_h(tables, row)]
    if any("loa_m" not in row for row in rows):
        rows = list(with_estimates(replace(tables, vessels=tuple(rows), stay_fit=None)).vessels)
    stays = (
        KnownStay(
            text_of(row, "vessel"), text_of(row, "service"), row.get("etb", row["eta"]),
            row["loa_m"], total_moves(row) or 0, published_stay_h(tables, row) or 0.0,
        )
        for row in rows
        if is_figure(row["loa_m"]) and row["loa_m"] >= 1
    )  # fmt: skip
    sound = (stay for stay in stays if 0 < stay.moves <= _MOST_MOVES_PER_HOUR * stay.hours)
    return sorted(sound, key=lambda stay: stay.berthed)


def _weights(stays: Sequence[KnownStay]) -> Floats:
    latest = max(stay.berthed for stay in stays)
    ages = np.array([(latest - stay.berthed) / _HALF_WEIGHT_AFTER for stay in stays])
    return np.maximum(0.5**ages, 0.01)


def _fit(tables: Tables, stays: Sequence[KnownStay]) -> StayFit:
    """Stays tell only how fast a whole ship is worked. That speed is parted into gangs and their
    pace so that the average ship gets one gang for each usual Ship length per crane."""
    middle_moves = max(round(median(stay.moves for stay in stays), -2), 100)
    more_gangs = np.array([gangs_factor(stay.moves, middle_moves) for stay in stays])
    fixed_h, per_move_h, factors = _regression(stays, more_gangs)
    share, lengths = round(net_share(tables), 3), [stay.loa_m for stay in stays]
    speeds = 1 / np.maximum(per_move_h, 1 / _MOST_MOVES_PER_HOUR) / share
    usual_gangs = fmean(lengths) / SETTINGS.column("length_per_crane_m").default
    mean_speed = np.mean(np.interp(lengths, LENGTHS_M, speeds) * more_gangs)
    pace = round(float(np.clip(mean_speed / usual_gangs, *_PACES)))
    before_h = min(round(fixed_h / 3) or on_periods(tables, fixed_h / 3), _MOST_BEFORE_H)
    berthing_min = tables.settings.get("berthing_min", 60 * before_h)
    return StayFit(
        past_calls=len(stays),
        published_calls=0,
        before_h=float(before_h),
        after_h=round(max(fixed_h - before_h, 0.0), 1),
        pace=float(pace),
        net_share=share,
        gangs=tuple((speeds / pace).round(2).tolist()),
        middle_moves=int(middle_moves),
        services=tuple(sorted(factors.items())),
        planned_pace=typed_pace(tables) or float(pace),
        planned_mooring_h=mooring_h(tables.with_cells("settings", 0, berthing_min=berthing_min)),
        with_roster=bool(tables.operators),
    )


def _regression(
    stays: Sequence[KnownStay], more_gangs: Floats
) -> tuple[float, Floats, dict[str, float]]:
    """The fixed hours, the hours for one move at each of `LENGTHS_M`, and the services' factors."""
    hours, moves, lengths = np.array([(s.hours, s.moves, s.loa_m) for s in stays], float).T
    weights, enough = _weights(stays), len(stays) >= ENOUGH_CALLS

    def shapes(metres: Floats) -> Floats:
        """The time for a move has a part that is the same for all, and one that falls with length.
        With few calls, the two are taken to be equal at the middle length."""
        shortness = _MIDDLE_M / np.clip(metres, LENGTHS_M[0], LENGTHS_M[-1])
        return np.array([np.ones(len(metres)), shortness] if enough else [1 + shortness])

    columns = np.vstack([np.ones(len(stays)), moves / more_gangs * shapes(lengths)])
    base = len(columns)
    found = median_regression(columns, hours, weights, base)
    names = [squeezed(stay.service) for stay in stays]
    counts = Counter(filter(None, names) if enough else ())
    services = [name for name, count in counts.items() if count >= LEAST_OF_SERVICE]
    if services:
        work_h, extra = found[1:] @ columns[1:], len(services)
        own = np.array([work_h * (np.array(names) == service) for service in services])
        # One made-up call for each service holds its factor at 1, unless the real ones disagree.
        doubt = np.vstack([np.zeros((base, extra)), np.eye(extra) * work_h.mean()])
        found = median_regression(
            np.hstack([np.vstack([columns, own]), doubt]),
            np.append(hours, np.zeros(extra)),
            np.append(weights, np.full(extra, _DOUBT_OF_SERVICES)),
            base,
        )
    written = {name: stay.service for name, stay in zip(names, stays, strict=True)}
    factors = np.clip(1 + found[base:], 0.5, 2).round(2).tolist()
    by_service = {written[name]: factor for name, factor in zip(services, factors, strict=True)}
    return float(found[0]), found[1:base] @ shapes(np.array(LENGTHS_M, float)), by_service


def fit_test(tables: Tables, past: Sequence[KnownStay]) -> FitTest | None:
    """Takes the later half of the calls in a few groups, and fits each from the calls before it."""
    if len(past) < LEAST_FOR_TEST:
        return None
    first = max(len(past) // 2, len(past) - _MOST_TESTED)
    after_h = []
    for group in np.array_split(np.arange(first, len(past)), _TEST_ROUNDS):
        fit = _fit(tables, past[: group[0]])
        after_h += [fit.stay_h(past[i].moves, past[i].loa_m, past[i].service) for i in group]
    unfitted = replace(tables, stay_fit=None)
    fixed_h, rate = mooring_h(unfitted), planned_pace(unfitted) * net_share(unfitted)
    per_crane_m = tables.setting("length_per_crane_m") or 50
    before_h = (
        fixed_h + stay.moves / rate / max(1, int(stay.loa_m / per_crane_m + 0.5))
        for stay in past[first:]
    )
    return FitTest(tuple(past[first:]), tuple(before_h), tuple(after_h))


def _errors(test: FitTest | None) -> tuple[float, ...]:
    """Errors grow about as the square root of the stay, so they are kept in that unit."""
    if test is None:
        return ()
    fitted = np.maximum(test.after_h, 1.0)
    errors = (np.array([call.hours for call in test.calls]) - fitted) / np.sqrt(fitted)
    return tuple(np.quantile(errors, (np.arange(50) + 0.5) / 50).round(3).tolist())
