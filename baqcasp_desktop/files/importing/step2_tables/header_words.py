"""Which column a header means."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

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
    """Lower is surer."""
    unit: str = ""
    """Also `teu`."""
    part: bool = False
    """One of several that add up, such as the 20-foot boxes, or a surname."""
    packed: tuple["Match", ...] = ()
    """What follows in the same cell. A piece that is not read has no key."""


@cache
def _known(table: str) -> dict[str, Match]:
    own, shared = aliases()["columns"].get(table, {}), aliases()["shared"]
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
    kinds = (
        "draft_ends",
        "inwards",
        "outwards",
        "left",
        "done",
        "actual",
        "estimate",
        "deck",
        "hold",
    )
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
        if (
            found
            and found.key in ACTUAL
            and words("actual") & set(said)
            and not words("estimate") & set(said)
        ):
            found = replace(found, key=ACTUAL[found.key])
    if not found and (found := _several(table, header)):
        return found
    if not found and table == "vessels":
        found = _qualified_moment(said)
    teu = table == "vessels" and not words("teu").isdisjoint(said)
    if teu and not found and set(said) <= words("teu") | words("fillers"):
        found = Match("moves", 100)
    if found and counts_moves(found.key):
        measured = "h" in map(units().get, said) or words("tonnes") & set(said)
        if measured and "".join(said) not in _known(table):
            return None  # Moves an hour, or bulk cargo.
        if teu:
            return replace(found, unit="teu", rank=found.rank + 200)
    if found and not found.part:
        named = (units().get(word) for word in said[1:] or said)
        return replace(found, unit=next((u for u in named if u and u != "count"), ""))
    return found


def _qualified_moment(said: list[str]) -> Match | None:
    """`Revised ETA`, or `ETA` with the name of a place."""
    rest = [word for word in said if word not in words("revised")]
    if rest != said and (found := _by_words("vessels", rest)) and found.key in ACTUAL:
        return found if found.rank == LOOSE else Match(found.key, REVISED)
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
    """The one header that it is, or the two that a line break has parted."""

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


def _by_words(table: str, said: list[str]) -> Match | None:
    if found := _listed(table, said):
        return found
    if table == "bay_list":
        return _bay_moves(said)
    if table != "vessels":
        return None
    if found := _moves(said) or _by_qualifier(said):
        return found
    rest = [word for word in said if word not in words("ship")]
    found = _by_words(table, rest) if rest and rest != said else None
    return found if found and found.rank != LOOSE and found.key not in MOVES[1:] else None


def _listed(table: str, said: list[str]) -> Match | None:
    known = _known(table)
    if found := known.get("".join(said)):
        return found
    timing = words("date") | words("time")
    moments = moment_keys(table)
    if moments and table != "settings" and "".join(said) in timing:
        return Match(moments[0], LOOSE)
    # Words are dropped in rounds, so that `Moves per hour` is tried before `hour` is dropped.
    for dropped in (_measures(), words("fillers"), _measures() | words("fillers")):
        found = known.get("".join(word for word in said if word not in dropped))
        # `Hora atraque` is a time, whatever `atraque` alone may be.
        if found and not (
            table == "vessels" and timing & set(said) and found.key in (*_BERTH, *MOVES)
        ):
            return found
    core = [word for word in said if word not in _measures() and word not in words("fillers")]
    found = known.get("".join(word for word in core if word not in words("name")))
    named = (READABLE[table].columns[0].key, "line", "service", "terminal", "quay")
    if found and found.key in named:
        return found
    if timing.isdisjoint(said) or not moments:
        return None
    rest = "".join(w for w in core if w not in timing and w not in ("and", "et", "y", "e"))
    if not rest and table != "settings":
        return Match(moments[0], LOOSE)
    if (found := known.get(rest)) and table == "vessels" and found.key in _BERTH:
        return Match("etb", 100)
    return found if found and found.key in moments else None


def _moves(said: list[str]) -> Match | None:
    """`Total import boxes`, or a part such as `Export 40' empty`."""
    core = [word for word in said if word not in words("fillers") | words("teu")]
    plainer = [word for word in core if word not in words("parts") and word != "ft"]
    kinds = [word for word in plainer if word not in words("count", "units") | words("total")]
    untotalled = [word for word in plainer if word not in words("total")]
    options = (_known("vessels").get("".join(each)) for each in (kinds, plainer, untotalled))
    found = next(filter(None, options), None)
    return replace(found, part=plainer != core) if found and found.key in MOVES else None


def _bay_moves(said: list[str]) -> Match | None:
    """`Disch on deck`, or `Load hold 40'`."""
    text = re.sub(r"\b(on|under|below|in|o|u) (deck|hold|d)\b", r"\1\2", " ".join(said))
    levels = [level for level in ("deck", "hold") for word in text.split() if word in words(level)]
    found = _moves([word for word in text.split() if word not in words("deck") | words("hold")])
    if not found or found.key not in ("discharge", "load") or len(levels) > 1:
        return None
    return replace(found, key="_".join([*levels, found.key]), rank=found.rank + 1)


def _by_qualifier(said: list[str]) -> Match | None:
    """A known header with words that say which: `Actual arrival`, `Import balance`, `Aft draft`."""
    said = re.sub(
        r"\b(to) (go|do)\b|\b([io]) (b)\b", lambda m: m[0].replace(" ", ""), " ".join(said)
    ).split()

    def without(*names: str) -> Match | None:
        rest = [word for word in said if not any(word in words(name) for name in names)]
        return (_listed("vessels", rest) or _moves(rest)) if rest and rest != said else None

    if (found := without("actual")) and found.rank != LOOSE:
        # In Spanish, an `ETD actual` is the latest estimate.
        if found.key == "etd" and "etd" in said:
            return Match("etd", REVISED)
        if found.key in (*ACTUAL, *ACTUAL.values()):
            return replace(found, key=ACTUAL.get(found.key, found.key))
    for stage in ("left", "done"):
        found = without(stage)
        if (
            stage == "left"
            and words(stage) & set(said)
            and set(said) <= words(stage) | words("fillers")
        ):
            found = Match("moves", 100)
        if found and found.key in MOVES:
            return replace(found, key=f"{found.key}_{stage}")
    if (found := without("inwards", "outwards", "draft_ends")) and found.key == "draft_m":
        return replace(found, rank=found.rank + 1)
    if (found := without("inwards", "outwards")) and found.key in ("voyage", "service"):
        return replace(found, rank=4 if words("inwards") & set(said) else 900)
    return None


@cache
def _measures() -> frozenset[str]:
    measures = (
        word for word, unit in units().items() if unit not in ("count", "d") and word != "mt"
    )
    return frozenset(measures) | words("teu")
