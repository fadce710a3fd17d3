"""What the bundle's programs start with."""

import sys

from baqcasp_desktop import start_failure

if __name__ == "__main__":
    try:
        from baqcasp_desktop.cli import main
    except Exception as error:
        start_failure.report(error)
        sys.exit(2)
    sys.exit(main())
