"""What `solve`, `inspect`, `check`, `template` and `learn` do. Each returns the exit status."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from baqcasp_desktop.cli import console, outputs
from baqcasp_desktop.cli.console import DONE, NO_PLAN
from baqcasp_desktop.cli.records import learnt
from baqcasp_desktop.cli.sources import checked_grid, read_sources, read_with_stowage
from baqcasp_desktop.cli.summary import summary
from baqcasp_desktop.files.encoding import encode
from baqcasp_desktop.files.plan_json import broken_rules
from baqcasp_desktop.terminal.analysis.risk import assess
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import OFF, TBA
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.kernel import is_cached
from baqcasp_desktop.terminal.plans.optimising import NoPlanError, optimise
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.columns import LISTS, SETTINGS, Table
from baqcasp_desktop.terminal.tables.rows import Row, total_moves
from baqcasp_desktop.translation import tr


def solve(arguments: Namespace) -> int:
    outputs.check_targets(arguments)
    project = read_sources(arguments)
    scenario, options = project.scenario, _options(project.options, arguments)
    if arguments.no_promises:
        tables = scenario.inputs.tables.with_cells("settings", 0, promises=OFF)
        scenario = replace(scenario, inputs=replace(scenario.inputs, tables=tables))
    checked_grid(scenario.inputs, arguments.files)
    outputs.check_audience(arguments, scenario.inputs.tables)
    start = None if options.method == "fcfs" else scenario.schedule
    if not is_cached():
        console.status(tr("Preparing the optimiser. This is needed only once."))
    try:
        with console.stop_on_ctrl_c() as stopped:
            schedule, notes = optimise(
                scenario.inputs, options, start, stopped, console.show_progress
            )
    except NoPlanError as error:
        console.status("")
        grid = grid_of(scenario.inputs)
        reasons = [f"{reason.rule}: {grid.fault(reason).message}" for reason in error.reasons]
        verdict = tr("There is no valid plan.") if error.proven else tr("No valid plan was found.")
        console.remark("\n".join([verdict, *reasons]))
        return NO_PLAN
    console.status("")
    risk = assess(schedule, options) if arguments.risk else None
    # The files come first, so that a fault in printing cannot lose the plan.
    try:
        outputs.write_all(arguments, schedule, replace(project, options=options), risk)
    finally:
        for note in (*notes, *[tr("Stopped: this is the best plan so far.")] * stopped()):
            console.remark(note)
        tell = console.remark if arguments.json == outputs.STANDARD_OUTPUT else console.say
        tell(summary(schedule, risk))
    return DONE


def inspect(arguments: Namespace) -> int:
    project, stowage = read_with_stowage(arguments)
    tables = project.scenario.inputs.tables
    found: dict[str, Any] = {}
    if tables.settings:
        # The usual values are estimates, and so shown only if the file gives them.
        shown = [
            c
            for c in SETTINGS.columns
            if c.key in tables.settings or not c.key.startswith("usual_")
        ]
        found["terminal"] = encode({c.key: tables.settings.get(c.key, c.default) for c in shown})
    for table in LISTS:
        if rows := tables.rows(table.key):
            found[table.key] = [_shown(table, row) for row in rows if row["eta"] != TBA]
            if aside := [_shown(table, row) for row in rows if row["eta"] == TBA]:
                found["set_aside"] = aside
    if stowage:
        found["stowage"] = [each.as_json() for each in stowage]
    outputs.print_json(found)
    return DONE


def learn(arguments: Namespace) -> int:
    outputs.print_json(learnt(arguments))
    return DONE


def check(arguments: Namespace) -> int:
    grid = checked_grid(read_sources(arguments).scenario.inputs, arguments.files)
    broken, objective = broken_rules(grid, arguments.plan)
    if broken:
        console.say("\n".join(map(str, broken)))
        return NO_PLAN
    console.say(tr("The plan is valid. Objective: {hours}.").format(hours=formats.hours(objective)))
    return DONE


def template(arguments: Namespace) -> int:
    from baqcasp_desktop.files.template import write_template

    write_template(arguments.out, arguments.full)
    console.say(tr("Wrote {path}").format(path=arguments.out))
    return DONE


def _options(stored: Options, arguments: Namespace) -> Options:
    given = {
        key: value
        for key in ("aim", "method", "seed", "threads", "delay_hours")
        if (value := getattr(arguments, key)) is not None
    }
    if arguments.seconds or arguments.iterations:
        given |= {"seconds": arguments.seconds, "iterations": arguments.iterations}
    if arguments.delay_hours is not None:
        given["measured"] = None
    return replace(stored, risk_runs=arguments.risk or stored.risk_runs, **given)


def _shown(table: Table, row: Row) -> dict[str, Any]:
    if table.key == "vessels":
        row = row.replace(moves=total_moves(row))
    # Programs rely on these keys, so they stay, as null.
    promised = ("loa_m", "moves") if row["eta"] == TBA else ()
    shown = (c.key for c in table.columns if c.key in row or c.required or c.key in promised)
    return {key: encode(row[key]) for key in shown}
