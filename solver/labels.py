"""How messages are worded, so that code without Qt or clocks can still speak to a planner."""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def tr(text: str) -> str:
    """`text` in the user's language. The window routes this through Qt's translators."""
    return _translate(text)


def translatable(text: str) -> str:
    """Marks a constant for translators. It goes through `tr` where it is shown."""
    return text


def translate_with(translate: Callable[[str], str]) -> None:
    global _translate
    _translate = translate


class Labels:
    """Names for points of the grid. The application's own give clock times and metres."""

    def moment(self, period: int) -> str:
        return tr("period {period}").format(period=period)

    def place(self, section: int) -> str:
        return tr("section {section}").format(section=section)
