"""Where straight lines cross the elements of a mesh."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from ..mesh.mesh import Mesh
from ..model.arrays import Bools, Floats, Ints
from ..model.geometry import left_of, lengths
from ..model.memoise import KnownByIdentity, remembered
from .jit import kernel

# Lines are moved sideways by this much, so that one drawn along element edges has a definite side.
NUDGE = 0.1  # mm
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


@dataclass(frozen=True, eq=False)
class Lines:
    start: Floats  # (lines, 2)
    end: Floats
    side: Floats  # +1 to take what lies just right of each line, -1 just left

    @property
    def tangent(self) -> Floats:
        return (self.end - self.start) / lengths(self.end - self.start)[:, None]

    @property
    def normal(self) -> Floats:
        """To the right of each line."""
        return -left_of(self.tangent)

    def only(self, chosen: Bools | Ints) -> "Lines":
        return Lines(self.start[chosen], self.end[chosen], self.side[chosen])

    @property
    def nudged_start(self) -> Floats:
        return self.start + NUDGE * self.side[:, None] * self.normal


@dataclass(frozen=True, eq=False)
class Crossings(KnownByIdentity):
    """One row for each element that a line crosses. Pairs are (entering, leaving)."""

    line: Ints
    element: Ints
    edge: Ints  # (crossings, 2)
    share: Floats  # (crossings, 2) of the way along that edge
    through: Floats  # (crossings, 2) distance along the line to those edges
    within: Floats  # (crossings, 2) the same, cut to the line's ends

    @property
    def length(self) -> Floats:
        return self.within[:, 1] - self.within[:, 0]

    def only(self, chosen: Bools) -> "Crossings":
        return Crossings(*(array[chosen] for array in vars(self).values()))

    @remembered
    def samples(self, mesh: Mesh, corner_rows: Ints) -> tuple[Ints, Floats]:
        """(2 × crossings, 4) the nodal rows and their shares, at two Gauss points on each."""
        at = self.within[:, :1] + self.length[:, None] * _GAUSS
        leaving = (at - self.through[:, :1]) / np.diff(self.through)
        element = self.element[:, None]
        corners = np.stack([self.edge, mesh.next_corner[element, self.edge]], axis=-1)
        nodes = corner_rows[element[..., None], corners]  # crossing, edge, end of that edge
        weights = (
            np.stack([1 - leaving, leaving], axis=-1)[..., None]
            * np.stack([1 - self.share, self.share], axis=-1)[:, None]
        )
        return np.repeat(nodes.reshape(-1, 4), 2, axis=0), weights.reshape(-1, 4)

    def sampler(self, mesh: Mesh, corner_rows: Ints, rows: int) -> sparse.csr_array:
        """(2 × crossings, rows) the matrix that takes nodal values to the points of `samples`."""
        nodes, weights = self.samples(mesh, corner_rows)
        starts = np.arange(0, weights.size + 1, 4)
        return sparse.csr_array((weights.ravel(), nodes.ravel(), starts), shape=(len(nodes), rows))


@remembered
def find_crossings(mesh: Mesh, lines: Lines) -> Crossings:
    start = lines.nudged_start
    end = start + lines.end - lines.start
    line, element = mesh.tree.query(shapely.linestrings(np.stack([start, end], axis=1)))
    edge, share, through = _crossings(mesh.xy, mesh.elements, start, lines.tangent, line, element)
    within = np.clip(through, 0, lengths(end - start)[line, None])
    crossings = Crossings(line, element, edge, share, through, within)
    return crossings.only(crossings.length > 0)


def find_beam_crossings(mesh: Mesh, lines: Lines) -> tuple[Ints, Ints]:
    """The line and the beam edge of each crossing. A line's ends reach a hair beyond themselves,
    to catch a beam on the slab's edge."""
    reach = NUDGE * lines.tangent
    start, end = lines.nudged_start - reach, lines.nudged_start + lines.end - lines.start + reach
    line, edge = mesh.beam_tree.query(
        shapely.linestrings(np.stack([start, end], axis=1)), "intersects"
    )
    right = (
        (mesh.xy[mesh.beam_edges[edge, 1:]] - start[line, None]) * lines.normal[line, None]
    ).sum(axis=2)
    across = (right[:, 0] > 0) != (right[:, 1] > 0)
    return line[across], edge[across]


@kernel
def _crossings(
    xy: Floats, elements: Ints, start: Floats, tangent: Floats, line: Ints, element: Ints
) -> tuple[Ints, Floats, Floats]:
    edge = np.zeros((len(line), 2), dtype=np.int64)
    share, through = np.zeros((len(line), 2)), np.zeros((len(line), 2))
    right, along = np.empty(4), np.empty(4)
    for i in range(len(line)):
        e, cut = element[i], line[i]
        count = 4 if elements[e, 3] >= 0 else 3
        for k in range(count):
            dx, dy = xy[elements[e, k], 0] - start[cut, 0], xy[elements[e, k], 1] - start[cut, 1]
            right[k] = dx * tangent[cut, 1] - dy * tangent[cut, 0]
            along[k] = dx * tangent[cut, 0] + dy * tangent[cut, 1]
        for k in range(count):
            n = (k + 1) % count
            if (right[k] > 0) != (right[n] > 0):
                # Anticlockwise, the edge that passes from left to right is met first.
                end = 0 if right[n] > 0 else 1
                edge[i, end], share[i, end] = k, right[k] / (right[k] - right[n])
                through[i, end] = along[k] + share[i, end] * (along[n] - along[k])
    return edge, share, through
