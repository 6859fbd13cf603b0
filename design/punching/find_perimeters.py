"""Finds punching perimeters from the real geometry: column, free edges and openings.

Coordinates are relative to the column's centre.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely

from ...model.arrays import Floats
from ...model.geometry import (
    Frame,
    cross,
    direction,
    left_of,
    lengths,
    polygons_in,
    rectangle,
    segments_of,
)
from ...model.memoise import remembered
from ..codes.perimeter import Corners, Perimeter, Position

_ARC_SEGMENTS = 32
_MOST_EDGES = 4
_ENDLESS = shapely.box(-1e7, -1e7, 1e7, 1e7)
_SAME_DIRECTION = math.cos(math.radians(20))


@dataclass(frozen=True, eq=False)
class SlabColumnConnection:
    """A column and the slab around it."""

    column: shapely.Polygon
    size: tuple[float, float]
    angle: float
    is_round: bool
    floor: shapely.Geometry  # with its openings cut out
    openings: tuple[shapely.Geometry, ...] = ()  # those near enough to count
    widen_long_openings: bool = False
    blocked: tuple[shapely.Geometry, ...] = ()  # walls and beams, in which no perimeter lies

    def placed(self, offset: float, corners: Corners, position: Position | None) -> list[Perimeter]:
        """The perimeters to try, or the one for a position that the engineer insists on."""
        natural = self.perimeters(offset, corners)
        if position is None or not natural:
            return natural
        if wanted := [each for each in natural if each.position == position]:
            return wanted
        if position == "interior":
            return [replace(natural[-1], position=position, edges=np.empty((0, 2)))]
        # Cut the slab off at the faces that look towards its nearest edges.
        headings = np.array([direction(self.angle + turn) for turn in (0, 90, 180, 270)])
        far = 1e3 * (offset + max(self.size))
        room = [
            self.floor.intersection(shapely.LineString([(0, 0), far * h])).length for h in headings
        ]
        first = int(np.argmin(room))
        second = min(((first + 1) % 4, (first + 3) % 4), key=lambda index: room[index])
        floor = self.floor
        cut_off = [first, second] if position == "corner" else [first]
        for heading in headings[cut_off]:
            face = (shapely.get_coordinates(self.column) @ heading).max()
            floor = floor.difference(
                shapely.Polygon(
                    Frame(face * heading, heading).to_plan(rectangle((far, 0), (2 * far, 4 * far)))
                )
            )
        cut = replace(self, floor=floor).perimeters(offset, corners)
        return [replace(each, position=position) for each in (cut or natural)[:1]]

    def drawn(self, path: Floats, offset: float, position: Position | None) -> Perimeter:
        """The engineer's own perimeter, taken exactly as it is."""
        whole = np.stack([path[:-1], path[1:]], axis=1)
        if cross(whole[:, 0], whole[:, 1]).sum() < 0:
            whole = whole[::-1, ::-1]
        inside = shapely.multipoints(
            np.vstack([path, shapely.get_coordinates(self.column)])
        ).convex_hull
        return replace(self, blocked=())._finished(
            position=position or _position(whole),
            offset=offset,
            loaded=self.column,
            shading=[],
            inside=inside.intersection(self.floor),
            whole=whole,
            sweeps=np.empty((0, 2)),
        )

    def perimeters(self, offset: float, corners: Corners, rails: float = 0.0) -> list[Perimeter]:
        """The shortest perimeter for each position that the column can be read as, shortest first.

        `rails` first grows the column to the polygon through the ends of rails that long.
        """
        # An edge counts only within a quarter of the closed perimeter. With none so near, the
        # floor's shape is beside the point, and columns that are alike can share one answer.
        far = self.column.length / 4 + 4 * (offset + rails) + 1
        if self.openings or self.blocked or self._clearance < far:
            return self._perimeters(offset, corners, rails)
        return self._alone._perimeters(offset, corners, rails)

    @cached_property
    def _clearance(self) -> float:
        inside = self.floor.contains(self.column)
        return float(self.floor.boundary.distance(self.column)) if inside else 0.0

    @cached_property
    def _alone(self) -> "SlabColumnConnection":
        return replace(self, floor=_ENDLESS)

    @remembered
    def _perimeters(self, offset: float, corners: Corners, rails: float) -> list[Perimeter]:
        loaded = self.column.intersection(self.floor).convex_hull
        if not loaded.area:
            return []
        core = loaded.buffer(rails, join_style="bevel") if rails else loaded
        closed = _grown(core, offset, corners)
        shading = [o for o in self.openings if not _acts_as_edge(o, loaded, closed)]
        floor = shapely.union_all([self.floor, *shading]) if shading else self.floor
        sweeps, gaps = _sweeps(floor, core, closed.length / 4 + offset)
        options: dict[frozenset[int], tuple[float, shapely.Geometry, Floats]] = {}
        for chosen in (c for count in range(3) for c in combinations(range(len(sweeps)), count)):
            region = (
                _grown(_swept(core, sweeps[list(chosen)]), offset, corners) if chosen else closed
            )
            inside = _touching(region.intersection(floor), loaded)
            whole = _outer_segments(region, inside)
            length = float(lengths(whole[:, 1] - whole[:, 0]).sum())
            if 1 < length <= closed.length + 0.01:
                options[frozenset(chosen)] = (length, inside, whole)
        # A perimeter that an edge breaks runs straight to that edge, if that is no longer.
        breaking = set(np.flatnonzero(gaps < offset))
        shortest: dict[Position, Perimeter] = {}
        for used, (length, inside, whole) in sorted(options.items(), key=lambda item: item[1][0]):
            rivals = (v[0] for k, v in options.items() if k > used and k - used <= breaking)
            position = _position(whole)
            if position not in shortest and length + 0.1 < min(rivals, default=math.inf):
                shortest[position] = self._finished(
                    position, offset, loaded, shading, inside, whole, sweeps[sorted(used)]
                )
        return [perimeter for perimeter in shortest.values() if perimeter.length > 1]

    def _finished(
        self,
        position: Position,
        offset: float,
        loaded: shapely.Polygon,
        shading: list[shapely.Geometry],
        inside: shapely.Geometry,
        whole: Floats,
        sweeps: Floats,
    ) -> Perimeter:
        effective = whole
        if shading or self.blocked:
            reach = 2 * float(np.abs(whole).max())
            shadows = [_shadow(o, reach, self.widen_long_openings) for o in shading]
            lines = shapely.line_merge(shapely.multilinestrings(whole))
            effective = segments_of(
                lines.difference(shapely.union_all([*shadows, *shading, *self.blocked]))
            )
        edges = sweeps / lengths(sweeps)[:, None]  # there are two at most
        if position == "interior":
            edges = edges[:0]
        axis = -edges[0] if len(edges) else direction(self.angle)
        axes = np.array([axis, left_of(axis)])
        return Perimeter(
            axes=axes,
            segments=effective @ axes.T,
            whole=whole @ axes.T,
            column=shapely.get_coordinates(loaded) @ axes.T,
            is_round=self.is_round,
            aspect=max(max(self.size) / min(self.size), _aspect(loaded)),
            position=position,
            offset=offset,
            edges=edges @ axes.T,
            inside=inside.intersection(self.floor) if shading else inside,
        )


