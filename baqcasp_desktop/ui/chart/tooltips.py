"""What the chart says about the thing under the pointer."""

from collections.abc import Iterator
from html import escape
from textwrap import fill, shorten

from baqcasp_desktop.files.export import as_published, particulars
from baqcasp_desktop.files.export.listing import Field, shown
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Block
from baqcasp_desktop.ui.chart.content import Content
from baqcasp_desktop.ui.chart.coordinates import Area, to_moment
from baqcasp_desktop.ui.chart.picture import Picture, Ship
from solver.wording import tr

Fact = tuple[str, str]
"""A name and its value, or a heading and nothing."""


def when(hours: float) -> str:
    return formats.moment(to_moment(hours))


def span(area: Area) -> str:
    start, end = to_moment(area.start), to_moment(area.end)
    close = f"{end:%H:%M}" if start.date() == end.date() else formats.moment(end)
    return f"{formats.moment(start)} – {close}"


def ship_facts(picture: Picture, ship: Ship) -> Iterator[Fact]:
    area = ship.area
    yield tr("Place"), formats.metres(area.low, area.high)
    yield from _figures(picture, ship)
    if ship.eta < area.start:
        yield tr("Arrives"), when(ship.eta)
    yield tr("Berths"), when(area.start)
    yield tr("Departs"), when(area.end)
    if ship.due is not None:
        yield tr("Requested"), when(ship.due)
    if ship.late:
        yield tr("Late by"), formats.hours(ship.late)


def _figures(picture: Picture, ship: Ship) -> Iterator[Fact]:
    estimates = picture.schedule.grid.estimates[ship.index]
    for key, name in (("loa_m", tr("LOA")), ("moves", tr("Moves")), ("stay_h", tr("Stay"))):
        text = particulars.figure_text(picture.schedule, ship.index, key)
        if key in estimates:
            words = tr("{figure}, estimated from {origin}")
            text = words.format(figure=text, origin=estimates[key].origin)
        elif key == "moves" and not ship.moves:
            text = tr("None, so it takes no crane")
        if text:
            yield name, text


def list_facts(picture: Picture, ship: Ship) -> Iterator[Fact]:
    """What the line-up says that binds nothing, where it is given."""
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
    who = picture.problem.operators[block.operator]
    text = (
        tr("{name} ({rate}/h, assumed)")
        if "operators" in picture.assumed_crew
        else "{name} ({rate}/h)"
    )
    return text.format(name=who.name, rate=formats.number(who.rate))


def block_title(picture: Picture, block: Block) -> str:
    crane = picture.problem.cranes[block.crane].name
    return tr("{crane} on bay {bay}").format(crane=crane, bay=block.bay + 1)


def block_output(picture: Picture, block: Block) -> str:
    limit = (tr("the crane"), tr("the operator"), tr("the trucks"))[
        picture.weakest[picture.schedule.blocks.index(block)]
    ]
    return tr("{moves} moves at {rate}/h, limited by {limit}").format(
        moves=round(block.moves), rate=formats.number(block.rate), limit=limit
    )


def _lines(ship: Ship) -> Iterator[Area]:
    """Its waiting line, and the line to its requested departure."""
    area = ship.area
    yield Area(ship.eta, area.start, ship.lane, ship.lane)
    if ship.due is not None:
        yield Area(min(ship.due, area.end), max(ship.due, area.end), area.high, area.high)


def _facts(content: Content, hours: float, metres: float, slack: Area) -> Iterator[Fact]:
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
        if content.shows_work and (block := picture.block_at(hours, metres)):
            yield block_title(picture, block), ""
            yield tr("Time"), span(picture.block_area(block))
            yield tr("Operator"), _operator(picture, block)
            yield tr("Trucks"), str(block.trucks)
            yield tr("Work"), block_output(picture, block)
    for before in (each for each in content.outlined if each.area.holds(hours, metres)):
        text = tr("{vessel} in the other plan") if content.outlines else tr("{vessel} as published")
        yield text.format(vessel=before.name), ""
        yield formats.metres(before.area.low, before.area.high), span(before.area)
    if "downtime" in content.overlays:
        stops = [*content.quay.closures, *(picture.breakdowns if picture else ())]
        for name in {name for name, area in stops if area.holds(hours, metres)}:
            for stop in content.quay.stops:
                if stop.name == name and stop.area.holds(hours, metres):
                    yield tr("{resource} is out of use").format(resource=name), ""
                    yield tr("Time"), span(stop.area)


def tip(content: Content, hours: float, metres: float, slack: Area) -> str:
    """`slack` is the few pixels around the pointer, within which a line counts as hit."""
    return _table(list(_facts(content, hours, metres, slack)))


def tide_tip(content: Content, hours: float) -> str:
    tides = [tide for tide in content.quay.tides if tide.start <= hours <= tide.end]
    return _table([(tr("Tide window"), span(tide)) for tide in tides])


def gauge_tip(picture: Picture, key: str, hours: float) -> str:
    period, (used, there) = picture.cell(hours, 0)[0], picture.usage[key]
    if not 0 <= period < len(used):
        return ""
    text = tr("{used:g} of {there:g} at work").format(used=used[period], there=there[period])
    facts = [
        (when(picture.hours(period)), ""),
        (tr("Operators") if key == "operators" else tr("Trucks"), text),
    ]
    if key == "operators":
        facts += [
            (tr("Absent"), name)
            for name, area in picture.quay.stops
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
