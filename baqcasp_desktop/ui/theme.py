"""The colours of the light and the dark look."""

from dataclasses import dataclass

from PySide6.QtGui import QGuiApplication

SERIES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#B8A900", "#8C8C8C")
"""After Okabe and Ito: told apart with every common kind of colour blindness."""


@dataclass(frozen=True)
class Theme:
    dark: bool
    window: str
    surface: str
    """Behind charts, tables and cards."""
    shade: str
    """Alternate rows and shifts."""
    line: str
    text: str
    muted: str
    accent: str
    on_accent: str
    good: str
    warning: str
    bad: str
    now: str
    """The line that marks the present."""


# fmt: off
LIGHT = Theme(
    dark=False, window="#F1F3F6", surface="#FFFFFF", shade="#F4F6F9", line="#D3D9E0",
    text="#1B2430", muted="#5A6675", accent="#0B62A8", on_accent="#FFFFFF",
    good="#00795A", warning="#955F00", bad="#C2331B", now="#B0179A",
)
DARK = Theme(
    dark=True, window="#171B21", surface="#20262E", shade="#272E38", line="#3A4451",
    text="#E6EAF0", muted="#A0ABB9", accent="#5AAEF0", on_accent="#0C1620",
    good="#4CC9A0", warning="#F0B84A", bad="#FF8570", now="#F58AE3",
)
# fmt: on


def current() -> Theme:
    """Follows the application's palette: repaint on `QEvent.Type.PaletteChange`."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT
