import gc

import pytest
from PySide6.QtCore import QEvent, QSettings

from baqcasp_desktop.ui import workers


@pytest.fixture(autouse=True)
def own_desk(qapp, tmp_path, monkeypatch):
    """Keeps a test off the user's settings and folders, and ends the jobs that it started."""
    desk = tmp_path / "desk"
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "BAQCASP_STATE"):
        monkeypatch.setenv(name, str(desk / name.lower()))
    qapp.setOrganizationName("BAQCASP")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(desk))
    # As in the application: a collection on a worker thread would destroy widgets there.
    gc.disable()
    yield
    # With no display, Qt would free what was copied only after Python has ended, and crash.
    qapp.clipboard().clear()
    workers.finish_all()
    workers.kernel_ready.set()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()
