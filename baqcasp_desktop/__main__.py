"""`python -m baqcasp_desktop` is the `baqcasp` command."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # `-m` puts the working folder first, where anyone's solver.py would be taken for ours.
    if not sys.flags.safe_path and Path(sys.path[0]) != Path(__file__).parents[1]:
        del sys.path[0]

    from baqcasp_desktop.cli import main

    sys.exit(main())
