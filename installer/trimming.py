"""What PyInstaller would bundle and the application never uses."""

from fnmatch import fnmatch
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports

Entry = tuple[str, str, str]
"""Where it goes in the bundle, where it comes from, and its kind."""

# fmt: off
UNUSED_MODULES = [
    # Other packages in the environment, which libraries import if they find them.
    "IPython", "coverage", "google", "hypothesis", "matplotlib", "mypy", "ortools",
    "pygments", "pytest", "rich", "scipy", "setuptools", "yaml",
    # pdfplumber needs these only to draw a page. Reading its tables does without them.
    "PIL", "pypdfium2", "pypdfium2_raw",
    # Tests, examples and tools.
    "numba.cuda", "numba.np.ufunc.tbbpool", "numba.testing", "numba.tests", "numpy.f2py",
    "numpy.testing", "pulp.tests", "pyqtgraph.examples", "pyqtgraph.opengl", "tkinter",
    # The application opens no connection.
    "PySide6.QtNetwork", "ssl", "_ssl",
    "PySide6.QtDBus", "PySide6.QtTest", "PySide6.QtUiTools", "readline",
]
UNUSED_FILES = [
    "pulp/solverdir/*",
    "*/plugins/egldeviceintegrations/*", "*/plugins/generic/*", "*/plugins/networkinformation/*",
    "*/plugins/tls/*", "*/plugins/platformthemes/*gtk*", "*virtualkeyboard*", "*opengl32sw*",
    *(f"*/plugins/platforms/*q{name}*" for name in ("eglfs", "linuxfb", "minimal", "vk", "vnc")),
    *(f"*/imageformats/*q{name}*" for name in ("icns", "pdf", "tga", "tiff", "wbmp", "webp")),
    "*/translations/qt_*", "*.dist-info/RECORD", "*.dist-info/sboms/*", "*/direct_url.json",
]
# fmt: on


def trimmed(binaries: list[Entry], datas: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Without the unused files, and without the libraries that only those needed."""
    binaries, datas = _used(binaries), _used(datas)
    by_name = {Path(entry[0]).name.lower(): entry for entry in binaries}
    waiting = [entry for entry in binaries if not _only_linked(entry)]
    kept = set(waiting)
    while waiting:
        for name, _ in get_imports(waiting.pop()[1]):
            if (entry := by_name.get(Path(name).name.lower())) and entry not in kept:
                kept.add(entry)
                waiting.append(entry)
    dropped = {Path(entry[0]).name for entry in binaries if entry not in kept}
    return sorted(kept), [entry for entry in datas if Path(entry[0]).name not in dropped]


def _used(entries: list[Entry]) -> list[Entry]:
    return [
        entry
        for entry in entries
        if not any(fnmatch(Path(entry[0]).as_posix(), pattern) for pattern in UNUSED_FILES)
    ]


def _only_linked(entry: Entry) -> bool:
    """Qt's and the system's shared libraries: nothing opens one of these by name."""
    place = Path(entry[0])
    from_system = place.parent == Path() and ".so." in place.name
    return (from_system or "Qt6" in place.name) and "libpython" not in place.name
