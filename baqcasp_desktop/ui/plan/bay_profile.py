"""A call's moves by bay, from the ship's own files, as the ship lies at the quay."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QToolTip, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.stowage import bay_work
from baqcasp_desktop.terminal.stowage.bay_work import moves_in
from baqcasp_desktop.terminal.tables.timetable import BayWork
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.analysis.bars import BLUE, ORANGE
from baqcasp_desktop.ui.analysis.result_table import legend
from baqcasp_desktop.ui.controls import label

_COLOURS = (BLUE, ORANGE)
_HULL = 9


def _discharge_and_load(bay: BayWork) -> tuple[int, int]:
    deck_off, _, hold_off, hold_on, _, deck_on = bay.steps
    return deck_off + hold_off, hold_on + deck_on


class BayBars(QWidget):
    """The low metre mark is on the left."""

    def __init__(self) -> None:
        super().__init__()
        self.bays: list[tuple[float, BayWork]] = []
        self._bow_is_low, self._length = True, 0.0
        self.setFixedHeight(50 + _HULL + 2 * self.fontMetrics().height())

    def show_bays(self, bays: list[tuple[float, BayWork]], length: float, bow_is_low: bool) -> None:
        self.bays = bays
        self._bow_is_low, self._length = bow_is_low, length
        self.setAccessibleName(" ".join(self._words(bay) for _, bay in bays))
        self.update()

    def _words(self, bay: BayWork) -> str:
        text = self.tr("Bay {number:02}: discharge {}, load {}.")
        return text.format(*_discharge_and_load(bay), number=bay.number)

    def event(self, event: QEvent) -> bool:
        if not (isinstance(event, QHelpEvent) and self.bays):
            return super().event(event)
        _, bay = min(self.bays, key=lambda each: abs(each[0] * self.width() - event.x()))
        QToolTip.showText(event.globalPos(), self._words(bay), self)
        return True

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.bays:
            return
        colours, line, wide = theme.current(), self.fontMetrics().height(), self.width()
        deck = self.height() - line - _HULL
        pitch = self._length * wide
        most = max(moves_in([bay]) for _, bay in self.bays) or 1
        with QPainter(self) as painter:
            self._paint_hull(painter, deck)
            labelled: list[float] = []
            for share, bay in sorted(self.bays, key=lambda each: -moves_in([each[1]])):
                x, top = share * wide, float(deck - 1)
                for count, colour in zip(_discharge_and_load(bay), _COLOURS, strict=True):
                    top -= (tall := count / most * (deck - line - 1))
                    painter.fillRect(
                        QRectF(x - 0.4 * pitch, top, 0.8 * pitch, tall), QColor(colour)
                    )
                centre = Qt.AlignmentFlag.AlignCenter
                if not labelled:
                    painter.setPen(QColor(colours.text))
                    painter.drawText(QRectF(x - 25, 0, 50, line), centre, str(moves_in([bay])))
                if all(abs(x - other) > 1.25 * line for other in labelled):
                    labelled.append(x)
                    painter.setPen(QColor(colours.muted))
                    box = QRectF(x - 25, deck + _HULL, 50, line)
                    painter.drawText(box, centre, f"{bay.number:02}")

    def _paint_hull(self, painter: QPainter, deck: float) -> None:
        corners = ((0, 0), (1, 0), (0.99, _HULL), (0.07, _HULL))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.current().muted))
        painter.drawPolygon(QPolygonF([
            QPointF(self.width() * (along if self._bow_is_low else 1 - along), deck + down)
            for along, down in corners
        ]))  # fmt: skip


class BayProfile(QWidget):
    """It takes no room for a call without such files."""

    def __init__(self) -> None:
        super().__init__()
        self.bars, self.words = BayBars(), label(role="muted", wrap=True)
        names = self.tr("Discharge"), self.tr("Load")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 4)
        column.setSpacing(2)
        column.addWidget(label(self.tr("Moves by bay"), "heading"))
        column.addWidget(self.bars)
        column.addLayout(legend([(c, 0.75, n) for c, n in zip(_COLOURS, names, strict=True)]))
        column.addWidget(self.words)
        self.hide()

    def show_call(self, schedule: Schedule, vessel: int) -> None:
        row, visit = schedule.grid.rows[vessel], schedule.visits[vessel]
        bays = bay_work.ship_bays(row)
        self.setVisible(bool(bays))
        if not bays:
            return
        bow_is_low, loa, pitch = visit.bow_m < visit.stern_m, row["loa_m"], bay_work.bay_pitch(row)
        places = [(bay_work.bay_middle(b.number, loa, pitch, bow_is_low) / loa, b) for b in bays]
        self.bars.show_bays(places, pitch / loa, bow_is_low)
