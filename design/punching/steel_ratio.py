"""The steel that the strips put over a column."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ...model import geometry
from ...model.arrays import Floats, Ints
from ...model.memoise import KnownByIdentity, remembered
from ...model.objects import Strip
from ..members.results import MemberDesign
from ..strips.geometry import strip_shape
from .loaded_areas import LoadedArea

_SPREAD = (np.arange(12)[:, None] + 0.5) / 12 - 0.5


class Ratios(NamedTuple):
    rho: Floats  # of layers A and B; zero with no strip
    directions: Floats  # (2, 2) of their bars


class _Samples(NamedTuple):
    """Points across a site, paired with the stations whose bars pass them."""

    direction: Floats
    points: int
    point: Ints
    station: Ints


@dataclass(frozen=True, eq=False)
class _StripLines(KnownByIdentity):
    strips: tuple[Strip, ...]
    member: Ints
    centre: Floats
    along: Floats
    floor: shapely.Geometry

    @cached_property
    def _shapes(self) -> shapely.STRtree:
        return shapely.STRtree([strip_shape(strip) for strip in self.strips])

    @cached_property
    def _rows(self) -> list[Ints]:
        ends = np.searchsorted(self.member, np.arange(len(self.strips) + 1))
        return [np.arange(a, b) for a, b in itertools.pairwise(ends)]

    def strips_at(self, site: LoadedArea) -> list[Strip]:
        return [self.strips[i] for i in self._shapes.query(site.shape.centroid, "intersects")]

    @remembered
    def across(self, site: LoadedArea, beside: float) -> list[_Samples | None]:
        """For each layer, over the site's width and `beside` on each side of it."""
        over = self._shapes.query(site.shape, "intersects").tolist()
        return [self._across(site, beside, over, layer) for layer in "AB"]

    def _across(
        self, site: LoadedArea, beside: float, over: list[int], layer: str
    ) -> _Samples | None:
        none, centre = np.empty(0, np.int64), site.centre
        rows = np.concatenate(
            [none, *(self._rows[i] for i in over if self.strips[i].layer == layer)]
        )
        if not len(rows):
            return None
        along = self.along[rows[geometry.lengths(self.centre[rows] - centre).argmin()]]
        across, outline = geometry.left_of(along), shapely.get_coordinates(site.shape) - centre
        points = centre + _SPREAD * (np.ptp(outline @ across) + 2 * beside) * across
        points = points[shapely.intersects_xy(self.floor, *points.T)]
        point, strip = self._shapes.query(shapely.points(points), "intersects")
        of_point, of_station, half = [none], [none], np.abs(outline @ along).max() + 1
        for each in set(strip.tolist()):
            if self.strips[each].layer == layer and len(rows := self._rows[each]):
                away = np.abs((self.centre[rows] - centre) @ along)
                rows, in_strip = rows[away <= max(half, away.min())], point[strip == each]
                of_point += [in_strip] * len(rows)
                of_station.append(rows.repeat(len(in_strip)))
        count = max(len(points), 1)
        return _Samples(along, count, np.concatenate(of_point), np.concatenate(of_station))


@dataclass(frozen=True, eq=False)
class StripSteel:
    lines: _StripLines
    per_width: Floats  # (stations, 2)

    def ratios(self, site: LoadedArea, beside: float, face: int, d: float) -> Ratios:
        ratios = Ratios(np.zeros(2), np.eye(2))
        for layer, samples in enumerate(self.lines.across(site, beside)):
            if samples:
                # Bars run through the column, so the heavier face sets them.
                provided = np.zeros(samples.points)
                np.maximum.at(provided, samples.point, self.per_width[samples.station, face])
                ratios.rho[layer] = provided.sum() / samples.points / d
                ratios.directions[layer] = samples.direction
        return ratios


def strip_steel(
    strips: tuple[Strip, ...], design: MemberDesign, floor: shapely.Geometry
) -> StripSteel:
    lines = remembered(_StripLines)(strips, design.member, design.centre, design.along, floor)
    return StripSteel(lines, design.steel / design.width[:, None])
