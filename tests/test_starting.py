"""How the application and its children start and end."""

import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from baqcasp_desktop import __version__, start_failure, state
from baqcasp_desktop.cli import main
from installer import bootstrap
from solver import processes

ROOT = Path(__file__).parents[1]

# The child shares its parent's output, which therefore ends only when both have.
PARENT = """
import time
from solver import processes
processes.start(exec, "import time; print('child', flush=True); time.sleep(300)")
time.sleep(300)
"""


@pytest.fixture
def shown(tmp_path, monkeypatch):
    """What someone is shown who started it with a double-click."""
    boxes = []
    monkeypatch.setenv("BAQCASP_STATE", str(tmp_path))
    monkeypatch.setattr(sys, "__stderr__", None)
    monkeypatch.setattr(start_failure, "_show", boxes.append)
    return boxes


@pytest.fixture
def strangers(tmp_path, monkeypatch):
    """A working folder with other people's modules, named like ours and Python's."""
    for name in ("solver", "resources", "argparse", "multiprocessing"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(77)", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def test_a_library_that_will_not_load_is_shown_and_logged(shown, monkeypatch):
    monkeypatch.setitem(sys.modules, "baqcasp_desktop.ui.app", None)
    assert main([]) == 2
    (text,) = shown
    assert "baqcasp_desktop.ui.app" in text
    assert str(state.error_log()) in text
    assert "Traceback" in state.error_log().read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="there Qt waits at a box of its own")
def test_a_platform_plugin_that_will_not_load_is_logged(shown):
    environment = os.environ | {"QT_QPA_PLATFORM": "missing", "PATH": ""}
    command = [sys.executable, "-m", "baqcasp_desktop"]
    assert subprocess.run(command, cwd=ROOT, env=environment, capture_output=True).returncode == 2
    assert "platform plugin" in state.error_log().read_text(encoding="utf-8")


def test_a_windows_too_old_for_qt_is_named(shown, monkeypatch):
    old = SimpleNamespace(**vars(sys))
    old.platform, old.getwindowsversion = "win32", lambda: SimpleNamespace(build=17134)
    monkeypatch.setattr(start_failure, "sys", old)
    assert main([]) == 2
    assert "Windows 10 version 1809" in shown[0]
    script = (ROOT / "installer" / "windows" / "baqcasp.nsi").read_text(encoding="utf-8")
    assert re.findall(r"AtLeastBuild} (\d+)", script) == [str(start_failure.OLDEST_WINDOWS_BUILD)]


def test_modules_in_the_working_folder_are_not_run(strangers):
    command = [sys.executable, "-m", "baqcasp_desktop", "--version"]
    assert __version__ in subprocess.run(command, capture_output=True, text=True).stdout


def test_nor_are_they_by_a_child(strangers):
    child = processes.start(abs, 0)
    child.join()
    assert child.exitcode == 0


def test_nor_by_the_set_up(strangers, monkeypatch):
    Path("baqcasp_desktop.py").write_text("raise SystemExit(77)", encoding="utf-8")
    monkeypatch.setattr(bootstrap, "PYTHON", sys.executable)
    for step in ("install_system_packages", "install_python_packages"):
        monkeypatch.setattr(bootstrap, step, lambda _: None)
    assert bootstrap.main(["--version"]) == 0


def test_a_child_ends_when_its_parent_is_killed():
    with subprocess.Popen([sys.executable, "-c", PARENT], cwd=ROOT, stdout=subprocess.PIPE) as ran:
        assert ran.stdout.readline().strip() == b"child"
        ran.kill()
        assert ran.communicate(timeout=120)[0] == b""
