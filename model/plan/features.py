"""Places that a check must answer for, found from the plan alone. All are in the model's axes."""

from typing import NamedTuple

import numpy as np
import shapely

from .. import geometry
from ..arrays import Floats
from ..memoise import remembered
from ..model import Model
from ..objects import Load, Panel, Slab, Support, Wall
from .floor import Plan
from .snapping import GRID

_CORNER = 30.0  # degrees; a wall that turns by less is a curve
_NARROW = 12.0  # slab thicknesses; a wider patch of pressure is a distributed load
_TOUCHING, _SHORT = 1.0, 10.0  # mm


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


def bearing_parts(model: Model, plan: Plan) -> list[shapely.Geometry]:
    """The part under the floor of every support but the columns and walls planted on it."""
    parts = zip(model.all_supports, plan.supports, strict=True)
    return [plan.in_plan(part) for item, part in parts if isinstance(item, Support) or item.below]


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
    return [
        each
        for each in section_changes(model, plan)
        if (each.first.top, each.first.thickness) != (each.second.top, each.second.thickness)
    ]


def section_changes(model: Model, plan: Plan) -> list[SlabStep]:
    """The steps, and the lines where ribs or the concrete change."""

    def section(slab: Slab) -> tuple[object, ...]:
        return slab.top, slab.thickness, slab.ribs, model.concrete_of(slab)

    parted, changes = joints(model, plan).buffer(_TOUCHING), []
    for (one, other), edge in _shared_edges(plan).items():
        first, second = model.slabs[one], model.slabs[other]
        if section(first) != section(second) and (line := edge.difference(parted)).length > _SHORT:
            changes.append(SlabStep(first, second, line))
    return changes


@remembered
def _shared_edges(plan: Plan) -> dict[tuple[int, int], shapely.Geometry]:
    """For each pair of slabs that meet along a line, by their indices."""
    slabs = [region.slab for region in plan.regions]
    if len(set(slabs)) == 1:
        return {}
    outlines = shapely.boundary([region.shape for region in plan.regions])
    pieces: dict[tuple[int, int], list[Floats]] = {}
    for a, b in shapely.STRtree(outlines).query(outlines, "intersects").T:
        if slabs[a] < slabs[b]:
            shared = shapely.intersection(outlines[a], outlines[b], grid_size=GRID)
            pieces.setdefault((slabs[a], slabs[b]), []).extend(geometry.segments_of(shared))
    return {
        pair: plan.in_plan(shapely.line_merge(shapely.multilinestrings(segments)))
        for pair, segments in sorted(pieces.items())
        if segments
    }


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


def place_in_panel(panel: Panel, plan: Plan) -> tuple[float, ...]:
    """On its slab, and not in an opening."""
    outline = geometry.polygon(panel.outline)
    at = place_of(outline)
    if shapely.intersects_xy(plan.floor, *plan.frame.to_local(np.array([at]))[0]):
        return at
    return place_of(outline.intersection(plan.in_plan(plan.floor))) or at


def middle_of(path: tuple[tuple[float, ...], ...]) -> tuple[float, ...]:
    """Halfway along the first straight length of a path."""
    ends: Floats = np.array([path[0][:2], path[1][:2]])
    return tuple(ends.mean(axis=0).tolist())
