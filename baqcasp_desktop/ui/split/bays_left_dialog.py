"""Lets the planner correct, bay by bay, what is left of a ship at a re-plan."""

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QSpinBox,
    QTableWidget,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.split.account import SplitAccount, step_words
from baqcasp_desktop.terminal.stowage.bay_work import LIFTING, Bays, corrected, moves_in
from baqcasp_desktop.ui.controls import label


class BaysLeftDialog(QDialog):
    def __init__(self, parent: QWidget, account: SplitAccount, left: Bays) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Moves left on {call}").format(call=account.call))
        proposed = {bay.number: bay for bay in left}
        self._bays = [(whole, proposed.get(whole.number)) for whole in account.bays]
        self.boxes: list[list[QSpinBox]] = []
        self._total, table = label(role="heading"), QTableWidget(len(self._bays), len(LIFTING))
        table.setAccessibleName(self.tr("Moves left in each bay"))
        table.setHorizontalHeaderLabels([step_words(step).capitalize() for step in LIFTING])
        table.setVerticalHeaderLabels(
            [self.tr("Bay {bay:02}").format(bay=b.number) for b in account.bays]
        )
        table.horizontalHeader().setSectionResizeMode(table.horizontalHeader().ResizeMode.Stretch)
        for row, (whole, bay) in enumerate(self._bays):
            self.boxes.append([QSpinBox(maximum=9999) for _ in LIFTING])
            for column, (box, step) in enumerate(zip(self.boxes[row], LIFTING, strict=True)):
                box.setValue(bay.steps[step] if bay else 0)
                box.setSuffix(self.tr(" of {all}").format(all=whole.steps[step]))
                box.setAccessibleName(f"{whole.number:02} {step_words(step)}")
                box.valueChanged.connect(self._count)
                table.setCellWidget(row, column, box)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        page = QVBoxLayout(self)
        hint = self.tr("These are the moves that the plan has left. Correct any that differ.")
        for part in (label(hint, wrap=True), table, self._total, buttons):
            page.addWidget(part)
        self.resize(620, 560)
        self._count()

    @property
    def bays(self) -> Bays:
        typed = (
            corrected(whole, bay, [box.value() for box in boxes])
            for (whole, bay), boxes in zip(self._bays, self.boxes, strict=True)
        )
        return tuple(bay for bay in typed if any(bay.steps))

    def _count(self) -> None:
        self._total.setText(self.tr("{count:,} moves left").format(count=moves_in(self.bays)))


def ask_bays_left(parent: QWidget, account: SplitAccount, left: Bays) -> Bays | None:
    """None if the planner cancels."""
    dialog = BaysLeftDialog(parent, account, left)
    bays = dialog.bays if dialog.exec() else None
    dialog.deleteLater()
    return bays
