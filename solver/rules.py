"""The checker: every rule of docs/model.md, stated again without any of the solver's logic."""

from dataclasses import dataclass

import numpy as np

from solver.labels import translatable
from solver.plan import UNPLACED, Call, Plan
from solver.problem import TOLERANCE, Amounts, Counts, Flags, Problem


@dataclass(frozen=True)
class Violation:
    """A broken rule, or a reason why no plan exists."""

    rule: str
    """R1 to R11, `gangs`, `pin` or `past`."""
    message: str
    vessel: int | None = None
    crane: int | None = None
    operator: int | None = None
    period: int | None = None

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


def violation(
    problem: Problem,
    rule: str,
    *sentences: str,
    vessel: int | None = None,
    crane: int | None = None,
    operator: int | None = None,
    period: int | None = None,
    section: int | None = None,
    **fields: object,
) -> Violation:
    """Fills `{vessel}`, `{crane}`, `{operator}`, `{moment}` and `{place}` with names."""
    if vessel is not None:
        fields["vessel"] = problem.vessels[vessel].name
    if crane is not None:
        fields["crane"] = problem.cranes[crane].name
    if operator is not None:
        fields["operator"] = problem.operators[operator].name
    if period is not None:
        fields["moment"] = problem.labels.moment(period)
    if section is not None:
        fields["place"] = problem.labels.place(section)
    message = " ".join(map(problem.labels.translate, sentences)).format(**fields)
    return Violation(rule, message, vessel, crane, operator, period)


def check(problem: Problem, plan: Plan) -> list[Violation]:
    """The rules that `plan` breaks. It is valid if there are none."""
    if len(plan.calls) != len(problem.vessels):
        return [
            violation(
                problem,
                "R1",
                translatable("The plan must list every vessel, in the table's order."),
            )
        ]
    checker = _Checker(problem, plan)
    for vessel, call in enumerate(plan.calls):
        checker.check_call(vessel, call)
    checker.check_pilots()
    checker.check_rail()
    work = checker.known_work()
    vessels = checker.owner[work[0], work[2]]
    checker.check_tasks(work, vessels)
    checker.check_totals(work, vessels)
    checker.check_gang_limits(work, vessels)
    bays, moves = checker.bays_worked(work, vessels), checker.moves_made(work)
    checker.check_moves(bays, moves)
    checker.check_call_pins()
    checker.check_work_pins(work, bays, moves)
    checker.check_past()
    return list(checker.found.values())


