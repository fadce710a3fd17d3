"""The small pictures of the analysis: a row of coloured pieces, in a cell or on its own."""

from typing import NamedTuple

from PySide6.QtCore import QLocale, QModelIndex, QPersistentModelIndex, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QWidget

from baqcasp_desktop.terminal.analysis.explanation import Explanation, Part
from baqcasp_desktop.ui.theme import SERIES

BLUE, ORANGE, _, PINK, SKY, RED, _, GREY = SERIES
PART_COLOURS = {Part.WAITING: ORANGE, Part.BERTHING: GREY, Part.WORKING: BLUE, Part.IDLE: PINK}
BAR_ROLE = Qt.ItemDataRole.UserRole + 1


class BarPart(NamedTuple):
    """From `start` to `end`, as shares of the width."""

    start: float
    end: float
    colour: str
    height: float = 1.0


class Bar:
    """Not a tuple, which Qt would turn into a list on its way through a model."""

    def __init__(self, *pieces: BarPart) -> None:
        self.pieces = pieces

    def paint(self, painter: QPainter, rect: QRectF) -> None:
        for start, end, colour, height in self.pieces:
            if end > start:
                width, tall = max(2.0, (end - start) * rect.width()), height * rect.height()
                left, top = rect.left() + start * rect.width(), rect.center().y() - tall / 2
                painter.fillRect(QRectF(left, top, width, tall), QColor(colour))


def amount_bar(value: float, most: float, colour: str = BLUE) -> Bar:
    return Bar(BarPart(0, value / most if most > 0 else 0, colour))


def stay_bar(explanation: Explanation, periods: int = 0) -> Bar:
    """A stay in time order, on a width of `periods` or of its own length."""
    phases = explanation.phases
    first = phases[0].start
    whole = periods or phases[-1].end - first
    # Waiting is drawn thinner, so that the bar reads without colour too.
    return Bar(
        *(
            BarPart(
                (phase.start - first) / whole,
                (phase.end - first) / whole,
                PART_COLOURS[phase.part],
                0.45 if phase.part is Part.WAITING else 1.0,
            )
            for phase in phases
        )
    )


class BarView(QWidget):
    def __init__(self, bar: Bar | None = None) -> None:
        super().__init__()
        self._bar = bar or Bar()
        self.setFixedHeight(14)

    def set_bar(self, bar: Bar) -> None:
        self._bar = bar
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._bar.paint(painter, QRectF(self.rect()))


def swatch(colour: str, height: float = 0.75) -> BarView:
    view = BarView(Bar(BarPart(0, 1, colour, height)))
    view.setFixedWidth(11)
    return view


class BarDelegate(QStyledItemDelegate):
    def displayText(self, value: object, locale: QLocale | QLocale.Language) -> str:
        """Padded, so that a figure does not touch the name in the next column."""
        return f" {value} "

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        super().paint(painter, option, index)
        if bar := index.data(BAR_ROLE):
            cell = QRectF(option.rect)
            bar.paint(
                painter, QRectF(cell.left() + 6, cell.center().y() - 6, cell.width() - 14, 12)
            )
