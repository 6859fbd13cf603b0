"""Parts a mesh along release lines, so that each side has nodes of its own."""

from dataclasses import replace

import numpy as np

from ..model.arrays import Ints
from .mesh import Mesh


def split_along(mesh: Mesh, released: Ints) -> Mesh:
    """`released` has rows of a release and an edge's nodes. Beams and footprints stay whole."""
    cut = np.isin(mesh.edge_keys, mesh.edge_key(released[:, 1], released[:, 2]))
    cut &= (mesh.footprint < 0)[:, None] & (mesh.footprint[mesh.twin // 4] < 0)
    group = mesh.corner_groups(~cut)
    node = np.empty(group.max() + 1, dtype=np.int64)
    node[group] = mesh.corners
    release = np.full(len(mesh.xy), -1)
    release[released[:, 1:]] = released[:, :1]
    extra = release[node] >= 0
    extra[np.unique(node, return_index=True)[1]] = False
    number = np.where(extra, len(mesh.xy) + np.cumsum(extra) - 1, node)
    corners = number[group]

    # A line support under a release holds both sides.
    edges = []
    for support in np.unique(mesh.support_edges[:, 0]):
        held = mesh.support_edges[mesh.support_edges[:, 0] == support]
        element, edge = np.nonzero(np.isin(mesh.edge_keys, mesh.edge_key(held[:, 1], held[:, 2])))
        ends = np.column_stack(
            [corners[element, edge], corners[element, mesh.next_corner[element, edge]]]
        )
        edges += [(support, *pair) for pair in np.unique(np.sort(ends, axis=1), axis=0)]
    return replace(
        mesh,
        xy=np.vstack([mesh.xy, mesh.xy[node[extra]]]),
        elements=np.where(mesh.is_corner, corners, -1),
        support_edges=np.array(edges, dtype=np.int64).reshape(-1, 3),
        ties=np.column_stack([release[node[extra]], node[extra], number[extra]]),
    )
