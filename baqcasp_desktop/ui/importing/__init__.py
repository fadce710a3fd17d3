"""Importing in the window: read, show what was understood, ask, and only then change anything."""

from baqcasp_desktop.ui.importing.importer import Importer

__all__ = ["Importer"]
