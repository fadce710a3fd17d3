"""Which column a header means."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from baqcasp_desktop.terminal.cells.kinds import Kind
from baqcasp_desktop.terminal.cells.vocabulary import (
    aliases,
    entries,
    plain,
    squeezed,
    tokens,
    units,
    words,
)
from baqcasp_desktop.terminal.tables.columns import TABLES

MOVES = ("moves", "discharge", "load", "restows")
EXTRAS = {"vessels": ("status",), "operators": ("date", "shift"), "trucks": ("date", "shift"),
          "downtime": ("date",), "tides": ("date",)}  # fmt: skip
"""Columns that files have and our tables do not: they are read into others."""
LOOSE = 1000
"""The rank of a bare `Date` or `Time`, which belongs to a column beside it."""
TOLD, REVISED = -2, -1
"""The ranks of a column that the planner has named, and of an ETA that overrules the first."""
_CAPITALS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_INITIALS = re.compile(r"(?<=\b[a-z])\.(?=[a-z]\b)")
_SAME = {"shift_start": "start", "shift_end": "end"}


@dataclass(frozen=True)
class Match:
    key: str
    rank: int = 0
    """Lower is surer."""
    unit: str = ""
    """Also `teu`."""
    part: bool = False
    """One of several that add up, such as the 20-foot boxes, or a surname."""


@cache
def _known(table: str) -> dict[str, Match]:
    own, shared = aliases()["columns"][table], aliases()["shared"]
    headers = {c.key: c.header.partition(" (")[0] for c in TABLES[table].columns}
    known: dict[str, Match] = {}
    for key in (*headers, *EXTRAS.get(table, ())):
        lists = (headers.get(key, ""), own.get(key, ""), shared.get(_SAME.get(key, key), ""))
        for rank, name in enumerate(entries(",".join(lists))):
            known.setdefault(name, Match(key, rank))
    if table == "operators":
        known |= dict.fromkeys(words("name_parts"), Match("operator", part=True))
    return known


def moment_keys(table: str) -> list[str]:
    return [c.key for c in TABLES[table].columns if c.kind in (Kind.MOMENT, Kind.CLOCK_OR_MOMENT)]


def column_named(name: str) -> bool:
    return any(match(table, name) for table in TABLES)


def is_word(text: str, *names: str) -> bool:
    return any(squeezed(text) in words(name) for name in names)


def is_qualifier(text: str) -> bool:
    """Whether it can only stand under another header: a unit, `Date`, `20'`, `Full`."""
    return squeezed(text) in units() or is_word(text, "date", "time", "teu", "parts", "total")


def titled(table: str, text: str) -> bool:
    return not words(table, "titles").isdisjoint([*tokens(text), squeezed(text)])


@lru_cache(maxsize=50_000)
def match(table: str, header: str) -> Match | None:
    if len(header) > 80:
        return None
    return _match(table, header) or _match(table, _CAPITALS.sub(" ", header))


def _match(table: str, header: str) -> Match | None:
    header = _INITIALS.sub("", plain(header))
    said = tokens(header)
    found = _by_words(table, said)
    if not found and (bare := tokens(re.sub(r"[(\[].*?[)\]]", " ", header))) != said:
        found = _by_words(table, bare)
        found = found and replace(found, rank=found.rank + 1)
    if not found and len(halves := re.split(r"[/|&+]| - ", header)) == 2:
        found = _either(*(_by_words(table, tokens(half)) for half in halves))
    if not found and table == "vessels":
        found = _qualified_eta(said)
    teu = table == "vessels" and not words("teu").isdisjoint(said)
    if teu and not found and set(said) <= words("teu") | words("fillers"):
        found = Match("moves", 100)
    if found and found.key in MOVES and "h" in map(units().get, said):
        return None  # Moves an hour.
    if found and found.key in MOVES and teu:
        return replace(found, unit="teu", rank=found.rank + 200)
    if found and not found.part:
        named = (units().get(word) for word in said[1:])
        return replace(found, unit=next((u for u in named if u and u != "count"), ""))
    return found


def _qualified_eta(said: list[str]) -> Match | None:
    """`Revised ETA`, or `ETA` with the name of the port."""
    rest = [word for word in said if word not in words("revised")]
    if rest != said and (found := _by_words("vessels", rest)) and found.key == "eta":
        return found if found.rank == LOOSE else Match("eta", REVISED)
    if said[:1] == ["eta"] and len(said) <= 4 and words("elsewhere").isdisjoint(said):
        return Match("eta", 500)
    return None


def _either(first: Match | None, second: Match | None) -> Match | None:
    """A header in two languages, or `Vessel / Voyage`, or `Disch + Load`."""
    keys = {half.key for half in (first, second) if half}
    if keys == {"discharge", "load"}:
        return Match("moves", 50)
    if first and (keys <= {"vessel", "voyage"} or (second and len(keys) == 1)):
        return first
    return None


def _by_words(table: str, said: list[str]) -> Match | None:
    known = _known(table)
    if found := known.get("".join(said)):
        return found
    # Words are dropped in rounds, so that `Moves per hour` is tried before `hour` is dropped.
    for dropped in (_measures(), words("fillers"), _measures() | words("fillers")):
        if found := known.get("".join(word for word in said if word not in dropped)):
            return found
    core = [word for word in said if word not in _measures() and word not in words("fillers")]
    found = known.get("".join(word for word in core if word not in words("name")))
    if found and found.key == TABLES[table].columns[0].key:
        return found
    timing = words("date") | words("time")
    if not timing.isdisjoint(said) and (moments := moment_keys(table)):
        rest = "".join(
            word for word in core if word not in timing and word not in ("and", "et", "y", "e")
        )
        if not rest and table != "settings":
            return Match(moments[0], LOOSE)
        if (found := known.get(rest)) and found.key in moments:
            return found
    if table == "vessels":
        core = [word for word in said if word not in words("fillers") | words("teu")]
        plainer = [word for word in core if word not in words("parts") and word != "ft"]
        kinds = [word for word in plainer if word not in words("count", "units") | words("total")]
        untotalled = [word for word in plainer if word not in words("total")]
        options = (known.get("".join(each)) for each in (kinds, plainer, untotalled))
        found = next(filter(None, options), None)
        if found and found.key in MOVES:
            return replace(found, part=plainer != core)
    return None


@cache
def _measures() -> frozenset[str]:
    return frozenset(
        word for word, unit in units().items() if unit != "count" and word != "mt"
    ) | words("teu")
