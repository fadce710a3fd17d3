"""The menu bar and the tool bar. The workspace adds its own commands once it is built."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from baqcasp_desktop.ui import look, preferences
from baqcasp_desktop.ui.controls import action, finish_typing, menu_text, tooltip
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.shell.about import show_about
from baqcasp_desktop.ui.shell.guide import show_guide

if TYPE_CHECKING:
    from baqcasp_desktop.ui.shell.window import MainWindow

_Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        bar = window.menuBar()
        self.file, self.edit = bar.addMenu(self.tr("&File")), bar.addMenu(self.tr("&Edit"))
        self.view, self.plan = bar.addMenu(self.tr("&View")), bar.addMenu(self.tr("&Plan"))
        self.help = bar.addMenu(self.tr("&Help"))
        self._fill_file()
        self._fill_edit()
        self._fill_look()
        self.help.addAction(
            action(self, self.tr("Planner's &guide"), partial(show_guide, window), "F1")
        )
        self.help.addAction(
            action(self, self.tr("&About BAQCASP Desktop"), partial(show_about, window))
        )
        self._fill_tool_bar()
        self._document.changed.connect(self.refresh)
        # Queued, because the stack also signals as it is destroyed, after the menus' widgets.
        stack = self._document.undo_stack
        stack.indexChanged.connect(self.refresh, Qt.ConnectionType.QueuedConnection)

    def refresh(self) -> None:
        working, stack = self._window.working, self._document.undo_stack
        self.tool_bar.setVisible(working)
        for each in (self.save, self.save_as, self.plan.menuAction()):
            each.setEnabled(working)
        for each in (self.export.menuAction(), *self.export.actions(), self.print):
            each.setEnabled(self._document.schedule is not None)
        self._export_button.setEnabled(self._document.schedule is not None)
        for each, text, step in (
            (self.undo, self.tr("&Undo {step}"), stack.undoText()),
            (self.redo, self.tr("&Redo {step}"), stack.redoText()),
        ):
            each.setEnabled(bool(step))
            each.setText(text.format(step=menu_text(step)).strip())
            each.setToolTip(tooltip(text.replace("&", "").format(step=step)))

    def _fill_file(self) -> None:
        opener, files, exporter = self._window.opener, self._window.files, self._window.exporter
        make = partial(action, self)
        self.new = make(self.tr("&New plan"), opener.new, _Key.New, picture="new")
        self.open = make(self.tr("&Open…"), opener.choose_and_open, _Key.Open, picture="open")
        self.sample = make(self.tr("Try the sa&mple"), opener.sample, picture="sample")
        self.save = make(self.tr("&Save"), files.save, _Key.Save, picture="save")
        self.save_as = make(self.tr("Save &as…"), files.save_as, "Ctrl+Shift+S")
        self.bring = make(self.tr("&Import…"), opener.choose_and_import, "Ctrl+I", picture="import")
        self.template = make(self.tr("Save a &template…"), exporter.template, picture="template")
        self.print = make(self.tr("&Print…"), exporter.print_preview, _Key.Print, picture="print")
        self._recent = QMenu(self.tr("Open &recent"), self.file)
        self._recent.aboutToShow.connect(self._list_recent)
        self.export = QMenu(self.tr("&Export"), self.file, icon=icon("export"))
        self.export.addActions(
            [
                make(self.tr("&Excel workbook…"), exporter.workbook, "Ctrl+E"),
                make(self.tr("PDF on A&4…"), partial(exporter.pdf, "A4"), "Ctrl+Shift+E"),
                make(self.tr("PDF on A&3…"), partial(exporter.pdf, "A3")),
                make(self.tr("Chart as &PNG…"), exporter.png),
                make(self.tr("&Copy the chart"), exporter.copy_chart, "Ctrl+Shift+C"),
            ]
        )
        add_groups(
            self.file,
            [self.new, self.open, self._recent.menuAction(), self.sample],
            [self.save, self.save_as],
            [self.bring, self.template],
            [self.export.menuAction(), self.print],
            [make(self.tr("&Quit"), self._window.close, "Ctrl+Q")],
        )

    def _list_recent(self) -> None:
        self._recent.clear()
        for number, path in enumerate(preferences.recent_files(), 1):
            text, reopen = f"&{number} {menu_text(str(path))}", self._window.opener.open_recent
            self._recent.addAction(action(self._recent, text, partial(reopen, path)))
        if self._recent.isEmpty():
            self._recent.addAction(self.tr("None yet")).setEnabled(False)

    def _fill_edit(self) -> None:
        self.undo = action(self, "", self._undo, _Key.Undo, picture="undo")
        self.redo = action(
            self, "", self._redo, _Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z", picture="redo"
        )
        self.edit.addActions([self.undo, self.redo])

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

    def _fill_tool_bar(self) -> None:
        bar = self.tool_bar = self._window.addToolBar(self.tr("Tools"))
        bar.setObjectName("tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        self._export_button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._export_button.setMenu(self.export)
        self._export_button.setIcon(icon("export"))
        self._export_button.setText(self.tr("Export"))
        self._export_button.setAccessibleName(self.tr("Export"))
        self._export_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.addActions([self.open, self.save, self.print, self.bring])
        bar.addWidget(self._export_button)
        bar.addSeparator()
        bar.addActions([self.undo, self.redo])
        show_text(bar, self.bring)


def show_text(bar: QToolBar, command: QAction) -> None:
    if isinstance(button := bar.widgetForAction(command), QToolButton):
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)


def add_groups(menu: QMenu, *groups: list[QAction]) -> None:
    for group in groups:
        menu.addSeparator()
        menu.addActions(group)


def _choose_look(key: str) -> None:
    preferences.remember("look", key)
    look.choose(key)
