"""`python -m baqcasp_desktop` is the `baqcasp` command."""

import sys

from baqcasp_desktop.cli import main

if __name__ == "__main__":
    sys.exit(main())
