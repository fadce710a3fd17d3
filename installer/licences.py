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

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_QT = ("pyside6_essentials", "shiboken6")
_QT_NOTE = """
Qt and Qt for Python are used under the GNU Lesser General Public License, version 3. They are
separate, unchanged shared libraries under _internal, which you may replace. Their source code is
published by The Qt Company. The .spdx files list the third-party code within them.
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
    for name in _system_packages(bundled):
        _copy([Path("/usr/share/doc", name, "copyright")], folder / name)
        lines.append(f"{name} (system library)")
    if (common := Path("/usr/share/common-licenses")).is_dir():
        # Debian's copyright files refer to these.
        _copy(sorted(common.iterdir()), folder / "common-licenses")
    heading = "BAQCASP Desktop bundles the following. Each has a folder here with its licence.\n"
    (folder / "README.txt").write_text("\n".join([heading, *lines, _QT_NOTE]), encoding="utf-8")


def _texts(package: metadata.Distribution, files: list[Path]) -> list[Path]:
    texts = [file for file in files if _LICENCE_FILE.search(file.name) and file.suffix != ".pyc"]
    standard = Path(str(metadata.distribution("spdx").locate_file("spdx/data")))
    if package.name.lower() in _QT:
        texts += [standard / f"{name}.txt" for name in ("LGPL-3.0", "GPL-3.0", "ICU")]
        texts += [file for file in files if file.suffix == ".spdx" and "tools" not in file.name]
    elif not texts:
        # The package names its licence and does not ship the text.
        fields = package.metadata.json
        name = fields.get("license_expression") or fields.get("license")
        texts = [standard / f"{name}.txt", *(file for file in files if file.name == "METADATA")]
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
