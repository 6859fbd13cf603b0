"""Moment, shear and steel along a strip or beam."""

from dataclasses import dataclass

import numpy as np

from ...design.members.results import MemberDesign
from ...fem.cuts import MOMENT, SHEAR
from ...model.arrays import Floats, Ints
from ..designed_floor import DesignedFloor

KINDS = ("moment", "shear", "steel")


@dataclass(frozen=True, eq=False)
class Diagram:
    title: str
    quantity: str
    rows: Ints  # of the stations
    distance: Floats
    values: Floats  # (1 or 2, stations); sagging moment and bottom steel are positive


def member_diagram(
    results: DesignedFloor, stations: MemberDesign, member: int, kind: str, case: str | None = None
) -> Diagram:
    """Under a pattern or combination, or by default the envelope that was designed for."""
    rows = np.flatnonzero((stations.member == member) & ~stations.is_skew)
    single = case in results.cases
    trials, _ = results.trials_under(case if case and single else "max")
    if kind == "steel":
        title, quantity, values = (
            "Steel, top and bottom",
            "steel",
            stations.steel[rows].T * [[1], [-1]],
        )
    elif kind == "moment" and not single:
        title, quantity = "Design moment", "moment"
        values = stations.moment[rows].T * [[1], [-1]]
    else:
        title, quantity = (
            f"{kind.capitalize()} {f'under {case}' if single else 'envelope'}",
            "moment" if kind == "moment" else "force",
        )
        each = stations.actions[rows, MOMENT if kind == "moment" else SHEAR]
        high, low = trials.high(each).max(axis=1), trials.low(each).min(axis=1)
        same = np.array_equal(high, low)
        values = high[None] if same else np.array([np.maximum(high, 0), np.minimum(low, 0)])
    return Diagram(title, quantity, rows, stations.distance[rows], values)
