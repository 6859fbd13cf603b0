"""How large elements should be, place by place."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..model.arrays import Floats
from ..model.geometry import lengths, sharp_corners
from ..model.plan.floor import Plan

_ELEMENTS_PER_SPAN = 14
_GROWTH = 0.3  # of size with distance from a fine place
_SIZE_OVER_GAP = 2.0
_SIZE_CLASS = 1.1


def default_size(plan: Plan) -> float:
    width = 4 * plan.floor.area / plan.floor.length
    size = max(min(plan.span / _ELEMENTS_PER_SPAN, width / 6), 25.0)
    return float(f"{size:.2g}")


@dataclass(frozen=True)
class SizeField:
    coarsest: float
    sources: tuple[tuple[float, KDTree], ...]  # a size, and the places that ask for it

    def __call__(self, points: Floats) -> Floats:
        sizes = np.full(len(points), self.coarsest)
        for size, tree in self.sources:
            reach = (self.coarsest - size) / _GROWTH
            sizes = np.minimum(sizes, size + _GROWTH * tree.query(points, 1, 0, 2, reach)[0])
        return sizes

    def divide(self, segments: Floats) -> list[Floats]:
        """For each segment, its nodes from end to end."""
        finest = min((size for size, _ in self.sources), default=self.coarsest)
        points, owner = _along(segments, finest / 2)
        density = np.split(1 / self(points), np.flatnonzero(np.diff(owner)) + 1)
        chains = []
        for (start, end), per_length in zip(segments, density, strict=True):
            count = np.concatenate([[0], per_length.cumsum()]) * math.dist(start, end)
            count /= len(per_length)
            pieces = max(math.ceil(count[-1] - 0.15), 1)
            levels = np.arange(pieces + 1) * (count[-1] / pieces)
            share = np.interp(levels, count, np.arange(len(count)) * (1 / len(per_length)))
            chain = start + share[:, None] * (end - start)
            chain[-1] = end
            chains.append(chain)
        return chains


def size_field(plan: Plan, segments: Floats, points: Floats, size: float) -> SizeField:
    """Finer at columns, point supports and wall ends, and wherever two lines run close."""
    wanted = [_near_support(shape, size, plan) for shape in plan.supports]
    wanted.append(_in_gaps(segments, points, size))
    table = np.vstack(wanted)
    table = table[table[:, 2] < size]
    classes = np.round(np.log(table[:, 2] / size) / math.log(_SIZE_CLASS))
    groups = (table[classes == each] for each in np.unique(classes))
    return SizeField(size, tuple((rows[:, 2].min(), KDTree(rows[:, :2])) for rows in groups))


def _near_support(shape: shapely.Geometry, size: float, plan: Plan) -> Floats:
    """Rows of x, y and size."""
    # A mesh that the engineer has already made fine needs less help.
    fine = min(max(size / 2, plan.span / 40), size)
    if shape.area > 0:
        narrowest = 4 * shape.area / shape.length
        fine = min(fine, max(narrowest / 3, 50.0))
        places = shapely.get_coordinates(shapely.segmentize(shape.boundary, fine / 2))
    elif shape.length > 0:
        lines = [line for line in shapely.get_parts(shape) if not line.is_closed]
        corners = [sharp_corners(shapely.get_coordinates(line)) for line in lines]
        places = np.vstack([np.empty((0, 2)), *corners])
        places = places[shapely.distance(shapely.points(places), plan.floor.boundary) > 1]
    else:
        places = shapely.get_coordinates(shape)
    return np.column_stack([places, np.full(len(places), fine)])


def _in_gaps(segments: Floats, points: Floats, size: float) -> Floats:
    """Rows of x, y and size, wherever a segment or point is near one that it does not touch."""
    pieces = np.concatenate([segments, np.stack([points, points], axis=1)])
    shapes = np.concatenate([shapely.linestrings(segments), shapely.points(points)])
    reach = size / _SIZE_OVER_GAP
    first, second = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=reach)
    gap = shapely.distance(shapes[first], shapes[second])
    first, second, gap = first[gap > 1e-3], second[gap > 1e-3], gap[gap > 1e-3]
    places, pair = _along(pieces[first], np.maximum(2 * gap, 20.0))
    places = np.vstack([places, pieces[first, 0], pieces[first, 1]])
    other = np.r_[second[pair], second, second]
    distance = shapely.distance(shapely.points(places), shapes[other])
    return np.column_stack([places, np.maximum(_SIZE_OVER_GAP * distance, 10.0)])


def _along(segments: Floats, spacing: Floats | float) -> tuple[Floats, np.ndarray]:
    """The middles of equal pieces of each segment, and the segment of each."""
    steps = segments[:, 1] - segments[:, 0]
    counts = np.maximum(np.ceil(lengths(steps) / spacing), 1).astype(int)
    owner = np.repeat(np.arange(len(segments)), counts)
    share = (np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner] + 0.5) / counts[owner]
    return segments[owner, 0] + share[:, None] * steps[owner], owner
