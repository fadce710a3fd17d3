"""The replays that an export's risk figures rest on, run while the rest of it is made."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace

from baqcasp_desktop.files.export.edition import Edition
from baqcasp_desktop.files.export.progress import UNWATCHED, Progress
from baqcasp_desktop.terminal.analysis.risk import Risk, assess, risk_for
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.translation import tr

MOST_CALLS = 30_000
"""In all replays together: the usual 500 replays for up to 60 calls, and 100 for 300."""
FEWEST_RUNS = 100
MOST_PROBES = 60
"""The next vessels to arrive that are each tried for what their delay costs the others."""

Replays = Risk | Future[Risk] | None


def begin_replays(
    schedule: Schedule, options: Options, edition: Edition, progress: Progress = UNWATCHED
) -> Future[Risk] | None:
    """None for readers who get no risk figures. A number of runs that was chosen is kept."""
    if not edition.needs_risk:
        return None
    if options.risk_runs == Options.risk_runs:
        affordable = max(FEWEST_RUNS, MOST_CALLS // len(schedule.plan.calls))
        options = replace(options, risk_runs=min(options.risk_runs, affordable))
    pool = ThreadPoolExecutor(1)
    begun = pool.submit(assess, schedule, options, progress.cancelled, MOST_PROBES)
    pool.shutdown(wait=False)
    return begun


def finished(schedule: Schedule, replays: Replays, progress: Progress = UNWATCHED) -> Risk:
    """Waits for them. If none were begun, they are made under the usual spreads."""
    if not isinstance(replays, Future):
        return risk_for(schedule, replays)
    while not wait([replays], timeout=0.1).done:
        progress.part(0, 1, tr("Replaying the plan, to see how sure it is…"))
    # Cancelled replays rest on too few runs to be shown.
    progress.reach(1)
    return replays.result()
