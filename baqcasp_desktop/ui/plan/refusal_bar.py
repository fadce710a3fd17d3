"""Says over the foot of the chart why something was refused, with a button for each remedy."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QToolButton, QWidget

from baqcasp_desktop.terminal.edits.remedies import Remedy
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui import controls
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.plan.editor import Editor, FindRemedies
from baqcasp_desktop.ui.workers import Runner

LONGEST_BUTTON = 230


class RefusalBar(QFrame):
    """It lies over the chart, so that nothing moves under the pointer when it appears."""

    place_requested = Signal(object)
    """With the `Fault` that names a table or a cell."""

    def __init__(self, editor: Editor, chart: QWidget) -> None:
        super().__init__(chart)
        self._editor, self._chart, self._runner = editor, chart, Runner(self)
        self.unlocking: list[QAction] = []
        """Commands that make a locked plan editable. The first that is enabled is offered."""
        self.buttons: list[QPushButton] = []
        self._call: CallKey | None = None
        self.setProperty("role", "bad")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.text = controls.label(wrap=True)
        close = QToolButton(autoRaise=True)
        close.setIcon(icon("close"))
        close.setAccessibleName(self.tr("Close"))
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(self.dismiss)
        self._row, grid = QHBoxLayout(), QGridLayout(self)
        self._row.addStretch()
        grid.setContentsMargins(12, 4, 4, 4)
        grid.addWidget(self.text, 0, 0)
        grid.addWidget(close, 0, 1)
        grid.addLayout(self._row, 1, 0)
        self.hide()
        chart.installEventFilter(self)
        editor.refused.connect(self._show)
        editor.document.changed.connect(self.dismiss)
        editor.document.selection_changed.connect(self._leave_with_its_call)

    @property
    def searching(self) -> bool:
        return self._runner.busy

    def dismiss(self) -> None:
        self._runner.abandon()
        if any(button.hasFocus() for button in self.buttons):
            self._chart.setFocus()
        while self.buttons:
            self._row.removeWidget(button := self.buttons.pop())
            button.hide()
            button.deleteLater()
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _leave_with_its_call(self) -> None:
        if self._editor.document.selection.call != self._call:
            self.dismiss()

    def _show(self, why: str, find: FindRemedies | None) -> None:
        self.dismiss()
        self._call = self._editor.document.selection.call
        self.text.setText(why)
        self.setAccessibleName(why)
        if why == self._editor.lock:
            for command in [each for each in self.unlocking if each.isEnabled()][:1]:
                self._add(command.iconText()).clicked.connect(command.trigger)
        elif find:
            self._runner.start(lambda _: tuple(find()), self._offer)
        self.show()
        self._place()

    def _offer(self, remedies: Iterable[Remedy]) -> None:
        for remedy in remedies:
            self._add(remedy.text).clicked.connect(partial(self._apply, remedy))
        self._place()

    def _add(self, text: str) -> QPushButton:
        shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, LONGEST_BUTTON)
        button = QPushButton(controls.menu_text(shown), self)
        button.setAccessibleName(text)
        button.setToolTip(controls.tooltip(text) if shown != text else "")
        button.clicked.connect(self.dismiss)
        self._row.insertWidget(len(self.buttons), button)
        self.buttons.append(button)
        button.show()
        return button

    def _apply(self, remedy: Remedy) -> None:
        if edit := remedy.edit:
            self._editor.edit_inputs(lambda _: edit)
        else:
            self.place_requested.emit(remedy.place)

    def _place(self) -> None:
        width = self._chart.width()
        height = max(self.heightForWidth(width), self.minimumSizeHint().height())
        self.setGeometry(0, self._chart.height() - height, width, height)
