"""An unexpected exception is logged and shown, and the work survives it."""

import sys
import threading
import traceback
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal

from baqcasp_desktop import state
from baqcasp_desktop.ui.controls import ask
from baqcasp_desktop.ui.shell.window import MainWindow


class ErrorReporter(QObject):
    _happened = Signal(str)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.log = state.error_log()
        self._shown: set[str] = set()
        self._showing = False
        # Queued: the exception may come from another thread, or from the middle of painting.
        self._happened.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.catch
        threading.excepthook = lambda hit: self.catch(
            hit.exc_type, hit.exc_value, hit.exc_traceback
        )

    def catch(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        report = "".join(traceback.format_exception(kind, error, trace))
        state.log_error(report)
        self._happened.emit(report)

    def _show(self, report: str) -> None:
        self._window.recovery.autosave()
        text = self.tr("Something went wrong in the application. The details are in {log}")
        text = text.format(log=self.log)
        # A fault in painting comes back with every repaint, so each gets one box.
        if self._showing or report in self._shown:
            self._window.document.said.emit(text)
            return
        self._shown.add(report)
        self._showing = True
        advice = self.tr("Your work is still here. You can carry on, or save it first.")
        choices = [self.tr("&Save my work")] * self._window.files.modified + [self.tr("Carry on")]
        choice = ask(self._window, f"{text}\n\n{advice}", choices, report)
        self._showing = False
        if choice < len(choices) - 1:
            self._window.files.save()
