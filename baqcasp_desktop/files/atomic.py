"""Writes a file so that it is always either the old one or the new one, whole."""

import errno
import os
import secrets
import time
from contextlib import suppress
from pathlib import Path

from baqcasp_desktop.files.errors import refusal
from baqcasp_desktop.files.permissions import copy_permissions
from baqcasp_desktop.translation import tr

_PAUSES = (0.02, 0.05, 0.1, 0.3)
"""Windows refuses to replace a file while a virus scanner or an indexer has a look at it."""


def previous_copy(path: Path) -> Path:
    return path.with_name(f"{path.name}.bak")


def is_same_file(one: Path, other: Path) -> bool:
    """Also through a link, or under another spelling on a drive that ignores case."""
    with suppress(OSError):
        return one.samefile(other)
    return one.resolve() == other.resolve()


def write_atomically(path: Path, data: bytes, keep_previous: bool = False) -> None:
    """Raises `FileError`, and then leaves what was there as it was."""
    try:
        if path.is_char_device() or path.is_fifo():
            path.write_bytes(data)
            return
        target = path.resolve()  # Through a link, not over it.
        if target.is_dir():
            raise refusal(path, tr("This is a folder. Give a file's name."))
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        _swap_in(target, data, keep_previous and target.exists(), like=target)
    except OSError as error:
        raise refusal(path, _explained(error, path)) from error


def _swap_in(path: Path, data: bytes, keep_previous: bool, like: Path) -> None:
    """`like` is the file whose permissions it takes."""
    draft = path.with_name(f"~{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            copy_permissions(like, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if keep_previous and (before := path.read_bytes()) != data:
            _swap_in(previous_copy(path), before, keep_previous=False, like=like)
        for pause in _PAUSES:
            with suppress(PermissionError):
                draft.replace(path)
                return
            time.sleep(pause)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _explained(error: OSError, path: Path) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        text = tr("The disk is full. Make room, or save it on another drive.")
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        text = tr("The folder {folder} is not there. Choose another.")
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        text = tr(
            "It is open in another program, such as Excel, or it or its folder is read-only. "
            "Close it there and try again, or save it elsewhere."
        )
    else:
        text = tr("It cannot be written ({cause}). Try again, or save it elsewhere.")
    return text.format(folder=path.absolute().parent, cause=error.strerror or error)
