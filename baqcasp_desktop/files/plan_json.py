"""The plan as JSON for other programs: writing ours, and checking anyone's."""

import json
from pathlib import Path
from typing import Any

from baqcasp_desktop.files.encoding import Damaged, decode, encode
from baqcasp_desktop.files.errors import read_bytes, refusal
from baqcasp_desktop.terminal.analysis.explanation import explain
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.plans.as_published import Published, published_plan
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import key_figures
from baqcasp_desktop.terminal.plans.visits import Visit
from baqcasp_desktop.terminal.plans.warnings import plan_warnings
from baqcasp_desktop.terminal.tables.rows import Row, total_moves
from baqcasp_desktop.translation import tr
from solver.plan import UNPLACED, Call, Plan, Task
from solver.problem import TOLERANCE
from solver.rules import Violation, check

MAX_MEGABYTES = 100
_CARRIED = ("imo", "line", "service", "side", "cut_off", "remarks")


def plan_as_json(schedule: Schedule, risk: Risk | None = None) -> dict[str, Any]:
    grid, plan = schedule.grid, schedule.plan
    problem, scale = grid.problem, grid.scale
    calls, published = [], published_plan(schedule.inputs.tables)
    for index, (call, why) in enumerate(zip(plan.calls, explain(schedule), strict=True)):
        ship, row, estimated = problem.vessels[index], grid.rows[index], grid.estimates[index]
        told = {
            **grid.keys[index]._asdict(),
            **call._asdict(),
            "arrival": ship.arrival,
            **dict(zip(("from_m", "to_m"), scale.span(call.section, ship.length), strict=True)),
            "berth_time": scale.time(call.berth),
            "depart_time": scale.time(call.depart),
            **_as_people_read_it(schedule.visits[index]),
            "loa_m": row["loa_m"],
            "moves": total_moves(row) or 0,
            "estimated": list(estimated),
            "estimated_from": {key: each.source.value for key, each in estimated.items()},
            **{key: row[key] for key in ("stay_h", *_CARRIED) if key in row},
            **_published(row, published.get(grid.keys[index])),
        }
        if risk:
            told |= {"depart_p50": risk.depart_p50[index], "depart_p90": risk.depart_p90[index]}
        calls.append(told | {"explanation": why.as_json()})
    cranes = [crane.name for crane in problem.cranes]
    return encode({
        "objective": schedule.objective,
        "lower_bound": min(schedule.lower_bound, schedule.objective),
        "proven_optimal": bool(schedule.proven_optimal),
        "method": schedule.method,
        "seconds": round(schedule.seconds, 3),
        "plan_start": scale.start,
        "period_min": grid.tables.setting("period_min"),
        "section_m": scale.section_m,
        "quays": [
            {"quay": q.name, "length_m": q.length_m, "section": q.sections.start,
             "sections": len(q.sections)}
            for q in scale.quays
        ],
        "warnings": [fault.message for fault in plan_warnings(schedule)],
        "figures": {figure.key: figure.value for figure in key_figures(schedule)},
        "assumed": list(assumed_crew(schedule.inputs.tables)),
        "calls": calls,
        "work": [
            task._asdict()
            | {"crane": cranes[task.crane], "operator": problem.operators[task.operator].name}
            for task in plan.work
        ],
        "crane_sections": dict(zip(cranes, plan.crane_sections, strict=True)),
    })  # fmt: skip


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


def broken_rules(grid: Grid, path: Path) -> tuple[list[Violation], float]:
    """What a plan from outside breaks, and its objective. `FileError` if it is no plan at all."""
    try:
        content = json.loads(read_bytes(path, MAX_MEGABYTES))
    except (ValueError, RecursionError) as error:
        text = tr("This is not JSON, or is cut off (line {line}). Write the plan again.")
        raise refusal(path, text.format(line=getattr(error, "lineno", 1))) from None
    try:
        if not isinstance(content, dict):
            raise Damaged("calls")
        broken: list[Violation] = []
        calls = _calls(grid, _records(content, "calls"), broken)
        work = _work(grid, _records(content, "work"), broken)
        plan = Plan(calls, work, _tracks(grid, content.get("crane_sections"), broken))
        claimed = decode(float | None, content.get("objective"), "objective")
        bound = decode(float | None, content.get("lower_bound"), "lower_bound")
    except Damaged as error:
        text = tr(
            "This is not a plan: {where} is missing or of the wrong kind. "
            "Periods, sections and trucks are whole numbers, and names are text."
        )
        raise refusal(path, text.format(where=error)) from None
    broken += check(grid.problem, plan)
    objective = grid.problem.objective(plan)
    if not broken and claimed is not None and abs(claimed - objective) > TOLERANCE:
        text = tr("The objective is {true:g}, and the plan gives {claimed:g}.")
        broken.append(Violation("objective", text.format(true=objective, claimed=claimed)))
    if not broken and bound is not None and bound > objective + TOLERANCE:
        text = tr("The lower bound, {bound:g}, is above the objective, {true:g}.")
        broken.append(Violation("objective", text.format(true=objective, bound=bound)))
    return list(dict.fromkeys(broken)), objective


def _records(content: dict[str, Any], key: str) -> list[dict[str, Any]]:
    listed = content.get(key)
    if not isinstance(listed, list) or not all(isinstance(item, dict) for item in listed):
        raise Damaged(key)
    return listed


def _calls(grid: Grid, listed: list[dict[str, Any]], broken: list[Violation]) -> tuple[Call, ...]:
    """By name, so that one missing call does not put all later ones in the wrong."""
    calls: dict[int, Call] = {}
    for index, told in enumerate(listed):
        name = decode(str, told.get("vessel"), f"calls[{index}].vessel")
        call = Call(*(decode(int, told.get(key), f"calls[{index}].{key}") for key in Call._fields))
        fitting = (
            vessel
            for vessel, key in enumerate(grid.keys)
            if vessel not in calls and name in (key.vessel, str(key))
        )
        if (vessel := next(fitting, None)) is None:
            text = tr("{vessel} is not in the vessel table, or is planned twice.")
            broken.append(Violation("R1", text.format(vessel=name)))
        else:
            calls[vessel] = call
    if list(calls) != sorted(calls):
        broken.append(Violation("R1", tr("The calls must be in the vessel table's order.")))
    return tuple(calls.get(vessel, UNPLACED) for vessel in range(len(grid.keys)))


def _work(grid: Grid, listed: list[dict[str, Any]], broken: list[Violation]) -> tuple[Task, ...]:
    work = []
    for index, told in enumerate(listed):
        period, crane, section, operator, trucks = (
            decode(
                str if key in ("crane", "operator") else int, told.get(key), f"work[{index}].{key}"
            )
            for key in Task._fields
        )
        if crane not in grid.crane_index:
            broken.append(_unknown_crane(crane))
        elif operator not in grid.operator_index:
            text = tr("{operator} is not in the roster.")
            broken.append(Violation("R5", text.format(operator=operator)))
        else:
            who = grid.operator_index[operator]
            work.append(Task(period, grid.crane_index[crane], section, who, trucks))
    return tuple(work)


def _tracks(grid: Grid, told: Any, broken: list[Violation]) -> tuple[tuple[int, ...], ...]:
    if not isinstance(told, dict):
        raise Damaged("crane_sections")
    broken += [_unknown_crane(name) for name in told if name not in grid.crane_index]
    return tuple(
        decode(tuple[int, ...], told.get(name, []), f"crane_sections.{name}")
        for name in grid.crane_index
    )


def _unknown_crane(name: str) -> Violation:
    return Violation("R4", tr("{crane} is not in the crane table.").format(crane=name))
