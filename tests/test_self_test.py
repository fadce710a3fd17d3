import os
import socket
import subprocess
import sys

from baqcasp_desktop import __version__
from baqcasp_desktop.cli import main, self_test


def test_the_round_passes_without_opening_a_socket(qapp, capsys, monkeypatch):
    opened = []
    monkeypatch.setattr(socket.socket, "__init__", lambda *arguments: opened.append(arguments))
    assert main(["--self-test"]) == 0
    report = capsys.readouterr().out
    assert __version__ in report
    assert "proven optimal" in report
    assert opened == []


def test_a_failing_step_is_named(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(self_test, "sample_tables", (tmp_path / "missing").read_bytes)
    assert main(["--self-test"]) == 1
    assert "FAILED  Sample: FileNotFoundError" in capsys.readouterr().out


WITHOUT_FONTS = """
from PySide6.QtWidgets import QApplication
from baqcasp_desktop.cli import self_test
app = QApplication(["test", "-platform", "offscreen"])
self_test._Checks.prove = lambda _: "left out"
self_test.run()
"""


def test_having_no_fonts_fails(tmp_path, pytestconfig):
    (settings := tmp_path / "fonts.conf").write_text("<fontconfig/>", encoding="utf-8")
    environment = os.environ | {"FONTCONFIG_FILE": str(settings), "QT_QPA_FONTDIR": str(tmp_path)}
    command = [sys.executable, "-c", WITHOUT_FONTS]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, env=environment, capture_output=True)
    assert b"FAILED  PDF: RuntimeError: it has no text" in done.stdout
