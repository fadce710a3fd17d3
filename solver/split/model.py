"""One ship's work and cranes, and the jobs that answer them.

Times are whole minutes from the start of the first period. A bay is a position along the rail,
counted in bays in the same direction as the cranes: neighbouring bays differ by 1.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple


class Step(NamedTuple):
    """Work at one bay: either so many moves, or a fixed time such as for the hatch covers.

    Cranes may share the moves of a step, one after the other. A fixed time goes to one crane.
    """

    bay: int
    moves: int = 0
    minutes: int = 0
    after: tuple[int, ...] = ()
    """The steps that must be finished before this one begins, by their index."""


@dataclass(frozen=True, kw_only=True)
class SplitCrane:
    rates: tuple[float, ...]
    """By period: its moves an hour on this ship, or 0 where it has no gang here."""
    lost: tuple[float, ...] = ()
    """By period: the minutes at its start that go to a handover. May be left empty."""
    ready: int = 0
    """The minute from which it can move or work."""
    bay: int | None = None
    """Where it stands until then. With None, it reaches its first bay in no time."""
    reach: tuple[range, ...] = ()
    """By period: the bays that it can get to. If it is left empty, all of them."""


class JobPin(NamedTuple):
    """Gives a step, or part of its moves, to one crane. A crane works its pins in their order."""

    step: int
    crane: int
    moves: int | None = None
    """How many of the step's moves. With None, all that follow `skip`."""
    skip: int = 0
    """How many of the step's moves come before the pinned ones."""
    first: bool = False
    """Whether it comes before all the crane's other work, as a job under way does.

    All that must be done before it has to be pinned as `first` too.
    """


class Job(NamedTuple):
    """A crane works on a step in the minutes `[start, end)`."""

    step: int
    crane: int
    moves: int
    """0 for a step that takes a fixed time."""
    start: int
    end: int


@dataclass(frozen=True, kw_only=True)
class SplitProblem:
    steps: tuple[Step, ...]
    cranes: tuple[SplitCrane, ...] = ()
    """In rail order, with any idle cranes between them, since those take room too."""
    period_minutes: int = 60
    open_ended: bool = False
    """Whether the gangs stay after the last period, at their best rates, until all is done."""
    travel: float = 0.0
    """The minutes that a crane takes from one bay to the next."""
    set_up: float = 0.0
    """The minutes that a crane needs on coming to another bay."""
    room: int = 2
    """The bays that each crane needs. With 2, neighbours at work have one free bay between them."""
    pins: tuple[JobPin, ...] = ()

    @property
    def end(self) -> int:
        """The minute at which the last period is over."""
        return max((len(crane.rates) for crane in self.cranes), default=0) * self.period_minutes

    def alone(self, cranes: int, rate: float) -> "SplitProblem":
        """The same work, with so many cranes at one rate for as long as it takes."""
        crew = (SplitCrane(rates=(rate,)),) * cranes
        return replace(self, cranes=crew, open_ended=True, pins=())

    def overrun(self, jobs: Iterable[Job]) -> int:
        """The minutes by which the jobs go on after the last period."""
        return 0 if self.open_ended else max([0, *(job.end - self.end for job in jobs)])


class SplitError(ValueError):
    """There can be no split. `text` is translatable, and may name `{crane}` and `{bay}`."""

    def __init__(self, text: str, step: int, crane: int | None = None) -> None:
        super().__init__(text, step, crane)
        self.text, self.step, self.crane = text, step, crane
