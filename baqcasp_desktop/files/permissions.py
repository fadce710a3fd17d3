"""Gives a new file the permissions of the one that it replaces or is a copy of."""

import ctypes
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

# Windows' own values.
_FILE_OBJECT, _DACL, _DACL_IS_PROTECTED = 1, 0x4, 0x1000
_PROTECT_DACL, _UNPROTECT_DACL = 0x8000_0000, 0x2000_0000


def copy_permissions(source: Path, target: Path) -> None:
    """As far as the file system has any, and lets this user set them."""
    if sys.platform == "win32":
        # ReplaceFileW would keep them too, but can fail halfway with the old file already gone.
        security = ctypes.WinDLL("advapi32")
        entries, descriptor = ctypes.c_void_p(), ctypes.c_void_p()
        found = (None, None, ctypes.byref(entries), None, ctypes.byref(descriptor))
        if security.GetNamedSecurityInfoW(str(source), _FILE_OBJECT, _DACL, *found):
            return
        control, revision = ctypes.c_uint16(), ctypes.c_uint32()
        security.GetSecurityDescriptorControl(descriptor, *map(ctypes.byref, (control, revision)))
        inheritance = _PROTECT_DACL if control.value & _DACL_IS_PROTECTED else _UNPROTECT_DACL
        what = ctypes.c_uint32(_DACL | inheritance)
        security.SetNamedSecurityInfoW(str(target), _FILE_OBJECT, what, None, None, entries, None)
        ctypes.WinDLL("kernel32").LocalFree(descriptor)
    else:
        with suppress(OSError):
            os.chown(target, -1, source.stat().st_gid)
        with suppress(OSError):
            shutil.copymode(source, target)
