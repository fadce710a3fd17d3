"""Invented ships with a Bay list, and the rules of the split stated in clock times."""

import random
from collections import Counter
from itertools import combinations

from baqcasp_desktop.terminal.tables.rows import Row
from tests.schedules import roomy
from tests.terminals import DEFAULT_RULES, vessel

LEVELS = ("deck_discharge", "hold_discharge", "hold_load", "deck_load")


def bay_list(name, bays, seed=1, most=40):
    draw = random.Random(seed)
    return [
        Row(vessel=name, bay=4 * n + 2, **{key: draw.randint(1, most) for key in LEVELS})
        for n in range(bays)
    ]


def with_bays(settings=None, **tables):
    """Alpha has ten bays and up to three cranes. The bays of Bravo are not known."""
    calls = [vessel("Alpha", 0, 200, None), vessel("Bravo", 4, 150, 360)]
    own = {"vessels": calls, "bay_list": bay_list("Alpha", 10)}
    return roomy({**DEFAULT_RULES, **(settings or {})}, **{**own, **tables})


def assert_can_be_worked(schedule, index):
    account, grid = schedule.split_of(index), schedule.grid
    call, scale, rail = schedule.plan.calls[index], grid.scale, grid.crane_index
    there = range(call.section, call.section + grid.problem.vessels[index].length)
    gangs = {(task.crane, task.period) for task in schedule.plan.work if task.section in there}
    for job in account.ahead:
        for period in range(scale.down(job.start), scale.up(job.end)):
            assert call.berth <= period < call.depart
            assert (rail[job.crane], period) in gangs
    for a, b in combinations(account.ahead, 2):
        if a.bay == b.bay:
            assert a.step <= b.step
        if b.start < a.end:
            apart = (b.bay - a.bay) * (1 if account.bow_is_low else -1)
            assert a.crane != b.crane
            assert apart / (rail[b.crane] - rail[a.crane]) >= 8


def moves_by_step(jobs):
    moves = Counter()
    for job in jobs:
        moves[job.bay, job.step] += job.moves
    return +moves


def listed_moves(rows):
    steps = list(zip((0, 2, 3, 5), LEVELS, strict=True))
    return +Counter({(row["bay"], step): row[key] for row in rows for step, key in steps})
