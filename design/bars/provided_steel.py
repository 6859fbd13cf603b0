"""Lines across the slab, and the steel that bars provide at them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ...model.arrays import Floats, Ints
from ...model.geometry import Frame, cross, lengths
from ..members.beams import Flange
from .floor import BarFloor
from .outlines import Outlines, axes_of
from .records import BarGroup

_WITH_BEAM = np.cos(np.radians(30))
_LEVER = 0.75  # the least lever arm, over d


class Steel(NamedTuple):
    """Per width, at each section."""

    area: Floats
    bars: Floats

    def plus(self, other: "Steel") -> "Steel":
        return Steel(self.area + other.area, self.bars + other.bars)


@dataclass(frozen=True, eq=False)
class BarSections:
    """Each section is one or more pieces of line, all on the slab."""

    along: Floats  # (n, 2) the direction in which steel is wanted
    owner: Ints  # of each piece, ascending
    pieces: Floats  # (m, 2, 2)

    @cached_property
    def length(self) -> Floats:
        return np.bincount(self.owner, self._lengths, len(self.along)).astype(float)

    @cached_property
    def middle(self) -> Floats:
        """A point of each that is on the slab: the middle of its longest piece."""
        order, middle = np.argsort(self._lengths), np.full((len(self.along), 2), np.inf)
        middle[self.owner[order]] = self.pieces[order].mean(axis=1)
        return middle

    @cached_property
    def extents(self) -> Floats:
        """(n, 4) the least and greatest distance along its direction, then to the left of it."""
        along, bounds = self.along[self.owner, None], []
        for values in ((self.pieces * along).sum(axis=2), cross(along, self.pieces)):
            for pick, first in ((np.minimum, np.inf), (np.maximum, -np.inf)):
                bounds.append(np.full(len(self.along), first))
                pick.at(bounds[-1], self.owner, pick(values[:, 0], values[:, 1]))
        return np.column_stack(bounds)

    @cached_property
    def _lengths(self) -> Floats:
        return lengths(self.pieces[:, 1] - self.pieces[:, 0])

    @cached_property
    def _boxes(self) -> Floats:
        """(2, 2, pieces) their least and greatest coordinates, in the first section's axes."""
        local = Frame(np.zeros(2), self.along[0]).to_local(self.pieces)
        return np.array([pick(local[:, 0], local[:, 1]).T for pick in (np.minimum, np.maximum)])

    def _near(self, outlines: Outlines) -> tuple[Ints, ...]:
        """The pairs of an outline and a piece whose boxes overlap."""
        local = Frame(np.zeros(2), self.along[0]).to_local(outlines.points)
        low, high = (np.full((len(outlines.shapes), 2, 1), far) for far in (np.inf, -np.inf))
        np.minimum.at(low[..., 0], outlines.owner, local)
        np.maximum.at(high[..., 0], outlines.owner, local)
        (least_s, least_t), (most_s, most_t) = self._boxes
        which, piece = np.divmod(
            np.flatnonzero((low[:, 1] <= most_t) & (high[:, 1] >= least_t)), len(least_t)
        )
        near = (low[which, 0, 0] <= most_s[piece]) & (high[which, 0, 0] >= least_s[piece])
        return which[near], piece[near]

    def _chords(self, outlines: Outlines) -> tuple[Ints, Ints, Floats, Floats]:
        """The section, outline, length and middle of each stretch that an outline holds."""
        which, piece = self._near(outlines)
        start, size = self.pieces[piece, 0], self._lengths[piece, None]
        heading = (self.pieces[piece, 1] - start) / size
        line, reach, _ = outlines.spans(which, start, heading)
        low, high = np.clip(reach, 0, size[line]).T
        line, low, high = (each[high - low > 1e-3] for each in (line, low, high))
        middle = start[line] + heading[line] * ((low + high) / 2)[:, None]
        return self.owner[piece[line]], which[line], high - low, middle

    def largest_bar(self, floor: BarFloor, groups: Sequence[BarGroup]) -> Floats:
        largest = np.zeros(len(self.along))
        if groups and len(self.owner):
            section, which, _, _ = self._chords(floor.outlines(groups))
            np.maximum.at(largest, section, np.array([g.diameter for g in groups])[which])
        return largest

    def steel(
        self, floor: BarFloor, groups: Sequence[BarGroup], depths: "Depths | None" = None
    ) -> Steel:
        """A bar counts in proportion to its anchorage beyond the section, and in full where it is
        hooked at an edge. One at an angle counts by the square of the cosine."""
        count = len(self.along)
        if not groups or not len(self.owner):
            return Steel(np.zeros(count), np.zeros(count))
        outlines, axes = floor.outlines(groups), axes_of([group.angle for group in groups])
        section, which, length, middle = self._chords(outlines)
        area, bars, diameter, anchorage = np.array(
            [
                (g.area_per_width, 1 / g.spacing, g.diameter, floor.anchorage(g.diameter, g.face))
                for g in groups
            ]
        )[which].T
        line, reach, at_edge = outlines.spans(which, middle, axes[which])
        at_section = (reach[:, 0] <= 0) & (reach[:, 1] >= 0)
        beyond = np.zeros(len(which))
        beyond[line[at_section]] = np.where(
            at_edge[at_section], np.inf, np.abs(reach[at_section])
        ).min(axis=1)
        share = length / self.length[section]
        worth = np.minimum(beyond / anchorage, 1) * (axes[which] * self.along[section]).sum(1) ** 2
        if depths:
            worth *= depths.worth(section, diameter)
        return Steel(
            *(np.bincount(section, share * x, count).astype(float) for x in (area * worth, bars))
        )


