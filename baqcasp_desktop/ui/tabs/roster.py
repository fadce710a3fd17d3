"""The roster as a timeline: one row an operator, drawn in the single column of a table."""

from datetime import datetime, timedelta
from typing import Any

from PySide6.QtCore import QAbstractListModel, QEvent, QModelIndex, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QPainter, QPaintEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QToolTip,
    QWidget,
)

from baqcasp_desktop.ui import look, theme
from baqcasp_desktop.ui.controls import tooltip
from baqcasp_desktop.ui.document import Document, Selection
from baqcasp_desktop.ui.tables.model import Index, Role
from baqcasp_desktop.ui.tabs.duties import Duty, duties, time_span
from baqcasp_desktop.ui.workers import Runner

HOUR = timedelta(hours=1)
_ROOT = QModelIndex()


def fill(painter: QPainter, rect: QRectF, kind: str) -> None:
    """Told apart by pattern as well as by colour."""
    colours = theme.current()
    ground, hatch = {
        "shift": (look.tint(colours, colours.accent, 0.22), None),
        "break": (look.tint(colours, colours.warning, 0.15), Qt.BrushStyle.BDiagPattern),
        "absent": (look.tint(colours, colours.bad, 0.15), Qt.BrushStyle.DiagCrossPattern),
        "work": (QColor(colours.accent), None),
    }[kind]
    painter.fillRect(rect, ground)
    if hatch:
        ink = colours.warning if kind == "break" else colours.bad
        painter.fillRect(rect, QBrush(QColor(ink), hatch))


