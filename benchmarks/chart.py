"""How quickly the chart answers: `python -m benchmarks.chart [WORKBOOK...]`.

Times a drop until the re-staffed plan is redrawn, and frames of panning and zooming with every
overlay on. Processor time is given beside clock time, since it suffers less from other programs.
"""

import argparse
import random
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.terminal.edits.chart_edits import move
from baqcasp_desktop.terminal.edits.edit import Impossible
from baqcasp_desktop.terminal.plans.optimising import optimise
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.ui import look, workers
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.plan.tab import PlanTab
from baqcasp_desktop.ui.shell.garbage_collection import collect_on_gui_thread
from benchmarks import generator
from solver.kernel.loading import load

Timing = tuple[float, float]
"""Milliseconds on the clock and on the processor."""
FRAMES = 60


def timed(step: Callable[[], object]) -> Timing:
    """Until `step` is done and all that it changed is painted."""
    clock, processor = time.perf_counter(), time.process_time()
    step()
    # The scene queues its update, which then queues the painting.
    for _ in range(2):
        QApplication.processEvents()
    return (time.perf_counter() - clock) * 1000, (time.process_time() - processor) * 1000


def drops(
    tab: PlanTab, document: Document, count: int, seed: int, linger: bool
) -> Iterator[Timing]:
    """Drags random vessels with the mouse, each from the same plan. Refused drops do not count.

    A pointer that lingers lets the preview finish, and the drop then has its plan ready.
    """
    chart, rng, left = tab.chart, random.Random(seed), Qt.MouseButton.LeftButton
    keys = Qt.KeyboardModifier.NoModifier
    for _ in range(count * 20):
        picture = chart.content.picture
        assert picture
        ship = rng.choice(picture.ships)
        call = picture.schedule.plan.calls[ship.index]
        sections, periods = rng.randint(-3, 3), rng.randint(3, 8)
        try:
            move(picture.schedule, ship.call, call.section + sections, call.berth + periods)
        except Impossible:
            continue
        start, end = (
            chart.frame.rect(picture.area(call.berth + t, call.depart + t, call.section + s))
            .center()
            .toPoint()
            for t, s in ((0, 0), (periods, sections))
        )
        QTest.mousePress(chart.viewport(), left, keys, start)
        # Selecting the vessel is painted long before a hand lets go, so it is no part of the drop.
        rest()
        QTest.mouseMove(chart.viewport(), end)
        while linger and (seen := chart.ghost.forecast) and not (seen.after or seen.why_not):
            rest()
        timing = timed(partial(let_go, tab, end))
        if document.undo_stack.canUndo():
            yield timing
            document.undo_stack.undo()
            rest()
            if (count := count - 1) == 0:
                return


def let_go(tab: PlanTab, point: QPoint) -> None:
    QTest.mouseRelease(tab.chart.viewport(), Qt.MouseButton.LeftButton, pos=point)
    while tab.editor.busy:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def rest() -> None:
    """Lets previews and explanations finish. `QTest.qWait` would keep the GIL from them."""
    until = time.perf_counter() + 0.5
    while time.perf_counter() < until:
        QApplication.processEvents()
        time.sleep(0.01)


def frames(tab: PlanTab) -> dict[str, list[Timing]]:
    chart = tab.chart
    chart.fit()
    factors = [1.07] * (FRAMES // 2) + [1 / 1.07] * (FRAMES // 2)
    zoom = [timed(partial(chart.zoom_both, factor)) for factor in factors]
    chart.fit()
    whole = chart.seen
    step = (whole.end - whole.start) / FRAMES / 2
    far = [timed(partial(chart.pan, step * (-1) ** n)) for n in range(FRAMES)]
    chart.look_at(whole._replace(end=whole.start + 24))
    near = [timed(partial(chart.pan, step)) for _ in range(FRAMES)]
    return {"zoom": zoom, "pan, whole plan": far, "pan, one day": near}


def measure(name: str, tables: Tables, arguments: argparse.Namespace) -> None:
    schedule, _ = optimise(Inputs(tables), Options(method="pso", seconds=arguments.seconds))
    document = Document()
    tab = PlanTab(document)
    tab.resize(*arguments.size)
    tab.show()
    document.reset(Project((Scenario(inputs=schedule.inputs, schedule=schedule),)))
    tab.restore_view({"overlays": list(tab.views.overlays)})
    rest()
    dropped = {
        what: list(drops(tab, document, arguments.drops, arguments.seed, linger))
        for what, linger in (("drop at once", False), ("drop after the preview", True))
    }
    for what, timings in {**dropped, **frames(tab)}.items():
        if timings:
            clock, processor = zip(*timings, strict=True)
            middle = statistics.median(clock)
            rate = "" if what in dropped else f"{1000 / statistics.mean(clock):.0f}"
            print(
                f"| {name} | {what} | {middle:.0f} | {max(clock):.0f} "
                f"| {statistics.median(processor):.0f} | {rate} |"
            )
    tab.close()
    workers.finish_all()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.chart", description=__doc__)
    parser.add_argument("workbooks", nargs="*", type=Path, help="by default, generated cases")
    parser.add_argument("--seconds", type=float, default=2.0, help="to optimise each case first")
    parser.add_argument("--drops", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--size", type=int, nargs=2, default=(1366, 540), help="of the Plan tab")
    arguments = parser.parse_args()
    app = QApplication([])
    look.apply(dark=False)
    collect_on_gui_thread(app)
    load()
    cases = [(path.stem, read_tables([path])) for path in arguments.workbooks] or [
        ("12 calls", generator.paper_case("B6", arguments.seed)),
        ("55 calls", generator.large_case(55, arguments.seed)),
    ]
    print(f"Qt platform {app.platformName()}, tab of {'x'.join(map(str, arguments.size))}\n")
    print("| Case | Step | Median (ms) | Worst (ms) | Processor, median (ms) | Frames/s |")
    print("|---|---|--:|--:|--:|--:|")
    for name, tables in cases:
        measure(name, tables, arguments)


if __name__ == "__main__":
    main()
