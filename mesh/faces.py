"""The one place that talks to gmsh: fills faces whose edges are already divided."""

import ctypes
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.errors import InputError, MeshError
from ..model.geometry import cross
from ..model.memoise import remembered

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,
    "Mesh.Algorithm": 8,  # frontal, for quadrilaterals
    "Mesh.RecombineAll": 1,
    "Mesh.RecombinationAlgorithm": 0,  # blossom is slow, and prints even when silenced
    "Mesh.RecombineOptimizeTopology": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
    # Sizes spread inwards from the divided edges, which is all the grading that a band needs.
    "Mesh.MeshSizeExtendFromBoundary": 1,
}
_SMOOTHING_PASSES = 2
_GMSH_IS_GLOBAL = threading.Lock()


@dataclass(frozen=True)
class Face:
    """All in node numbers."""

    rings: list[list[int]]  # the outside first; no ring repeats its first node
    edges: list[list[int]]  # to embed
    nodes: list[int]  # to embed


def fill(xy: Floats, sizes: Floats, faces: list[Face]) -> tuple[Floats, Ints]:
    """Mesh the faces. Returns `xy` with the new nodes after it, and (n, 4) elements.

    Each is meshed alone about its own first node, so that one seen before, here or at another
    column, need not be meshed again.
    """
    points, elements = [xy], [np.empty((0, 4), dtype=np.int64)]
    with _session():
        for face in faces:
            nodes = np.unique(np.concatenate([*face.rings, *face.edges, face.nodes]).astype(int))
            local, origin = _renumbered(face, nodes), xy[nodes[0]]
            made, filled = _fill_one(
                (xy[nodes] - origin).round(6), sizes[nodes].round(3), local, float(sizes.max())
            )
            numbers = np.r_[nodes, sum(map(len, points)) + np.arange(len(made)), -1]
            points.append(made + origin)
            elements.append(numbers[filled])
    return np.vstack(points), np.vstack(elements)


def _renumbered(face: Face, nodes: Ints) -> Face:
    """In one standard order."""
    rings = [np.searchsorted(nodes, ring) for ring in face.rings]
    outside, *holes = (np.roll(ring, -ring.argmin()).tolist() for ring in rings)
    edges = sorted(np.sort(np.searchsorted(nodes, edge)).tolist() for edge in face.edges)
    return Face([outside, *sorted(holes)], edges, np.searchsorted(nodes, face.nodes).tolist())


@remembered
def _fill_one(xy: Floats, sizes: Floats, face: Face, coarsest: float) -> tuple[Floats, Ints]:
    import gmsh

    gmsh.clear()
    geo, mesh = gmsh.model.geo, gmsh.model.mesh
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1.05 * coarsest)
    for node, (x, y) in enumerate(xy.tolist()):
        geo.addPoint(x, y, 0, 1.05 * sizes[node], node + 1)
    lines: dict[tuple[int, int], int] = {}

    def line(a: int, b: int) -> int:
        if (b, a) in lines:
            return -lines[b, a]
        if (a, b) not in lines:
            lines[a, b] = geo.addLine(a + 1, b + 1, len(lines) + 1)
            geo.mesh.setTransfiniteCurve(lines[a, b], 2)
        return lines[a, b]

    loops = [
        geo.addCurveLoop([line(a, b) for a, b in zip(r, r[1:] + r[:1], strict=True)])
        for r in face.rings
    ]
    curves = [abs(line(a, b)) for a, b in face.edges]
    surface = geo.addPlaneSurface(loops)
    geo.synchronize()
    for dimension, tags in ((1, curves), (0, [node + 1 for node in face.nodes])):
        if tags:
            mesh.embed(dimension, tags, 2, surface)
    # In a thin wedge, smoothing can drag a node across its neighbours.
    for passes in (_SMOOTHING_PASSES, 0):
        gmsh.option.setNumber("Mesh.Smoothing", passes)
        try:
            mesh.generate(2)
        except Exception as error:  # gmsh raises nothing narrower
            raise MeshError(f"it could not be meshed: {error}") from error
        made, elements = _read(mesh)
        if not _is_folded(np.vstack([xy, made]), elements):
            break
        mesh.clear()
    return made, elements


def _is_folded(xy: Floats, elements: Ints) -> bool:
    p = xy[np.where(elements >= 0, elements, elements[:, :1])]
    areas = cross(p[:, 2] - p[:, 0], p[:, 3] - p[:, 1])
    return bool((areas > 0).any() and (areas < 0).any())


def _read(mesh: Any) -> tuple[Floats, Ints]:
    placed, _, _ = mesh.getNodes(0)  # in the order of the points' tags
    made, coordinates, _ = mesh.getNodes(2)
    number = np.full(mesh.getMaxNodeTag() + 1, -1)
    number[np.r_[placed, made].astype(int)] = np.arange(len(placed) + len(made))
    triangles, quads = (
        number[mesh.getElementsByType(kind)[1].astype(int)].reshape(-1, corners)
        for kind, corners in ((2, 3), (3, 4))
    )
    elements = np.vstack([quads, np.pad(triangles, ((0, 0), (0, 1)), constant_values=-1)])
    return coordinates.reshape(-1, 3)[:, :2], elements


@contextmanager
def _session() -> Iterator[Any]:
    try:
        import gmsh
    except OSError as error:
        raise InputError(
            f"gmsh needs a system library that is missing ({error}). "
            "On Debian or Ubuntu: sudo apt-get install libglu1-mesa libgl1 libxft2 "
            "libxinerama1 libxcursor1 libgomp1"
        ) from error
    with _GMSH_IS_GLOBAL, _sigpipe_kept():
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            yield gmsh
        finally:
            gmsh.finalize()


@contextmanager
def _sigpipe_kept() -> Iterator[None]:
    """gmsh resets its handler, and writing to a dead worker would then kill this process.

    The `signal` module can set it back only from the main thread.
    """
    if sys.platform == "win32":
        yield
        return
    handler = ctypes.c_void_p
    read = ctypes.PYFUNCTYPE(handler, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
    write = ctypes.PYFUNCTYPE(handler, ctypes.c_int, handler)(("PyOS_setsig", ctypes.pythonapi))
    before = read(signal.SIGPIPE)
    try:
        yield
    finally:
        write(signal.SIGPIPE, before)
