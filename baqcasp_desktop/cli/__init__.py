"""The `baqcasp` command (see docs/command.md). Each subcommand imports only what it needs."""

import multiprocessing
import sys
from collections.abc import Sequence
from pathlib import Path

from baqcasp_desktop import start_failure
from baqcasp_desktop.cli import console
from baqcasp_desktop.cli.arguments import parse
from baqcasp_desktop.cli.console import DONE, NO_PLAN, UNUSABLE
from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.translation import tr


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    console.prepare()
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else UNUSABLE
    except FileError as error:
        console.remark(str(error))
        return UNUSABLE
    except KeyboardInterrupt:
        console.remark(tr("Stopped."))
        return NO_PLAN
    except Exception as error:
        text = tr("baqcasp stopped because of an internal error: {kind}: {error}")
        console.remark(text.format(kind=type(error).__name__, error=error))
        return UNUSABLE


def _run(argv: list[str]) -> int:
    arguments = parse(argv)
    if arguments.command:
        from baqcasp_desktop.cli import commands

        return int(getattr(commands, arguments.command)(arguments))
    if arguments.compile_kernel:
        from solver.kernel.loading import load

        load()
        return DONE
    if arguments.self_test:
        from baqcasp_desktop.cli import self_test

        return self_test.run()
    return _open_window(arguments.files)


def _open_window(paths: list[Path]) -> int:
    if not console.has_display():
        text = tr("There is no display to open the window on. See baqcasp --help for commands.")
        console.remark(text)
        return UNUSABLE
    try:
        start_failure.check_windows_version()
        from baqcasp_desktop.ui.app import run

        return run(paths)
    except Exception as error:
        start_failure.report(error)
        return UNUSABLE
