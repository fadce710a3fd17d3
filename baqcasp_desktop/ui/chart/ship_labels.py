"""Fits a ship's label to its box, with as much text and as large a font as there is room for."""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from baqcasp_desktop.ui.chart.canvas import PAD, Face, Ink, Placed, StyledText
from baqcasp_desktop.ui.chart.ship_wording import ENOUGH, LabelVariant, Words

# Smaller type and turned text each add a cost. The cheapest label that fits is written.
_TYPE_COSTS = (0, 1.2, 2.5, 5, 11)
"""For each of `Ink.lettering`."""
_TURNING_COST = 6.5
_ROOMS_BESIDE = ((75, 6), (130, 2))
"""Their lengths in `Ink.unit`, and their lines."""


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


@cache
def _ranked(kinds: tuple[tuple[float, bool], ...]) -> list[tuple[int, int, bool]]:
    """Each variant's number with a size of type and a direction, cheapest first."""
    choices = [
        (cost + _TYPE_COSTS[size] + _TURNING_COST * turned, number, size, turned)
        for number, (cost, ample) in enumerate(kinds)
        # The largest type is for ample boxes and whole words alone, so that the rest look alike.
        for size in (range(cost >= 2, 2) if ample else range(1, len(_TYPE_COSTS)))
        for turned in ((False,) if ample else (False, True))
    ]
    return [choice[1:] for choice in sorted(choices)]


@lru_cache(1024)
def _needs(ink: Ink, words: Words) -> Callable[[int, int], tuple[float, float]]:
    """A variant's longest piece and its area, in a size of type. Most variants fail on these."""

    @cache
    def measured(number: int, size: int) -> tuple[float, float]:
        variant, (bold, face) = words.variants[number], ink.lettering[size]
        widths = [*map(face.width, (*variant.figures, *variant.notes))]
        widths += map(bold.width, () if variant.cut else words.name.split())
        return max(widths, default=0), sum(widths) * face.size

    return measured


@lru_cache(8192)
def fitted(ink: Ink, words: Words, wide: int, tall: int) -> Label | None:
    """Remembered, since every frame of a pan asks again. None if not even a few letters fit."""
    pad, needs = 2 * PAD * ink.unit, _needs(ink, words)
    for number, size, turned in _ranked(tuple((each.cost, each.ample) for each in words.variants)):
        variant, face = words.variants[number], ink.lettering[size][1]
        long, deep = (tall - pad, wide) if turned else (wide - pad, tall)
        if deep < face.height or (variant.figures and face.width(variant.figures[0]) > long):
            continue
        longest, area = needs(number, size)
        possible = longest <= long and area <= long * deep
        if possible and (label := _set(ink, words.name, variant, size, long, deep)):
            return label._replace(turned=turned)
    return None


@lru_cache(1024)
def beside(ink: Ink, words: Words) -> list[Label]:
    """For the free quay next to a box that is too small: stacked, or else on fewer lines."""
    variants = [w for w in words.variants if 2 < w.cost < ENOUGH and w.run_on]
    labels: dict[tuple[float, float], Label] = {}
    for (long, lines), size, variant in product(_ROOMS_BESIDE, (2, 3), variants):
        deep = (lines + 0.2) * ink.lettering[size][1].height
        if label := _set(ink, words.name, variant, size, long * ink.unit, deep):
            labels.setdefault(label.size, label)
    return list(labels.values())


@lru_cache(1024)
def name_only(ink: Ink, name: str, wide: int, tall: int) -> Label | None:
    """For a box with crane work, which a longer label would hide."""
    for cut, turned, size in product((False, True), (False, True), range(1, len(_TYPE_COSTS) - 1)):
        long, deep = (tall, wide) if turned else (wide, tall)
        room = long - 2 * PAD * ink.unit
        if label := _set(ink, name, LabelVariant(0, (), cut=cut), size, room, deep):
            return label._replace(turned=turned)
    return None


def _set(
    ink: Ink, name: str, variant: LabelVariant, size: int, long: float, deep: float
) -> Label | None:
    """Each piece gets its own line if there is room. If not, pieces share lines."""
    (bold, face), theme = ink.lettering[size], ink.theme
    if deep < face.height:
        return None
    # Figures and capitals leave the bottom of a line empty, so lines can stand closer.
    pitch, space = min(face.height, face.size * 1.18), face.width("0") * 1.1
    # With room for only one line, a name that may be cut makes way for the figures.
    rest = sum(face.width(text) + space for text in variant.figures) * (deep < pitch + face.height)
    names = [_shortened(name, bold, long - rest)] if variant.cut else _wrapped(name, bold, long)
    pieces: list[StyledText] = [
        *((text, bold, theme.text) for text in names),
        *((text, face, theme.text) for text in variant.figures),
        *((text, bold, theme.bad) for text in variant.warnings),
        *((text, face, ink.note) for text in variant.notes),
    ]
    widths = [each.width(text) for text, each, _ in pieces]
    if not names[0] or max(widths) > long:
        return None
    shared = range(len(names) + 1, len(names) - 1, -1) if variant.run_on else ()
    for run_on_from in (len(pieces), *shared):
        placed, along, down, longest = [], 0.0, 0.0, 0.0
        for number, (piece, width) in enumerate(zip(pieces, widths, strict=True)):
            if number and (number < run_on_from or along + width > long):
                along, down = 0.0, down + pitch + (ink.unit if number == len(names) else 0)
            placed.append((along, down, piece))
            longest, along = max(longest, along + width), along + width + space
        if down + face.height <= deep:
            size_taken = longest + 2 * PAD * ink.unit, down + face.height
            return Label(tuple(placed), *size_taken, False, variant.cost < ENOUGH)
    return None


def _shortened(name: str, face: Face, long: float) -> str:
    """Keeps the last word whole if it can, since sister ships differ in that."""
    first, _, last = name.rpartition(" ")
    starts = (f"{first[:count].rstrip()}…{last}" for count in range(len(first) - 1, 0, -1))
    return next((t for t in (name, *starts) if face.width(t) <= long), "") or face.elided(
        name, long
    )


def _wrapped(name: str, face: Face, long: float) -> list[str]:
    lines: list[str] = []
    for word in name.split() or [name]:
        if lines and face.width(f"{lines[-1]} {word}") <= long:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
