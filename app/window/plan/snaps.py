"""Where the cursor means, and what typed coordinates mean."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ....model import geometry, units
from ....model.arrays import Floats
from ....model.editing import edits
from ....model.errors import InputError
from ....model.objects import Column, Wall
from .scene import Scene
from .underlay import Underlay

_STEPS: dict[str, list[float]] = {
    "SI": [10, 50, 100, 250, 500, 1000, 5000, 10_000, 50_000, 100_000],
    "US": [units.INCH * each for each in (1, 3, 6, 12, 24, 60, 120, 600, 1200, 6000)],
}


class Snap(NamedTuple):
    point: Floats
    kind: str = ""


def grid_step(system: units.UnitSystem, least: float) -> float:
    steps = _STEPS["US" if system == "US" else "SI"]
    return float(next((step for step in steps if step >= least), steps[-1]))


@dataclass(frozen=True, eq=False)
class Snapper:
    scene: Scene
    underlay: Underlay

    @cached_property
    def _segments(self) -> Floats:
        lines = [f.axis for f in self.scene.figures if f.axis.length]
        lines += [f.body.boundary for f in self.scene.figures if isinstance(f.item, Wall)]
        of_model = geometry.segments_of(shapely.GeometryCollection(lines))
        return np.vstack([of_model, self.underlay.segments])

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(self._segments))

    @cached_property
    def _points(self) -> dict[str, Floats]:
        by_kind: dict[str, list[tuple[float, ...]]] = {"column": [], "end": [], "midpoint": []}
        for figure in self.scene.figures:
            item, vertices = figure.item, edits.vertices_of(figure.item)
            by_kind["column" if isinstance(item, Column) else "end"] += [v[:2] for v in vertices]
            if isinstance(item, Column) and item.size:
                by_kind["end"] += figure.body.exterior.coords[:4]
            ends = vertices[1:]
            if edits.geometry_key(item) == "outline":
                ends += vertices[:1]
            pairs = zip(vertices, ends, strict=False)
            by_kind["midpoint"] += [
                ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in pairs if len(a) == 2
            ]
        return {
            kind: np.vstack([*points, self.underlay.points[kind]])
            for kind, points in by_kind.items()
        }

    def __call__(
        self, cursor: Floats, reach: float, square_from: Floats | None, drawn: Floats
    ) -> Snap:
        """The point that the cursor snaps to within `reach`, in mm. It is kept in line with
        `square_from` in x or y. `drawn` are points of the shape being drawn, which snap as ends."""
        snap = self._free(cursor, reach, drawn)
        if square_from is None:
            return snap
        point, held = snap.point.copy(), int(np.abs(cursor - square_from).argmin())
        point[held] = square_from[held]
        return Snap(point, snap.kind if np.allclose(point, snap.point, rtol=0) else "ortho")

    def _free(self, cursor: Floats, reach: float, drawn: Floats) -> Snap:
        near = self._segments[self._tree.query(shapely.Point(cursor), "dwithin", reach)][:40]
        groups = {**self._points, "intersection": _crossings(near)}
        groups["end"] = np.vstack([groups["end"], drawn])
        best = (reach, Snap(cursor))
        # A column's centre wins over the grid crossing under it, and an end over a crossing.
        for kind, handicap in (
            ("column", 0.0),
            ("end", 0.1),
            ("intersection", 0.11),
            ("midpoint", 0.3),
        ):
            gaps = geometry.lengths(groups[kind] - cursor) + handicap * reach
            if len(gaps) and gaps.min() < best[0]:
                best = (gaps.min(), Snap(groups[kind][gaps.argmin()].copy(), kind))
        if best[1].kind or not reach:
            return best[1]
        step = grid_step(self.scene.model.units, reach)
        rounded = np.round(cursor / step) * step
        if not len(near):
            return Snap(rounded, "grid")
        lines = shapely.linestrings(near)
        line = lines[shapely.distance(lines, shapely.Point(cursor)).argmin()]
        return Snap(
            np.array(line.interpolate(line.project(shapely.Point(rounded))).coords[0]), "on line"
        )


def _crossings(segments: Floats) -> Floats:
    first, second = (segments[each] for each in np.triu_indices(len(segments), 1))
    a, b, gap = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0], second[:, 0] - first[:, 0]
    turn = geometry.cross(a, b)
    real = np.abs(turn) > 0.1 * geometry.lengths(a) * geometry.lengths(b)
    along, other = (geometry.cross(gap, each)[real] / turn[real] for each in (b, a))
    meet = (np.abs(along - 0.5) <= 0.5) & (np.abs(other - 0.5) <= 0.5)
    return np.asarray((first[real, 0] + along[:, None] * a[real])[meet])


def typed_point(text: str, last: Floats | None, cursor: Floats, system: units.UnitSystem) -> Floats:
    """x,y is a place. @x,y, length<angle and a length towards the cursor start at `last`."""
    text = text.strip()
    try:
        if "," in text and not text.startswith("@"):
            return _pair(text, system)
        if last is None:
            raise ValueError("there is no earlier point to measure from, so type x,y")
        if "," in text:
            return last + _pair(text[1:], system)
        length, _, angle = text.lstrip("@").partition("<")
        distance = units.parse(length, "length", system)
        if angle:
            heading = geometry.direction(units.parse(angle, "angle", system))
        elif math.dist(last, cursor) > 0:
            heading = (cursor - last) / math.dist(last, cursor)
        else:
            raise ValueError("point the cursor the way to go, or type length<angle")
        return last + distance * heading
    except ValueError as error:
        raise InputError(str(error)) from None


def _pair(text: str, system: units.UnitSystem) -> Floats:
    if text.count(",") != 1:
        raise ValueError(f"'{text}' is not x,y")
    return np.array([units.parse(part, "length", system) for part in text.split(",")])