def _aspect(shape: shapely.Polygon) -> float:
    sides = lengths(np.diff(shapely.get_coordinates(shapely.oriented_envelope(shape))[:3], axis=0))
    return round(float(sides.max() / max(sides.min(), 1.0)), 6)


def _grown(shape: shapely.Geometry, offset: float, corners: Corners) -> shapely.Polygon:
    style = "round" if corners == "round" else "mitre"
    return shape.buffer(offset, quad_segs=_ARC_SEGMENTS, join_style=style, mitre_limit=1.5)


def _swept(shape: shapely.Geometry, sweeps: Floats) -> shapely.Geometry:
    points = shapely.get_coordinates(shape)
    for sweep in sweeps:
        points = np.vstack([points, points + sweep])
    return shapely.multipoints(points).convex_hull


def _sweeps(floor: shapely.Geometry, core: shapely.Polygon, reach: float) -> tuple[Floats, Floats]:
    """Movements that carry the column out across each nearby free edge, and the gaps to those."""
    edges = segments_of(shapely.orient_polygons(floor).boundary)
    gaps = shapely.distance(shapely.linestrings(edges), core)
    outline = shapely.get_coordinates(core)
    sweeps: list[Floats] = []
    chosen = []
    # Of edges equally near, the one that the column's centre is nearest comes first.
    centre_gaps = shapely.distance(shapely.linestrings(edges), shapely.Point(0, 0))
    for index in np.lexsort((centre_gaps, gaps.round(0))):
        if gaps[index] > reach or len(sweeps) == _MOST_EDGES:
            break
        start, end = edges[index]
        outward = -left_of(end - start) / math.dist(start, end)
        is_new = all(outward @ other < _SAME_DIRECTION * math.hypot(*other) for other in sweeps)
        if is_new and (outline @ outward).min() < start @ outward - 1:
            # Far enough to clear the edge even where it curves away.
            sweeps.append(outward * (start @ outward - (outline @ outward).min() + reach / 4))
            chosen.append(index)
    return np.array(sweeps).reshape(-1, 2), gaps[chosen]


