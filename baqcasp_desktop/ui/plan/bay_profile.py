"""A call's moves by bay, from the ship's own files, as the ship lies at the quay."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QToolTip, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.records.stowage import KINDS, Bay, bay_length, from_the_bow, total
from baqcasp_desktop.terminal.tables.rows import total_moves
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.analysis.bars import BLUE, GREY, ORANGE
from baqcasp_desktop.ui.analysis.result_table import legend
from baqcasp_desktop.ui.controls import label

_COLOURS = (BLUE, ORANGE, GREY)
_HULL = 9


class BayBars(QWidget):
    """The low metre mark is on the left."""

    def __init__(self) -> None:
        super().__init__()
        self.bays: list[tuple[float, Bay]] = []
        self._bow_is_low, self._length = True, 0.0
        self.setFixedHeight(50 + _HULL + 2 * self.fontMetrics().height())

    def show_bays(self, bays: list[tuple[float, Bay]], length: float, bow_is_low: bool) -> None:
        self.bays = [(share if bow_is_low else 1 - share, bay) for share, bay in bays]
        self._bow_is_low, self._length = bow_is_low, length
        self.setAccessibleName(" ".join(self._words(bay) for _, bay in bays if bay.moves))
        self.update()

    def _words(self, bay: Bay) -> str:
        text = self.tr("Bay {number:02}: discharge {discharge}, load {load}, restows {restows}.")
        return text.format(**bay._asdict())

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
        most = max(bay.moves for _, bay in self.bays) or 1
        with QPainter(self) as painter:
            self._paint_hull(painter, deck)
            labelled: list[float] = []
            for share, bay in sorted(self.bays, key=lambda each: -each[1].moves):
                x, top = share * wide, float(deck - 1)
                for kind, colour in zip(KINDS, _COLOURS, strict=True):
                    top -= (tall := getattr(bay, kind) / most * (deck - line - 1))
                    painter.fillRect(
                        QRectF(x - 0.4 * pitch, top, 0.8 * pitch, tall), QColor(colour)
                    )
                centre = Qt.AlignmentFlag.AlignCenter
                if not labelled:
                    painter.setPen(QColor(colours.text))
                    painter.drawText(QRectF(x - 25, 0, 50, line), centre, str(bay.moves))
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
        names = self.tr("Discharge"), self.tr("Load"), self.tr("Restows")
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
        bays = from_the_bow(row)
        self.setVisible(bool(bays))
        if not bays:
            return
        bow_is_low = visit.bow_m < visit.stern_m
        self.bars.show_bays(bays, bay_length(row), bow_is_low)
        heaviest = max((bay for _, bay in bays), key=lambda bay: bay.moves)
        said = [
            self.tr("Bay {bay:02} is the heaviest, with {moves:,} moves.").format(
                bay=heaviest.number, moves=heaviest.moves
            ),
            self.tr("The bow is at {mark:.0f} m.").format(mark=visit.bow_m)
            if visit.side
            else self.tr("No side is given, so which end is the bow is a guess."),
        ]
        rest = (total_moves(row) or 0) - total(bay for _, bay in bays)
        if "alongside_m" in row or "bay_moves" in row:
            said.append(self.tr("The plan goes by its moves in the Vessels tab."))
        elif rest > 0:
            said.append(self.tr("Its other {count:,} moves are split evenly.").format(count=rest))
        self.words.setText(" ".join(said))
