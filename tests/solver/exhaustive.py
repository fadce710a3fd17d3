"""An exhaustive search that knows nothing of the solver: it steps through the periods by the rules.

It takes the most promising state first, so the first plan that it completes is the best.
"""

import heapq
import math
from functools import cache
from itertools import combinations, count, permutations, product
from typing import NamedTuple

WAITING, GONE = "waiting", "gone"


class Lying(NamedTuple):
    section: int
    ready: int
    """When it can be worked."""
    stays: int
    """When its stay is over."""
    unberthed: int
    left: tuple
    """By bay: the moves left, or None if it is never worked again. A bay at 0 still is."""


def exhaustive_optimum(problem):
    """The least objective, or infinity if there is no plan."""
    return _Search(problem).optimum()


def loaded(bays):
    return tuple(moves or None for moves in bays)


class _Search:
    """A state is the moment, each vessel's state, each crane's last section and operator, and the
    moments of the movements that still hold a pilot."""

    def __init__(self, problem):
        self.problem = problem
        self.staffings = cache(self.staffings)
        self.least_cost = cache(self.least_cost)
        self.fastest = problem.period_hours * min(
            max(operator.rate for operator in problem.operators),
            problem.max_trucks * problem.truck_rate,
        )

    def optimum(self):
        problem, past = self.problem, self.problem.past
        queue, costs, order = [], {}, count()

        def push(cost, t, states, cranes, moved):
            moved = tuple(m for m in moved if m > t - problem.passage and problem.pilots)
            state = t, states, cranes, moved
            if cost < costs.get(state, math.inf) - 1e-9:
                costs[state] = cost
                hope = cost + sum(self.least_cost(t, *vessel) for vessel in enumerate(states))
                if hope < math.inf:
                    heapq.heappush(queue, (round(hope, 9), -next(order), cost, state))

        last = {task.crane: task for task in past.work if task.period == past.now - 1}
        last = {c: (task.section, task.operator) for c, task in last.items()}
        if not past.now:
            last = {c: crane.last_work for c, crane in enumerate(problem.cranes) if crane.last_work}
        cranes = self.remembered(last)
        moved = [call.depart for call in past.calls.values() if call.depart <= past.now]
        moved += [c.berth for v, c in past.calls.items() if problem.vessels[v].alongside is None]
        for choice in product(*map(self.beginnings, range(len(problem.vessels)))):
            push(
                sum(cost for _, cost in choice),
                past.now,
                tuple(s for s, _ in choice),
                cranes,
                moved,
            )
        while queue:
            *_, cost, (t, states, cranes, moved) = heapq.heappop(queue)
            if all(state == GONE for state in states):
                return cost
            if cost > costs[t, states, cranes, moved]:
                continue
            for choice in product(*(self.choices(t, *vessel) for vessel in enumerate(states))):
                after, so_far = tuple(s for s, _ in choice), cost + sum(c for _, c in choice)
                moving = tuple(t for a, b in zip(states, after, strict=True) if a != b)
                if moving and len(moved + moving) > (problem.pilots or math.inf):
                    continue
                if all(state == GONE for state in after):
                    push(so_far, t, after, (), ())
                elif t < problem.horizon and self.quay_allows(t, after):
                    for idle, worked, used in self.after_work(t, after, cranes):
                        push(so_far + idle, t + 1, worked, used, moved + moving)
        return math.inf

    def least_cost(self, t, v, state):
        """Of its departure, if its heaviest bay were worked at top speed from now on."""
        problem, ship = self.problem, self.problem.vessels[v]
        if state == GONE:
            return 0
        if state == WAITING:
            state = self.berthed(v, 0, max(t, ship.arrival), ship.bays)
        periods = math.ceil(max(moves or 0 for moves in state.left) / self.fastest - 1e-6)
        ends = max(t, state.ready) + periods + self.unberthing(v) if periods > 0 else t
        moments = range(max(ends, state.stays, state.unberthed), problem.horizon + 1)
        return next((problem.cost(v, end) for end in moments if self.afloat(v, end)), math.inf)

    def beginnings(self, v):
        problem, past, ship = self.problem, self.problem.past, self.problem.vessels[v]
        call = past.calls.get(v)
        if call is None and ship.alongside is None:
            yield WAITING, 0
            return
        section, berth = call[:2] if call else (ship.alongside, 0)
        if not self.pins_allow(v, section, berth):
            return
        gone = call and call.depart <= past.now
        work = {
            (task.period, task.section - section)
            for task in past.work
            if berth <= task.period < (call.depart if call else 0)
            and 0 <= task.section - section < ship.length
        }
        for left in [(None,)] if gone else [loaded(past.remaining.get(v, ship.bays))]:
            state = self.berthed(v, section, berth, left)
            cost = problem.waiting_cost(v, berth) + problem.position_cost(v, section)
            for t in range(state.ready, past.now):
                to_come = {bay for period, bay in work if period >= t}
                to_come |= {bay for bay, moves in enumerate(left) if moves is not None}
                cost += self.idling(v, len(to_come), sum(period == t for period, _ in work))
            unberthed = max([state.unberthed, *(t + 1 + self.unberthing(v) for t, _ in work)])
            if gone:
                yield GONE, cost + problem.cost(v, call.depart)
            else:
                yield state._replace(unberthed=unberthed), cost

    def intentions(self, bays):
        """Only the idle cost can make it worth going on at a bay that is finished."""
        spare = (None, 0) if self.problem.idle_weight else (None,)
        return product(*((moves,) if moves else spare for moves in bays))

    def unberthing(self, v):
        return self.problem.unberthing + self.problem.vessels[v].after_cargo

    def berthed(self, v, section, t, left):
        problem, ship = self.problem, self.problem.vessels[v]
        ready = t + (problem.berthing if ship.alongside is None else 0)
        return Lying(section, ready, t + max(ship.stay, 1), ready + self.unberthing(v), left)

    def idling(self, v, to_come, worked):
        problem, ship = self.problem, self.problem.vessels[v]
        missing = max(0, min(ship.min_cranes, to_come) - worked) / ship.min_cranes
        return ship.priority * problem.idle_weight * missing * problem.period_hours

    def pins_allow(self, v, section, berth):
        pins = [pin for pin in self.problem.call_pins if pin.vessel == v]
        return all(pin.section in (None, section) and pin.berth in (None, berth) for pin in pins)

    def afloat(self, v, t):
        problem, ship = self.problem, self.problem.vessels[v]
        deep = problem.water is None or problem.water[t] >= ship.draft
        closed = problem.channel_closed is not None and problem.channel_closed[t]
        return deep and not closed and (problem.tide[t] or not ship.tidal)

    def choices(self, t, v, state):
        problem, ship = self.problem, self.problem.vessels[v]
        yield state, 0
        if state == GONE or not self.afloat(v, t):
            return
        if state != WAITING:
            if max(state.stays, state.unberthed) <= t and set(state.left) == {None}:
                yield GONE, problem.cost(v, t)
        elif t >= ship.arrival:
            for section in range(problem.sections):
                held = set(range(section, section + ship.length))
                if (
                    any(held <= set(quay) for quay in problem.quay_sections)
                    and (ship.allowed is None or held <= ship.allowed)
                    and all(problem.depth[p] >= ship.draft for p in held)
                    and self.pins_allow(v, section, t)
                ):
                    cost = problem.waiting_cost(v, t) + problem.position_cost(v, section)
                    yield self.berthed(v, section, t, loaded(ship.bays)), cost

    def quay_allows(self, t, states):
        """Only moored vessels share a section, and only one in which neither had moves left."""
        problem, sharing = self.problem, {}
        for v, state in enumerate(states):
            ship = problem.vessels[v]
            moored = ship.alongside is not None or v in problem.past.calls
            bays = problem.past.remaining.get(v, ship.bays) if isinstance(state, Lying) else ()
            for bay, moves in enumerate(bays):
                sharing.setdefault(state.section + bay, []).append(moored and not moves)
        alone_or_allowed = all(len(each) == 1 or all(each) for each in sharing.values())
        return alone_or_allowed and not problem.closed[t, list(sharing)].any()

    def after_work(self, t, states, cranes):
        """Each way to spend period `t`: its idle cost, and the vessels and cranes after it."""
        problem, pins = self.problem, []
        workable = {v: s for v, s in enumerate(states) if isinstance(s, Lying) and s.ready <= t}
        bays = {
            state.section + bay: (v, bay)
            for v, state in workable.items()
            for bay, left in enumerate(state.left)
            if left is not None
        }
        for pin in problem.work_pins:
            state = states[pin.vessel]
            if state == GONE or not pin.start <= t < pin.end:
                continue
            if state == WAITING and problem.vessels[pin.vessel].bays[pin.bay]:
                return
            if state != WAITING and state.left[pin.bay]:
                pins.append((state.section + pin.bay, pin))
        for made, used in self.staffings(t, tuple(bays), tuple(pins), cranes):
            worked = [bays[section][0] for section, _ in made]
            if any(worked.count(v) > problem.vessels[v].max_cranes for v in worked):
                continue
            if any(
                sum(limit.vessel in (None, v) for v in worked) > limit.gangs
                for limit in problem.gang_limits
                if limit.start <= t < limit.end
            ):
                continue
            idle = sum(
                self.idling(v, len(state.left) - state.left.count(None), worked.count(v))
                for v, state in workable.items()
            )
            lefts = [states[bays[p][0]].left[bays[p][1]] - moves for p, moves in made]
            for intended in self.intentions(round(left, 9) * (left > 1e-6) for left in lefts):
                after = list(states)
                for (section, _), moves in zip(made, intended, strict=True):
                    v, bay = bays[section]
                    left = (*after[v].left[:bay], moves, *after[v].left[bay + 1 :])
                    after[v] = after[v]._replace(unberthed=t + 1 + self.unberthing(v), left=left)
                yield idle, tuple(self.forgetting(t + 1, state) for state in after), used

    @staticmethod
    def forgetting(t, state):
        """Moments that have passed are all the same."""
        if not isinstance(state, Lying):
            return state
        unberthed = max(state.unberthed, t) if set(state.left) == {None} else t
        return Lying(state.section, max(state.ready, t), max(state.stays, t), unberthed, state.left)

    def staffings(self, t, sections, pins, before):
        """Every way to work some of `sections`: the moves by section, and the cranes after."""
        problem, found = self.problem, set()
        on_duty = [o for o, operator in enumerate(problem.operators) if operator.duty[t]]
        for rail in combinations(range(problem.sections), len(problem.cranes)):
            stands = list(zip(problem.cranes, rail, strict=True))
            if not all(p in crane.reach and crane.parked[t] in (-1, p) for crane, p in stands):
                continue
            able = [c for c, (crane, p) in enumerate(stands) if p in sections and not crane.down[t]]
            for size in range(len(able) + 1):
                fleets = product(range(1, problem.max_trucks + 1), repeat=size)
                for crew in product(combinations(able, size), permutations(on_duty, size), fleets):
                    gangs = {rail[c]: (c, o, n) for c, o, n in zip(*crew, strict=True)}
                    if sum(crew[2]) <= problem.trucks[t] and all(
                        p in gangs and self.keeps(pin, *gangs[p]) for p, pin in pins
                    ):
                        made = tuple((p, self.moves(p, *g, dict(before))) for p, g in gangs.items())
                        used = self.remembered({c: (p, o) for p, (c, o, _) in gangs.items()})
                        found.add((made, used))
        return found

    def remembered(self, cranes):
        return tuple(sorted(cranes.items())) if self.problem.changeovers else ()

    @staticmethod
    def keeps(pin, crane, operator, trucks):
        return (
            pin.crane == crane and pin.operator in (None, operator) and pin.trucks in (None, trucks)
        )

    def moves(self, section, crane, operator, trucks, before):
        problem = self.problem
        stood, driver = before.get(crane, (section, operator))
        lost = problem.handover * (driver != operator)
        if stood != section:
            lost += abs(section - stood) * problem.section_m / problem.crane_speed + problem.set_up
        limits = problem.cranes[crane].rate, problem.operators[operator].rate
        return min(*limits, trucks * problem.truck_rate) * max(problem.period_hours - lost / 60, 0)
