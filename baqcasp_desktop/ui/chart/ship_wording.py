"""What a ship's label can say, from all of it down to the name alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.ship import Ship

MOST_STEPS = 5
"""A longer gang profile is written as its range."""
ENOUGH = 12
"""A variant with a higher cost lacks the name, the times or the gangs."""


class LabelVariant(NamedTuple):
    cost: float
    """The more it leaves out or shortens, the higher its cost."""
    figures: tuple[str, ...]
    """Pieces that are not broken across lines."""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    cut: bool = False
    """Whether the name may be shortened."""
    run_on: bool = True
    """Whether pieces may share a line."""
    ample: bool = False
    """Whether it is for a box with room to spare, and so is never turned or set small."""


@dataclass(frozen=True, eq=False)
class Words:
    name: str
    variants: tuple[LabelVariant, ...]


@lru_cache(1024)
def words_of(ship: Ship, windows: bool = False, outside: bool = False) -> Words:
    """`windows` adds whether it is on window. Readers `outside` get no abbreviations."""
    return _words(windows, outside, **vars(ship))


@lru_cache(2048)
def _words(windows: bool, outside: bool, **parts: Any) -> Words:
    """A ship that is the same in the next plan keeps its `Words`, and so its fitted label."""
    return Words(parts["name"], tuple(_variants(Ship(**parts), windows, outside)))


def _gang_texts(ship: Ship) -> tuple[tuple[str, ...], ...]:
    """In full, without spaces, and as a range. Each is empty for a ship without crane work."""
    if not (steps := ship.visit.gang_steps):
        return (), (), ()
    least, most = min(filter(None, steps)), max(steps)
    span = f"{least}–{most}" if least < most else str(most)
    full = ship.visit.gang_text if len(steps) <= MOST_STEPS else span
    words = tr("1 gang") if full == "1" else tr("{count} gangs").format(count=full)
    short = tr("{count}G")
    return (words,), (short.format(count=full.replace(" ", "")),), (short.format(count=span),)


def _warnings(ship: Ship, windows: bool) -> Iterator[tuple[str, str]]:
    """Each in full and in short. A late departure is told in place of a late berthing."""
    if ship.late:
        yield tr("{time} late").format(time=formats.duration(ship.late)), tr("Late")
    elif ship.overdue:
        yield tr("Berths {time} late").format(time=formats.duration(ship.overdue)), tr("ETB late")
    if windows and ship.on_window is False:
        yield tr("Off window"), tr("Off win.")


def _variants(ship: Ship, windows: bool, outside: bool) -> list[LabelVariant]:
    etb, etd = ship.visit.etb, ship.visit.etd
    dated = (tr("ETB {moment}"), tr("ETD {moment}"))
    both = tuple(t.format(moment=f"{m:%a %H:%M}") for t, m in zip(dated, (etb, etd), strict=True))
    # The day is named only where the clock times alone would mislead.
    day = f"{etd:%a} " if ship.area.end - ship.area.start >= 24 else ""
    later = f"+{(etd.date() - etb.date()).days}" if day else ""
    times, apart = f"{etb:%H:%M}–{day}{etd:%H:%M}", (f"{etb:%H:%M}–", f"{etd:%H:%M}{later}")
    brief = apart if etb.minute or etd.minute else (f"{etb:%H}–{etd:%H}{later}",)
    if ship.visit.alongside:  # Its box begins with the plan, which is not when it berthed.
        both, until = (tr("Alongside"), both[1]), tr("until")
        times, apart = f"{until} {day}{etd:%H:%M}", (until, apart[1])
        brief = (f"–{apart[1]}",)
    bare = ship.figure.replace(" ", "").replace(",", "")
    stay = tr("{hours} stay").format(hours=ship.figure) if ship.figure != "0" else ship.work
    moves = tr("{moves} mv").format(moves=bare) if ship.moves else stay
    gangs, close, span = _gang_texts(ship)
    found = list(_warnings(ship, windows))
    full, short = tuple(each[0] for each in found), tuple(each[1] for each in found)
    length = (tr("LOA {metres}").format(metres=ship.length),) if ship.length else ()
    who = " · ".join(filter(None, (ship.service, ship.line)))
    visit = ship.visit
    side = tr("{side} side").format(side=tr(visit.side)) if visit.side else ""
    bollards = tr("Bollards {numbers}").format(numbers=visit.bollards) if visit.bollards else ""
    place = f"{'≈ ' if ship.length else ''}{formats.metres(visit.low_m, visit.high_m)}"
    on_window = tr("On window") if windows and ship.on_window else ""
    waits = tr("Waits {time}").format(time=formats.duration(visit.wait_h))
    wait = waits if ship.waits and not outside else ""
    after = tr("{time} after cargo") if ship.after_cargo else ""
    after = after.format(time=formats.duration(ship.after_cargo))
    notes = tuple(filter(None, (wait, after, who, on_window, *length, place, bollards, side)))
    service = tuple(filter(None, (wait, ship.service or ship.line, on_window, ship.length)))
    unshortened = [
        LabelVariant(0, (*both, ship.work, *gangs), full, notes, run_on=False, ample=True),
        LabelVariant(0.5, (times, ship.work, *gangs), full, notes, run_on=False, ample=True),
        LabelVariant(1, (times, ship.work, *gangs), full, service, run_on=False, ample=True),
        LabelVariant(1.5, (times, ship.work, *gangs), full),
    ]
    last_resorts = [
        LabelVariant(36, brief, cut=True),
        LabelVariant(45, ()),
        LabelVariant(60, (), cut=True),
    ]
    if outside:
        return [
            *unshortened,
            LabelVariant(2, (times, ship.work)),
            LabelVariant(2.5, (times,)),
            LabelVariant(5, apart, run_on=False),
            *last_resorts,
        ]
    return [
        *unshortened,
        LabelVariant(2, (times, moves, *close), short, service, run_on=False, ample=True),
        LabelVariant(2.5, (times, moves, *close), short),
        LabelVariant(3.5, (times, moves, *span), short),
        LabelVariant(5, (*apart, moves, *close), short, run_on=False),
        LabelVariant(5.2, (*apart, moves, *span), short, run_on=False),
        LabelVariant(5.5, (*brief, moves, *close), short),
        LabelVariant(6, (*brief, moves, *span), short),
        LabelVariant(8, (*brief, bare, *span)),
        LabelVariant(11, (*brief, *span)),
        LabelVariant(20, (*brief, moves, *span), cut=True),
        LabelVariant(23, (*brief, *span), cut=True),
        *last_resorts,
    ]
