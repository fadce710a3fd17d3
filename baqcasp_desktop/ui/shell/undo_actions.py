"""Undo and Redo, each named after the step that it would take."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeySequence

from baqcasp_desktop.ui.controls import action, finish_typing, menu_text, tooltip
from baqcasp_desktop.ui.document import Document

_Key = QKeySequence.StandardKey


class UndoActions(QObject):
    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.undo = action(self, "", self._undo, _Key.Undo, picture="undo")
        self.redo = action(
            self, "", self._redo, _Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z", picture="redo"
        )
        document.changed.connect(self._refresh)
        # Queued, because the stack also signals as it is destroyed, after the menus' widgets.
        document.undo_stack.indexChanged.connect(self._refresh, Qt.ConnectionType.QueuedConnection)
        self._refresh()

    def _refresh(self) -> None:
        stack = self._document.undo_stack
        for each, text, step in (
            (self.undo, self.tr("&Undo {step}"), stack.undoText()),
            (self.redo, self.tr("&Redo {step}"), stack.redoText()),
        ):
            each.setEnabled(bool(step))
            each.setText(text.format(step=menu_text(step)).strip())
            each.setToolTip(tooltip(text.replace("&", "").format(step=step)))

    def _undo(self) -> None:
        finish_typing()
        stack = self._document.undo_stack
        text = self.tr("Undone: {step}.").format(step=stack.undoText())
        stack.undo()
        self._document.said.emit(text)

    def _redo(self) -> None:
        stack = self._document.undo_stack
        text = self.tr("Redone: {step}.").format(step=stack.redoText())
        stack.redo()
        self._document.said.emit(text)
