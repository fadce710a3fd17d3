"""The files that `solve` writes, and who they are for."""

from argparse import Namespace
from collections.abc import Callable
from datetime import datetime
from functools import cache
from pathlib import Path

from baqcasp_desktop.cli import console
from baqcasp_desktop.files.errors import FileError, refusal
from baqcasp_desktop.files.export.edition import EVERYTHING, Audience, Edition, lines_of
from baqcasp_desktop.files.export.handover import busy_shifts
from baqcasp_desktop.files.export.progress import Progress
from baqcasp_desktop.files.export.replays import Replays, begin_replays
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue, issue_of
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.translation import tr


def check_audience(arguments: Namespace, tables: Tables) -> None:
    """Before the run, so that no one waits for a plan that cannot be written as asked."""
    if arguments.audience and not (arguments.xlsx or arguments.pdf):
        raise FileError(tr("--for shapes the workbook and the PDF. Add --xlsx or --pdf."))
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
    """The command saves no project, so it gives out no new number."""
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


def writers(
    arguments: Namespace, schedule: Schedule, issues: tuple[Issue, ...],
    options: Options, risk: Risk | None,
) -> tuple[Callable[[Path], None], Callable[[Path], None]]:  # fmt: skip
    """Of the workbook and of the PDF, which share one set of replays."""
    progress = Progress(lambda share, text: console.status(f"{share:4.0%} {text}"))

    @cache
    def prepared() -> tuple[Replays, Edition]:
        edition = _edition(arguments, schedule, issues)
        return risk or begin_replays(schedule, options, edition), edition

    def as_workbook(path: Path) -> None:
        from baqcasp_desktop.files.export.workbook import write_workbook

        write_workbook(schedule, path, *prepared(), progress)
        console.status("")

    def as_pdf(path: Path) -> None:
        try:
            from baqcasp_desktop.ui.printing.pdf import write_pdf
        except ImportError as error:
            text = tr("A PDF needs Qt's system libraries ({error}). Install them (see README).")
            raise refusal(path, text.format(error=error)) from None
        write_pdf(schedule, path, arguments.paper, *prepared(), progress)
        console.status("")

    return as_workbook, as_pdf
