"""The explanations and the risk figures as tables. Rows are in the vessel table's order."""

import math
from collections.abc import Sequence

from baqcasp_desktop.files.export.listing import Estimated, Field, Listing, Style, Value, listing
from baqcasp_desktop.terminal.analysis.arrivals import later_arrivals
from baqcasp_desktop.terminal.analysis.explanation import Explanation, Part, headline, lost_hours
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import known_figures
from baqcasp_desktop.terminal.records.punctuality import EtdsKept
from baqcasp_desktop.translation import tr


def explanation_listing(schedule: Schedule, explanations: Sequence[Explanation]) -> Listing:
    later = later_arrivals(schedule)
    fields = (
        Field(tr("Vessel")),
        Field(tr("In port (h)"), Style.NUMBER),
        *(Field(tr("{part} (h)").format(part=part.label), Style.NUMBER) for part in Part),
        Field(tr("Main cause")),
        Field(tr("Why"), Style.PROSE),
    )
    rows = [
        (
            ship.name,
            round(each.in_port, 2),
            *(round(hours, 2) for hours in each.hours.values()),
            each.main_cause and each.main_cause.label,
            " ".join([*each.sentences, *([later[v].sentence] if v in later else [])]),
        )
        for v, (ship, each) in enumerate(zip(schedule.vessels, explanations, strict=True))
    ]
    return listing(
        tr("Why each call takes as long as it does"), fields, rows, [headline(explanations)]
    )


def figures_listing(schedule: Schedule) -> Listing:
    fields = (
        Field(tr("Figure")),
        Field(tr("Value"), Style.NUMBER),
        Field(tr("Meaning"), Style.PROSE),
    )
    moves = sum(ship.moves for ship in schedule.vessels)
    guessed = any("moves" in found for found in schedule.grid.estimates)
    figures = (figure for figure in known_figures(schedule) if figure.key != "gap")
    rows: list[tuple[Value, ...]] = [
        (tr("Calls"), len(schedule.plan.calls), None),
        (tr("Container moves"), Estimated(moves) if guessed else moves, None),
        *((figure.label, figure.text, figure.help) for figure in figures),
    ]
    return listing(tr("Key figures"), fields, rows)


def etds_kept_listing(kept: EtdsKept | None) -> Listing:
    """It has no rows until a call has sailed whose ETD had been issued to its line."""
    fields = (
        Field(tr("Week or line")),
        Field(tr("Calls"), Style.NUMBER),
        Field(tr("Kept"), Style.NUMBER),
        Field(tr("Share"), Style.SHARE, bar=True),
    )
    shares = (kept.overall, *kept.by_week, *kept.by_line) if kept else ()
    rows = [(each.name, each.calls, each.kept, each.share) for each in shares]
    return listing(tr("Issued ETDs that were kept"), fields, rows, [kept.sentence] if kept else [])


def causes_listing(explanations: Sequence[Explanation]) -> Listing:
    lost = lost_hours(explanations)
    fields = (
        Field(tr("Cause")),
        Field(tr("Lost (h)"), Style.NUMBER),
        Field(tr("Share"), Style.SHARE, bar=True),
        Field(tr("Loses most")),
    )
    rows = []
    for cause, hours in lost.items():
        worst = max(explanations, key=lambda each: each.lost.get(cause, 0.0))
        who = f"{worst.call.vessel}, {formats.hours(round(worst.lost[cause], 1))}"
        rows.append((cause.label, round(hours, 1), hours / sum(lost.values()), who))
    return listing(tr("Where time is lost"), fields, rows)


def risk_listing(risk: Risk) -> Listing:
    grid, never = risk.schedule.grid, tr("never")
    fields = (
        Field(tr("Vessel")),
        Field(tr("Planned departure"), Style.MOMENT),
        Field(tr("Median"), Style.MOMENT),
        Field(tr("90th percentile"), Style.MOMENT),
        Field(tr("Stay, 90% (h)"), Style.NUMBER, optional=True),
        Field(tr("Due to leave"), Style.MOMENT, optional=True),
        Field(tr("Chance of meeting it"), Style.SHARE, optional=True),
        Field(tr("Never gets away"), Style.SHARE, optional=True),
        Field(
            tr("Others lose (h) if {hours} late").format(hours=formats.hours(risk.probe_hours)),
            Style.NUMBER,
            optional=True,
        ),
    )
    rows: list[tuple[Value, ...]] = [
        (
            ship.name,
            grid.scale.time(risk.schedule.plan.calls[v].depart),
            risk.moment(risk.depart_p50[v]) or never,
            risk.moment(risk.depart_p90[v]) or never,
            risk.stay_p90_h[v],
            grid.rows[v]["requested_departure"],
            risk.on_time[v],
            risk.stranded[v] or None,
            tr("one never gets away") if risk.knock_on[v] == math.inf else risk.knock_on[v],
        )
        for v, ship in enumerate(risk.schedule.vessels)
    ]
    notes = (*risk.sentences, risk.assumptions)
    return listing(tr("How sure the departures are"), fields, rows, notes)
