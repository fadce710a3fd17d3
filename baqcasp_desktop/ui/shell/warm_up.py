"""Imports and compiles in the background while the start page is shown."""

import gc
from importlib import import_module
from multiprocessing.process import BaseProcess

from PySide6.QtCore import QObject, Signal

from baqcasp_desktop.terminal.plans import kernel
from baqcasp_desktop.ui import workers


def import_workspace() -> None:
    """Imports the tabs and the importer. That takes about a second, so call it in a thread."""
    import_module("baqcasp_desktop.ui.shell.workspace")
    import_module("baqcasp_desktop.ui.importing")


class WarmUp(QObject):
    """Compiling is slow and cannot be interrupted, so other processes do it.

    Jobs that need the kernel wait at `workers.kernel_ready`, where they can still be stopped.
    """

    status_changed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._imports = workers.Runner(self, needs_kernel=False)
        self._loader = workers.Runner(self, needs_kernel=False)
        self.compilers: list[BaseProcess] = []
        workers.kernel_ready.clear()

    def start(self) -> None:
        self._imports.start(_import_the_rest, self._compile_unless)

    def close(self) -> None:
        self._imports.abandon()
        self._loader.abandon()
        for compiler in self.compilers:
            compiler.kill()

    def _compile_unless(self, cached: bool) -> None:
        if not cached:
            self.status_changed.emit(self.tr("Preparing the optimiser for this computer, once…"))
            self.compilers = kernel.start_compiling()
        self._loader.start(self._load, self._loaded)

    def _load(self, job: workers.Worker) -> None:
        try:
            for compiler in self.compilers:
                compiler.join()
            # If the other processes failed, loading compiles the kernel here after all.
            if not job.cancelled():
                kernel.load()
        finally:
            workers.kernel_ready.set()

    def _loaded(self, _: None) -> None:
        # What is loaded by now stays for good, and need not be searched for garbage again.
        gc.collect(1)
        gc.freeze()
        self.status_changed.emit("")


def _import_the_rest(job: workers.Worker) -> bool:
    try:
        import_workspace()
        return kernel.is_cached()
    except Exception:
        workers.kernel_ready.set()
        raise
