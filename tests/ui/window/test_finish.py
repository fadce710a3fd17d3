import subprocess
import sys
from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QImage
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QWidget,
)

from baqcasp_desktop.ui import preferences, theme
from baqcasp_desktop.ui.shell.guide import Guide
from tests.ui.window.desk import click_line, press

START_PAGE = """
import sys
from PySide6.QtWidgets import QApplication
from baqcasp_desktop.ui import app
qt, window = QApplication(), app.MainWindow()
window.show()
qt.processEvents()
print(*{"numba", "pulp", "highspy", "openpyxl", "pyqtgraph"} & set(sys.modules))
"""


def test_the_start_page_needs_nothing_slow():
    done = subprocess.run([sys.executable, "-c", START_PAGE], capture_output=True, check=True)
    assert done.stdout.split() == []


def test_no_shortcut_has_two_meanings(planned_window):
    keys = Counter(
        key.toString()
        for action in planned_window.findChildren(QAction)
        if action.shortcutContext() == Qt.ShortcutContext.WindowShortcut
        for key in action.shortcuts()
    )
    assert keys["F5"] == 1
    assert [key for key, count in keys.items() if count > 1] == []


def test_every_control_has_a_name_for_screen_readers(planned_window):
    kinds = QAbstractButton | QAbstractItemView | QAbstractSpinBox | QComboBox | QLineEdit
    nameless = []
    for number in range(1, 8):
        press(planned_window, f"Ctrl+{number}")
        for widget in planned_window.findChildren(QWidget):
            part = isinstance(widget, QHeaderView) or isinstance(widget.parent(), kinds)
            if isinstance(widget, kinds) and widget.isVisible() and not part:
                text = widget.text() if isinstance(widget, QAbstractButton) else ""
                nameless += [] if text or widget.accessibleName() else [widget]
    assert nameless == []


def test_the_window_fits_a_small_screen(planned_window):
    assert planned_window.minimumSizeHint().width() <= 1200
    assert planned_window.minimumSizeHint().height() <= 640


def test_look_and_layout_are_remembered(qapp, window, new_window, answers):
    palette = qapp.palette()
    window.menus.looks.actions()[2].trigger()
    dark = theme.current().dark
    qapp.setStyleSheet("")
    qapp.setPalette(palette)
    assert dark
    assert preferences.recall("look", "") == "dark"
    press(window, "Ctrl+5")
    window.workspace().data.splitters["trucks"].setSizes([900, 400])
    window.close()
    answers("Empty tables")
    press(again := new_window(), "Ctrl+N", "Ctrl+5")
    table, chart = again.workspace().data.splitters["trucks"].sizes()
    assert table > chart


def test_the_guide_lists_its_contents_and_fits_its_pictures(qtbot, window, tmp_path):
    QImage(1500, 4000, QImage.Format.Format_RGB32).save(str(tmp_path / "wide.png"))
    page = tmp_path / "guide.md"
    page.write_text("# Guide\n\n![Chart](wide.png)\n\n## Daily routine\n\nText.", encoding="utf-8")
    press(window, "F1")
    assert window.findChild(Guide).isVisible()
    guide = Guide(page, window)
    guide.show()
    assert guide.contents.item(1).text() == "Daily routine"
    click_line(guide.contents, 1)
    assert guide.page.verticalScrollBar().value() > 0
    assert guide.page.horizontalScrollBar().maximum() == 0


def test_the_about_box_credits_the_paper(window, answers):
    answers("OK")
    window.menus.help.actions()[-1].trigger()
    assert "Tengecha and Zhang" in answers.asked[0]
