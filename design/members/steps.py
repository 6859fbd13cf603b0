"""Steps in the slab, which the shell joins as if they were whole."""

from collections.abc import Iterator

import numpy as np
import shapely

from ...fem.analysis import Solution
from ...mesh.mesh import Mesh
from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.model import Model
from ...model.objects import Beam, Slab, Wall
from ...model.plan.features import SlabStep, bearing_lines, steps
from ...model.plan.floor import Plan
from ...model.units import show, show_point
from ..checks import Check

_TOLERANCE = 1.0  # mm


def refuse_slabs_apart(model: Model, mesh: Mesh) -> None:
    """Raises InputError for slabs that are joined in plan but do not touch."""
    element, edge = np.nonzero((mesh.twin >= 0) & ~mesh.is_beam_edge & ~mesh.is_supported_edge)
    pairs = np.column_stack([mesh.slab[element], mesh.slab[mesh.twin[element, edge] // 4]])
    rows = np.flatnonzero(pairs[:, 0] < pairs[:, 1])
    if model.beams and len(rows):  # slabs drawn to a beam's face are joined by it
        webs = shapely.union_all([beam.shape for beam in model.beams]).buffer(model.analysis.snap)
        starts = mesh.xy[mesh.corners[element[rows], edge[rows]]]
        rows = rows[~shapely.intersects_xy(webs, *starts.T)]
    for row in rows[np.unique(pairs[rows], axis=0, return_index=True)[1]]:
        a, b = (model.slabs[index] for index in pairs[row])
        if _shared_depth(a, b) <= 0:
            x, y = mesh.xy[mesh.corners[element[row], edge[row]]]
            raise InputError(
                f"{a.label} and {b.label} meet near {show_point(x, y, model.units)} but do not "
                "touch: join them by a beam or a thicker slab, or release them"
            )


def step_checks(model: Model, plan: Plan, solution: Solution, sections: Floats) -> Iterator[Check]:
    """`sections` are the (n, 2, 2) lines of the stations that were designed."""
    designed = shapely.STRtree(shapely.linestrings(sections))
    owners, levels = solution.mesh.beam_edges[:, 0].tolist(), solution.sections.beams.top.tolist()
    tops = {model.beams[owner]: level for owner, level in zip(owners, levels, strict=True)}
    # A support that can turn joins nothing, so it serves only where no moment crosses the step.
    hinges = plan.in_plan(shapely.union_all(plan.releases)).buffer(_TOLERANCE)
    walls = [
        line if isinstance(item, Wall) or item.kind == "fixed" else line.intersection(hinges)
        for item, line in bearing_lines(model, plan).items()
    ]
    for step in steps(model, plan):
        at = step.at
        has_section = len(designed.query(step.line, "dwithin", _TOLERANCE)) > 0
        doubt = "" if has_section else f"no strip or beam has a section at the step {step.name}"
        for check in (
            Check("flexure", "flexure", "step", step.name, at),
            Check("shear", "shear and torsion", "step", step.name, at),
        ):
            yield _judged(check, step, walls, tops, model, doubt)


def _judged(
    check: Check,
    step: SlabStep,
    walls: list[shapely.Geometry],
    tops: dict[Beam, float],
    model: Model,
    doubt: str,
) -> Check:
    """`tops` is the level of each beam."""
    a, b = step.first, step.second
    shared = _shared_depth(a, b)
    if shared >= min(a.thickness, b.thickness) - _TOLERANCE:
        reason = "the thinner slab is joined over its whole depth, and has a section there"
        if not doubt:
            return check.passed(reason)
    joining = [beam.shape for beam, top in tops.items() if _joins(beam, top, a, b)]
    joining += [column.shape for column in model.columns if column.footprint == "rigid"]
    joining += [wall.shape for wall in model.walls if wall.below]
    held = shapely.union_all([*walls, *joining]).buffer(model.analysis.snap)
    if (bare := step.line.difference(held)).is_empty:
        return check.passed("it lies on a wall, or on a beam as deep as both slabs")
    if shared >= min(a.thickness, b.thickness) - _TOLERANCE:
        return check.not_made(doubt)
    x, y = shapely.get_coordinates(bare)[0]
    beside = [
        beam for beam in tops if bare.intersection(beam.shape.buffer(1)).length > beam.width + 2
    ]
    hint = (
        f": {beside[0].label} does not span both slabs' depth, so check its top" if beside else ""
    )
    return check.not_made(
        f"{a.label} and {b.label} meet near {show_point(x, y, model.units)} over a depth of only "
        f"{show(max(shared, 0), 'section', model.units)}, so the step {step.name} is not "
        f"checked{hint}"
    )


def _shared_depth(a: Slab, b: Slab) -> float:
    return min(a.top, b.top) - max(a.top - a.thickness, b.top - b.thickness)


def _joins(beam: Beam, top: float, a: Slab, b: Slab) -> bool:
    highest, lowest = max(a.top, b.top), min(a.top - a.thickness, b.top - b.thickness)
    return top >= highest - _TOLERANCE and top - beam.depth <= lowest + _TOLERANCE
