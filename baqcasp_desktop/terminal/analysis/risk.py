"""How sure a plan's departures are when ships come late and stays vary (see docs/stays.md)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.terminal.analysis.arrivals import still_to_arrive
from baqcasp_desktop.terminal.analysis.typed_times import with_real_closures
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.work import fit_in_use
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.records.spreads import FURTHEST_DAYS, Spreads, growth
from baqcasp_desktop.terminal.tables.rows import CallKey, Tables
from baqcasp_desktop.translation import tr
from solver.adjusting import replay

OUTLOOK_ERROR_H = 8


@dataclass(frozen=True, kw_only=True)
class Risk:
    """Each tuple has a value for each vessel. A vessel that never leaves has the horizon."""

    schedule: Schedule
    runs: int
    options: Options
    depart_p50: tuple[int, ...]
    depart_p90: tuple[int, ...]
    stay_p90_h: tuple[float | None, ...]
    """The 90th percentile of its stay alone, without a late berthing. It needs a tested fit."""
    on_time: tuple[float | None, ...]
    """The share of replays that meet its requested departure, if it has one."""
    stranded: tuple[float, ...]
    """The share of replays in which it never gets away."""
    probe_hours: float
    knock_on: tuple[float | None, ...]
    """The hours that the others lose if only this vessel is `probe_hours` late. The value is
    infinite if one of them then never gets away, and None if it has arrived or was not tried."""

    def moment(self, period: int) -> datetime | None:
        grid = self.schedule.grid
        return grid.scale.time(period) if period < grid.problem.horizon else None

    def whiskers(self) -> dict[CallKey, tuple[datetime, datetime]]:
        """The median and the 90th percentile of each near departure that has both."""
        grid = self.schedule.grid
        return {
            grid.keys[v]: (grid.scale.time(self.depart_p50[v]), latest)
            for v in self.near
            if (latest := self.moment(self.depart_p90[v]))
        }

    @property
    def spreads_most(self) -> int | None:
        """The vessel whose delay costs the others most, if any costs them anything."""
        costs = {vessel: hours for vessel, hours in enumerate(self.knock_on) if hours}
        return max(costs, key=costs.__getitem__, default=None)

    @property
    def assumptions(self) -> str:
        text = tr("From {runs} replays (seed {seed}). {spreads}")
        words = spread_words(self.schedule.inputs.tables, self.options)
        return text.format(runs=self.runs, seed=self.options.seed, spreads=words)

    @cached_property
    def outlook_from(self) -> datetime | None:
        return outlook_from(self.schedule, self.options)

    @cached_property
    def near(self) -> list[int]:
        """The vessels that berth before the plan becomes an outlook. Only they are commented on."""
        visits, limit = self.schedule.visits, self.outlook_from or datetime.max
        return [v for v, visit in enumerate(visits) if visit.etb < limit] or list(
            range(len(visits))
        )

    @property
    def sentences(self) -> tuple[str, ...]:
        told = (self._stranding(), self._slip(), self._promises(), self._spreading())
        return tuple(filter(None, (*told, self._outlook())))

    def _outlook(self) -> str:
        if self.outlook_from is None:
            return ""
        text = tr(
            "From {moment} on the plan is only an outlook: half of the ships that are due so far "
            "ahead miss their ETA by {hours} or more."
        )
        hours = formats.hours(OUTLOOK_ERROR_H)
        return text.format(moment=formats.moment(self.outlook_from), hours=hours)

    def _name(self, vessel: int) -> str:
        return self.schedule.grid.problem.vessels[vessel].name

    def _stranding(self) -> str:
        worst = max(self.near, key=self.stranded.__getitem__)
        if not self.stranded[worst]:
            return ""
        text = tr(
            "{vessel} never gets away in {count} of {runs} replays: the roster, the trucks or "
            "the tide table run out first. Extend them to see when it would."
        ).format(
            vessel=self._name(worst), count=round(self.stranded[worst] * self.runs), runs=self.runs
        )
        if more := sum(map(bool, self.stranded)) - 1:
            text += " " + tr("Other vessels that this happens to: {more}.").format(more=more)
        return text

    def _slip(self) -> str:
        problem = self.schedule.grid.problem
        slips = {
            vessel: p90 - self.schedule.plan.calls[vessel].depart
            for vessel, p90 in enumerate(self.depart_p90)
            if p90 < problem.horizon and vessel in self.near
        }
        if not slips:
            return ""
        worst = max(slips, key=slips.__getitem__)
        if slips[worst] <= 0:
            everyone = len(slips) == len(self.near)
            return tr("Each vessel leaves as planned at least 9 times in 10.") if everyone else ""
        text = tr(
            "{vessel} can slip most: 9 times in 10 it is away by {moment}, {hours} behind the plan."
        )
        call, ship = self.schedule.plan.calls[worst], problem.vessels[worst]
        place = slice(call.section, call.section + ship.length)
        closed = with_real_closures(self.schedule).closed
        if closed[call.depart : self.depart_p90[worst], place].any():
            text += " " + tr("If it cannot finish before its berth closes, it comes after.")
        elif not problem.passable(worst)[call.depart : self.depart_p90[worst]].all():
            text += " " + tr("If it misses its tide, it waits for the next.")
        return text.format(
            vessel=ship.name,
            moment=problem.labels.moment(self.depart_p90[worst]),
            hours=formats.hours(slips[worst] * problem.period_hours),
        )

    def _promises(self) -> str:
        chances = {v: chance for v in self.near if (chance := self.on_time[v]) is not None}
        if not chances:
            return ""
        worst = min(chances, key=chances.__getitem__)
        if chances[worst] == 1:
            return tr("Every requested departure is met in every replay.")
        if len(chances) == 1:
            text = tr("The chance that {vessel} meets its requested departure is {chance}.")
            return text.format(vessel=self._name(worst), chance=percent(chances[worst]))
        return tr(
            "Of {count} promised or requested departures, {safe} hold 9 times in 10. "
            "The least likely is that of {vessel}, at {chance}."
        ).format(
            safe=sum(chance >= 0.9 for chance in chances.values()),
            count=len(chances),
            vessel=self._name(worst),
            chance=percent(chances[worst]),
        )

    def _spreading(self) -> str:
        if all(hours is None for hours in self.knock_on):
            return ""
        late = formats.hours(self.probe_hours)
        if (vessel := self.spreads_most) is None:
            return tr("No single vessel that is {late} late delays another.").format(late=late)
        hours = self.knock_on[vessel] or 0.0
        text = tr(
            "A delay to {vessel} spreads most: if it is {late} late, others lose {hours} in all."
        )
        if math.isinf(hours):
            text = tr(
                "A delay to {vessel} spreads most: if it is {late} late, another never gets away."
            )
        return text.format(vessel=self._name(vessel), late=late, hours=formats.hours(hours))


def percent(share: float) -> str:
    """Never rounds to 0% or to 100%, which would claim certainty."""
    return f"{share if share in (0, 1) else min(max(share, 0.01), 0.99):.0%}"


def assess(
    schedule: Schedule,
    options: Options,
    cancelled: Callable[[], bool] | None = None,
    probes: int | None = None,
) -> Risk:
    """Replays the plan with its positions and order. If cancelled, it rests on fewer runs.

    With `probes`, only so many of the next vessels to arrive are tried for their knock-on.
    """
    problem = schedule.grid.problem
    departures = replays(schedule, draws := draw(schedule, options), cancelled)
    stays_h = np.quantile(draws.overruns, 0.9, axis=0) * problem.period_hours
    stays_h += [visit.at_berth_h for visit in schedule.visits]
    fitted = stay_errors(schedule.inputs.tables)
    away = departures < problem.horizon
    p50, p90 = np.quantile(departures, (0.5, 0.9), axis=0, method="inverted_cdf").astype(int)
    # One delay in ten is longer than ln(10) times the mean.
    probe_hours = max(1, round(options.delay_hours * math.log(10)))
    if options.measured and options.measured.late_h and not options.measured.forecasts:
        probe_hours = max(1, round(float(np.quantile(options.measured.late_h, 0.9))))
    return Risk(
        schedule=schedule,
        runs=len(departures),
        options=options,
        depart_p50=tuple(p50.tolist()),
        depart_p90=tuple(p90.tolist()),
        stay_p90_h=tuple(hours if fitted else None for hours in stays_h.round(1).tolist()),
        on_time=tuple(
            None
            if ship.due is None
            else float(np.mean((departures[:, v] <= ship.due) & away[:, v]))
            for v, ship in enumerate(problem.vessels)
        ),
        stranded=tuple((~away).mean(axis=0).tolist()),
        probe_hours=probe_hours,
        knock_on=_knock_on(schedule, round(probe_hours / problem.period_hours), probes, cancelled),
    )


def risk_for(schedule: Schedule, risk: Risk | None) -> Risk:
    """`risk` if it belongs to this plan. Otherwise a new one, with the same options if any."""
    if risk is not None and risk.schedule == schedule:
        return risk
    return assess(schedule, risk.options if risk else Options())


def spread_words(tables: Tables, options: Options) -> str:
    """Says how arrivals and stays vary in the replays, and which of that is measured."""
    spreads = options.measured or Spreads()
    stays = spreads.rate_words(options.rate_spread)
    if stay_errors(tables):
        stays = tr("Measured: stays vary as past stays did around their estimates.")
    return f"{spreads.arrival_words(options.delay_hours)} {stays}"


def stay_errors(tables: Tables) -> tuple[float, ...]:
    """The fit's own errors, if it has been tested. They include what varying rates cause."""
    return fit.errors if (fit := fit_in_use(tables)) else ()


