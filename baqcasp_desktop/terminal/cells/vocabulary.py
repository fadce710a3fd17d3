"""The trade's words in four languages, from `resources/aliases.toml`."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from typing import Any

import resources


@lru_cache(maxsize=50_000)
def plain(text: str) -> str:
    """In lower case, without accents, and with single spaces."""
    letters = unicodedata.normalize("NFKD", text.replace("º", "o").replace("°", "o")).casefold()
    bare = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(re.sub("[‐-―−]", "-", bare).split())


def tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


@lru_cache(maxsize=50_000)
def squeezed(text: str) -> str:
    """Only its letters and digits, so that `L.O.A` is `loa`."""
    return "".join(tokens(text))


@cache
def aliases() -> dict[str, Any]:
    return tomllib.loads(resources.path("aliases.toml").read_text(encoding="utf-8"))


def entries(listed: str) -> list[str]:
    return [squeezed(entry) for entry in listed.split(",") if entry.strip()]


@cache
def words(name: str, section: str = "words") -> frozenset[str]:
    return frozenset(entries(aliases()[section][name]))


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
    """Plain, and without the `abt`, `(TBC)` or footnote's star about a value."""
    return _hedges().sub("", plain(text))


@cache
def _hedges() -> re.Pattern[str]:
    hedge = rf"(?:\(?\b(?:{'|'.join(sorted(words('roughly')))})\b\.?\)?|[*~±]|\+/-)"
    return re.compile(rf"^(?:{hedge}:? ?){{1,3}}|(?:[ /]?{hedge}){{1,3}}$")


def means_none(text: str) -> bool:
    return not plain(text).strip("-_. ") or (len(text) < 9 and squeezed(text) in words("none"))


class Unreadable(ValueError):
    """Its text says what is wrong with a value, and how to write it."""
