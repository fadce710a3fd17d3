"""Translation of texts that are written outside Qt classes."""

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
