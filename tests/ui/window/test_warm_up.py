import time

import pytest

from baqcasp_desktop.terminal.plans import kernel as loading
from baqcasp_desktop.ui import workers
from baqcasp_desktop.ui.shell.warm_up import WarmUp
from solver import processes


@pytest.fixture
def loads(monkeypatch):
    made = []
    monkeypatch.setattr(loading, "load", lambda: made.append("loaded"))
    return made


@pytest.fixture
def first_start(qtbot, monkeypatch, loads):
    """With no kernel in the cache, and a compiler that takes until it is killed."""
    monkeypatch.setattr(loading, "is_cached", lambda: False)
    monkeypatch.setattr(loading, "start_compiling", lambda: [processes.start(time.sleep, 600)])
    made = WarmUp(None)
    with qtbot.waitSignal(made.status_changed, timeout=120_000):
        made.start()
    yield made
    made.close()


def test_jobs_wait_for_the_first_compilation(qtbot, first_start, loads):
    assert not workers.kernel_ready.is_set()
    with qtbot.waitSignal(first_start.status_changed, timeout=120_000):
        first_start.compilers[0].kill()
    assert (workers.kernel_ready.is_set(), loads) == (True, ["loaded"])


def test_closing_ends_the_first_compilation(first_start, loads):
    first_start.close()
    workers.finish_all()
    assert (first_start.compilers[0].is_alive(), loads) == (False, [])
