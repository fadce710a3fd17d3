"""Why the search found no plan, in a planner's words."""

from collections.abc import Iterator

from solver.kernel.arrays import NONE
from solver.kernel.unpacking import to_plan
from solver.labels import translatable
from solver.obstacles import blame_pin, run_out, work_pin_fault
from solver.rules import Violation, check, violation
from solver.search.local_search import LocalSearch, QuayLayout


def why_stuck(ls: LocalSearch, layout: QuayLayout) -> list[Violation]:
    """What is wrong with the best layout that could be found."""
    reasons = list(_faults(ls, ls.decode(layout, record=True)))
    return reasons or [
        violation(
            ls.problem,
            "R7",
            translatable("Allow the search more time, remove pins or gang limits, or add shifts."),
        )
    ]


def _faults(ls: LocalSearch, layout: QuayLayout) -> Iterator[Violation]:
    problem, calls = ls.problem, layout.calls
    order = sorted(layout.order.tolist(), key=lambda v: calls["berth"][v])
    if stranded := [v for v in order if calls["depart"][v] > problem.horizon]:
        yield run_out(problem, stranded[0])
        return
    for v in order:
        term, (section, berth, _) = ls.terms[v], calls[["section", "berth", "depart"]][v].item()
        if term.on_time and berth > term.earliest:
            text = translatable(
                "{vessel} is pinned to berth at {moment}, "
                "but the quay is not open and clear for it until {free}. Free it."
            )
            others = [
                problem.vessels[u].name
                for u in order
                if calls["berth"][u] < berth and calls["depart"][u] > term.earliest
                if -len(ls.terms[u].bays) < calls["section"][u] - section < len(term.bays)
            ]
            if problem.pilots:
                text = translatable(
                    "{vessel} is pinned to berth at {moment}, "
                    "but it has no pilot, or no open and clear quay, until {free}. Free it."
                )
            if others:
                text = translatable(
                    "{vessel} is pinned to berth at {moment}, "
                    "but {other} holds that place until {free}. Free one of them."
                )
            free = problem.labels.moment(berth)
            yield violation(
                problem,
                "pin",
                text,
                vessel=v,
                period=term.earliest,
                other=", ".join(others),
                free=free,
            )
    ls.solution.cells["operator"][calls["depart"][order].max() :] = NONE
    plan = to_plan(problem, ls.data, layout.order, calls, ls.solution.cells)
    for broken in check(problem, plan):
        t = broken.period or 0
        pins = [
            pin
            for pin in problem.work_pins
            if (pin.vessel, pin.crane) == (broken.vessel, broken.crane) and pin.start <= t < pin.end
        ]
        if broken.rule == "pin" and pins:
            text = work_pin_fault(problem, pins[0], ls.terms[pins[0].vessel], t) or translatable(
                "{crane} cannot work {vessel} as pinned at {moment}: the vessel is not ready, "
                "or the rail, the trucks or other pins do not allow it."
            )
            yield blame_pin(problem, pins[0], text, t)
        elif broken.rule != "pin":
            yield broken
