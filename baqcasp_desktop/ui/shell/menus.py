"""The one place that arranges, in the menus and the tool bar, the actions that the parts offer."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolButton, QWidget

from baqcasp_desktop.ui import look, preferences
from baqcasp_desktop.ui.controls import action
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.shell.about import show_about
from baqcasp_desktop.ui.shell.guide import show_guide
from baqcasp_desktop.ui.shell.undo_actions import UndoActions
from baqcasp_desktop.ui.storage.actions import FileActions

if TYPE_CHECKING:
    from baqcasp_desktop.ui.shell.workspace import Workspace


class Menus(QObject):
    def __init__(self, window: QMainWindow, files: FileActions, history: UndoActions) -> None:
        super().__init__(window)
        self.export, self.print = files.export, files.print
        self.undo, self.redo = history.undo, history.redo
        self._table_actions: list[QAction] = []
        bar = window.menuBar()
        self.file, self.edit = bar.addMenu(self.tr("&File")), bar.addMenu(self.tr("&Edit"))
        self.view, self.plan = bar.addMenu(self.tr("&View")), bar.addMenu(self.tr("&Plan"))
        self.help = bar.addMenu(self.tr("&Help"))
        _add_groups(
            self.file,
            [files.new, files.open, files.recent.menuAction(), files.sample],
            [files.save, files.save_as],
            [files.import_, files.template],
            [self.export.menuAction(), self.print],
            [action(self, self.tr("&Quit"), window.close, "Ctrl+Q")],
        )
        self.edit.addActions([self.undo, self.redo])
        self._fill_look()
        self.plan.menuAction().setEnabled(False)
        self.help.addActions(
            [
                action(self, self.tr("Planner's &guide"), partial(show_guide, window), "F1"),
                action(self, self.tr("&About BAQCASP Desktop"), partial(show_about, window)),
            ]
        )
        self.tool_bar = window.addToolBar(self.tr("Tools"))
        self._fill_tool_bar(files)

    def add_workspace(self, workspace: "Workspace") -> None:
        """What only an open project has."""
        commands, plan = workspace.commands, workspace.plan
        _add_groups(
            self.plan,
            [commands.optimise, commands.stop, commands.update, commands.choose, commands.advanced],
            [commands.replan, commands.unfreeze, commands.roll, commands.typical_week],
            [workspace.assumptions.list_action],
            plan.plan_actions(),
            [workspace.scenarios.menu.menuAction()],
        )
        self.plan.menuAction().setEnabled(True)
        _add_groups(
            self.view,
            workspace.tab_actions,
            plan.view_actions(),
            [workspace.problems_action, self.looks.menuAction()],
        )
        self.edit.addSeparator()
        self.edit.aboutToShow.connect(lambda: self._show_table_actions(workspace.table_actions()))
        bar, gap = self.tool_bar, QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addSeparator()
        bar.addWidget(workspace.scenarios)
        bar.addWidget(gap)
        self._add_with_text(commands.replan)
        bar.addSeparator()
        bar.addWidget(commands.options)
        bar.addWidget(commands.run_button)
        bar.addAction(commands.advanced)
        bar.show()

    def _show_table_actions(self, actions: list[QAction]) -> None:
        for each in self._table_actions:
            self.edit.removeAction(each)
        self._table_actions = actions
        self.edit.addActions(actions)

    def _fill_look(self) -> None:
        self.looks = self.view.addMenu(self.tr("&Look"))
        group = QActionGroup(self)
        for key, text in (
            ("system", self.tr("As the &system")),
            ("light", self.tr("&Light")),
            ("dark", self.tr("&Dark")),
        ):
            choice = group.addAction(action(self, text, partial(_choose_look, key)))
            choice.setCheckable(True)
            choice.setChecked(key == preferences.recall("look", "system"))
        self.looks.addActions(group.actions())

    def _fill_tool_bar(self, files: FileActions) -> None:
        bar = self.tool_bar
        bar.setObjectName("tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        export = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        export.setMenu(self.export)
        export.setIcon(icon("export"))
        export.setText(self.tr("Export"))
        export.setAccessibleName(self.tr("Export"))
        export.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.addActions([files.open, files.save, self.print])
        self._add_with_text(files.import_)
        bar.addWidget(export)
        export.setEnabled(self.export.menuAction().isEnabled())
        self.export.menuAction().enabledChanged.connect(export.setEnabled)
        bar.addSeparator()
        bar.addActions([self.undo, self.redo])
        bar.hide()

    def _add_with_text(self, command: QAction) -> None:
        self.tool_bar.addAction(command)
        if isinstance(button := self.tool_bar.widgetForAction(command), QToolButton):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)


def _add_groups(menu: QMenu, *groups: list[QAction]) -> None:
    for group in groups:
        menu.addSeparator()
        menu.addActions(group)


def _choose_look(key: str) -> None:
    preferences.remember("look", key)
    look.choose(key)
