"""Where a floor's supports stand, and the grid that they follow."""

import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..arrays import Floats
from ..geometry import lengths, segments_of, sharp_corners
from .floor import Plan


def support_points(plan: Plan) -> Floats:
    """Columns and point supports, and the ends and corners of walls and line supports."""
    points = [np.empty((0, 2))]
    for shape in plan.supports:
        if shapely.get_dimensions(shape) == 1:
            points += [sharp_corners(shapely.get_coordinates(p)) for p in shapely.get_parts(shape)]
        else:
            points.append(shapely.get_coordinates(shape.centroid))
    return np.vstack(points)


def grid_angle(points: Floats, plan: Plan) -> float:
    """The direction, within 45° of x, that most edges, walls and links between columns follow."""
    lines = [plan.floor.boundary, *(s for s in plan.supports if shapely.get_dimensions(s) == 1)]
    segments = segments_of(plan.in_plan(shapely.GeometryCollection(lines)))
    vectors = segments[:, 1] - segments[:, 0]
    if len(points) > 2:
        nearest = KDTree(points).query(points, k=3)[1][:, 1:]
        vectors = np.vstack([vectors, (points[nearest] - points[:, None]).reshape(-1, 2)])
    vectors = vectors[np.argsort(-lengths(vectors))[:2000]]
    bearing, weight = np.arctan2(vectors[:, 1], vectors[:, 0]), lengths(vectors)
    apart = np.abs(np.sin(2 * (bearing[:, None] - bearing))) / 2
    best = (np.maximum(1 - apart / math.radians(2), 0) @ weight).argmax()
    angle = (math.degrees(bearing[best]) + 44.999) % 90 - 44.999
    return 0.0 if abs(angle) < 0.01 else angle
