"""What the chart says about the thing under the pointer."""

from collections.abc import Iterator
from html import escape
from textwrap import fill, shorten

import numpy as np

from baqcasp_desktop.files.export import as_published, particulars
from baqcasp_desktop.files.export.listing import Field, shown
from baqcasp_desktop.files.export.stops import stop_title
from baqcasp_desktop.terminal.analysis.explanation import weakest
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Block
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.backdrop import Stop
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.coordinates import Area
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.chart.ship import Ship

Fact = tuple[str, str]
"""A name and its value, or a heading and nothing."""


def ship_facts(picture: Picture, ship: Ship) -> Iterator[Fact]:
    visit = ship.visit
    yield tr("Place"), visit.place
    if visit.side:
        for name, mark, bollard in (
            (tr("Bow"), visit.bow_m, visit.bow_bollard),
            (tr("Stern"), visit.stern_m, visit.stern_bollard),
        ):
            text = tr("{mark}, bollard {bollard}") if bollard else "{mark}"
            yield name, text.format(mark=formats.metres(mark), bollard=bollard)
    elif visit.bollards:
        yield tr("Bollards"), visit.bollards
    yield from _figures(picture, ship)
    if visit.gang_steps:
        yield tr("Gangs"), fill(visit.gang_text, 60)
    if visit.window and not visit.alongside:
        yield tr("Window"), visit.window.verdict(visit.arrival)
    if visit.wait_h:
        yield tr("Arrives"), formats.moment(visit.arrival)
    if visit.berth_by:
        yield tr("Berth by"), formats.moment(visit.berth_by)
    yield tr("Berths"), formats.moment(visit.etb)
    if ship.overdue:
        yield tr("Berths late by"), formats.duration(ship.overdue)
    yield tr("Departs"), formats.moment(visit.etd)
    if ship.due is not None:
        yield tr("Promised or requested"), picture.clock.when(ship.due)
    if ship.late:
        yield tr("Leaves late by"), formats.duration(ship.late)


def _figures(picture: Picture, ship: Ship) -> Iterator[Fact]:
    estimates = picture.schedule.grid.estimates[ship.index]
    names = {"loa_m": tr("LOA"), "moves": tr("Moves"), "stay_h": tr("Stay")}
    names |= {"after_cargo_h": tr("After cargo"), "max_cranes": tr("Max cranes")}
    for key, name in names.items():
        text = particulars.figure_text(picture.schedule, ship.index, key)
        if key in estimates:
            words = tr("{figure}, estimated from {origin}")
            text = words.format(figure=text, origin=estimates[key].origin)
        elif key == "moves" and not ship.moves:
            text = tr("None, so it takes no crane")
        if text:
            yield name, text


def list_facts(picture: Picture, ship: Ship) -> Iterator[Fact]:
    """What the line-up says about a call, and the plan does not depend on."""
    yield from particulars.details(picture.schedule, ship.index)
    row, compared = picture.schedule.grid.rows[ship.index], picture.published.get(ship.call)
    for key, name in (
        ("berth", tr("Published berth")),
        ("etb", tr("Published ETB")),
        ("etd", tr("Published ETD")),
    ):
        if text := Field(name).text(shown(row[key])):
            yield name, text
    if compared:
        yield tr("Ours"), as_published.difference(compared)


def _operator(picture: Picture, block: Block) -> str:
    resources, text = picture.schedule.resources, "{name} ({rate}/h)"
    if "operators" in picture.assumed_crew:
        text = tr("{name} ({rate}/h, assumed)")
    rate = resources.operator_rates[block.operator]
    return text.format(name=resources.operators[block.operator], rate=formats.number(rate))


def block_title(picture: Picture, block: Block) -> str:
    schedule = picture.schedule
    crane, place = schedule.resources.cranes[block.crane], schedule.work_place(block)
    return tr("{crane} at {place}").format(crane=crane, place=place)


def block_output(picture: Picture, block: Block) -> str:
    links = {"crane": tr("the crane"), "operator": tr("the operator"), "trucks": tr("the trucks")}
    return tr("{moves} moves at {rate}/h, limited by {limit}").format(
        moves=round(picture.schedule.moves_of(block)),
        rate=formats.number(block.rate),
        limit=links[weakest(picture.schedule, block)],
    )


def changeover_facts(block: Block) -> Iterator[Fact]:
    """What a block loses at its start, straight after the crane's work before."""
    for name, minutes in (
        (tr("Travel and set-up"), block.travel_min),
        (tr("Handover"), block.handover_min),
    ):
        if minutes:
            yield name, tr("{minutes} min").format(minutes=formats.number(round(minutes, 1)))


def _lines(ship: Ship) -> Iterator[Area]:
    """Its waiting line, and the line to its requested departure."""
    area = ship.area
    yield Area(ship.eta, area.start, ship.lane, ship.lane)
    if ship.due is not None:
        yield Area(min(ship.due, area.end), max(ship.due, area.end), area.high, area.high)


def _window_facts(picture: Picture, hours: float, slack: Area) -> Iterator[Fact]:
    for window, area, ships in picture.service_windows:
        if area.start <= hours < area.end and area.low <= slack.high and slack.low <= area.high:
            yield tr("Window of {service}").format(service=window.service), ""
            yield tr("Time"), picture.clock.span(area)
            for ship in ships:
                yield ship.name, window.verdict(picture.schedule.grid.rows[ship.index]["eta"])
            if not ships:
                yield tr("Call"), tr("None in this plan")


