"""Tests of what a beam's design takes for granted. Each gives a doubt, or nothing."""

from typing import Any

import numpy as np
import shapely

from ...fem.analysis import Solution
from ...model.arrays import Bools, Floats
from ...model.geometry import cross, left_of, lengths, polygons_in
from ...model.model import Model
from ...model.objects import Beam
from ...model.plan.features import bearing_parts
from ...model.plan.floor import Plan
from .results import MemberDesign

_TOUCHING = 1.0  # mm
_SLIGHT = 0.05
_SAMPLES = (np.arange(10) + 0.5) / 10  # the middles of equal lengths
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


def needed_torques(model: Model, plan: Plan, design: MemberDesign) -> dict[Beam, str]:
    """The beams whose torque the floor could not stand without. That torque may not be capped,
    and is that of the whole section, of which design sees only the part below the slab."""
    if not model.beams:
        return {}
    bearing = bearing_parts(model, plan)
    holders = np.array(bearing + [beam.axis for beam in model.beams], dtype=object)
    hinges = shapely.union_all(plan.releases).buffer(_TOUCHING)
    slab, doubts = plan.in_plan(plan.floor.difference(hinges)), {}
    shapely.prepare(slab)
    for index, beam in enumerate(model.beams):
        is_bent = beam.axis.is_closed or _offsets(beam, [beam.axis])[0] > beam.width / 2
        cause = ""
        if is_bent and beam.compatibility_torsion:
            cause = "is bent in plan"
        elif not is_bent and not model.soils:
            off_line = holders[_offsets(beam, holders) > beam.width + beam.depth]
            cause = _hanging_slab(beam, slab, off_line, plan.span)
        if cause and beam.compatibility_torsion:
            advice = "so its torque is needed for equilibrium: turn compatibility_torsion off"
            doubts[beam] = f"{beam.label} {cause}, {advice}"
        elif cause and _is_twisted(beam, design, design.member == index):
            doubts[beam] = f"{beam.label} {cause}, and only part of that torque is designed for"
    return doubts


def _is_twisted(beam: Beam, design: MemberDesign, rows: Bools) -> bool:
    """A tee that is loaded evenly is not. With next to no torsional stiffness, it may be."""
    torque, moment = design.torque[rows].max(initial=0), design.moment[rows].max(initial=0)
    return bool(beam.torsion < _SLIGHT or torque > _SLIGHT * beam.torsion * moment)


def _offsets(beam: Beam, shapes: Any) -> Floats:
    """The farthest that each shape lies from the line through a beam's ends."""
    start, end = shapely.get_coordinates(beam.axis)[[0, -1]]
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    farthest = np.zeros(len(shapes))
    np.maximum.at(
        farthest, owner, np.abs(cross(end - start, points - start)) / lengths(end - start)
    )
    return farthest


def _hanging_slab(beam: Beam, slab: shapely.Geometry, supports: Any, span: float) -> str:
    """How slab hangs on a straight beam, if it does. `supports` are those off its line."""
    for part in polygons_in(slab):
        hangs = part.intersects(beam.shape) and _offsets(beam, [part])[0] > beam.width
        if hangs and not any(part.dwithin(each, 2 * _TOUCHING) for each in supports):
            return "alone holds up the slab beside it"
    if _hanging_share(beam, slab, supports, span) > 0.5:
        return "holds a cantilever with no slab behind it"
    return ""


def _hanging_share(beam: Beam, slab: shapely.Geometry, supports: Any, span: float) -> float:
    """Of a straight beam's length, that with a cantilever on one side and no slab on the other."""
    start, end = shapely.get_coordinates(beam.axis)[[0, -1]]
    across, hanging = left_of(end - start) / lengths(end - start), 0
    for centre in start + _SAMPLES[:, None] * (end - start):
        roots = centre + np.array([across, -across]) * (beam.width + beam.depth) / 2
        has_slab = shapely.intersects_xy(slab, *roots.T)
        if has_slab.sum() != 1:
            continue
        root = roots[has_slab][0]
        tip = root + (root - centre) / lengths(root - centre) * _LONGEST_CANTILEVER * span
        if slab.covers(ray := shapely.LineString([root, tip])):
            continue
        own = min(shapely.get_parts(ray.intersection(slab)), key=shapely.Point(root).distance)
        if not shapely.dwithin(own, supports, beam.depth).any():
            hanging += 1
    return hanging / len(_SAMPLES)
