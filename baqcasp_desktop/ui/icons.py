"""Line icons from `resources/icons`, drawn as vectors in the colours of the current look."""

from functools import cache

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPixmap, QPixmapCache
from PySide6.QtSvg import QSvgRenderer

import resources
from baqcasp_desktop.ui import theme


@cache
def icon(name: str, colour: str = "text") -> QIcon:
    """`colour` names a colour of the theme."""
    source = resources.path("icons", f"{name}.svg").read_text(encoding="utf-8")
    return QIcon(_Engine(source, colour))


class _Engine(QIconEngine):
    def __init__(self, source: str, colour: str) -> None:
        super().__init__()
        self._source, self._colour = source, colour

    def clone(self) -> QIconEngine:
        return _Engine(self._source, self._colour)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        colour = getattr(theme.current(), self._colour)
        painter.save()
        painter.setOpacity(0.35 if mode == QIcon.Mode.Disabled else 1.0)
        QSvgRenderer(self._source.replace("currentColor", colour).encode()).render(painter, rect)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        colour = getattr(theme.current(), self._colour)
        key = f"{hash(self._source)} {colour} {size.width()} {size.height()} {mode}"
        if not QPixmapCache.find(key, pixmap := QPixmap()):
            pixmap = QPixmap(size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                self.paint(painter, pixmap.rect(), mode, state)
            QPixmapCache.insert(key, pixmap)
        return pixmap
