"""Nodal fields from element values, never averaged across a change of section or a support."""

import numpy as np
from scipy import sparse

from ..mesh.mesh import Mesh
from ..model.arrays import Floats, Ints
from ..model.geometry import left_of
from ..model.memoise import remembered


@remembered
def field_points(mesh: Mesh, section: Ints) -> Ints:
    """(elements, 4) the field point at each corner.

    A node is one field point, or several where a jump in the fields runs through it.
    """
    other = mesh.twin // 4
    smooth = (section[:, None] == section[other]) & ~mesh.is_supported_edge & ~mesh.is_beam_edge
    return mesh.corner_groups(
        smooth & ((mesh.footprint >= 0)[:, None] == (mesh.footprint[other] >= 0))
    )


def averaged(mesh: Mesh, points: Ints, at_corners: Floats) -> Floats:
    """(field points, …) from (elements, 4, …), each corner weighted by its angle."""
    mean = _mean_of_corners(mesh, points)
    flat = mean @ at_corners.reshape(points.size, -1)
    return np.asarray(flat).reshape(mean.shape[0], *at_corners.shape[2:])


@remembered
def _mean_of_corners(mesh: Mesh, points: Ints) -> sparse.csr_array:
    weight = np.where(mesh.is_corner, mesh.angles, 0.0).ravel()
    weight /= np.bincount(points.ravel(), weight)[points.ravel()]
    return sparse.csr_array((weight, (points.ravel(), np.arange(points.size))))


def shear_from(mesh: Mesh, points: Ints, moments: Floats) -> Floats:
    """(field points, 2, patterns) the divergence of nodal moments (field points, 3, patterns).

    The elements' own shears are poor in thin or distorted elements, and this is not.
    """
    (d_dx, d_dy, fit), (mx, my, mxy) = _derivatives(mesh, points), moments.transpose(1, 0, 2)
    return np.stack([fit @ (d_dx @ mx + d_dy @ mxy), fit @ (d_dx @ mxy + d_dy @ my)], axis=1)


@remembered
def _derivatives(mesh: Mesh, points: Ints) -> tuple[sparse.csr_array, ...]:
    p = mesh.xy[mesh.corners]
    # By the divergence theorem, each element's mean gradient comes from its corner values.
    slope = left_of(np.roll(p, 1, axis=1) - np.roll(p, -1, axis=1))
    slope /= 2 * mesh.areas[:, None, None]
    rows = np.repeat(np.arange(len(p)), 4)
    d_dx, d_dy = (sparse.csr_array((slope[..., k].ravel(), (rows, points.ravel()))) for k in (0, 1))
    return d_dx, d_dy, _plane_fit(mesh, points)


def _plane_fit(mesh: Mesh, points: Ints) -> sparse.csr_array:
    """Values at field points from a least-squares plane through nearby element centres."""
    xy = np.empty((points.max() + 1, 2))
    xy[points] = mesh.xy[mesh.corners]
    owner = np.repeat(np.arange(len(points)), 4)
    patch = sparse.csr_array((np.ones(points.size), (points.ravel(), owner)))
    # A point on an edge has centres on one side only, so it borrows the next ring.
    on_edge = np.bincount(points.ravel(), np.where(mesh.is_corner, mesh.angles, 0.0).ravel()) < 359
    wider = (sparse.diags_array(on_edge.astype(float)) @ patch) @ patch.T @ patch
    point, element = (patch + wider).tocoo().coords
    arm = mesh.centroids[element] - xy[point]
    arm /= np.sqrt(np.bincount(point, mesh.areas[element]))[point, None]
    basis = np.column_stack([np.ones(len(arm)), arm])
    normal = np.zeros((len(xy), 3, 3))
    for i in range(3):
        for j in range(i + 1):
            normal[:, i, j] = normal[:, j, i] = np.bincount(point, basis[:, i] * basis[:, j])
    normal += np.diag([0, 1e-3, 1e-3])  # centres in one row fix no slope across it
    first_row = np.linalg.solve(normal, np.array([1.0, 0, 0]))
    return sparse.csr_array(((first_row[point] * basis).sum(axis=1), (point, element)))
