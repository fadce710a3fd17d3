"""The switches of the chart's view: the days shown, the zoom, the colours and the overlays."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from baqcasp_desktop.ui import controls
from baqcasp_desktop.ui.chart.colours import COLOURINGS
from baqcasp_desktop.ui.chart.view import ZOOM_STEP, BerthChart
from baqcasp_desktop.ui.icons import icon

_IN_THE_ROW = ("cranes", "operators", "published", "windows")
"""The other overlays are under More."""


class ViewActions(QObject):
    def __init__(self, chart: BerthChart) -> None:
        super().__init__(chart)
        self._chart = chart
        self.keys: dict[str, QAction] = {}
        """The keys that need no Ctrl. As real shortcuts, they would also fire in an open menu."""
        action, zoom = self._action, chart.zoom_both
        self.spans = [
            action(text, key, partial(chart.show_days, days))
            for text, key, days in (
                (self.tr("&Today"), "T", 1),
                (self.tr("&3 days"), "Shift+T", 3),
                (self.tr("Wee&k"), "W", 7),
            )
        ]
        self.zooms = [
            action(self.tr("Zoom &out"), "Ctrl+-", partial(zoom, 1 / ZOOM_STEP)),
            action(self.tr("Zoom &in"), "Ctrl++ Ctrl+=", partial(zoom, ZOOM_STEP)),
            action(self.tr("&Fit the plan"), "Ctrl+0", chart.fit),
        ]
        for each, name in zip(self.zooms, ("zoom-out", "zoom-in", "fit"), strict=True):
            each.setIcon(icon(name))
        self.down = action(self.tr("Time runs &down"), "", self.apply)
        self.down.setIcon(icon("turn"))
        self.down.setCheckable(True)
        self.overlays = self._overlays()
        self.colourings = self._colourings()
        self._colour_menu = QMenu(self.tr("Colo&ur by"), chart)
        self._colour_menu.addActions(list(self.colourings.values()))
        self._colour_menu.addSeparator()
        self._colour_menu.addAction(action(self.tr("The next of these"), "C", self._next_colouring))
        self._colour_button = QAction(self)
        self._colour_button.setMenu(self._colour_menu)
        self._colour_button.setToolTip(self.tr("What the ships' colours stand for (C)"))
        self._more = QMenu(self.tr("More"), chart)
        self._more.addActions([a for key, a in self.overlays.items() if key not in _IN_THE_ROW])
        chart.content_changed.connect(self._offer)
        self._offer()

    def fill(self, row: QToolBar) -> None:
        """Adds the chart's tools, with a gap before those that belong on the right."""
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        row.addActions(self.spans)
        row.addSeparator()
        row.addWidget(controls.label(self.tr("Show:"), "muted"))
        row.addActions([self.overlays[key] for key in _IN_THE_ROW])
        for opener in (self._more.menuAction(), self._colour_button):
            row.addAction(opener)
            if isinstance(button := row.widgetForAction(opener), QToolButton):
                button.setProperty("role", "menu")
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        row.addWidget(gap)
        row.addActions([*self.zooms, self.down])

    def menu_groups(self) -> list[list[QAction]]:
        looks = [self._colour_menu.menuAction(), self.down]
        return [self.spans, self.zooms, list(self.overlays.values()), looks]

    def apply(self) -> None:
        shown = frozenset(key for key, action in self.overlays.items() if action.isChecked())
        self._chart.change(overlays=shown)
        self._chart.set_down(self.down.isChecked())

    def save(self) -> dict[str, Any]:
        content = self._chart.content
        return {
            "time_down": self._chart.down,
            "overlays": sorted(content.overlays),
            "colour_by": content.colour_by,
        }

    def restore(self, view: dict[str, Any]) -> None:
        """Ignores what it does not understand, since another version may have saved it."""
        self.down.setChecked(view.get("time_down") is True)
        if isinstance(shown := view.get("overlays"), list):
            for key, action in self.overlays.items():
                action.setChecked(key in shown)
        if view.get("colour_by") in COLOURINGS:
            self._chart.change(colour_by=view["colour_by"])
        self.apply()

    def _action(self, text: str, keys: str, run: Callable[[], object], tip: str = "") -> QAction:
        if "Ctrl" in keys:
            action = controls.action(self, text, run, *keys.split())
            self._chart.addAction(action)
            return action
        action = controls.action(self, text, run)
        if keys:
            self.keys[keys] = action
            name_with_key(action, text, keys, tip)
        return action

    def _overlays(self) -> dict[str, QAction]:
        overlays: dict[str, QAction] = {}
        for key, text, tip in (
            ("cranes", self.tr("&Cranes"), self.tr("Each crane's work and its track on the rail")),
            ("operators", self.tr("O&perators"), self.tr("Who drives, and how many are on duty")),
            ("trucks", self.tr("T&rucks"), self.tr("Each crane's trucks, and use of the pool")),
            ("downtime", self.tr("Downtime a&nd tides"), self.tr("Stops, closures and tides")),
            ("weakest", self.tr("&Weakest link"), self.tr("Colours work by what limits its rate")),
            ("published", self.tr("&As published"), self.tr("Outlines the published plan")),
            ("windows", self.tr("S&ervice windows"), self.tr("The weekly windows of the services")),
            ("bollards", self.tr("&Bollards"), self.tr("Bollards beside the metre marks")),
        ):
            overlays[key] = overlay = self._action(text, str(len(overlays) + 1), self.apply, tip)
            overlay.setCheckable(True)
            overlay.setChecked(key in self._chart.content.overlays)
        return overlays

    def _colourings(self) -> dict[str, QAction]:
        group, actions = QActionGroup(self), {}
        names = (self.tr("&Service"), self.tr("&Line"), self.tr("S&tatus"))
        for key, text in zip(COLOURINGS, names, strict=True):
            actions[key] = controls.action(group, text, partial(self._chart.change, colour_by=key))
            actions[key].setCheckable(True)
        return actions

    def _next_colouring(self) -> None:
        colouring = self._chart.content.colouring
        after = colouring.possible.index(colouring.by) + 1
        self._chart.change(colour_by=colouring.possible[after % len(colouring.possible)])

    def _offer(self) -> None:
        """Shows only the switches that would change something."""
        content = self._chart.content
        picture, colouring = content.picture, content.colouring
        self.overlays["published"].setVisible(bool(picture and picture.published_outlines))
        self.overlays["windows"].setVisible(bool(content.quay.windows))
        self.overlays["bollards"].setVisible(bool(content.quay.bollards))
        for key, action in self.colourings.items():
            action.setEnabled(key in colouring.possible)
            action.setChecked(key == colouring.by)
        chosen = self.colourings[colouring.by].iconText()
        self._colour_button.setText(self.tr("Colour: {what}").format(what=chosen))
        self._colour_button.setVisible(len(colouring.possible) > 1)
        today = self.tr("&Today") if self._chart.has_today else self.tr("Firs&t day")
        name_with_key(self.spans[0], today, "T")


def name_with_key(action: QAction, text: str, key: str, tip: str = "") -> None:
    """Menus show the key, and buttons do not."""
    plain = text.replace("&", "")
    action.setIconText(plain)
    action.setText(f"{text}\t{key}")
    action.setToolTip(f"{tip or plain} ({key})")
