"""The list of pins and gang limits. It needs no plan, so one that prevents any can be removed."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.edits import pin_edits
from baqcasp_desktop.terminal.tables.inputs import CranePin, GangOrder, Pin
from baqcasp_desktop.ui.controls import tooltip
from baqcasp_desktop.ui.document import Selection
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.plan.editor import Editor

ROWS_SHOWN = 4


class PinList(QWidget):
    picked = Signal(object)
    """The `Selection` that a pin stands for."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._pins: tuple[Pin | GangOrder, ...] = ()
        self.heading = QToolButton(autoRaise=True)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.remove_all = QToolButton(autoRaise=True)
        self.remove_all.setText(self.tr("Remove all"))
        self.remove_all.setAccessibleName(self.tr("Remove all pins"))
        self.rows = rows = QTreeWidget(columnCount=2)
        rows.setAccessibleName(self.tr("Pins"))
        rows.setAccessibleDescription(self.tr("Delete removes the selected pin."))
        rows.setHeaderHidden(True)
        rows.setRootIsDecorated(False)
        rows.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        rows.header().setStretchLastSection(False)
        rows.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        rows.setColumnWidth(1, 24)
        top = QHBoxLayout()
        top.addWidget(self.heading)
        top.addStretch()
        top.addWidget(self.remove_all)
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 0, 10, 6)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(rows)
        delete = QShortcut(QKeySequence(Qt.Key.Key_Delete), rows, self._remove_current)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.heading.clicked.connect(lambda: self._unfold(self.rows.isHidden()))
        rows.itemClicked.connect(self._clicked)
        rows.itemActivated.connect(lambda item: self._clicked(item, 0))
        self.remove_all.clicked.connect(lambda: self._remove(self._pins))
        editor.document.changed.connect(self._refresh)
        editor.document.selection_changed.connect(self._make_room)
        self._unfold(True)
        self.hide()
        self._refresh()

    def _refresh(self) -> None:
        inputs = self._editor.document.inputs
        if (pins := (*inputs.pins, *inputs.gang_orders)) == self._pins:
            return
        self._pins, rows = pins, self.rows
        current = rows.currentIndex().row()
        height = rows.fontMetrics().height() * 2 + 6
        rows.clear()
        for pin in pins:
            held = pin_edits.pin_text(pin, inputs.tables.setting("section_m"))
            text = f"{pin.call or self.tr('All ships')}\n{held}"
            item = QTreeWidgetItem(rows, [text, ""])
            item.setSizeHint(0, QSize(0, height))
            item.setToolTip(0, tooltip(text))
            item.setIcon(1, icon("close", "muted"))
            item.setToolTip(1, self.tr("Remove this pin"))
        if kept := rows.topLevelItem(min(current, len(pins) - 1)):
            rows.setCurrentItem(kept)
        rows.setFixedHeight(min(len(pins), ROWS_SHOWN) * height + 2 * rows.frameWidth())
        self.heading.setText(self.tr("Pins ({count})").format(count=len(pins)))
        self.setVisible(bool(pins))

    def _make_room(self) -> None:
        """The list folds away when a vessel is selected elsewhere, to leave room for its facts."""
        if not self.rows.hasFocus():
            self._unfold(self._editor.document.selection.call is None)

    def _unfold(self, shown: bool) -> None:
        self.rows.setVisible(shown)
        self.remove_all.setVisible(shown)
        self.heading.setIcon(icon("down" if shown else "up", "muted"))

    def _clicked(self, item: QTreeWidgetItem, column: int) -> None:
        pin = self._pins[self.rows.indexOfTopLevelItem(item)]
        if column == 1:
            self._remove((pin,))
        elif isinstance(pin, CranePin):
            self.picked.emit(Selection(pin.call, pin.crane, pin.operator, pin.start))
        else:
            self.picked.emit(Selection(pin.call))

    def _remove_current(self) -> None:
        if (row := self.rows.currentIndex().row()) >= 0:
            self._remove((self._pins[row],))

    def _remove(self, pins: tuple[Pin | GangOrder, ...]) -> None:
        self._editor.edit_inputs(partial(pin_edits.unpin, pins=pins))
