"""A page that is built when it is first wanted, so that opening a project never stalls."""

from collections.abc import Callable
from functools import cached_property
from typing import Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from baqcasp_desktop.ui.controls import paint_later

Content = TypeVar("Content", bound=QWidget)


class LazyPage(QWidget, Generic[Content]):
    def __init__(self, build: Callable[[], Content]) -> None:
        super().__init__()
        self._build = build

    @cached_property
    def content(self) -> Content:
        made = self._build()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(made)
        self.setFocusProxy(made)
        return made

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if "content" not in vars(self):
            paint_later(self.content)
            self.content.show()
