"""The plan as JSON for other programs: writing ours, and checking anyone's."""

import json
from datetime import datetime
from pathlib import Path
from typing import Any

import msgspec

from baqcasp_desktop.files.encoding import encode
from baqcasp_desktop.files.errors import read_bytes, refusal
from baqcasp_desktop.files.export.edition import EVERYTHING, Audience, Edition
from baqcasp_desktop.terminal.analysis.explanation import explain
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.plans.as_published import Published, published_plan
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import key_figures
from baqcasp_desktop.terminal.plans.json_plan import JsonPlan, judged
from baqcasp_desktop.terminal.plans.visits import Visit
from baqcasp_desktop.terminal.plans.warnings import plan_warnings
from baqcasp_desktop.terminal.split.account import STEP_KEYS
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.terminal.tables.timetable import Job
from baqcasp_desktop.translation import tr

MAX_MEGABYTES = 100
_FROM_THE_LIST = ("stay_h", "after_cargo_h", "imo", "line", "service", "side", "cut_off", "remarks")
_FOR_THE_LINES = (
    "vessel", "voyage", "imo", "line", "service", "quay", "etb", "etd", "low_m", "high_m", "side",
    "bow_m", "stern_m", "bow_bollard", "stern_bollard", "loa_m", "moves", "cut_off", "estimated",
)  # fmt: skip
"""All that a line is told of a call. A key that is not listed here stays within the terminal."""


def plan_as_json(
    schedule: Schedule, risk: Risk | None = None, edition: Edition = EVERYTHING
) -> dict[str, Any]:
    """The lines get only their list of calls. All other readers get the whole plan."""
    grid, plan = schedule.grid, schedule.plan
    cranes, operators = schedule.resources.cranes, schedule.resources.operators
    calls = [_call(schedule, vessel) for vessel in range(len(plan.calls))]
    frame = {"plan_start": schedule.start, "time_zone": grid.tables.setting("time_zone")}
    if edition.audience is Audience.LINES:
        theirs = (calls[vessel] for vessel in sorted(edition.vessels(schedule)))
        told = [{key: call[key] for key in _FOR_THE_LINES if key in call} for call in theirs]
        return encode(frame | {"calls": told})
    published = published_plan(schedule.inputs.tables)
    for index, (call, why) in enumerate(zip(calls, explain(schedule), strict=True)):
        call |= _published(grid.rows[index], published.get(grid.keys[index]))
        if risk:
            call |= {"depart_p50": risk.depart_p50[index], "depart_p90": risk.depart_p90[index]}
        if risk and risk.stay_p90_h[index] is not None:
            call["stay_p90_h"] = risk.stay_p90_h[index]
        if split := schedule.split_of(index):
            call["split"] = [_job(job, schedule) for job in split.jobs]
        call["explanation"] = why.as_json()
    return encode({
        "objective": schedule.objective,
        "lower_bound": min(schedule.lower_bound, schedule.objective),
        "proven_optimal": bool(schedule.proven_optimal),
        "method": schedule.method,
        "seconds": round(schedule.seconds, 3),
        **frame,
        "period_min": grid.tables.setting("period_min"),
        "section_m": grid.scale.section_m,
        "quays": [
            {"quay": q.name, "length_m": q.length_m, "section": q.sections.start,
             "sections": len(q.sections)}
            for q in grid.scale.quays
        ],
        "warnings": [fault.message for fault in plan_warnings(schedule)],
        "figures": {figure.key: figure.value for figure in key_figures(schedule)},
        "assumed": list(assumed_crew(schedule.inputs.tables)),
        "calls": calls,
        "labour": [
            {"start": _unambiguous(shift.start, schedule), "end": _unambiguous(shift.end, schedule),
             "gangs": shift.gangs, "trucks": shift.trucks, "drivers": shift.drivers}
            for shift in schedule.labour
        ],
        "work": [
            task._asdict() | {"crane": cranes[task.crane], "operator": operators[task.operator]}
            for task in plan.work
        ],
        "crane_sections": dict(zip(cranes, plan.crane_sections, strict=True)),
    })  # fmt: skip


