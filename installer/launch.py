"""What the bundle's programs start with."""

import sys
from pathlib import Path

from baqcasp_desktop.cli import main

if __name__ == "__main__":
    if sys.platform == "win32":
        # Both programs pass for the window's: Numba ties its cache to the program's file, and a
        # child process started from this one opens no console.
        sys.executable = str(Path(sys.executable).with_name("baqcasp-window.exe"))
    sys.exit(main())
