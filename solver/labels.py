"""How the solver's messages name times and places, and in which language."""


def translatable(text: str) -> str:
    """Marks a message for translators. `Labels.translate` translates it when it is filled in."""
    return text


class Labels:
    """Speaks of periods and sections, in English.

    The application's subclass gives clock times and metres, in the user's language.
    """

    def translate(self, text: str) -> str:
        return text

    def moment(self, period: int) -> str:
        return f"period {period}"

    def place(self, section: int) -> str:
        return f"section {section}"
