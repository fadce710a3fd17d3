"""Turns a problem into the kernel's arrays, and makes the memory that the kernel works in."""

from itertools import pairwise

import numpy as np

from solver.kernel import arrays
from solver.kernel.arrays import NEVER, NONE, CraneSchedule, ProblemData, Scratch, Solution
from solver.plan import UNPLACED, Plan
from solver.problem import TOLERANCE, Problem
from solver.terms import Terms, fastest_gang, rail_limits, shortest_work


def pack(
    problem: Problem, terms: tuple[Terms, ...], held: Plan | None = None, threshold: float = 0.0
) -> ProblemData:
    """`threshold` is the cost in hours of each vessel moved from the plan `held`."""
    hours, horizon = problem.period_hours, problem.horizon
    operators = np.ones(len(problem.operators), arrays.OPERATOR)
    operators["rate"] = [operator.rate * hours for operator in problem.operators]
    on_duty = np.array([operator.duty for operator in problem.operators], np.bool_).T.copy()
    # Of two who are equally fast, the one whose break is further off needs fewer handovers.
    speed_rank = np.unique(-operators["rate"], return_inverse=True)[1].astype(np.int32)
    ranks = np.where(on_duty, speed_rank * (horizon + 1) - _next_true(~on_duty, horizon), NEVER)
    crew = np.argsort(ranks, axis=1, kind="stable").astype(np.int32)
    fastest = fastest_gang(problem)
    crane_rates = np.array([min(crane.rate * hours, fastest) for crane in problem.cranes], float)

    rail = np.zeros((horizon, len(problem.cranes)), arrays.RAIL)
    rail["low"], rail["high"] = rail_limits(problem)
    rail["down"] = np.array([crane.down for crane in problem.cranes]).T
    pins, shift_starts = _pins(problem), _shift_starts(problem)
    periods = _periods(problem, rail, on_duty)
    periods["shift"] = shift_starts.searchsorted(np.arange(horizon + 1), side="right") - 1
    periods["first_pin"] = pins["period"].searchsorted(np.arange(horizon + 1))
    usual_rate = float(min(operators["rate"].mean(), crane_rates.mean()))
    gangs = periods["gangs"][:-1]
    usual_gangs = int(np.median(gangs[gangs > 0])) if gangs.any() else 1
    outputs = np.minimum(gangs * usual_rate, problem.trucks * problem.truck_rate * hours)
    terminal_rate = float(outputs[outputs > 0].mean()) if outputs.any() else usual_rate

    ships = _ships(problem, terms, fastest, usual_rate, terminal_rate)
    limited = sorted({limit.vessel for limit in problem.gang_limits if limit.vessel is not None})
    ships["limits"][limited] = range(len(limited))
    if held is not None:
        ships["held_section"] = [NONE if call == UNPLACED else call.section for call in held.calls]
        ships["held_berth"] = [call.berth for call in held.calls]
    allowed = np.zeros((len(terms), problem.sections), np.bool_)
    for vessel, term in enumerate(terms):
        allowed[vessel, list(term.sections)] = True
    position_costs = _position_costs(problem) / hours
    ships["preferred"] = np.where(
        position_costs.any(axis=1), np.where(allowed, position_costs, np.inf).argmin(axis=1), NONE
    )
    # Vessels of one draft share their windows.
    windows: dict[bytes, int] = {}
    ships["tides"] = [
        windows.setdefault(problem.passable(vessel).tobytes(), len(windows))
        for vessel in range(len(terms))
    ]
    passable = np.array([np.frombuffer(each, np.bool_) for each in windows])
    ships["tidal"] = ~passable[ships["tides"]].all(axis=1)
    travel = [problem.travel_minutes(sections) for sections in range(problem.sections)]
    moves = np.array([moves for term in terms for moves in term.bays], float)
    return ProblemData(
        ships=ships,
        moves=np.where(moves > TOLERANCE, moves, 0.0),
        sweeps=_sweeps(problem, terms, usual_gangs, usual_rate),
        allowed=allowed,
        position_costs=position_costs,
        next_tide=np.ascontiguousarray(_next_true(passable.T, horizon + 1).T, np.int32),
        periods=periods,
        shift_starts=shift_starts,
        crane_limits=np.array([*map(problem.most_gangs, limited)], np.int32).reshape(-1, horizon),
        closes=_closes(problem),
        rail=rail,
        crane_rates=crane_rates,
        operators=operators,
        crew=crew[:, : max(1, periods["crew"].max())].copy(),
        on_duty=on_duty,
        pins=pins,
        before=_before(problem),
        past_gangs=_past_gangs(problem),
        travel=np.array(travel, float) / 60 / hours,
        handover=problem.handover / 60 / hours,
        period_hours=float(hours),
        now=int(problem.past.now),
        stride=max(1, round(50 / problem.section_m)),
        pilots=int(problem.pilots or 0),
        passage=int(problem.passage),
        max_trucks=int(problem.max_trucks),
        truck_rate=float(problem.truck_rate * hours),
        lateness=float(problem.lateness_weight),
        waiting_weight=float(problem.waiting_weight),
        idle_weight=float(problem.idle_weight),
        usual_rate=usual_rate,
        terminal_rate=terminal_rate,
        # A hair more than the threshold: a move must beat it, and ties keep the held plan.
        move_cost=threshold / hours + 1e-4,
        gang_cost=0.0,
        cranes_alike=bool(crane_rates.min() == crane_rates.max()),
        changeovers=bool(problem.changeovers),
        tracked=bool(problem.changeovers or problem.idle_weight),
    )


