"""With every extracted text translated, nothing in the tables' tabs may stay English."""

import ast
import re
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QLocale, Qt, QTranslator
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QLabel, QTabBar

from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.validation import find_faults
from baqcasp_desktop.translation import translate_with
from baqcasp_desktop.ui.app import install_translations
from scripts import translations
from tests.terminals import terminal
from tests.ui.window.desk import table


@pytest.fixture
def pseudo_translation(qapp, tmp_path):
    translations.update(source := tmp_path / "baqcasp_de.ts")
    tree = ElementTree.parse(source)
    for message in tree.iter("message"):
        message.find("translation").text = f"«{message.findtext('source')}»"
    tree.write(source, encoding="utf-8")
    translations.update(source)
    translations.qt_tool("lrelease", source)
    install_translations(qapp, QLocale("de"), tmp_path)
    yield
    translate_with(str)
    for translator in qapp.findChildren(QTranslator):
        qapp.removeTranslator(translator)


def test_the_tabs_and_menus_are_wholly_translated(pseudo_translation, window):
    texts = []
    for key, declared in TABLES.items():
        model = table(window, key).model
        texts += model.headers
        texts += [
            model.headerData(index, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)
            for index in range(len(declared.columns))
        ]
    for page in window.workspace().data.pages.values():
        texts += [
            each.text() for kind in (QLabel, QAbstractButton) for each in page.findChildren(kind)
        ]
    # Less that of pyqtgraph's own menu, which is never shown.
    texts += [each.text() for each in window.findChildren(QAction) if each.text() != "Export..."]
    texts += [bar.tabText(i) for bar in window.findChildren(QTabBar) for i in range(bar.count())]
    assert len(texts) > 300
    assert [text for text in texts if re.search("[a-z]{3}", text) and "«" not in text] == []


def test_a_fault_names_its_table_and_column_as_the_tabs_do(pseudo_translation):
    (fault,) = find_faults(terminal().with_cells("vessels", 0, eta=None))
    assert fault.message.startswith("«Vessels», Alpha, «ETA»: «Fill this in. «Date and time")


def test_only_the_empty_context_is_given_texts_that_are_not_literals():
    """Declared and `translatable` texts are extracted for `tr`, where `self.tr` misses them."""
    unfound = [
        ast.unparse(argument)
        for context, argument in translations.all_calls()
        if isinstance(argument, ast.JoinedStr)
        or (context and not isinstance(argument, ast.Constant))
    ]
    assert unfound == []
