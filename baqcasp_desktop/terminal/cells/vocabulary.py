"""The trade's words in thirteen languages, from `resources/aliases/`."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache, reduce
from typing import Any

import resources

_UNSPACED = re.compile("([\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]+)")
"""Japanese, Chinese and Korean, whose headers are written without spaces."""


@lru_cache(maxsize=50_000)
def plain(text: str) -> str:
    """In lower case, without accents, and with single spaces."""
    letters = unicodedata.normalize("NFKD", text.replace("º", "o").replace("°", "o")).casefold()
    bare = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    # Korean syllables have come apart, and are put together again.
    bare = unicodedata.normalize("NFC", bare.replace("ı", "i").replace("đ", "d"))
    return " ".join(re.sub("[‐-―−]", "-", bare).split())


def tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


def segments(text: str) -> list[str]:
    """The text's words. A script without spaces is cut into known words, the longest first."""
    runs = (run for token in tokens(text) for run in _UNSPACED.split(token) if run)
    return [word for run in runs for word in _unspaced_words().split(run) if word]


@cache
def _unspaced_words() -> re.Pattern[str]:
    # A state such as `접안예정` would hide the two words of which a header is made.
    states = {
        word for name in ("live", "expected", "on_berth") for word in words(name) if len(word) > 3
    }
    known = {run for word in every_word() - states for run in _UNSPACED.findall(word)}
    return re.compile(f"({'|'.join(sorted(known, key=len, reverse=True))})")


@lru_cache(maxsize=50_000)
def squeezed(text: str) -> str:
    """Only its letters and digits, so that `L.O.A` is `loa`."""
    return "".join(tokens(text))


@cache
def aliases() -> dict[str, Any]:
    """The lists of all languages, joined. Those of `base.toml` come first."""
    paths = sorted(resources.path("aliases").glob("*.toml"), key=lambda p: (p.stem != "base", p))
    return reduce(_joined, (tomllib.loads(path.read_text(encoding="utf-8")) for path in paths))


@cache
def every_word() -> frozenset[str]:
    return frozenset(word for entry in str(aliases()).split(",") for word in tokens(entry))


def _joined(first: Any, second: Any) -> Any:
    if isinstance(first, dict):
        both = first.keys() & second.keys()
        return first | second | {key: _joined(first[key], second[key]) for key in both}
    if isinstance(first, list):
        return [_joined(*pair) for pair in zip(first, second, strict=True)]
    return f"{first}, {second}"


def entries(listed: str) -> list[str]:
    return [squeezed(entry) for entry in listed.split(",") if entry.strip()]


@cache
def words(name: str, section: str = "words") -> frozenset[str]:
    return frozenset(entries(aliases()[section].get(name, "")))


@cache
def numbered(name: str) -> dict[str, int]:
    """The months or the weekdays, counted from 1."""
    lists = enumerate(aliases()["words"][name], 1)
    return {word: number for number, listed in lists for word in entries(listed)}


@cache
def units() -> dict[str, str]:
    """Each way of writing a unit, with the unit."""
    return {word: unit for unit in aliases()["units"] for word in words(unit, "units")}


def unhedged(text: str) -> str:
    """The plain text, without an `abt`, a `(TBC)` or a footnote's star around the value."""
    return _hedges().sub("", plain(text))


@cache
def _hedges() -> re.Pattern[str]:
    hedge = rf"(?:\(?\b(?:{'|'.join(sorted(words('roughly')))})\b\.?\)?|\([ae]\)|[*~±]|\+/-)"
    return re.compile(rf"^(?:{hedge}:? ?){{1,3}}|(?:[ /]?{hedge}){{1,3}}$")


def means_none(text: str) -> bool:
    return not plain(text).strip("-_. ") or (len(text) < 9 and squeezed(text) in words("none"))


class Unreadable(ValueError):
    """Its text says what is wrong with a value, and how to write it."""
