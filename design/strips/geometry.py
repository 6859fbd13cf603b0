"""Strips in plan: their straight legs, and the slab that they cover."""

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from ...model.arrays import Floats
from ...model.geometry import Frame, polygons_in
from ...model.objects import Strip


@dataclass(frozen=True, eq=False)
class StripSegment:
    """One straight part of a strip. Its frame has s along it and t to its left."""

    frame: Frame
    length: float
    start: float  # along the whole strip
    widths: Floats  # (2, 2) left and right, at each end

    def edges_at(self, s: Floats) -> tuple[Floats, Floats]:
        """t of the right and left edges."""
        left, right = (np.interp(s, [0, self.length], self.widths[:, side]) for side in (0, 1))
        return -right, left

    def lengthened(self, by: float) -> "StripSegment":
        frame = Frame(self.frame.origin - by * self.frame.axis, self.frame.axis)
        return StripSegment(frame, self.length + 2 * by, self.start - by, self.widths)

    @property
    def corners(self) -> Floats:
        """Right start, right end, left end, left start."""
        (left_0, right_0), (left_1, right_1) = self.widths
        local = [(0, -right_0), (self.length, -right_1), (self.length, left_1), (0, left_0)]
        return self.frame.to_plan(np.array(local))

    @property
    def shape(self) -> shapely.Geometry:
        return shapely.multipoints(self.corners).convex_hull


def strip_segments(strip: Strip) -> list[StripSegment]:
    path = np.array(strip.path)
    widths = np.broadcast_to(np.array(strip.width), path.shape)
    legs, start = [], 0.0
    for index in range(len(path) - 1):
        length = math.dist(path[index], path[index + 1])
        if length > 1:
            frame = Frame(path[index], (path[index + 1] - path[index]) / length)
            legs.append(StripSegment(frame, length, start, widths[index : index + 2]))
            start += length
    return legs


@lru_cache(maxsize=4096)
def strip_shape(strip: Strip) -> shapely.Geometry:
    legs = strip_segments(strip)
    bends = [
        shapely.multipoints(np.vstack([before.corners[1:3], after.corners[[0, 3]]])).convex_hull
        for before, after in itertools.pairwise(legs)
    ]
    parts = polygons_in(shapely.GeometryCollection([leg.shape for leg in legs] + bends))
    return shapely.union_all(parts)


def uncovered(strips: tuple[Strip, ...], layer: str, floor: shapely.Geometry) -> shapely.Geometry:
    shapes = [strip_shape(strip) for strip in strips if strip.layer == layer]
    return floor.difference(shapely.union_all(shapes).buffer(0.05, join_style="mitre"))
