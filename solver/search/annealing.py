"""The stages that anneal a layout: its order, its positions and how soon vessels get cranes."""

import math
from dataclasses import replace

import numpy as np

from solver.kernel.arrays import CraneSchedule
from solver.kernel.unpacking import to_baseline
from solver.search.calming import calm_quickly
from solver.search.construction import held_layout
from solver.search.local_search import QuayLayout
from solver.search.parameters import Cooling
from solver.search.searcher import Best, Searcher
from solver.stopping import Budget


def anneal_quay(searcher: Searcher, budget: Budget) -> None:
    """Anneals order and positions alone, with every vessel's stay as long as it is now.

    That is the whole problem where only the quay binds, and a good start on a long line-up.
    """
    ls, line_up, tuning = searcher.ls, searcher.line_up, searcher.parameters.annealing
    if line_up.quay_binds:
        cooling, share = tuning.quay_cooling, 1.0
    elif line_up.long:
        cooling, share = tuning.quay_cooling_as_start, tuning.quay_effort_as_start
    else:
        return
    layout, best = searcher.layout, replace(searcher.layout, cost=math.inf)
    wanted = share * tuning.quay_steps_a_pair * line_up.count**2 / line_up.quay_steps
    for done, size in budget.part(share).slices(wanted):
        temperature, steps = line_up.stay_cost * _between(cooling, done), size * line_up.quay_steps
        layout, best = ls.anneal(layout, best, math.ceil(steps), temperature, staffed=False)
    searcher.layout = ls.decode(best)
    searcher.keep_layout(searcher.layout)


def anneal(searcher: Searcher, budget: Budget) -> None:
    """Anneals the whole layout, judged by the decoder. A long line-up is taken in windows."""
    ls, line_up, tuning = searcher.ls, searcher.line_up, searcher.parameters.annealing
    layout, ships = searcher.layout, ls.data.ships
    slowed = (layout.calls["depart"] - layout.calls["berth"] > ships["shortest"])[layout.order]
    if line_up.quay_binds and layout.valid and not slowed.any():
        return
    steps, cooling = tuning.steps_a_pair * line_up.count**2, tuning.cooling
    if line_up.long:
        steps = line_up.count * tuning.sweeps[min(searcher.round, len(tuning.sweeps)) - 1]
        cooling = tuning.window_cooling
        if not layout.calls["slack"].any():
            # Small vessels first: the shortest job first is a good start where cranes are scarce.
            moves = np.add.reduceat(ls.data.moves, ships["first_bay"])
            searcher.layout = ls.decode(
                _with_calls(layout, slack=2 * moves / ls.data.terminal_rate)
            )
    _sweep(searcher, budget, steps, cooling, line_up.stay_cost)


def relocate(searcher: Searcher, budget: Budget) -> None:
    """Moves single vessels in the best plan, while all others keep their tightened crane work.

    Decoding a layout anew loses what tightening has gained, which would hide a small gain such as
    a vessel's going to its preferred place, or back to its place in the plan that people hold.
    """
    ships, tuning = searcher.ls.data.ships, searcher.parameters.annealing
    if (
        searcher.best.schedule
        and (np.maximum(ships["preferred"], ships["held_section"]) >= 0).any()
    ):
        own = _following(searcher, searcher.best.schedule)
        steps = tuning.relocation_steps * own.line_up.count
        _sweep(own, budget, steps, tuning.relocation_cooling, own.line_up.stay_cost)
        searcher.best = own.best


def anneal_gangs(searcher: Searcher, budget: Budget) -> None:
    """Anneals the gangs that each shift orders, together with the layout.

    It starts from the best plan's own crane work, which a vessel leaves only if that pays. So a
    promise that was kept only by tightening is not lost.
    """
    tuning, data = searcher.parameters.gangs, searcher.ls.data
    if not searcher.best.schedule:
        return
    calm_quickly(searcher.ls, best := searcher.ls.copy_schedule(searcher.best.schedule))
    own = _following(searcher, best)
    # A vessel that is staffed anew is as urgent as its promise is near.
    ships, calls = data.ships, own.layout.calls
    ready = best.calls["berth"] + ships["berthing"]
    calls["slack"] = ships["due"] - ships["unberthing"] - ready - ships["pace"]
    calls["inertia"] = tuning.inertia
    strict, steps = own.ls, tuning.steps_a_pair * own.line_up.count**2
    weight = tuning.lenient_lateness
    lenient = strict.with_data(data._replace(lateness=weight, waiting_weight=weight))
    for share, cooling, keeps_promises in tuning.phases:
        # A lenient phase keeps no plan, and hands on only its layout.
        phase = own if keeps_promises else replace(own, ls=lenient, best=Best(-math.inf))
        phase.layout = phase.ls.decode(own.layout)
        _sweep(phase, budget.part(share), steps, cooling, data.gang_cost, tuning.window)
        own.layout = phase.layout
    searcher.best = own.best


