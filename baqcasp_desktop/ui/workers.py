"""Slow work, off the GUI thread."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

PAINTING_SECONDS = 0.04

_running: set["Worker"] = set()

kernel_ready = threading.Event()
"""Cleared while the kernel is first compiled in another process, which can be stopped."""
kernel_ready.set()


class Worker(QThread):
    """Runs `work(job)`, which may call `job.report` and should poll `job.cancelled`."""

    reported = Signal(object)
    succeeded = Signal(object)
    failed = Signal(object)

    def __init__(self, work: Callable[["Worker"], Any], needs_kernel: bool) -> None:
        super().__init__()
        self._work, self._needs_kernel = work, needs_kernel
        self._cancel = threading.Event()

    def cancel(self) -> None:
        self._cancel.set()

    def cancelled(self) -> bool:
        return self._cancel.is_set()

    def report(self, value: object) -> None:
        self.reported.emit(value)

    def let_window_paint(self) -> None:
        """For work that follows an edit, and would take the interpreter from its redrawing."""
        self._cancel.wait(PAINTING_SECONDS)

    def run(self) -> None:
        while self._needs_kernel and not kernel_ready.wait(0.05):
            if self.cancelled():
                return
        try:
            result = self._work(self)
        except Exception as error:
            self.failed.emit(error)
        else:
            self.succeeded.emit(result)


class Runner(QObject):
    """Runs one job at a time for a view. A new job supersedes the last, whose answer is dropped.

    The callbacks run on the GUI thread. An error without a callback is raised there.
    """

    busy_changed = Signal(bool)

    def __init__(self, parent: QObject, needs_kernel: bool = True) -> None:
        super().__init__(parent)
        self._needs_kernel = needs_kernel
        self._job: Worker | None = None
        self._callbacks: dict[str, Callable[[Any], object] | None] = {}

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self,
        work: Callable[[Worker], Any],
        on_result: Callable[[Any], object],
        on_error: Callable[[Any], object] | None = None,
        on_report: Callable[[Any], object] | None = None,
    ) -> None:
        self.stop()
        was_busy = self.busy
        self._job = job = Worker(work, self._needs_kernel)
        self._callbacks = {"result": on_result, "error": on_error, "report": on_report}
        job.succeeded.connect(self._succeeded)
        job.failed.connect(self._failed)
        job.reported.connect(self._reported)
        job.finished.connect(self._finished)
        # A running QThread must outlive the view that started it.
        _running.difference_update([old for old in _running if old.isFinished()])
        _running.add(job)
        job.start()
        if not was_busy:
            self.busy_changed.emit(True)

    def stop(self) -> None:
        """Asks the job to finish early. What it then returns is still delivered."""
        if self._job:
            self._job.cancel()

    def abandon(self) -> None:
        """Stops the job and drops its answer."""
        if self._job:
            self._job.cancel()
            self._job = None
            self.busy_changed.emit(False)

    def _is_current(self) -> bool:
        return self._job is not None and self.sender() is self._job

    def _succeeded(self, result: object) -> None:
        if self._is_current() and (callback := self._callbacks["result"]):
            callback(result)

    def _failed(self, error: Exception) -> None:
        if self._is_current():
            if (callback := self._callbacks["error"]) is None:
                raise error
            callback(error)

    def _reported(self, value: object) -> None:
        if self._is_current() and (callback := self._callbacks["report"]):
            callback(value)

    def _finished(self) -> None:
        if self._is_current():
            self._job = None
            self.busy_changed.emit(False)


def finish_all() -> None:
    """Stops every job and waits for it, as the application must before it exits."""
    for job in _running:
        job.cancel()
    for job in _running:
        job.wait()
