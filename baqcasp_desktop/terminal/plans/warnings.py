"""What people should know of a plan that breaks no rule."""

from collections.abc import Iterator

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables import tides
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.translation import tr

LONG_WITHOUT_CRANE_H = 2.0
"""A shorter gap is a break or a change of shift, which no plan avoids."""


def plan_warnings(schedule: Schedule) -> list[Fault]:
    return [
        *_short_tide_table(schedule),
        *overlaps(schedule),
        *_past_berth_by(schedule),
        *_without_crane(schedule),
    ]


def _short_tide_table(schedule: Schedule) -> Iterator[Fault]:
    tables = schedule.grid.tables
    if tables.setting("channel_depth_m") is None or not (readings := tides.readings(tables)):
        return
    first = min(visit.etd if visit.alongside else visit.etb for visit in schedule.visits)
    last = max(visit.etd for visit in schedule.visits)
    begins = tr(
        "Tide heights begin on {table}, after the first ship moves on {plan}. "
        "Until then the tide counts as 0 m. Add earlier tides."
    )
    ends = tr(
        "Tide heights end on {table}, before the plan does on {plan}. "
        "From then on the tide counts as 0 m. Add later tides."
    )
    for short, text, table, plan in (
        (readings[0][0] > first, begins, readings[0][0], first),
        (readings[-1][0] < last, ends, readings[-1][0], last),
    ):
        if short:
            message = text.format(table=formats.moment(table), plan=formats.moment(plan))
            yield Fault(message, "tide_heights", blocking=False)


def overlaps(schedule: Schedule) -> Iterator[Fault]:
    """The grid has a vessel alongside in whole sections, which its hull may reach beyond."""
    text = tr("{call} would lie {metres} into {other}, which is alongside. Move it along the quay.")
    for other in (visit for visit in schedule.visits if visit.alongside):
        for visit in schedule.visits:
            shared = round(min(visit.high_m, other.high_m) - max(visit.low_m, other.low_m), 1)
            meet = visit.quay == other.quay and visit.etb < other.etd
            if meet and shared > 0 and not visit.alongside:
                metres = formats.metres(shared)
                message = text.format(call=visit.call, metres=metres, other=other.call)
                yield Fault(message, call=visit.call, moment=visit.etb, blocking=False)


def _past_berth_by(schedule: Schedule) -> Iterator[Fault]:
    text = tr("{call} berths {hours} past its Berth by, {moment}.")
    for vessel, visit in enumerate(schedule.visits):
        if (
            visit.berth_by
            and visit.past_berth_by_h
            and vessel not in schedule.grid.problem.past.calls
        ):
            hours, moment = formats.duration(visit.past_berth_by_h), formats.moment(visit.berth_by)
            message = text.format(call=visit.call, hours=hours, moment=moment)
            yield Fault(message, call=visit.call, moment=visit.etb, blocking=False)


def _without_crane(schedule: Schedule) -> Iterator[Fault]:
    text = tr("{call} lies {hours} alongside with moves to do and no crane.")
    over = {
        v
        for v, call in schedule.grid.problem.past.calls.items()
        if call.depart <= schedule.grid.problem.past.now
    }
    for vessel, visit in enumerate(schedule.visits):
        if visit.without_crane_h >= LONG_WITHOUT_CRANE_H and vessel not in over:
            message = text.format(call=visit.call, hours=formats.duration(visit.without_crane_h))
            yield Fault(message, call=visit.call, blocking=False)
