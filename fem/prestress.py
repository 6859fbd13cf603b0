"""Tendons as loads, and their primary action."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..mesh.mesh import Mesh
from ..model.arrays import Floats, Ints
from ..model.errors import InputError
from ..model.geometry import cross, lengths
from ..model.model import Model
from ..model.objects import Support
from ..tendons.cables import Cable
from .analysis import Solution, analyse
from .loads import POINT, Loading, Pieces, carrier_of, gathered
from .restraints import pieces_of
from .system import System, build_system


def tendon_loading(
    model: Model,
    system: System,
    cables: Sequence[Cable],
    forces: Sequence[Sequence[Floats]],
    vectors: Ints,
) -> Loading:
    """The cables' loads. `vectors[c, f]` is the load vector for cable c under `forces[c][f]`."""
    mesh, sections, pieces = system.mesh, system.sections, []
    carriers = carrier_of(model, mesh, np.vstack([cable.profile.xy for cable in cables]))
    starts = np.cumsum([len(cable.profile.s) for cable in cables])[:-1]
    for index, (cable, element) in enumerate(zip(cables, np.split(carriers, starts), strict=True)):
        profile = cable.profile
        if (element < 0).any():
            raise InputError(f"{model.tendons[index].label}: it leaves the concrete")
        # With all sections on one plane, the tendon keeps its eccentricity from each.
        plane = 0 * profile.z + sections.datum
        if not sections.offsets:
            plane = (profile.top + profile.soffit) / 2
        z = profile.z - plane
        for vector, force in zip(vectors[index], forces[index], strict=True):
            pushes = cable.forces(force)
            moments = z[:, None] * pushes[:, :2]
            # Where that plane steps, the thrust steps with it.
            steps = cable.pulls(force)[:, :2] * np.diff(plane)[:, None] / 2
            moments[:-1] -= steps
            moments[1:] -= steps
            action = np.column_stack([-pushes[:, 2], moments, pushes[:, :2]])
            count, vertices = len(z), np.repeat(profile.xy[:, None], 3, axis=1)
            pieces.append(
                Pieces(element, np.full(count, vector), np.full(count, POINT), vertices, action)
            )
    count = int(vectors.max()) + 1
    return Loading(
        np.zeros((len(mesh.elements), count)),
        gathered(pieces),
        np.zeros((len(model.all_supports), count)),
    )


def unrestrained(model: Model, system: System) -> tuple[Model, System]:
    """The floor on three points for each of its pieces, which balanced loads do not stress."""
    mesh = system.mesh
    piece, nodes = pieces_of(mesh), []
    for each in np.unique(piece):
        nodes += _far_apart(mesh, np.flatnonzero(piece == each))
    supports = tuple(Support(at=tuple(mesh.xy[node]), kind="pinned") for node in nodes)
    free = replace(model, columns=(), walls=(), soils=(), loads=(), supports=supports)
    # The old supports' edges stay, with no owner, so that the fields keep their points.
    edges = np.column_stack([np.full(len(mesh.support_edges), -1), mesh.support_edges[:, 1:]])
    held = np.column_stack([np.arange(len(nodes)), nodes])
    loose = replace(mesh, support_edges=edges, support_nodes=held, ties=mesh.ties[:0])
    return free, build_system(free, loose, system.sections)


def _far_apart(mesh: Mesh, nodes: Ints) -> list[int]:
    xy = mesh.xy[nodes]
    first = lengths(xy - xy.mean(axis=0)).argmax()
    second = lengths(xy - xy[first]).argmax()
    third = np.abs(cross(xy - xy[first], xy[second] - xy[first])).argmax()
    return list(nodes[[first, second, third]].tolist())


def primary_action(free: tuple[Model, System], loading: Loading, like: Solution) -> Solution:
    """What tendons do with no supports, shaped to stand beside the supported solution."""
    model, system = free
    count = loading.count
    solution = analyse(
        model, system, replace(loading, settlement=np.zeros((len(model.supports), count)))
    )
    return replace(
        solution,
        fields=replace(
            solution.fields, reactions=np.zeros((*like.fields.reactions.shape[:2], count))
        ),
        applied=loading,
        loading=replace(solution.loading, settlement=loading.settlement),
        spring_forces=np.zeros((*like.spring_forces.shape[:2], count)),
    )
