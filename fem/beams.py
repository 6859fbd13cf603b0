"""Timoshenko beam elements along mesh edges, offset from the reference level."""

import numpy as np

from ..mesh.mesh import Mesh
from ..model.arrays import Floats
from ..model.geometry import left_of, lengths
from .sections import BeamSections

_STRETCH = np.array([[1.0, -1], [-1, 1]])


def beam_axes(mesh: Mesh) -> tuple[Floats, Floats]:
    """Each edge's length and direction."""
    step = mesh.xy[mesh.beam_edges[:, 2]] - mesh.xy[mesh.beam_edges[:, 1]]
    return lengths(step), step / lengths(step)[:, None]


def beam_stiffness(mesh: Mesh, sections: BeamSections, freedoms: int) -> Floats:
    """(edges, 2 × freedoms, 2 × freedoms) each beam edge's stiffness, in the plan's axes."""
    L, along = beam_axes(mesh)
    # Each end's own movements from its node's: w, slope, twist, stretch, sway and turn in plan.
    local = np.zeros((len(L), 6, 6))
    local[:, 0, 0] = local[:, 5, 5] = 1
    local[:, 1, 1:3] = local[:, 3, 3:5] = along
    local[:, 2, 1:3] = local[:, 4, 3:5] = left_of(along)
    # Sway is left at the reference level: offset, it would stiffen the beam falsely in torsion.
    local[:, 3, 1:3] = sections.level[:, None] * along
    k = np.zeros((len(L), 12, 12))
    for places, block in (
        (
            [0, 1, 6, 7],
            _flexure(sections.bending, L, 12 * sections.bending * sections.shear / L**2),
        ),
        ([4, 5, 10, 11], _flexure(sections.lateral, L, 0 * L)),
        ([2, 8], (sections.torsion / L)[:, None, None] * _STRETCH),
        ([3, 9], (sections.axial / L)[:, None, None] * _STRETCH),
    ):
        k[:, np.array(places)[:, None], places] = block
    both = np.zeros((len(L), 12, 2 * freedoms))
    both[:, :6, :freedoms] = both[:, 6:, freedoms:] = local[:, :, :freedoms]
    return both.transpose(0, 2, 1) @ k @ both


def _flexure(EI: Floats, L: Floats, phi: Floats) -> Floats:
    a, b, near, far = 12 + 0 * L, 6 * L, (4 + phi) * L**2, (2 - phi) * L**2
    rows = np.array([[a, b, -a, b], [b, near, -b, far], [-a, -b, a, -b], [b, far, -b, near]])
    return np.asarray(np.moveaxis(rows * EI / (L**3 * (1 + phi)), -1, 0))
