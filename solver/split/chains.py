"""Cuts a ship's steps into the pieces and chains that the sequencer works with.

`solver.kernel.split_arrays` explains those words.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from solver.labels import translatable
from solver.split.model import JobPin, SplitError, SplitProblem

PIECE_MOVES = 5
"""Cranes share a step in lots of so many moves."""


class StepPiece(NamedTuple):
    step: int
    skip: int
    """The step's moves that come before it."""
    amount: int
    """Its moves, or its minutes."""


@dataclass(eq=False)
class Chain:
    bay: int
    pieces: list[StepPiece]
    pin: JobPin | None
    after: list["Chain"] = field(default_factory=list)

    @property
    def first(self) -> bool:
        return self.pin is not None and self.pin.first


def make_chains(problem: SplitProblem) -> list[Chain]:
    """Each chain comes after those that it must follow, and the `first` pins lead the list."""
    pins = sorted(problem.pins, key=lambda pin: not pin.first)
    parts = [list(_parts(problem, step, pins)) for step in range(len(problem.steps))]
    for step, own in zip(problem.steps, parts, strict=True):
        own[0].after += [parts[other][-1] for other in step.after]
        for earlier, later in pairwise(own):
            later.after.append(earlier)
    chains = [chain for own in parts for chain in own]
    rank = {chain: pins.index(chain.pin) for chain in chains if chain.pin}
    last_pinned: dict[int, Chain] = {}
    for chain in sorted(rank, key=rank.__getitem__):
        crane = pins[rank[chain]].crane
        chain.after += [last_pinned[crane]] if crane in last_pinned else []
        last_pinned[crane] = chain
        if chain.first and not all(other.first for other in chain.after):
            text = translatable("{crane} cannot begin with this job: bay {bay} has earlier steps.")
            raise SplitError(text, chain.pieces[0].step, crane)
    return _joined(in_order(chains, lambda chain: rank[chain] if chain.first else len(pins)))


def in_order(chains: list[Chain], key: Callable[[Chain], Any]) -> list[Chain]:
    """Sorted by `key`, but with each chain after those that it must follow."""
    waiting = {chain: len(chain.after) for chain in chains}
    followers = defaultdict(list)
    for index, chain in enumerate(chains):
        for other in chain.after:
            followers[other].append(index)
    ready = sorted((key(chain), index) for index, chain in enumerate(chains) if not chain.after)
    ordered = []
    while ready:
        ordered.append(chain := chains[heapq.heappop(ready)[1]])
        for index in followers[chain]:
            waiting[chains[index]] -= 1
            if not waiting[chains[index]]:
                heapq.heappush(ready, (key(chains[index]), index))
    if stuck := [chain for chain in chains if waiting[chain]]:
        chain = next((chain for chain in stuck if chain.pin), stuck[0])
        text = translatable("The steps of bay {bay} cannot be worked in that order.")
        raise SplitError(text, chain.pieces[0].step, chain.pin.crane if chain.pin else None)
    return ordered


def _parts(problem: SplitProblem, index: int, pins: list[JobPin]) -> Iterator[Chain]:
    """A chain for each pinned part of a step, and for each part between those."""
    step = problem.steps[index]
    amount = step.moves or step.minutes
    if amount <= 0 or (step.moves and step.minutes):
        raise ValueError(f"step {index} must have either moves or minutes")
    spans = {
        pin: range(amount)[pin.skip :][: pin.moves] if step.moves else range(amount)
        for pin in pins
        if pin.step == index
    }
    edges = {0, amount, *(edge for span in spans.values() for edge in (span.start, span.stop))}
    for low, high in pairwise(sorted(edges)):
        pinned = [pin for pin, span in spans.items() if low in span]
        if len({pin.crane for pin in pinned}) > 1:
            text = translatable("A job of bay {bay} is pinned to {crane} and to another crane.")
            raise SplitError(text, index, pinned[-1].crane)
        cuts = range(low + PIECE_MOVES, high - PIECE_MOVES + 1, PIECE_MOVES) if step.moves else ()
        pieces = [StepPiece(index, a, b - a) for a, b in pairwise([low, *cuts, high])]
        yield Chain(step.bay, pieces, pinned[0] if pinned else None)


def _joined(chains: list[Chain]) -> list[Chain]:
    """Joins unpinned chains of one bay that can only follow each other directly."""
    earlier: dict[Chain, set[Chain]] = {}
    for chain in chains:
        implied = set().union(*(earlier[other] for other in chain.after))
        chain.after = [other for other in dict.fromkeys(chain.after) if other not in implied]
        earlier[chain] = implied.union(chain.after)
    followers = Counter(other for chain in chains for other in chain.after)
    joined: dict[Chain, Chain] = {}
    for chain in chains:
        last = chain.after[0] if len(chain.after) == 1 else None
        if last and followers[last] == 1 and last.bay == chain.bay and not (last.pin or chain.pin):
            joined[chain] = joined[last]
            joined[chain].pieces += chain.pieces
        else:
            joined[chain] = chain
            chain.after = [joined[other] for other in chain.after]
    return list(dict.fromkeys(joined.values()))
