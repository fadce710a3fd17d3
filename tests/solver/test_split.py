import json
import random
from dataclasses import replace
from itertools import groupby, pairwise, permutations, product

import pytest

from benchmarks import crane_split
from solver.split import (
    Job,
    JobPin,
    SplitCrane,
    SplitError,
    SplitProblem,
    Step,
    check_split,
    sequence,
)


def ship(bays, **fields):
    """`bays` has each bay's steps in order: moves, or minutes as a negative number."""
    steps = []
    for bay, amounts in bays.items():
        for index, amount in enumerate(filter(None, amounts)):
            after = (len(steps) - 1,) if index else ()
            steps.append(Step(bay, max(amount, 0), max(-amount, 0), after))
    return SplitProblem(steps=tuple(steps), **fields)


def gangs(*rates):
    return tuple(SplitCrane(rates=each) for each in rates)


def checked(problem, **options):
    jobs = sequence(problem, **options)
    assert check_split(problem, jobs) == []
    return jobs


def end(problem):
    return max(job.end for job in checked(problem))


def random_ship(seed, bays=12):
    rng = random.Random(seed)
    work = {}
    for bay in rng.sample(range(bays + bays // 4), bays):
        deck, hold, hold_load, deck_load = (
            rng.choice([0, 1, 1]) * rng.randint(1, 120) for _ in "1234"
        )
        covers = -10 * bool(hold or hold_load)
        work[bay] = deck, covers, hold, hold_load, covers, deck_load
    return ship(work, travel=0.3, set_up=3)


def with_random_gangs(problem, seed):
    """Gangs that come, go, pause and change operators, and cranes that are fenced in at times."""
    rng, cranes = random.Random(seed), []
    for _ in range(rng.randint(2, 6)):
        first, last = rng.choice([0, 0, 5]), rng.choice([9, 20, 40, 40])
        rates = [rng.choice([0, 22.5, 25, 31, 31, 38]) * (first <= t < last) for t in range(40)]
        fence = rng.choice([range(-9, 99), range(-9, 99), range(6)])
        cranes.append(
            SplitCrane(
                rates=tuple(rates),
                lost=tuple(rng.choice([0, 0, 2.5, 5]) for _ in rates),
                ready=rng.choice([0, 17]),
                bay=rng.choice([None, 4]),
                reach=tuple(fence if 3 <= t < 6 else range(-9, 99) for t in range(40)),
            )
        )
    cranes.insert(1, SplitCrane(rates=()))
    return replace(problem, cranes=tuple(cranes), period_minutes=rng.choice([15, 30, 60, 60]))


def test_neighbouring_bays_are_never_worked_at_once():
    assert end(ship({0: [30], 1: [30]}).alone(2, 30)) == 120
    assert end(ship({0: [30], 2: [30]}).alone(2, 30)) == 60


def test_an_idle_crane_between_two_takes_its_room():
    cranes = gangs((30,) * 3, (), (30,) * 3)
    assert end(ship({0: [30], 3: [30]}, cranes=cranes)) == 120
    assert end(ship({0: [30], 4: [30]}, cranes=cranes)) == 60


def test_travel_set_up_covers_and_handovers_take_their_minutes():
    crane = SplitCrane(rates=(30, 20, 20), lost=(0, 5), bay=0)
    problem = ship({0: [15, -10], 4: [20]}, cranes=(crane,), travel=0.5, set_up=4)
    assert (
        end(replace(problem, pins=(JobPin(0, 0, first=True), JobPin(1, 0, first=True))))
        == 30 + 10 + 6 + 14 + 5 + 39
    )


def test_two_cranes_share_a_long_step():
    jobs = checked(ship({0: [60], 4: [120], 8: [60]}).alone(2, 30))
    assert max(job.end for job in jobs) == 240
    assert sorted(job.moves for job in jobs if job.step == 1) == [60, 60]


def test_a_job_is_cut_at_a_break_and_passed_on_when_its_gang_leaves():
    problem = ship({0: [120]}, cranes=gangs((30, 0, 30, 0, 0), (0, 0, 0, 30, 30)))
    assert checked(problem) == (
        Job(0, 0, 30, 0, 60),
        Job(0, 0, 30, 120, 180),
        Job(0, 1, 60, 180, 300),
    )


def test_work_that_the_gangs_cannot_finish_is_an_overrun():
    problem = ship({0: [70]}, cranes=gangs((30, 30)))
    jobs = sequence(problem)
    assert problem.overrun(jobs) == 20
    assert [fault.rule for fault in check_split(problem, jobs)] == ["S4"]


@pytest.mark.parametrize("seed", range(30))
def test_every_split_passes_the_checker(seed):
    problem = replace(with_random_gangs(random_ship(seed), seed), open_ended=True)
    jobs = checked(problem, iterations=3000, seed=seed)
    assert jobs == sequence(problem, iterations=3000, seed=seed)


@pytest.mark.parametrize("seed", range(30))
def test_a_dragged_job_is_pinned_and_the_jobs_under_way_stay(seed):
    problem = replace(with_random_gangs(random_ship(seed), seed), open_ended=True)
    jobs, rng = sequence(problem, iterations=2000), random.Random(seed)

    def pin(job, **fields):
        skip = sum(j.moves for j in jobs if j.step == job.step and j.start < job.start)
        return JobPin(job.step, job.crane, job.moves or None, skip)._replace(**fields)

    pins = [pin(job, first=True) for job in jobs[:6]]
    dragged = rng.choice([job for job in jobs[6:] if job.moves])
    pins.append(pin(dragged, crane=rng.choice(jobs).crane))
    after = checked(replace(problem, pins=tuple(pins)), start=jobs, iterations=2000)
    assert any((job.step, job.crane) == pins[-1][:2] for job in after)


def test_a_split_that_people_have_keeps_its_order():
    problem = random_ship(1).alone(3, 30)
    jobs = sequence(problem)
    assert sequence(problem, start=jobs, seed=5) == jobs


def test_pins_set_the_order_of_a_cranes_queue():
    problem = ship({0: [10], 1: [10], 2: [10]}).alone(1, 30)
    for order in permutations(range(3)):
        pinned = replace(problem, pins=tuple(JobPin(step, 0) for step in order))
        assert tuple(job.step for job in checked(pinned)) == order


@pytest.mark.parametrize(
    ("pins", "words"),
    [
        ([JobPin(1, 0), JobPin(0, 0)], "in that order"),
        ([JobPin(1, 0, first=True)], "earlier steps"),
        ([JobPin(0, 1)], "no gang"),
        ([JobPin(0, 2)], "cannot reach"),
        ([JobPin(0, 0), JobPin(0, 2, moves=5)], "another crane"),
    ],
)
def test_a_pin_that_cannot_be_kept_says_why(pins, words):
    cranes = (*gangs((30,), (0,)), SplitCrane(rates=(30,), reach=(range(5, 9),)))
    with pytest.raises(SplitError) as error:
        sequence(ship({0: [10, 10]}, cranes=cranes, pins=tuple(pins)))
    assert words in error.value.text


@pytest.mark.parametrize("seed", range(4))
def test_a_big_ship_is_swept_in_about_the_least_time(seed):
    problem = random_ship(seed, bays=18).alone(4, 30)
    jobs, minutes = checked(problem), [0] * 24
    for step in problem.steps:
        minutes[step.bay] += 2 * step.moves + step.minutes
    least = max(sum(minutes) / 4, *map(sum, pairwise(minutes)))
    assert max(job.end for job in jobs) <= 1.08 * least
    turns = 0
    for crane in range(4):
        bays = [
            bay for bay, _ in groupby(problem.steps[j.step].bay for j in jobs if j.crane == crane)
        ]
        turns += len(list(groupby(a < b for a, b in pairwise(bays)))) - 1
    assert turns <= 2


VALID = (Job(0, 0, 15, 0, 30), Job(1, 0, 0, 30, 40), Job(2, 1, 30, 0, 60), Job(3, 0, 5, 45, 55))


@pytest.mark.parametrize(
    ("rule", "changes"),
    [
        ("S1", {0: {"moves": 14}}),
        ("S1", {1: {"end": 39}}),
        ("S1", {0: {"start": 10, "end": 40}, 1: {"start": 0, "end": 10}}),
        ("S2", {0: {"crane": 1}, 1: {"crane": 1}, 2: {"crane": 0}, 3: {"start": 70, "end": 80}}),
        ("S3", {3: {"start": 43}}),
        ("S3", {2: {"end": 55}}),
        ("S4", {2: {"end": 70}}),
        ("pin", {3: {"crane": 1, "start": 120, "end": 130}}),
    ],
)
def test_the_checker_names_each_broken_rule(rule, changes):
    cranes = gangs((30, 30, 30), (30, 0, 30))
    problem = ship({0: [15, -10], 3: [30], 1: [5]}, cranes=cranes, travel=1, set_up=3)
    problem = replace(problem, pins=(JobPin(3, 0),))
    assert check_split(problem, VALID) == []
    jobs = [job._replace(**changes.get(index, {})) for index, job in enumerate(VALID)]
    assert {fault.rule for fault in check_split(problem, jobs)} == {rule}


def least_makespan(case):
    """Tries every order of the tasks with every choice of cranes."""
    tasks, best = range(len(case["p"])), float("inf")
    for order, cranes in product(permutations(tasks), product(range(2), repeat=len(tasks))):
        ends = {}
        for i in order:
            c, bay = cranes[i], case["bay"][i]
            start = case["ready"][c] + case["travel"] * abs(bay - case["initial"][c])
            for j, finish in ends.items():
                apart, other = bay - case["bay"][j], cranes[j]
                lacking = abs(apart) if other == c else case["safety"] + 1 - apart * (c - other)
                if other == c or lacking > 0 or [j + 1, i + 1] in case["precedence"]:
                    start = max(start, finish + case["travel"] * max(lacking, 0))
            ends[i] = start + case["p"][i]
        if all(order.index(i - 1) < order.index(j - 1) for i, j in case["precedence"]):
            best = min(best, max(ends.values()))
    return best


def test_the_benchmark_finds_the_optima_of_tiny_instances(tmp_path, capsys):
    rng, cases = random.Random(0), []
    for name in "abcdef":
        case = {
            "name": name,
            "p": [rng.randint(3, 40) for _ in range(5)],
            "bay": sorted(rng.choices(range(1, 8), k=5)),
            "travel": rng.randint(0, 3),
            "safety": rng.randint(0, 2),
            "ready": [rng.randint(0, 15), 0],
            "initial": [1, 5],
            "precedence": [sorted(rng.sample(range(1, 6), 2)) for _ in range(2)],
        }
        cases.append(case | {"optimum": least_makespan(case)})
    source, out = tmp_path / "cases.jsonl", tmp_path / "out.jsonl"
    source.write_text("\n".join(map(json.dumps, cases)), encoding="utf-8")
    crane_split.main([str(source), "--seconds", "0", "--out", str(out)])
    assert "Mean gap 0.000%; 6 of 6" in capsys.readouterr().out
    for case, line in zip(cases, out.read_text(encoding="utf-8").splitlines(), strict=True):
        assert (
            max(map(sum, zip(json.loads(line)["start"], case["p"], strict=True))) == case["optimum"]
        )
