"""The most that the terminal's quay and crew can be worth at given prices.

Each function takes that supply off the demand, and returns its worth.
"""

from solver.kernel.bound_arrays import MOVES, SECTIONS, BoundData, BoundState
from solver.kernel.jit import inline

TIE = 1e-12
"""Where something is free, more of it is better than less."""


@inline
def quay_worth(data: BoundData, state: BoundState, end: int) -> float:
    sections = data.place_costs.shape[1]
    for t in range(data.now, end):
        for s in range(sections):
            state.excess[t, SECTIONS + s] -= 1
    return state.quay[state.tally[0].end, sections]


@inline
def presence_worth(data: BoundData, state: BoundState, end: int) -> float:
    """A knapsack in each period: the dearest vessels that fit along the quay together."""
    sections, table = data.place_costs.shape[1], state.table
    first, worth = SECTIONS + sections, 0.0
    count = len(data.vessels)
    for t in range(data.now, end):
        prices, excess = state.prices[t], state.excess[t]
        room = sections - data.closed[t + 1, sections] + data.closed[t, sections]
        for s in range(room + 1):
            table[0, s] = 0
        row = 0
        for v in range(count):
            value = prices[first + v] + TIE * excess[first + v]
            if value > 0:
                size = data.vessels[v].size
                for s in range(room + 1):
                    taken = table[row, s - size] + value if s >= size else 0.0
                    table[row + 1, s] = max(table[row, s], taken)
                row += 1
        worth += table[row, room]
        state.tally[0].effort += row * room + 2 * count
        for v in range(count - 1, -1, -1):
            if prices[first + v] + TIE * excess[first + v] > 0:
                row -= 1
                if table[row + 1, room] > table[row, room]:
                    excess[first + v] -= 1
                    room -= data.vessels[v].size
    return worth


@inline
def crew_worth(data: BoundData, state: BoundState, end: int) -> float:
    if len(data.crews):
        return _worth_after_handovers(data, state, end)
    worth = 0.0
    for t in range(data.now, end):
        worth += state.prices[t, MOVES] * data.output[t, -1]
        state.excess[t, MOVES] -= data.output[t, -1]
    return worth


@inline
def _worth_after_handovers(data: BoundData, state: BoundState, end: int) -> float:
    """The gangs in one period limit the output of the next, so this is a longest path."""
    table, most = state.table, data.output.shape[1] - 1
    for before in range(most + 1):
        table[end, before] = 0
    for t in range(end - 1, data.now - 1, -1):
        for before in range(most + 1):
            table[t, before] = _best_gangs(data, state, t, before)[0]
    gangs = 0
    for t in range(data.now, end):
        _, gangs, moves = _best_gangs(data, state, t, gangs)
        state.excess[t, MOVES] -= moves
    state.tally[0].effort += 2 * (end - data.now) * (most + 2) ** 2
    return table[data.now, 0]


@inline
def _best_gangs(
    data: BoundData, state: BoundState, t: int, before: int
) -> tuple[float, int, float]:
    """After a period with `before` gangs: the most worth from now on, its gangs and their moves."""
    idle = min(max(data.changeover_cranes[t] - before, 0), data.output.shape[1] - 1)
    output, later = data.after_handovers[data.crews[t], idle], state.table[t + 1]
    price = state.prices[t, MOVES] + TIE
    best = later[0], 0, 0.0
    for gangs in range(1, data.gangs[t] + 1):
        moves = min(output[gangs], data.output[t, gangs])
        worth = price * moves + later[gangs]
        if worth > best[0]:
            best = worth, gangs, moves
    return best
