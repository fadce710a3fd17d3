"""The About box."""

import html

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QMessageBox, QWidget

from baqcasp_desktop import __version__
from baqcasp_desktop.translation import tr


def show_about(parent: QWidget) -> None:
    paragraphs = (
        tr("Plans berths, quay cranes, crane operators and yard trucks together."),
        tr(
            "Its model and its particle swarm follow Tengecha and Zhang, Journal of Marine "
            "Science and Engineering, 2022, volume 10, article 1232."
        ),
        tr("It works offline, and never opens a network connection."),
        tr("Built with Qt {version} (LGPL), pyqtgraph, NumPy, Numba, PuLP and HiGHS.").format(
            version=qVersion()
        ),
    )
    body = "".join(f"<p>{html.escape(paragraph)}</p>" for paragraph in paragraphs)
    title = tr("About BAQCASP Desktop")
    QMessageBox.about(parent, title, f"<h3>BAQCASP Desktop {__version__}</h3>{body}")
