"""Layouts made without a search: first come first served, and an old plan bent to new data."""

import numpy as np

from solver.kernel.arrays import NONE, Baseline
from solver.kernel.unpacking import NO_BASELINE
from solver.search.local_search import Layout, LocalSearch

HURRY = 1000.0
"""Taken off a vessel's slack, it puts its bays ahead of all others."""
ALWAYS_PLACED = 60
"""So many vessels are placed in a moment, and so with care even after a Stop."""


def first_come_layout(ls: LocalSearch) -> Layout:
    """In order of arrival, each at the place where it can berth first.

    Once `ls` is halted, the rest are placed by their likely stays, which is far quicker.
    """
    ships = ls.data.ships
    sections = np.array([(*term.sections, 0)[0] for term in ls.terms])
    layout = ls.layout(ships["earliest"] - 0.5 * ships["on_time"], sections)
    return make_way(ls, _place(ls, layout, set(ls.vessels.tolist())))


def held_layout(ls: LocalSearch, planned: np.ndarray) -> Layout:
    """The positions, order and pace of a baseline's calls, as far as the data still allows them."""
    ships, sections = ls.data.ships, planned["section"].copy()
    homeless = {v for v in ls.vessels.tolist() if sections[v] not in ls.terms[v].sections}
    for v in homeless:
        sections[v] = ls.terms[v].sections[0]
    # A vessel that now arrives later loses its turn only to those that berth before it comes.
    turn = np.maximum(planned["berth"], ships["earliest"])
    layout = ls.layout(np.where(ships["on_time"], ships["earliest"] - 0.5, turn), sections)
    working = planned["worked"] - np.maximum(planned["berth"] + ships["berthing"], 0)
    layout.calls["slack"] = np.where(planned["section"] == NONE, 0, working - ships["pace"])
    return _place(ls, layout, homeless)


def _place(ls: LocalSearch, layout: Layout, vessels: set[int]) -> Layout:
    """Gives each of `vessels`, in the layout's order, the section where it berths first."""
    ships = ls.data.ships
    decoded: dict[int, Layout] = {}
    for i, v in enumerate(layout.order.tolist()):
        if v not in vessels or len(ls.terms[v].sections) == 1:
            continue
        before = decoded.pop(i, None) or ls.decode(layout, count=i)
        if i >= ALWAYS_PLACED and ls.halt[0]:
            return _place_roughly(ls, layout, before, i, vessels)
        free_at = np.full(ls.problem.sections, ships["earliest"][v])
        earlier = layout.order[:i]
        for u in earlier[before.calls["depart"][earlier] > ships["earliest"][v]].tolist():
            taken = free_at[before.calls["section"][u] :][: ships["size"][u]]
            np.maximum(taken, before.calls["depart"][u], out=taken)
        fits = np.lib.stride_tricks.sliding_window_view(free_at, ships["size"][v]).max(axis=1)
        best = None
        # Closures and tides can put it off, so try on until no other place could be sooner.
        costs = ls.data.position_costs[v]
        for section in sorted(ls.terms[v].sections, key=lambda s: (fits[s], costs[s])):
            if best and best[:2] <= (before.faults, fits[section]):
                break
            layout.calls["section"][v] = section
            tried = ls.decode(layout, count=i + 1)
            option = (tried.faults, tried.calls["berth"][v], costs[section], section)
            if best is None or option < best:
                best, decoded[i + 1] = option, tried
        layout.calls["section"][v] = best[-1] if best else 0
    return layout


def _place_roughly(
    ls: LocalSearch, layout: Layout, decoded: Layout, known: int, vessels: set[int]
) -> Layout:
    """The same without the decoder, which has given the first `known` of the order their times."""
    ships, free_at = ls.data.ships, [0.0] * ls.problem.sections
    stays = np.maximum(ships["shortest"], ships["pace"]).tolist()
    for i, v in enumerate(layout.order.tolist()):
        term, size = ls.terms[v], len(ls.terms[v].bays)
        section, depart = int(layout.calls["section"][v]), float(decoded.calls["depart"][v])
        if i >= known:
            costs = ls.data.position_costs[v].tolist()
            berth, _, section = min(
                (max(term.earliest, *free_at[s : s + size]), costs[s], s)
                for s in (term.sections if v in vessels else [section])
            )
            layout.calls["section"][v], depart = section, berth + stays[v]
        free_at[section : section + size] = [depart] * size
    return layout


def make_way(ls: LocalSearch, layout: Layout, baseline: Baseline = NO_BASELINE) -> Layout:
    """Clears the way for pins: who is in the way goes after, or is hurried if it cannot."""
    ships, deadlines, layout = ls.data.ships, _deadlines(ls), layout.copy()
    for _ in range(4 * len(layout.order)):
        decoded = ls.decode(layout, baseline)
        if decoded.valid:
            return decoded
        calls, order = decoded.calls, layout.order.tolist()
        late = [v for v in order if calls["berth"][v] > deadlines[v]]
        hurried = [v for v in order if calls["faults"][v] and ships["on_time"][v]]
        for v in late[:1]:
            low, high = calls["section"][v], calls["section"][v] + ships["size"][v]
            blockers = [
                u
                for u in order[: order.index(v)]
                if calls["depart"][u] > deadlines[v]
                and low - ships["size"][u] < calls["section"][u] < high
            ]
            yielding = [u for u in blockers if deadlines[u] > ls.problem.horizon]
            for u in reversed(yielding):
                order.remove(u)
                order.insert(order.index(v) + 1, u)
            hurried = [] if yielding else blockers
            layout.calls["not_before"][v] = 0
        hurried = [v for v in hurried if layout.calls["slack"][v] > -HURRY]
        if not hurried and order == layout.order.tolist():
            break
        layout.calls["slack"][hurried] = -HURRY
        layout.order[:] = order
    return ls.decode(layout, baseline)


def _deadlines(ls: LocalSearch) -> np.ndarray:
    """By vessel: the latest berthing that its pins allow."""
    ships = ls.data.ships
    deadlines = np.where(ships["on_time"], ships["earliest"], ls.problem.horizon + 1)
    for pin in ls.data.pins:
        v = pin["vessel"]
        if ls.terms[v].bays[pin["bay"]]:
            deadlines[v] = min(deadlines[v], pin["start"] - ships["berthing"][v])
    return deadlines