def outlook_from(schedule: Schedule, options: Options) -> datetime | None:
    """The midnight from which half of the ships miss their ETA by a shift or more.

    None if no vessel berths after it.
    """
    spreads, now = options.measured or Spreads(), _now(schedule)
    last = max(visit.etb for visit in schedule.visits)
    for days in range(1, FURTHEST_DAYS + 2):
        midnight = datetime.combine(now.date() + timedelta(days), time())
        ahead = (midnight - now) / timedelta(days=1)
        typical_h = options.delay_hours * growth(ahead) * math.log(2)
        if spreads.forecasts:
            typical_h = median(map(abs, spreads.forecast_errors_h(ahead)))
        if typical_h >= OUTLOOK_ERROR_H:
            return midnight if midnight <= last else None
    return None


def _now(schedule: Schedule) -> datetime:
    return schedule.grid.scale.time(schedule.frozen_periods)


class Draws(NamedTuple):
    """What goes differently from the plan. Each array has a row for each replay."""

    delays: NDArray[np.int64]
    """For each vessel, the periods by which it arrives late."""
    factors: NDArray[np.float64]
    """For each operator, the factor on the rate."""
    overruns: NDArray[np.int64]
    """For each vessel, the periods by which it stays longer. They may be negative."""


def draw(schedule: Schedule, options: Options, furthest: datetime | None = None) -> Draws:
    """An ETA after `furthest` is taken to be as sure as one at that moment."""
    problem, runs = schedule.grid.problem, max(1, options.risk_runs)
    # Each has its own stream, so that changing one spread leaves the other draws as they were.
    ships, rounding, crews, stays = np.random.default_rng(abs(options.seed)).spawn(4)
    shape, now = (runs, len(problem.vessels)), _now(schedule)
    spreads, errors = options.measured or Spreads(), stay_errors(schedule.inputs.tables)
    late_h = ships.exponential(options.delay_hours, shape)
    for vessel, (row, visit) in enumerate(zip(schedule.grid.rows, schedule.visits, strict=True)):
        ahead = (min(visit.arrival, furthest or datetime.max) - now) / timedelta(days=1)
        if spreads.forecasts:
            late_h[:, vessel] = ships.choice(spreads.forecast_errors_h(ahead), runs).clip(0)
        elif delays_h := spreads.delays_h(row["service"]):
            late_h[:, vessel] = late_h[:, vessel] * (growth(ahead) - 1) + ships.choice(
                delays_h, runs
            )
        else:
            late_h[:, vessel] *= growth(ahead)
    longer_h = stays.choice(errors or (0.0,), shape) * np.sqrt(_hours_to_work(schedule))

    def periods(hours: NDArray[np.float64]) -> NDArray[np.int64]:
        """Rounding at random keeps the mean, whatever the length of a period."""
        return np.floor(hours / problem.period_hours + rounding.random(shape)).astype(np.int64)

    spread = options.rate_spread if spreads.rate_spread is None else spreads.rate_spread
    sigma = 0.0 if errors else math.sqrt(math.log1p(spread**2))
    factors = crews.lognormal(-(sigma**2) / 2, sigma, (runs, len(problem.operators)))
    return Draws(periods(late_h) * _at_sea(schedule), factors, periods(longer_h))