class Depths(NamedTuple):
    """What the design took the bars' depth to be, at each section."""

    d: Floats
    bar: Floats
    lift: Floats  # by larger bars than it assumed in the layer beneath

    def worth(self, rows: Ints | slice, diameter: Floats | float) -> Floats:
        """Less than one for bars that lie shallower than that."""
        lost = np.maximum((diameter - self.bar[rows]) / 2 + self.lift[rows], 0.0)
        return np.asarray(np.maximum(1 - lost / (_LEVER * self.d[rows]), 0.1))

    def least_worth(self, rows: slice, diameter: float) -> float:
        if diameter <= min(self.bar[rows].tolist()) and not any(self.lift[rows].tolist()):
            return 1.0
        return float(self.worth(rows, diameter).min())


def sections_on(
    floor: BarFloor, lines: Floats, along: Floats, flanges: Sequence[Flange] = ()
) -> BarSections:
    """The parts of (n, 2, 2) lines on the slab, less the flanges of beams that run their way."""
    which, shapes = np.zeros(len(lines), dtype=np.int64), [floor.shape]
    if flanges and len(lines):
        legs = [leg.lengthened(flange.reach) for flange in flanges for leg in flange.legs]
        zones = shapely.polygons(np.array([leg.corners for leg in legs]))
        axes = np.array([leg.frame.axis for leg in legs])
        headings, which = np.unique(along.round(3) @ [1, 1j], return_inverse=True)
        beside = (zones[np.abs(axes @ [z.real, z.imag]) > _WITH_BEAM] for z in headings)
        shapes = [floor.shape.difference(shapely.union_all(each)) for each in beside]
        shapes = [floor.shape if each.is_empty else each for each in shapes]
    size = lengths(lines[:, 1] - lines[:, 0])[:, None]
    heading = (lines[:, 1] - lines[:, 0]) / size
    line, reach, _ = Outlines(shapes).spans(which, lines[:, 0], heading)
    reach = np.clip(reach, 0, size[line])
    kept = reach[:, 1] - reach[:, 0] > 0.01
    line, reach = line[kept], reach[kept]
    pieces = lines[line, :1] + reach[..., None] * heading[line, None]
    return BarSections(along, line, pieces)
