"""R4 to R7, R10 and crane pins, with an index for each crane and operator."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise

from pulp import lpSum

from solver.bounds.handovers import changeover_cranes
from solver.bounds.output import Output
from solver.exact.changeovers import NamedGang, named_gangs
from solver.exact.model import Detail, Model, Rows, Term, weighted
from solver.exact.rail import crane_spans
from solver.exact.windows import DepartureWindow
from solver.problem import Problem

VesselBay = tuple[int, int]
"""A vessel and one of its bays."""


class PeriodGangs:
    """The gangs of one period, on one crane or on all of them together."""

    def __init__(self, model: Model, gangs: list[NamedGang]) -> None:
        self.gangs = {gang: model.share() for gang in gangs}
        self.drives = {o: model.crew_choice() for o in sorted({gang.operator for gang in gangs})}
        self.working = lpSum(self.drives.values())
        self.trucks = weighted((x, gang.trucks) for gang, x in self.gangs.items())
        self.moves = weighted((x, gang.moves) for gang, x in self.gangs.items())

    def staffed(self, model: Model, drove: dict[int, Term], idle: Term) -> Rows:
        """A gang is spared the handover if its operator `drove` before or its crane was `idle`."""
        fresh = []
        for operator, drives in self.drives.items():
            gangs = {gang: x for gang, x in self.gangs.items() if gang.operator == operator}
            yield lpSum(gangs.values()) == drives
            if model.problem.handover > 0:
                lossless = lpSum(x for gang, x in gangs.items() if not gang.handover)
                if operator in drove:
                    fresh.append(model.share())
                    yield lossless <= drove[operator] + fresh[-1]
                else:
                    fresh.append(lossless)
        if fresh:
            yield lpSum(fresh) <= idle


def pooled_cranes(model: Model) -> Rows:
    """A relaxation of R10: a new operator gets a crane that was idle, or takes one over."""
    problem, cranes = model.problem, changeover_cranes(model.problem).tolist()
    drove: dict[int, dict[int, Term]] = defaultdict(dict)
    for task in problem.past.work:
        drove[task.period][task.operator] = 1
    for t, slots in sorted(model.by_period.items()):
        rates = [crane.rate for crane in problem.cranes if not crane.down[t]]
        crew = PeriodGangs(model, named_gangs(problem, t, max(rates), travel=False))
        drove[t], before = crew.drives, drove[t - 1]
        yield from crew.staffed(model, before, cranes[t] - lpSum(before.values()))
        yield crew.working <= len(rates)
        yield crew.trucks <= int(problem.trucks[t])
        yield lpSum(slot.worked for slot in slots) <= crew.working
        yield lpSum(slot.moves for slot in slots) <= crew.moves


class CraneTurn(PeriodGangs):
    """What one crane does in one period."""

    def __init__(self, model: Model, period: int, crane: int, span: range) -> None:
        problem, self.span = model.problem, span
        machine = problem.cranes[crane]
        bays = [
            (slot.vessel, slot.bay)
            for slot in model.by_period[period]
            if not machine.down[period]
            and any(first + slot.bay in span for first in model.lies[slot.vessel])
        ]
        super().__init__(model, named_gangs(problem, period, machine.rate, True) if bays else [])
        self.works = {bay: model.binary() for bay in bays}
        self.made = {bay: model.amount() for bay in bays}
        """The moves that it makes in each bay."""
        self.fleet = model.count(problem.max_trucks)
        self.stands = span.start + model.amount(len(span) - 1)


class CraneModel(Model):
    """The full model, following each crane. Its slots only add up what each bay gets."""

    def __init__(
        self, problem: Problem, output: Output, windows: Sequence[DepartureWindow]
    ) -> None:
        super().__init__(problem, output, windows, Detail.WHOLE)
        self.turns = {
            t: [CraneTurn(self, t, *at) for at in enumerate(crane_spans(problem, t))]
            for t in sorted(self.by_period)
        }
        """By period, then crane."""
        self.last_tasks = {
            (task.period, task.crane): task for task in problem.work_before(problem.past.now)
        }

    def rows(self) -> Rows:
        for t, turns in self.turns.items():
            yield from self.shared_crew(t, turns)
            yield from self.rail_order(turns)
            for crane, turn in enumerate(turns):
                if turn.works:
                    yield from self.at_its_bay(turn)
                    yield from self.changeover(t, crane, turn)
        yield from self.pins()

    def shared_crew(self, t: int, turns: list[CraneTurn]) -> Rows:
        """R3, R5, R6: one crane a bay and an operator, and no more trucks than the pool has."""
        for slot in self.by_period[t]:
            bay = slot.vessel, slot.bay
            yield slot.worked == lpSum(turn.works.get(bay, 0) for turn in turns)
            yield slot.moves <= lpSum(turn.made.get(bay, 0) for turn in turns)
        for operator in sorted({operator for turn in turns for operator in turn.drives}):
            yield lpSum(turn.drives.get(operator, 0) for turn in turns) <= 1
        for turn in turns:
            yield turn.trucks <= turn.fleet
        yield lpSum(turn.fleet for turn in turns) <= int(self.problem.trucks[t])

    def rail_order(self, turns: list[CraneTurn]) -> Rows:
        """R4, and as a tightening the same among the bays of one vessel, wherever it lies."""
        for lower, upper in pairwise(turns):
            yield lower.stands + 1 <= upper.stands
        for (one, lower), (other, upper) in combinations(enumerate(turns), 2):
            for vessel, bay in lower.works:
                high = [x for (v, b), x in lower.works.items() if v == vessel and b >= bay]
                room = bay + other - one
                low = [x for (v, b), x in upper.works.items() if v == vessel and b < room]
                if low:
                    yield lpSum(high + low) <= 1

    def at_its_bay(self, turn: CraneTurn) -> Rows:
        """R4, R7: a crane with an operator stands at one bay, and makes its moves there."""
        yield lpSum(turn.works.values()) == turn.working
        yield turn.working <= 1
        most = max(gang.moves for gang in turn.gangs)
        for (vessel, bay), works in turn.works.items():
            moves = self.windows[vessel].stay.terms.bays[bay]
            yield turn.made[vessel, bay] <= min(most, moves) * works
        for vessel in sorted({vessel for vessel, _ in turn.works}):
            places = self.lies[vessel]
            bays = {bay: x for (v, bay), x in turn.works.items() if v == vessel}
            elsewhere = 1 - lpSum(bays.values())
            section = lpSum(n * x for n, x in [*places.items(), *bays.items()])
            yield turn.stands - section <= (turn.span[-1] - min(places)) * elsewhere
            yield section - turn.stands <= (max(places) - turn.span[0]) * elsewhere

    def changeover(self, t: int, crane: int, turn: CraneTurn) -> Rows:
        """R10: a crane that worked in the period before allows for its handover and its travel."""
        problem = self.problem
        drove, _, stood, span = self.before(t, crane)
        idle = 1 - lpSum(drove.values())
        yield from turn.staffed(self, drove, idle)
        lost = []
        if drove and problem.travel_minutes(1) > 0:
            no_travel = lpSum(x for gang, x in turn.gangs.items() if not gang.travel)
            yield from self.in_place(t, crane, no_travel - idle)
            farthest = max(turn.span[-1] - span[0], span[-1] - turn.span[0])
            hours = (problem.travel_minutes(2) - problem.travel_minutes(1)) / 60
            if farthest > 1 and hours > 0:
                # The sections beyond the first, in binary digits, since they multiply the rate.
                digits = {2**n: self.binary() for n in range((farthest - 1).bit_length())}
                free = farthest * (idle + 1 - turn.working)
                allowed = 1 + weighted((x, n) for n, x in digits.items()) + free
                yield turn.stands - stood <= allowed
                yield stood - turn.stands <= allowed
                rate = weighted((x, gang.rate) for gang, x in turn.gangs.items())
                fastest = max(gang.rate for gang in turn.gangs)
                for sections, digit in digits.items():
                    charged = self.amount()
                    yield charged >= rate - fastest * (1 - digit)
                    lost.append(sections * hours * charged)
        yield lpSum(turn.made.values()) <= turn.moves - lpSum(lost)

    def in_place(self, t: int, crane: int, stayed: Term) -> Rows:
        """`stayed` is 1 only if the crane works the section that it worked in the period before."""
        turn, problem = self.turns[t][crane], self.problem
        _, worked, stood, _ = self.before(t, crane)
        ways = []
        for bay in filter(worked.__contains__, turn.works):
            ways.append(same_bay := self.share())
            yield same_bay <= turn.works[bay]
            yield same_bay <= worked[bay]
        # The section can also be one of the frozen past, or pass from one vessel to the next.
        came = [self.berthed(v, t) - self.berthed(v, t - 1) for v in self.windows]
        left = [self.departed(v, t) - self.departed(v, t - 1) for v in self.windows]
        turnovers = [lpSum(came), lpSum(left)] if worked else []
        at_once = not (problem.berthing or problem.unberthing)
        if not worked or (at_once and all(any(x.values()) or x.constant for x in turnovers)):
            ways.append(same_section := self.binary())
            yield turn.stands - stood <= problem.sections * (1 - same_section)
            yield stood - turn.stands <= problem.sections * (1 - same_section)
            for turnover in turnovers:
                yield same_section <= turnover
        yield stayed <= lpSum(ways)

    def before(
        self, t: int, crane: int
    ) -> tuple[dict[int, Term], dict[VesselBay, Term], Term, range]:
        """A crane's operator, bay, section and possible sections in the period before `t`."""
        if t - 1 in self.turns:
            turn = self.turns[t - 1][crane]
            return turn.drives, turn.works, turn.stands, turn.span
        if task := self.last_tasks.get((t - 1, crane)):
            return {task.operator: 1}, {}, task.section, range(task.section, task.section + 1)
        return {}, {}, 0, range(1)

    def pins(self) -> Rows:
        """In a pinned period the bay is worked as pinned, unless it is already finished."""
        problem = self.problem
        for pin in problem.work_pins:
            if (slots := self.by_bay.get((pin.vessel, pin.bay))) is None:
                continue
            window, bay = self.windows[pin.vessel], (pin.vessel, pin.bay)
            moves = window.stay.terms.bays[pin.bay]
            for t in range(max(pin.start, problem.past.now), min(pin.end, window.last)):
                before = lpSum(slot.moves for slot in slots if slot.period < t)
                if t not in self.turns or bay not in (turn := self.turns[t][pin.crane]).works:
                    yield before >= moves
                    continue
                kept = self.binary()
                yield before + moves * kept >= moves
                yield kept <= turn.works[bay]
                if pin.operator is not None:
                    yield kept <= turn.drives.get(pin.operator, 0)
                if pin.trucks is not None:
                    yield turn.fleet >= pin.trucks * kept
                    yield turn.fleet <= pin.trucks + problem.max_trucks * (1 - kept)
