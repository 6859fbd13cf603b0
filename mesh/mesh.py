"""A mesh of quadrilaterals and triangles, and what follows from its arrays alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..model.arrays import Bools, Floats, Ints
from ..model.geometry import cross
from ..model.memoise import KnownByIdentity


@dataclass(frozen=True, eq=False)
class Mesh(KnownByIdentity):
    xy: Floats  # (nodes, 2) in the model's axes, mm
    elements: Ints  # (elements, 4) anticlockwise; a triangle ends in -1
    slab: Ints  # (elements,) index into Model.slabs
    footprint: Ints  # (elements,) index of the column that makes it rigid, or -1
    support_edges: Ints  # (n, 3) index into Model.all_supports, then two nodes
    support_nodes: Ints  # (n, 2) index into Model.all_supports, then its one node
    beam_edges: Ints  # (n, 3) index into Model.beams, then two nodes, which may be off the slab
    beam_footprint: Ints  # (n,) the column that makes each rigid, or -1
    ties: Ints  # (n, 3) index into Model.releases, then the nodes on its two sides
    size: float  # of elements away from supports, mm

    @cached_property
    def is_corner(self) -> Bools:
        return self.elements >= 0

    @cached_property
    def corners(self) -> Ints:
        """As `elements`, but a triangle repeats its first node, so it can index nodal arrays."""
        return np.where(self.is_corner, self.elements, self.elements[:, :1])

    @cached_property
    def areas(self) -> Floats:
        p = self.xy[self.corners]
        return cross(p[:, 2] - p[:, 0], p[:, 3] - p[:, 1]) / 2

    @cached_property
    def centroids(self) -> Floats:
        p = self.xy[self.corners]
        a, b, c = (p[:, k] - p[:, 0] for k in (1, 2, 3))
        moment = cross(a, b)[:, None] * (a + b) + cross(b, c)[:, None] * (b + c)
        return np.asarray(p[:, 0] + moment / (6 * self.areas[:, None]))

    @cached_property
    def boxes(self) -> Floats:
        """(4, elements) the least x and y of each, then the greatest."""
        p = self.xy.T[:, self.corners.T]
        return np.vstack([p.min(axis=1), p.max(axis=1)])

    @cached_property
    def angles(self) -> Floats:
        return corner_angles(self.xy, self.elements)

    @cached_property
    def next_corner(self) -> Ints:
        return _next_corner(self.elements)

    @cached_property
    def edge_keys(self) -> Ints:
        """(elements, 4) one number per edge, the same from both sides. Edge k leaves corner k."""
        ends = np.take_along_axis(self.corners, self.next_corner, axis=1)
        return np.where(self.is_corner, self.edge_key(self.corners, ends), -1)

    @cached_property
    def twin(self) -> Ints:
        """(elements, 4) the same edge in the neighbour, as 4 × element + edge, or -1."""
        keys = self.edge_keys.ravel()
        order = np.argsort(keys, kind="stable")
        paired = (keys[order[:-1]] == keys[order[1:]]) & (keys[order[:-1]] >= 0)
        first, second = order[:-1][paired], order[1:][paired]
        twin = np.full(keys.shape, -1)
        twin[first], twin[second] = second, first
        return twin.reshape(-1, 4)

    @cached_property
    def is_supported_edge(self) -> Bools:
        held = self.edge_key(self.support_edges[:, 1], self.support_edges[:, 2])
        return np.isin(self.edge_keys, held)

    @cached_property
    def is_beam_edge(self) -> Bools:
        return np.isin(self.edge_keys, self.edge_key(self.beam_edges[:, 1], self.beam_edges[:, 2]))

    @cached_property
    def beam_tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(self.xy[self.beam_edges[:, 1:]]))

    def corner_groups(self, joined: Bools) -> Ints:
        """(elements, 4) a number shared by the corners at a node that `joined` edges connect."""
        element, edge = np.nonzero((self.twin >= 0) & joined)
        other, other_edge = np.divmod(self.twin[element, edge], 4)
        triangles = np.flatnonzero(~self.is_corner[:, 3])
        first = np.r_[4 * element + edge, 4 * triangles]
        second = np.r_[4 * other + self.next_corner[other, other_edge], 4 * triangles + 3]
        return components(self.elements.size, first, second).reshape(-1, 4)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.xy[self.corners]))

    def locate(self, points: Floats, within: float) -> Ints:
        """The element at or nearest to each point, or -1. Slab is preferred to footprints."""
        located = np.full(len(points), -1)
        if len(points):
            spots = shapely.points(points)
            point, element = self.tree.query(spots, "intersects")
            if len(missed := np.setdiff1d(np.arange(len(points)), point)):
                near, nearest = self.tree.query_nearest(spots[missed], max_distance=within)
                point, element = np.r_[point, missed[near]], np.r_[element, nearest]
            order = np.lexsort((element, self.footprint[element] < 0))
            located[point[order]] = element[order]
        return located

    def edge_key(self, a: Ints, b: Ints) -> Ints:
        return np.asarray(np.minimum(a, b) * len(self.xy) + np.maximum(a, b))


def components(count: int, first: Ints, second: Ints) -> Ints:
    """A label for each of some things, shared by those that the pairs join."""
    graph = sparse.coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def _next_corner(elements: Ints) -> Ints:
    return np.where(elements[:, 3:] >= 0, [1, 2, 3, 0], [1, 2, 0, 0])


def corner_angles(xy: Floats, elements: Ints) -> Floats:
    """(elements, 4) inner angles in degrees; a triangle repeats its first."""
    is_quad = elements[:, 3:] >= 0
    here = xy[np.where(elements >= 0, elements, elements[:, :1])]
    ahead, behind = (
        xy[np.where(is_quad, elements[:, quad], elements[:, triangle])] - here
        for quad, triangle in (([1, 2, 3, 0], [1, 2, 0, 1]), ([3, 0, 1, 2], [2, 0, 1, 2]))
    )
    dot = ahead[..., 0] * behind[..., 0] + ahead[..., 1] * behind[..., 1]
    return np.asarray(np.degrees(np.arctan2(cross(ahead, behind), dot)) % 360)
