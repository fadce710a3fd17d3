"""The one page of questions that starts a plan, from nothing or from a line-up alone."""

from dataclasses import asdict, replace
from datetime import datetime
from functools import partial
from zoneinfo import available_timezones

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.reading import read_typed
from baqcasp_desktop.terminal.edits.arrivals import with_arrivals
from baqcasp_desktop.terminal.edits.call_reports import CallReport, Status
from baqcasp_desktop.terminal.estimates.crew import standard_crew, with_crew
from baqcasp_desktop.terminal.estimates.notice import fit_notice
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.listed_berths import listed_berths
from baqcasp_desktop.terminal.tables.rows import Tables, call_key
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import label, menu_text, set_role
from baqcasp_desktop.ui.time_zone import computer_time_zone

_QUAY = SETTINGS.column("quay_m")
_Role = QDialogButtonBox.ButtonRole


def is_blank(tables: Tables) -> bool:
    """Whether nothing has been entered since New plan made empty tables."""
    return tables.with_cells("settings", 0, time_zone=None) == Tables()


def with_answers(inputs: Inputs, answered: Tables) -> Inputs:
    """Once there are berths, the ships that the list shows as arrived can lie at theirs."""
    reports = (
        CallReport(call_key(row), Status.ON_BERTH, row["eta"], row["atb"])
        for row in answered.calls
        if isinstance(row["atb"], datetime)
    )
    return with_arrivals(replace(inputs, tables=answered), reports)[0]


class _Questions(QDialog):
    """The crew's figures follow the quay's length. Those that are not changed stay assumed."""

    def __init__(self, parent: QWidget, tables: Tables, title: str, lead: str, yes: str) -> None:
        super().__init__(parent)
        self._tables = tables
        self._changed: set[str] = set()
        self.setWindowTitle(title)
        self.setMinimumWidth(480)
        self.quay = QLineEdit(placeholderText=self.tr("In metres, such as 1150"))
        self.crew: dict[str, QSpinBox] = {}
        self.zone = QComboBox(maxVisibleItems=15)
        self.zone.addItems(["", *sorted(available_timezones())])
        self.zone.setCurrentText(str(tables.zone or computer_time_zone() or ""))
        self.note = label(role="muted", wrap=True)
        self.note.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.buttons = QDialogButtonBox()
        self.yes = self.buttons.addButton(yes, _Role.AcceptRole)
        self.yes.setProperty("role", "primary")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.form = QFormLayout(self)
        self.form.setVerticalSpacing(8)
        self.form.addRow(label(lead, wrap=True))
        self.form.addRow(self.tr("&Quay length (m)"), self.quay)
        if not tables.cranes:
            self._add_box("cranes", self.tr("Quay &cranes"), 100)
        if not tables.operators:
            self._add_box("moves_per_hour", self.tr("&Moves an hour of one gang"), 100)
        self.quay.textChanged.connect(self._refresh)

    def ask(self) -> Tables | None:
        """None if the planner declined."""
        self.form.addRow(self.tr("Time &zone"), self.zone)
        self.form.addRow(self.note)
        self.form.addRow(self.buttons)
        self.yes.setDefault(True)
        self._refresh()
        self.quay.setFocus()
        self.resize(self.minimumWidth(), self.heightForWidth(self.minimumWidth()))
        tables = self._answered() if self.exec() else None
        self.deleteLater()
        return tables

    def _add_box(self, key: str, text: str, most: int) -> None:
        box = self.crew[key] = QSpinBox(minimum=1, maximum=most)
        box.valueChanged.connect(partial(self._change, key))
        self.form.addRow(text, box)

    def _with_settings(self) -> Tables:
        zone = self.zone.currentText() or None
        return self._tables.with_cells("settings", 0, quay_m=self._length(), time_zone=zone)

    def _answered(self) -> Tables:
        answers = {key: self.crew[key].value() for key in self._changed}
        return with_crew(self._with_settings(), **answers)

    def _remark(self) -> str:
        raise NotImplementedError

    def _length(self) -> float | None:
        value = read_typed(_QUAY, self.quay.text())
        sound = isinstance(value, int | float) and _QUAY.least <= value <= _QUAY.most
        return float(value) if sound else None

    def _change(self, key: str, _: int) -> None:
        self._changed.add(key)
        self._refresh()

    def _refresh(self) -> None:
        suggested = asdict(standard_crew(self._answered()))
        for key in self.crew.keys() - self._changed:
            with QSignalBlocker(self.crew[key]):
                self.crew[key].setValue(round(suggested[key]))
        typed, length = self.quay.text().strip(), self._length()
        # One digit may be the beginning of a sound length.
        wrong = length is None and len(typed) > typed.isdigit()
        fault = self.tr("Type the quay's length in metres, from {least} to {most}.").format(
            least=formats.number(_QUAY.least), most=formats.number(_QUAY.most)
        )
        self.yes.setEnabled(length is not None)
        self.note.setText(fault if wrong else self._remark())
        set_role(self.note, "bad" if wrong else "muted")


class QuayLengthDialog(_Questions):
    """For a line-up that came without a terminal."""

    def __init__(self, parent: QWidget, tables: Tables) -> None:
        lead = tr("The calls are read. Type the length of the quay, and check the other figures.")
        super().__init__(parent, tables, tr("About your terminal"), lead, tr("&Plan"))
        self.buttons.addButton(self.tr("Not now"), _Role.RejectRole)
        self.berths = QCheckBox()
        self.berths.setChecked(True)
        if berths := listed_berths(tables.with_cells("settings", 0, quay_m=_QUAY.most)):
            names = (berths[0]["berth"], berths[-1]["berth"])
            text = self.tr("{0} to {1}, equally long, from the 0 m mark").format(*names)
            self.berths.setText(menu_text(text))
            self.form.addRow(self.tr("&Berths"), self.berths)

    def _answered(self) -> Tables:
        tables = super()._answered()
        berths = listed_berths(tables) if self.berths.isChecked() else ()
        return replace(tables, berths=berths or tables.berths)

    def _remark(self) -> str:
        if self._length() is None:
            return self.tr("Count only the quay that these vessels may use.")
        text = self.tr("You can change all of this later, on the Terminal tab.")
        return f"{fit_notice(self._tables)} {text}".strip()


class NewPlanDialog(_Questions):
    def __init__(self, parent: QWidget) -> None:
        lead = tr("A few figures are enough to start. You can change all of them later.")
        super().__init__(parent, Tables(), tr("New plan"), lead, tr("C&reate"))
        self._empty = False
        self._add_box("shifts", self.tr("&Shifts in a day"), 4)
        self._add_box("drivers", self.tr("Crane &drivers on each shift"), 200)
        self._add_box("trucks", self.tr("Yard &trucks"), 10_000)
        self.buttons.addButton(QDialogButtonBox.StandardButton.Cancel)
        empty = self.buttons.addButton(self.tr("&Empty tables"), _Role.ResetRole)
        empty.setAutoDefault(False)
        empty.clicked.connect(self._start_empty)

    def _answered(self) -> Tables:
        return self._with_settings() if self._empty else super()._answered()

    def _remark(self) -> str:
        return self.tr(
            "The shifts are equally long, and the first begins at 06:00. Drivers take a break of "
            "{rest} after {work} of work, so a shift needs more drivers than cranes."
        ).format(
            rest=formats.hours(self._tables.setting("break_h")),
            work=formats.hours(self._tables.setting("work_h")),
        )

    def _start_empty(self) -> None:
        self._empty = True
        self.accept()
