"""Child processes that start alike on every system, and never outlive their parent."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from multiprocessing.process import BaseProcess
from types import ModuleType

_STARTING = threading.Lock()


def can_start() -> bool:
    """Python lets no daemon process have children."""
    return not multiprocessing.current_process().daemon


def start(work: Callable[..., object], *arguments: object) -> BaseProcess:
    context = multiprocessing.get_context("spawn")
    child = context.Process(target=_serve, args=(work, arguments), daemon=True)
    # A spawned child imports its parent's script, and so would run one without a main guard.
    with _STARTING:
        main = sys.modules["__main__"]
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            child.start()
        finally:
            sys.modules["__main__"] = main
    return child


def _serve(work: Callable[..., object], arguments: tuple[object, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to answer.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    work(*arguments)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
