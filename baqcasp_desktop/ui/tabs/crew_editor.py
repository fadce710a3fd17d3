"""The editor of cranes, operators or trucks. While it is empty, it says what is assumed."""

from baqcasp_desktop.terminal.estimates.crew import assumed_crew, staffed
from baqcasp_desktop.terminal.tables.columns import Table
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import Banner, button
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.tables.editor import ListEditor
from baqcasp_desktop.ui.tables.model import Results


class CrewEditor(ListEditor):
    def __init__(self, document: Document, table: Table, results: Results | None = None) -> None:
        super().__init__(document, table, results, named_tools=True)
        self.adopt_button = button(self.tr("Fill in"), self._adopt)
        self.adopt_button.setToolTip(self.tr("Write these into the table, to correct them there."))
        self.assumption = Banner(self.adopt_button)
        self.parts.insertWidget(1, self.assumption)
        document.changed.connect(self._tell_assumption)
        self._tell_assumption()

    def _tell_assumption(self) -> None:
        if assumed := assumed_crew(self.model.document.tables).get(self.model.table.key):
            text = self.tr("Assumed while this table is empty: {crew}.").format(crew=assumed)
            self.assumption.say("note", text, self.adopt_button)
        else:
            self.assumption.hide()

    def _adopt(self) -> None:
        table = self.model.table
        step = self.tr("fill in {sheet}").format(sheet=tr(table.sheet))
        self.model.set_rows(step, list(staffed(self.model.document.tables).rows(table.key)))
        self.go_to(0, None)
