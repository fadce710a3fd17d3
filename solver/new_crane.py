"""Finds an added crane its place on the rail, so that a plan's gangs can go on as they were."""

from collections import defaultdict
from dataclasses import replace

from solver.plan import Plan, Task
from solver.problem import Problem


def with_new_crane(problem: Problem, plan: Plan) -> Plan:
    """`plan`, if one crane has no track in it, with that crane standing idle on a free section.

    Where there is no free section between its neighbours, the cranes move up and take over each
    other's work. The result may still break a rule.
    """
    tracks = [track for track in plan.crane_sections if track]
    if not 0 < len(tracks) == len(problem.cranes) - 1 < problem.sections:
        return plan
    tasks: dict[int, dict[int, Task]] = defaultdict(dict)
    for task in plan.work:
        tasks[task.period][task.section] = task
    past = problem.past
    rows, work = [list(row) for row in zip(*past.crane_sections, strict=True)], list(past.work)
    for t, old in list(enumerate(zip(*tracks, strict=False)))[past.now :]:
        free = set(range(problem.sections)).difference(old)
        options = (sorted([*old, section]) for section in free)
        rows.append(row := min((_misfit(problem, t, each, tasks[t]), each) for each in options)[1])
        work += [tasks[t][s]._replace(crane=c) for c, s in enumerate(row) if s in tasks[t]]
    return replace(plan, work=tuple(work), crane_sections=tuple(zip(*rows, strict=True)))


def _misfit(problem: Problem, t: int, row: list[int], tasks: dict[int, Task]) -> tuple[int, int]:
    """Counts the cranes that cannot stand or work at `row`, and the gangs that change crane."""
    faults = changes = 0
    for index, (crane, section) in enumerate(zip(problem.cranes, row, strict=True)):
        faults += section not in crane.reach or int(crane.parked[t]) not in (-1, section)
        if section in tasks:
            faults += bool(crane.down[t])
            changes += tasks[section].crane != index
    return faults, changes
