"""Layouts made without a search: first come first served, and an old plan fitted to new data."""

import numpy as np

from solver.kernel.arrays import NEVER, NONE, Baseline
from solver.kernel.unpacking import NO_BASELINE
from solver.search.local_search import LocalSearch, QuayLayout

HURRY = 1000.0
"""Taken off a vessel's slack, it puts its bays ahead of all others."""
ALWAYS_PLACED = 60
"""So many vessels take no time to place, and are placed with the decoder even after a Stop."""


def first_come_layout(ls: LocalSearch) -> QuayLayout:
    """In order of arrival, each at the place where it can berth first.

    Once `ls` is halted, the rest are placed by their likely stays, which is far quicker.
    """
    ships = ls.data.ships
    sections = np.array([(*term.sections, 0)[0] for term in ls.terms])
    layout = ls.layout(ships["earliest"] - 0.5 * ships["on_time"], sections)
    return make_way(ls, _place(ls, layout, set(ls.vessels.tolist())))


def held_layout(ls: LocalSearch, planned: np.ndarray) -> QuayLayout:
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


def _place(ls: LocalSearch, layout: QuayLayout, vessels: set[int]) -> QuayLayout:
    """Gives each of `vessels`, in the layout's order, the section where it berths first."""
    ships, order = ls.data.ships, layout.order
    # The decoder holds the vessels before `known` as they are, and resumes from there.
    decoded, known = layout.copy(), 0
    decoded.calls["berth"] = NEVER
    for i, v in enumerate(order.tolist()):
        if v not in vessels or len(ls.terms[v].sections) == 1:
            continue
        if known < i:
            start = int(ships["earliest"][order[known:i]].min()) if known else 0
            decoded = ls.decode(decoded, count=i, start=start)
        if i >= ALWAYS_PLACED and ls.halt[0]:
            return _place_roughly(ls, layout, decoded, i, vessels)
        decoded, known = _at_first_fit(ls, decoded, i), i + 1
        layout.calls["section"][v] = decoded.calls["section"][v]
    return layout


def _at_first_fit(ls: LocalSearch, before: QuayLayout, i: int) -> QuayLayout:
    """Decodes one more vessel of the order, at the section where it berths first."""
    ships, v, earlier = ls.data.ships, int(before.order[i]), before.order[:i]
    free_at = np.full(ls.problem.sections, ships["earliest"][v])
    for u in earlier[before.calls["depart"][earlier] > ships["earliest"][v]].tolist():
        taken = free_at[before.calls["section"][u] :][: ships["size"][u]]
        np.maximum(taken, before.calls["depart"][u], out=taken)
    fits = np.lib.stride_tricks.sliding_window_view(free_at, ships["size"][v]).max(axis=1)
    sections, costs = np.array(ls.terms[v].sections), ls.data.position_costs[v]
    start, tried = int(fits[sections].min()) if i else 0, before

    def at(section: int) -> QuayLayout:
        layout = tried.copy()
        layout.calls[["section", "berth", "not_before"]][v] = section, NEVER, 0
        return ls.decode(layout, count=i + 1, start=start)

    best, passable = None, ls.data.next_tide[ships["tides"][v]]
    # Closures and pilots can put it off, so try on until no other place could be sooner.
    for section in sections[np.lexsort((costs[sections], fits[sections]))].tolist():
        if best and best[:2] <= (before.faults, passable[min(fits[section], len(passable) - 1)]):
            break
        tried = at(section)
        option = (tried.faults, tried.calls["berth"][v], costs[section], section)
        best = min(best or option, option)
    return tried if best is None or tried.calls["section"][v] == best[-1] else at(best[-1])


def _place_roughly(
    ls: LocalSearch, layout: QuayLayout, decoded: QuayLayout, known: int, vessels: set[int]
) -> QuayLayout:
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


def make_way(ls: LocalSearch, layout: QuayLayout, baseline: Baseline = NO_BASELINE) -> QuayLayout:
    """Mends broken pins: a vessel in the way berths later, or gets cranes first if it cannot."""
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
    return np.minimum(np.where(ships["on_time"], ships["earliest"], NEVER), ships["latest"])
