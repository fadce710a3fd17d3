"""The commands that open, save, import and export."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import action, menu_text
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.storage.exporting import Exporter
from baqcasp_desktop.ui.storage.opening import Opener
from baqcasp_desktop.ui.storage.project_files import ProjectFiles

_Key = QKeySequence.StandardKey


class FileActions(QObject):
    def __init__(
        self, document: Document, files: ProjectFiles,
        opener: Opener, exporter: Exporter, window: QWidget,
    ) -> None:  # fmt: skip
        super().__init__(window)
        self._document, self._opener = document, opener
        make = partial(action, self)
        self.new = make(self.tr("&New plan"), opener.new, _Key.New, picture="new")
        self.open = make(self.tr("&Open…"), opener.choose_and_open, _Key.Open, picture="open")
        self.sample = make(self.tr("Try the sa&mple"), opener.sample, picture="sample")
        self.save = make(self.tr("&Save"), files.save, _Key.Save, picture="save")
        self.save_as = make(self.tr("Save &as…"), files.save_as, "Ctrl+Shift+S")
        self.import_ = make(
            self.tr("&Import…"), opener.choose_and_import, "Ctrl+I", picture="import"
        )
        self.template = make(self.tr("Save a &template…"), exporter.template, picture="template")
        self.print = make(self.tr("&Print…"), exporter.print_preview, _Key.Print, picture="print")
        self.recent = QMenu(self.tr("Open &recent"), window)
        self.recent.aboutToShow.connect(self._list_recent)
        self.export = QMenu(self.tr("&Export"), window, icon=icon("export"))
        self.export.addActions(
            [
                make(self.tr("&Excel workbook…"), exporter.workbook, "Ctrl+E"),
                make(self.tr("PDF on A&4…"), partial(exporter.pdf, "A4"), "Ctrl+Shift+E"),
                make(self.tr("PDF on A&3…"), partial(exporter.pdf, "A3")),
                make(self.tr("Chart as &PNG…"), exporter.png),
                make(self.tr("&Copy the chart"), exporter.copy_chart, "Ctrl+Shift+C"),
            ]
        )
        for each in (self.save, self.save_as):
            each.setEnabled(False)
            document.opened.connect(partial(each.setEnabled, True))
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        for each in (self.export.menuAction(), *self.export.actions(), self.print):
            each.setEnabled(self._document.schedule is not None)

    def _list_recent(self) -> None:
        self.recent.clear()
        for number, path in enumerate(preferences.recent_files(), 1):
            text, reopen = f"&{number} {menu_text(str(path))}", self._opener.open_recent
            self.recent.addAction(action(self.recent, text, partial(reopen, path)))
        if self.recent.isEmpty():
            self.recent.addAction(self.tr("None yet")).setEnabled(False)
