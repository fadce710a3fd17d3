"""The time zone of this computer, and the status bar's button that shows the plan's zone."""

from PySide6.QtCore import QTimeZone
from PySide6.QtWidgets import QToolButton

from baqcasp_desktop.terminal.tables.clock import zone_named
from baqcasp_desktop.ui.document import Document


def computer_time_zone() -> str | None:
    """Its IANA name, as Europe/Madrid, or None if the computer is set to a zone without one."""
    name = bytes(QTimeZone.systemTimeZoneId().data()).decode()
    return name if zone_named(name) else None


class TimeZoneButton(QToolButton):
    def __init__(self, document: Document) -> None:
        super().__init__(autoRaise=True)
        self._document = document
        self.setToolTip(self.tr("All times are on this zone's clock. Click to change it."))
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        zone = self._document.tables.zone
        self.setText(self.tr("Time zone: {name}").format(name=zone or self.tr("not set")))
