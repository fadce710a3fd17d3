"""A button that imports the terminal's own records, on the page that shows them."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPushButton

from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import finish_typing
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.storage.dialogs import SPREADSHEETS, files_to_read

if TYPE_CHECKING:
    from baqcasp_desktop.ui.importing import Importer


class ImportButton(QPushButton):
    def __init__(self, text: str, document: Document, as_move_log: bool = False) -> None:
        super().__init__(text)
        self._document, self._as_move_log = document, as_move_log
        self.clicked.connect(self._choose)

    @cached_property
    def importer(self) -> "Importer":
        from baqcasp_desktop.ui.importing import Importer  # Slow, so not with its page.

        return Importer(self._document, self.window())

    def _choose(self) -> None:
        finish_typing()
        kinds = self.tr("Workbooks and lists") + f" ({SPREADSHEETS})"
        if paths := files_to_read(self.window(), self.text().rstrip("…"), "records", kinds):
            preferences.remember_sources(paths)
            self.importer.import_records(paths, self._as_move_log)
