"""The folder for the error log and the autosaved copies. It needs no Qt, which may have failed."""

import logging
import os
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from platformdirs import user_state_path

from baqcasp_desktop import __version__


def folder() -> Path:
    return Path(os.environ.get("BAQCASP_STATE") or user_state_path("baqcasp", appauthor=False))


def error_log() -> Path:
    return folder() / "errors.log"


def log_error(report: str) -> None:
    with suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(error_log(), "a", 1_000_000, 1, encoding="utf-8")
        handler.setFormatter(logging.Formatter(f"%(asctime)s {__version__} %(message)s"))
        handler.emit(logging.makeLogRecord({"msg": report}))
        handler.close()
