"""Gives a path the deepest profile that cover allows over the supports that it meets."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from ..model import geometry
from ..model.arrays import Floats
from ..model.errors import InputError
from ..model.model import Model
from ..model.tendon import Losses, Tendon, TendonSpan
from ..model.units import INCH, PSI, UnitSystem
from .cables import covers_at, half_depth
from .concrete import faces_at
from .profile import plan_points

_NEAR_COLUMN = 0.5  # of the distance to the next column: nearer, and a tendon is on its line
_ONE_SUPPORT = 300.0  # mm
_NO_CANTILEVER = 0.15  # of the next span: a shorter overhang is part of that span


def usual_tendon(units: UnitSystem) -> Tendon:
    """Unbonded strand, on a stand-in path and profile."""
    us = units == "US"
    return Tendon(
        path=((0, 0), (1000, 0)),
        strands=2,
        strand_area=0.153 * INCH**2 if us else 100,
        bonded=False,
        fpu=270_000 * PSI if us else 1860,
        jacking=202_500 * PSI if us else 1395,
        spans=(TendonSpan(length=1000, heights=(100, 100, 100)),),
        losses=Losses(
            friction=0.07,
            wobble=3e-6,
            anchor_set=6,
            elastic=10,
            creep=25,
            shrinkage=40,
            relaxation=35,
        ),
    )


def supports_along(model: Model, line: shapely.LineString) -> Floats:
    """Distances along a line at which it passes a line of support."""
    distances = []
    crossed = [w.axis for w in model.walls if w.below] + [s.axis for s in model.supports if s.path]
    for other in crossed + [beam.axis for beam in model.beams]:
        meeting = line.intersection(other.buffer(1)) if line.distance(other) < 1 else None
        distances += (
            [line.project(p.centroid) for p in shapely.get_parts(meeting) if p.length < 100]
            if meeting
            else []
        )
    spots = [c.at for c in model.columns if c.below] + [s.at for s in model.supports if s.at]
    if spots:
        points = shapely.points(spots)
        spacing = (
            np.median(
                shapely.STRtree(points).query_nearest(points, exclusive=True, return_distance=True)[
                    1
                ]
            )
            if len(spots) > 1
            else line.length
        )
        away, along = shapely.distance(line, points), shapely.line_locate_point(line, points)
        for index in np.argsort(away):
            if away[index] <= 1.5 * _NEAR_COLUMN * spacing and all(
                abs(along[index] - s) > 0.4 * spacing for s in distances
            ):
                distances.append(along[index])
    return np.sort(distances)


def draped(
    model: Model, tendon: Tendon, supports: Floats | None = None, inset: float = 0.0
) -> Tendon:
    """Anchored at mid-depth. `inset` keeps it clear of tendons that cross it."""
    line = shapely.LineString(geometry.flatten(tendon.path))
    passed = supports_along(model, line) if supports is None else supports
    # Supports that all but meet, as a wall under a beam does, or that an anchorage is on, are one.
    held = [bool((passed < _ONE_SUPPORT).any()), bool((passed > line.length - _ONE_SUPPORT).any())]
    inner = np.sort(passed[(passed >= _ONE_SUPPORT) & (passed <= line.length - _ONE_SUPPORT)])
    stops = np.r_[0, inner[np.diff(inner, prepend=0) >= _ONE_SUPPORT], line.length].round(3)
    for side, (end, near, far) in enumerate(((0, 1, 2), (-1, -2, -3))):
        if (
            len(stops) > 2
            and not held[side]
            and abs(stops[end] - stops[near]) < _NO_CANTILEVER * abs(stops[near] - stops[far])
        ):
            stops, held[side] = np.delete(stops, near), True
    along = np.linspace(stops[:-1], stops[1:], 21).T
    points = plan_points(tendon, along.ravel())
    top, soffit = (each.reshape(along.shape) for each in faces_at(model, points))
    if np.isnan(top).any():
        raise InputError(f"{tendon.label}: it leaves the concrete")
    above, below = covers_at(model, points).reshape(2, *along.shape) + half_depth(tendon) + inset
    # Over a step, the lower side decides how high the tendon can go.
    ceiling = (top - above).min(axis=1)
    highs = np.minimum(np.r_[ceiling[0], ceiling], np.r_[ceiling, ceiling[-1]])
    spans: list[TendonSpan] = []
    for index, (a, b) in enumerate(pairwise(stops)):
        first, last = index == 0, index == len(stops) - 2
        # An anchorage sits at the middle of the thinner slab, even where it is in a drop.
        centre = top[index].min() - (top[index] - soffit[index]).min() / 2
        levels = [
            centre if first else highs[index],
            (soffit + below)[index, 7:14].max(),
            centre if last else highs[index + 1],
        ]
        overhang = len(stops) > 2 and ((first and not held[0]) or (last and not held[1]))
        if overhang:
            over_support = highs[index + 1] if first else highs[index]
            levels[1] = (3 * centre + over_support) / 4
        heights = np.array(levels) - soffit[index, [0, 10, 20]]
        heights[0] = spans[-1].heights[2] if spans else heights[0]
        spans.append(
            TendonSpan(
                length=b - a,
                heights=tuple(heights.round(3)),
                shape="cantilever" if overhang else "reverse",
                inflection=0.3 if overhang else 0.1,
            )
        )
    return replace(tendon, spans=tuple(spans))
