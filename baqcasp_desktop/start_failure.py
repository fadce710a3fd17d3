"""Says why the window did not open, to someone who may have no console.

Qt or NumPy may be what failed, so this imports neither, and its text is not translated.
"""

import ctypes
import shutil
import subprocess
import sys
import traceback
from contextlib import suppress

from baqcasp_desktop import state

OLDEST_WINDOWS_BUILD = 17763
"""Windows 10 version 1809, the oldest that Qt supports."""

_TITLE = "BAQCASP Desktop"
_ERROR_ICON = 0x10


class OldWindowsError(Exception):
    pass


def check_windows_version() -> None:
    if sys.platform == "win32" and sys.getwindowsversion().build < OLDEST_WINDOWS_BUILD:
        raise OldWindowsError("it needs Windows 10 version 1809 or later")


def report(error: Exception) -> None:
    state.log_error("".join(traceback.format_exception(error)))
    cause = str(error).strip().rstrip(".") or type(error).__name__
    text = f"{_TITLE} cannot start: {cause}.\n\n{_remedy(error)} It is noted in {state.error_log()}"
    print(text, file=sys.stderr)
    if _started_from_the_desktop():
        _show(text)


def _remedy(error: Exception) -> str:
    if isinstance(error, OldWindowsError):
        return "Update Windows, or use another PC."
    if isinstance(error, ImportError) and sys.platform == "linux":
        return "Check the display, and install Qt's system libraries (see README)."
    return "Install it again. Your plans and settings stay."


def _started_from_the_desktop() -> bool:
    if sys.platform == "win32":
        return sys.__stderr__ is None
    return not (sys.stderr and sys.stderr.isatty())


def _show(text: str) -> None:
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, _TITLE, _ERROR_ICON)
    elif shutil.which("notify-send"):
        # A notification, unlike a message box, cannot block a script that started us.
        with suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run(["notify-send", "-u", "critical", _TITLE, text], timeout=5, check=False)
