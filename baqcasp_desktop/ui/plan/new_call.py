"""Asks for a call to add to the list."""

from datetime import datetime

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import Unreadable
from baqcasp_desktop.terminal.edits import call_edits, typed_values
from baqcasp_desktop.terminal.edits.edit import Impossible
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import Row, call_key
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import label, tooltip

KEYS = ("vessel", "voyage", "eta", "loa_m", "moves", "draft_m")


class NewCallDialog(QDialog):
    added = Signal(object, object)
    """With the `Row`, and its `BerthPin` or None."""

    def __init__(self, inputs: Inputs, eta: datetime, place: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._inputs, self._near = inputs, eta
        self.setWindowTitle(self.tr("Add a call"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(360)
        form = QFormLayout(self)
        self.boxes = {key: QLineEdit() for key in (*KEYS, "place")}
        for key in KEYS:
            form.addRow(tr(VESSELS.column(key).header), self.boxes[key])
            self.boxes[key].setToolTip(tooltip(tr(VESSELS.column(key).help)))
        form.addRow(self.tr("Pinned at"), self.boxes["place"])
        self.boxes["eta"].setText(formats.moment(eta))
        self.boxes["place"].setText(place)
        self.boxes["place"].setPlaceholderText(self.tr("Wherever it fits"))
        for key in ("loa_m", "moves"):
            self.boxes[key].setPlaceholderText(self.tr("Estimated if blank"))
        self.complaint = label(role="bad", wrap=True)
        choices = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(choices.Ok | choices.Cancel)
        buttons.button(choices.Ok).setText(self.tr("Add"))
        form.addRow(self.complaint)
        form.addRow(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def accept(self) -> None:
        """What cannot be read stays in its box, to be mended."""
        cells, key = {}, ""
        try:
            for key in KEYS:
                cells[key] = typed_values.read_cell(key, self.boxes[key].text(), self._near)
            row, pin = Row(**cells), None
            if place := self.boxes[key := "place"].text().strip():
                quay, mark = typed_values.read_place(place, self._inputs.tables)
                pin = BerthPin(call_key(row), mark, quay=quay)
            key = "voyage"
            call_edits.check_new(self._inputs, call_key(row))
        except (Unreadable, Impossible) as why:
            self.complaint.setText(str(why))
            self.boxes[key].setFocus()
            self.boxes[key].selectAll()
            return
        self.added.emit(row, pin)
        super().accept()
