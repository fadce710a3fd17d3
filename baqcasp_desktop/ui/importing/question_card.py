"""The questions that an import asks, each with a box for its answer."""

from collections.abc import Mapping
from zoneinfo import available_timezones

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QLabel, QScrollArea

from baqcasp_desktop.files.importing.notes_and_answers import Question
from baqcasp_desktop.ui.controls import label

_TALLEST = 190


class QuestionCard(QScrollArea):
    replied = Signal(dict)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.boxes: dict[str, QComboBox] = {}
        self._texts: dict[str, QLabel] = {}
        card = QFrame()
        card.setProperty("role", "card")
        self._grid = QGridLayout(card)
        self._grid.setColumnStretch(0, 1)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidget(card)

    def show_questions(self, questions: list[Question], replies: Mapping[str, str]) -> None:
        """A question that was answered here stays, so that its answer can be changed."""
        for question in questions:
            if question.key not in self.boxes:
                self._add(question)
        shown = {q.key for q in questions} | {key for key in self.boxes if replies.get(key)}
        for key, box in self.boxes.items():
            box.setVisible(key in shown)
            self._texts[key].setVisible(key in shown)
            if box.findData(replies.get(key)) >= 0:
                box.setCurrentIndex(box.findData(replies.get(key)))
        self.setVisible(bool(shown))
        self.setFixedHeight(min(len(shown) * (2 * self.fontMetrics().height() + 8) + 22, _TALLEST))

    def _add(self, question: Question) -> None:
        key, choices = question.key, question.choices
        self.boxes[key] = box = QComboBox()
        box.setAccessibleName(question.text)
        box.setMinimumWidth(320)
        box.setPlaceholderText(self.tr("Choose…"))
        if key == "zone":
            choices = tuple((name, name) for name in sorted(available_timezones()))
        for reply, text in choices:
            box.addItem(text, reply)
        box.setEditable(question.open_ended)
        box.setCurrentIndex(box.findData(question.reply or question.likely))
        box.activated.connect(lambda: self._reply(key))
        if edit := box.lineEdit():
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            edit.setPlaceholderText(self.tr("Choose, or type your answer"))
            edit.editingFinished.connect(lambda: self._reply(key))
        self._texts[key] = label(question.text, wrap=True)
        self._grid.addWidget(self._texts[key], len(self.boxes), 0)
        self._grid.addWidget(box, len(self.boxes), 1)

    def _reply(self, key: str) -> None:
        box = self.boxes[key]
        chosen = box.currentText() == box.itemText(box.currentIndex())
        if reply := box.currentData() if chosen else box.currentText().strip():
            self.replied.emit({key: reply})
