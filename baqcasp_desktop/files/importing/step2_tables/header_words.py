"""Which column a header means."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import combinations

from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    ACTUAL,
    MOVES,
    READABLE,
    columns_of,
    counts_moves,
    moment_keys,
)
from baqcasp_desktop.terminal.cells.vocabulary import (
    aliases,
    entries,
    every_word,
    plain,
    segments,
    squeezed,
    tokens,
    units,
    words,
)
from baqcasp_desktop.terminal.cells.zones import split_zone

LOOSE = 1000
"""The rank of a bare `Date` or `Time`, which belongs to a column beside it."""
TOLD, REVISED = -2, -1
"""The ranks of a column that the planner has named, and of a time that overrules the first."""
_CAPITALS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_INITIALS = re.compile(r"(?<=\b[a-z])\.(?=[a-z]\b)")
_DATE_FORM = re.compile(r"\b(?:d+|j+|m+|y+)([/.-])(?:d+|m+)\1(?:y+|a+|d+)\b")
_BERTH = ("berth", "quay")
_EITHER_WAY = ("inwards", "outwards")
_TIMING = {"date", "time"}
_TWO_WORDS = re.compile(r"\b(to (go|do)|[io] b|(on|under|below|in|o|u) (deck|hold|d))\b")
_SAME = {"shift_start": "start", "shift_end": "end"}
_ABBREVIATIONS = {"ets": "etd", **{key: key for key in (*ACTUAL, *ACTUAL.values())}}
_FAMILIES = (
    {"loa_m", "draft_m", ""}, {"discharge", "load", "restows"}, {"eta", "etb", "etd"},
    {"ata", "atb", "atd"},
)  # fmt: skip
_PAIRS = (["vessel", "voyage"], ["line", "service"], ["berth", "side"])
"""What may share a cell. A pair needs a mark between its headers, as `Vessel / Voyage` has."""


@dataclass(frozen=True)
class Match:
    key: str
    rank: int = 0
    """Of several columns with one key, the one with the lowest rank is read."""
    unit: str = ""
    """The unit that the header names, which may be `teu`."""
    part: bool = False
    """Whether it is one of several columns that add up, as the 20-foot boxes or a surname are."""
    packed: tuple["Match", ...] = ()
    """The further values in the same cell. One that is not read, such as the beam, has no key."""


@cache
def _known(table: str) -> dict[str, Match]:
    own, shared = aliases()["columns"].get(table, {}), aliases()["shared"]
    own = aliases()["columns"]["vessels"] | own if table == "bay_list" else own
    columns = columns_of(table)
    known = {squeezed(c.header.partition(" (")[0]): Match(c.key) for c in reversed(columns)}
    for key in (column.key for column in columns):
        listed = f"{own.get(key, '')},{shared.get(_SAME.get(key, key), '')}"
        for rank, name in enumerate(entries(listed), 1):
            known.setdefault(name, Match(key, rank))
    if table == "operators":
        known |= dict.fromkeys(words("name_parts"), Match("operator", part=True))
    return known


def column_named(name: str) -> bool:
    return any(match(table, name) for table in READABLE)


def is_word(text: str, *names: str) -> bool:
    return any(squeezed(text) in words(name) for name in names)


def has_word(text: str, name: str) -> bool:
    """Whether the text has a word, or a phrase of two or three, from a list."""
    return not words(name).isdisjoint(_phrases(text[:200]))


@lru_cache(maxsize=5000)
def _phrases(text: str) -> frozenset[str]:
    said = [*segments(_unglued(_CAPITALS.sub(" ", text))), "|", *segments(text)]
    return frozenset("".join(said[at : at + n]) for at in range(len(said)) for n in (1, 2, 3))


def is_qualifier(text: str) -> bool:
    """Whether it can only stand under another header: a unit, `Date`, `20'`, `Full`."""
    return squeezed(text) in units() or is_word(text, "date", "time", "teu", "parts", "total")


def is_subheader(text: str) -> bool:
    """Whether it may stand under another header, as `Aft` does under `Draft`."""
    kinds = (*_EITHER_WAY, "draft_ends", "left", "done", "actual", "estimate", "deck", "hold")
    return is_qualifier(text) or (len(text) > 1 and is_word(text, *kinds))


def titled(table: str, text: str) -> bool:
    return not words(table, "titles").isdisjoint([*segments(text[:200]), squeezed(text)])


@lru_cache(maxsize=50_000)
def match(table: str, header: str) -> Match | None:
    if len(header) > 80:
        return None
    spaced = _CAPITALS.sub(" ", header)
    ways = (split_zone(header)[0], header, spaced, _unglued(spaced), split_zone(spaced)[0])
    return next(filter(None, (_match(table, way) for way in ways)), None)


def _unglued(header: str) -> str:
    """`etadate` and `Ankunftszeit` as two words each."""

    def cut(found: re.Match[str]) -> str:
        word = found[0]
        cuts = ((word[:at], word[at:]) for at in range(3, len(word) - 2))
        known = (halves for halves in cuts if every_word().issuperset(halves))
        return word if word in every_word() else " ".join(next(known, [word]))

    return re.sub("[a-z]{6,}", cut, plain(header))


@lru_cache(maxsize=50_000)
def _match(table: str, header: str) -> Match | None:
    header = _DATE_FORM.sub("", _INITIALS.sub("", plain(header)))
    said = segments(header)
    found = _by_words(table, said)
    if found and found.key == "voyage" and (both := _several(table, header)) and both.packed:
        return both
    if not found and (bare := segments(re.sub(r"[(\[].*?[)\]]", " ", header))) != said:
        found = _by_words(table, bare)
        found = found and replace(found, rank=found.rank + 1)
    if not found and (found := _several(table, header)):
        return found
    if not found and table == "vessels":
        found = _time_at_a_place(said)
    if found and counts_moves(found.key):
        measured = "h" in map(units().get, said) or words("tonnes") & set(said)
        if measured and "".join(said) not in _known(table):
            return None  # Moves an hour, or bulk cargo.
        if words("teu") & set(said):
            return replace(found, unit="teu", rank=found.rank + 200)
    if found and not found.part:
        named = (units().get(word) for word in said[1:] or said)
        return replace(found, unit=next((u for u in named if u and u != "count"), ""))
    return found


def _time_at_a_place(said: list[str]) -> Match | None:
    """`ETA Mombasa`, but not `ETA next port`."""
    for at, word in enumerate(said if len(said) <= 4 else ()):
        if word in _ABBREVIATIONS and words("elsewhere").isdisjoint(said[:at] + said[at + 1 :]):
            return Match(_ABBREVIATIONS[word], 500)
    return None


def _several(table: str, header: str) -> Match | None:
    """A header in two languages, or over cells that hold several values, as `LOA / Draft`."""
    marked = [part for part in re.split(r"[/|&+]| - | x ", header) if tokens(part)]
    pieces = [_pieces(table, part) for part in marked[:6]]
    if len(pieces) == 2 and pieces[0] and not pieces[1] and pieces[0][0].key == "vessel":
        return pieces[0][0]
    if not all(pieces) or (len(pieces) == 1 and len(pieces[0]) == 1):
        return None
    distinct: list[Match] = []
    for piece in (piece for part in pieces for piece in part):
        if not distinct or piece.key != distinct[-1].key or not piece.key:
            distinct.append(piece)
    keys = [piece.key for piece in distinct]
    if not keys or not keys[0]:
        return None
    for estimate, actual in ACTUAL.items():
        if set(keys) == {estimate, actual}:
            return Match(estimate, 50)
    if (
        len(keys) == 1
        or any(set(keys) <= family for family in _FAMILIES)
        or (keys in _PAIRS and len(marked) > 1)
    ):
        return replace(distinct[0], packed=tuple(distinct[1:]))
    return None


def _pieces(table: str, text: str) -> list[Match]:
    """The text's one meaning, or its two meanings if it is two headers in a row."""

    def whole(said: list[str]) -> Match | None:
        if table == "vessels" and said and said[0] in words("other_sizes"):
            return Match("")
        found = _by_words(table, said)
        if found and table == "vessels" and found.key == "quay":
            found = replace(found, key="berth")  # As in `Quay / Berth` or `Quay / Side`.
        unit = next((u for word in said[1:] if (u := units().get(word)) in ("ft", "cm")), "")
        unit = "teu" if words("teu") & set(said) else unit
        return replace(found, unit=unit) if found and found.rank != LOOSE else None

    said = segments(text)
    if found := whole(said):
        return [found]
    for at in range(1, len(said)):
        if (first := whole(said[:at])) and (second := whole(said[at:])):
            return [first, second]
    return []


