"""Compiles the kernel, or reads it from the cache. Imports Numba only in `load`."""

import sys
import threading
from contextlib import suppress
from importlib import import_module
from multiprocessing.process import BaseProcess

from solver import processes
from solver.kernel import cache

ENGINES = (
    "solver.kernel.layout_engine",
    "solver.kernel.schedule_engine",
    "solver.kernel.bound_engine",
    "solver.kernel.split_engine",
)
_LOADING = threading.Lock()
_loaded: set[str] = set()


def is_cached() -> bool:
    return all(map(_is_cached, ENGINES))


def load() -> None:
    with _LOADING:
        if _loaded.issuperset(ENGINES):
            return
        missing = [engine for engine in ENGINES if not _is_cached(engine)]
        # Numba compiles on one core, so other processes put the other engines in the cache.
        helpers = _compile_in_children([name for name in missing[1:] if name not in sys.modules])
        for engine in ENGINES:
            (_compile if engine in missing else import_module)(engine)
            for helper in helpers:
                helper.join()
        _loaded.update(ENGINES)


def start_compiling() -> list[BaseProcess]:
    """Fills the cache from other processes, which unlike `load` can be stopped."""
    return _compile_in_children([engine for engine in ENGINES if not _is_cached(engine)])


def _compile_in_children(engines: list[str]) -> list[BaseProcess]:
    """If a child process cannot be started, `load` compiles that engine itself."""
    children = []
    with suppress(OSError):
        for engine in engines if processes.can_start() else ():
            children.append(processes.start(_compile, engine))
    return children


def _compile(engine: str) -> None:
    """Also stores the list of the engine's files, so that `_is_cached` needs no Numba."""
    from solver.kernel.jit import cache_files

    cache.write(engine, " ".join(cache_files(import_module(engine))).encode())


def _is_cached(engine: str) -> bool:
    listed = cache.read(engine)
    return listed is not None and all(map(cache.read, listed.decode().split()))
