"""Winkler soil, and its loss of contact."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..mesh.mesh import Mesh
from ..model import geometry
from ..model.arrays import Floats, Ints
from ..model.model import Model
from .loads import covered_shares, tributary_areas


@dataclass(frozen=True, eq=False)
class Ground:
    """The soil under each element."""

    soil: Ints  # index into Model.soils, or -1
    modulus: Floats
    share: Floats  # of its area that has soil beneath

    def corner_springs(self, mesh: Mesh) -> Floats:
        return tributary_areas(mesh) * (self.modulus * self.share)[:, None]

    def pressure(self, model: Model, mesh: Mesh, w: Floats, lifts: bool) -> Floats:
        """(elements, 4) from nodal deflections. Only a combination lifts; a pattern is linear."""
        pulls = np.array([soil.tension for soil in model.soils] + [True])[self.soil, None]
        linear = self.modulus[:, None] * w[mesh.corners]
        return np.where(pulls | (not lifts), linear, np.maximum(linear, 0))

    def contact_area(self, mesh: Mesh, w: Floats) -> float:
        """Where the floor presses down, with deflection linear over each half of an element."""
        total = 0.0
        for half in ([0, 1, 2], [0, 2, 3]):
            p, (low, middle, high) = (
                mesh.xy[mesh.corners[:, half]],
                np.sort(w[mesh.corners[:, half]]).T,
            )
            tip = high**2 / np.maximum((high - low) * (high - middle), 1e-30)
            rest = 1 - low**2 / np.maximum((high - low) * (middle - low), 1e-30)
            pressed = np.select([low > 0, high <= 0, middle <= 0], [1, 0, tip], rest)
            total += pressed * self.share @ geometry.cross(p[:, 1] - p[:, 0], p[:, 2] - p[:, 0]) / 2
        return float(total)


def ground_under(model: Model, mesh: Mesh) -> Ground:
    """Where soils overlap, the later one counts."""
    count = len(mesh.elements)
    soil, largest, share = np.full(count, -1), np.zeros(count), np.zeros(count)
    left = shapely.box(*(mesh.xy.min(axis=0) - 1), *(mesh.xy.max(axis=0) + 1))
    for index, each in reversed(list(enumerate(model.soils))):
        shape = left.intersection(geometry.polygon(each.outline)) if each.outline else left
        left, covered = left.difference(shape), covered_shares(mesh, shape)
        soil[covered > largest] = index
        largest, share = np.maximum(largest, covered), share + covered
    return Ground(soil, np.array([each.modulus for each in model.soils] + [0.0])[soil], share)
