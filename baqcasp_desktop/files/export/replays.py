"""Runs the replays for an export's risk figures in the background, while the rest is written."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace

from baqcasp_desktop.files.export.edition import Edition
from baqcasp_desktop.files.export.progress import NO_PROGRESS, ExportProgress
from baqcasp_desktop.terminal.analysis.risk import Risk, assess, risk_for
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.translation import tr

MOST_CALLS = 30_000
"""The limit on calls times replays. It allows 500 replays of 60 calls, or 100 of 300 calls."""
FEWEST_RUNS = 100
MOST_PROBES = 60
"""So many of the next vessels to arrive are each tried for what their delay costs the others."""

Replays = Risk | Future[Risk] | None


def begin_replays(
    schedule: Schedule, options: Options, edition: Edition, progress: ExportProgress = NO_PROGRESS
) -> Future[Risk] | None:
    """None if the readers get no risk figures. A number of replays set by the planner is kept."""
    if not edition.needs_risk:
        return None
    if options.risk_runs == Options.risk_runs:
        affordable = max(FEWEST_RUNS, MOST_CALLS // len(schedule.plan.calls))
        options = replace(options, risk_runs=min(options.risk_runs, affordable))
    pool = ThreadPoolExecutor(1)
    begun = pool.submit(assess, schedule, options, progress.cancelled, MOST_PROBES)
    pool.shutdown(wait=False)
    return begun


def finished(schedule: Schedule, replays: Replays, progress: ExportProgress = NO_PROGRESS) -> Risk:
    """Waits for the replays. If none were begun, it runs them with the default assumptions."""
    if not isinstance(replays, Future):
        return risk_for(schedule, replays)
    while not wait([replays], timeout=0.1).done:
        progress.part(0, 1, tr("Replaying the plan, to see how sure it is…"))
    # Cancelled replays rest on too few runs to be shown.
    progress.reach(1)
    return replays.result()
