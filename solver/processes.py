"""Child processes that start alike on every system, and never outlive their parent."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess
from types import ModuleType

_STARTING = threading.Lock()


def can_start() -> bool:
    """Python lets no daemon process have children."""
    return not multiprocessing.current_process().daemon


def start(work: Callable[..., object], *arguments: object) -> BaseProcess:
    context = multiprocessing.get_context("spawn")
    child = context.Process(target=_serve, args=(work, arguments), daemon=True)
    with _STARTING, _only_our_code():
        child.start()
    return child


@contextmanager
def _only_our_code() -> Iterator[None]:
    """A spawned child would run its parent's script, and modules in the working folder."""
    main, safe_path = sys.modules["__main__"], os.environ.get("PYTHONSAFEPATH")
    sys.modules["__main__"] = ModuleType("__main__")
    os.environ["PYTHONSAFEPATH"] = safe_path or "1"
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        if not safe_path:
            del os.environ["PYTHONSAFEPATH"]


def _serve(work: Callable[..., object], arguments: tuple[object, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to answer.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    work(*arguments)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
