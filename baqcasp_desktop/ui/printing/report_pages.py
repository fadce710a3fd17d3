"""The pages for the planners, the manager, the labour office and the pilots."""

import math
from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import partial
from statistics import median

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from baqcasp_desktop.files.export import (
    analysis_listings,
    as_published,
    call_listings,
    captions,
    labour_listings,
    particulars,
    work_listings,
)
from baqcasp_desktop.files.export.edition import Audience, in_berthing_order
from baqcasp_desktop.files.export.issue_changes import changes_listing
from baqcasp_desktop.terminal.analysis.explanation import explain
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import main_figures
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.content import Whiskers
from baqcasp_desktop.ui.chart.printing import paint_chart
from baqcasp_desktop.ui.printing.pages import Booklet
from baqcasp_desktop.ui.printing.typesetting import GREY, Stroke, text

NARROWEST_STAY = 70.0
"""The points that a vessel with a typical stay needs for its name."""
LOWEST_CHART = 150.0
DAY = timedelta(days=1)


def chart_spans(schedule: Schedule, width: float, end: datetime) -> list[tuple[datetime, datetime]]:
    """One span for each page of the chart: equally long, and from midnight if they are days."""
    start = captions.plan_span(schedule)[0]
    stay = schedule.grid.scale.step * median(c.depart - c.berth for c in schedule.plan.calls)
    most = max(stay * (width / NARROWEST_STAY), timedelta(hours=12))
    if end - start <= most * 1.2:
        return [(start, end)]
    unit = DAY if most >= 2 * DAY else DAY / 4
    midnight = datetime.combine(start.date(), time())
    start = midnight + (start - midnight) // unit * unit
    pages = math.ceil((end - start) / most)
    step = math.ceil((end - start) / pages / unit) * unit
    return [
        (start + step * n, start + step * (n + 1)) for n in range(math.ceil((end - start) / step))
    ]


def add_charts(booklet: Booklet, risk: Risk | None) -> None:
    """With `risk`, the chart also has the crane work and each departure's spread."""
    schedule, whiskers = booklet.schedule, risk.whiskers() if risk else {}
    whole = captions.plan_span(schedule)
    end = max([whole[1], *(p90 for _, p90 in whiskers.values())])
    spans = chart_spans(schedule, booklet.room.width(), end)
    for number, (start, end) in enumerate(spans):
        span = captions.span_text(*(whole if len(spans) == 1 else (start, end)))
        label = tr("Chart from {moment}").format(moment=formats.moment(start))
        page = booklet.new_page(label, tr("Berth plan · {span}").format(span=span))
        room = booklet.room.adjusted(0, 0 if number else _add_figures(booklet, page), 0, 0)
        seen = (None, None) if len(spans) == 1 else (start, end)
        page.append(partial(_paint_chart, booklet, room, seen, whiskers, risk is not None))


def _paint_chart(
    booklet: Booklet,
    room: QRectF,
    seen: tuple[datetime | None, datetime | None],
    whiskers: Whiskers | None,
    work: bool,
    painter: QPainter,
) -> None:
    painter.setFont(booklet.type.font)
    outlook = booklet.edition.outlook
    paint_chart(painter, room, booklet.schedule, *seen, whiskers, work=work, outlook=outlook)


def _add_figures(booklet: Booklet, page: list[Stroke]) -> float:
    """Returns the height that they take."""
    figures, type_, room = main_figures(booklet.schedule), booklet.type, booklet.room
    needs = [max(type_.small.width(f.label), type_.heading.width(f.text)) for f in figures]
    left, gap = room.left(), (room.width() - sum(needs)) / len(figures)
    for figure, need in zip(figures, needs, strict=True):
        page.append(text(type_.small, left, room.top(), figure.label, GREY))
        page.append(text(type_.heading, left, room.top() + type_.small.height, figure.text))
        left += need + gap
    return type_.small.height + type_.heading.height + 8


def add_calls(booklet: Booklet, risk: Risk | None) -> None:
    """Without `risk`, only the list of calls and its changes."""
    schedule, order = booklet.schedule, in_berthing_order(booklet.schedule)
    span = captions.span_text(*captions.plan_span(schedule))
    flow = booklet.flow(tr("Calls"), tr("Calls · {span}").format(span=span))
    flow.listing(call_listings.berth_plan(schedule, narrow=True))
    flow.listing(changes_listing(schedule, booklet.edition))
    if risk is None:
        return
    flow.listing(call_listings.promises(schedule))
    flow.listing(particulars.details_listing(schedule, order))
    flow.listing(as_published.published_listing(schedule, order))
    flow.listing(analysis_listings.explanation_listing(schedule, explain(schedule)))
    flow.listing(analysis_listings.risk_listing(risk))


def add_labour(booklet: Booklet) -> None:
    schedule, edition = booklet.schedule, booklet.edition
    if edition.audience is Audience.PLANNER and not edition.whole:
        first = labour_listings.ordered_from(schedule, captions.now_at(schedule))
        last = min(first + labour_listings.USUALLY_AHEAD, schedule.end)
        edition = replace(edition, span=(first, last))
    span = captions.span_text(*(edition.span or captions.plan_span(schedule)))
    flow = booklet.flow(tr("Labour order"), tr("Labour order · {span}").format(span=span))
    flow.listing(labour_listings.labour_order(schedule, edition))


def add_movements(booklet: Booklet) -> None:
    schedule, edition = booklet.schedule, booklet.edition
    if (movements := call_listings.movements(schedule, edition)).rows:
        span = captions.span_text(*(edition.span or captions.plan_span(schedule)))
        booklet.flow(tr("Pilots"), tr("Pilots · {span}").format(span=span)).listing(movements)


def add_review(booklet: Booklet, risk: Risk) -> None:
    """For the manager: the whole terminal on one page, and then each call."""
    schedule, explanations = booklet.schedule, explain(booklet.schedule)
    span = captions.span_text(*captions.plan_span(schedule))
    title = tr("Figures and causes · {span}").format(span=span)
    flow = booklet.flow(tr("Figures and causes"), title)
    flow.set_columns(2)
    flow.listing(analysis_listings.figures_listing(schedule))
    flow.section(tr("How sure"), [" ".join(risk.sentences), risk.assumptions])
    flow.section(tr("Against the published plan"), [" ".join(as_published.verdict(schedule))])
    flow.leave_first_column()
    flow.listing(analysis_listings.etds_kept_listing(booklet.edition.etds_kept))
    flow.listing(analysis_listings.causes_listing(explanations))
    flow.section(tr("The cranes' time"), [" ".join(work_listings.changeovers(schedule))])
    flow.listing(call_listings.missed(schedule))
    flow.listing(changes_listing(schedule, booklet.edition))
    rest, end = flow.rest, captions.plan_span(schedule)[1]
    if rest.height() >= LOWEST_CHART and len(chart_spans(schedule, rest.width(), end)) == 1:
        chart = partial(_paint_chart, booklet, rest, (None, None), None, False)
        booklet.pages[-1].strokes.append(chart)
    flow = booklet.flow(tr("Each call"), title)
    flow.listing(analysis_listings.explanation_listing(schedule, explanations))