@cache
def _qualifiers(table: str) -> list[tuple[str, frozenset[str], set[str]]]:
    """The lists of words that may be added to a known header, and the keys that each goes with."""
    keys, timed = {column.key for column in columns_of(table)}, set(moment_keys(table))
    calls = keys if table == "vessels" else set()
    counts = set(MOVES) if table in ("vessels", "bay_list") else set()
    by_list = {
        **dict.fromkeys(("fillers", "teu"), keys),
        **dict.fromkeys(("date", "time", "and"), timed),
        **dict.fromkeys(("parts", "total"), counts),
        **dict.fromkeys(("left", "done"), counts & calls),
        **dict.fromkeys(("deck", "hold"), {"discharge", "load"} - calls),
        **dict.fromkeys(("actual", "revised"), calls & {*ACTUAL, *ACTUAL.values()}),
        **dict.fromkeys(_EITHER_WAY, calls & {"draft_m", "voyage", "service"}),
        "draft_ends": calls & {"draft_m"},
        "name": {READABLE[table].columns[0].key, "line", "service", "terminal", "quay"},
        "ship": calls - set(MOVES[1:]),
    }
    measures = frozenset(
        w for w, unit in units().items() if unit not in ("count", "d") and w != "mt"
    )
    lists = [("fillers", measures, keys), ("count", words("count", "units"), counts)]
    return lists + [(name, words(name), fitting) for name, fitting in by_list.items()]


