"""Gives rigid footprints the internal forces that statics asks of them.

Each is solved as a free plate under the slab's forces at its rim and a linear bearing pressure from
its column, so a cut may pass through a column like anywhere else.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..mesh.mesh import Mesh
from ..model.arrays import Floats, Ints
from ..model.geometry import lengths
from ..model.memoise import remembered
from . import shell
from .loads import Loading, about, tributary_areas
from .restraints import joined_nodes, rigid_bodies
from .sections import Sections, ShellProperties
from .system import Cholesky, stiffness_matrix


def fill_footprints(
    mesh: Mesh,
    sections: Sections,
    loading: Loading,
    unbalanced: Floats,
    forces: Floats,
    resultants: Floats,
) -> Loading:
    """Fill in the footprints' `forces` and `resultants`. Returns the loading with their bearing."""
    rigid, body = mesh.footprint >= 0, rigid_bodies(mesh)
    nodes = np.unique(mesh.corners[rigid])
    for stray in np.setdiff1d(np.flatnonzero(np.isin(body, body[nodes])), nodes):  # of beams
        of_body = nodes[body[nodes] == body[stray]]
        near = of_body[lengths(mesh.xy[of_body] - mesh.xy[stray]).argmin()]
        unbalanced[near] += about(mesh.xy[[stray]] - mesh.xy[near], unbalanced[[stray]])[0]
    loads, local = unbalanced[nodes], np.searchsorted(nodes, mesh.corners[rigid])
    bearing = _bearing(mesh, nodes, np.unique(body[nodes], return_inverse=True)[1], local, loads)
    corner_loads = tributary_areas(mesh)[rigid, :, None] * bearing[:, None]
    np.add.at(loads[:, 0], local, corner_loads)

    plates, properties = np.where(mesh.is_corner[rigid], local, -1), sections.of(rigid)
    factor = _free_plates(mesh, nodes, plates, properties)
    movement = factor.solve(loads.reshape(3 * len(nodes), -1)).reshape(loads.shape)
    plate_forces, plate_moments = np.zeros((2, len(plates), 4, *loads.shape[1:]))
    shell.recover(
        mesh.xy[nodes],
        plates,
        bending=properties.bending,
        compliance=properties.compliance,
        membrane=properties.membrane,
        level=properties.level,
        movement=np.ascontiguousarray(movement),
        forces=plate_forces,
        resultants=plate_moments,
    )
    plate_forces[:, :, 0] -= corner_loads
    forces[rigid, :, :3] += plate_forces
    resultants[rigid, :, :3] = plate_moments
    pressure = loading.pressure.copy()
    pressure[rigid] += bearing
    return replace(loading, pressure=pressure)


def _bearing(mesh: Mesh, nodes: Ints, body: Ints, local: Ints, loads: Floats) -> Floats:
    """(rigid elements, vectors) the linear pressure that balances the loads on each body."""
    rigid, owner, count = mesh.footprint >= 0, body[local[:, 0]], body.max() + 1
    centroids, centres = mesh.centroids[rigid], np.zeros((count, 2))
    np.add.at(centres, owner, centroids / np.bincount(owner)[owner, None])
    resultant, normal = np.zeros((count, *loads.shape[1:])), np.zeros((count, 3, 3))
    np.add.at(resultant, body, about(mesh.xy[nodes] - centres[body], loads))
    basis = np.column_stack([np.ones(len(owner)), centroids - centres[owner]])
    np.add.at(normal, owner, mesh.areas[rigid, None, None] * basis[:, :, None] * basis[:, None])
    return np.asarray(-(basis[:, None] @ (np.linalg.pinv(normal) @ resultant)[owner])[:, 0])


@remembered
def _free_plates(mesh: Mesh, nodes: Ints, plates: Ints, properties: ShellProperties) -> Cholesky:
    """The footprints' factored stiffness. Each is held at one node, which takes no force."""
    plate = stiffness_matrix(mesh.xy[nodes], plates, properties, 3)
    pinned = np.zeros((len(nodes), 3))
    parts = joined_nodes(mesh, mesh.footprint >= 0, np.zeros(len(mesh.beam_edges), dtype=bool))
    pinned[np.unique(parts[nodes], return_index=True)[1]] = 1
    return Cholesky(plate + sparse.diags_array(plate.diagonal() * pinned.ravel()))