def _sweeps(problem: Problem, terms: tuple[Terms, ...], gangs: int, rate: float) -> np.ndarray:
    """Where travel costs time, cuts each vessel's moves into an equal run for each of its cranes.

    A bay is as urgent as the rest of its run, so cranes start apart and none has to pass another.
    A bay across a cut begins the upper run and ends the lower, as in McNaughton's wrap-around
    rule. A cut within a period's work of a bay's end moves to that end.
    """
    sweeps: list[tuple[float, float]] = []
    for vessel, term in zip(problem.vessels, terms, strict=True):
        cranes = min(vessel.max_cranes, gangs)
        if not problem.travel_minutes(1) or cranes >= np.count_nonzero(term.bays):
            sweeps += [(0.0, 0.0)] * len(term.bays)
            continue
        edges = np.cumsum([0.0, *term.bays])
        cuts = np.linspace(0, edges[-1], cranes + 1)
        nearest = edges[abs(cuts[:, None] - edges).argmin(axis=1)]
        cuts = np.where(abs(cuts - nearest) < rate, nearest, cuts)
        for low, high in pairwise(edges):
            run = max(1, int(cuts.searchsorted(high)))
            lower = max(0.0, cuts[run - 1] - low)
            sweeps.append((lower, max(0.0, cuts[run] - high - lower)))
    return np.array(sweeps, arrays.SWEEP)


def _position_costs(problem: Problem) -> np.ndarray:
    """By vessel and section. Vessels that prefer the same place share the work."""
    rows: dict[object, list[float]] = {}
    places = [(ship.preferred_m, ship.quay, ship.alongside is None) for ship in problem.vessels]
    for vessel, place in enumerate(places):
        if place not in rows:
            rows[place] = [problem.position_cost(vessel, s) for s in range(problem.sections)]
    return np.array([rows[place] for place in places], float)


def _before(problem: Problem) -> np.ndarray:
    """The cranes as the frozen past left them, or else idle and spread along the quay."""
    past, cranes = problem.past, len(problem.cranes)
    cells = np.zeros(cranes, arrays.CELL)
    cells["section"] = (np.arange(cranes) + 0.5) * problem.sections / cranes
    cells["operator"] = cells["bay"] = NONE
    for crane, track in enumerate(past.crane_sections[:cranes]):
        cells["section"][crane] = track[-1] if track else cells["section"][crane]
    for task in problem.work_before(past.now):
        if 0 <= task.crane < cranes:
            operator = task.operator if task.operator >= 0 else arrays.UNKNOWN_OPERATOR
            cells[["section", "operator"]][task.crane] = task.section, operator
    cells["section"] = cells["section"].clip(0, problem.sections - 1)
    return cells


def _past_gangs(problem: Problem) -> np.ndarray:
    past = problem.past
    worked = problem.worked(Plan((), past.work, ()))[: past.now]
    gangs = np.zeros(worked.shape, np.int16)
    for vessel, (section, berth, depart) in past.calls.items():
        stay, length = slice(max(berth, 0), depart), problem.vessels[vessel].length
        gangs[stay, section] = worked[stay, section : section + length].sum(axis=1)
    return gangs


