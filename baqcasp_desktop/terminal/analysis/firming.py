"""Firm up: a plan that slips less in the replays, and what it costs on paper."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.terminal.analysis.risk import draw, replays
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
class Outlook:
    """A plan in the replays."""

    schedule: Schedule
    behind: NDArray[np.float64]
    """By replay and vessel: the hours by which it leaves after its planned time, or before."""
    stranded: bool
    """Whether a vessel never gets away in some replay, and so counts with weeks."""

    @property
    def on_paper(self) -> float:
        return self.schedule.in_port_h

    @property
    def expected(self) -> float:
        return self.on_paper + float(self.behind.sum(axis=1).mean())

    @property
    def slips(self) -> NDArray[np.float64]:
        """By vessel. Leaving early makes up for no other day's lateness."""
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

    before: Outlook
    after: Outlook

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
                tr("Allow more on paper, or a longer time limit."),
            )
        trade = tr("{paper} on paper, {expected} expected.").format(
            paper=_change(after.on_paper - before.on_paper),
            expected=_change(after.expected - before.expected),
        )
        slip = tr(
            "Ships leave {after} behind the plan in all, not {before}. These are means of {runs} "
            "replays that the search has not seen."
        ).format(
            after=formats.hours(round(after.slip, 1)),
            before=formats.hours(round(before.slip, 1)),
            runs=len(after.behind),
        )
        told = [trade[0].upper() + trade[1:], slip]
        if before.stranded or after.stranded:
            told.append(
                tr(
                    "In some a ship never gets away, which swells the means: extend the roster, "
                    "the trucks or the tide table."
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
    """Takes the time limit of `options`, and is judged on How sure's replays. None if cancelled."""
    judging = draw(schedule, replace(options, risk_runs=max(options.risk_runs, LEAST_RUNS)))
    before = _outlook(schedule, judging, cancelled)
    if not before.slip:
        return None if cancelled() else Firmed(before, before)
    seed = abs(options.seed) + 1
    plan = robust_plan(
        schedule.grid.problem,
        schedule.plan,
        *draw(schedule, replace(options, seed=seed, risk_runs=REPLAYS)),
        more_on_paper=most_on_paper,
        seconds=options.seconds or (math.inf if options.iterations else DEFAULT_SECONDS),
        iterations=options.iterations,
        seed=seed,
        threads=options.threads,
        cancelled=cancelled,
        on_progress=on_progress,
    )
    after = _outlook(replace(schedule, plan=plan), judging, cancelled)
    return None if cancelled() else Firmed(before, after)


def _outlook(
    schedule: Schedule,
    draws: tuple[NDArray[np.int64], NDArray[np.float64]],
    cancelled: Callable[[], bool],
) -> Outlook:
    problem, departures = schedule.grid.problem, replays(schedule, *draws, cancelled)
    planned = np.array([call.depart for call in schedule.plan.calls])
    stranded = bool((departures >= problem.horizon).any())
    return Outlook(schedule, (departures - planned) * problem.period_hours, stranded)
