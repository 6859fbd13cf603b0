"""The tables and curves of IS 456 and IS 1343."""

from collections.abc import Sequence
from itertools import pairwise
from typing import cast

import numpy as np

from ..trace import Num, Term, value_of

GRADES = (15, 20, 25, 30, 35, 40)
MOST_SHEAR = (2.5, 2.8, 3.1, 3.5, 3.7, 4.0)  # Table 20
BOND = (1.0, 1.2, 1.4, 1.5, 1.7, 1.9)  # of plain bars (26.2.1.1)

_STEEL_PERCENT = (0.15, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0)
_TABLE_19 = (
    (0.28, 0.35, 0.46, 0.54, 0.60, 0.64, 0.68, 0.71, 0.71, 0.71, 0.71, 0.71, 0.71),
    (0.28, 0.36, 0.48, 0.56, 0.62, 0.67, 0.72, 0.75, 0.79, 0.81, 0.82, 0.82, 0.82),
    (0.29, 0.36, 0.49, 0.57, 0.64, 0.70, 0.74, 0.78, 0.82, 0.85, 0.88, 0.90, 0.92),
    (0.29, 0.37, 0.50, 0.59, 0.66, 0.71, 0.76, 0.80, 0.84, 0.88, 0.91, 0.94, 0.96),
    (0.29, 0.37, 0.50, 0.59, 0.67, 0.73, 0.78, 0.82, 0.86, 0.90, 0.93, 0.96, 0.99),
    (0.30, 0.38, 0.51, 0.60, 0.68, 0.74, 0.79, 0.84, 0.88, 0.92, 0.95, 0.98, 1.01),
)

_SLENDERNESS = (10, 20, 30)
_INDEX = (0.025, 0.05, 0.10, 0.15, 0.20)
_TABLE_12 = (
    (1.45, 1.45, 1.45, 1.36, 1.27),
    (1.34, 1.32, 1.26, 1.20, 1.16),
    (1.23, 1.21, 1.18, 1.14, 1.11),
)

# Fig. 23A: the share of the design yield stress, and the plastic strain there.
_COLD_WORKED = ((0.8, 0.0), (0.85, 1e-4), (0.9, 3e-4), (0.95, 7e-4), (0.975, 1e-3), (1.0, 2e-3))


def shear_strength(fck: Num, percent: Num) -> Num:
    """IS 456 Table 19."""
    return _look_up(fck, percent, GRADES, _STEEL_PERCENT, _TABLE_19)


def unbonded_gain(slenderness: Num, index: Num) -> Num:
    """IS 1343 Table 12, as fps over fpe. Past either end of it the rise falls in proportion."""
    rise = _look_up(slenderness, index, _SLENDERNESS, _INDEX, _TABLE_12) - 1
    return 1 + rise * 30 / np.maximum(slenderness, 30) * 0.2 / np.maximum(index, 0.2)


def cold_worked_stress(strain: Num, fyd: Num, Es: Num) -> Num:
    """The curve is concave, so it is the lowest of its straight lines."""
    strain, fyd, Es = map(value_of, (strain, fyd, Es))
    share = np.minimum(strain * Es / fyd, 1.0)
    for (low, start), (high, end) in pairwise(_COLD_WORKED):
        slope = (end - start) / (high - low)
        share = np.minimum(share, (strain - start + slope * low) / (fyd / Es + slope))
    return share * fyd


def _look_up(
    row: Num,
    column: Num,
    rows: Sequence[float],
    columns: Sequence[float],
    table: Sequence[Sequence[float]],
) -> Num:
    """Interpolated both ways, and held at the edges."""
    if isinstance(column, Term):
        # One row for this entry, so that the working prints a single reading of the table.
        values = [np.interp(value_of(row), rows, each) for each in zip(*table, strict=True)]
        return np.interp(cast(Num, column), columns, values)
    return sum(
        np.interp(value_of(row), rows, weights) * np.interp(column, columns, each)
        for weights, each in zip(np.eye(len(rows)), table, strict=True)
    )
