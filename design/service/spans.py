"""Finds the spans, diagonals and cantilevers of a floor, and their deflection from their ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ...fem.interpolation import shape_values
from ...mesh.mesh import Mesh
from ...model import geometry
from ...model.arrays import Floats, Ints
from ...model.geometry import lengths, segments_of
from ...model.memoise import remembered
from ...model.objects import Panel
from ...model.plan.floor import Plan
from ...model.plan.supports import support_points
from ..loading.skip_panels import column_links, panel_of

_SAMPLES = np.linspace(0, 1, 21)
SHORTEST = 3.0  # times the thickness: anything shorter moves with its support
_NEAREST = 40  # points of support that are tried as the ends of a span


@dataclass(frozen=True)
class Span:
    kind: str  # span, diagonal or cantilever
    start: tuple[float, ...]
    end: tuple[float, ...]  # a cantilever's tip
    at: tuple[float, ...]
    length: float
    deflection: float  # from the line between its ends, or from a cantilever's root


def solid_floor(plan: Plan) -> shapely.Geometry:
    """Without openings, and a little larger so that it covers lines along its edges."""
    parts = [shapely.Polygon(each.exterior) for each in geometry.polygons_in(plan.floor)]
    solid = plan.in_plan(shapely.union_all(parts)).buffer(0.02 * plan.span, join_style="mitre")
    shapely.prepare(solid)
    return solid


@remembered
def support_links(plan: Plan) -> Floats:
    """(n, 2, 2) the lines over the floor between neighbouring supports."""
    links = plan.frame.to_plan(column_links(support_points(plan)).reshape(-1, 2)).reshape(-1, 2, 2)
    return np.asarray(links[shapely.covers(solid_floor(plan), shapely.linestrings(links))])


class Spans:
    def __init__(self, plan: Plan, mesh: Mesh, panels: tuple[Panel, ...], thickness: float) -> None:
        self._plan, self._mesh, self._shortest = plan, mesh, SHORTEST * thickness
        self._solid, links = solid_floor(plan), support_links(plan)
        self._links = links[lengths(links[:, 1] - links[:, 0]) > self._shortest]
        shapes = [plan.in_plan(each) for each in plan.supports if not each.is_empty]
        self._supports = [s if shapely.get_dimensions(s) == 1 else s.centroid for s in shapes]
        self._beams = [plan.in_plan(shapely.LineString(path)) for path in plan.beams]
        self._owner = panel_of(panels, mesh.xy, nearest=True)

    @cached_property
    def _overhang(self) -> tuple[Floats, Floats]:
        """Each node's nearest point of the floor that lies between supports, and its distance."""
        supports = shapely.GeometryCollection(self._supports)
        faces = shapely.get_parts(
            shapely.delaunay_triangles(supports.segmentize(self._plan.span / 4), 1.0)
        )
        inside = shapely.union_all(faces[shapely.covers(self._solid, faces)])
        held = shapely.GeometryCollection([inside, supports, *shapely.linestrings(self._links)])
        roots = self._mesh.xy.copy()
        out = ~shapely.intersects_xy(inside, *roots.T)
        lines = shapely.shortest_line(shapely.points(roots[out]), held)
        roots[out] = shapely.get_coordinates(lines)[1::2]
        return roots, lengths(self._mesh.xy - roots)

    def measure(self, w: Floats, downward: bool) -> list[Span]:
        """From nodal deflections. A cantilever counts only as it moves with the load."""
        if not self._supports:
            return []
        found, xy = list(self._along_links(w)), self._mesh.xy
        roots, reach = self._overhang
        tips, drop = reach > self._shortest, np.zeros(len(w))
        drop[tips] = w[tips] - self._at(w, roots[tips])
        slope = np.maximum(drop if downward else -drop, 0) / np.maximum(reach, 1)
        for panel in np.unique(self._owner):
            mine = self._owner == panel
            if len(nodes := np.flatnonzero(mine & tips)):
                tip = nodes[(slope[nodes] + 1e-15 * reach[nodes]).argmax()]
                fall = drop[tip] if slope[tip] else 0.0
                found.append(_span("cantilever", roots[tip], xy[tip], xy[tip], fall))
            if len(nodes := np.flatnonzero(mine & (reach < 1))):
                peak = int(nodes[np.abs(w[nodes]).argmax()])
                found += self._through(w, peak, self._supports)
                if self._beams:
                    middle = nodes[lengths(xy[nodes] - xy[nodes].mean(axis=0)).argmin()]
                    found += self._through(w, int(middle), self._supports + self._beams)
        worst: dict[frozenset[tuple[float, ...]], Span] = {}
        for span in sorted(found, key=lambda span: abs(span.deflection)):
            worst[frozenset(tuple(np.round(end)) for end in (span.start, span.end))] = span
        return sorted(worst.values(), key=lambda span: -abs(span.deflection) / span.length)

    def _at(self, w: Floats, points: Floats) -> Floats:
        """Off the slab, as on a beam or in an opening, the nearest node's."""
        mesh, values = self._mesh, np.empty(len(points))
        element: Ints = mesh.locate(points, 1.0)
        on = element >= 0
        shapes = shape_values(mesh, element[on], points[on])
        values[on] = (shapes * w[mesh.corners[element[on]]]).sum(axis=1)
        values[~on] = [w[lengths(mesh.xy - point).argmin()] for point in points[~on]]
        return values

    def _along_links(self, w: Floats) -> Iterator[Span]:
        start, end = self._links[:, :1], self._links[:, 1:]
        points = start + _SAMPLES[:, None] * (end - start)
        values = self._at(w, points.reshape(-1, 2)).reshape(points.shape[:2])
        sags = values - values[:, :1] * (1 - _SAMPLES) - values[:, -1:] * _SAMPLES
        walls = [each for each in self._supports if shapely.get_dimensions(each) == 1]
        held = shapely.GeometryCollection(walls).buffer(10)
        for line, sag in zip(points, sags, strict=True):
            if not held.covers(shapely.LineString(line)):
                peak = np.abs(sag).argmax()
                yield _span("span", line[0], line[-1], line[peak], sag[peak])

    def _through(self, w: Floats, node: int, supports: list[shapely.Geometry]) -> list[Span]:
        """The shortest and straightest way from support to support through a node."""
        point, shapes = self._mesh.xy[node], np.array(supports)
        is_line = shapely.get_dimensions(shapes) == 1
        walls = shapely.GeometryCollection(list(shapely.simplify(shapes[is_line], 1.0)))
        pieces = shapely.linestrings(segments_of(walls) if is_line.any() else np.empty((0, 2, 2)))
        lines = shapely.shortest_line(shapely.Point(point), np.r_[shapes[~is_line], pieces])
        ends = shapely.get_coordinates(lines)[1::2]
        order = np.argsort(lengths(ends - point))[: _NEAREST + len(pieces)]
        ends, is_point = ends[order], order < (~is_line).sum()
        far = lengths(ends - point)
        if far[0] < self._shortest / 2:
            return []
        heading = (ends - point) / far[:, None]
        cost = (far[:, None] + far) * (4 + 3 * heading @ heading.T)
        i, j = divmod(int(cost.argmin()), len(ends))
        if heading[i] @ heading[j] > 0:
            return []
        first, last = self._at(w, ends[[i, j]])
        sag = w[node] - (first * far[j] + last * far[i]) / (far[i] + far[j])
        linked = (lengths(self._links.mean(axis=1) - (ends[i] + ends[j]) / 2) < 1).any()
        kind = "diagonal" if is_point[i] and is_point[j] and not linked else "span"
        return [_span(kind, ends[i], ends[j], point, sag)]


def _span(kind: str, start: Floats, end: Floats, at: Floats, deflection: float) -> Span:
    a, b, c = (tuple(each.tolist()) for each in (start, end, at))
    return Span(kind, a, b, c, float(lengths(end - start)), float(deflection))
