"""A punching perimeter, and the properties that the codes ask of it.

Coordinates are relative to the column's centre.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
import shapely

from ...model.arrays import Floats
from ...model.geometry import lengths

Position: TypeAlias = Literal["interior", "edge", "corner"]
Corners: TypeAlias = Literal["square", "round"]


@dataclass(frozen=True, eq=False)
class Perimeter:
    """A control perimeter. Everything is in its own `axes`, which follow the nearest free edge
    if it has one and otherwise the column."""

    axes: Floats  # rows are unit vectors in the plan
    segments: Floats  # (n, 2, 2) the effective part
    whole: Floats  # (m, 2, 2) before openings shade it
    column: Floats  # (k, 2) the loaded area's outline
    is_round: bool
    aspect: float  # the column's long side over its short one
    position: Position
    offset: float  # from the loaded area, or from the ends of its rails
    edges: Floats  # (0 to 2, 2) directions in which the slab ends
    # The slab that it encloses, in the plan's axes. It is not saved.
    inside: shapely.Geometry = field(default_factory=shapely.Polygon)

    @cached_property
    def _lengths(self) -> Floats:
        return lengths(self.segments[:, 1] - self.segments[:, 0])

    @cached_property
    def length(self) -> float:
        return float(self._lengths.sum())

    @cached_property
    def unshaded_share(self) -> float:
        return self.length / float(lengths(self.whole[:, 1] - self.whole[:, 0]).sum())

    @cached_property
    def centroid(self) -> Floats:
        return np.asarray(
            np.asarray(self._lengths @ self.segments.mean(axis=1) / self.length).round(9) + 0.0
        )

    @cached_property
    def widths(self) -> Floats:
        return np.asarray(np.ptp(self.whole.reshape(-1, 2), axis=0))

    @cached_property
    def column_widths(self) -> Floats:
        return np.asarray(np.ptp(self.column, axis=0))

    @cached_property
    def column_length(self) -> float:
        return float(lengths(np.diff(self.column, axis=0)).sum())

    def inertia(self, d: float) -> Floats:
        """The tensor J of the faces, d deep, about the centroid, with their own d³ terms."""
        arm = self.segments.mean(axis=1) - self.centroid
        along = self.segments[:, 1] - self.segments[:, 0]
        about_middle = (d * self._lengths + d**3 / self._lengths) / 12
        return np.asarray(d * (arm.T * self._lengths) @ arm + (along.T * about_middle) @ along)

    @cached_property
    def plastic_moduli(self) -> Floats:
        """The integral of |distance from the centroid| along the perimeter, for each axis."""
        a, b = (self.segments[:, end] - self.centroid for end in range(2))
        straddling = (a * a + b * b) / np.maximum(2 * np.abs(a - b), 1e-9)
        return np.asarray(self._lengths @ np.where(a * b < 0, straddling, np.abs(a + b) / 2))

    def farthest(self, along_x: Floats, along_y: Floats) -> Floats:
        """(2, …) the point, from the centroid, that lies farthest along each direction."""
        points = self.segments.reshape(-1, 2) - self.centroid
        reach = np.multiply.outer(points[:, 0], along_x) + np.multiply.outer(points[:, 1], along_y)
        return np.asarray(np.moveaxis(points[reach.argmax(axis=0)], -1, 0))

    def length_with_legs_cut(self, longest: float) -> float:
        """The length once each run to a free edge is cut to half the column, or to `longest`."""
        if not len(self.edges):
            return self.length
        start, end = self.segments[:, 0], self.segments[:, 1]
        low, high = np.zeros(len(start)), np.ones(len(start))
        for edge in self.edges:
            reach = self.column @ edge
            limit = reach.min() + min(longest, np.ptp(reach) / 2)
            rise = (end - start) @ edge
            crossing = (limit - start @ edge) / np.where(np.abs(rise) < 1e-9, 1e-9, rise)
            low = np.where(rise <= -1e-9, np.maximum(low, crossing), low)
            high = np.where(rise > -1e-9, np.minimum(high, crossing), high)
        return float(self._lengths @ np.maximum(high - low, 0))

    @cached_property
    def overhang(self) -> float:
        """How far the slab goes on past the column towards a free edge."""
        points = self.whole.reshape(-1, 2)
        return max(
            (float((points @ e).max() - (self.column @ e).max()) for e in self.edges), default=0.0
        )

    def in_plan(self, centre: Floats) -> Floats:
        return self.segments @ self.axes + centre
