"""A plot with two named axes in the colours of the window, which cannot be panned or zoomed."""

import pyqtgraph as pg

from baqcasp_desktop.ui import theme


def small_plot(name: str, across: str, up: str) -> pg.PlotWidget:
    colours = theme.current()
    plot = pg.PlotWidget(background=colours.surface, enableMenu=False)
    plot.setAccessibleName(name)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.setFixedHeight(240)
    for side, text in (("bottom", across), ("left", up)):
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setPen(colours.line)
        axis.setTextPen(colours.muted)
        axis.setLabel(text, color=colours.muted)
    return plot
