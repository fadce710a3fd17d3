"""The Analysis tab: a page for each question about the plan."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.ui.analysis.advice_page import AdvicePage
from baqcasp_desktop.ui.analysis.compare_page import ComparePage
from baqcasp_desktop.ui.analysis.firm_page import FirmPage
from baqcasp_desktop.ui.analysis.fit_page import FitPage
from baqcasp_desktop.ui.analysis.past_calls_page import PastCallsPage
from baqcasp_desktop.ui.analysis.result_view import plain_label, up_to_date
from baqcasp_desktop.ui.analysis.risk_page import RiskPage
from baqcasp_desktop.ui.analysis.why_page import WhyPage
from baqcasp_desktop.ui.document import Document


class AnalysisTab(QWidget):
    whiskers_changed = Signal(object)
    """Each call's median and 90th percentile departure, or None."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.why, self.help = WhyPage(document), AdvicePage(document)
        self.compare, self.sure = ComparePage(document), RiskPage(document)
        self.firm = FirmPage(document)
        self.fit = FitPage(document)
        self.past = PastCallsPage(document)
        self.notice = plain_label(role="muted")
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.bar = QTabBar(expanding=False, drawBase=False)
        self.bar.setAccessibleName(self.tr("Analysis pages"))
        self._stack = QStackedWidget()
        for page, title in (
            (self.why, self.tr("Why")),
            (self.help, self.tr("What would help")),
            (self.compare, self.tr("Compare")),
            (self.sure, self.tr("How sure")),
            (self.firm, self.tr("Firm up")),
            (self.fit, self.tr("Real stays")),
            (self.past, self.tr("Plan against actual")),
        ):
            self.bar.addTab(title)
            self._stack.addWidget(page)
        self._stack.addWidget(self.notice)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.bar)
        layout.addWidget(self._stack, 1)
        self.bar.currentChanged.connect(self._show_page)
        self.sure.whiskers_changed.connect(self.whiskers_changed)
        for offering in (self.help, self.firm):
            offering.scenario_made.connect(self._compare_new)
        document.changed.connect(self._show_page)
        self._show_page()

    @property
    def risk(self) -> Risk | None:
        """That of the current plan, if it has been worked out."""
        return self.sure.risk

    def open(self, page: QWidget) -> None:
        self.bar.setCurrentIndex(self._stack.indexOf(page))

    def _compare_new(self, name: str) -> None:
        self.compare.compare_with_current(name)
        self.open(self.compare)

    def _show_page(self) -> None:
        scenario, page = self._document.scenario, self._stack.widget(self.bar.currentIndex())
        # Other scenarios can be compared while the current one has no plan.
        others = page is self.compare and len(self._document.project.scenarios) > 1
        text = self.tr("There is no plan to analyse yet. Press Optimise to make one.")
        if scenario.out_of_date:
            text = self.tr("The data has changed since this plan was made. Update the plan first.")
        self.notice.setText(text)
        self._stack.setCurrentWidget(
            page
            if page and (up_to_date(scenario) or others or page in (self.fit, self.past))
            else self.notice
        )
