"""Results at the model's probes and across its cuts, for each load vector."""

from dataclasses import dataclass

import numpy as np

from ...design.members.cross_sections import cut_sections
from ...fem.analysis import Solution
from ...fem.cuts import AXIAL, MOMENT
from ...fem.interpolation import deflection_at, shape_values
from ...fem.line_crossings import Lines, find_beam_crossings, find_crossings
from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.geometry import flatten
from ...model.model import Model
from ...model.objects import Cut

PROBE_VALUES = ("w", "mx", "my", "mxy", "vx", "vy")
CUT_VALUES = ("moment", "shear", "axial", "top_stress", "bottom_stress")


@dataclass(frozen=True, eq=False)
class Readings:
    probes: Floats  # (probes, PROBE_VALUES, vectors)
    cuts: Floats  # (cuts, CUT_VALUES, vectors)


def take_readings(model: Model, solution: Solution) -> Readings:
    mesh, fields = solution.mesh, solution.fields
    points = np.array([probe.at for probe in model.probes]).reshape(-1, 2)
    element = mesh.locate(points, model.analysis.snap)
    for index in np.flatnonzero(element < 0):
        raise InputError(f"{model.probes[index].label}: it is not on the slab")
    weights, rows = shape_values(mesh, element, points)[..., None, None], fields.points[element]
    probes = [deflection_at(mesh, fields.movement, element, points)[:, None]]
    probes += [(weights * field[rows]).sum(axis=1) for field in (fields.moments, fields.shears)]
    cuts = np.array([_across(model, cut, solution) for cut in model.cuts])
    shape = (len(model.cuts), len(CUT_VALUES), len(fields.total_load))
    return Readings(np.concatenate(probes, axis=1), cuts.reshape(shape))


def _across(model: Model, cut: Cut, solution: Solution) -> Floats:
    path = flatten(cut.path)
    count = len(path) - 1
    # Read just right of the path, unless it runs along an edge that has slab only on its left.
    both = [Lines(path[:-1], path[1:], np.full(count, side)) for side in (1.0, -1.0)]
    found = [find_crossings(solution.mesh, lines) for lines in both]
    right, left = (np.bincount(crossings.line, crossings.length, count) for crossings in found)
    lines = Lines(path[:-1], path[1:], np.where(right < left / 2, -1.0, 1.0))
    crosses_beam = len(model.beams) and len(find_beam_crossings(solution.mesh, lines)[0])
    if find_crossings(solution.mesh, lines).length.sum() < 1 and not crosses_beam:
        raise InputError(f"{cut.label}: it does not cross the slab")
    owner = np.zeros(count, dtype=np.int64)
    section = cut_sections(model, solution, lines, owner, lines.normal[:1], np.array([-1]))
    bottom, top = section.concrete.stresses(section.actions[:, MOMENT], section.actions[:, AXIAL])
    return np.vstack([section.actions[0], top, bottom])
