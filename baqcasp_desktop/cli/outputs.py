"""The files that `solve` writes, and who they are for."""

from argparse import Namespace
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from baqcasp_desktop.cli import console
from baqcasp_desktop.files.atomic import is_same_file, write_atomically
from baqcasp_desktop.files.encoding import dumps
from baqcasp_desktop.files.errors import FileError, refusal
from baqcasp_desktop.files.export.edition import EVERYTHING, Audience, Edition, lines_of
from baqcasp_desktop.files.export.handover import busy_shifts
from baqcasp_desktop.files.export.progress import ExportProgress
from baqcasp_desktop.files.export.replays import Replays, begin_replays
from baqcasp_desktop.files.plan_json import plan_as_json
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue, issue_of
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.translation import tr

STANDARD_OUTPUT = Path("-")


def check_targets(arguments: Namespace) -> None:
    """Before the run, so that no one waits for a plan that cannot be written."""
    taken = list(arguments.files)
    for path in filter(None, (arguments.json, arguments.xlsx, arguments.pdf)):
        if any(is_same_file(path, other) for other in taken):
            raise refusal(path, tr("It is also an input or another output. Give another name."))
        if path.is_dir() or not path.absolute().parent.is_dir():
            text = tr("{path} cannot be written. Give a file's name in a folder that exists.")
            raise FileError(text.format(path=path))
        taken.append(path)


def check_audience(arguments: Namespace, tables: Tables) -> None:
    """Also before the run."""
    if arguments.audience and not (arguments.xlsx or arguments.pdf or arguments.json):
        raise FileError(tr("--for says who a file is for. Add --xlsx, --pdf or --json."))
    if arguments.at and arguments.audience != Audience.QUAY:
        raise FileError(tr("--at picks a shift for the quay. Add --for quay."))
    if arguments.line is None:
        return
    if arguments.audience != Audience.LINES:
        raise FileError(tr("--line picks the calls of one line. Add --for lines."))
    if not any(map(Edition(line=arguments.line).tells, known := lines_of(tables))):
        text = tr('No call is of the line "{line}". Fill the Line column of Vessels.')
        if known:
            text = tr('No call is of the line "{line}". Choose one of: {known}.')
        raise FileError(text.format(line=arguments.line, known=", ".join(known)))


def _edition(arguments: Namespace, schedule: Schedule, issues: tuple[Issue, ...]) -> Edition:
    """The command saves no project, so it does not number a new issue."""
    if arguments.audience is None:
        return EVERYTHING
    span = None
    if arguments.at:
        shifts = busy_shifts(schedule)
        span = next(((start, end) for start, end in shifts if start <= arguments.at < end), None)
        if span is None:
            text = tr("No vessel is in port in the shift of {moment}. Try --at {first}.")
            first = shifts[0][0].isoformat(timespec="minutes")
            raise FileError(text.format(moment=formats.moment(arguments.at), first=first))
    issue = issue_of(schedule, issues, datetime.now())
    edition = Edition(Audience(arguments.audience), arguments.line, span)
    return edition.following(issues, issue, numbered=issue in issues)


def write_all(
    arguments: Namespace, schedule: Schedule, project: Project, risk: Risk | None
) -> None:
    """One file that cannot be written does not keep the others from being written."""
    edition = _edition(arguments, schedule, project.issues).with_records(schedule, project)
    progress = ExportProgress(lambda share, text: console.status(f"{share:4.0%} {text}"))

    @cache
    def replays() -> Replays:
        return risk or begin_replays(schedule, project.options, edition)

    def as_json(path: Path) -> None:
        content = plan_as_json(schedule, risk, edition)
        if path == STANDARD_OUTPUT:
            print_json(content)
        else:
            write_atomically(path, dumps(content, ascii_only=True))

    def as_workbook(path: Path) -> None:
        from baqcasp_desktop.files.export.workbook import write_workbook

        write_workbook(schedule, path, replays(), edition, progress)

    def as_pdf(path: Path) -> None:
        try:
            from baqcasp_desktop.ui.printing.pdf import write_pdf
        except ImportError as error:
            text = tr("A PDF needs Qt's system libraries ({error}). Install them.")
            raise refusal(path, text.format(error=error)) from None
        write_pdf(schedule, path, arguments.paper, replays(), edition, progress)

    failures = []
    # Standard output comes last, since it may fail for good.
    for path, write in (
        (arguments.xlsx, as_workbook),
        (arguments.pdf, as_pdf),
        (arguments.json, as_json),
    ):
        try:
            if path:
                write(path)
        except FileError as error:
            failures.append(str(error))
    console.status("")
    if failures:
        raise FileError("\n".join(dict.fromkeys(failures)))


def print_json(content: dict[str, Any]) -> None:
    # In ASCII, which every code page passes on unharmed.
    console.say(dumps(content, ascii_only=True).decode().rstrip())
