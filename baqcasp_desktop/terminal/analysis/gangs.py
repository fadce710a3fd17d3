"""Gangs to order: the fewest operators and trucks for each coming shift."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import groupby

from baqcasp_desktop.terminal.analysis.advice_candidates import with_own
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import baseline
from baqcasp_desktop.terminal.tables import roster
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr
from solver.crew_sizing import CrewSizing, Order, Shift, fewest


@dataclass(frozen=True, kw_only=True)
class ShiftOrder:
    start: datetime
    end: datetime
    operators: int
    stood_down: tuple[str, ...]
    trucks: int
    pool: int
    cranes: int
    """The most at work at once."""
    one_fewer_h: float | None
    """What one gang fewer adds to the objective. None with no gang, or no plan without it."""
    later: tuple[str, ...]
    """The vessels that then leave later."""

    @property
    def rostered(self) -> int:
        return self.operators + len(self.stood_down)

    @property
    def span(self) -> str:
        return f"{formats.moment(self.start)}-{self.end:%H:%M}"


@dataclass(frozen=True)
class GangOrders:
    schedule: Schedule
    """The checked plan with only what is ordered: the others have Downtime, and Trucks is cut."""
    shifts: tuple[ShiftOrder, ...]

    @property
    def sentences(self) -> tuple[str, ...]:
        if not self.shifts:
            return (tr("No shift is left before the last departure."),)
        first = self.shifts[0]
        order = tr("For {shift}, order {operators} of {rostered} operators and {trucks} trucks.")
        total = tr(
            "Up to the last departure, {spare} of {all} operators' shifts can be stood down. "
            "The checker passes a plan with all these orders, in which no ship leaves later."
        )
        return (
            order.format(
                shift=first.span,
                operators=first.operators,
                rostered=first.rostered,
                trucks=first.trucks,
            ),
            total.format(
                spare=sum(len(shift.stood_down) for shift in self.shifts),
                all=sum(shift.rostered for shift in self.shifts),
            ),
            tr("They leave nothing in reserve for a late ship."),
        )


def gangs_to_order(
    schedule: Schedule,
    seed: int = 0,
    cancelled: Callable[[], bool] = bool,
    on_progress: Callable[[float], None] = lambda share: None,
) -> GangOrders | None:
    """None if cancelled."""
    shifts = _coming_shifts(schedule)
    problem, plan = schedule.grid.problem, schedule.plan
    found = fewest(problem, plan, list(shifts.values()), seed, cancelled, on_progress)
    if found is None:
        return None
    orders = tuple(
        _order(schedule, found, span, shift, order)
        for (span, shift), order in zip(shifts.items(), found.orders, strict=True)
    )
    # Less crew cannot lower the optimum, so the bound still holds.
    lean = replace(schedule, inputs=_ordered(schedule, found, orders), plan=found.plan)
    return GangOrders(replace(lean, baseline=baseline(lean.inputs)), orders)


def _coming_shifts(schedule: Schedule) -> dict[roster.Span, Shift]:
    """Those who begin and end together are one shift. One that has begun counts from now."""
    grid = schedule.grid
    problem, scale = grid.problem, grid.scale
    now, crews = problem.past.now, defaultdict(set)
    for shift in roster.shifts(grid.tables, scale.time(now), scale.time(schedule.plan.end)):
        operator, within = grid.operator_index[shift.operator], scale.within(shift.start, shift.end)
        if problem.operators[operator].duty[max(within.start, now) : within.stop].any():
            crews[shift.start, shift.end].add(operator)
    shifts = {}
    for span, crew in sorted(crews.items()):
        touched = scale.touched(*span)
        periods = range(max(touched.start, now), min(touched.stop, problem.horizon))
        shifts[span] = Shift(periods, tuple(sorted(crew)))
    return shifts


def _order(
    schedule: Schedule, found: CrewSizing, span: roster.Span, shift: Shift, order: Order
) -> ShiftOrder:
    problem, hours, later = schedule.grid.problem, None, []
    if order.one_fewer:
        hours = max(0.0, round(problem.objective(order.one_fewer) - schedule.objective, 6))
        calls = zip(problem.vessels, order.one_fewer.calls, found.plan.calls, strict=True)
        later = sorted(
            (old.depart, ship.name) for ship, new, old in calls if new.depart > old.depart
        )
    return ShiftOrder(
        start=span[0],
        end=span[1],
        operators=len(order.operators),
        stood_down=tuple(
            problem.operators[o].name for o in shift.operators if o not in order.operators
        ),
        trucks=order.trucks,
        pool=int(problem.trucks[shift.periods.start : shift.periods.stop].max()),
        cranes=order.cranes,
        one_fewer_h=hours,
        later=tuple(name for _, name in later),
    )


def _ordered(schedule: Schedule, found: CrewSizing, orders: tuple[ShiftOrder, ...]) -> Inputs:
    """As Downtime, since taking rows out of the roster would move the others' breaks."""
    problem, time = schedule.grid.problem, schedule.grid.scale.time
    tables, now = with_own(schedule, "operators", "trucks"), time(problem.past.now)
    absences = [
        Row(resource=name, start=max(order.start, now), end=order.end)
        for order in orders
        for name in order.stood_down
    ]
    cuts, start = [], 0
    pools = zip(found.problem.trucks.tolist(), problem.trucks.tolist(), strict=True)
    for trucks, periods in groupby(less if less < pool else None for less, pool in pools):
        end = start + len(list(periods))
        if trucks is not None:
            cuts.append(Row(start=time(start), end=time(end), trucks=trucks))
        start = end
    tables = replace(tables, downtime=(*tables.downtime, *absences), trucks=(*tables.trucks, *cuts))
    return replace(schedule.inputs, tables=tables)
