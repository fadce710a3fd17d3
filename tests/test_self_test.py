import socket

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
