"""Cuts a ship's steps into the pieces and blocks that the sequencer works with.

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


class Piece(NamedTuple):
    step: int
    skip: int
    """The step's moves that come before it."""
    amount: int
    """Its moves, or its minutes."""


@dataclass(eq=False)
class Block:
    bay: int
    pieces: list[Piece]
    pin: JobPin | None
    after: list["Block"] = field(default_factory=list)

    @property
    def first(self) -> bool:
        return self.pin is not None and self.pin.first


def make_blocks(problem: SplitProblem) -> list[Block]:
    """Each block comes after those that it must follow, and the `first` pins lead the list."""
    pins = sorted(problem.pins, key=lambda pin: not pin.first)
    parts = [list(_parts(problem, step, pins)) for step in range(len(problem.steps))]
    for step, own in zip(problem.steps, parts, strict=True):
        own[0].after += [parts[other][-1] for other in step.after]
        for earlier, later in pairwise(own):
            later.after.append(earlier)
    blocks = [block for own in parts for block in own]
    rank = {block: pins.index(block.pin) for block in blocks if block.pin}
    last_pinned: dict[int, Block] = {}
    for block in sorted(rank, key=rank.__getitem__):
        crane = pins[rank[block]].crane
        block.after += [last_pinned[crane]] if crane in last_pinned else []
        last_pinned[crane] = block
        if block.first and not all(other.first for other in block.after):
            text = translatable("{crane} cannot begin with this job: bay {bay} has earlier steps.")
            raise SplitError(text, block.pieces[0].step, crane)
    return _joined(in_order(blocks, lambda block: rank[block] if block.first else len(pins)))


def in_order(blocks: list[Block], key: Callable[[Block], Any]) -> list[Block]:
    """Sorted by `key`, but with each block after those that it must follow."""
    waiting = {block: len(block.after) for block in blocks}
    followers = defaultdict(list)
    for index, block in enumerate(blocks):
        for other in block.after:
            followers[other].append(index)
    ready = sorted((key(block), index) for index, block in enumerate(blocks) if not block.after)
    ordered = []
    while ready:
        ordered.append(block := blocks[heapq.heappop(ready)[1]])
        for index in followers[block]:
            waiting[blocks[index]] -= 1
            if not waiting[blocks[index]]:
                heapq.heappush(ready, (key(blocks[index]), index))
    if stuck := [block for block in blocks if waiting[block]]:
        block = next((block for block in stuck if block.pin), stuck[0])
        text = translatable("The steps of bay {bay} cannot be worked in that order.")
        raise SplitError(text, block.pieces[0].step, block.pin.crane if block.pin else None)
    return ordered


def _parts(problem: SplitProblem, index: int, pins: list[JobPin]) -> Iterator[Block]:
    """A block for each pinned part of a step, and for each part between those."""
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
        pieces = [Piece(index, a, b - a) for a, b in pairwise([low, *cuts, high])]
        yield Block(step.bay, pieces, pinned[0] if pinned else None)


def _joined(blocks: list[Block]) -> list[Block]:
    """Joins unpinned blocks of one bay that can only follow each other directly."""
    earlier: dict[Block, set[Block]] = {}
    for block in blocks:
        implied = set().union(*(earlier[other] for other in block.after))
        block.after = [other for other in dict.fromkeys(block.after) if other not in implied]
        earlier[block] = implied.union(block.after)
    followers = Counter(other for block in blocks for other in block.after)
    joined: dict[Block, Block] = {}
    for block in blocks:
        last = block.after[0] if len(block.after) == 1 else None
        if last and followers[last] == 1 and last.bay == block.bay and not (last.pin or block.pin):
            joined[block] = joined[last]
            joined[block].pieces += block.pieces
        else:
            joined[block] = block
            block.after = [joined[other] for other in block.after]
    return list(dict.fromkeys(joined.values()))
