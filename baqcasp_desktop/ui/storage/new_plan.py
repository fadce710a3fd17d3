"""The questions that start a plan: New plan's page, and the quay length for a lone line-up."""

from dataclasses import asdict
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.reading import read_typed
from baqcasp_desktop.terminal.estimates.crew import Crew, standard_crew, with_crew
from baqcasp_desktop.terminal.estimates.notice import crew_notice
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import label, set_role

_QUAY = SETTINGS.column("quay_m")
_Role = QDialogButtonBox.ButtonRole


def is_blank(tables: Tables) -> bool:
    """Whether nothing has been entered since New plan made empty tables."""
    return tables.with_cells("settings", 0, time_zone=None) == Tables()


class _Questions(QDialog):
    """Asks for the quay's length, and can be accepted only once that is sound."""

    def __init__(self, parent: QWidget, tables: Tables, title: str, lead: str, yes: str) -> None:
        super().__init__(parent)
        self._tables = tables
        self.setWindowTitle(title)
        self.quay = QLineEdit(placeholderText=self.tr("In metres, such as 1150"))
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
        self.setMinimumWidth(460)
        self.quay.textChanged.connect(self._judge)

    def ask(self) -> Tables | None:
        """None if the planner declined."""
        self.form.addRow(self.note)
        self.form.addRow(self.buttons)
        self.yes.setDefault(True)
        self._judge()
        self.quay.setFocus()
        self.resize(self.minimumWidth(), self.heightForWidth(self.minimumWidth()))
        tables = self._answered() if self.exec() else None
        self.deleteLater()
        return tables

    def _answered(self) -> Tables:
        return self._tables.with_cells("settings", 0, quay_m=self._length())

    def _remark(self) -> str:
        raise NotImplementedError

    def _length(self) -> float | None:
        value = read_typed(_QUAY, self.quay.text())
        sound = isinstance(value, int | float) and _QUAY.least <= value <= _QUAY.most
        return float(value) if sound else None

    def _judge(self) -> None:
        typed, length = self.quay.text().strip(), self._length()
        # The first digit of a sound length is no fault.
        wrong = length is None and len(typed) > typed.isdigit()
        fault = self.tr("Type the quay's length in metres, from {least} to {most}.").format(
            least=formats.number(_QUAY.least), most=formats.number(_QUAY.most)
        )
        self.yes.setEnabled(length is not None)
        self.note.setText(fault if wrong else self._remark())
        set_role(self.note, "bad" if wrong else "muted")


class QuayLengthDialog(_Questions):
    def __init__(self, parent: QWidget, tables: Tables) -> None:
        lead = tr("The calls are read. To plan them, only the length of the quay is missing.")
        super().__init__(parent, tables, tr("How long is the quay?"), lead, tr("&Plan"))
        self.buttons.addButton(self.tr("Not now"), _Role.RejectRole)

    def _remark(self) -> str:
        if self._length() is None or not (notice := crew_notice(self._answered())):
            return self.tr("Count only the quay that these vessels may use.")
        return self.tr("{notice} You can put in your own afterwards.").format(notice=notice)


class NewPlanDialog(_Questions):
    """The crew's figures follow the quay's length, until the planner changes them."""

    def __init__(self, parent: QWidget) -> None:
        lead = tr("A few figures fill the tables. All of it can be changed afterwards.")
        super().__init__(parent, Tables(), tr("New plan"), lead, tr("C&reate"))
        self.crew: dict[str, QSpinBox] = {}
        self._changed: set[str] = set()
        self._empty = False
        for key, text, most in (
            ("cranes", self.tr("Quay &cranes"), 100),
            ("shifts", self.tr("&Shifts in a day"), 4),
            ("drivers", self.tr("Crane &drivers on each shift"), 200),
            ("moves_per_hour", self.tr("A driver's &moves an hour"), 100),
            ("trucks", self.tr("Yard &trucks"), 10_000),
        ):
            box = self.crew[key] = QSpinBox(minimum=1, maximum=most)
            box.valueChanged.connect(partial(self._change, key))
            self.form.addRow(text, box)
        self.buttons.addButton(QDialogButtonBox.StandardButton.Cancel)
        empty = self.buttons.addButton(self.tr("&Empty tables"), _Role.ResetRole)
        empty.setAutoDefault(False)
        empty.clicked.connect(self._start_empty)
        self.quay.textChanged.connect(self._suggest)
        self._suggest()

    def _answered(self) -> Tables:
        if self._empty:
            return super()._answered()
        figures = {key: box.value() for key, box in self.crew.items()}
        rate = float(figures.pop("moves_per_hour"))
        return with_crew(super()._answered(), Crew(**figures, moves_per_hour=rate))

    def _remark(self) -> str:
        return self.tr(
            "The shifts are equally long and run round the clock from 06:00. Drivers take a "
            "break of {rest} after {work} of work, so a shift needs more drivers than cranes."
        ).format(
            rest=formats.hours(self._tables.setting("break_h")),
            work=formats.hours(self._tables.setting("work_h")),
        )

    def _start_empty(self) -> None:
        self._empty = True
        self.accept()

    def _change(self, key: str, _: int) -> None:
        self._changed.add(key)
        self._suggest()

    def _suggest(self) -> None:
        cranes = self.crew["cranes"].value() if "cranes" in self._changed else None
        for key, value in asdict(standard_crew(super()._answered(), cranes)).items():
            if key not in self._changed:
                with QSignalBlocker(self.crew[key]):
                    self.crew[key].setValue(round(value))
