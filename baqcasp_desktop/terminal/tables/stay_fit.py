"""The few figures that make planned stays match this terminal's real ones (see docs/stays.md)."""

from dataclasses import dataclass

import numpy as np

from baqcasp_desktop.terminal.cells.vocabulary import squeezed

LENGTHS_M = (100, 150, 200, 250, 300, 350, 400)
"""The ship lengths for which a fit lists the gangs."""


def gangs_factor(moves: float, middle_moves: float) -> float:
    """A call with twice the moves gets 11% more gangs than another of the same length."""
    return float((moves / middle_moves) ** 0.15)


@dataclass(frozen=True, kw_only=True)
class StayFit:
    """A stay is the fixed hours plus the time that the ship's gangs need for its moves."""

    past_calls: int
    published_calls: int
    """The calls of the line-up that were fitted too, because there were few past calls."""
    before_h: float
    after_h: float
    """The fixed hours from berthing to the work, and from the work to the departure."""
    pace: float
    """The moves an hour of one gang while it works."""
    net_share: float
    """The share of a gang's time that is left after handovers and changes of place."""
    gangs: tuple[float, ...]
    """The mean number of gangs on a ship of each of `LENGTHS_M` that has `middle_moves`."""
    middle_moves: int = 1500
    services: tuple[tuple[str, float], ...] = ()
    """For each service with enough calls, the factor on the time that its work takes."""
    errors: tuple[float, ...] = ()
    """Equally likely values of (actual - fitted hours) / sqrt(fitted hours), on unseen calls."""
    planned_pace: float
    planned_mooring_h: float
    """The pace, and the hours of Berthing and Unberthing, that held when the fit was made. They
    differ from the fitted ones where the planner had typed others. Estimates make up for that
    difference, while a later change of the typed figures does change the stays."""
    with_roster: bool = False
    guessed_lengths: tuple[tuple[str, float], ...] = ()
    """By ship, the lengths that were guessed from moves. They are kept so as not to drift."""

    def __post_init__(self) -> None:
        """A fit may come from a file, and stays are divided by these figures."""
        divisors = (self.pace, self.planned_pace, self.net_share, self.middle_moves, *self.gangs)
        if len(self.gangs) != len(LENGTHS_M) or min(*divisors, *dict(self.services).values()) <= 0:
            raise ValueError("The fitted figures are incomplete, or not above 0")

    def work_h(self, moves: float, loa_m: float, service: str) -> float:
        name = squeezed(service)
        factor = next((factor for each, factor in self.services if squeezed(each) == name), 1.0)
        gangs = float(np.interp(loa_m, LENGTHS_M, self.gangs)) * gangs_factor(
            moves, self.middle_moves
        )
        return factor * moves / (gangs * self.pace * self.net_share)

    def stay_h(self, moves: float, loa_m: float, service: str) -> float:
        return self.before_h + self.work_h(moves, loa_m, service) + self.after_h
