"""Installs, runs, upgrades and uninstalls the installer in dist/, for the user who runs this."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

LOCAL = Path(os.environ["LOCALAPPDATA"])
FOLDER, CACHE = LOCAL / "Programs" / "BAQCASP", LOCAL / "baqcasp" / "Cache"
COMMAND, WINDOW = FOLDER / "baqcasp.exe", FOLDER / "baqcasp-window.exe"
UNINSTALL = FOLDER / "uninstall.exe"
MENU = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/BAQCASP Desktop.lnk")
FILE_TYPE = r"HKCU\Software\Classes\.baqcasp"
NO_PYTHON = os.environ | {"PATH": str(Path(os.environ["SYSTEMROOT"], "System32"))}
REFUSED = 2


def main() -> None:
    (setup,) = (Path(__file__).resolve().parents[2] / "dist").glob("baqcasp-*-setup.exe")
    expect(run(setup, "/S") == 0, "it installs")
    expect(MENU.exists() and has_file_type(), "with a Start menu entry and the file type")

    shutil.rmtree(CACHE, ignore_errors=True)
    expect(run(COMMAND, "--self-test") == 0, "the self-test passes")
    expect(run(WINDOW, "--self-test") == 0, "also without a console")
    expect(not CACHE.exists(), "nothing had to be compiled")

    for program in (COMMAND, WINDOW):
        check_refusals(setup, program)

    (left_over := FOLDER / "_internal" / "of-the-old-version").touch()
    (plan := FOLDER / "mine.baqcasp").touch()
    expect(run(setup, "/S") == 0 and not left_over.exists(), "it upgrades once nothing runs")
    expect(run(COMMAND, "--version") == 0, "and then starts")

    # The uninstaller hands over to a copy of itself, and returns before that is done.
    run(UNINSTALL, "/S")
    expect(soon(lambda: not has_file_type()) and not MENU.exists(), "it uninstalls")
    expect(files() == {plan}, "leaving only the plan that was saved beside the program")


def check_refusals(setup: Path, program: Path) -> None:
    installed = files()
    with subprocess.Popen([program], env=NO_PYTHON) as running:
        try:
            time.sleep(20)
            expect(running.poll() is None, f"{program.name} keeps its window open")
            expect(run(setup, "/S") == REFUSED, "an upgrade is refused meanwhile")
            # With _?= it runs where it is, and so has a status to give. That takes no quotes.
            status = subprocess.call(f'"{UNINSTALL}" /S _?={FOLDER}')
            expect(status == REFUSED, "so is uninstalling")
            expect(files() == installed, "and neither removed anything")
        finally:
            running.kill()


def run(*command: str | Path) -> int:
    return subprocess.call(command, cwd=Path.home(), env=NO_PYTHON)


def files() -> set[Path]:
    return {path for path in FOLDER.rglob("*") if path.is_file()}


def has_file_type() -> bool:
    return subprocess.run(["reg", "query", FILE_TYPE], capture_output=True).returncode == 0


def soon(holds: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + 120
    while not holds() and time.monotonic() < deadline:
        time.sleep(1)
    return holds()


def expect(holds: bool, what: str) -> None:
    print("ok     " if holds else "FAILED ", what, flush=True)
    if not holds:
        sys.exit(1)


if __name__ == "__main__":
    main()
