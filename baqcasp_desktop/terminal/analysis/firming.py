"""Firm up: finds a plan that falls behind less in the replays, and says what that costs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.terminal.analysis.risk import Draws, draw, outlook_from, replays
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.translation import tr
from solver.robust import REPLAYS, robust_plan
from solver.solving import DEFAULT_SECONDS

MOST_ON_PAPER = 0.05
"""The share by which the objective and the time in port may rise, by default."""
LEAST_RUNS = 200
"""Fewer replays cannot tell two plans apart."""


@dataclass(frozen=True)
class Replayed:
    """How one plan fares in the replays."""

    schedule: Schedule
    behind: NDArray[np.float64]
    """By replay and vessel: the hours by which it leaves after its planned time, or before."""
    stranded: bool
    """Whether a vessel never gets away in some replay, which adds weeks to the means."""

    @property
    def on_paper(self) -> float:
        return self.schedule.in_port_h

    @property
    def expected(self) -> float:
        return self.on_paper + float(self.behind.sum(axis=1).mean())

    @property
    def slips(self) -> NDArray[np.float64]:
        """Each vessel's mean hours behind the plan. Leaving early counts as 0."""
        return np.asarray(self.behind.clip(0).mean(axis=0))

    @property
    def slip(self) -> float:
        return float(self.slips.sum())

    @property
    def kept(self) -> float:
        """The share of departures that are on time."""
        return float((self.behind <= 0).mean())


@dataclass(frozen=True)
class Firmed:
    """Both plans meet the same replays, none of which the search has seen."""

    before: Replayed
    after: Replayed

    @property
    def holds_better(self) -> bool:
        """Whether it slips less, by over twice the standard error of that difference."""
        gains = (self.before.behind.clip(0) - self.after.behind.clip(0)).sum(axis=1)
        return bool(gains.mean() > 2 * gains.std() / math.sqrt(len(gains)))

    @property
    def sentences(self) -> tuple[str, ...]:
        before, after = self.before, self.after
        if not before.slip:
            return (tr("This plan holds in every replay, so there is nothing to firm up."),)
        if not self.holds_better:
            return (
                tr("No plan was found that holds better than this one."),
                tr("Allow more planned time in port, or a longer time limit."),
            )
        trade = tr("Time in port: {paper} as planned, and {expected} in the replays.").format(
            paper=_change(after.on_paper - before.on_paper),
            expected=_change(after.expected - before.expected),
        )
        slip = tr(
            "Together the ships leave {after} behind the plan, instead of {before}. These are "
            "the means of {runs} replays that the search has not seen."
        ).format(
            after=formats.hours(round(after.slip, 1)),
            before=formats.hours(round(before.slip, 1)),
            runs=len(after.behind),
        )
        told = [trade, slip]
        if before.stranded or after.stranded:
            told.append(
                tr(
                    "In some replays a ship never gets away, which makes the means too high. "
                    "Extend the roster, the trucks or the tide table."
                )
            )
        return tuple(told)


def _change(hours: float) -> str:
    if not (hours := round(hours, 1)):
        return tr("the same")
    text = tr("{hours} more") if hours > 0 else tr("{hours} less")
    return text.format(hours=formats.hours(abs(hours)))


def firm_up(
    schedule: Schedule,
    options: Options,
    most_on_paper: float = MOST_ON_PAPER,
    cancelled: Callable[[], bool] = bool,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Firmed | None:
    """Searches within the time limit of `options`. The result is None if it is cancelled."""
    # No margin can absorb the errors of far ETAs, and those calls will be planned again anyway.
    furthest = outlook_from(schedule, options)
    runs = max(options.risk_runs, LEAST_RUNS)
    judging = draw(schedule, replace(options, risk_runs=runs), furthest)
    before = _replayed(schedule, judging, cancelled)
    if not before.slip:
        return None if cancelled() else Firmed(before, before)
    seed = abs(options.seed) + 1
    guiding = draw(schedule, replace(options, seed=seed, risk_runs=REPLAYS), furthest)
    plan = robust_plan(
        schedule.grid.problem,
        schedule.plan,
        guiding.delays,
        guiding.factors,
        overruns=guiding.overruns,
        more_on_paper=most_on_paper,
        seconds=options.seconds or (math.inf if options.iterations else DEFAULT_SECONDS),
        iterations=options.iterations,
        seed=seed,
        threads=options.threads,
        cancelled=cancelled,
        on_progress=on_progress,
    )
    after = _replayed(replace(schedule, plan=plan), judging, cancelled)
    return None if cancelled() else Firmed(before, after)


def _replayed(
    schedule: Schedule,
    draws: Draws,
    cancelled: Callable[[], bool],
) -> Replayed:
    problem, departures = schedule.grid.problem, replays(schedule, draws, cancelled)
    planned = np.array([call.depart for call in schedule.plan.calls])
    stranded = bool((departures >= problem.horizon).any())
    return Replayed(schedule, (departures - planned) * problem.period_hours, stranded)
