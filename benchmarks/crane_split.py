"""Runs the crane sequencer on published instances of the quay crane scheduling problem.

    python -m benchmarks.crane_split INSTANCES.jsonl [--seconds S] [--out OUT.jsonl]

Each line is an instance. Task `i` takes `p[i]` at `bay[i]`, and `precedence` has pairs of tasks,
counted from 1. Crane `k` stands at `initial[k]` until `ready[k]`. Cranes take `travel` for each
bay and keep `safety` bays between them. `optimum`, if given, is the least makespan.
"""

import argparse
import json
import statistics
import time
from pathlib import Path
from typing import Any

from solver.split import Job, SplitCrane, SplitProblem, Step, check_split, sequence


def split_problem(case: dict[str, Any]) -> SplitProblem:
    steps = (
        Step(bay, minutes=minutes, after=tuple(i - 1 for i, j in case["precedence"] if j == task))
        for task, (bay, minutes) in enumerate(zip(case["bay"], case["p"], strict=True), 1)
    )
    cranes = (
        SplitCrane(rates=(60,), ready=ready, bay=bay)
        for ready, bay in zip(case["ready"], case["initial"], strict=True)
    )
    return SplitProblem(
        steps=tuple(steps),
        cranes=tuple(cranes),
        open_ended=True,
        travel=case["travel"],
        room=case["safety"] + 1,
    )


def schedule(case: dict[str, Any], seconds: float) -> list[Job]:
    """A checked job for each task, in the order of the tasks."""
    problem = split_problem(case)
    jobs = sequence(problem, seconds=seconds, calm=False)
    if faults := check_split(problem, jobs):
        raise RuntimeError(f"{case['name']}: {faults[0]}")
    return sorted(jobs)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instances", type=Path)
    parser.add_argument("--seconds", type=float, default=1.0, help="for each instance")
    parser.add_argument("--out", type=Path, help="for each instance, its tasks' cranes and starts")
    given = parser.parse_args(arguments)
    lines = given.instances.read_text(encoding="utf-8").splitlines()
    cases = [json.loads(line) for line in lines if line.strip()]
    for case in cases[:1]:
        schedule(case, 0)  # Loads the compiled code, which is not part of the time.
    gaps, answers = [], []
    for case in cases:
        began = time.perf_counter()
        jobs = schedule(case, given.seconds)
        end, spent = max(job.end for job in jobs), time.perf_counter() - began
        print(f"{case['name']}: {end} in {spent:.2f} s, optimum {case.get('optimum', 'unknown')}")
        if "optimum" in case:
            gaps.append(100 * (end / case["optimum"] - 1))
        cranes, starts = [job.crane for job in jobs], [job.start for job in jobs]
        answers.append(json.dumps({"name": case["name"], "crane": cranes, "start": starts}) + "\n")
    if gaps:
        optimal = sum(gap <= 0 for gap in gaps)
        print(f"Mean gap {statistics.mean(gaps):.3f}%; {optimal} of {len(gaps)} at the optimum.")
    if given.out:
        given.out.write_text("".join(answers), encoding="utf-8")


if __name__ == "__main__":
    main()
