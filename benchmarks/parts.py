"""The parts of the benchmark. Each prints one or two tables."""

import time
from collections.abc import Callable, Iterable
from itertools import groupby
from statistics import mean

from benchmarks.bench import Bench
from benchmarks.cases import Case, growth_cases
from benchmarks.gangs import gangs
from benchmarks.markdown import Figure, percent, row, table
from benchmarks.runs import PEER, Run, kernel_seconds
from benchmarks.stages import stages, worth
from solver import solve
from solver.bounds import lower_bound, paper_bound
from solver.study import crew_study


def summary(bench: Bench) -> None:
    """By group: how far each method is above pso, and the bound as a share of pso."""
    rivals = [method for method in bench.methods if method != "pso"]
    columns = [*(f"{method} above pso" for method in rivals), "Bound"]
    if PEER in rivals:
        columns += f"{PEER} (s)", f"{PEER} no better than its start", f"{PEER} too large"
    table("Means by group", "Cases", "Count", "Seconds", "pso (h)", *columns)
    for group, cases in _groups(bench):
        swarm = [bench.runs(case, "pso") for case in cases]
        hours = list(map(_mean_objective, swarm))
        cells: list[str | Figure] = [_mean_gap(bench, cases, method, hours) for method in rivals]
        runs = [run for runs in swarm for run in runs]
        cells.append(percent(_bound_share(runs), 1))
        if PEER in rivals:
            runs = [run for case in cases for run in bench.runs(case, PEER)]
            kept, large = sum(run.kept_start for run in runs), sum(run.too_large for run in runs)
            tried = len(runs) - large
            cells += bench.time_for(cases[0], PEER), f"{kept} of {tried}", f"{large} of {len(runs)}"
        row(group, len(cases), bench.time_for(cases[0], "pso"), _mean(hours), *cells)


def _mean_gap(bench: Bench, cases: list[Case], method: str, bases: list[Figure]) -> str | None:
    """Says so if it is not over all the cases."""
    objectives = (_mean_objective(bench.runs(case, method)) for case in cases)
    gaps = _known(map(_gap, objectives, bases))
    text = percent(_mean(gaps), 1)
    return f"{text} ({len(gaps)} of {len(cases)})" if 0 < len(gaps) < len(cases) else text


def quality(bench: Bench) -> None:
    """Mean objectives by case; then by group the gaps, the first plan, calm and memory."""
    table("Mean objective (h)", "Case", "Seconds", "Best known", *bench.methods)
    for case in bench.cases:
        means = [_mean_objective(bench.runs(case, method)) for method in bench.methods]
        row(case.name, bench.time_for(case, "pso"), bench.best(case), *means)
    table(
        "Gaps to the best known",
        *("Cases", "Method", "Seconds", "With a plan", "At or below best", "Mean gap", "Worst gap"),
        *("First plan (s)", "Bound", "Starts a bay", "No crane", "Swaps per 100", "Peak MB"),
    )
    for group, cases in _groups(bench):
        for method in bench.methods:
            _quality_row(bench, group, cases, method)


def _quality_row(bench: Bench, group: str, cases: list[Case], method: str) -> None:
    by_case = [bench.runs(case, method) for case in cases]
    gaps = _known(
        _gap(_mean_objective(runs), bench.best(case))
        for case, runs in zip(cases, by_case, strict=True)
    )
    runs = [run for runs in by_case for run in runs]
    swaps = _ratio(runs, "swaps", "crane_periods")
    row(
        group,
        method,
        bench.time_for(cases[0], method),
        f"{len(gaps)} of {len(cases)}",
        sum(gap <= 1e-9 for gap in gaps),
        percent(_mean(gaps)),
        percent(max(gaps, default=None)),
        max(_known(run.first_plan for run in runs), default=None),
        percent(_bound_share(runs)),
        _ratio(runs, "starts", "bays"),
        percent(_ratio(runs, "idle_periods", "berth_periods")),
        None if swaps is None else 100 * swaps,
        _megabytes(runs),
    )


def paper(bench: Bench) -> None:
    """The paper's Tables 3 and 4: each method's best objective and mean time, bounds, dv1, dv2."""
    columns = [f"{method} {what}" for method in bench.methods for what in ("(h)", "(s)")]
    table("Table 3: objective and time", "Case", *columns)
    for case in bench.cases:
        cells: list[Figure] = []
        for runs in (bench.runs(case, method) for method in bench.methods):
            cells += _best_objective(runs), mean(run.seconds for run in runs)
        row(case.name, *cells)
    rivals = [method for method in bench.methods if method in ("tabu", "milp", PEER)]
    exact = [method for method in rivals if method != "tabu"]
    table(
        "Table 4: upper and lower bounds",
        *("Case", "pso UB", *(f"{method} UB" for method in rivals)),
        *(*(f"{method} LB" for method in exact), "Eq. 64 LB", "Our LB", "dv1", "dv2", "Proven"),
    )
    for case in bench.cases:
        swarm = _best_objective(bench.runs(case, "pso"))
        uppers = [_best_objective(bench.runs(case, method)) for method in rivals]
        lowers = [max(_known(r.bound for r in bench.runs(case, m)), default=None) for m in exact]
        lowers += paper_bound(case.problem), lower_bound(case.problem)
        dv1 = _gap(swarm, min(_known(uppers), default=None))
        dv2 = _gap(swarm, max(_known(lowers)))
        proven = any(upper <= max(_known(lowers)) + 1e-6 for upper in _known([swarm, *uppers]))
        row(case.name, swarm, *uppers, *lowers, percent(dv1), percent(dv2), "yes" * proven)


