"""The compiled kernel on disk: a file for each entry point, verified before it is used.

Numba's own cache will not do. It runs a damaged file, misses a change in a callee's source, and
finds nothing once the program has been installed elsewhere.
"""

import hashlib
import os
import secrets
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from platformdirs import user_cache_path

_SOURCES = Path(__file__).resolve().parent
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_SETTINGS = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX", "NUMBA_BOUNDSCHECK")

SHIPPED = _SOURCES / "compiled"
"""Where a bundle holds the kernel that was compiled with `PORTABLE`."""

# The x86-64-v2 level. Not AVX, which Celerons and Pentiums lacked until 2021.
_PORTABLE_FEATURES = ("cx16", "popcnt", "sahf", "sse3", "ssse3", "sse4.1", "sse4.2")
PORTABLE = {
    "NUMBA_CPU_NAME": "x86-64",
    "NUMBA_CPU_FEATURES": ",".join(f"+{name}" for name in _PORTABLE_FEATURES),
}
"""The environment in which Numba compiles for any such processor."""


def read(name: str) -> bytes | None:
    """None if the file is missing or damaged."""
    for folder in (*_shipped_folders(), own_folder()):
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(data).digest() == checksum:
                return data
    return None


def write(name: str, data: bytes) -> None:
    """Without a writable cache the kernel still works, and is compiled again next time."""
    draft = own_folder() / f"{secrets.token_hex(6)}.tmp"
    with suppress(OSError):
        draft.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(hashlib.sha256(data).digest() + data)
            draft.replace(draft.with_name(name))
        finally:
            draft.unlink(missing_ok=True)


def own_folder() -> Path:
    """The folder for the code that this PC compiles."""
    root = os.environ.get("BAQCASP_CACHE") or user_cache_path("baqcasp", appauthor=False)
    settings = {name: os.environ[name] for name in _SETTINGS if name in os.environ}
    processor = None if PORTABLE.keys() <= settings.keys() else _processor()
    return Path(root, _folder_name(settings, processor))


def is_shipped() -> bool:
    """Whether the program came with a kernel that this processor can run."""
    return bool(_shipped_folders())


def _shipped_folders() -> list[Path]:
    folder = SHIPPED / _folder_name(PORTABLE, None)
    return [folder] if folder.is_dir() and set(_PORTABLE_FEATURES) <= set(_processor()) else []


def _folder_name(settings: dict[str, str], processor: tuple[str, ...] | None) -> str:
    """A hash of all that the machine code depends on. Paths and file times are no part of it."""
    described = repr((_program(), sorted(settings.items()), processor))
    return f"kernel-{hashlib.sha256(described.encode()).hexdigest()[:16]}"


@cache
def _program() -> tuple[str, ...]:
    from llvmlite import __version__, binding

    sources = b"".join(path.read_bytes() for path in sorted(_SOURCES.glob("*.py")))
    versions = (sys.version, __version__, *map(metadata.version, ("numba", "numpy")))
    return hashlib.sha256(sources).hexdigest(), binding.get_process_triple(), *versions


@cache
def _processor() -> tuple[str, ...]:
    """Its name and its features."""
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features()
    except RuntimeError:
        features = {}
    return binding.get_host_cpu_name(), *sorted(name for name in features if features[name])
