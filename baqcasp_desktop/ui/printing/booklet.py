"""Which pages each audience gets."""

from PySide6.QtCore import QSizeF

from baqcasp_desktop.files.export.edition import Audience, Edition
from baqcasp_desktop.files.export.handover import handovers
from baqcasp_desktop.files.export.progress import NO_PROGRESS, ExportProgress
from baqcasp_desktop.files.export.replays import Replays, finished
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.printing import report_pages, shift_pages
from baqcasp_desktop.ui.printing.lines_page import add_lines_pages
from baqcasp_desktop.ui.printing.pages import Booklet


def compose(
    schedule: Schedule,
    edition: Edition,
    size: QSizeF,
    risk: Replays = None,
    progress: ExportProgress = NO_PROGRESS,
) -> Booklet:
    """May be slow. `size` is the paper's, in points."""
    booklet = Booklet(schedule, edition, size)
    progress = progress.part(0, 1, tr("Laying out the pages…"))
    match edition.audience:
        case Audience.LINES:
            add_lines_pages(booklet)
            report_pages.add_movements(booklet)
        case Audience.LABOUR:
            report_pages.add_labour(booklet)
        case Audience.QUAY:
            for shift in progress.over(handovers(schedule, edition)):
                shift_pages.add_orders(booklet, shift)
            shift_pages.add_splits(booklet)
        case Audience.MANAGER:
            report_pages.add_review(booklet, finished(schedule, risk, progress.part(0, 0.5)))
        case Audience.PLANNER if not edition.whole:
            report_pages.add_charts(booklet, None)
            report_pages.add_calls(booklet, None)
            report_pages.add_labour(booklet)
        case Audience.PLANNER:
            risk = finished(schedule, risk, progress.part(0, 0.5))
            report_pages.add_charts(booklet, risk)
            report_pages.add_calls(booklet, risk)
            report_pages.add_labour(booklet)
            report_pages.add_movements(booklet)
            shift_pages.add_splits(booklet)
            for shift in progress.part(0.5, 1).over(handovers(schedule)):
                shift_pages.add_handover(booklet, shift)
    booklet.add_footers()
    return booklet
