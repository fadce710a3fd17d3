"""Takes the pictures in docs/images again, from the sample: `python scripts/screenshots.py`."""

import os
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from baqcasp_desktop.terminal.edits import chart_edits
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.rows import Tables, total_moves
from baqcasp_desktop.ui import look, workers
from baqcasp_desktop.ui.document import Selection
from baqcasp_desktop.ui.optimising.trade_off import TradeOffDialog
from baqcasp_desktop.ui.shell.garbage_collection import collect_on_gui_thread
from baqcasp_desktop.ui.shell.window import MainWindow
from baqcasp_desktop.ui.split.window import SplitWindow

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
REPEATABLE = Options(seconds=None, iterations=100, threads=2)


def pause(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(ready: Callable[[], object]) -> None:
    for _ in range(3000):
        pause(100)
        if ready():
            return
    raise TimeoutError("The window did not get there in five minutes.")


class Tour:
    def __init__(self, folder: Path) -> None:
        self.folder, self.window = folder, MainWindow()
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(1366, 740)
        self.window.show()
        self.window.opener.sample()
        self.document, self.desk = self.window.document, self.window.workspace()

    @property
    def schedule(self) -> Schedule:
        assert self.document.schedule
        return self.document.schedule

    def shoot(self, name: str, widget: QWidget | None = None) -> None:
        pause(1500)
        (widget or self.window).grab().save(str(IMAGES / f"{name}.png"))

    def plan(self) -> None:
        """Searches are counted in iterations, so that the pictures repeat."""
        self.document.reset(replace(self.document.project, options=REPEATABLE))
        self.document.select(Selection(self.schedule.splits[0].call))
        self.shoot("plan")

    def gangs(self) -> None:
        dialog = TradeOffDialog(self.document, self.schedule, self.window)
        dialog.show()
        wait_until(lambda: dialog.choices)
        self.shoot("gangs", dialog)
        dialog.close()

    def tabs(self) -> None:
        self.desk.tabs.setCurrentIndex(3)
        self.shoot("operators")
        analysis = self.desk.analysis
        self.desk.tabs.setCurrentIndex(self.desk.tabs.count() - 1)
        self.shoot("why")
        analysis.open(analysis.help)
        analysis.help.run_row.button.click()
        wait_until(lambda: analysis.help.advice)
        self.shoot("help")
        self.desk.tabs.setCurrentIndex(0)

    def adjust(self) -> None:
        before, call = self.schedule, self.schedule.plan.calls[3]
        self.document.select(Selection(before.grid.keys[3]))
        edit = chart_edits.move(before, before.grid.keys[3], call.section, call.berth + 3)
        self.desk.plan.editor.edit_plan(lambda _: edit)
        wait_until(lambda: self.schedule is not before)
        self.shoot("adjusting")

    def replan(self) -> None:
        def answer() -> None:
            dialog = QApplication.activeModalWidget()
            self.shoot("replan", dialog)
            if dialog:
                dialog.close()

        QTimer.singleShot(300, answer)
        self.desk.commands.replan_from(self.schedule.grid.scale.start + timedelta(hours=12))

    def split(self) -> None:
        call = self.schedule.splits[0].call
        self.document.select(Selection(call))
        window = SplitWindow(self.document, self.desk.plan.editor.edit_plan, self.window)
        window.open_for(call)
        window.resize(1280, 680)
        self.shoot("split", window)
        window.close()

    def import_list(self) -> None:
        path = self.folder / "line-up.csv"
        path.write_text(tomorrows_list(self.document.tables), encoding="utf-8")
        self.window.opener.take([path])
        wait_until(QApplication.activeModalWidget)
        self.shoot("import", QApplication.activeModalWidget())


def tomorrows_list(tables: Tables) -> str:
    """The sample's calls in an agent's layout: one withdrawn, two delayed, one TBA and one new."""
    lines = ["Expected vessels (invented)", "Ship;Voy;ETA;Length;Total moves"]
    for number, row in enumerate(tables.vessels[:-1]):
        eta = row["eta"] + timedelta(hours=5 if number in (3, 5) else 0)
        typed = "TBA" if number == 6 else f"{eta:%d-%b-%Y %H%M} HRS"
        lines.append(f"{row['vessel']};{row['voyage']};{typed};{row['loa_m']};{total_moves(row)}")
    return "\n".join([*lines, f"Upepo Trader;014N;{eta:%d-%b-%Y} 2300 HRS;168;420"])


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication(sys.argv[:1])
    collect_on_gui_thread(app)
    with tempfile.TemporaryDirectory() as folder:
        # Away from the user's own settings and autosaves.
        os.environ["BAQCASP_STATE"] = folder
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        look.choose("light")
        tour = Tour(Path(folder))
        for stop in (
            tour.plan,
            tour.gangs,
            tour.tabs,
            tour.split,
            tour.adjust,
            tour.replan,
            tour.import_list,
        ):
            stop()
        tour.window.recovery.close()
        workers.finish_all()


if __name__ == "__main__":
    main()