class RosterKey(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._entries = {
            "shift": self.tr("On shift"),
            "work": self.tr("Driving a crane"),
            "break": self.tr("Break"),
            "absent": self.tr("Absent"),
        }
        self.setAccessibleName(", ".join(self._entries.values()))
        widths = (self.fontMetrics().horizontalAdvance(text) for text in self._entries.values())
        self.setFixedSize(sum(widths) + 36 * len(self._entries), 26)

    def paintEvent(self, event: QPaintEvent) -> None:
        x = 0
        with QPainter(self) as painter:
            for kind, text in self._entries.items():
                fill(painter, QRectF(x, 7, 18, 12), kind)
                painter.drawText(QRect(x + 23, 0, 400, 26), Qt.AlignmentFlag.AlignVCenter, text)
                x += self.fontMetrics().horizontalAdvance(text) + 36


class RosterTimeline(QTableView):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._runner = document, Runner(self, needs_kernel=False)
        self.crew = _Crew(self)
        self.first = self.last = datetime.now()
        self.hour_width = 30.0
        self.setModel(self.crew)
        self.setHorizontalHeader(_Clock(self))
        self.setItemDelegate(_Bars(self))
        self.setAccessibleName(self.tr("Roster timeline"))
        self.setTabKeyNavigation(False)
        self.setAutoScroll(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.selectionModel().currentRowChanged.connect(self._share_selection)
        self.horizontalScrollBar().valueChanged.connect(self._redraw_clock)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._follow_selection)

    def x_of(self, moment: datetime) -> float:
        return (moment - self.first) / HOUR * self.hour_width

    def zoom(self, factor: float) -> None:
        bar, hours = self.horizontalScrollBar(), (self.last - self.first) / HOUR
        left = bar.value() / self.hour_width
        fitting = self.viewport().width() / max(hours, 1)
        self.hour_width = max(min(self.hour_width * factor, 160.0), fitting, 1.0)
        self.setColumnWidth(0, int(self.x_of(self.last)))
        self.updateGeometries()
        bar.setValue(round(left * self.hour_width))
        self.viewport().update()
        self._redraw_clock()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.25 ** (event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if not (isinstance(event, QHelpEvent) and (row := self.rowAt(event.y())) >= 0):
            return super().viewportEvent(event)
        x = event.x() + self.horizontalOffset()
        here = [d for d in self.crew.duties[row] if self.x_of(d.start) <= x < self.x_of(d.end)]
        text = "\n".join([self.crew.names[row], *map(str, here)])
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True

    def _redraw_clock(self) -> None:
        self.horizontalHeader().viewport().update()

    def _refresh(self) -> None:
        if self.isVisible():
            scenario = self._document.scenario
            span = time_span(scenario)
            self._runner.start(lambda _: (span, duties(scenario, *span)), self._show)

    def _show(self, found: tuple[tuple[datetime, datetime], dict[str, list[Duty]]]) -> None:
        (self.first, self.last), by_operator = found
        top = self.verticalScrollBar().value()
        self.crew.fill(by_operator)
        self.zoom(1)
        self.verticalScrollBar().setValue(top)
        self._follow_selection()

    def _share_selection(self, index: QModelIndex) -> None:
        if index.isValid() and (name := self.crew.names[index.row()]):
            if name != self._document.selection.operator:
                self._document.select(Selection(operator=name))
            left = self.horizontalScrollBar().value()
            self.scrollTo(index)
            self.horizontalScrollBar().setValue(left)

    def _follow_selection(self) -> None:
        if (name := self._document.selection.operator) in self.crew.names:
            self.setCurrentIndex(self.crew.index(self.crew.names.index(name)))


class _Crew(QAbstractListModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.names: list[str] = []
        self.duties: list[list[Duty]] = []

    def fill(self, by_operator: dict[str, list[Duty]]) -> None:
        self.beginResetModel()
        self.names, self.duties = list(by_operator), list(by_operator.values())
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.names)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        down = orientation == Qt.Orientation.Vertical
        return self.names[section] if down and role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.AccessibleTextRole:
            return "; ".join(map(str, self.duties[index.row()]))
        return None


class _Bars(QStyledItemDelegate):
    def __init__(self, timeline: RosterTimeline) -> None:
        super().__init__(timeline)
        self._timeline = timeline

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        timeline, colours, row = self._timeline, theme.current(), option.rect
        painter.save()
        painter.setClipRect(row)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(row, look.tint(colours, colours.accent, 0.1))
        painter.setPen(QColor(colours.on_accent))
        for duty in timeline.crew.duties[index.row()]:
            low, high = (row.left() + timeline.x_of(end) for end in (duty.start, duty.end))
            if high < 0 or low > timeline.width():
                continue
            bar = QRectF(low, row.top() + 3, high - low - (duty.kind == "work"), row.height() - 6)
            fill(painter, bar, duty.kind)
            if duty.crane and option.fontMetrics.horizontalAdvance(duty.crane) < bar.width():
                painter.drawText(bar, Qt.AlignmentFlag.AlignCenter, duty.crane)
        painter.restore()


class _Clock(QHeaderView):
    """Days above, hours below."""

    def __init__(self, timeline: RosterTimeline) -> None:
        super().__init__(Qt.Orientation.Horizontal, timeline)
        self._timeline = timeline
        self.setFixedHeight(2 * self.fontMetrics().height() + 6)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def paintEvent(self, event: QPaintEvent) -> None:
        timeline, colours, line = self._timeline, theme.current(), self.height() // 2
        width = self.fontMetrics().horizontalAdvance
        room = width("00:00") + 12
        step = next((h for h in (1, 2, 3, 6, 12) if h * timeline.hour_width >= room), 24)
        day = timeline.first.replace(hour=0, minute=0)
        with QPainter(self.viewport()) as painter:
            while day < timeline.last:
                start = round(timeline.x_of(day)) - self.offset()
                end, text = start + round(24 * timeline.hour_width), f"{day:%a} {day.day} {day:%b}"
                text = text if width(text) + 8 < end - start else str(day.day)
                painter.setPen(QColor(colours.text))
                # The day's name stays in sight while any of the day is.
                painter.drawText(min(max(start, 0) + 4, end - width(text) - 4), line - 3, text)
                for hour in range(0, 24, step):
                    x = start + round(hour * timeline.hour_width)
                    painter.setPen(QColor(colours.line))
                    painter.drawLine(x, line if hour else 0, x, self.height())
                    painter.setPen(QColor(colours.muted))
                    if step < 24 and x >= 0:
                        painter.drawText(x + 4, 2 * line - 4, f"{hour:02}:00")
                day += 24 * HOUR
