"""Saves a project where other planners may be saving too, as in a shared folder."""

import hashlib
from pathlib import Path

from PySide6.QtCore import QLockFile

from baqcasp_desktop.files.errors import refusal
from baqcasp_desktop.files.project_file import save_project
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.translation import tr

LOCK_WAIT_MS = 10_000


class OtherVersion(Exception):
    """The file holds something that this planner has not seen."""

    def __init__(self, found: str) -> None:
        self.found = found


def fingerprint(path: Path) -> str | None:
    """By content, since the clocks of shared drives cannot be trusted. None if it is unreadable."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def save_over(seen: str | None, project: Project, path: Path) -> str | None:
    """Saves only if the file is missing or has the fingerprint `seen`, and returns the new one.

    A lock file beside the project keeps others from saving between the comparison and the write.
    """
    lock = QLockFile(f"{path.resolve()}.lock")
    # Where no lock can be made the project cannot be written either, and saving says why.
    if not lock.tryLock(LOCK_WAIT_MS) and lock.error() == QLockFile.LockError.LockFailedError:
        raise refusal(path, tr("Someone else is saving it at this moment. Try again shortly."))
    try:
        if (found := fingerprint(path)) and found != seen:
            raise OtherVersion(found)
        save_project(project, path)
        return fingerprint(path)
    finally:
        lock.unlock()
