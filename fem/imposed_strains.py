"""Strains that cause no stress, such as those of cracks, as loads on the elastic floor.

A cell is a slab element or, numbered on from them, a beam edge. It has six mean strains and six
resultants: three of bending, then three of stretching with tension positive. A slab's are in
plan axes. A beam has only the first of each three, along itself.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..mesh.mesh import Mesh
from ..model.arrays import Floats
from . import shell
from .beams import beam_axes
from .sections import Sections


@dataclass(frozen=True, eq=False)
class Relief:
    """What imposed strains take from the elastic forces of one vector."""

    corner_forces: Floats  # (cells, 4, freedoms, 1)
    resultants: Floats  # (cells, 6)


@dataclass(frozen=True, eq=False)
class Cells:
    mesh: Mesh
    size: Floats  # area, or length
    strains: Floats  # (cells, 6, 4, freedoms) per unit movement of each corner

    @cached_property
    def operator(self) -> sparse.csr_array:
        """The matrix from the movements of all nodes to the strains of all cells."""
        mesh, freedoms = self.mesh, self.strains.shape[-1]
        nodes = np.vstack([mesh.corners, mesh.beam_edges[:, [1, 2, 1, 1]]])
        cell, row, corner, freedom = where = np.nonzero(self.strains)
        places = (6 * cell + row, nodes[cell, corner] * freedoms + freedom)
        shape = (6 * len(nodes), len(mesh.xy) * freedoms)
        return sparse.csr_array((self.strains[where], places), shape=shape)

    def relief(self, resultants: Floats) -> Relief:
        forces = np.einsum("erci,er->eci", self.strains, resultants * self.size[:, None])
        return Relief(forces[..., None], resultants)


def cells_of(mesh: Mesh, sections: Sections) -> Cells:
    freedoms, (length, along) = sections.freedoms, beam_axes(mesh)
    slab = shell.mean_strains(
        mesh.xy, mesh.elements, sections.bending, sections.compliance, sections.level, freedoms
    )
    beam, rate = np.zeros((len(length), 6, 4, 6)), along / length[:, None]
    beam[:, 0, 1, 1:3], beam[:, 3, 1, 3:5] = -rate, rate
    beam[:, 3, 1, 1:3] = sections.beams.level[:, None] * rate
    beam[:, :, 0] = -beam[:, :, 1]
    strains = np.concatenate([slab.reshape(-1, 6, 4, freedoms), beam[..., :freedoms]])
    return Cells(mesh, np.r_[mesh.areas, length], strains)


def rigidities(sections: Sections) -> Floats:
    """(cells, 6, 6) resultants from strains."""
    count, beams = len(sections.level), sections.beams
    matrix = np.zeros((count + len(beams.level), 6, 6))
    matrix[:count, :3, :3], matrix[:count, 3:, 3:] = sections.bending, sections.membrane
    matrix[count:, 0, 0], matrix[count:, 3, 3] = beams.bending, beams.axial
    return matrix