def bounds(bench: Bench) -> None:
    """The bounds as shares of the best known objective, and their time."""
    names = "Eq. 64", "Quick", "Full"
    table("Lower bounds (h)", "Case", "Best known", *names, "Quick (ms)", "Full (ms)")
    shares = {}
    for case in bench.cases:
        if bench.best(case) is None:
            bench.runs(case, "pso", seeds=1)
        values, times, best = [paper_bound(case.problem)], [], bench.best(case)
        for quick in True, False:
            began = time.perf_counter()
            values.append(lower_bound(case.problem, quick))
            times.append(round(1000 * (time.perf_counter() - began)))
        shares[case.path] = [value / best if best else None for value in values]
        row(case.name, best, *values, *times)
    table("Lower bounds, as a mean share of the best known", "Cases", *names)
    for group, cases in _groups(bench):
        columns = zip(*(shares[case.path] for case in cases), strict=True)
        row(group, *(percent(_mean(column)) for column in columns))


def study(bench: Bench) -> None:
    """The paper's section 6.3. Every case is searched for as long as the integrated plan."""
    names = "Average operators", "Even trucks", "Both"
    columns = [f"{name}, {how}" for how in ("on paper", "carried out") for name in names]
    table("Hours lost", "Case", "Integrated (h)", *columns)
    losses = {}
    for case in bench.cases:
        seconds = bench.time_for(case, "pso")
        result = solve(case.problem, method="pso", seconds=seconds)
        outcomes = crew_study(case.problem, result.plan, len(names) * seconds)
        hours = [*(o.hours_lost_on_paper for o in outcomes), *(o.hours_lost for o in outcomes)]
        losses[case.path] = [None if lost is None else lost / result.objective for lost in hours]
        row(case.name, result.objective, *hours)
    table("Mean loss", "Cases", *columns)
    for group, cases in _groups(bench):
        shares = zip(*(losses[case.path] for case in cases), strict=True)
        row(group, *(percent(_mean(column)) for column in shares))


def growth(bench: Bench) -> None:
    """Time and memory from 12 to 120 calls, always on generated cases."""
    table(
        "Growth",
        *("Calls", "Sections", "Cranes", "First plan (s)", "Seconds", "fcfs (h)", "pso (h)"),
        *("Bound (h)", "Peak MB"),
    )
    for case in growth_cases(bench.case_seed, bench.plain):
        problem = case.problem
        [run], [first_come] = bench.runs(case, "pso", seeds=1), bench.runs(case, "fcfs", seeds=1)
        sizes = len(problem.vessels), problem.sections, len(problem.cranes)
        results = first_come.objective, run.objective, run.bound, _megabytes([run])
        row(*sizes, run.first_plan, run.seconds, *results)


def kernel(bench: Bench) -> None:
    """Compiling the kernel, and loading it from the cache."""
    table("Kernel", "Compiling (s)", "Loading from the cache (s)")
    row(*kernel_seconds())


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (summary, quality, paper, bounds, study, stages, worth, gangs, growth, kernel)
}


def _groups(bench: Bench) -> list[tuple[str, list[Case]]]:
    return [(group, list(cases)) for group, cases in groupby(bench.cases, lambda c: c.group)]


def _known(figures: Iterable[Figure]) -> list[float]:
    return [figure for figure in figures if figure is not None]


def _mean(figures: Iterable[Figure]) -> Figure:
    return mean(known) if (known := _known(figures)) else None


def _mean_objective(runs: list[Run]) -> Figure:
    """None unless every seed found a plan, so that a failure cannot flatter the mean."""
    objectives = [run.objective for run in runs]
    return None if None in objectives else _mean(objectives)


def _best_objective(runs: list[Run]) -> Figure:
    return min(_known(run.objective for run in runs), default=None)


def _bound_share(runs: list[Run]) -> Figure:
    return _mean(run.bound / run.objective for run in runs if run.bound and run.objective)


def _ratio(runs: list[Run], part: str, whole: str) -> Figure:
    total = sum(getattr(run, whole) for run in runs)
    return sum(getattr(run, part) for run in runs) / total if total else None


def _megabytes(runs: list[Run]) -> int | None:
    return max(map(round, _known(run.megabytes for run in runs)), default=None)


def _gap(objective: Figure, base: Figure) -> Figure:
    return objective / base - 1 if objective is not None and base else None
