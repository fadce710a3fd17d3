"""Output that survives any code page, a closed pipe and having no console at all."""

import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.translation import tr
from solver.outcome import Progress

DONE, NO_PLAN, UNUSABLE = 0, 1, 2
_WIDTH = 78
_PLAIN = str.maketrans(
    {"≤": "<=", "–": "-", **{chr(code): "?" for code in (*range(10), *range(11, 32), 127)}}
)


def prepare() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def has_display() -> bool:
    told = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))
    return told or sys.platform in ("win32", "darwin")


def say(text: str) -> None:
    _write(sys.stdout, text.translate(_PLAIN) + "\n")


def remark(text: str) -> None:
    _write(sys.stderr, text.translate(_PLAIN) + "\n")


def status(text: str) -> None:
    """A line that the next one overwrites. Only a terminal gets it."""
    if sys.stderr.isatty():
        _write(sys.stderr, f"\r{text[:_WIDTH]:<{_WIDTH}}\r")


def show_progress(progress: Progress) -> None:
    best = "-" if progress.objective is None else formats.hours(progress.objective)
    text = tr("{share:4.0%} {method}  best {best}  bound {bound}  (Ctrl-C keeps the best)")
    bound = formats.hours(progress.lower_bound)
    status(text.format(share=progress.fraction, method=progress.method, best=best, bound=bound))


@contextmanager
def stop_on_ctrl_c() -> Iterator[Callable[[], bool]]:
    """Yields whether Ctrl-C was pressed. A second press interrupts as usual."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed.is_set
        return

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, note)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)


def _write(stream: TextIO, text: str) -> None:
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        # The reader has gone, as `head` does. Python would complain again as it exits.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
