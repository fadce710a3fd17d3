"""Data shipped with the application: icons, header aliases, the sample and the guide."""

from pathlib import Path


def path(*parts: str) -> Path:
    """Where a shipped file is, in a checkout, a wheel or a bundle."""
    return Path(__file__).parent.joinpath(*parts)