def _next_true(flags: np.ndarray, otherwise: int) -> np.ndarray:
    """Along the first axis: the first index from each on at which `flags` is set."""
    index = np.where(flags.T, np.arange(len(flags), dtype=np.int32), otherwise).T
    return np.minimum.accumulate(index[::-1])[::-1]


def _periods(problem: Problem, rail: np.ndarray, on_duty: np.ndarray) -> np.ndarray:
    periods = np.zeros(problem.horizon + 1, arrays.PERIOD)
    periods["trucks"][:-1] = problem.trucks
    periods["crew"][:-1] = on_duty.sum(axis=1)
    limits = periods["crew"][:-1], (~rail["down"]).sum(axis=1), problem.most_gangs()
    periods["gangs"][:-1] = np.minimum.reduce(limits)
    for vessel, call in problem.past.calls.items():
        periods["movements"][max(call.berth, 0)] += problem.vessels[vessel].alongside is None
        if call.depart <= problem.past.now:
            periods["movements"][call.depart] += 1
    unfenced = rail["high"] - rail["low"] == problem.sections - len(problem.cranes)
    periods["free_rail"][:-1] = (unfenced & ~rail["down"]).all(axis=1)
    periods["same_rail"][1:-1] = (rail[1:] == rail[:-1]).all(axis=1)
    # The frozen past need not have kept to the rail's rules.
    periods["same_rail"][min(problem.past.now, problem.horizon)] = False
    return periods


def _shift_starts(problem: Problem) -> np.ndarray:
    """A shift of more than a day is cut into days, so that a change to it is quick to price."""
    end, day = problem.horizon + 1, round(24 / problem.period_hours)
    edges = sorted({0, *(start for start in problem.shift_starts if 0 < start < end), end})
    return np.array([*(t for span in pairwise(edges) for t in range(*span, day)), end], np.int32)


def _closes(problem: Problem) -> np.ndarray:
    """Only up to the last closure, so that most problems need not look."""
    last = np.flatnonzero(problem.closed.any(axis=1)).max(initial=-1)
    closed = problem.closed[: last + 1 if last >= problem.past.now else 0]
    return np.ascontiguousarray(_next_true(closed, NEVER), np.int32)


def _ships(
    problem: Problem, terms: tuple[Terms, ...], fastest: float, usual: float, terminal: float
) -> np.ndarray:
    ships = np.zeros(len(terms), arrays.SHIP)
    first_bay = 0
    for v, (ship, vessel, term) in enumerate(zip(ships, problem.vessels, terms, strict=True)):
        heaviest, total = max(term.bays), sum(term.bays)
        gangs = min(vessel.max_cranes, len(problem.cranes))
        work = shortest_work(problem, v, term.bays, fastest)
        ship["arrival"], ship["priority"] = vessel.arrival, vessel.priority
        ship["due"] = NEVER if vessel.due is None else vessel.due
        ship["berth_by"] = NEVER
        if vessel.berth_by is not None and vessel.alongside is None:
            ship["berth_by"] = max(vessel.berth_by, vessel.arrival)
        ship["min_cranes"], ship["max_cranes"] = vessel.min_cranes, vessel.max_cranes
        ship["stay"] = max(1, vessel.stay)
        for key in ("earliest", "berthing", "unberthing", "stays_until", "on_time", "moored"):
            ship[key] = getattr(term, key)
        ship["size"], ship["first_bay"] = len(term.bays), first_bay
        ship["empty"], ship["held_section"] = heaviest <= TOLERANCE, NONE
        shortest = max(ship["stay"], term.berthing + work + term.unberthing)
        ship["shortest"] = min(shortest, problem.horizon)
        # Its likely working time, which sets the target that its bays are hurried towards.
        ship["pace"] = max(heaviest, total / gangs) / usual + total / terminal / 2
        ship["gone"], ship["limits"], ship["latest"] = bool(term.gone), NONE, NEVER
        first_bay += len(term.bays)
    for pin in problem.work_pins:
        term, start = terms[pin.vessel], max(pin.start, problem.past.now)
        if term.bays[pin.bay] > TOLERANCE and start < pin.end:
            ships["latest"][pin.vessel] = min(ships["latest"][pin.vessel], start - term.berthing)
    return ships


