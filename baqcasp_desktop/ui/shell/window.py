"""The main window: holds the document, and shows the start page or the workspace."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import Banner, button, paint_later
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.shell.menus import Menus
from baqcasp_desktop.ui.shell.start_page import StartPage
from baqcasp_desktop.ui.shell.undo_actions import UndoActions
from baqcasp_desktop.ui.shell.warm_up import import_workspace
from baqcasp_desktop.ui.storage.actions import FileActions
from baqcasp_desktop.ui.storage.dialogs import wait_for
from baqcasp_desktop.ui.storage.exporting import Exporter
from baqcasp_desktop.ui.storage.opening import Opener
from baqcasp_desktop.ui.storage.project_files import ProjectFiles
from baqcasp_desktop.ui.storage.recovery import Recovery

if TYPE_CHECKING:
    from baqcasp_desktop.ui.shell.workspace import Workspace


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._workspace: Workspace | None = None
        self._built: Workspace | None = None
        self.document = document = Document(self)
        self.files = ProjectFiles(document, self)
        self.recovery = Recovery(document, self.files, self, import_workspace)
        self.opener = Opener(document, self.files, self, self._prepare)
        self.exporter = Exporter(document, self.files, lambda: self.workspace().chart_image(), self)
        file_actions = FileActions(document, self.files, self.opener, self.exporter, self)
        self.menus = Menus(self, file_actions, UndoActions(document, self))
        self.start_page = StartPage(file_actions)
        self._answers = (
            button(self.tr("Open their version"), self.files.reload),
            button(self.tr("Save mine as a copy…"), self.files.save_as),
        )
        self.file_banner, self._pages = Banner(*self._answers), QStackedWidget()
        self._pages.addWidget(self.start_page)
        self.setCentralWidget(centre := QWidget())
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.file_banner)
        column.addWidget(self._pages, 1)
        self.setWindowTitle("BAQCASP Desktop")
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        document.changed.connect(self.statusBar().clearMessage)
        document.said.connect(self.statusBar().showMessage)
        document.opened.connect(self._show_project)
        self.files.state_changed.connect(self._show_name)
        self.files.changed_elsewhere.connect(self._warn_of_other_version)
        self.start_page.recent_chosen.connect(self.opener.open_recent)
        self._restore_geometry()
        self.start_page.setFocus()

    @property
    def working(self) -> bool:
        """Whether a project is open."""
        return self._workspace is not None

    def workspace(self) -> "Workspace":
        if self._workspace is None:
            self._workspace = self._built or self._build(lambda: None)
            self._place(self._workspace)
        return self._workspace

    def _prepare(self) -> None:
        """Builds the workspace behind the start page, a piece at a time."""
        wait_for(self, import_workspace)
        if not (self._built or self._workspace):
            self._built = self._build(lambda: wait_for(self, lambda: None))

    def _build(self, between: Callable[[], None]) -> "Workspace":
        # Slow to import, so not at start-up.
        from baqcasp_desktop.ui.plan.tab import PlanTab
        from baqcasp_desktop.ui.shell.workspace import Workspace

        plan = PlanTab(self.document)
        between()
        workspace = Workspace(self.document, plan, self)
        between()
        self._pages.addWidget(workspace)
        return workspace

    def begin(self, paths: list[Path]) -> None:
        """Opens the files given at start-up. If work was recovered, lists are merged into it."""
        if self.recovery.offer():
            own = self.document.path and self.document.path.resolve()
            self.opener.take([path for path in paths if path.resolve() != own])
        else:
            self.opener.open(paths)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files_in(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = _files_in(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # After the drop, or the file manager would hang for as long as a question is open.
        QTimer.singleShot(0, self, lambda: self.opener.take(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        preferences.remember("layout/window", self.saveGeometry())
        if self._workspace:
            self._workspace.optimiser.abandon()
            self._workspace.remember_layout()
        self.recovery.close()
        event.accept()

    def _place(self, workspace: "Workspace") -> None:
        for panel in workspace.panels:
            self.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, panel)
            panel.visibilityChanged.connect(self._fit_panels)
        for widget in workspace.status:
            self.statusBar().addPermanentWidget(widget)
        # A panel opens when it has something to say.
        for panel in workspace.panels:
            panel.hide()
        self.menus.add_workspace(workspace)
        self.exporter.update_requested.connect(workspace.optimiser.update_plan)
        self.opener.plan_wanted.connect(workspace.make_first_plan)
        self.opener.log_imported.connect(workspace.show_rates)
        self._pages.setCurrentWidget(workspace)
        paint_later(workspace)

    def _fit_panels(self) -> None:
        """As a panel opens, it takes no more of the chart's height than its lines need."""
        if shown := [panel for panel in self.workspace().panels if not panel.isHidden()]:
            height = min(max(panel.wanted_height() for panel in shown), self.height() // 6)
            self.resizeDocks(shown, [height] * len(shown), Qt.Orientation.Vertical)

    def _restore_geometry(self) -> None:
        if not self.restoreGeometry(preferences.recall("layout/window", QByteArray())):
            self.resize(self.screen().availableSize() * 0.85)
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _show_project(self) -> None:
        self.workspace().show_first_tab()
        self._show_name()

    def _show_name(self) -> None:
        if self.working:
            self.setWindowTitle(f"{self.files.name}[*]")
            self.setWindowModified(self.files.modified)
        else:
            self.start_page.refresh()

    def _warn_of_other_version(self, changed: bool) -> None:
        text = self.tr("Someone else has changed {name} since you opened it.")
        if changed:
            self.file_banner.say("warning", text.format(name=self.files.name), *self._answers)
        else:
            self.file_banner.hide()


def _files_in(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
