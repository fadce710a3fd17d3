"""A plan as a few lines of text."""

from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.plans.as_published import published_notice
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import known_figures, quality
from baqcasp_desktop.terminal.plans.warnings import plan_warnings
from baqcasp_desktop.translation import tr


def summary(schedule: Schedule, risk: Risk | None) -> str:
    grid, scale = schedule.grid, schedule.grid.scale
    headers = [tr("Vessel"), tr("Quay"), tr("Berths"), tr("Departs"), tr("Waits"), tr("In port")]
    calls = [[*headers, tr("Gangs"), *([tr("9 times in 10 by")] if risk else [])]]
    calls[0].append(tr("Estimated") if any(grid.estimates) else "")
    for index, visit in sorted(enumerate(schedule.visits), key=lambda pair: pair[1].etb):
        calls.append([
            schedule.vessels[index].name,
            visit.place,
            formats.moment(visit.etb),
            formats.moment(visit.etd),
            formats.hours(visit.wait_h),
            formats.hours(visit.in_port_h),
            visit.gang_range,
            *([scale.moment(risk.depart_p90[index])] if risk else []),
            ", ".join(each.phrase for each in grid.estimates[index].values()),
        ])  # fmt: skip
    figures = [[f.label, f.text] for f in known_figures(schedule) if f.key != "gap"]
    notices = [*assumptions(schedule.inputs.tables), *filter(None, [published_notice(schedule)])]
    notices += [fault.message for fault in plan_warnings(schedule)]
    verdict = tr(
        "Objective {objective}, lower bound {bound} ({method}, {seconds:.1f} s). {quality}."
    )
    return "\n\n".join([
        _aligned(calls),
        _aligned(figures),
        *(["\n".join(notices)] if notices else []),
        verdict.format(
            objective=formats.hours(schedule.objective), bound=formats.hours(schedule.lower_bound),
            method=schedule.method, seconds=schedule.seconds, quality=quality(schedule),
        ),
    ])  # fmt: skip


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
