"""The stages that anneal a layout: its order, its positions and how soon vessels get cranes."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.kernel.arrays import NONE, CraneSchedule
from solver.kernel.unpacking import to_baseline
from solver.search.calming import calm_quickly
from solver.search.construction import held_layout
from solver.search.local_search import LocalSearch, QuayLayout
from solver.search.searcher import Searcher
from solver.stopping import Budget


def anneal_quay(searcher: Searcher, budget: Budget) -> None:
    """Anneals order and positions alone, with every vessel's stay as long as it is now."""
    ls, line_up, tuning = searcher.ls, searcher.line_up, searcher.parameters.annealing
    cooling = tuning.quay_cooling_alone if line_up.quay_binds else tuning.quay_cooling
    steps = 250_000 / (line_up.count + 10)
    layout, best = searcher.layout, replace(searcher.layout, cost=math.inf)
    wanted = tuning.quay_steps_a_pair * line_up.count**2 / steps
    for done, size in budget.slices(wanted if line_up.quay_binds else wanted / 20):
        temperature = line_up.stay_cost * _between(cooling, done)
        layout, best = ls.anneal(layout, best, math.ceil(size * steps), temperature, staffed=False)
        if line_up.quay_binds:
            searcher.keep_layout(ls.decode(best))
    searcher.layout = ls.decode(best)
    searcher.keep_layout(searcher.layout)


def anneal(searcher: Searcher, budget: Budget) -> None:
    """Anneals the whole layout, judged by the decoder. A long line-up is taken in windows."""
    ls, line_up, tuning = searcher.ls, searcher.line_up, searcher.parameters.annealing
    layout = searcher.layout
    stays = layout.calls["depart"] - layout.calls["berth"]
    if (
        line_up.quay_binds
        and layout.valid
        and (stays <= ls.data.ships["shortest"])[layout.order].all()
    ):
        return
    if line_up.long:
        if not layout.calls["slack"].any():
            # Small vessels first: the shortest job first is a good start where cranes are scarce.
            moves = np.add.reduceat(ls.data.moves, ls.data.ships["first_bay"])
            slack = 2 * moves / ls.data.terminal_rate
            searcher.layout = ls.decode(_with_calls(layout, slack=slack))
        steps = (
            tuning.first_sweep * tuning.sweep_growth ** min(searcher.round - 1, 2) * line_up.count
        )
        cooling = tuning.window_cooling
    else:
        steps, cooling = tuning.steps_a_pair * line_up.count**2, tuning.cooling
    _sweep(searcher, budget, steps, lambda done: (ls, line_up.stay_cost * _between(cooling, done)))


def relocate(searcher: Searcher, budget: Budget) -> None:
    """Moves single vessels in the best plan, while all others keep their tightened crane work.

    Decoding a layout anew loses what tightening has gained, which would hide a small gain such as
    a vessel's going to its preferred place, or back to its place in the plan that people hold.
    """
    ships, best = searcher.ls.data.ships, searcher.best.schedule
    if not best or (np.maximum(ships["preferred"], ships["held_section"]) == NONE).all():
        return
    ls = searcher.ls.with_data(searcher.ls.data)
    ls.baseline = to_baseline(ls.problem, ls.data, ls.plan(best))
    layout = held_layout(ls, ls.baseline.calls)
    layout.calls["not_before"] = ls.baseline.calls["berth"] * ~ls.data.ships["on_time"]
    layout.gangs = ls.gangs_by_shift(best.cells) if ls.data.gang_cost else None
    own = replace(searcher, ls=ls, layout=ls.decode(layout))
    tuning, line_up = searcher.parameters.annealing, searcher.line_up
    temperature = tuning.relocation_temperature * line_up.stay_cost
    _sweep(own, budget, tuning.relocation_steps * line_up.count, lambda _: (ls, temperature))
    searcher.best = own.best


def anneal_gangs(searcher: Searcher, budget: Budget) -> None:
    """Anneals the layout together with the gangs that each shift orders.

    A promise may be missed at first, which lets the search pass between plans that keep it.
    """
    ls, tuning, data = searcher.ls, searcher.parameters.gangs, searcher.ls.data
    if not searcher.best.schedule:
        return
    if searcher.layout.gangs is None:
        _start_from_promises(searcher, ls.copy_schedule(searcher.best.schedule))

    def conditions(done: float) -> tuple[LocalSearch, float]:
        weight = max(data.gang_cost * ls.problem.period_hours, 10) * _between(tuning.lateness, done)
        gang_cost = data.gang_cost * min(max(done / tuning.lead_in, 0.01), 1.0)
        weights = {"lateness": weight, "waiting_weight": weight, "gang_cost": gang_cost}
        lenient = ls.with_data(data._replace(**weights))
        return lenient, data.gang_cost * _between(tuning.cooling, done)

    steps = 10 * searcher.parameters.annealing.steps_a_pair * searcher.line_up.count**2
    _sweep(searcher, budget, steps, conditions)


