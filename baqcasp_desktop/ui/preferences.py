"""What the application remembers between runs: look, layout, folders and recent files."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings, QStandardPaths

MOST_RECENT = 8
MOST_SOURCES = 500


def recall(key: str, default: Any) -> Any:
    """A value of the default's type: a settings file may have been edited, or be cut short."""
    value = QSettings().value(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: Any) -> None:
    QSettings().setValue(key, value)


def folder(purpose: str) -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(recall(f"folders/{purpose}", recall("folders/open", documents)))


def remember_folder(purpose: str, file: Path) -> None:
    remember(f"folders/{purpose}", str(file.parent))


def recent_files() -> list[Path]:
    return [Path(line) for line in recall("recent", "").splitlines()]


def remember_file(file: Path) -> None:
    _set_recent([file.absolute(), *recent_files()])


def forget_file(file: Path) -> None:
    _set_recent([other for other in recent_files() if other != file])


def sources() -> list[Path]:
    """The workbooks and lists that were read lately. No export may replace one of them."""
    return [Path(line) for line in recall("sources", "").splitlines()]


def remember_sources(files: list[Path]) -> None:
    latest = list(dict.fromkeys([*(file.absolute() for file in files), *sources()]))
    remember("sources", "\n".join(map(str, latest[:MOST_SOURCES])))


def _set_recent(files: list[Path]) -> None:
    remember("recent", "\n".join(map(str, list(dict.fromkeys(files))[:MOST_RECENT])))
