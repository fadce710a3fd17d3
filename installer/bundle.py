"""Builds the self-contained folder in dist/, and from it this system's installer."""

import os
import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from baqcasp_desktop import __version__
from solver.kernel import cache

ROOT = Path(__file__).resolve().parent.parent
HERE, BUILD, DIST = ROOT / "installer", ROOT / "build", ROOT / "dist"
FOLDER = DIST / "baqcasp"
LOGO = ROOT / "resources" / "icons" / "baqcasp.svg"


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    write_icon(BUILD / "baqcasp.ico")
    places = ["--workpath", str(BUILD), "--distpath", str(DIST), str(HERE / "baqcasp.spec")]
    freeze = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level", "WARN"]
    subprocess.run([*freeze, *places], cwd=ROOT, check=True)
    shutil.copytree(BUILD / "baqcasp" / "licences", FOLDER / "licences")
    if platform.machine() in ("x86_64", "AMD64"):
        add_kernel()
    print("Built", windows_installer() if sys.platform == "win32" else linux_archive())


def add_kernel() -> None:
    """Has the bundle compile its own kernel for any PC, so that no first plan waits for one."""
    shipped = FOLDER / "_internal" / cache.SHIPPED.relative_to(ROOT)
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    environment |= {**cache.PORTABLE, "BAQCASP_CACHE": str(shipped)}
    program = FOLDER / ("baqcasp.exe" if sys.platform == "win32" else "baqcasp")
    subprocess.run([program, "--compile-kernel"], env=environment, check=True)
    if not any(shipped.glob("*/*")):
        raise FileNotFoundError(f"No kernel was compiled into {shipped}.")


def write_icon(path: Path) -> None:
    reader = QImageReader(str(LOGO))
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(str(path)):
        raise OSError(f"{path} could not be made from {LOGO.name}: {reader.errorString()}")


def linux_archive() -> Path:
    for path in (LOGO, *(HERE / "linux").iterdir()):
        shutil.copy(path, FOLDER)
    target = DIST / f"baqcasp-{__version__}-linux-{platform.machine()}.tar.gz"
    with tarfile.open(target, "w:gz", compresslevel=6) as archive:
        archive.add(FOLDER, FOLDER.name, filter=_anonymous)
    return target


def _anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def windows_installer() -> Path:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if makensis is None:
        sys.exit(f"{FOLDER} is built. For the installer, install NSIS 3 and run this again.")
    target = DIST / f"baqcasp-{__version__}-setup.exe"
    given = {"VERSION": __version__, "FOLDER": FOLDER, "ICON": BUILD / "baqcasp.ico", "OUT": target}
    defines = [f"-D{name}={value}" for name, value in given.items()]
    subprocess.run([makensis, "-V2", "-WX", *defines, HERE / "windows" / "baqcasp.nsi"], check=True)
    return target


if __name__ == "__main__":
    main()
