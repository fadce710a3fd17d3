"""The window of a ship's crane split: the picture, the queues in words, and the planner's edits."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QPoint, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QKeySequence, QPageLayout, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.files.export import captions
from baqcasp_desktop.files.export.edition import dated
from baqcasp_desktop.terminal.edits import job_edits
from baqcasp_desktop.terminal.edits.edit import Edit, Impossible
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.split.account import SplitAccount
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.terminal.tables.timetable import Job
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.controls import action, command_button, label, menu_text, set_role
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.split.canvas import SplitCanvas
from baqcasp_desktop.ui.split.sheet import paint_split_sheet, summary
from baqcasp_desktop.ui.workers import Runner, Worker

EditPlan = Callable[[Callable[[Schedule], Edit]], None]


class SplitWindow(QDialog):
    """It stays open beside the chart, and follows the selected ship."""

    def __init__(self, document: Document, edit_plan: EditPlan, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._edit_plan, self._call = document, edit_plan, CallKey("")
        self._jobs: list[Job | None] = []
        """For each line of `queues`."""
        self.runner = Runner(self)
        self.canvas, self.queues = SplitCanvas(), QListWidget()
        self.facts, self.status = label(wrap=True), label(role="muted", wrap=True)
        self.remarks = label(role="estimate", wrap=True)
        self.queues.setAccessibleName(self.tr("Each crane's jobs"))
        stack, keys = document.undo_stack, QKeySequence.StandardKey
        self.addAction(action(self, "", stack.undo, keys.Undo))
        self.addAction(action(self, "", stack.redo, keys.Redo, "Ctrl+Y"))
        self._undo = command_button(self.tr("Undo"), stack.undo)
        self._free = command_button(self.tr("Free all jobs"), self._free_all)
        self._print = command_button(self.tr("Print…"), self._print_sheet)
        self._lay_out()
        for widget in (self.canvas, self.queues):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(partial(self._show_menu, widget))
        self.canvas.picked.connect(self._pick)
        self.canvas.hovered.connect(lambda *both: self.say(self._drop_words(*both)))
        self.canvas.dropped.connect(self._drop)
        self.queues.currentRowChanged.connect(self._pick_line)
        document.said.connect(self.say)
        document.changed.connect(self.refresh)
        document.selection_changed.connect(self.refresh)

    def open_for(self, call: CallKey) -> None:
        self._call = call
        self.show()
        self.refresh()
        self.raise_()
        self.activateWindow()

    def refuse(self, why: str) -> None:
        self.refresh()
        self.say(why, "bad")

    def say(self, text: str, role: str = "muted") -> None:
        how = self.tr(
            "Drag a job onto another crane's work to give it to that crane, or onto an earlier job "
            "of its own crane to do it sooner. Right-click a job for more."
        )
        self.status.setText(text or how)
        set_role(self.status, role)

    def reject(self) -> None:
        """Esc first ends a drag."""
        if not self.canvas.cancel():
            super().reject()

    def _lay_out(self) -> None:
        both, foot, page = QSplitter(), QHBoxLayout(), QVBoxLayout(self)
        both.addWidget(self.canvas)
        both.addWidget(self.queues)
        both.setStretchFactor(0, 1)
        both.setSizes([900, 62 * self.fontMetrics().averageCharWidth()])
        foot.addWidget(self.status, 1)
        for each in (
            self._undo,
            self._free,
            self._print,
            command_button(self.tr("Close"), self.close),
        ):
            each.setAutoDefault(False)
            foot.addWidget(each)
        page.addWidget(self.facts)
        page.addWidget(self.remarks)
        page.addWidget(both, 1)
        page.addLayout(foot)
        self.status.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize(self.screen().availableSize().boundedTo(QSize(1800, 1100)) * 0.92)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        schedule, self._call = self._document.schedule, self._document.selection.call or self._call
        vessel = schedule.grid.vessel_index.get(self._call) if schedule else None
        account = schedule.split_of(vessel) if schedule and vessel is not None else None
        stale = self._document.scenario.out_of_date
        self.setWindowTitle(self.tr("Crane split of {call}").format(call=self._call))
        self.facts.setText(
            f"{summary(schedule, account)} {account.why}"
            if schedule and account
            else self.tr(
                "This ship has no crane split. Import its stowage message or its Bay list."
            )
        )
        remarks = [self.tr("The plan is out of date.")] * stale + (
            account.remarks if account else []
        )
        self.remarks.setText(" ".join(remarks))
        self.remarks.setVisible(bool(remarks))
        self._free.setEnabled(any(job.pinned for job in account.ahead) if account else False)
        self._print.setEnabled(account is not None and not stale)
        self.say("")
        self._show(account)

    def _show(self, account: SplitAccount | None) -> None:
        if account is not self.canvas.account:
            was, jobs = self.canvas.job, account.jobs if account else ()
            same = (job for job in jobs if was and (job.bay, job.step) == (was.bay, was.step))
            self.canvas.show_split(account, None)
            self._list_queues()
            self._pick(next(same, None))

    def _list_queues(self) -> None:
        self.queues.clear()
        self._jobs, picture, bold = [], self.canvas.picture, self.font()
        bold.setBold(True)
        if picture is None:
            return
        for crane in picture.account.queues:
            heading = QListWidgetItem(picture.account.heading(crane), self.queues)
            heading.setFont(bold)
            heading.setBackground(picture.swatch(crane).fill)
            self._jobs.append(None)
            for words, job in picture.account.orders(crane):
                pin = self.tr(", pinned") if job and job.pinned else ""
                item = QListWidgetItem(words + pin, self.queues)
                if job is None:
                    item.setForeground(QColor(theme.current().muted))
                self._jobs.append(job)

    def _pick_line(self, line: int) -> None:
        if line >= 0:
            self._pick(self._jobs[line])

    def _pick(self, job: Job | None) -> None:
        self.canvas.show_split(self.canvas.account, job)
        if job:
            self.queues.setCurrentRow(self._jobs.index(job))

    def _drop_words(self, job: Job, target: Job | None) -> str:
        account = self.canvas.account
        if not (account and target):
            return ""
        if target.crane != job.crane:
            text = self.tr("Give {job} to {crane}.")
        elif target.start < job.start:
            text = self.tr("Do {job} before {other}.")
        else:
            text = self.tr("Do {job} after {other}.")
        return text.format(job=account.what(job), crane=target.crane, other=account.what(target))

    def _drop(self, job: Job, target: Job) -> None:
        if target.crane == job.crane:
            self._edit(job_edits.in_order, job, target)
        else:
            self._edit(job_edits.to_crane, [job], target.crane)

    def _edit(self, make: Callable[..., Edit], *details: object) -> None:
        """The new jobs are drawn first, since fitting the berth plan to them may take longer."""
        call, before = self._call, self._document.schedule

        def sequence(_: Worker) -> SplitAccount | None:
            with suppress(Impossible):  # The edit itself will say why.
                if before:
                    return job_edits.provisional(before, call, make(before, call, *details).jobs)
            return None

        def carry_out(account: SplitAccount | None) -> None:
            if account and call == self._call:
                self._show(account)
                self.facts.setText(self.tr("Working out when the ship departs…"))
                self.canvas.repaint()
            self._edit_plan(lambda schedule: make(schedule, call, *details))

        self.runner.start(sequence, carry_out)

    def _free_all(self) -> None:
        if account := self.canvas.account:
            self._edit(job_edits.freed, [job for job in account.ahead if job.pinned])

    def menu(self) -> QMenu | None:
        """All that a drag can do to the picked job, and more."""
        account, job = self.canvas.account, self.canvas.job
        if not (account and job):
            return None
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        whole = [each for each in account.ahead if each.bay == job.bay] or [job]
        for title, jobs in (
            (self.tr("Give this &job to"), [job]),
            (self.tr("Give the whole &bay to"), whole),
        ):
            cranes = menu.addMenu(title)
            for crane in (name for name in account.queues if {j.crane for j in jobs} != {name}):
                cranes.addAction(
                    menu_text(crane), partial(self._edit, job_edits.to_crane, jobs, crane)
                )
            cranes.setEnabled(not cranes.isEmpty())
        sooner = menu.addMenu(self.tr("Do it b&efore"))
        for other in account.ahead:
            if other.crane == job.crane and other.start < job.start and other.bay != job.bay:
                sooner.addAction(account.words(other), partial(self._drop, job, other))
        sooner.setEnabled(not sooner.isEmpty())
        free = menu.addAction(self.tr("&Free"), partial(self._edit, job_edits.freed, [job]))
        free.setEnabled(job.pinned)
        return menu

    def _show_menu(self, widget: QWidget, point: QPoint) -> None:
        if menu := self.menu():
            menu.popup(widget.mapToGlobal(point))

    def _print_sheet(self) -> None:
        printer, schedule, account = QPrinter(), self._document.schedule, self.canvas.account
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        if not (schedule and account and QPrintDialog(printer, self).exec()):
            return
        with QPainter(printer) as painter:
            page, margin = QRectF(painter.viewport()), printer.resolution() / 4
            printed = self.tr("Printed {moment}").format(moment=dated(captions.now_at(schedule)))
            painter.drawText(
                page.adjusted(margin, margin, 0, 0), f"{self.windowTitle()} · {printed}"
            )
            room = page.adjusted(margin, 2 * margin, -margin, -margin)
            paint_split_sheet(painter, room, schedule, account.vessel)
