"""Closes near misses between polylines, which would otherwise mesh into slivers."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..arrays import Floats
from ..geometry import lengths, segments_of

GRID = 0.01  # mm; cleaned coordinates are multiples of it


def on_grid(points: Floats) -> Floats:
    return np.round(np.asarray(points) / GRID) / (1 / GRID) + 0.0


def snap(chains: list[Floats], tolerance: float) -> tuple[list[Floats], Floats]:
    """Snap each chain to those before it, then give chains that meet a common vertex there.

    A chain is (n, 2): one point, a polyline, or a ring that repeats its first point.
    Returns the new chains, and for each the (distance, x, y) of its largest move.
    """
    moves = np.zeros((len(chains), 3))
    fixed = np.empty((0, 2, 2))
    snapped = []
    for index, chain in enumerate(chains):
        moved = _without_repeats(_merge_close(_pull_to(chain, fixed, tolerance), tolerance))
        _record(moves[index], chain, moved)
        _record(moves[index], moved, chain)
        snapped.append(moved)
        ends = moved[1:] if len(moved) > 1 else moved
        fixed = np.concatenate([fixed, np.stack([moved[: len(ends)], ends], axis=1)])
    # Bending a chain through a vertex can make a new crossing, so go round again.
    for _ in range(4):
        vertices = _vertices_and_crossings(snapped, tolerance)
        tree = shapely.STRtree(shapely.points(vertices))
        bent = [_pass_through(chain, vertices, tree, tolerance) for chain in snapped]
        if all(len(new) == len(old) for new, old in zip(bent, snapped, strict=True)):
            break
        for index, (new, old) in enumerate(zip(bent, snapped, strict=True)):
            if len(new) != len(old):
                _record(moves[index], new, old)
        snapped = bent
    return snapped, moves


def as_geometry(chain: Floats) -> shapely.Geometry:
    return shapely.LineString(chain) if len(chain) > 1 else shapely.Point(chain[0])


def _record(move: Floats, points: Floats, chain: Floats) -> None:
    gaps = shapely.distance(shapely.points(points), as_geometry(chain))
    if gaps.max() > move[0]:
        move[:] = gaps.max(), *points[gaps.argmax()]


def _pull_to(chain: Floats, segments: Floats, tolerance: float) -> Floats:
    """Move each point to a vertex within reach, or failing that to a segment."""
    result = chain.copy()
    low, high = segments.min(axis=1) - tolerance, segments.max(axis=1) + tolerance
    for point in result:
        near = segments[((low <= point) & (point <= high)).all(axis=1)]
        if not len(near):
            continue
        along = near[:, 1] - near[:, 0]
        share = ((point - near[:, 0]) * along).sum(axis=1) / np.maximum(lengths(along) ** 2, 1e-12)
        feet = near[:, 0] + np.clip(share, 0, 1)[:, None] * along
        for targets in (near.reshape(-1, 2), feet):
            gaps = lengths(targets - point)
            if gaps.min() <= tolerance:
                point[:] = targets[gaps.argmin()]
                break
    return on_grid(result)


def _merge_close(points: Floats, tolerance: float) -> Floats:
    """Replace each point by the earliest surviving one within reach."""
    target = np.arange(len(points))
    for first, second in sorted(KDTree(points).query_pairs(tolerance)):
        if target[first] == first and target[second] == second:
            target[second] = first
    return points[target]


def _without_repeats(chain: Floats) -> Floats:
    return chain[np.r_[True, lengths(np.diff(chain, axis=0)) > 0]]


def _vertices_and_crossings(chains: list[Floats], tolerance: float) -> Floats:
    vertices = np.unique(np.concatenate(chains), axis=0)
    noded = shapely.union_all([as_geometry(chain) for chain in chains if len(chain) > 1])
    points = np.unique(on_grid(segments_of(noded).reshape(-1, 2)), axis=0)
    crossings = points[KDTree(vertices).query(points)[0] > tolerance]
    if not len(crossings):
        return vertices
    return np.vstack([vertices, np.unique(_merge_close(crossings, tolerance), axis=0)])


def _pass_through(
    chain: Floats, vertices: Floats, tree: shapely.STRtree, tolerance: float
) -> Floats:
    """Insert into each segment the vertices that lie within reach of it."""
    if len(chain) < 2:
        return chain
    lines = shapely.linestrings(np.stack([chain[:-1], chain[1:]], axis=1))
    segment, vertex = tree.query(lines, predicate="dwithin", distance=tolerance)
    along = chain[segment + 1] - chain[segment]
    share = ((vertices[vertex] - chain[segment]) * along).sum(axis=1) / lengths(along) ** 2
    inside = (share > 1e-9) & (share < 1 - 1e-9)
    order = np.argsort(np.r_[np.arange(len(chain)), (segment + share)[inside]], kind="stable")
    return _without_repeats(np.vstack([chain, vertices[vertex[inside]]])[order])
