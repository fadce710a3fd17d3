"""Sets up a clone in `.venv`, then opens the application or runs a task.

    python installer/bootstrap.py [run] [ARGUMENT...]   the application; arguments go to baqcasp
    python installer/bootstrap.py test [ARGUMENT...]    the tests; arguments go to pytest
    python installer/bootstrap.py bundle                this system's installer, in dist/

It needs only Python, and a network the first time.
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# Each task's extra packages, and the module that it runs.
TASKS = {
    "run": ("", "baqcasp_desktop"),
    "test": ("[dev]", "pytest"),
    "bundle": ("[bundle]", "installer.bundle"),
}

# What Qt loads from the system, and Debian's package for each.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - any Python may run this script.
        sys.exit("BAQCASP Desktop needs Python 3.11 or later.")
    task = arguments.pop(0) if arguments and arguments[0] in TASKS else "run"
    extras, module = TASKS[task]
    try:
        install_system_packages(task)
        install_python_packages(extras)
    except subprocess.CalledProcessError as error:
        sys.exit(f"Set-up stopped at: {' '.join(map(str, error.cmd))}\nMend that and run it again.")
    # The application runs in the caller's folder, and -P keeps it from importing what lies there.
    folder, flags = (None, ["-P"]) if task == "run" else (ROOT, [])
    command = [str(PYTHON), *flags, "-m", module, *arguments]
    return subprocess.run(command, cwd=folder, check=False).returncode


def install_system_packages(task: str) -> None:
    if sys.platform != "linux":
        return
    missing = [package for library, package in QT_LIBRARIES.items() if not _loads(library)]
    if not any(Path("/usr/share/fonts").rglob("*.[ot]tf")):
        missing.append("fonts-dejavu-core")
    if find_spec("ensurepip") is None:
        missing.append(f"python3.{sys.version_info.minor}-venv")
    if task == "bundle" and not shutil.which("objdump"):
        missing.append("binutils")
    if not missing:
        return
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    if not all(map(shutil.which, [*as_root, "apt-get"])):
        print("Qt may not start without these, by Debian's names:", *missing, file=sys.stderr)
        return
    print("Installing system packages:", *missing, flush=True)
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    # One unreachable source fails the update, though the others may have all that is needed.
    subprocess.run([*apt, "update"], check=False)
    subprocess.run([*apt, "install", "-y", "--no-install-recommends", *missing], check=True)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_python_packages(extras: str) -> None:
    """Does nothing, and needs no network, if the same was installed before."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp = VENV / f"installed-{hashlib.sha256(wanted + f'{ROOT}{extras}'.encode()).hexdigest()}"
    if stamp.exists():
        return
    print("Installing Python packages in .venv. This takes a few minutes, once.", flush=True)
    subprocess.run([sys.executable, "-m", "venv", VENV], cwd=ROOT, check=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "-c", "constraints.txt", "-e", f".{extras}"], cwd=ROOT, check=True)
    stamp.touch()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
