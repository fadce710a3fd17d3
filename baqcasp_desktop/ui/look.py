"""The application's style and palette, light or dark."""

from dataclasses import asdict
from functools import cache
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.ui.theme import DARK, LIGHT, Theme

# A widget asks for a part by its `role` property: muted, heading, title, primary, card and so on.
_STYLE = Template("""
QToolTip { color: $text; background: $surface; border: 1px solid $line; padding: 4px; }
QToolBar { border: 0; spacing: 2px; padding: 2px 4px; }
QToolBar::separator { background: $line; width: 1px; margin: 5px 6px; }
QToolButton[role="menu"] { padding: 3px 14px 3px 4px; }
QToolButton[role="menu"]::menu-indicator { subcontrol-position: right center; right: 3px; }
QMenu { background: $surface; border: 1px solid $line; }
QMenu::item:selected { background: $accent; color: $on_accent; }
QStatusBar { border-top: 1px solid $line; }
QStatusBar::item { border: 0; }
QTabWidget::pane { border: 0; border-top: 1px solid $line; }
QTabBar::tab { padding: 5px 14px; color: $muted; border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:focus { background: $tint; }
QTableView { border: 1px solid $line; gridline-color: $line; }
QTableView { selection-background-color: $tint; selection-color: $text; }
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked,
QAbstractItemView::indicator:unchecked {
    width: 12px; height: 12px; background: $surface; border: 1px solid $muted; border-radius: 2px;
}
QRadioButton::indicator:unchecked { border-radius: 7px; }
QCheckBox::indicator:unchecked:focus, QRadioButton::indicator:unchecked:focus {
    border-color: $accent; background: $tint;
}
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QHeaderView { background: $surface; }
QHeaderView[role="results"]::section { background: $tint; color: $text; }
QHeaderView::section, QTableCornerButton::section {
    background: $window; color: $muted; padding: 3px 6px;
    border: 0; border-right: 1px solid $line; border-bottom: 1px solid $line;
}
QLineEdit { border: 1px solid $line; border-radius: 2px; padding: 2px; background: $surface; }
QLineEdit:focus { border-color: $accent; }
QProgressBar { border: 0; border-radius: 3px; background: $line; text-align: center; }
QProgressBar::chunk { border-radius: 3px; background: $accent; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="estimate"] { color: $warning; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="figure"] { font-weight: 600; font-size: ${large}pt; }
QLabel[role="title"] { font-weight: 600; font-size: ${huge}pt; }
QFrame[role="card"] { background: $surface; border: 1px solid $line; border-radius: 6px; }
QFrame[role="strip"] { background: $surface; border: solid $line; border-width: 1px 0; }
QFrame[role="note"] { background: $faint_tint; }
QFrame[role="warning"] { background: $warning_tint; }
QFrame[role="bad"] { background: $bad_tint; }
QLabel[role="bad"] { color: $bad; background: transparent; }
QPushButton[role="primary"] {
    background: $accent; color: $on_accent; font-weight: 600;
    border: 2px solid $accent; border-radius: 4px; padding: 3px 14px;
}
QPushButton[role="primary"]:focus, QPushButton[role="primary"]:hover { border-color: $text; }
QPushButton[role="primary"]:disabled { background: $line; border-color: $line; color: $muted; }
QPushButton[role="tile"] {
    background: $surface; border: 1px solid $line; border-radius: 6px;
    padding: 12px 16px; text-align: left;
}
QPushButton[role="tile"]:hover, QPushButton[role="tile"]:focus {
    border-color: $accent; background: $tint;
}
""")


def apply(dark: bool) -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    theme = DARK if dark else LIGHT
    if not app.styleSheet():
        app.setStyle("Fusion")
    # Replacing a style sheet restyles each widget once for every ancestor; removing it does not.
    app.setStyleSheet("")
    app.setPalette(_palette(theme))
    points = max(app.font().pointSize(), 9)
    app.setStyleSheet(
        _STYLE.substitute(
            asdict(theme),
            tint=tint(theme, theme.accent).name(),
            faint_tint=tint(theme, theme.accent, 0.1).name(),
            warning_tint=tint(theme, theme.warning).name(),
            bad_tint=tint(theme, theme.bad).name(),
            large=points + 2,
            huge=points * 2 + 2,
        )
    )


def choose(look: str) -> None:
    """`light`, `dark`, or `system` to follow the desktop."""
    desktop_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    apply(look == "dark" or (look != "light" and desktop_is_dark))


@cache
def tint(theme: Theme, colour: str, share: float = 0.2) -> QColor:
    """A wash of `colour` on the surface, on which text stays legible."""
    under, over = QColor(theme.surface), QColor(colour)
    return QColor.fromRgbF(
        under.redF() + share * (over.redF() - under.redF()),
        under.greenF() + share * (over.greenF() - under.greenF()),
        under.blueF() + share * (over.blueF() - under.blueF()),
    )


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.shade), QColor(theme.window))
    for colour, roles in (
        (theme.surface, (role.Base, role.ToolTipBase)),
        (theme.shade, (role.AlternateBase,)),
        (theme.line, (role.Mid,)),
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Accent, role.Link, role.LinkVisited)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(theme, theme.muted, 0.6))
    return palette
