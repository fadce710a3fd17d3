"""Whole plans without a search, and the reason when there is none."""

from collections.abc import Iterator

import numpy as np

from solver.kernel.arrays import DROP, KEEP, NONE, YIELD, Board, Script
from solver.kernel.unpacking import to_plan, to_script
from solver.obstacles import blame_pin, run_out, work_pin_fault
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import Violation, check, violation
from solver.search import sparing
from solver.search.calming import calm_quickly
from solver.search.placing import first_come_layout, held_layout, make_way
from solver.search.workshop import Layout, Workshop
from solver.wording import tr

MAKING_UP = 30_000
TIGHTENING = 80_000
"""Steps after an edit: few enough that the chart answers at once."""


def first_come_plan(problem: Problem) -> Plan:
    shop = Workshop.of(problem)
    layout = first_come_layout(shop)
    return _plan_or_reasons(shop, first_come_board(shop, layout), layout)


def restaffed_plan(problem: Problem, plan: Plan) -> Plan:
    shop = Workshop.of(problem)
    return _plan_or_reasons(shop, *restaffed_board(shop, plan))


def _plan_or_reasons(shop: Workshop, board: Board | None, layout: Layout) -> Plan:
    if board is None:
        raise NoPlanError(why_stuck(shop, layout))
    return shop.plan(board)


def first_come_board(shop: Workshop, layout: Layout) -> Board | None:
    if board := shop.board(layout):
        calm_quickly(shop, board)
    return board


def restaffed_board(shop: Workshop, plan: Plan) -> tuple[Board | None, Layout]:
    """The best of a few ways to keep to an old plan, and its layout."""
    script = to_script(shop.quay, plan)
    old = script.calls

    def upset(layout: Layout) -> float:
        """A departure that changes must gain at least a period to be worth the telling."""
        return layout.unguided_cost + (layout.calls["depart"] != old["depart"])[layout.order].sum()

    eager = held_layout(shop, old)
    waiting = eager.copy()
    waiting.calls["hold"] = old["berth"] * ~shop.quay.ships["on_time"]
    ways = [script._replace(mode=mode) for mode in (KEEP, YIELD, DROP)]
    tried = [(make_way(shop, start, way), way) for start in (waiting, eager) for way in ways]
    # The last way staffs anew from the edit on, or from the start if the old work cannot be kept.
    kept = shop.board(*tried[0])
    edit = sparing.first_touched(shop, kept, script) if kept else 0
    afresh = script._replace(cells=script.cells[:edit])
    tried.append((make_way(shop, eager, afresh), afresh))
    layout, way = min(tried, key=lambda pair: upset(pair[0]))
    if not layout.valid:
        return None, tried[-1][0]
    board = shop.board(layout, way)
    if (layout.calls["depart"] <= old["depart"])[layout.order].all():
        return _tidied(shop, board, script), layout
    # Rather than keep a vessel for the last moves of a bay, look for them in others' spare time.
    for grace in (3.0, 1.0, 0.3):
        lenient = script._replace(grace=grace * shop.quay.usual_rate)
        hopeful = make_way(shop, waiting, lenient)
        if upset(hopeful) < upset(layout) and (made := _made_up(shop, hopeful, lenient)):
            board = made
            break
    return _tidied(shop, board, script), layout


def _made_up(shop: Workshop, layout: Layout, lenient: Script) -> Board | None:
    """The layout's plan with the moves that `lenient` let off made after all, if they can be."""
    board = shop.board(layout, lenient)
    if board is None:
        return None
    sparing.lock_the_run_up(shop, board, lenient)
    return shop.copy_board(board) if sparing.made_up(shop, board, MAKING_UP) else None


def _tidied(shop: Workshop, board: Board | None, script: Script) -> Board | None:
    """Wins back what the edit lost, and no more, so that the cost told is the edit's own."""
    if board is None:
        return board
    old, place = script.calls, ["section", "berth"]
    moved = board.calls[place] != old[place]
    if (moved | (board.calls["depart"] > old["depart"]))[board.order].any():
        sparing.lock_the_run_up(shop, board, script)
        board.floors[:] = old["depart"] * ~moved
        shop.tighten(board, TIGHTENING, TIGHTENING // 12)
    board = sparing.spared(shop, board, script)
    sparing.keep_pinned_drivers(shop, board, script)
    edges = np.diff(sparing.changed_periods(board, script), prepend=False, append=False)
    for first, end in np.flatnonzero(edges).reshape(-1, 2):
        calm_quickly(shop, board, int(first), int(end))
    return board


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
                "{vessel} is pinned to berth at {moment}, "
                "but the quay is not open and clear for it until {free}. Free it."
            )
            others = [
                problem.vessels[u].name
                for u in order
                if calls["berth"][u] < berth and calls["depart"][u] > term.earliest
                if -len(shop.terms[u].bays) < calls["section"][u] - section < len(term.bays)
            ]
            if others:
                text = tr(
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