class _Checker:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, self.now = problem, plan, problem.past.now
        self.end = min(plan.end, problem.horizon)
        self.owner = np.full((max(self.end, 0), problem.sections), -1)
        self.first_bay = np.cumsum([0, *(ship.length for ship in problem.vessels)])
        """By vessel, with bays numbered on across all vessels."""
        self.found: dict[tuple[object, ...], Violation] = {}

    def report(
        self,
        rule: str,
        text: str,
        vessel: int | None = None,
        crane: int | None = None,
        operator: int | None = None,
        period: int | None = None,
        section: int | None = None,
        **fields: object,
    ) -> None:
        """Keeps the first of a kind, so that a fault lasting ten periods is told once."""
        key = (text, vessel, crane, operator, fields.get("other"))
        if key not in self.found:
            self.found[key] = violation(
                self.problem, rule, text, vessel=vessel, crane=crane, operator=operator,
                period=period, section=section, **fields,
            )  # fmt: skip

    def check_call(self, vessel: int, call: Call) -> None:
        problem, ship = self.problem, self.problem.vessels[vessel]
        frozen = problem.past.calls.get(vessel)
        if frozen is not None and frozen.depart <= self.now:
            return
        if call == UNPLACED:
            self.report("R1", translatable("{vessel} has no berth yet."), vessel)
            return
        last = call.section + ship.length - 1
        if not any(call.section in quay and last in quay for quay in problem.quay_sections):
            self.report(
                "R2", translatable("{vessel} lies off the quay."), vessel, period=call.berth
            )
            return
        if frozen is None and call.berth < ship.arrival:
            text = translatable("{vessel} berths at {moment}, before it arrives.")
            self.report("R1", text, vessel, period=call.berth)
        if not call.berth < call.depart <= problem.horizon or call.berth < 0:
            text = translatable("{vessel} has no possible stay: it departs at {moment}.")
            self.report("R1", text, vessel, period=call.depart)
            return
        if call.depart - call.berth < ship.stay:
            text = translatable("{vessel} departs at {moment}, before its stay is over.")
            self.report("R1", text, vessel, period=call.depart)
        if self.last_work(vessel) < self.ready(vessel):
            text = translatable("{vessel} departs at {moment}, with no time to berth and unberth.")
            self.report("R3", text, vessel, period=call.depart)
        if frozen is None and ship.alongside is not None and call[:2] != (ship.alongside, 0):
            text = translatable("{vessel} is already alongside at {place} and cannot be moved.")
            self.report("R9", text, vessel, period=call.berth, section=ship.alongside)
        if not self.moored(vessel):
            self.check_passage(
                vessel,
                call.berth,
                translatable("{vessel} berths at {moment}, while the channel is closed."),
                translatable("{vessel} berths at {moment}, outside a tide window."),
            )
        self.check_passage(
            vessel,
            call.depart,
            translatable("{vessel} departs at {moment}, while the channel is closed."),
            translatable("{vessel} departs at {moment}, outside a tide window."),
        )
        self.check_place(vessel, call)

    def check_passage(self, vessel: int, moment: int, closed: str, off_the_tide: str) -> None:
        problem, ship = self.problem, self.problem.vessels[vessel]
        too_shallow = problem.water is not None and problem.water[moment] < ship.draft - 1e-9
        if problem.channel_closed is not None and problem.channel_closed[moment]:
            self.report("R8", closed, vessel, period=moment)
        elif too_shallow or (ship.tidal and not problem.tide[moment]):
            self.report("R8", off_the_tide, vessel, period=moment)

    def check_place(self, vessel: int, call: Call) -> None:
        problem, ship = self.problem, self.problem.vessels[vessel]
        first = max(call.berth, self.now)
        span = slice(call.section, call.section + ship.length)
        if not self.moored(vessel):
            for (bay,) in _where(problem.depth[span] < ship.draft)[:1]:
                text = translatable("{vessel} is too deep for the quay at {place} ({moment}).")
                self.report("R2", text, vessel, period=first, section=call.section + bay)
            if ship.allowed is not None and not ship.allowed >= set(range(span.start, span.stop)):
                text = translatable("{vessel} lies at {place}, outside the berths allowed to it.")
                self.report("R2", text, vessel, period=first, section=call.section)
        for t, bay in _where(problem.closed[first : call.depart, span])[:1]:
            text = translatable("{vessel} lies at {place}, which is closed at {moment}.")
            self.report("R2", text, vessel, period=first + t, section=call.section + bay)
        held = self.owner[first : call.depart, span]
        for t, bay in _where(held >= 0):
            if all(self.may_share(each, call.section + bay) for each in (vessel, held[t, bay])):
                continue
            text = translatable("{vessel} and {other} both lie at {place} at {moment}.")
            other = problem.vessels[held[t, bay]].name
            self.report("R2", text, vessel, None, None, first + t, call.section + bay, other=other)
        held[:] = vessel

    def ready(self, vessel: int) -> int:
        alongside = self.problem.vessels[vessel].alongside is not None
        return self.plan.calls[vessel].berth + (0 if alongside else self.problem.berthing)

    def last_work(self, vessel: int) -> int:
        """The moment by which a vessel's work must be over."""
        after_cargo = self.problem.vessels[vessel].after_cargo
        return self.plan.calls[vessel].depart - self.problem.unberthing - after_cargo

    def moored(self, vessel: int) -> bool:
        problem = self.problem
        return vessel in problem.past.calls or problem.vessels[vessel].alongside is not None

    def may_share(self, vessel: int, section: int) -> bool:
        """Moored vessels may reach into one section, if they have no moves left there."""
        bay = section - self.plan.calls[vessel].section
        return self.moored(vessel) and self.to_do(vessel)[bay] <= TOLERANCE

    def check_pilots(self) -> None:
        """Movements of the frozen past take up pilots too, but are no fault by themselves."""
        problem, movements = self.problem, []
        if problem.pilots is None:
            return
        for vessel, call in enumerate(self.plan.calls):
            frozen = problem.past.calls.get(vessel)
            if call != UNPLACED:
                movements.append((call.depart, not frozen or frozen.depart > self.now, vessel))
                if problem.vessels[vessel].alongside is None:
                    movements.append((call.berth, frozen is None, vessel))
        movements.sort()
        for (first, *_), (last, to_come, vessel) in zip(
            movements, movements[problem.pilots :], strict=False
        ):
            if to_come and last < first + problem.passage:
                text = translatable("{vessel} berths or departs at {moment}, with no pilot free.")
                self.report("R11", text, vessel, period=last)

    def check_gang_limits(self, work: Counts, vessels: Counts) -> None:
        t = work[0]
        for limit in self.problem.gang_limits:
            counted = (t >= limit.start) & (t < limit.end)
            text = translatable("{count} gangs work at {moment}, and the shift has {most}.")
            if limit.vessel is not None:
                counted &= vessels == limit.vessel
                text = translatable(
                    "{vessel} has {count} gangs at {moment}, and is limited to {most} then."
                )
            gangs = np.bincount(t[counted])
            for (period,) in _where(gangs > limit.gangs)[:1]:
                count, most = gangs[period], limit.gangs
                self.report("gangs", text, limit.vessel, period=period, count=count, most=most)

    def check_rail(self) -> None:
        cranes, tracks = self.problem.cranes, self.plan.crane_sections
        before = None
        for index, crane in enumerate(cranes):
            if index >= len(tracks) or len(tracks[index]) < self.end:
                text = translatable("{crane} needs a place on the rail until the last departure.")
                self.report("R4", text, crane=index)
                before = None
                continue
            track = np.array(tracks[index][self.now : max(self.end, 0)], dtype=np.int64)
            parked = crane.parked[self.now : max(self.end, 0)]
            faults = {
                translatable("{crane} stands at {place} at {moment}, beyond its reach."): (
                    (track < crane.reach.start) | (track >= crane.reach.stop)
                ),
                translatable("{crane} is parked at {moment} and cannot move to {place}."): (
                    (parked >= 0) & (parked != track)
                ),
            }
            if before is not None:
                text = translatable(
                    "{crane} meets or passes the crane before it at {place} at {moment}."
                )
                faults[text] = track <= before
            for text, broken in faults.items():
                for t in np.flatnonzero(broken)[:1].tolist():
                    self.report("R4", text, crane=index, period=self.now + t, section=int(track[t]))
            before = track

    def known_work(self) -> Counts:
        """The tasks after the frozen past that name a real crane, operator, time and place.

        As columns, in order of time.
        """
        problem, work = self.problem, self.plan.work_columns
        t, crane, section, operator, _ = work = work[:, np.lexsort(work[::-1])]
        no_crane = ~_below(crane, len(problem.cranes))
        nobody = ~no_crane & ~_below(operator, len(problem.operators))
        to_check = ~no_crane & ~nobody & ~_below(t, self.now)
        inside = _below(t, self.end) & _below(section, problem.sections)
        self.report_tasks(work, None, [
            (no_crane, "R4", translatable("An unknown crane works at {moment}."), ""),
            (nobody, "R5", translatable("{crane} has no known operator at {moment}."), "crane"),
            (to_check & ~inside, "R3",
             translatable("{crane} works at {moment}, off the quay or outside the plan."), "crane"),
        ])  # fmt: skip
        return work[:, to_check & inside]

    def check_tasks(self, work: Counts, vessels: Counts) -> None:
        """`vessels` has the one that lies at each task, or -1."""
        problem, calls = self.problem, self.plan.calls
        t, crane, section, operator, trucks = work
        if not len(t):
            return
        down = np.array([each.down for each in problem.cranes])[crane, t]
        on_duty = np.array([each.duty for each in problem.operators])[operator, t]
        elsewhere = np.zeros(len(t), np.bool_)
        for index, track in enumerate(self.plan.crane_sections):
            own = (crane == index) & (t < len(track))
            elsewhere[own] = np.array(track, np.int64)[t[own]] != section[own]
        ready = np.array([*map(self.ready, range(len(calls))), 0])[vessels]
        cast_off = np.array([*map(self.last_work, range(len(calls))), 0])[vessels]
        self.report_tasks(work, vessels, [
            (down, "R4", translatable("{crane} works at {moment}, while it is down."), "crane"),
            (elsewhere, "R4",
             translatable("{crane} works at {place} at {moment}, but stands elsewhere."), "crane"),
            (~on_duty, "R5",
             translatable("{operator} drives {crane} at {moment}, while off duty or on a break."),
             "crane operator"),
            ((trucks < 1) | (trucks > problem.max_trucks), "R6",
             translatable("{crane} has {count} trucks at {moment}; it takes 1 to {most}."),
             "crane"),
            (_repeated(crane * self.end + t), "R3",
             translatable("{crane} has two tasks at {moment}."), "crane"),
            (_repeated(operator * self.end + t), "R5",
             translatable("{operator} is on two cranes at {moment}."), "operator"),
            (vessels < 0, "R3",
             translatable("{crane} works at {place} at {moment}, where no vessel lies."), "crane"),
            ((vessels >= 0) & ((t < ready) | (t >= cast_off)), "R3",
             translatable("{vessel} is worked at {moment}, while it berths or unberths."),
             "vessel"),
        ])  # fmt: skip

    def report_tasks(
        self, work: Counts, vessels: Counts | None, faults: list[tuple[Flags, str, str, str]]
    ) -> None:
        """Each fault has the tasks that show it, its rule, its text, and whom it blames."""
        for task, kind in _where(np.transpose([flags for flags, *_ in faults])):
            t, crane, section, operator, trucks = work[:, task].tolist()
            _, rule, text, blamed = faults[kind]
            self.report(
                rule, text,
                vessel=int(vessels[task]) if vessels is not None and "vessel" in blamed else None,
                crane=crane if "crane" in blamed else None,
                operator=operator if "operator" in blamed else None,
                period=t, section=section if "{place}" in text else None,
                count=trucks, most=self.problem.max_trucks,
            )  # fmt: skip

    def check_totals(self, work: Counts, vessels: Counts) -> None:
        problem, t, trucks = self.problem, work[0], work[4]
        used = np.zeros(problem.horizon, np.int64)
        np.add.at(used, t, trucks)
        for period in np.flatnonzero(used > problem.trucks)[:1].tolist():
            text = translatable("{count} trucks are used at {moment}, and the pool has {pool}.")
            self.report("R6", text, period=period, count=used[period], pool=problem.trucks[period])
        pairs, gangs = np.unique((vessels * self.end + t)[vessels >= 0], return_counts=True)
        vessels, t = np.divmod(pairs, self.end)
        most = np.array([ship.max_cranes for ship in problem.vessels])[vessels]
        for i in np.flatnonzero(gangs > most).tolist():
            text = translatable(
                "{vessel} has {count} cranes at {moment}, and takes at most {most}."
            )
            self.report("R3", text, int(vessels[i]), period=int(t[i]), count=gangs[i], most=most[i])

    def check_moves(self, bays: Counts, moves: Amounts) -> None:
        """`bays` and `moves` are by task."""
        made = np.bincount(bays[bays >= 0], moves[bays >= 0], self.first_bay[-1]).tolist()
        for vessel, call in enumerate(self.plan.calls):
            first = int(self.first_bay[vessel])
            for bay, to_do in enumerate(self.to_do(vessel) if call != UNPLACED else ()):
                if (left := to_do - made[first + bay]) > TOLERANCE:
                    text = translatable(
                        "{vessel} departs at {moment} with {left:g} moves left at {place}."
                    )
                    self.report(
                        "R7", text, vessel, period=call.depart, section=call.section + bay,
                        left=round(left, 2), other=bay,
                    )  # fmt: skip

    def to_do(self, vessel: int) -> tuple[float, ...]:
        """The moves in each bay after the frozen past."""
        past, bays = self.problem.past, self.problem.vessels[vessel].bays
        return past.remaining.get(vessel, (0.0,) * len(bays) if vessel in past.calls else bays)

    def bays_worked(self, work: Counts, vessels: Counts) -> Counts:
        """By task, or -1 where no vessel lies."""
        low = np.array([*(call.section for call in self.plan.calls), 0])[vessels]
        return np.where(vessels >= 0, self.first_bay[vessels] + work[2] - low, -1)

    def moves_made(self, work: Counts) -> Amounts:
        """By task, under R7 and R10."""
        problem, (t, crane, section, operator, trucks) = self.problem, work
        # By crane and moment: whether it worked in the period that ends then, where and with whom.
        before = np.zeros((len(problem.cranes), max(self.end, self.now) + 1, 3), np.int64)
        for index, each in enumerate(problem.cranes):
            if each.last_work:
                before[index, 0] = 1, *each.last_work
        for task in problem.past.work:
            if task.period == self.now - 1:
                before[task.crane, self.now] = 1, task.section, task.operator
        before[crane, t + 1] = np.column_stack([np.ones_like(t), section, operator])
        worked, stood, driver = before[crane, t].T
        metres = abs(section - stood) * problem.section_m
        lost = (metres > 0) * (metres / problem.crane_speed + problem.set_up)
        lost += (operator != driver) * problem.handover
        rates = np.minimum(
            np.array([each.rate for each in problem.cranes])[crane],
            np.array([each.rate for each in problem.operators])[operator],
        )
        hours = np.maximum(problem.period_hours - worked * lost / 60, 0)
        return np.minimum(rates, trucks * problem.truck_rate) * hours

    def check_call_pins(self) -> None:
        for pin in self.problem.call_pins:
            call = self.plan.calls[pin.vessel]
            if pin.section not in (None, call.section):
                text = translatable("{vessel} is pinned at {place} but lies elsewhere.")
                self.report("pin", text, pin.vessel, period=call.berth, section=pin.section)
            if pin.berth not in (None, call.berth):
                text = translatable("{vessel} is pinned to berth at {moment} but does not.")
                self.report("pin", text, pin.vessel, period=pin.berth)

    def check_work_pins(self, work: Counts, bays: Counts, moves: Amounts) -> None:
        for pin in self.problem.work_pins:
            there = bays == self.first_bay[pin.vessel] + pin.bay
            periods, made, to_do = work[0, there], moves[there], self.to_do(pin.vessel)[pin.bay]
            kept = {
                t
                for t, crane, _, operator, trucks in work[:, there].T.tolist()
                if crane == pin.crane
                and pin.operator in (None, operator)
                and pin.trucks in (None, trucks)
            }
            for t in range(max(pin.start, self.now), pin.end):
                if t not in kept and to_do - made[periods < t].sum() > TOLERANCE:
                    text = translatable("{crane} does not work {vessel} as pinned at {moment}.")
                    self.report("pin", text, pin.vessel, pin.crane, period=t)

    def check_past(self) -> None:
        past, plan, problem = self.problem.past, self.plan, self.problem
        for vessel, call in enumerate(plan.calls):
            frozen = past.calls.get(vessel)
            if frozen is None:
                kept = (
                    not 0 <= call.berth < self.now or problem.vessels[vessel].alongside is not None
                )
            elif frozen.depart <= self.now:
                kept = call == frozen
            else:
                bays = range(call.section, call.section + problem.vessels[vessel].length)
                cast_off = max(self.last_work(vessel), call.berth)
                kept = (
                    call[:2] == frozen[:2]
                    and call.depart >= self.now
                    and not any(t.period >= cast_off and t.section in bays for t in past.work)
                )
            if not kept:
                text = translatable("The call of {vessel} changes what happened before {moment}.")
                self.report("past", text, vessel, period=self.now)
        if sorted(task for task in plan.work if 0 <= task.period < self.now) != sorted(past.work):
            self.report(
                "past", translatable("The crane work before {moment} was changed."), period=self.now
            )


def _where(flags: Flags) -> list[list[int]]:
    return np.argwhere(flags).tolist() if flags.any() else []


def _below(values: Counts, limit: int) -> Flags:
    return (values >= 0) & (values < limit)


def _repeated(values: Counts) -> Flags:
    """Whether each has come before."""
    repeated = np.ones(len(values), np.bool_)
    repeated[np.unique(values, return_index=True)[1]] = False
    return repeated