def _by_words(table: str, said: list[str]) -> Match | None:
    """A known header with as few qualifiers as possible, as `Total import boxes` has two."""
    if found := _known(table).get("".join(said)):
        return found
    said = _TWO_WORDS.sub(lambda pair: pair[0].replace(" ", ""), " ".join(said)).split()
    if "".join(said) in words("date") | words("time"):
        said = ["".join(said)]
    lists = [[(n, keys) for n, listed, keys in _qualifiers(table) if w in listed] for w in said]
    spare = [at for at, each in enumerate(lists) if each][:8]
    options = []
    for dropped in (each for n in range(len(spare)) for each in combinations(spare, n + 1)):
        names = {name for at in dropped for name, _ in lists[at]}
        rest = "".join(word for at, word in enumerate(said) if at not in dropped)
        if not (found := _known(table).get(rest) if rest else _unnamed(table, names)):
            continue
        if table == "vessels" and found.key in _BERTH and names & _TIMING:
            found = Match("etb", 100)  # `Hora atraque` is a time, whatever `atraque` alone is.
        fitting = [{name for name, keys in lists[at] if found.key in keys} for at in dropped]
        if all(fitting):
            cost = sum("fillers" not in each for each in fitting), len(dropped), found.rank
            options.append((cost, _qualified(found, set().union(*fitting), said)))
    return min(options, key=lambda option: option[0])[1] if options else None


def _unnamed(table: str, names: set[str]) -> Match | None:
    """A header of nothing but qualifiers, as `Date and time`, `TEU` and `Balance` are."""
    if names & _TIMING and "actual" not in names and moment_keys(table) and table != "settings":
        return Match(moment_keys(table)[0], LOOSE)
    return Match("moves", 100) if table == "vessels" and names & {"teu", "left"} else None


def _qualified(found: Match, names: set[str], said: list[str]) -> Match:
    # In Spanish, an `ETD actual` is the latest estimate.
    if found.rank < LOOSE and ("revised" in names or ("actual" in names and "etd" in said)):
        return Match(found.key, REVISED)
    key, rank = found.key, found.rank
    if "actual" in names:
        key = ACTUAL.get(key, key)
    if stages := names & {"left", "done"}:
        key = f"{key}_{min(stages)}"
    if levels := names & {"deck", "hold"}:
        key = f"{min(levels)}_{key}"
    if names & {*_EITHER_WAY, "draft_ends"}:
        rank = rank + 1 if key == "draft_m" else 4 if "inwards" in names else 900
    return replace(found, key=key, rank=rank, part=found.part or "parts" in names)
