"""What is slow the first time, done while the planner looks at the start page."""

import gc
import sys
from importlib import import_module

from PySide6.QtCore import QObject, QProcess, Signal

from baqcasp_desktop.ui import jobs
from solver.kernel import loading


def import_workspace() -> None:
    """All that the start page does without. Takes a second or so, so call it in a thread."""
    import_module("baqcasp_desktop.ui.shell.workspace")
    import_module("baqcasp_desktop.ui.importing")


def compile_command() -> list[str]:
    module = [] if getattr(sys, "frozen", False) else ["-m", "baqcasp_desktop"]
    return [sys.executable, *module, "--compile-kernel"]


class WarmUp(QObject):
    """Compiling takes half a minute and cannot be interrupted, so another process does it.

    Jobs that need the kernel wait at `jobs.kernel_ready`, where they can still be stopped.
    """

    status_changed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._imports = jobs.Runner(self, needs_kernel=False)
        self._loader = jobs.Runner(self, needs_kernel=False)
        self.compiler = QProcess(self)
        self.compiler.setStandardOutputFile(QProcess.nullDevice())
        self.compiler.setStandardErrorFile(QProcess.nullDevice())
        self.compiler.stateChanged.connect(self._load_when_compiled)
        self._closing = False
        jobs.kernel_ready.clear()

    def start(self) -> None:
        self._imports.start(_import_the_rest, self._compile_unless)

    def close(self) -> None:
        self._closing = True
        self._imports.abandon()
        self.compiler.kill()
        self.compiler.waitForFinished(2000)

    def _compile_unless(self, cached: bool) -> None:
        if cached:
            self._load()
        else:
            self.status_changed.emit(self.tr("Preparing the optimiser for this computer, once…"))
            program, *arguments = compile_command()
            self.compiler.start(program, arguments)

    def _load_when_compiled(self, state: QProcess.ProcessState) -> None:
        # If the other process failed, loading compiles the kernel here after all.
        if state == QProcess.ProcessState.NotRunning and not self._closing:
            self._load()

    def _load(self) -> None:
        self._loader.start(_load_kernel, self._loaded)

    def _loaded(self, _: None) -> None:
        # What is loaded by now stays for good, and need not be searched for garbage again.
        gc.collect(1)
        gc.freeze()
        self.status_changed.emit("")


def _import_the_rest(job: jobs.Job) -> bool:
    try:
        import_workspace()
        return loading.is_cached()
    except Exception:
        jobs.kernel_ready.set()
        raise


def _load_kernel(job: jobs.Job) -> None:
    try:
        loading.load()
    finally:
        jobs.kernel_ready.set()