def _call(schedule: Schedule, vessel: int) -> dict[str, Any]:
    grid, scale, call = schedule.grid, schedule.grid.scale, schedule.plan.calls[vessel]
    ship, visit, row = schedule.vessels[vessel], schedule.visits[vessel], grid.rows[vessel]
    low, high = scale.span(call.section, ship.sections)
    told = {
        **vars(grid.keys[vessel]),
        **call._asdict(),
        "arrival": max(0, scale.up(visit.arrival)),
        "from_m": low,
        "to_m": high,
        "berth_time": scale.time(call.berth),
        "depart_time": scale.time(call.depart),
        **_as_people_read_it(visit),
        "late_h": schedule.late_hours[vessel],
        "loa_m": row["loa_m"],
        "moves": ship.moves,
        "estimated": list(grid.estimates[vessel]),
        "estimated_from": {key: each.source.value for key, each in grid.estimates[vessel].items()},
        **{key: row[key] for key in _FROM_THE_LIST if key in row},
    }
    return {key: _unambiguous(value, schedule) for key, value in told.items()}


def _job(job: Job, schedule: Schedule) -> dict[str, Any]:
    kind, level = STEP_KEYS[job.step]
    lifted = {"level": level, "moves": job.moves} if level else {}
    times = {"start": _unambiguous(job.start, schedule), "end": _unambiguous(job.end, schedule)}
    return {"crane": job.crane, "bay": job.bay, "kind": kind, **lifted, **times}


def _unambiguous(value: Any, schedule: Schedule) -> Any:
    """When the clocks go back, the second pass of the repeated hour carries its UTC offset."""
    return schedule.grid.scale.clock.unambiguous(value) if isinstance(value, datetime) else value


def _as_people_read_it(visit: Visit) -> dict[str, Any]:
    always = (
        "quay", "etb", "etd", "wait_h", "in_port_h", "low_m", "high_m", "bow_m", "stern_m",
        "gangs", "without_crane_h", "past_berth_by_h",
    )  # fmt: skip
    if_known = [
        k for k in ("side", "bow_bollard", "stern_bollard", "berth_by") if getattr(visit, k)
    ]
    told = {key: getattr(visit, key) for key in (*always, *if_known)}
    if (window := visit.window) and not visit.alongside:
        off = window.hours_off(visit.arrival)
        told["window"] = {"opens": window.opens, "closes": window.closes, "hours_off": off}
    return told


def _published(row: Row, published: Published | None) -> dict[str, Any]:
    """Under a key of its own, since a call's `berth` is its berthing period."""
    told = {key: row[key] for key in ("berth", "etb", "etd") if key in row}
    if published and published.outline:
        told["from_m"], told["to_m"] = published.outline
    return {"published": told} if told else {}


def broken_rules(grid: Grid, path: Path) -> tuple[list[str], float]:
    """The rules that the plan in a file breaks, and its objective. Raises `FileError`."""
    try:
        given = msgspec.convert(json.loads(read_bytes(path, MAX_MEGABYTES)), JsonPlan)
    except msgspec.ValidationError as error:
        text = tr(
            "This is not a plan ({error}). "
            "Periods, sections and trucks are whole numbers, and names are text."
        )
        raise refusal(path, text.format(error=error)) from None
    except (ValueError, RecursionError) as error:
        text = tr("This is not JSON, or is cut off (line {line}). Write the plan again.")
        raise refusal(path, text.format(line=getattr(error, "lineno", 1))) from None
    try:
        return judged(grid, given)
    except (ValueError, OverflowError):
        text = tr("This is not a plan: a job of a split has a wrong kind, level, start or end.")
        raise refusal(path, text) from None