def _at_sea(schedule: Schedule) -> list[bool]:
    """For each vessel, whether it can still be late. One that a list shows as berthed cannot."""
    calls = zip(still_to_arrive(schedule), schedule.grid.rows, strict=True)
    return [coming and "atb" not in row for coming, row in calls]


def _hours_to_work(schedule: Schedule) -> list[float]:
    """For each vessel, the hours that are left of its stay. They are 0 if it has no moves."""
    now, ships = schedule.frozen_periods, schedule.grid.problem.vessels
    return [
        max(call.depart - max(call.berth, now), 0) * schedule.period_hours * any(ship.bays)
        for ship, call in zip(ships, schedule.plan.calls, strict=True)
    ]


def replays(
    schedule: Schedule, draws: Draws, cancelled: Callable[[], bool] | None
) -> NDArray[np.int64]:
    """The departures, by replay and vessel. If cancelled, it has only the first replays."""
    problem, (delays, factors, overruns) = with_real_closures(schedule), draws
    return replay(problem, schedule.plan, delays, factors, cancelled or bool, overruns=overruns)


def _knock_on(
    schedule: Schedule, periods: int, probes: int | None, cancelled: Callable[[], bool] | None
) -> tuple[float | None, ...]:
    problem, costs = schedule.grid.problem, {}
    coming = np.flatnonzero(_at_sea(schedule)).tolist()
    probed = sorted(coming, key=lambda vessel: problem.vessels[vessel].arrival)[:probes]
    alone = np.eye(len(problem.vessels), dtype=np.int64)[probed]
    factors = np.ones((len(probed), len(problem.operators)))
    draws = Draws(alone * periods, factors, np.zeros_like(alone))
    departures = replays(schedule, draws, cancelled) if probed else alone
    if len(departures) == len(probed):
        planned = np.array([call.depart for call in schedule.plan.calls])
        later = np.where(departures < problem.horizon, np.maximum(departures - planned, 0), np.inf)
        hours = np.where(alone, 0, later).sum(axis=1) * problem.period_hours
        costs = dict(zip(probed, hours.tolist(), strict=True))
    return tuple(costs.get(vessel) for vessel in range(len(problem.vessels)))
