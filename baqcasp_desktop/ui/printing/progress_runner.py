"""Runs an export off the GUI thread and, if it takes a while, shows its progress and Cancel."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from baqcasp_desktop.files.export.progress import Cancelled, ExportProgress
from baqcasp_desktop.ui.controls import label
from baqcasp_desktop.ui.workers import Runner, Worker

SHOWN_AFTER_MS = 400


class ProgressRunner(Runner):
    def __init__(self, window: QWidget, needs_kernel: bool = False) -> None:
        super().__init__(window, needs_kernel)
        self.dialog = QProgressDialog(window)
        self.dialog.reset()  # Or it would open by itself after four seconds.
        self.dialog.setWindowModality(Qt.WindowModality.WindowModal)
        self.dialog.setMinimumWidth(380)
        self.dialog.setLabel(label())
        # Set directly: a modal dialog's own `setValue` runs the event loop.
        self._bar = QProgressBar()
        self.dialog.setBar(self._bar)
        self._stopped: Callable[[], object] = lambda: None
        self._opening = QTimer(self, singleShot=True, interval=SHOWN_AFTER_MS)
        self._opening.timeout.connect(self.dialog.show)
        self.dialog.canceled.connect(self._cancel)
        self.busy_changed.connect(self._close)
        self.destroyed.connect(self.dialog.deleteLater)

    def watch(
        self,
        title: str,
        work: Callable[[ExportProgress], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object] | None = None,
        stopped: Callable[[], object] = lambda: None,
    ) -> None:
        """Exactly one of the three callbacks is called, unless newer work replaces this."""

        def run(job: Worker) -> Any:
            return work(ExportProgress(lambda *told: job.report(told), job.cancelled))

        def succeeded(result: Any) -> None:
            self._stopped = lambda: None
            self._close()
            done(result)

        def raised(error: Exception) -> None:
            if isinstance(error, Cancelled):
                return
            self._stopped = lambda: None
            self._close()
            if failed is None:
                raise error
            failed(error)

        self.start(run, succeeded, raised, self._show)
        self._stopped = stopped
        self.dialog.setWindowTitle(title)
        self._show((0.0, title))
        self._opening.start()

    def _show(self, told: tuple[float, str]) -> None:
        share, text = told
        self._bar.setValue(round(100 * share))
        self.dialog.setLabelText(text or self.dialog.windowTitle())

    def _cancel(self) -> None:
        self._opening.stop()
        self.stop()

    def _close(self, busy: bool = False) -> None:
        """Work that ends with no result and no error was stopped."""
        if not busy:
            self._opening.stop()
            self.dialog.hide()
            stopped, self._stopped = self._stopped, lambda: None
            stopped()
