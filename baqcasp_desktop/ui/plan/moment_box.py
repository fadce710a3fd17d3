"""The box in which a dialog takes a date and time. It reads the same forms as the side panel."""

from datetime import datetime

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import Unreadable
from baqcasp_desktop.terminal.edits.typed_values import read_moment
from baqcasp_desktop.ui.controls import tooltip


class MomentBox(QLineEdit):
    """A time with no date is the nearest one to `near`, which is what the box showed before."""

    changed = Signal()
    """After each key that is typed, whether or not the text can be read by then."""

    def __init__(self, name: str, near: datetime, optional: bool = False) -> None:
        """An `optional` box starts empty, and shows `near` in grey."""
        super().__init__()
        self.near, self._optional = near, optional
        self.earliest: datetime | None = None
        """A time with no date is taken to mean a moment after this one, where it can."""
        self.moment: datetime | None = None
        self.complaint = ""
        """Why the text cannot be read. `moment` is then None."""
        self.setAccessibleName(name)
        self.setToolTip(tooltip(self.tr("Type it as 14:20, Tue 14:20 or 12 Jan 14:20.")))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance(formats.moment(near)) + 24)
        self.setPlaceholderText(formats.moment(near) * optional)
        self.show_moment(None if optional else near)
        self.textEdited.connect(self._read)
        self.editingFinished.connect(self._spell_out)

    def show_moment(self, moment: datetime | None) -> None:
        self.moment, self.near, self.complaint = moment, moment or self.near, ""
        self.setText(formats.moment(moment) if moment else "")

    def _read(self, text: str) -> None:
        self.moment, self.complaint = None, ""
        try:
            if text.strip() or not self._optional:
                self.moment = read_moment(text, self.near, self.earliest)
        except Unreadable as why:
            self.complaint = f"{self.accessibleName()}: {why}"
        self.changed.emit()

    def _spell_out(self) -> None:
        if self.moment and self.isModified():
            self.show_moment(self.moment)