def _start_from_promises(searcher: Searcher, best: CraneSchedule) -> None:
    """Gives the searcher the best plan's layout, with each vessel as urgent as its promise is near.

    A vessel that keeps its promise only thanks to tightening keeps its crane work too.
    """
    ls, ships = searcher.ls, searcher.ls.data.ships
    calm_quickly(ls, best)
    tight = searcher.layout.calls["depart"] > np.maximum(ships["due"], best.calls["depart"])
    if (tight := tight & ~ships["gone"]).any():
        others = (best.cells["bay"] != NONE) & ~tight[best.vessel_of[best.cells["bay"]]]
        kept = ls.copy_schedule(best)
        kept.cells["operator"][others[: len(kept.cells)]] = NONE
        ls.baseline = to_baseline(ls.problem, ls.data, ls.plan(kept))
    start = best.calls["berth"] + ships["berthing"]
    slack = ships["due"] - ships["unberthing"] - start - ships["pace"]
    inertia = searcher.parameters.gangs.inertia
    layout = _with_calls(held_layout(ls, best.calls), slack=slack, inertia=inertia)
    # With gangs to spare, so that the decoder is sure to get through.
    layout.gangs = np.minimum(ls.gangs_by_shift(best.cells) + 2, len(ls.data.crane_rates))
    searcher.layout = ls.decode(layout)


def _sweep(
    searcher: Searcher,
    budget: Budget,
    steps: float,
    conditions: Callable[[float], tuple[LocalSearch, float]],
) -> None:
    """Spends up to `steps` on the searcher's layout, in one window after another.

    Given the progress in a window, `conditions` tell what judges a layout, and the temperature.
    """
    line_up, layout = searcher.line_up, searcher.layout
    windows = _windows(searcher, min(steps, budget.iterations_left * line_up.decodings(12)))
    margin = line_up.stay_cost / 2 + 2 * line_up.priority + searcher.ls.data.gang_cost
    for index, (window, need) in enumerate(windows):
        part = budget.part(need / sum(need for _, need in windows[index:]))
        if budget.over:
            break
        decodings = line_up.decodings(window.stop - window.start)
        best, judge, forgotten = replace(layout, cost=math.inf), None, line_up.long
        for done, size in part.slices(steps * need / decodings):
            ls, temperature = conditions(done)
            if done >= 0.5 and not forgotten:
                # Forgetting the start lets a round end in a layout that was never tightened.
                best, forgotten = replace(layout, cost=math.inf), True
            elif judge not in (None, ls):
                best = ls.decode(best, count=window.stop)
            judge, count = ls, math.ceil(size * decodings)
            layout, best = ls.anneal(layout, best, count, temperature, window, margin=margin)
            if not line_up.long:
                searcher.keep_layout(searcher.ls.decode(best))
        layout = searcher.ls.decode(best)
        if index % (1 + len(windows) // 8) == 0:
            searcher.keep_layout(layout)
    searcher.layout = layout
    searcher.keep_layout(layout)


def _windows(searcher: Searcher, steps: float) -> list[tuple[slice, float]]:
    """Overlapping parts of the layout's order, each with its share of the effort.

    A window gets more effort if its vessels lose more time. With more `steps`, windows are larger.
    """
    line_up, layout, ships = searcher.line_up, searcher.layout, searcher.ls.data.ships
    count = line_up.count
    if not line_up.long:
        return [(slice(0, count), 1.0)]
    size = searcher.parameters.annealing.window * max(1.0, steps / count / 700) ** 0.3
    size = min(int(size), count)
    lost = layout.calls["depart"] - ships["earliest"] - ships["shortest"]
    lost = (lost.clip(0.1, max(4 * line_up.stay_cost, 1.0)) * ships["priority"])[layout.order]
    ends = [*range(size, count, round(0.42 * size)), count]
    needs = np.array([lost[end - size : end].sum() for end in ends])
    shares = (needs / needs.sum()).tolist()
    return [(slice(end - size, end), share) for end, share in zip(ends, shares, strict=True)]


def _with_calls(layout: QuayLayout, **fields: np.ndarray | int) -> QuayLayout:
    layout = layout.copy()
    for key, values in fields.items():
        layout.calls[key] = values
    return layout


def _between(ends: tuple[float, float], done: float) -> float:
    """From the first to the last in equal ratios."""
    return float(ends[0] * (ends[1] / ends[0]) ** done)
