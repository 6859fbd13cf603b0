"""Polylines with arcs, and how loose ones join up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...model import geometry
from ...model.arrays import Floats
from ...model.fields import Vertex

SAME = 1.0  # mm within which two things are one
GAP = 25.0  # mm between loose ends that are meant to meet


@dataclass(frozen=True, eq=False)
class Curve:
    vertices: tuple[Vertex, ...]  # x, y and the bulge of the piece that starts there
    closed: bool = False
    width: float = 0.0  # of a wide polyline
    is_fill: bool = False  # the edge of a hatch, which usually repeats an outline

    @classmethod
    def through(cls, points: Floats, closed: bool = False) -> "Curve":
        return cls(tuple((x, y, 0.0) for x, y in points.tolist()), closed)

    @cached_property
    def path(self) -> tuple[Vertex, ...]:
        """With the first vertex repeated if it is closed."""
        if self.closed:
            return (*self.vertices, (*self.vertices[0][:2], 0.0))
        return (*self.vertices[:-1], (*self.vertices[-1][:2], 0.0))

    @cached_property
    def points(self) -> Floats:
        return geometry.flatten(self.path)

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.LineString(self.points)

    @cached_property
    def shape(self) -> shapely.Polygon:
        """What it encloses: nothing if it is open or crosses itself."""
        shape = shapely.Polygon(self.points if self.closed and len(self.points) > 3 else None)
        return shape if shape.is_valid and shape.area > SAME else shapely.Polygon()

    def scaled(self, size: float) -> "Curve":
        vertices = tuple((round(x * size, 6), round(y * size, 6), b) for x, y, b in self.vertices)
        kept = [
            a
            for a, b in zip(vertices, (*vertices[1:], None), strict=True)
            if not b or a[:2] != b[:2]
        ]
        return replace(self, vertices=tuple(kept), width=self.width * size)

    def backwards(self) -> "Curve":
        """Of an open curve."""
        bulges = [*(-vertex[2] for vertex in self.vertices[-2::-1]), 0.0]
        pairs = zip(self.vertices[::-1], bulges, strict=True)
        return replace(self, vertices=tuple((*vertex[:2], bulge) for vertex, bulge in pairs))


def distinct(curves: Sequence[Curve]) -> list[Curve]:
    """Without those that repeat an earlier one."""
    if not curves:
        return []
    boxes = shapely.bounds([curve.line for curve in curves])
    repeats = set()
    for index, near in enumerate(KDTree(boxes).query_ball_point(boxes, 3 * SAME, p=np.inf)):
        for later in (i for i in near if i > index and index not in repeats):
            slack = SAME * (3 if curves[later].is_fill else 1)  # a fill's arcs are chords
            if curves[index].line.hausdorff_distance(curves[later].line) <= slack:
                repeats.add(later)
    return [curve for index, curve in enumerate(curves) if index not in repeats]


def joined(curves: Sequence[Curve]) -> tuple[list[Curve], list[float]]:
    """Open curves chained where just two ends meet or nearly do, and the gaps that were closed."""
    loose = [curve for curve in curves if not curve.closed]
    result, gaps = [curve for curve in curves if curve.closed], []
    partner = _partners(loose)
    # Chains start from free ends; whatever remains is a loop.
    starts = sorted(range(2 * len(loose)), key=lambda end: end in partner)
    used: set[int] = set()
    for start in starts:
        chain: list[Vertex] = []
        end: int | None = start
        while end is not None and end // 2 not in used:
            used.add(end // 2)
            piece = (loose[end // 2].backwards() if end % 2 else loose[end // 2]).path
            if chain:
                gaps.append(math.dist(chain[-1][:2], piece[0][:2]))
                piece = (_corner(chain[-2:], piece[:2]), *piece[1:])
            chain[-1:] = piece
            end = partner.get(end ^ 1)
        if chain and end is not None:
            gaps.append(math.dist(chain[-1][:2], chain[0][:2]))
            chain = [_corner(chain[-2:], chain[:2]), *chain[1:-1]]
        if chain:
            result.append(Curve(tuple(chain), end is not None, loose[start // 2].width))
    return [each for each in result if len(each.points) > 1], [gap for gap in gaps if gap > 0.01]


def _partners(loose: Sequence[Curve]) -> dict[int, int]:
    """The end that each end meets, nearest first. Curve i has the ends 2i and 2i + 1."""
    ends = np.array([curve.points[[0, -1]] for curve in loose]).reshape(-1, 2)
    tree = KDTree(ends)
    crowded = tree.query_ball_point(ends, SAME / 10, return_length=True) > 2
    partner: dict[int, int] = {}
    for a, b in sorted(tree.query_pairs(GAP), key=lambda pair: (math.dist(*ends[[*pair]]), pair)):
        first, second = loose[a // 2], loose[b // 2]
        fits = first.line.length > 4 * GAP if first is second else first.width == second.width
        if fits and not (crowded[a] or crowded[b] or a in partner or b in partner):
            partner[a], partner[b] = b, a
    return partner


def _corner(before: Sequence[Vertex], after: Sequence[Vertex]) -> Vertex:
    """Where two pieces meet: an arc keeps its end, and straight lines keep their directions."""
    a, b, c, d = np.array([*before, *after])[:, :2]
    point, turn = b if before[0][2] else c, float(geometry.cross(b - a, d - c))
    if turn and not before[0][2] and not after[0][2] and math.dist(b, c) > 1e-6:
        crossing = a + (b - a) * geometry.cross(c - a, d - c) / turn
        point = crossing.round(6) if math.dist(crossing, c) < 2 * GAP else point
    return (*point.tolist(), after[0][2])


def enclosed(loose: Sequence[Curve]) -> list[Curve]:
    """The outlines around lines that cross, overlap or branch. Arcs become chords."""
    longer = []
    for curve in loose:
        tips, inner = curve.points[[0, -1]], curve.points[[1, -2]]
        beyond = tips + (tips - inner) * GAP / geometry.lengths(tips - inner)[:, None]
        longer.append(shapely.LineString([beyond[0], *curve.points, beyond[1]]))
    faces = shapely.polygonize([shapely.union_all(longer, grid_size=0.01)])
    areas = geometry.polygons_in(shapely.union_all(shapely.get_parts(faces)))
    # Lines that overshoot a corner enclose specks.
    areas = [area.simplify(0.1) for area in areas if area.area > (2 * GAP) ** 2]
    rings = shapely.get_rings(np.array(areas, dtype=object))
    return [Curve.through(shapely.get_coordinates(ring)[:-1], closed=True) for ring in rings]
