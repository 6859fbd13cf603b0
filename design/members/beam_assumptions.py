"""Tests of what a beam's design takes for granted. Each gives a doubt, or nothing."""

import numpy as np
import shapely

from ...fem.analysis import Solution
from ...model.geometry import cross, left_of, lengths, polygons_in
from ...model.model import Model
from ...model.objects import Beam
from ...model.plan.floor import Plan

_TOUCHING = 1.0  # mm
_SAMPLES = np.linspace(0.05, 0.95, 10)
_LONGEST_CANTILEVER = 0.75  # typical spans; slab that runs on farther has supports beside it


def detached_beams(model: Model, solution: Solution) -> dict[Beam, str]:
    """Those that the analysis joins to the slab over them, though they lie clear of it."""
    mesh, sections = solution.mesh, solution.sections.beams
    if not len(mesh.beam_edges):
        return {}
    element = mesh.locate(mesh.xy[mesh.beam_edges[:, 1:]].mean(axis=1), _TOUCHING)
    levels = np.array([(slab.top, slab.top - slab.thickness) for slab in model.slabs])
    # At a step a beam need touch only one of its two slabs, so any slab's level will do.
    touches = (sections.top[:, None] >= levels[:, 1] - _TOUCHING) & (
        sections.soffit[:, None] <= levels[:, 0] + _TOUCHING
    )
    clear = mesh.beam_edges[(element >= 0) & ~touches.any(axis=1), 0]
    beams = [model.beams[index] for index in np.unique(clear)]
    return {
        b: f"{b.label} is analysed with the slab but does not touch it: check its top"
        for b in beams
    }


def needed_torque(model: Model, plan: Plan, beam: Beam) -> str:
    """Torque may be capped only where the floor could stand without it."""
    if not beam.compatibility_torsion:
        return ""
    advice = "so its torque is needed for equilibrium: turn compatibility_torsion off"
    points = shapely.get_coordinates(beam.axis)
    chord = points[-1] - points[0]

    def offset(shape: shapely.Geometry) -> float:
        """The farthest that a shape lies from the line through the beam's ends."""
        arms = shapely.get_coordinates(shape) - points[0]
        return float(np.abs(cross(chord, arms)).max(initial=0) / max(lengths(chord), 1.0))

    if beam.axis.is_closed or offset(beam.axis) > beam.width / 2:
        return f"{beam.label} is bent in plan, {advice}"
    if model.soils:
        return ""
    bearing = [
        plan.in_plan(part)
        for item, part in zip(model.all_supports, plan.supports, strict=True)
        if getattr(item, "below", True)
    ]
    others = [each.axis for each in model.beams if each is not beam]
    off_line = [shape for shape in bearing + others if offset(shape) > beam.width + beam.depth]
    hinges = shapely.union_all(plan.releases).buffer(_TOUCHING)
    for part in polygons_in(plan.in_plan(plan.floor.difference(hinges))):
        hangs = part.intersects(beam.shape) and offset(part) > beam.width
        if hangs and not shapely.dwithin(part, np.array(off_line, object), 2 * _TOUCHING).any():
            return f"{beam.label} alone holds up the slab beside it, {advice}"
    slab = plan.in_plan(plan.floor.difference(hinges))
    if _hanging_share(beam, slab, shapely.GeometryCollection(off_line), plan.span) > 0.5:
        return f"{beam.label} holds a cantilever with no slab behind it, {advice}"
    return ""


def _hanging_share(
    beam: Beam, slab: shapely.Geometry, supports: shapely.Geometry, span: float
) -> float:
    """Of a straight beam's length, that with a cantilever on one side and no slab on the other."""
    start, end = shapely.get_coordinates(beam.axis)[[0, -1]]
    across, hanging = left_of(end - start) / lengths(end - start), 0
    for share in _SAMPLES:
        sides = []
        for side in (across, -across):
            root = start + share * (end - start) + side * (beam.width / 2 + beam.depth / 2)
            ray = shapely.LineString([root, root + side * span])
            pieces = shapely.get_parts(shapely.line_merge(ray.intersection(slab)))
            own = [piece for piece in pieces if piece.dwithin(shapely.Point(root), _TOUCHING)]
            if not own:
                sides.append("bare")
            elif own[0].length < _LONGEST_CANTILEVER * span and not own[0].dwithin(
                supports, beam.depth
            ):
                sides.append("cantilever")
        if sorted(sides) == ["bare", "cantilever"]:
            hanging += 1
    return hanging / len(_SAMPLES)
