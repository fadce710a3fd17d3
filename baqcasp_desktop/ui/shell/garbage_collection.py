"""Garbage collection on the GUI thread alone.

Python collects cycles on whichever thread happens to allocate, and a widget or timer that is
destroyed on a worker thread crashes the application.
"""

import gc

from PySide6.QtCore import QObject, QTimer


def collect_on_gui_thread(parent: QObject) -> None:
    gc.disable()
    timer = QTimer(parent, interval=500)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    counts, limits = gc.get_count(), gc.get_threshold()
    if counts[0] > limits[0]:
        gc.collect(max(age for age in range(3) if age == 0 or counts[age] > limits[age]))
