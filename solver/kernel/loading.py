"""Where the compiled kernel is kept, and whether it is there. Imports Numba only in `load`."""

import hashlib
import os
import platform
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib import import_module, metadata
from pathlib import Path

from platformdirs import user_cache_path

from solver import processes

ENGINES = ("solver.kernel.layout_engine", "solver.kernel.schedule_engine")
_LOADING = threading.Lock()


@cache
def cache_folder() -> Path:
    """Named after all the kernel's sources, since Numba misses a change in a callee's file."""
    sources = Path(__file__).resolve().parent
    digest = hashlib.sha256(f"{sources} {sys.version} {platform.processor()}".encode())
    digest.update(metadata.version("numba").encode())
    for source in sorted(sources.glob("*.py")):
        digest.update(source.read_bytes())
        # Numba compiles again when a file's time changes, as after a new installation.
        digest.update(str(source.stat().st_mtime_ns).encode())
    root = os.environ.get("BAQCASP_CACHE") or user_cache_path("baqcasp", appauthor=False)
    return Path(root, f"kernel-{digest.hexdigest()[:16]}")


def is_cached() -> bool:
    return (cache_folder() / "complete").exists()


def load() -> None:
    """Compiles the kernel, or reads it from the cache."""
    layouts, schedules = ENGINES
    with _LOADING:
        # Numba compiles on one core, so a second process puts half the kernel in the cache.
        child = None
        if schedules not in sys.modules and not is_cached() and processes.can_start():
            with suppress(OSError):
                child = processes.start(import_module, schedules)
        import_module(layouts)
        if child:
            child.join()
        import_module(schedules)
    # Without a writable cache the kernel still works, and is compiled again next time.
    with suppress(OSError):
        (cache_folder() / "complete").touch()
