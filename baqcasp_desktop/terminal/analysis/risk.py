"""How sure a plan's departures are when ships are late and operators' rates vary."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.terminal.analysis.arrivals import still_to_arrive
from baqcasp_desktop.terminal.analysis.typed_times import with_real_closures
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.records.spreads import Spreads
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr
from solver.adjusting import replay


@dataclass(frozen=True, kw_only=True)
class Risk:
    """Tuples are by vessel. A departure at the problem's horizon means that it never gets away."""

    schedule: Schedule
    runs: int
    options: Options
    depart_p50: tuple[int, ...]
    depart_p90: tuple[int, ...]
    on_time: tuple[float | None, ...]
    """The share of replays that meet its requested departure, if it has one."""
    stranded: tuple[float, ...]
    """The share of replays in which it never gets away."""
    probe_hours: float
    knock_on: tuple[float | None, ...]
    """The hours that the others lose if it alone is `probe_hours` late: infinite if one of them
    then never gets away, and None if it has arrived already or was not tried."""

    def moment(self, period: int) -> datetime | None:
        grid = self.schedule.grid
        return grid.scale.time(period) if period < grid.problem.horizon else None

    def whiskers(self) -> dict[CallKey, tuple[datetime, datetime]]:
        """Median and 90th percentile. A vessel stranded that often has none."""
        grid = self.schedule.grid
        ends = zip(grid.keys, self.depart_p50, self.depart_p90, strict=True)
        time, horizon = grid.scale.time, grid.problem.horizon
        return {key: (time(p50), time(p90)) for key, p50, p90 in ends if p90 < horizon}

    @property
    def spreads_most(self) -> int | None:
        """The vessel whose delay costs the others most, if any costs them anything."""
        costs = {vessel: hours for vessel, hours in enumerate(self.knock_on) if hours}
        return max(costs, key=costs.__getitem__, default=None)

    @property
    def assumptions(self) -> str:
        if spreads := self.options.measured:
            text = tr("From {runs} replays (seed {seed}). {spreads}")
            words = spreads.words(self.options.delay_hours, self.options.rate_spread)
            return text.format(runs=self.runs, seed=self.options.seed, spreads=words)
        return tr(
            "From {runs} replays (seed {seed}). Assumed, not measured: ships are {delay} late on "
            "average, and each operator's rate varies by {spread:.0%}."
        ).format(
            runs=self.runs,
            seed=self.options.seed,
            delay=formats.hours(self.options.delay_hours),
            spread=self.options.rate_spread,
        )

    @property
    def sentences(self) -> tuple[str, ...]:
        told = (self._stranding(), self._slip(), self._promises(), self._spreading())
        return tuple(filter(None, told))

    def _name(self, vessel: int) -> str:
        return self.schedule.grid.problem.vessels[vessel].name

    def _stranding(self) -> str:
        worst = int(np.argmax(self.stranded))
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
            if p90 < problem.horizon
        }
        if not slips:
            return ""
        worst = max(slips, key=slips.__getitem__)
        if slips[worst] <= 0:
            everyone = len(slips) == len(self.depart_p90)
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
        chances = {v: chance for v, chance in enumerate(self.on_time) if chance is not None}
        if not chances:
            return ""
        worst = min(chances, key=chances.__getitem__)
        if chances[worst] == 1:
            return tr("Every requested departure is met in every replay.")
        if len(chances) == 1:
            text = tr("The chance that {vessel} meets its requested departure is {chance}.")
            return text.format(vessel=self._name(worst), chance=percent(chances[worst]))
        return tr(
            "Requested departures met at least 9 times in 10: {safe} of {count}. "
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
    """Reads 0% or 100% only where that is so."""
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
    departures = replays(schedule, *draw(schedule, options), cancelled)
    away = departures < problem.horizon
    p50, p90 = np.quantile(departures, (0.5, 0.9), axis=0, method="inverted_cdf").astype(int)
    # One delay in ten is longer than ln(10) times the mean.
    probe_hours = max(1, round(options.delay_hours * math.log(10)))
    if options.measured and options.measured.late_h:
        probe_hours = max(1, round(float(np.quantile(options.measured.late_h, 0.9))))
    return Risk(
        schedule=schedule,
        runs=len(departures),
        options=options,
        depart_p50=tuple(p50.tolist()),
        depart_p90=tuple(p90.tolist()),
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
    """`risk` if it is that of this very plan, or else a new one under its or the usual spreads."""
    if risk is not None and risk.schedule == schedule:
        return risk
    return assess(schedule, risk.options if risk else Options())


def draw(schedule: Schedule, options: Options) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """For each run: every vessel's delay in periods, and every operator's factor on the rate."""
    problem, runs = schedule.grid.problem, max(1, options.risk_runs)
    # A stream each, so that changing one spread leaves the other's draws alone.
    ships, rounding, crews = np.random.default_rng(abs(options.seed)).spawn(3)
    shape = (runs, len(problem.vessels))
    periods = ships.exponential(options.delay_hours / problem.period_hours, shape)
    measured = options.measured or Spreads()
    for vessel, row in enumerate(schedule.grid.rows):
        if hours := measured.delays_h(row["service"]):
            periods[:, vessel] = ships.choice(hours, runs) / problem.period_hours
    # Rounding at random keeps the mean, whatever the length of a period.
    delays = (periods + rounding.random(shape)).astype(np.int64) * still_to_arrive(schedule)
    spread = options.rate_spread if measured.rate_spread is None else measured.rate_spread
    sigma = math.sqrt(math.log1p(spread**2))
    return delays, crews.lognormal(-(sigma**2) / 2, sigma, (runs, len(problem.operators)))


def replays(
    schedule: Schedule,
    delays: NDArray[np.int64],
    factors: NDArray[np.float64],
    cancelled: Callable[[], bool] | None,
) -> NDArray[np.int64]:
    """Departures by run and vessel: of the first runs only, if cancelled."""
    return replay(with_real_closures(schedule), schedule.plan, delays, factors, cancelled or bool)


def _knock_on(
    schedule: Schedule, periods: int, probes: int | None, cancelled: Callable[[], bool] | None
) -> tuple[float | None, ...]:
    problem, costs = schedule.grid.problem, {}
    coming = np.flatnonzero(still_to_arrive(schedule)).tolist()
    probed = sorted(coming, key=lambda vessel: problem.vessels[vessel].arrival)[:probes]
    alone = np.eye(len(problem.vessels), dtype=np.int64)[probed]
    factors = np.ones((len(probed), len(problem.operators)))
    departures = replays(schedule, alone * periods, factors, cancelled) if probed else alone
    if len(departures) == len(probed):
        planned = np.array([call.depart for call in schedule.plan.calls])
        later = np.where(departures < problem.horizon, np.maximum(departures - planned, 0), np.inf)
        hours = np.where(alone, 0, later).sum(axis=1) * problem.period_hours
        costs = dict(zip(probed, hours.tolist(), strict=True))
    return tuple(costs.get(vessel) for vessel in range(len(problem.vessels)))