def _following(searcher: Searcher, schedule: CraneSchedule) -> Searcher:
    """A copy of the searcher, whose layout and decoder repeat a schedule until they are changed."""
    ls = searcher.ls.with_data(searcher.ls.data)
    ls.baseline = to_baseline(ls.problem, ls.data, ls.plan(schedule))
    layout = held_layout(ls, ls.baseline.calls)
    layout.calls["not_before"] = ls.baseline.calls["berth"] * ~ls.data.ships["on_time"]
    layout.gangs = ls.gangs_by_shift(schedule.cells) if ls.data.gang_cost else None
    return replace(searcher, ls=ls, layout=ls.decode(layout))


def _sweep(
    searcher: Searcher,
    budget: Budget,
    steps: float,
    cooling: Cooling,
    unit: float,
    window_size: int = 0,
) -> None:
    """Spends up to `steps` on the searcher's layout, in one window after another.

    Each window is cooled anew. The temperatures are shares of `unit`.
    """
    ls, line_up, layout = searcher.ls, searcher.line_up, searcher.layout
    follows = len(ls.baseline.cells) > 0
    affordable = budget.iterations_left * line_up.decodings(searcher.parameters.annealing.window)
    windows = _windows(searcher, min(steps, affordable), window_size)
    # A decoding is given up once it is this much further behind than the annealing would accept.
    margin = line_up.stay_cost / 2 + 2 * line_up.priority + ls.data.gang_cost
    for index, (window, need) in enumerate(windows):
        part = budget.part(need / sum(need for _, need in windows[index:]))
        if budget.over:
            break
        decodings = line_up.decodings(window.stop - window.start)
        current, best = layout, replace(layout, cost=math.inf)
        forgets = not (line_up.long or follows)
        for done, size in part.slices(steps * need / decodings):
            if done >= 0.5 and forgets:
                # Forgetting the start lets a round end in a layout that was never tightened.
                best, forgets = replace(current, cost=math.inf), False
            count, temperature = math.ceil(size * decodings), unit * _between(cooling, done)
            current, best = ls.anneal(current, best, count, temperature, window, margin=margin)
            if len(windows) == 1:
                searcher.keep_layout(ls.decode(best))
        best = ls.decode(best)
        # A window does not see the vessels after it, and must not spoil a good plan for them.
        layout = layout if follows and len(windows) > 1 and best.cost > layout.cost else best
        # A long plan takes time to write out, so only a few windows show their progress.
        if index % (1 + len(windows) // 8) == 0:
            searcher.keep_layout(layout)
    searcher.layout = layout
    searcher.keep_layout(layout)


def _windows(searcher: Searcher, steps: float, least: int) -> list[tuple[slice, float]]:
    """Overlapping parts of the layout's order, each with its share of the effort.

    A window gets more effort if its vessels lose more time. With more `steps`, windows are larger.
    """
    line_up, layout, ships = searcher.line_up, searcher.layout, searcher.ls.data.ships
    count = line_up.count
    if not line_up.long:
        return [(slice(0, count), 1.0)]
    tuning = searcher.parameters.annealing
    size = int(tuning.window * max(1.0, steps / count / tuning.window_steps) ** 0.3)
    size = min(max(size, least), count)
    lost = layout.calls["depart"] - ships["earliest"] - ships["shortest"]
    lost = (lost.clip(0.1, max(4 * line_up.stay_cost, 1.0)) * ships["priority"])[layout.order]
    ends = [*range(size, count, round(tuning.window_stride * size)), count]
    needs = np.array([lost[end - size : end].sum() for end in ends])
    shares = (needs / needs.sum()).tolist()
    return [(slice(end - size, end), share) for end, share in zip(ends, shares, strict=True)]


def _with_calls(layout: QuayLayout, **fields: np.ndarray | int) -> QuayLayout:
    layout = layout.copy()
    for key, values in fields.items():
        layout.calls[key] = values
    return layout


def _between(ends: Cooling, done: float) -> float:
    """From the first to the last in equal ratios."""
    return float(ends[0] * (ends[1] / ends[0]) ** done)
