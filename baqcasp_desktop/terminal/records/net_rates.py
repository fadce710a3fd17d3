"""Works out net rates from a list of moves (see docs/records.md). It imports pandas, so it is slow
to import: do so where it is used.
"""

import math

import numpy as np
import pandas as pd

from baqcasp_desktop.terminal.records.rates import MoveLog, Rate
from baqcasp_desktop.terminal.tables.columns import OPERATORS

TWIN_S = 10
"""A crane's moves this close together are one lift."""
LEAST_STOPPAGE_S, MOST_CYCLE_S = 5 * 60, 20 * 60
FULL_RECORD = 200
"""Cycles vary by about 35%, so this many put a mean within 5%, 19 times in 20."""
_HOUR_S = 3600
_REST_S = 4 * _HOUR_S
"""A longer pause parts two shifts."""


def measure(logs: list[pd.DataFrame], file: str) -> MoveLog | None:
    """Each log has `time`, `crane`, `operator` and `boxes`, and only quay cranes' moves.

    None if no operator made two lifts running.
    """
    moves = pd.concat(logs).astype({"crane": "category", "operator": "category"})
    if moves["operator"].isna().all():
        return None
    lifts = _lifts(moves)
    cycles = lifts[lifts["cycle"] <= _longest_cycles(lifts)]
    if cycles.empty:
        return None
    totals = cycles.groupby("operator", observed=True)[["boxes", "cycle"]].sum()
    counts = lifts.groupby("operator", observed=True)["boxes"].sum()
    crew_mean = _HOUR_S * totals["boxes"].sum() / totals["cycle"].sum()
    hourly = _rates(cycles, cycles["time"].dt.floor("h"), _HOUR_S / 3).groupby(level=0).std()
    column = OPERATORS.column("moves_per_hour")
    rates = []
    for name, boxes, seconds in totals.itertuples():
        net, spread = _HOUR_S * boxes / seconds, hourly.get(name, math.nan)
        # A thin record is topped up with one move at the crew's mean for each ten that it lacks.
        added = max(0, FULL_RECORD - boxes) / 10
        pulled = (boxes + added) / (boxes / net + added / crew_mean)
        rates.append(Rate(
            str(name), round(float(np.clip(pulled, column.least, column.most)), 1),
            round(float(net), 1), int(counts[name]), round(float(seconds / _HOUR_S), 1),
            None if math.isnan(spread) else round(float(spread), 1),
        ))  # fmt: skip
    first, last = (moment.to_pydatetime() for moment in moves["time"].agg(["min", "max"]))
    rates.sort(key=lambda rate: rate.operator)
    return MoveLog(
        file, first, last, round(float(crew_mean), 1), tuple(rates), _shift_spread(cycles)
    )


def _lifts(moves: pd.DataFrame) -> pd.DataFrame:
    """`cycle` is the seconds since the lift before, if the same person made it on that crane."""
    moves = moves.sort_values(["crane", "time"], kind="stable", ignore_index=True)
    driver = moves[["crane", "operator"]]
    same = (driver == driver.shift()).all(axis="columns")
    starts = ~(same & (moves["time"].diff().dt.total_seconds() <= TWIN_S))
    rows = moves["boxes"].groupby(starts.cumsum())
    # A twin lift may be two rows, one row that says so, or two rows that both say so.
    lifts = moves[starts].assign(boxes=np.maximum(rows.size(), rows.max()).to_numpy())
    return lifts.assign(cycle=lifts["time"].diff().dt.total_seconds().where(same[starts]))


def _longest_cycles(lifts: pd.DataFrame) -> pd.Series:
    """By lift. The limit follows each operator's own pace, or slow ones would seem faster."""
    cycles = lifts["cycle"].where(lifts["cycle"] <= MOST_CYCLE_S)
    own = cycles.groupby(lifts["operator"], observed=True)
    low, high = own.transform("quantile", 0.25), own.transform("quantile", 0.75)
    return (high + 4 * (high - low)).clip(LEAST_STOPPAGE_S, MOST_CYCLE_S)


def _rates(cycles: pd.DataFrame, spell: pd.Series, least_s: float) -> pd.Series:
    """By operator and spell, of the spells with enough work to tell."""
    totals = cycles.groupby(["operator", spell], observed=True)[["boxes", "cycle"]].sum()
    totals = totals[totals["cycle"] >= least_s]
    return _HOUR_S * totals["boxes"] / totals["cycle"]


def _shift_spread(cycles: pd.DataFrame) -> float | None:
    """Pooled over the crew, if there are at least ten shifts to set against others."""
    cycles = cycles.sort_values(["operator", "time"])
    rested = cycles["time"].diff().dt.total_seconds() > _REST_S
    rates = _rates(cycles, rested.cumsum(), _HOUR_S)
    own = rates.groupby(level=0, observed=True)
    if (freedom := len(rates) - own.ngroups) < 10:
        return None
    return round(math.sqrt(((rates / own.transform("mean") - 1) ** 2).sum() / freedom), 3)
