"""The critical sections around a site: all of a punching check that no load changes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ...model import geometry
from ...model.arrays import Floats
from ...model.memoise import KnownByIdentity, remembered
from ...model.objects import Beam, PunchingOverride, Slab, Wall
from ...model.plan.floor import Plan
from ..codes.base import Code
from ..codes.perimeter import Perimeter
from ..hand.sections import flange_reach
from .find_perimeters import SlabColumnConnection
from .loaded_areas import LoadedArea

# Shares of a perimeter that lie in beams. Past the first, the rest is within their flanges.
_SLIVER, _CLEAR_OF_BEAMS = 0.8, 0.6
_FARTHEST = 20  # effective depths
_NOTCH = 5.0  # slab thicknesses: a notch up to twice this wide shades like an opening
_HEAD_SIZE = 0.75  # of the typical span: a thicker part within this is a drop, not a band
_LEAST_DEPTH = 10.0  # mm


class Candidate(NamedTuple):
    """A perimeter to try. The rest is in the plan."""

    perimeter: Perimeter
    inside: shapely.Geometry
    ring: shapely.Geometry  # between it and the loaded area
    in_beams: Floats  # (n, 2, 2) its parts that beams take


class CriticalSection(NamedTuple):
    site: LoadedArea  # grown, where a small thickening spreads the load
    slabs: list[Slab]  # that it meets
    h: float
    d: float
    connection: SlabColumnConnection
    candidates: list[Candidate]
    beyond_beams: bool  # they lie farther out than the code's perimeter


@dataclass(frozen=True, eq=False)
class Surroundings(KnownByIdentity):
    plan: Plan
    code: Code
    slabs: tuple[Slab, ...]
    walls: tuple[Wall, ...]
    beams: tuple[Beam, ...]

    @cached_property
    def floor(self) -> shapely.Geometry:
        return self.plan.in_plan(self.plan.floor)

    @cached_property
    def _regions(self) -> shapely.STRtree:
        return shapely.STRtree([self.plan.in_plan(region.shape) for region in self.plan.regions])

    @cached_property
    def _voids(self) -> list[shapely.Geometry]:
        """Holes and narrow notches, however they were drawn."""
        reach = _NOTCH * max(slab.thickness for slab in self.slabs)
        filled = shapely.union_all(
            [shapely.Polygon(p.exterior) for p in geometry.polygons_in(self.plan.floor)]
        )
        closed = (
            filled.buffer(reach, join_style="mitre")
            .buffer(-reach, join_style="mitre")
            .union(filled)
        )
        gaps = closed.difference(self.plan.floor).buffer(-5, join_style="mitre")
        # Grown back a hair more, so that filling one in leaves no crack.
        grown = gaps.buffer(5.05, join_style="mitre").intersection(closed)
        return [self.plan.in_plan(part) for part in geometry.polygons_in(grown)]

    @cached_property
    def _solid(self) -> shapely.STRtree:
        """Walls and beams, which take their own share of the shear."""
        walls = [wall.shape for wall in self.walls if wall.below]
        return shapely.STRtree([*walls, *shapely.get_parts(self._webs)])

    @cached_property
    def _webs(self) -> shapely.Geometry:
        """Each beam with the slab beside it out to 45°, in which the plate carries its shear."""
        shapes = []
        for beam in self.beams:
            h = _thinnest(self._slabs_under(beam.shape))
            beside = flange_reach(beam.depth, h)
            shapes.append(
                beam.axis.buffer(beam.width / 2 + beside, cap_style="flat", join_style="mitre")
            )
        return shapely.union_all(shapes)

    @remembered
    def loaded_areas(self, site: LoadedArea) -> list[LoadedArea]:
        """The site and then each drop around it, or nothing where it meets only beams."""
        if site.shape.intersection(self.floor).area < 1:
            return []
        areas, h = [site], _thinnest(self._slabs_under(site.shape))
        while site.kind != "wall" and (drop := self._drop_around(areas[-1], h)):
            areas, h = [*areas, drop[0]], drop[1]
        return areas

    @remembered
    def section(
        self,
        site: LoadedArea,
        inset: float,
        override: PunchingOverride,
        is_drop: bool,
        on_soil: bool,
    ) -> CriticalSection:
        """`inset` is from the face in tension to the middle of its two layers."""
        site, slabs, h = self._concrete(site, inset, is_drop)
        code, d = self.code, override.d or max(h - inset, _LEAST_DEPTH)
        connection, beyond_beams = self._joint(site, h, d), False
        if override.path:
            path = geometry.flatten(override.path) - site.centre
            perimeters = [connection.drawn(path, code.perimeter_offset * d, override.position)]
        else:
            offsets = [code.perimeter_offset, *(code.footing_offsets if on_soil else ())]
            perimeters = self._placed(
                site, connection, override, [each * d for each in offsets], _SLIVER
            )
            for depths in range(math.floor(code.perimeter_offset) + 1, _FARTHEST):
                if perimeters or not self.beams:
                    break
                perimeters = self._placed(site, connection, override, [depths * d], _CLEAR_OF_BEAMS)
                beyond_beams = True
        candidates = []
        for perimeter in perimeters:
            inside = _moved(perimeter.inside, site.centre)
            ring = inside.simplify(2).difference(site.loaded)
            candidates.append(Candidate(perimeter, inside, ring, self._in_beams(perimeter, site)))
        return CriticalSection(site, slabs, h, d, connection, candidates, beyond_beams)

    def _slabs_under(self, shape: shapely.Geometry, beyond: float = 0.0) -> list[Slab]:
        if len(self.slabs) == 1:
            return list(self.slabs)
        touched = self._regions.query(shape.buffer(beyond - 1), predicate="intersects")
        if not len(touched):
            touched = self._regions.query_nearest(shape)
        return [self.slabs[self.plan.regions[index].slab] for index in touched]

    def _thick_part(self, site: LoadedArea, h: float) -> shapely.Geometry | None:
        if all(slab.solid_depth >= h - 1 for slab in self.slabs):
            return None
        thick = [self.slabs[region.slab].solid_depth >= h - 1 for region in self.plan.regions]
        if all(thick):
            return None
        parts = self._joined(tuple(thick))
        return parts[int(shapely.area(shapely.intersection(parts, site.shape)).argmax())]

    @remembered
    def _joined(self, chosen: tuple[bool, ...]) -> list[shapely.Polygon]:
        shapes = self._regions.geometries[list(chosen)]
        return geometry.polygons_in(shapely.union_all(shapes, grid_size=0.01))

    def _drop_around(self, site: LoadedArea, h: float) -> tuple[LoadedArea, float] | None:
        """Ribs beyond a solid head are checked in one-way shear instead."""
        part = self._thick_part(site, h)
        if part is None:
            return None
        frame = geometry.Frame(site.centre, geometry.direction(site.angle))
        size = np.ptp(frame.to_local(shapely.get_coordinates(part)), axis=0)
        outside = [s for s in self._slabs_under(part, 20) if s.solid_depth < h - 1]
        if size.max() > _HEAD_SIZE * self.plan.span or not outside or any(s.ribs for s in outside):
            return None
        grown = replace(site, shape=part.convex_hull, size=(size[0], size[1]), is_round=False)
        return grown, _thinnest(outside)

    def _concrete(
        self, site: LoadedArea, inset: float, is_drop: bool
    ) -> tuple[LoadedArea, list[Slab], float]:
        """The slabs that the perimeter meets, and the depth of the thinnest."""
        h = _thinnest(self._slabs_under(site.shape, beyond=20.0 if is_drop else 0.0))
        reach = self.code.perimeter_offset * max(h - inset, _LEAST_DEPTH)
        slabs = self._slabs_under(site.shape, reach)
        thinnest = _thinnest(slabs)
        if thinnest < h - 1 and not is_drop and (part := self._thick_part(site, h)):
            # A thickening too small to hold the perimeter spreads the load at 45° instead.
            spread = site.shape.buffer(h - thinnest, join_style="mitre").intersection(part)
            site = replace(site, shape=spread.convex_hull.union(site.shape).convex_hull)
        return site, slabs, thinnest

    def _joint(self, site: LoadedArea, h: float, d: float) -> SlabColumnConnection:
        centre, reach = site.centre, 4 * max(site.size) + 30 * d
        box = shapely.box(*(centre - reach), *(centre + reach))
        near = self.floor.intersection(box).difference(site.behind)
        voids = [
            void.difference(site.behind)
            for void in self._voids
            if void.distance(site.shape) <= self.code.opening_reach(h, d)
        ]
        blocking = self._solid.geometries[self._solid.query(box, "intersects")]
        return SlabColumnConnection(
            column=_moved(site.shape, -centre),
            size=site.size,
            angle=site.angle,
            is_round=site.is_round,
            floor=_moved(shapely.MultiPolygon(geometry.polygons_in(near)), -centre),
            openings=tuple(
                _moved(part, -centre) for void in voids for part in geometry.polygons_in(void)
            ),
            widen_long_openings=self.code.widens_long_openings,
            blocked=tuple(_moved(shape, -centre) for shape in blocking),
        )

    def _placed(
        self,
        site: LoadedArea,
        connection: SlabColumnConnection,
        override: PunchingOverride,
        offsets: list[float],
        most_in_beams: float,
    ) -> list[Perimeter]:
        return [
            perimeter
            for offset in offsets
            for perimeter in connection.placed(
                offset, self.code.perimeter_corners, override.position
            )
            if not self.beams
            or _length(self._in_beams(perimeter, site)) <= most_in_beams * _length(perimeter.whole)
        ]

    def _in_beams(self, perimeter: Perimeter, site: LoadedArea) -> Floats:
        """Beams are designed for the slab over them too, so it is neither length nor load here."""
        if not self.beams or perimeter.unshaded_share > 0.999:
            return np.empty((0, 2, 2))
        whole = shapely.linestrings(perimeter.whole @ perimeter.axes + site.centre)
        parts = shapely.get_parts(shapely.intersection(whole, self._webs))
        parts = parts[shapely.length(parts) > 0.5]
        ends = (shapely.get_coordinates(shapely.get_point(parts, k)) for k in (0, -1))
        return np.stack(list(ends), axis=1)


surroundings_of = remembered(Surroundings)


def _thinnest(slabs: list[Slab]) -> float:
    return min(slab.solid_depth for slab in slabs)


def _length(segments: Floats) -> float:
    return float(geometry.lengths(segments[:, 1] - segments[:, 0]).sum())


def _moved(shape: shapely.Geometry, by: Floats) -> shapely.Geometry:
    return shapely.transform(shape, lambda points: points + by)
