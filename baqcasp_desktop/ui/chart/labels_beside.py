"""If a ship's box is too small for its label, the label goes beside it on free quay."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF

from baqcasp_desktop.ui.chart import ship_labels
from baqcasp_desktop.ui.chart.canvas import Canvas, faded
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.picture import Floats
from baqcasp_desktop.ui.chart.ship import Ship
from baqcasp_desktop.ui.chart.ship_boxes import box, swatch_of
from baqcasp_desktop.ui.chart.ship_wording import Words

_ACROSS, _DOWN, _OFF_ACROSS, _OFF_DOWN = np.transpose(
    [(right, share, 2 * right - 1, 0) for share in (0, 1, 0.5, 0.25, 0.75) for right in (1, 0)]
    + [(share, below, 0, 2 * below - 1) for share in (0, 1, 0.5) for below in (1, 0)]
)
"""The places, best first: how far along the box a label lies, and which way it steps out."""


def paint(
    canvas: Canvas, content: ChartContent, cramped: list[tuple[Ship, Words]], ships: list[Ship]
) -> None:
    ink, plot, gap = canvas.ink, canvas.frame.plot, 4 * canvas.ink.unit
    boxes = np.array([box(canvas, ship).getCoords() for ship in (ships if cramped else ())])
    for ship, words in canvas.while_there_is_time(cramped):
        own = box(canvas, ship)
        if not (plot.contains(own) and (labels := ship_labels.beside(ink, words))):
            continue
        wide, tall = np.transpose([label.size for label in labels])[..., None]
        x = own.left() + (own.width() - wide) * _ACROSS + (wide + gap) * _OFF_ACROSS
        y = own.top() + (own.height() - tall) * _DOWN + (tall + gap) * _OFF_DOWN
        for label, place in _free(np.array([x, y, x + wide, y + tall]), boxes, plot):
            rect = QRectF(x[label, place], y[label, place], *labels[label].size)
            if canvas.reserve(rect):
                canvas.write(rect, labels[label].pieces, faded(ink.theme.surface, 0.85), False)
                pen = ink.pen(swatch_of(canvas, content, ship).edge, 1.5)
                canvas.lines(pen, [_tie(own, rect, gap)])
                break


def _free(edges: Floats, boxes: Floats, plot: QRectF) -> list[list[int]]:
    """The labels and places whose left, top, right and bottom are in the plot and off every box."""
    left, top, right, bottom = edges
    inside = (plot.left() <= left) & (right <= plot.right())
    inside &= (plot.top() <= top) & (bottom <= plot.bottom())
    near = boxes[(boxes[:, 0] < right.max()) & (left.min() < boxes[:, 2])]
    x0, y0, x1, y1 = near.T[..., None, None]
    covered = ((left < x1) & (x0 < right) & (top < y1) & (y0 < bottom)).any(axis=0)
    return np.argwhere(inside & ~covered).tolist()


def _tie(own: QRectF, label: QRectF, gap: float) -> QLineF:
    """The short line from a box to its label."""
    x, y = own.center().x(), max(label.top(), own.top()) + 1.5 * gap
    if label.left() > own.right():
        return QLineF(own.right(), y, label.left(), y)
    if label.right() < own.left():
        return QLineF(label.right(), y, own.left(), y)
    if label.top() > own.bottom():
        return QLineF(x, own.bottom(), x, label.top())
    return QLineF(x, label.bottom(), x, own.top())
