"""The tool bar's scenario picker: switch, duplicate, rename and delete, each one undo step."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.analysis import scenarios
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.ui.analysis.result_view import plain_label
from baqcasp_desktop.ui.controls import action
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.icons import icon


class ScenarioPicker(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.box = QComboBox(minimumContentsLength=16)
        self.box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.box.setAccessibleName(self.tr("Scenario"))
        self.box.setToolTip(self.tr("The scenario that you are working on"))
        self.box.currentIndexChanged.connect(self._switch)
        self.menu = QMenu(self.tr("&Scenarios"), self)
        self.duplicate = action(
            self, self.tr("&Duplicate scenario…"), self._duplicate, picture="duplicate"
        )
        self.rename = action(self, self.tr("&Rename scenario…"), self._rename)
        self.delete = action(self, self.tr("De&lete scenario"), self._delete, picture="delete")
        self.menu.addActions([self.duplicate, self.rename, self.delete])
        button = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setIcon(icon("duplicate"))
        button.setMenu(self.menu)
        button.setToolTip(self.tr("Duplicate, rename or delete this scenario"))
        button.setAccessibleName(button.toolTip())
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.box)
        layout.addWidget(button)
        document.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        project = self._document.project
        names = [scenario.name for scenario in project.scenarios]
        with QSignalBlocker(self.box):
            if names != [self.box.itemText(index) for index in range(self.box.count())]:
                self.box.clear()
                self.box.addItems(names)
                view = self.box.view()
                view.setMinimumWidth(min(view.sizeHintForColumn(0) + 30, 480))
            self.box.setCurrentIndex(project.current)
        self.delete.setEnabled(len(names) > 1)

    def _switch(self, index: int) -> None:
        project = replace(self._document.project, current=index)
        self._document.edit(self.tr("switch to {name}").format(name=project.scenario.name), project)

    def _duplicate(self) -> None:
        project = self._document.project
        offer = self.tr("{name} copy").format(name=project.scenario.name)
        offer = scenarios.unused_name(offer, (scenario.name for scenario in project.scenarios))
        if name := NameDialog(self, self.tr("Duplicate scenario"), project, offer, False).ask():
            label = self.tr("add scenario {name}").format(name=name)
            self._document.edit(label, scenarios.duplicated(self._document.project, name))

    def _rename(self) -> None:
        project = self._document.project
        old = project.scenario.name
        if name := NameDialog(self, self.tr("Rename scenario"), project, old, True).ask():
            label = self.tr("rename scenario {name}").format(name=old)
            self._document.edit(label, scenarios.renamed(self._document.project, name))

    def _delete(self) -> None:
        name = self._document.scenario.name
        label = self.tr("delete scenario {name}").format(name=name)
        self._document.edit(label, scenarios.deleted(self._document.project))
        self._document.said.emit(self.tr("Deleted {name}. Undo brings it back.").format(name=name))


class NameDialog(QDialog):
    def __init__(
        self, parent: QWidget, title: str, project: Project, offer: str, renaming: bool
    ) -> None:
        super().__init__(parent)
        self._project, self._renaming = project, renaming
        self.setWindowTitle(title)
        self.setMinimumWidth(400)
        self.name = QLineEdit(offer, maxLength=80)
        self.name.selectAll()
        self.fault = plain_label(role="bad")
        label = QLabel(self.tr("&Name of the scenario"))
        label.setBuddy(self.name)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self._ok = buttons.button(standard.Ok)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.name.textChanged.connect(self._check)
        layout = QVBoxLayout(self)
        for widget in (label, self.name, self.fault, buttons):
            layout.addWidget(widget)

    def ask(self) -> str | None:
        name = self.name.text().strip() if self.exec() else None
        self.deleteLater()
        return name

    def _check(self, name: str) -> None:
        fault = scenarios.name_fault(self._project, name, self._renaming)
        self.fault.setText(fault or "")
        self._ok.setEnabled(fault is None)
