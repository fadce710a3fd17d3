"""Works out net rates from a list of moves (see docs/records.md).

This module loads pandas, which is slow. Import it inside the function that needs it.
"""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from baqcasp_desktop.terminal.records.rates import MoveLog, Rate
from baqcasp_desktop.terminal.tables.columns import OPERATORS

TWIN_S = 10
"""A crane's moves this close together are one lift."""
LEAST_STOPPAGE_S, MOST_CYCLE_S = 5 * 60, 20 * 60
FULL_RECORD = 200
"""Cycle times vary by about 35%, so the mean of this many is within 5% in 19 cases of 20."""
_HOUR_S = 3600
_REST_S = 4 * _HOUR_S
"""After a longer pause, the work counts as a new shift."""


def measure(logs: list[pd.DataFrame], file: str) -> MoveLog | None:
    """The rates by operator, or by crane if no operator is named.

    Each log has `time`, `crane`, `operator` and `boxes`, and only the moves of quay cranes.
    The result is None if nobody made two lifts in a row.
    """
    moves = pd.concat(logs).astype({"crane": "category", "operator": "category"})
    if by_crane := moves["operator"].isna().all():
        moves["operator"] = moves["crane"]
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
        # A short record gets one move at the crew's mean for each ten moves that it lacks.
        added = max(0, FULL_RECORD - boxes) / 10
        pulled = (boxes + added) / (boxes / net + added / crew_mean)
        rates.append(Rate(
            str(name).upper() if by_crane else str(name),
            round(float(np.clip(pulled, column.least, column.most)), 1),
            round(float(net), 1), int(counts[name]), round(float(seconds / _HOUR_S), 1),
            None if math.isnan(spread) else round(float(spread), 1),
        ))  # fmt: skip
    first, last = (moment.to_pydatetime() for moment in moves["time"].agg(["min", "max"]))
    rates.sort(key=lambda rate: rate.operator)
    log = MoveLog(file, first, last, round(float(crew_mean), 1), (), _shift_spread(cycles))
    return replace(log, cranes=tuple(rates)) if by_crane else replace(log, rates=tuple(rates))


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
    """For each lift, the longest cycle that is no stoppage.

    The limit follows each operator's own pace. With one limit for all, slow ones would seem faster.
    """
    cycles = lifts["cycle"].where(lifts["cycle"] <= MOST_CYCLE_S)
    own = cycles.groupby(lifts["operator"], observed=True)
    low, high = own.transform("quantile", 0.25), own.transform("quantile", 0.75)
    return (high + 4 * (high - low)).clip(LEAST_STOPPAGE_S, MOST_CYCLE_S)


def _rates(cycles: pd.DataFrame, group: pd.Series, least_s: float) -> pd.Series:
    """Each operator's rate in each hour or shift that has at least `least_s` of work."""
    totals = cycles.groupby(["operator", group], observed=True)[["boxes", "cycle"]].sum()
    totals = totals[totals["cycle"] >= least_s]
    return _HOUR_S * totals["boxes"] / totals["cycle"]


def _shift_spread(cycles: pd.DataFrame) -> float | None:
    """One figure for the whole crew. It needs ten shifts besides each operator's first."""
    cycles = cycles.sort_values(["operator", "time"])
    rested = cycles["time"].diff().dt.total_seconds() > _REST_S
    rates = _rates(cycles, rested.cumsum(), _HOUR_S)
    own = rates.groupby(level=0, observed=True)
    if (freedom := len(rates) - own.ngroups) < 10:
        return None
    return round(math.sqrt(((rates / own.transform("mean") - 1) ** 2).sum() / freedom), 3)
