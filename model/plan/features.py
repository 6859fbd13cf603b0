"""Places that a check must answer for, found from the plan alone. All are in the model's axes."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from .. import geometry
from ..arrays import Floats
from ..memoise import remembered
from ..model import Model
from ..objects import Load, Slab, Support, Wall
from .floor import Plan

_CORNER = 30.0  # degrees; a wall that turns by less is a curve
_NARROW = 12.0  # slab thicknesses; a wider patch of pressure is a distributed load
_TOUCHING = 1.0  # mm


class WallTip(NamedTuple):
    """An end or a corner of a wall or line support, where shear may gather."""

    wall: Wall | Support
    at: tuple[float, float]
    is_end: bool


class SlabStep(NamedTuple):
    """Where two slabs of different top or soffit are joined."""

    first: Slab
    second: Slab
    line: shapely.Geometry

    @property
    def name(self) -> str:
        return f"{self.first.name} / {self.second.name}"

    @property
    def at(self) -> tuple[float, ...]:
        return tuple(self.line.interpolate(0.5, normalized=True).coords[0])


def slab_shapes(model: Model, plan: Plan) -> dict[Slab, shapely.Geometry]:
    """What shows of each slab, once openings and later slabs are taken out."""
    return {model.slabs[index]: shape for index, shape in _shapes_by_slab(plan).items()}


@remembered
def _shapes_by_slab(plan: Plan) -> dict[int, shapely.Geometry]:
    regions: dict[int, list[shapely.Geometry]] = {}
    for region in plan.regions:
        regions.setdefault(region.slab, []).append(region.shape)
    return {index: plan.in_plan(shapely.union_all(regions[index])) for index in sorted(regions)}


def bearing_lines(model: Model, plan: Plan) -> dict[Wall | Support, shapely.Geometry]:
    """The part under the slab of each wall below it, and of each line support."""
    lines: dict[Wall | Support, shapely.Geometry] = {}
    for item, part in zip(model.all_supports, plan.supports, strict=True):
        bears = isinstance(item, Support) or (isinstance(item, Wall) and item.below)
        if bears and isinstance(item, Wall | Support) and shapely.get_dimensions(part) == 1:
            lines[item] = shapely.line_merge(plan.in_plan(part))
    return lines


def wall_tips(model: Model, plan: Plan) -> list[WallTip]:
    tips = []
    for wall, line in bearing_lines(model, plan).items():
        for part in shapely.get_parts(line):
            points = shapely.get_coordinates(part.simplify(1))
            ends = [] if part.is_closed else points[[0, -1]].tolist()
            for x, y in geometry.sharp_corners(points, _CORNER).tolist():
                tips.append(WallTip(wall, (x, y), is_end=[x, y] in ends))
    return tips


def joints(model: Model, plan: Plan) -> shapely.Geometry:
    """The releases that carry nothing, along which the slab has two free edges."""
    lines = [
        line for each, line in zip(model.releases, plan.releases, strict=True) if each.kind == "all"
    ]
    return plan.in_plan(shapely.union_all(lines))


def steps(model: Model, plan: Plan) -> list[SlabStep]:
    shapes, parted = slab_shapes(model, plan), joints(model, plan).buffer(_TOUCHING)
    found = []
    for first, second in combinations(shapes, 2):
        is_level = (first.top, first.thickness) == (second.top, second.thickness)
        if is_level or not shapes[first].dwithin(shapes[second], 0.1):
            continue
        shared = shapes[first].boundary.intersection(shapes[second].buffer(0.1))
        line = shapely.multilinestrings(geometry.segments_of(shared.difference(parted)))
        if line is not None and line.length > 10 * _TOUCHING:  # and not at a corner alone
            found.append(SlabStep(first, second, line))
    return found


def load_shape(load: Load) -> shapely.Geometry | None:
    """Its point, path or outline. A pressure on the whole floor, or a settlement, has none."""
    if load.at is not None:
        if load.size is None:
            return shapely.Point(load.at)
        return shapely.Polygon(geometry.rectangle(load.at, load.size))
    if load.path is not None:
        return shapely.LineString(geometry.flatten(load.path))
    return None if load.outline is None else geometry.polygon(load.outline)


def concentrated_loads(model: Model) -> dict[Load, shapely.Geometry]:
    """Forces, line loads and narrow patches of pressure, with their shapes."""
    half_width = _NARROW / 2 * max(slab.thickness for slab in model.slabs)
    shapes = {load: load_shape(load) for load in model.loads}
    return {
        load: shape
        for load, shape in shapes.items()
        if shape is not None and (load.outline is None or shape.buffer(-half_width).is_empty)
    }


def place_of(shape: shapely.Geometry | None) -> tuple[float, ...]:
    """A point on a shape, at which to mark it."""
    if shape is None or shape.is_empty:
        return ()
    if shapely.get_dimensions(shape) == 1:
        return tuple(shape.interpolate(0.5, normalized=True).coords[0])
    return tuple(shape.point_on_surface().coords[0])


def middle_of(path: tuple[tuple[float, ...], ...]) -> tuple[float, ...]:
    """Halfway along the first straight length of a path."""
    ends: Floats = np.array([path[0][:2], path[1][:2]])
    return tuple(ends.mean(axis=0).tolist())
