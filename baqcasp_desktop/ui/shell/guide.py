"""The planner's guide, read offline from the same Markdown as the docs."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QKeySequence,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QWidget,
)

import resources
from baqcasp_desktop.ui.controls import action


def guide_path() -> Path:
    """Shipped among the resources, or in a checkout's docs."""
    shipped = resources.path("guide", "guide.md")
    return shipped if shipped.exists() else resources.path().parent / "docs" / "guide.md"


def show_guide(parent: QWidget) -> None:
    guide = parent.findChild(Guide) or Guide(guide_path(), parent)
    guide.show()
    guide.raise_()
    guide.activateWindow()


class Guide(QDialog):
    def __init__(self, path: Path, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(self.tr("Planner's guide"))
        self.page, self.contents = _Page(path), QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.search = QLineEdit(placeholderText=self.tr("Find"), clearButtonEnabled=True)
        self.page.setAccessibleName(self.windowTitle())
        self.contents.setAccessibleName(self.tr("Contents"))
        self.search.setAccessibleName(self.tr("Find in the guide"))
        grid = QGridLayout(self)
        for row, side in enumerate((self.search, self.contents)):
            side.setFixedWidth(230)
            grid.addWidget(side, row, 0)
        grid.addWidget(self.page, 0, 1, 2, 1)
        self.search.returnPressed.connect(self._find_next)
        self.addAction(action(self, "", self.search.setFocus, QKeySequence.StandardKey.Find))
        self.contents.currentRowChanged.connect(self._go_to_heading)
        self.page.textChanged.connect(self._list_contents)
        self._list_contents()
        room = self.screen().availableGeometry()
        self.resize(min(1150, room.width() - 60), min(850, room.height() - 100))
        self.move(room.center() - self.rect().center())
        self.contents.setFocus()

    def _list_contents(self) -> None:
        titles = [
            "    " * max(0, block.blockFormat().headingLevel() - 2) + block.text()
            for block in self.page.headings()
        ]
        if titles != [self.contents.item(row).text() for row in range(self.contents.count())]:
            self.contents.clear()
            self.contents.addItems(titles)

    def _go_to_heading(self, row: int) -> None:
        if row >= 0:
            self.page.scroll_to(self.page.headings()[row])

    def _find_next(self) -> None:
        if not self.page.find(self.search.text()):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(self.search.text())


class _Page(QTextBrowser):
    def __init__(self, path: Path) -> None:
        super().__init__(openLinks=False)
        self._path = path
        self._images: dict[str, QImage] = {}
        self._fitted_width = 0
        self.anchorClicked.connect(self._follow)
        self._read()

    def headings(self) -> list[QTextBlock]:
        return [block for block in self._blocks() if 0 < block.blockFormat().headingLevel() <= 3]

    def scroll_to(self, block: QTextBlock) -> None:
        top = self.document().documentLayout().blockBoundingRect(block).top()
        self.verticalScrollBar().setValue(round(top) - 8)

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """Scaled here, since a text document would scale a picture coarsely."""
        image = self._image(QUrl(name).path())
        width = round(min(image.width(), self._room()) * self.devicePixelRatioF())
        if image.isNull():
            return image
        image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(self.devicePixelRatioF())
        return image

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._room() != self._fitted_width:
            self._fit_images()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            # Links take their colour as the text is read.
            self._read()

    def _read(self) -> None:
        try:
            text = self._path.read_text(encoding="utf-8")
        except OSError:
            text = self.tr("The guide is missing from this installation. Install it again.")
        self.setMarkdown(text)
        self.document().setDocumentMargin(20)
        for block in self.headings()[1:]:
            spacing = block.blockFormat()
            spacing.setTopMargin(22)
            spacing.setBottomMargin(6)
            QTextCursor(block).setBlockFormat(spacing)
        self._fit_images()

    def _room(self) -> int:
        return max(100, self.width() - 70)

    def _image(self, name: str) -> QImage:
        if name not in self._images:
            self._images[name] = QImage(str(self._path.parent / name))
        return self._images[name]

    def _fit_images(self) -> None:
        self._fitted_width, document = self._room(), self.document()
        kind = QTextDocument.ResourceType.ImageResource.value
        for block in self._blocks():
            for part in block.textFormats():
                if part.format.isImageFormat():
                    name = QUrl(part.format.toImageFormat().name())
                    document.addResource(kind, name, self.loadResource(kind, name))
        document.markContentsDirty(0, document.characterCount())

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _follow(self, link: QUrl) -> None:
        """To a heading, or to another page beside this one. Never to the web."""
        page = self._path.parent / link.path()
        if not link.isRelative():
            return
        if page.suffix == ".md" and page.is_file():
            other = Guide(page, self.window())
            other.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            other.show()
        for block in self.headings():
            if _letters(block.text()) == _letters(link.fragment()):
                self.scroll_to(block)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
