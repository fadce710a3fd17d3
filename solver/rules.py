"""The checker: every rule of docs/model.md, stated again without any of the solver's logic."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.plan import UNPLACED, Call, Plan, Task
from solver.problem import TOLERANCE, Problem
from solver.wording import tr


@dataclass(frozen=True)
class Violation:
    """A broken rule, or a reason why no plan exists."""

    rule: str
    """R1 to R9, `pin` or `past`."""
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
    text: str,
    *,
    vessel: int | None = None,
    crane: int | None = None,
    operator: int | None = None,
    period: int | None = None,
    section: int | None = None,
    **fields: object,
) -> Violation:
    """Fills `{vessel}`, `{crane}`, `{operator}`, `{moment}` and `{place}` in `text` with names."""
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
    return Violation(rule, text.format(**fields), vessel, crane, operator, period)


def check(problem: Problem, plan: Plan) -> list[Violation]:
    """The rules that `plan` breaks. It is valid if there are none."""
    if len(plan.calls) != len(problem.vessels):
        return [Violation("R1", tr("The plan must list every vessel, in the table's order."))]
    checker = _Checker(problem, plan)
    for vessel, call in enumerate(plan.calls):
        checker.check_call(vessel, call)
    checker.check_rail()
    checker.check_work()
    checker.check_pins()
    checker.check_past()
    return list(checker.found.values())


class _Checker:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, self.now = problem, plan, problem.past.now
        self.end = min(plan.end, problem.horizon)
        self.owner = np.full((max(self.end, 0), problem.sections), -1)
        self.tasks_at: dict[tuple[int, int], list[Task]] = defaultdict(list)
        self.moves: dict[Task, float] = {}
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
            self.report("R1", tr("{vessel} has no berth yet."), vessel)
            return
        last = call.section + len(ship.bays) - 1
        if not any(call.section in quay and last in quay for quay in problem.quay_sections):
            self.report("R2", tr("{vessel} lies off the quay."), vessel, period=call.berth)
            return
        if frozen is None and call.berth < ship.arrival:
            text = tr("{vessel} berths at {moment}, before it arrives.")
            self.report("R1", text, vessel, period=call.berth)
        if not call.berth < call.depart <= problem.horizon or call.berth < 0:
            text = tr("{vessel} has no possible stay: it departs at {moment}.")
            self.report("R1", text, vessel, period=call.depart)
            return
        if call.depart - call.berth < ship.stay:
            text = tr("{vessel} departs at {moment}, before its stay is over.")
            self.report("R1", text, vessel, period=call.depart)
        if call.depart - problem.unberthing < self.ready(vessel):
            text = tr("{vessel} departs at {moment}, with no time to berth and unberth.")
            self.report("R3", text, vessel, period=call.depart)
        if frozen is None and ship.alongside is not None and call[:2] != (ship.alongside, 0):
            text = tr("{vessel} is already alongside at {place} and cannot be moved.")
            self.report("R9", text, vessel, period=call.berth, section=ship.alongside)
        moored = frozen is not None or ship.alongside is not None
        passable = problem.passable(vessel)
        if not moored and not passable[call.berth]:
            text = tr("{vessel} berths at {moment}, outside a tide window.")
            self.report("R8", text, vessel, period=call.berth)
        if not passable[call.depart]:
            text = tr("{vessel} departs at {moment}, outside a tide window.")
            self.report("R8", text, vessel, period=call.depart)
        self.check_place(vessel, call, moored)

    def check_place(self, vessel: int, call: Call, moored: bool) -> None:
        problem, ship = self.problem, self.problem.vessels[vessel]
        first = max(call.berth, self.now)
        span = slice(call.section, call.section + len(ship.bays))
        if not moored:
            for bay in np.flatnonzero(problem.depth[span] < ship.draft)[:1].tolist():
                text = tr("{vessel} is too deep for the quay at {place} ({moment}).")
                self.report("R2", text, vessel, period=first, section=call.section + bay)
            if ship.allowed is not None and not ship.allowed >= set(range(span.start, span.stop)):
                text = tr("{vessel} lies at {place}, outside the berths allowed to it.")
                self.report("R2", text, vessel, period=first, section=call.section)
        for t, bay in np.argwhere(problem.closed[first : call.depart, span])[:1].tolist():
            text = tr("{vessel} lies at {place}, which is closed at {moment}.")
            self.report("R2", text, vessel, period=first + t, section=call.section + bay)
        held = self.owner[first : call.depart, span]
        for t, bay in np.argwhere(held >= 0).tolist():
            text = tr("{vessel} and {other} both lie at {place} at {moment}.")
            other = problem.vessels[held[t, bay]].name
            self.report("R2", text, vessel, None, None, first + t, call.section + bay, other=other)
        held[:] = vessel

    def ready(self, vessel: int) -> int:
        alongside = self.problem.vessels[vessel].alongside is not None
        return self.plan.calls[vessel].berth + (0 if alongside else self.problem.berthing)

    def check_rail(self) -> None:
        cranes, tracks = self.problem.cranes, self.plan.crane_sections
        before = None
        for index, crane in enumerate(cranes):
            if index >= len(tracks) or len(tracks[index]) < self.end:
                text = tr("{crane} needs a place on the rail until the last departure.")
                self.report("R4", text, crane=index)
                before = None
                continue
            track = np.array(tracks[index][self.now : max(self.end, 0)], dtype=np.int64)
            parked = crane.parked[self.now : max(self.end, 0)]
            faults = {
                tr("{crane} stands at {place} at {moment}, beyond its reach."): (
                    (track < crane.reach.start) | (track >= crane.reach.stop)
                ),
                tr("{crane} is parked at {moment} and cannot move to {place}."): (
                    (parked >= 0) & (parked != track)
                ),
            }
            if before is not None:
                text = tr("{crane} meets or passes the crane before it at {place} at {moment}.")
                faults[text] = track <= before
            for text, broken in faults.items():
                for t in np.flatnonzero(broken)[:1].tolist():
                    self.report("R4", text, crane=index, period=self.now + t, section=int(track[t]))
            before = track

    def check_work(self) -> None:
        problem = self.problem
        busy: set[tuple[str, int, int]] = set()
        trucks: Counter[int] = Counter()
        gangs: Counter[tuple[int, int]] = Counter()
        tasks = list(self.known_tasks())
        just_before = [task for task in problem.past.work if task.period == self.now - 1]
        self.moves = problem.moves([*just_before, *tasks])
        for task in tasks:
            t, crane, _, operator, _ = task
            self.check_gang(task)
            if ("crane", crane, t) in busy:
                self.report("R3", tr("{crane} has two tasks at {moment}."), crane=crane, period=t)
            if ("operator", operator, t) in busy:
                text = tr("{operator} is on two cranes at {moment}.")
                self.report("R5", text, operator=operator, period=t)
            busy.update([("crane", crane, t), ("operator", operator, t)])
            trucks[t] += task.trucks
            if (vessel := self.vessel_worked(task)) is not None:
                gangs[vessel, t] += 1
                self.tasks_at[vessel, task.section - self.plan.calls[vessel].section].append(task)
        for t, count in sorted(trucks.items()):
            if count > problem.trucks[t]:
                text = tr("{count} trucks are used at {moment}, and the pool has {pool}.")
                self.report("R6", text, period=t, count=count, pool=problem.trucks[t])
        for (vessel, t), count in sorted(gangs.items()):
            if count > (most := problem.vessels[vessel].max_cranes):
                text = tr("{vessel} has {count} cranes at {moment}, and takes at most {most}.")
                self.report("R3", text, vessel, period=t, count=count, most=most)
        for vessel, call in enumerate(self.plan.calls):
            for bay in range(len(problem.vessels[vessel].bays)):
                if call != UNPLACED and (left := self.left(vessel, bay, self.end)) > TOLERANCE:
                    text = tr(
                        "{vessel} departs at {moment} with {left:g} moves left in bay {other}."
                    )
                    left = round(left, 2)
                    self.report("R7", text, vessel, period=call.depart, left=left, other=bay + 1)

    def known_tasks(self) -> Iterator[Task]:
        """The tasks after the frozen past that name a real crane, operator, time and place."""
        problem = self.problem
        for task in sorted(self.plan.work):
            if not 0 <= task.crane < len(problem.cranes):
                self.report("R4", tr("An unknown crane works at {moment}."), period=task.period)
            elif not 0 <= task.operator < len(problem.operators):
                text = tr("{crane} has no known operator at {moment}.")
                self.report("R5", text, crane=task.crane, period=task.period)
            elif 0 <= task.period < self.now:
                continue
            elif not (0 <= task.period < self.end and 0 <= task.section < problem.sections):
                text = tr("{crane} works at {moment}, off the quay or outside the plan.")
                self.report("R3", text, crane=task.crane, period=task.period)
            else:
                yield task

    def check_gang(self, task: Task) -> None:
        problem, tracks = self.problem, self.plan.crane_sections
        t, crane, section, operator, trucks = task
        if problem.cranes[crane].down[t]:
            self.report(
                "R4", tr("{crane} works at {moment}, while it is down."), None, crane, None, t
            )
        if crane < len(tracks) and t < len(tracks[crane]) and tracks[crane][t] != section:
            text = tr("{crane} works at {place} at {moment}, but stands elsewhere.")
            self.report("R4", text, crane=crane, period=t, section=section)
        if not problem.operators[operator].duty[t]:
            text = tr("{operator} drives {crane} at {moment}, while off duty or on a break.")
            self.report("R5", text, crane=crane, operator=operator, period=t)
        if not 1 <= trucks <= problem.max_trucks:
            text = tr("{crane} has {count} trucks at {moment}; it takes 1 to {most}.")
            self.report("R6", text, crane=crane, period=t, count=trucks, most=problem.max_trucks)

    def vessel_worked(self, task: Task) -> int | None:
        t, vessel = task.period, int(self.owner[task.period, task.section])
        if vessel < 0:
            text = tr("{crane} works at {place} at {moment}, where no vessel lies.")
            self.report("R3", text, crane=task.crane, period=t, section=task.section)
            return None
        if not self.ready(vessel) <= t < self.plan.calls[vessel].depart - self.problem.unberthing:
            text = tr("{vessel} is worked at {moment}, while it berths or unberths.")
            self.report("R3", text, vessel, period=t)
        return vessel

    def left(self, vessel: int, bay: int, period: int) -> float:
        """The moves left in a bay as `period` begins."""
        problem, past = self.problem, self.problem.past
        if vessel in past.calls and vessel not in past.remaining:
            return 0.0
        moves = past.remaining.get(vessel, problem.vessels[vessel].bays)[bay]
        tasks = self.tasks_at[vessel, bay]
        return moves - sum(self.moves[task] for task in tasks if task.period < period)

    def check_pins(self) -> None:
        for pin in self.problem.call_pins:
            call = self.plan.calls[pin.vessel]
            if pin.section not in (None, call.section):
                text = tr("{vessel} is pinned at {place} but lies elsewhere.")
                self.report("pin", text, pin.vessel, period=call.berth, section=pin.section)
            if pin.berth not in (None, call.berth):
                text = tr("{vessel} is pinned to berth at {moment} but does not.")
                self.report("pin", text, pin.vessel, period=pin.berth)
        for work in self.problem.work_pins:
            kept = {
                task.period
                for task in self.tasks_at[work.vessel, work.bay]
                if task.crane == work.crane
                and work.operator in (None, task.operator)
                and work.trucks in (None, task.trucks)
            }
            for t in range(max(work.start, self.now), work.end):
                if t not in kept and self.left(work.vessel, work.bay, t) > TOLERANCE:
                    text = tr("{crane} does not work {vessel} as pinned at {moment}.")
                    self.report("pin", text, work.vessel, work.crane, period=t)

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
                bays = range(call.section, call.section + len(problem.vessels[vessel].bays))
                cast_off = max(call.depart - problem.unberthing, call.berth)
                kept = (
                    call[:2] == frozen[:2]
                    and call.depart >= self.now
                    and not any(t.period >= cast_off and t.section in bays for t in past.work)
                )
            if not kept:
                text = tr("The call of {vessel} changes what happened before {moment}.")
                self.report("past", text, vessel, period=self.now)
        if sorted(task for task in plan.work if 0 <= task.period < self.now) != sorted(past.work):
            self.report("past", tr("The crane work before {moment} was changed."), period=self.now)
