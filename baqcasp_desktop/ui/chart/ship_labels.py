"""What is written in a ship's box: as much as fits, in the largest type that keeps the figures."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.ui.chart.canvas import PAD, Face, Ink, Line, Placed
from baqcasp_desktop.ui.chart.coordinates import to_moment
from baqcasp_desktop.ui.chart.ship import Ship
from solver.wording import tr

MOST_STEPS = 5
"""A longer gang profile is written as its range."""

# What each loss costs the reader. The cheapest label that fits is the one written.
_TYPE_COSTS = (0, 1.2, 2.5, 5, 11)
"""For each of `Ink.lettering`."""
_TURNING_COST = 6.5
_ROOMS_BESIDE = ((75, 6), (130, 2))
"""Their lengths in `Ink.unit`, and their lines."""
_ENOUGH = 12
"""A wording that costs more lacks the name, the times or the gangs."""


class Wording(NamedTuple):
    cost: float
    figures: tuple[str, ...]
    """Pieces that are not broken across lines."""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    cut: bool = False
    """Whether the name may be shortened."""
    run_on: bool = True
    """Whether pieces may share a line."""
    ample: bool = False
    """Whether it is for a box with room to spare, and so is never turned or set small."""


class Label(NamedTuple):
    pieces: tuple[Placed, ...]
    long: float
    deep: float
    turned: bool
    whole: bool
    """Whether it has the name, the times and the gangs."""

    @property
    def size(self) -> tuple[float, float]:
        return (self.deep, self.long) if self.turned else (self.long, self.deep)


def duration(hours: float) -> str:
    if hours < 1:
        return tr("{minutes} min").format(minutes=round(hours * 60))
    return formats.hours(round(hours, 1))


def _gang_texts(ship: Ship) -> tuple[tuple[str, ...], ...]:
    """In full, closed up, and as a range. Each is empty for a ship without crane work."""
    if not (steps := ship.visit.gang_steps):
        return (), (), ()
    least, most = min(filter(None, steps)), max(steps)
    span = f"{least}–{most}" if least < most else str(most)
    full = ship.visit.gang_text if len(steps) <= MOST_STEPS else span
    words = tr("1 gang") if full == "1" else tr("{count} gangs").format(count=full)
    short = tr("{count}G")
    return (words,), (short.format(count=full.replace(" ", "")),), (short.format(count=span),)


def _warnings(ship: Ship, windows: bool) -> Iterator[tuple[str, str]]:
    """In full, and in short."""
    if ship.overdue:
        yield tr("{time} past Berth by").format(time=duration(ship.overdue)), tr("Overdue")
    if ship.late:
        yield tr("{time} late").format(time=duration(ship.late)), tr("Late")
    if windows and ship.on_window is False:
        yield tr("Off window"), tr("Off win.")


@lru_cache(1024)
def _wordings(ship: Ship, windows: bool) -> list[Wording]:
    etb, etd = to_moment(ship.area.start), to_moment(ship.area.end)
    dated = (tr("ETB {moment}"), tr("ETD {moment}"))
    both = tuple(t.format(moment=f"{m:%a %H:%M}") for t, m in zip(dated, (etb, etd), strict=True))
    # The day is named only where the clock times alone would mislead.
    day = f"{etd:%a} " if ship.area.end - ship.area.start >= 24 else ""
    times, apart = f"{etb:%H:%M}–{day}{etd:%H:%M}", (f"{etb:%H:%M}–", f"{etd:%H:%M}")
    brief = apart if etb.minute or etd.minute else (f"{etb:%H}–{etd:%H}",)
    bare = ship.figure.replace(" ", "").replace(",", "")
    moves = tr("{moves} mv").format(moves=bare) if ship.moves else bare
    gangs, close, span = _gang_texts(ship)
    found = list(_warnings(ship, windows))
    full, short = tuple(each[0] for each in found), tuple(each[1] for each in found)
    length = (tr("LOA {metres}").format(metres=ship.length),) if ship.length else ()
    who = " · ".join(filter(None, (ship.service, ship.line)))
    visit = ship.visit
    side = tr("{side} side").format(side=tr(visit.side)) if visit.side else ""
    bollards = tr("Bollards {numbers}").format(numbers=visit.bollards) if visit.bollards else ""
    place = f"{'≈ ' if ship.length else ''}{formats.metres(visit.low_m, visit.high_m)}"
    on_window = tr("On window") if windows and ship.on_window else ""
    notes = tuple(filter(None, (who, on_window, *length, place, bollards, side)))
    service = tuple(filter(None, (ship.service or ship.line, on_window, ship.length)))
    return [
        Wording(0, (*both, ship.work, *gangs), full, notes, run_on=False, ample=True),
        Wording(0.5, (times, ship.work, *gangs), full, notes, run_on=False, ample=True),
        Wording(1, (times, ship.work, *gangs), full, service, run_on=False, ample=True),
        Wording(1.5, (times, ship.work, *gangs), full),
        Wording(2, (times, moves, *close), short, service, run_on=False, ample=True),
        Wording(2.5, (times, moves, *close), short),
        Wording(3.5, (times, moves, *span), short),
        Wording(5, (*apart, moves, *close), short, run_on=False),
        Wording(5.2, (*apart, moves, *span), short, run_on=False),
        Wording(5.5, (*brief, moves, *close), short),
        Wording(6, (*brief, moves, *span), short),
        Wording(8, (*brief, bare, *span)),
        Wording(11, (*brief, *span)),
        Wording(20, (*brief, moves, *span), cut=True),
        Wording(23, (*brief, *span), cut=True),
        Wording(36, brief, cut=True),
        Wording(45, ()),
        Wording(60, (), cut=True),
    ]


@cache
def _ranked(kinds: tuple[tuple[float, bool], ...]) -> list[tuple[int, int, bool]]:
    """Each wording's number with a size of type and a direction, cheapest first."""
    choices = [
        (cost + _TYPE_COSTS[size] + _TURNING_COST * turned, number, size, turned)
        for number, (cost, ample) in enumerate(kinds)
        # The largest type is for ample boxes alone, so that the rest look alike.
        for size in (range(2) if ample else range(1, len(_TYPE_COSTS)))
        for turned in ((False,) if ample else (False, True))
    ]
    return [choice[1:] for choice in sorted(choices)]


