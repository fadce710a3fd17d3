"""Offers the rules of a real quay to a project that was saved without them."""

from PySide6.QtCore import Qt

from baqcasp_desktop.terminal.plans import settings_offer
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import Banner, button
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.optimising.optimiser import Optimiser
from baqcasp_desktop.ui.workers import Runner


class OfferBar(Banner):
    """There from the opening of such a project until it is answered. The answer is saved."""

    def __init__(self, document: Document, optimiser: Optimiser) -> None:
        self.yes = button(tr("Use these rules"), self._accept)
        self.no = button(tr("No thanks"), self._decline)
        super().__init__(self.yes, self.no)
        for each in (self.yes, self.no):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._document, self._optimiser = document, optimiser
        self._runner = Runner(self, needs_kernel=False)
        document.opened.connect(self._runner.abandon)
        document.opened.connect(self.hide)
        document.changed.connect(self._hide_if_answered)

    def offer(self) -> None:
        if settings_offer.is_due(self._document.project):
            scenario = self._document.scenario
            self._runner.start(lambda _: settings_offer.effects(scenario), self._show)

    def _show(self, effects: list[str]) -> None:
        lead = self.tr("This plan was made without the rules that let a quay carry it out:")
        self.say("note", "\n• ".join([lead, *effects]), self.yes, self.no)
        self._hide_if_answered()

    def _hide_if_answered(self) -> None:
        if not settings_offer.is_due(self._document.project):
            self.hide()

    def _accept(self) -> None:
        document = self._document
        document.edit(
            self.tr("use the rules for the work"), settings_offer.answered(document.project, True)
        )
        if document.schedule:
            self._optimiser.optimise()

    def _decline(self) -> None:
        document = self._document
        step = self.tr("decline the rules for the work")
        document.edit(step, settings_offer.answered(document.project, False))
        document.said.emit(self.tr("You can switch them on at any time in the Terminal tab."))
