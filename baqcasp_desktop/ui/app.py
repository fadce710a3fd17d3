"""Starts the application: the window first, and all that is slow after its first paint."""

import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import (
    QLibraryInfo,
    QLocale,
    QMessageLogContext,
    QSettings,
    QTimer,
    QtMsgType,
    QTranslator,
    qInstallMessageHandler,
)
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

import resources
from baqcasp_desktop import __version__, start_failure
from baqcasp_desktop.translation import translate_with
from baqcasp_desktop.ui import look, preferences, workers
from baqcasp_desktop.ui.controls import label
from baqcasp_desktop.ui.shell.error_reporter import ErrorReporter
from baqcasp_desktop.ui.shell.garbage_collection import collect_on_gui_thread
from baqcasp_desktop.ui.shell.warm_up import WarmUp
from baqcasp_desktop.ui.shell.window import MainWindow


def run(paths: list[Path]) -> int:
    app = application()
    window = MainWindow()
    ErrorReporter(window).install()
    warm_up, status = WarmUp(window), label(role="muted")
    window.statusBar().addPermanentWidget(status)
    warm_up.status_changed.connect(status.setText)

    def begin() -> None:
        # The file first: loading the kernel meanwhile would slow the building of the tabs.
        try:
            window.begin(paths)
        finally:
            warm_up.start()

    window.show()
    QTimer.singleShot(50, window, begin)
    code = app.exec()
    warm_up.close()
    workers.finish_all()
    return code


def install_translations(app: QApplication, locale: QLocale, folder: Path) -> None:
    """Qt's own buttons follow the language only where the application's text does too."""
    ours, qts = QTranslator(app), QTranslator(app)
    if ours.load(locale, "baqcasp", "_", str(folder)):
        app.installTranslator(ours)
        qt_folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if qts.load(locale, "qtbase", "_", qt_folder):
            app.installTranslator(qts)
    translate_with(lambda text: QApplication.translate("", text))


def application() -> QApplication:
    qInstallMessageHandler(_report_if_fatal)
    app = QApplication(sys.argv[:1])
    qInstallMessageHandler(None)
    app.setOrganizationName("BAQCASP")
    app.setApplicationName("BAQCASP Desktop")
    app.setApplicationDisplayName("BAQCASP Desktop")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("baqcasp")
    app.setWindowIcon(QIcon(str(resources.path("icons", "baqcasp.svg"))))
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    install_translations(app, QLocale(), resources.path("translations"))
    _follow_look()
    app.styleHints().colorSchemeChanged.connect(_follow_look)
    collect_on_gui_thread(app)
    # Each Python call from Qt waits for a worker to yield the interpreter: make that wait short.
    sys.setswitchinterval(0.0005)
    # Ctrl+C in a terminal ends it like a kill, after which the work can be recovered.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return app


def _report_if_fatal(kind: QtMsgType, _: QMessageLogContext, text: str) -> None:
    """Qt aborts with no exception when it cannot load a platform plugin or reach the display."""
    if kind == QtMsgType.QtFatalMsg:
        start_failure.report(ImportError(text))
        os._exit(2)
    else:
        print(text, file=sys.stderr)


def _follow_look() -> None:
    look.choose(preferences.recall("look", "system"))
