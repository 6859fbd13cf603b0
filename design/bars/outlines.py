"""Where many lines cross many outlines, all at once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ...model.arrays import Bools, Floats, Ints
from ...model.geometry import Frame, direction, left_of, polygons_in


class Stretches(NamedTuple):
    """The stretches of lines that lie inside their outlines."""

    line: Ints
    reach: Floats  # (n, 2) along it, where it enters and leaves
    at_edge: Bools  # (n, 2) whether that is at an edge of the floor


class Outlines:
    def __init__(
        self, shapes: Sequence[shapely.Geometry], edge: shapely.Geometry | None = None
    ) -> None:
        self.shapes = np.array(shapes, dtype=object)
        parts, owner = self.shapes, np.arange(len(self.shapes))
        if (shapely.get_type_id(parts) != shapely.GeometryType.POLYGON).any():
            parts, owner = shapely.get_parts(parts, return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        self.points, ring = shapely.get_coordinates(rings, return_index=True)
        self.owner: Ints = owner[part[ring]]
        joined, z = ring[:-1] == ring[1:], _complex(self.points)
        self._start, self._end = z[:-1][joined], z[1:][joined]
        self._count = np.bincount(self.owner[:-1][joined], minlength=len(self.shapes))
        self._first = np.cumsum(self._count) - self._count
        middle = (self._start + self._end) / 2
        self._at_edge = np.zeros(len(middle), dtype=bool)
        if edge is not None:
            self._at_edge = shapely.intersects_xy(edge, middle.real, middle.imag)

    def spans(self, which: Ints, origin: Floats, heading: Floats) -> Stretches:
        """Line i runs without end through `origin[i]`, and is cut by outline `which[i]`."""
        line, place = repeated(self._count[which])
        edge = self._first[which][line] + place
        at, turn = _complex(origin)[line], _complex(heading).conj()[line]
        a, b = (self._start[edge] - at) * turn, (self._end[edge] - at) * turn
        hit = np.flatnonzero((a.imag > 0) != (b.imag > 0))
        a, b = a[hit], b[hit]
        along = a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
        order = np.lexsort((along, line[hit]))
        hit = hit[order]
        return Stretches(
            line[hit[::2]], along[order].reshape(-1, 2), self._at_edge[edge[hit]].reshape(-1, 2)
        )


def _complex(points: Floats) -> NDArray[np.complex128]:
    """Not as a matrix product, for which BLAS would wake its threads."""
    return points[:, 0] + 1j * points[:, 1]


def repeated(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count, and which of those times each is."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - (np.cumsum(counts) - counts)[index]


def axes_of(angles: Sequence[float]) -> Floats:
    radians = np.radians(angles)
    return np.column_stack([np.cos(radians), np.sin(radians)])


def box(axis: Floats, s0: float, s1: float, t0: float, t1: float) -> Floats:
    """A rectangle, by distances along and to the left of an axis through the origin."""
    x, y = axis.tolist()
    corners = ((s0, t0), (s1, t0), (s1, t1), (s0, t1))
    return np.array([(s * x - t * y, s * y + t * x) for s, t in corners])


def box_at(centre: Floats, axis: Floats, length: float, width: float) -> Floats:
    return centre + box(axis, -length / 2, length / 2, -width / 2, width / 2)


def angle_of(axis: Floats) -> float:
    return round(math.degrees(math.atan2(axis[1], axis[0])), 7) % 180


def filled(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.union_all([shapely.Polygon(part.exterior) for part in polygons_in(shape)])


def swept(shape: shapely.Geometry, shift: Floats) -> shapely.Geometry:
    """All that a shape passes over in moving by `shift` each way."""
    rings = map(shapely.get_coordinates, shapely.get_rings(polygons_in(shape)))
    sides = [
        np.stack([xy[:-1] - shift, xy[1:] - shift, xy[1:] + shift, xy[:-1] + shift], axis=1)
        for xy in rings
    ]
    quads = shapely.polygons(np.concatenate(sides))
    whole = shapely.union_all([shape, *quads[shapely.area(quads) > 100]])
    return whole.buffer(0.5, join_style="mitre").simplify(0.2)


def plain_outlines(shape: shapely.Geometry, angle: float) -> list[Floats]:
    """Outlines with no holes that make up a shape. It is split along its bars, so none is cut."""
    outlines = []
    for part in polygons_in(shape):
        if not part.interiors:
            outlines.append(shapely.get_coordinates(part)[:-1])
            continue
        inside = shapely.Polygon(part.interiors[0]).point_on_surface()
        frame, far = Frame(np.array(inside.coords[0]), direction(angle)), part.length
        for side in (1, -1):
            middle = frame.origin + side * far / 2 * left_of(frame.axis)
            half = shapely.Polygon(box_at(middle, frame.axis, 2 * far, far))
            outlines += plain_outlines(part.intersection(half), angle)
    return outlines