def _facts(content: ChartContent, hours: float, metres: float, slack: Area) -> Iterator[Fact]:
    picture = content.picture
    ship = picture.ship_at(hours, metres) if picture else None
    if picture and not ship:
        near = (s for s in picture.ships if any(line.meets(slack) for line in _lines(s)))
        ship = next(near, None)
    if picture and ship:
        yield str(ship.call), ""
        yield from ship_facts(picture, ship)
        for name, text in list_facts(picture, ship):
            yield name, fill(shorten(text, 240, placeholder="…"), 60)
        if content.whiskers and (moments := content.whiskers.get(ship.call)):
            yield tr("Median departure"), formats.moment(moments[0])
            yield tr("90% gone by"), formats.moment(moments[1])
        if content.works_on(ship) and (work := picture.span_at(hours, metres)):
            block, split = work.block, picture.schedule.split_of(ship.index)
            yield block_title(picture, block), ""
            yield tr("Time"), content.clock.span(picture.block_area(block))
            yield tr("Operator"), _operator(picture, block)
            yield tr("Trucks"), str(block.trucks)
            yield tr("Work"), block_output(picture, block)
            if split and work.job:
                yield tr("Job"), split.words(work.job)
            else:
                yield from changeover_facts(block)
    for before in (each for each in content.outlined if each.area.holds(hours, metres)):
        text = tr("{vessel} in the other plan") if content.outlines else tr("{vessel} as published")
        yield text.format(vessel=before.name), ""
        yield content.quay.place_text(before.area), content.clock.span(before.area)
    if picture and "windows" in content.overlays:
        yield from _window_facts(picture, hours, slack)
    if "downtime" in content.overlays:
        stops = [*content.quay.closures, *(picture.breakdowns if picture else ())]
        for name in {name for name, area in stops if area.holds(hours, metres)}:
            for stop in content.quay.stops:
                if stop.name == name and stop.area.holds(hours, metres):
                    yield tr("{resource} is out of use").format(resource=name), ""
                    yield from _stop_facts(content, stop)
    for stop in content.quay.general_stops:
        if stop.area.holds(hours, metres):
            yield stop_title(stop.general), ""
            yield from _stop_facts(content, stop)


def _stop_facts(content: ChartContent, stop: Stop) -> Iterator[Fact]:
    yield tr("Time"), content.clock.span(stop.area)
    if stop.reason:
        yield tr("Reason"), fill(stop.reason, 60)


def tip(content: ChartContent, hours: float, metres: float, slack: Area) -> str:
    """`slack` is the few pixels around the pointer, within which a line counts as hit."""
    return _table(list(_facts(content, hours, metres, slack)))


def tide_tip(content: ChartContent, hours: float) -> str:
    facts, own = [], content.tide_windows
    if (curve := content.quay.tide_curve) and curve[0][0] <= hours <= curve[0][-1]:
        height = round(float(np.interp(hours, *curve)), 1) + 0.0
        facts += [(content.clock.when(hours), ""), (tr("Tide"), formats.metres(height))]
    for gap in content.quay.unknown_water:
        if gap.holds(hours, 0):
            facts += [(tr("Unknown"), tr("The tide table has no readings for this time."))]
    name = content.ship.name if content.ship and own is not None else ""
    title = tr("{vessel} can pass").format(vessel=name) if name else tr("Tide window")
    windows = content.quay.tides if own is None else own
    return _table(
        facts + [(title, content.clock.span(w)) for w in windows if w.start <= hours <= w.end]
    )


def gangs_tip(picture: Picture, hours: float) -> str:
    if (index := picture.shift_at(hours)) is None:
        return ""
    shift = picture.schedule.labour[index]
    facts = [(picture.clock.span(picture.shifts[index]), "")]
    facts += [(tr("Gangs to order"), str(shift.gangs)), (tr("Trucks"), str(shift.trucks))]
    for ship in shift.ships:
        text = tr("{gangs}, from {start:%H:%M} to {end:%H:%M}").format(**ship._asdict())
        facts.append((picture.ships[ship.vessel].name, text))
    return _table([*facts, (tr("Click to set the gangs of this shift."), "")])


def gauge_tip(picture: Picture, key: str, hours: float) -> str:
    period, (used, there) = picture.cell(hours, 0)[0], picture.usage(key)
    if not 0 <= period < len(used):
        return ""
    text = tr("{used:g} of {there:g} at work").format(used=used[period], there=there[period])
    facts = [
        (picture.clock.when(picture.hours(period)), ""),
        (tr("Operators") if key == "operators" else tr("Trucks"), text),
    ]
    if key == "operators":
        facts += [
            (tr("Absent"), name)
            for name, area, *_ in picture.quay.stops
            if name in picture.schedule.grid.operator_index and area.holds(hours, 0)
        ]
    return _table(facts)


def _table(facts: list[Fact]) -> str:
    rows = [
        f"<tr><td>{escape(name)}&nbsp;&nbsp;</td><td>{escape(value)}</td></tr>"
        if value
        else f"<tr><td colspan=2><b>{escape(name)}</b></td></tr>"
        for name, value in facts
    ]
    return f"<table style='white-space: pre'>{''.join(rows)}</table>" if rows else ""
