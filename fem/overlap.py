"""The parts of elements that lie under a shape."""

from typing import NamedTuple

import numpy as np
import shapely

from ..mesh.mesh import Mesh
from ..model.arrays import Floats, Ints
from ..model.geometry import cross, polygons_in
from ..model.memoise import remembered
from .jit import inner, kernel

_ROUNDING = 1e-8  # of an element's area


class Overlap(NamedTuple):
    whole: Ints  # the elements that are wholly under it
    partly: Ints  # the element of each triangle
    triangles: Floats  # (n, 3, 2); a clockwise one takes away

    @property
    def areas(self) -> Floats:
        return signed_areas(self.triangles)


def signed_areas(triangles: Floats) -> Floats:
    return cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


@remembered
def overlap(mesh: Mesh, shape: shapely.Geometry) -> Overlap:
    parts = shapely.orient_polygons(np.array(polygons_in(shape), dtype=object))
    points, ring = shapely.get_coordinates(shapely.get_rings(parts), return_index=True)
    (left, bottom, right, top), (x0, y0, x1, y1) = mesh.boxes, shape.bounds
    near = np.flatnonzero((left < x1) & (right > x0) & (bottom < y1) & (top > y0))
    starts = np.r_[0, np.cumsum(np.bincount(ring))]
    return Overlap(*_overlap(mesh.xy, mesh.elements, mesh.areas, near, points, starts))


@inner
def _keep_left(
    ring: Floats, count: int, ax: float, ay: float, dx: float, dy: float, out: Floats
) -> int:
    """One pass of Sutherland and Hodgman's clipping. Returns the count of points in `out`."""
    kept = 0
    for i in range(count):
        j = i + 1 if i + 1 < count else 0
        here = dx * (ring[i, 1] - ay) - dy * (ring[i, 0] - ax)
        there = dx * (ring[j, 1] - ay) - dy * (ring[j, 0] - ax)
        if here >= 0:
            out[kept, 0], out[kept, 1] = ring[i, 0], ring[i, 1]
            kept += 1
        if (here >= 0) != (there >= 0):
            for k in range(2):
                out[kept, k] = ring[i, k] + here / (here - there) * (ring[j, k] - ring[i, k])
            kept += 1
    return kept


@kernel
def _overlap(
    xy: Floats, elements: Ints, areas: Floats, near: Ints, points: Floats, starts: Ints
) -> tuple[Ints, Ints, Floats]:
    whole, wholes = np.empty(len(near), np.int64), 0
    partly, triangles, stored = np.empty(256, np.int64), np.empty((256, 3, 2)), 0
    # Each of four passes adds at most half as many points again.
    ring, spare = np.empty((6 * len(points) + 16, 2)), np.empty((6 * len(points) + 16, 2))
    for e in near:
        corners, first, covered = 4 if elements[e, 3] >= 0 else 3, stored, 0.0
        x, y = xy[elements[e, 0], 0], xy[elements[e, 0], 1]
        for r in range(len(starts) - 1):
            count = starts[r + 1] - starts[r] - 1
            for i in range(count):
                ring[i, 0], ring[i, 1] = points[starts[r] + i, 0] - x, points[starts[r] + i, 1] - y
            for k in range(corners):
                a, b = elements[e, k], elements[e, (k + 1) % corners]
                dx, dy = xy[b, 0] - xy[a, 0], xy[b, 1] - xy[a, 1]
                count = _keep_left(ring, count, xy[a, 0] - x, xy[a, 1] - y, dx, dy, spare)
                ring, spare = spare, ring
            while stored + count > len(partly):
                partly = np.concatenate((partly, partly))
                triangles = np.concatenate((triangles, triangles))
            for i in range(1, count - 1):
                area = (ring[i, 0] - ring[0, 0]) * (ring[i + 1, 1] - ring[0, 1]) / 2
                area -= (ring[i, 1] - ring[0, 1]) * (ring[i + 1, 0] - ring[0, 0]) / 2
                if abs(area) > 1e-6:
                    for k in range(3):
                        at = i + k - 1 if k else 0
                        triangles[stored, k, 0] = ring[at, 0] + x
                        triangles[stored, k, 1] = ring[at, 1] + y
                    partly[stored] = e
                    stored += 1
                    covered += area / areas[e]
        if covered > 1 - _ROUNDING:
            whole[wholes] = e
            wholes += 1
        if not _ROUNDING < covered <= 1 - _ROUNDING:
            stored = first
    return whole[:wholes], partly[:stored], triangles[:stored]
