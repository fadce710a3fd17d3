"""Gathers the licence of everything that a bundle holds."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from PySide6.QtCore import qVersion

from installer import components

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_QT = ("pyside6_essentials", "shiboken6")
_QT_NOTE = """
Qt and Qt for Python {version} are used under the GNU Lesser General Public License, version 3.
They are separate, unchanged shared libraries under _internal, which you may replace. Their source
code is at these addresses:

https://download.qt.io/archive/qt/{release}/{version}/single/
https://download.qt.io/official_releases/QtForPython/pyside6/

Qt/COMPONENTS.txt lists the third-party code in the modules of Qt that are bundled, on any system.
The full notice of each is in Qt's source code, and at
https://doc.qt.io/qt-{release}/licenses-used-in-qt.html
"""


def write(sources: Iterable[str | None], folder: Path) -> None:
    """`sources` are the files that were bundled. Raises if a package has no licence text."""
    shutil.rmtree(folder, ignore_errors=True)
    bundled = {Path(source).resolve() for source in sources if source}
    lines = [f"Python {platform.python_version()}"]
    homes = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    _copy([path for home in homes for path in home.glob("LICENSE.txt")][:1], folder / "Python")
    for package in sorted(metadata.distributions(), key=lambda package: package.name.lower()):
        files = [Path(str(file.locate())).resolve() for file in package.files or ()]
        if not bundled.isdisjoint(files) or package.name == "pyinstaller":
            _copy(_texts(package, files), folder / package.name)
            lines.append(f"{package.name} {package.version}")
            if package.name.lower() not in _QT and (parts := components.of_wheel(files)):
                components.write(parts, folder / package.name)
    _copy([components.standard_text(name) for name in ("LGPL-3.0", "GPL-3.0")], folder / "Qt")
    components.write(components.of_qt(qVersion()), folder / "Qt")
    lines.append(f"Qt {qVersion()}")
    for name in _system_packages(bundled):
        _copy([Path("/usr/share/doc", name, "copyright")], folder / name)
        lines.append(f"{name} (system library)")
    if (common := Path("/usr/share/common-licenses")).is_dir():
        # Debian's copyright files refer to these.
        _copy(sorted(common.iterdir()), folder / "common-licenses")
    heading = (
        "BAQCASP Desktop bundles the following. Each has a folder here with its licence, and with\n"
        "COMPONENTS.txt if its makers list other code that is compiled into it.\n"
    )
    qt = _QT_NOTE.format(version=qVersion(), release=components.QT_RELEASE)
    (folder / "README.txt").write_text("\n".join([heading, *lines, qt]), encoding="utf-8")


def _texts(package: metadata.Distribution, files: list[Path]) -> list[Path]:
    named = (file for file in files if _LICENCE_FILE.search(file.name) or "licenses" in file.parts)
    texts = [file for file in named if file.suffix not in (".py", ".pyc")]
    if package.name.lower() in _QT:
        texts += [components.standard_text(name) for name in ("LGPL-3.0", "GPL-3.0")]
    elif not texts:
        # The package names its licence and does not ship the text.
        fields = package.metadata.json
        name = fields.get("license_expression") or fields.get("license")
        texts = [
            components.standard_text(str(name)),
            *(file for file in files if file.name == "METADATA"),
        ]
    return texts


def _system_packages(bundled: set[Path]) -> list[str]:
    libraries = [path for path in bundled if path.is_relative_to("/usr/lib") and ".so" in path.name]
    if not libraries or not shutil.which("dpkg-query"):
        return []
    search = ["dpkg-query", "--search", *(f"*/{path.name}" for path in libraries)]
    found = subprocess.run(search, capture_output=True, text=True, check=False).stdout
    return sorted({line.split(":")[0] for line in found.splitlines()})


def _copy(texts: list[Path], folder: Path) -> None:
    if not texts:
        raise FileNotFoundError(f"No licence text was found for {folder.name}.")
    folder.mkdir(parents=True, exist_ok=True)
    for text in texts:
        taken = len(list(folder.glob(f"*{text.name}")))
        shutil.copyfile(text, folder / (f"{taken + 1}-{text.name}" if taken else text.name))
