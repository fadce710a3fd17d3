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
"""Numba compiles on one core. The first takes as long as the rest, so two processes share them."""
_LOADING = threading.Lock()
_loaded: set[str] = set()


def is_cached() -> bool:
    return all(map(_is_cached, ENGINES))


def load() -> None:
    with _LOADING:
        if _loaded.issuperset(ENGINES):
            return
        missing = [engine for engine in ENGINES if not _is_cached(engine)]
        helpers = _compile_in_children([name for name in missing[1:] if name not in sys.modules])
        for engine in ENGINES:
            (_compile if engine in missing else import_module)(engine)
            for helper in helpers:
                helper.join()
        _loaded.update(ENGINES)


def start_compiling() -> list[BaseProcess]:
    """Fills the cache from other processes, which unlike `load` can be stopped."""
    missing = [engine for engine in ENGINES if not _is_cached(engine)]
    return _compile_in_children(missing[:1], missing[1:])


def _compile_in_children(*groups: list[str]) -> list[BaseProcess]:
    """A child for each group of engines. If one cannot be started, `load` does its work."""
    children = []
    with suppress(OSError):
        for engines in filter(None, groups) if processes.can_start() else ():
            children.append(processes.start(_compile, *engines))
    return children


def _compile(*engines: str) -> None:
    """Also stores the list of each engine's files, so that `_is_cached` needs no Numba."""
    from solver.kernel.jit import cache_files

    for engine in engines:
        cache.write(engine, " ".join(cache_files(import_module(engine))).encode())


def _is_cached(engine: str) -> bool:
    listed = cache.read(engine)
    return listed is not None and all(map(cache.read, listed.decode().split()))