def _touching(region: shapely.Geometry, loaded: shapely.Geometry) -> shapely.Geometry:
    """Slab beyond a gap takes no part."""
    parts = [part for part in polygons_in(region) if part.intersects(loaded)]
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)


def _outer_segments(region: shapely.Polygon, inside: shapely.Geometry) -> Floats:
    """The anticlockwise edges of `inside` that lie on the region's rim, not on a slab edge."""
    if inside.is_empty:
        return np.empty((0, 2, 2))
    segments = segments_of(shapely.orient_polygons(inside).boundary)
    along = segments[:, 1] - segments[:, 0]
    beyond = segments.mean(axis=1) - 0.02 * left_of(along) / lengths(along)[:, None]
    return np.asarray(segments[~shapely.contains_xy(region, *beyond.T) & (lengths(along) > 0.02)])


def _position(segments: Floats) -> Position:
    """From how far the perimeter turns: a full turn inside, half at an edge, a quarter at a
    corner."""
    along = segments[:, 1] - segments[:, 0]
    start = segments[:, 0, 0] + 1j * segments[:, 0, 1]
    end = segments[:, 1, 0] + 1j * segments[:, 1, 1]
    miss = np.abs(end[:, None] - start)
    following, joined = miss.argmin(axis=1), miss.min(axis=1) < 0.05
    turns = np.arctan2(cross(along, along[following]), (along * along[following]).sum(axis=1))
    if joined.all():
        return "interior"
    return "edge" if math.degrees(turns[joined].sum()) > 135 else "corner"


def _acts_as_edge(
    opening: shapely.Geometry, loaded: shapely.Polygon, closed: shapely.Polygon
) -> bool:
    """An opening that breaks the perimeter and is wider than it is a free edge, not a shadow."""
    if not opening.intersects(closed):
        return False
    toward = shapely.get_coordinates(shapely.shortest_line(loaded.centroid, opening))
    across = left_of(toward[1] - toward[0])
    void, ring = (shapely.get_coordinates(shape) @ across for shape in (opening, closed))
    return bool(void.min() <= ring.min() and void.max() >= ring.max())


def _shadow(opening: shapely.Geometry, reach: float, widen: bool) -> shapely.Geometry:
    """The wedge from the column's centre between the tangents to an opening."""
    edges = segments_of(opening.boundary)
    if widen:
        # EN 1992-1-1 Figure 6.14: a length l1 beyond the width l2 counts as a width √(l1·l2).
        box = shapely.get_coordinates(shapely.oriented_envelope(opening))
        sides = sorted((box[1] - box[0], box[2] - box[1]), key=lambda side: math.hypot(*side))
        short, long = (math.hypot(*side) for side in sides)
        centre = box[:4].mean(axis=0)
        if abs(sides[1] @ centre) / long > abs(sides[0] @ centre) / short:
            near = centre - np.sign(sides[1] @ centre) * sides[1] / 2
            half = sides[0] * math.sqrt(long / short) / 2
            edges = np.concatenate([edges, [[near - half, near + half]]])
    rays = edges / np.maximum(lengths(edges), 1e-9)[..., None]
    rays = rays[np.abs(cross(rays[:, 0], rays[:, 1])) > 1e-9]
    middle = rays.sum(axis=1) / lengths(rays.sum(axis=1))[:, None]
    fans = np.stack([np.zeros_like(middle), rays[:, 0], middle, rays[:, 1]], axis=1)
    return shapely.union_all(shapely.polygons(2 * reach * fans))
