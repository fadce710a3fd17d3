"""What people should know of a plan that breaks no rule."""

from collections.abc import Iterator
from itertools import starmap

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables import tides
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.translation import tr

LONG_WITHOUT_CRANE_H = 2.0
"""A shorter gap is a break or a change of shift, which no plan avoids."""


def plan_warnings(schedule: Schedule) -> list[Fault]:
    return [
        *_unknown_water(schedule),
        *_past_berth_by(schedule),
        *_without_crane(schedule),
    ]


def _unknown_water(schedule: Schedule) -> Iterator[Fault]:
    """Where the tide table begins too late, ends too early or has gaps, during the plan."""
    tables = schedule.grid.tables
    if tables.setting("channel_depth_m") is None or not (readings := tides.readings(tables)):
        return
    first = schedule.grid.scale.start
    last = max(visit.etd for visit in schedule.visits)
    messages = []
    if readings[0][0] > min(v.etd if v.alongside else v.arrival for v in schedule.visits):
        text = tr("Tide heights begin only on {moment}. Add earlier tides.")
        messages.append(text.format(moment=formats.moment(readings[0][0])))
    gaps = (gap for gap in tides.gaps(tables) if gap[0] < last and gap[1] > first)
    messages += starmap(tides.gap_notice, gaps)
    if readings[-1][0] < last:
        text = tr("Tide heights end on {moment}, before the plan does. Add later tides.")
        messages.append(text.format(moment=formats.moment(readings[-1][0])))
    counted = tr("Where it is unknown, the tide counts as {height}.")
    counted = counted.format(height=formats.metres(tides.lowest_water(tables)))
    for message in messages:
        yield Fault(f"{message} {counted}", "tide_heights", blocking=False)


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
