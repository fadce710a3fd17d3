"""Small controls and message boxes, all of which show people's text as plain text."""

import html
from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QToolButton,
    QWidget,
)

from baqcasp_desktop.ui.icons import icon

Keys = str | QKeySequence.StandardKey


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """`role` is one of those that `look` styles."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    return widget


def button(text: str, on_click: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("role", role)
    widget.clicked.connect(lambda: on_click())
    return widget


def command_button(text: str, on_click: Callable[[], object], role: str = "") -> QPushButton:
    """A button that repeats a menu command. It takes no focus, so a space cannot press it."""
    widget = button(text, on_click, role)
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return widget


def switch(text: str, on_toggle: Callable[[bool], object]) -> QToolButton:
    """A flat button that stays down."""
    widget = QToolButton(autoRaise=True)
    widget.setText(text)
    widget.setCheckable(True)
    widget.toggled.connect(on_toggle)
    return widget


def action(
    parent: QObject, text: str, on_trigger: Callable[[], object], *keys: Keys, picture: str = ""
) -> QAction:
    made = QAction(text, parent)
    bound = [[QKeySequence(k)] if isinstance(k, str) else QKeySequence.keyBindings(k) for k in keys]
    made.setShortcuts(list({key.toString(): key for each in bound for key in each}.values()))
    if keys:
        native = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        made.setToolTip(f"{made.iconText()} ({native})")
    if picture:
        made.setIcon(icon(picture))
    made.triggered.connect(lambda: on_trigger())
    return made


def paint_later(widget: QWidget) -> None:
    """Delays a widget's first painting, so that events are handled after it is built."""
    widget.setUpdatesEnabled(False)
    QTimer.singleShot(5, widget, lambda: widget.setUpdatesEnabled(True))


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so it is made markup, with the text escaped."""
    return "<p>{}</p>".format(html.escape(text).replace("\n", "<br>")) if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def finish_typing() -> None:
    """Enters what is half typed in a cell or a box, before a command reads the project."""
    widget = QApplication.focusWidget()
    if isinstance(widget, QLineEdit | QComboBox | QAbstractSpinBox):
        widget.clearFocus()


def ask(parent: QWidget, text: str, choices: Sequence[str], details: str = "") -> int:
    """The index of the choice. The first is the default, and Esc gives the last."""
    box = QMessageBox(QMessageBox.Icon.Warning, QApplication.applicationName(), text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(details)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.ActionRole) for choice in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((i for i, each in enumerate(buttons) if each is clicked), len(buttons) - 1)


def warn(parent: QWidget, text: str, details: str = "") -> None:
    ask(parent, text, [QApplication.translate("QPlatformTheme", "OK")], details)


class Banner(QFrame):
    """A line across the window that says how things stand, with the buttons that answer it."""

    def __init__(self, *buttons: QPushButton) -> None:
        super().__init__()
        self.text = label(wrap=True)
        self._buttons = buttons
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(12, 3, 8, 3)
        self.row.addWidget(self.text, 1)
        for each in buttons:
            self.row.addWidget(each)
        self.hide()

    def say(self, role: str, text: str, *offered: QPushButton) -> None:
        set_role(self, role)
        self.text.setText(text)
        self.setAccessibleName(text)
        for each in self._buttons:
            each.setVisible(each in offered)
        self.show()
