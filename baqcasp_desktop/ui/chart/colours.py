"""What colours the ships and the cranes."""

import re
import zlib
from collections.abc import Sequence
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from PySide6.QtGui import QColor

from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.ship import Ship
from baqcasp_desktop.ui.look import tint
from baqcasp_desktop.ui.theme import SERIES, Theme

COLOURINGS = ("service", "line", "status")
_GROUP_COLOURS = 72
_LARGE_LINES = (
    "mae|msk", "cma", "one|oceannetwork", "emc|ever|egl", "hmm|hyundai", "msc|mediterranean",
    "yml|yang", "hlc|hapag", "cos", "zim", "ool|ooc", "whl|wanhai", "pil",
)  # fmt: skip
"""How the names of the largest lines begin. They get the colours that are furthest apart."""
_GOLDEN_ANGLE = 137.508
"""Hues this far apart never repeat, and each is far from the ones before and after it."""


class Swatch(NamedTuple):
    fill: QColor
    """Text stays legible on it."""
    edge: QColor


class ShipState(Enum):
    BERTHED = auto()
    ON_ARRIVAL = auto()
    WAITS = auto()
    LATE = auto()
    NO_WORK = auto()


def status(ship: Ship) -> ShipState:
    if ship.late or ship.overdue:
        return ShipState.LATE
    if ship.berthed:
        return ShipState.BERTHED
    if not ship.moves:
        return ShipState.NO_WORK
    return ShipState.WAITS if ship.waits else ShipState.ON_ARRIVAL


def _swatch(theme: Theme, colour: str, share: float) -> Swatch:
    edge = QColor(colour).darker(135)
    if theme.dark:
        edge.setHsvF(edge.hueF(), min(edge.saturationF(), 0.55), 0.85)
    return Swatch(tint(theme, colour, share), edge)


def _hue(number: int) -> str:
    hue = (205 + number * _GOLDEN_ANGLE) % 360
    # At full strength, greens and yellows glare beside the blues and reds.
    value = 0.66 if 70 < hue < 190 else 0.85
    return QColor.fromHsvF(hue / 360, 0.8, value).name()


@cache
def crane(theme: Theme, number: int) -> Swatch:
    """Neighbours on the rail differ in lightness too, for colour blindness and grey printers."""
    colour = QColor(_hue(number))
    if theme.dark:
        # Washed out, since a pure blue is hardly brighter than the ground.
        colour.setHsvF(colour.hueF(), 0.5, 0.9)
    wanted = ((0.27, 0.43) if theme.dark else (0.66, 0.84))[number % 2]
    ground, full = (_brightness(QColor(each)) for each in (theme.surface, colour))
    return _swatch(theme, colour.name(), min(1.0, (wanted - ground) / (full - ground)))


def _brightness(colour: QColor) -> float:
    return 0.299 * colour.redF() + 0.587 * colour.greenF() + 0.114 * colour.blueF()


@cache
def link(theme: Theme, number: int) -> Swatch:
    """For crane work, by what limits its rate."""
    return _swatch(theme, SERIES[number], 0.55)


@cache
def group(theme: Theme, number: int) -> Swatch:
    """For the ships of a service or a line. After eight hues, the shade changes too."""
    return _swatch(theme, _hue(number), (0.26, 0.4, 0.15)[number // 8 % 3])


@cache
def plain(theme: Theme) -> Swatch:
    """Behind crane work, and for a ship that the colouring says nothing of."""
    return Swatch(tint(theme, theme.muted, 0.13), tint(theme, theme.text, 0.65))


@cache
def _of_status(theme: Theme, which: ShipState) -> Swatch:
    colour = {
        ShipState.BERTHED: SERIES[2],
        ShipState.ON_ARRIVAL: "#2F8FD8",
        ShipState.WAITS: SERIES[1],
        ShipState.LATE: "#E0452B",
    }.get(which)
    return _swatch(theme, colour, 0.25) if colour else plain(theme)


def _number_of(name: str) -> int:
    """It depends on the name alone, so that a line keeps its colour whoever else calls."""
    plain, large = squeezed(name), len(_LARGE_LINES)
    known = (number for number, begins in enumerate(_LARGE_LINES) if re.match(begins, plain))
    return next(known, large + zlib.crc32(ascii(plain).encode()) % (_GROUP_COLOURS - large))


class Colouring:
    def __init__(
        self, ships: Sequence[Ship], wanted: str, sold: Sequence[str], outside: bool
    ) -> None:
        """`sold` are the services of the Services table, which get colours far from each other.

        Readers `outside` the terminal are shown lines first, and never a status.
        """
        self._ships = ships
        names = {key: sorted({getattr(s, key) for s in ships} - {""}) for key in COLOURINGS[:2]}
        names["service"] = list(dict.fromkeys([*sold, *names["service"]]))
        self.possible = [*(key for key in names if names[key]), "status"]
        order = ("line", "service") if outside else ("service", "line")
        telling = next((key for key in order if len(names[key]) > 1), "" if outside else "status")
        self.by = wanted if wanted in self.possible else telling
        self._numbers = {
            name: sold.index(name) if self.by == "service" and name in sold else _number_of(name)
            for name in names.get(self.by, ())
        }

    def of(self, theme: Theme, ship: Ship) -> Swatch:
        if self.by not in ("service", "line"):
            return _of_status(theme, status(ship) if self.by else ShipState.ON_ARRIVAL)
        return self._of_name(theme, getattr(ship, self.by))

    def of_service(self, theme: Theme, name: str) -> Swatch:
        return self._of_name(theme, name) if self.by == "service" else plain(theme)

    def _of_name(self, theme: Theme, name: str) -> Swatch:
        return group(theme, self._numbers[name]) if name in self._numbers else plain(theme)

    def key(self, theme: Theme) -> list[tuple[Swatch, str]]:
        """The colours in use, and what each stands for."""
        if self.by != "status":
            return [(self._of_name(theme, name), name) for name in self._numbers]
        words = {
            ShipState.BERTHED: tr("Berthed"),
            ShipState.ON_ARRIVAL: tr("Berths on arrival"),
            ShipState.WAITS: tr("Waits"),
            ShipState.LATE: tr("Berths or leaves late"),
            ShipState.NO_WORK: tr("No crane work"),
        }
        used = set(map(status, self._ships))
        return [(_of_status(theme, each), words[each]) for each in ShipState if each in used]
