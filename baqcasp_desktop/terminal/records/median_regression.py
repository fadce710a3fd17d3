"""Weighted median regression, solved as a linear programme by HiGHS."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def median_regression(columns: Floats, targets: Floats, weights: Floats, positive: int) -> Floats:
    """The coefficients with the least weighted sum of absolute errors.

    `columns` has a row for each coefficient. The first `positive` coefficients cannot be negative.
    HiGHS solves the dual problem, which has only one constraint for each coefficient.
    """
    import highspy  # Slow, so not at start-up.

    count, highs = len(targets), highspy.Highs()
    every = np.arange(count, dtype=np.int32)
    highs.silent()
    highs.addVars(count, -weights, weights)
    highs.changeColsCost(count, every, -targets)
    for index, column in enumerate(columns):
        highs.addRow(-np.inf if index < positive else 0.0, 0.0, count, every, column)
    highs.run()
    return -np.array(highs.getSolution().row_dual)
