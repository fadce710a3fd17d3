"""A remedy as a button, and a list's line with its remedies at the end."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from baqcasp_desktop.terminal.edits.remedies import Remedy
from baqcasp_desktop.ui.controls import button, menu_text, tooltip
from baqcasp_desktop.ui.tables.model import Index

Choose = Callable[[Remedy], object]
_WIDEST_TEXT = 260
_PADDING, _GAP = 20, 4


class RemedyButtons(QWidget):
    def __init__(self, choose: Choose, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._choose = choose
        self._offered: Sequence[Remedy] = ()
        self.buttons: list[QWidget] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(_GAP)

    def offer(self, remedies: Sequence[Remedy]) -> None:
        if remedies == self._offered:
            return
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        self._offered, self.buttons = remedies, []
        for remedy in remedies:
            text = self.fontMetrics().elidedText(
                remedy.text, Qt.TextElideMode.ElideMiddle, _WIDEST_TEXT
            )
            made = button(menu_text(text), partial(self._choose, remedy))
            made.setFixedWidth(_width(self, remedy))
            made.setToolTip(tooltip(remedy.text if text != remedy.text else ""))
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._row.addWidget(made)
            self.buttons.append(made)


def _width(widget: QWidget, remedy: Remedy) -> int:
    return min(widget.fontMetrics().horizontalAdvance(remedy.text), _WIDEST_TEXT) + _PADDING


class RemedyLines(QStyledItemDelegate):
    """The buttons are a line's editor, so that only lines in view need have them."""

    def __init__(self, view: QListWidget, choose: Choose) -> None:
        super().__init__(view)
        self._view, self._choose = view, choose
        self.remedies: list[Sequence[Remedy]] = []
        """By line."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        metrics, width = option.fontMetrics, self._view.viewport().width()
        room = QRect(0, 0, max(80, width - self._taken(index) - 36), 0)
        text = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(width, max(text.height() + 4, metrics.height() + 12))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        narrower = QStyleOptionViewItem(option)
        narrower.rect = option.rect.adjusted(0, 0, -self._taken(index), 0)
        narrower.state &= ~QStyle.StateFlag.State_MouseOver
        super().paint(painter, narrower, index)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        made = RemedyButtons(self._choose, parent)
        made.offer(self.remedies[index.row()])
        return made

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        rect = option.rect
        editor.setGeometry(rect.adjusted(rect.width() - self._taken(index) + _GAP, 0, 0, 0))

    def _taken(self, index: Index) -> int:
        offered = self.remedies[index.row()] if index.row() < len(self.remedies) else ()
        return sum(_width(self._view, remedy) + _GAP for remedy in offered) + _GAP
