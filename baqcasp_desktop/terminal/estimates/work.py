"""Turns the fitted figures into a call's Max cranes and After cargo (see docs/stays.md)."""

import math
from typing import NamedTuple

from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.terminal.tables.stay_fit import StayFit

_HULL_PER_CRANE_M = 50
"""No more cranes than one for this much of a hull can work it at once."""


class FittedWork(NamedTuple):
    gangs: int
    after_cargo_h: float


def fit_in_use(tables: Tables) -> StayFit | None:
    return tables.stay_fit if tables.setting("fit_stays") else None


def on_periods(tables: Tables, hours: float) -> float:
    """The hours rounded up to whole periods, as the plan has them."""
    period_h = max(tables.setting("period_min"), 1) / 60
    return math.ceil(hours / period_h - 1e-9) * period_h


def mooring_h(tables: Tables) -> float:
    """The hours that a plan gives to Berthing and Unberthing together."""
    keys = ("berthing_min", "unberthing_min")
    return sum(on_periods(tables, tables.setting(key) / 60) for key in keys)


def fitted_work(
    tables: Tables, fit: StayFit, moves: int, loa_m: float, service: str, most_h: float
) -> FittedWork:
    """The whole gangs, and the hours after cargo, that add up to the call's fitted stay.

    A ship that had 3.4 gangs on average gets 3, and correspondingly less time after cargo.
    The stay is at most `most_h`, as far as one more gang can achieve that.
    """
    one_gang_h = moves / (fit.planned_pace * fit.net_share)
    room = max(1, int(loa_m / _HULL_PER_CRANE_M + 0.5))
    usual = min(max(1, round(one_gang_h / fit.work_h(moves, loa_m, service))), room)
    free_h = min(fit.stay_h(moves, loa_m, service), most_h) - fit.planned_mooring_h
    period_h = on_periods(tables, 0.01)
    for gangs in (usual, min(usual + 1, room)):
        periods = round((free_h - on_periods(tables, one_gang_h / gangs)) / period_h)
        if periods >= 0:
            break
    return FittedWork(gangs, max(periods, 0) * period_h)
