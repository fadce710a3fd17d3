"""Whole plans without a search, and the reason when there is none."""

from collections.abc import Iterator

from solver.kernel.arrays import DROP, KEEP, NONE, YIELD, Board
from solver.kernel.unpacking import to_plan, to_script
from solver.obstacles import blame_pin, run_out, work_pin_fault
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import Violation, check, violation
from solver.search.calming import calm_quickly
from solver.search.placing import first_come_layout, held_layout
from solver.search.workshop import Layout, Workshop
from solver.wording import tr

TIGHTENING = 120_000
"""Steps after an edit: few enough that the chart answers at once."""


def first_come_plan(problem: Problem) -> Plan:
    shop = Workshop.of(problem)
    layout = first_come_layout(shop)
    return _plan_or_reasons(shop, first_come_board(shop, layout), layout)


def restaffed_plan(problem: Problem, plan: Plan, quick: bool) -> Plan:
    shop = Workshop.of(problem)
    return _plan_or_reasons(shop, *restaffed_board(shop, plan, quick))


def _plan_or_reasons(shop: Workshop, board: Board | None, layout: Layout) -> Plan:
    if board is None:
        raise NoPlanError(why_stuck(shop, layout))
    return shop.plan(board)


def first_come_board(shop: Workshop, layout: Layout) -> Board | None:
    if board := shop.board(layout):
        calm_quickly(shop, board)
    return board


def restaffed_board(shop: Workshop, plan: Plan, quick: bool) -> tuple[Board | None, Layout]:
    """The best of a few ways to keep to an old plan, and its layout."""
    script = to_script(shop.quay, plan)
    ways = [
        (hold, script._replace(mode=mode)) for hold in (True, False) for mode in (KEEP, YIELD, DROP)
    ]
    tried = [(held_layout(shop, plan, way, hold), way) for hold, way in ways]
    layout, script = min(tried, key=lambda pair: pair[0].unguided_cost)
    board = shop.board(layout, script)
    if board and not quick:
        later = board.calls["depart"] > script.calls["depart"]
        moved = board.calls[["section", "berth"]] != script.calls[["section", "berth"]]
        if touched := [v for v in board.order.tolist() if later[v] or moved[v]]:
            # Only they are tightened, so that the cost told to the planner is the edit's own.
            board.floors[:] = script.calls["depart"] * ~moved
            shop.tighten(board, TIGHTENING, TIGHTENING // 20)
            calls = board.calls[touched]
            calm_quickly(shop, board, calls["berth"].min(), calls["depart"].max())
    return board, layout


def why_stuck(shop: Workshop, layout: Layout) -> list[Violation]:
    """What is wrong with the best layout that could be found."""
    reasons = list(_faults(shop, shop.decode(layout, record=True)))
    return reasons or [Violation("R7", tr("No valid plan was found. Allow more time."))]


def _faults(shop: Workshop, layout: Layout) -> Iterator[Violation]:
    problem, calls = shop.problem, layout.calls
    order = sorted(layout.order.tolist(), key=lambda v: calls["berth"][v])
    if stranded := [v for v in order if calls["depart"][v] > problem.horizon]:
        yield run_out(problem, stranded[0])
        return
    for v in order:
        term, (section, berth, _) = shop.terms[v], calls[["section", "berth", "depart"]][v].item()
        if term.on_time and berth > term.earliest:
            text = tr(
                "{vessel} is pinned to berth at {moment}, but the quay is not open and clear for it until {free}. Free it."
            )
            others = [
                problem.vessels[u].name
                for u in order
                if calls["berth"][u] < berth and calls["depart"][u] > term.earliest
                if -len(shop.terms[u].bays) < calls["section"][u] - section < len(term.bays)
            ]
            if others:
                text = tr(
                    "{vessel} is pinned to berth at {moment}, but {other} holds that place until {free}. Free one of them."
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
    shop.trace.cells["operator"][calls["depart"][order].max() :] = NONE
    plan = to_plan(problem, shop.quay, layout.order, calls, shop.trace.cells)
    for broken in check(problem, plan):
        t = broken.period or 0
        pins = [
            pin
            for pin in problem.work_pins
            if (pin.vessel, pin.crane) == (broken.vessel, broken.crane) and pin.start <= t < pin.end
        ]
        if broken.rule == "pin" and pins:
            text = work_pin_fault(problem, pins[0], shop.terms[pins[0].vessel], t) or tr(
                "{crane} cannot work {vessel} as pinned at {moment}: the vessel is not ready, "
                "or the rail, the trucks or other pins do not allow it."
            )
            yield blame_pin(problem, pins[0], text, t)
        elif broken.rule != "pin":
            yield broken