def _pins(problem: Problem) -> np.ndarray:
    """A row for each period. Pins that overlap and agree become one, with what either sets."""
    gangs: dict[tuple[int, ...], list[tuple[int, int]]] = {}
    for pin in problem.work_pins:
        operator, trucks = NONE if pin.operator is None else pin.operator, pin.trucks or 0
        if trucks > problem.max_trucks:
            trucks = NEVER  # No pool has so many, so the decoder finds the pin broken.
        for t in range(max(pin.start, problem.past.now), min(pin.end, problem.horizon + 1)):
            pinned = gangs.setdefault((pin.crane, pin.vessel, pin.bay, t), [])
            for i, (theirs, their_trucks) in enumerate(pinned):
                if len({operator, theirs} - {NONE}) < 2 and len({trucks, their_trucks} - {0}) < 2:
                    pinned[i] = max(operator, theirs), max(trucks, their_trucks)
                    break
            else:
                pinned.append((operator, trucks))
    rows = [(*work, *gang) for work, pinned in gangs.items() for gang in pinned]
    pins = np.array(rows, arrays.PIN)
    return pins[pins["period"].argsort(kind="stable")]


def new_solution(data: ProblemData, order: np.ndarray) -> Solution:
    horizon, cranes = data.rail.shape
    return Solution(
        order=np.array(order, np.int32),
        calls=np.zeros(len(data.ships), arrays.CALL),
        gangs=np.full(len(data.shift_starts) - 1, NEVER, np.int32),
        left=np.zeros((horizon + 1, data.allowed.shape[1])),
        cells=np.zeros((horizon, cranes), arrays.CELL),
    )


def new_scratch(data: ProblemData) -> Scratch:
    sections, cranes = data.allowed.shape[1], len(data.crane_rates)
    quay, before = np.zeros(sections, arrays.SECTION), data.before.copy()
    quay["crane"] = before["operator"] = NONE
    return Scratch(
        quay=quay,
        queue=np.zeros(sections, np.int32),
        claims=np.zeros(sections, np.int32),
        before=before,
        tally=np.zeros(16, arrays.TALLY),
        lying=np.zeros(len(data.ships), np.int32),
        gangs=np.zeros(cranes, arrays.GANG),
        along=np.zeros(cranes, np.int32),
        nearest=np.zeros(cranes + 1, np.int64),
        scores=np.zeros((cranes + 1, sections + 1)),
        busy=np.zeros(len(data.operators), np.bool_),
    )


def new_schedule(
    data: ProblemData, order: np.ndarray, calls: np.ndarray, cells: np.ndarray
) -> CraneSchedule:
    """A crane schedule with a copy of a valid plan."""
    end = max(data.now, calls["depart"][order].max(initial=0))
    sections, cranes = data.allowed.shape[1], len(data.crane_rates)
    cells = cells[:end].copy()
    cells["bay"], cells["locked"] = NONE, False
    # Of a bay's pins, only the last is needed here.
    for pin in {(pin["vessel"], pin["bay"]): pin for pin in data.pins}.values():
        # All work on a pinned bay is held until the pin ends, or the pin might bind for longer.
        call, bay = calls[pin["vessel"]], data.ships["first_bay"][pin["vessel"]] + pin["bay"]
        during = cells[max(call["berth"], data.now) : min(pin["period"] + 1, call["depart"])]
        held = (during["section"] == call["section"] + pin["bay"]) & (during["operator"] != NONE)
        during["locked"][held], during["bay"][held] = True, bay
    on_vessel = np.zeros((end, sections), np.int16)
    on_vessel[: data.now] = data.past_gangs
    return CraneSchedule(
        order=order[np.argsort(calls["berth"][order], kind="stable")],
        calls=calls.copy(),
        cells=cells,
        bay_at=np.zeros((end, sections), np.int32),
        bays=np.zeros(len(data.moves), arrays.BAY),
        vessel_of=np.repeat(np.arange(len(calls), dtype=np.int32), data.ships["size"]),
        short=np.zeros(len(data.moves), np.int32),
        spare=np.zeros(end, np.int32),
        driving=np.zeros((end, len(data.operators)), np.int8),
        working=on_vessel.sum(axis=1, dtype=np.int32),
        on_vessel=on_vessel,
        driven=np.zeros((data.periods["shift"][end] + 1, len(data.operators) * cranes), np.int16),
        move=np.zeros(128 * (cranes + 1), arrays.EDIT),
        counters=np.zeros(8, arrays.COUNTERS),
        floors=np.zeros(len(calls), np.int32),
        free_at=np.zeros(sections, np.int32),
        saved_calls=calls.copy(),
        saved_cells=cells.copy(),
    )
