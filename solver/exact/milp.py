"""The MILP's entry point. The work is done in a child process.

HiGHS does not answer an interrupt while it presolves or solves its first LP, and PuLP holds the
interpreter while it builds. A process can be ended at any stage, and takes its memory with it.
"""

import contextlib
import math
import multiprocessing
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from multiprocessing.process import BaseProcess
from typing import Any

from solver import processes
from solver.bounds import lower_bound
from solver.exact.outcome import ExactOutcome
from solver.exact.size import MOST, estimate
from solver.labels import Labels
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import check

POLL_SECONDS = 0.1


def solve_exact(
    problem: Problem,
    start: Plan | None,
    *,
    seconds: float | None = None,
    threads: int = 1,
    seed: int = 0,
    cancelled: Callable[[], bool] = lambda: False,
    on_plan: Callable[[Plan], None] = lambda plan: None,
    on_bound: Callable[[float], None] = lambda bound: None,
) -> ExactOutcome:
    """Looks for a better plan than `start`, or proves that there is none.

    The callbacks are called on this thread: `on_plan` with each better plan, `on_bound` with each
    higher bound, and `cancelled` about ten times a second.
    """
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)
    if start is not None and check(problem, start):
        start = None
    known = ExactOutcome(plan=start, bound=lower_bound(problem, quick=True))
    if start is not None and known.bound >= problem.objective(start) - 1e-9:
        return replace(known, bound=problem.objective(start), proven=True)
    if (size := estimate(problem, start)).too_large:
        text = problem.labels.translate(
            "This case is too large for the exact method: it would need about {count:,} variables,"
            " and the limit is {most:,}. Plan fewer vessels or use longer periods to get a proof."
        )
        return replace(known, note=text.format(count=round(size.variables, -4), most=MOST))
    if cancelled():
        return known
    if not processes.can_start():
        return replace(
            known,
            note=problem.labels.translate("The exact method cannot run inside a daemon process."),
        )
    job = replace(problem, labels=Labels()), start, deadline - time.monotonic(), threads, seed
    try:
        with _child_process(job) as (child, reports):
            while not cancelled() and (left := deadline - time.monotonic()) > 0:
                alive = child.is_alive()
                if not reports.poll(min(POLL_SECONDS, left)):
                    if alive:
                        continue
                    raise EOFError
                if (news := reports.recv()) is None:
                    break
                if news.plan is not None and news.plan != known.plan:
                    known = replace(known, plan=news.plan)
                    on_plan(news.plan)
                if news.bound > known.bound:
                    on_bound(news.bound)
                known = replace(news, plan=known.plan, bound=max(news.bound, known.bound))
    except (EOFError, OSError):
        note = problem.labels.translate(
            "The exact method stopped unexpectedly. The computer may be short of memory."
        )
        return replace(known, note=note)
    if known.proven or known.infeasible or cancelled():
        return known
    text = problem.labels.translate(
        "The exact method did not finish, so a better plan may exist. "
        "It proved that no plan scores below {bound:.1f} h."
    )
    return replace(known, note=text.format(bound=math.floor(known.bound * 10) / 10))


@contextlib.contextmanager
def _child_process(job: tuple[Any, ...]) -> Iterator[tuple[BaseProcess, Any]]:
    """Runs `_serve` on `job`, and gives the process and the pipe on which it reports."""
    job_in, job_out = multiprocessing.Pipe(duplex=False)
    reports_in, reports_out = multiprocessing.Pipe(duplex=False)
    with job_out, reports_in:
        with job_in, reports_out:
            child = processes.start(_serve, job_in, reports_out)
        # Sending waits until the child has started, and a cancel must not.
        sender = threading.Thread(target=_send, args=(job_out, job), daemon=True)
        sender.start()
        try:
            yield child, reports_in
        finally:
            child.kill()
            child.join()
            # On Windows a child that dies early leaves its pipe open, and the sender waiting.
            sender.join(POLL_SECONDS)


def _send(pipe: Any, job: tuple[Any, ...]) -> None:
    with contextlib.suppress(OSError):
        pipe.send(job)


def _serve(jobs: Any, reports: Any) -> None:
    """In the child: reports each `ExactOutcome` as it becomes known, and None at the end."""
    began = time.monotonic()
    problem, start, seconds, threads, seed = jobs.recv()
    from solver.exact.proof import Proof

    Proof(problem, start, reports.send, seconds - (time.monotonic() - began), threads, seed).run()
    reports.send(None)