@lru_cache(8192)
def fitted(ink: Ink, ship: Ship, wide: int, tall: int, windows: bool) -> Label | None:
    """Remembered, since every frame of a pan asks again. None if not even a few letters fit."""
    wordings = _wordings(ship, windows)
    for number, size, turned in _ranked(tuple((each.cost, each.ample) for each in wordings)):
        wording = wordings[number]
        long, deep = (tall, wide) if turned else (wide, tall)
        if label := _set(ink, ship.name, wording, size, long - 2 * PAD * ink.unit, deep):
            return label._replace(turned=turned)
    return None


@lru_cache(1024)
def beside(ink: Ink, ship: Ship) -> list[Label]:
    """For the free quay next to a box that is too small: stacked, or else on fewer lines."""
    wordings = [w for w in _wordings(ship, False) if 2 < w.cost < _ENOUGH and w.run_on]
    labels: dict[tuple[float, float], Label] = {}
    for (long, lines), size, wording in product(_ROOMS_BESIDE, (2, 3), wordings):
        deep = (lines + 0.2) * ink.lettering[size][1].height
        if label := _set(ink, ship.name, wording, size, long * ink.unit, deep):
            labels.setdefault(label.size, label)
    return list(labels.values())


@lru_cache(1024)
def name_only(ink: Ink, ship: Ship, wide: int, tall: int) -> Label | None:
    """Over crane work, of which as little as can be is hidden."""
    for cut, turned, size in product((False, True), (False, True), range(1, len(_TYPE_COSTS) - 1)):
        long, deep = (tall, wide) if turned else (wide, tall)
        room = long - 2 * PAD * ink.unit
        if label := _set(ink, ship.name, Wording(0, (), cut=cut), size, room, deep):
            return label._replace(turned=turned)
    return None


def _set(
    ink: Ink, name: str, wording: Wording, size: int, long: float, deep: float
) -> Label | None:
    """A piece to a line if there is the depth, or else run on like words."""
    (bold, face), theme = ink.lettering[size], ink.theme
    if deep < face.height or any(face.width(text) > long for text in wording.figures):
        return None
    names = (bold.elided(name, long),) if wording.cut else _wrapped(name, bold, long)
    pieces: list[Line] = [
        *((text, bold, theme.text) for text in names),
        *((text, face, theme.text) for text in wording.figures),
        *((text, bold, theme.bad) for text in wording.warnings),
        *((text, face, ink.note) for text in wording.notes),
    ]
    widths = [each.width(text) for text, each, _ in pieces]
    if not names[0] or max(widths) > long:
        return None
    # Figures and capitals leave the bottom of a line empty, so lines can stand closer.
    pitch, space = min(face.height, face.font.pixelSize() * 1.18), face.width("0") * 1.1
    shared = range(len(names) + 1, len(names) - 1, -1) if wording.run_on else ()
    for run_on_from in (len(pieces), *shared):
        placed, along, down, longest = [], 0.0, 0.0, 0.0
        for number, (piece, width) in enumerate(zip(pieces, widths, strict=True)):
            if number and (number < run_on_from or along + width > long):
                along, down = 0.0, down + pitch + (ink.unit if number == len(names) else 0)
            placed.append((along, down, piece))
            longest, along = max(longest, along + width), along + width + space
        if down + face.height <= deep:
            size_taken = longest + 2 * PAD * ink.unit, down + face.height
            return Label(tuple(placed), *size_taken, False, wording.cost < _ENOUGH)
    return None


def _wrapped(name: str, face: Face, long: float) -> list[str]:
    lines: list[str] = []
    for word in name.split() or [name]:
        if lines and face.width(f"{lines[-1]} {word}") <= long:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
