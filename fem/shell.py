"""Kernels of the flat shell: quadrilaterals and triangles, thick or thin.

Plate: DKMQ and DKMT (Katili 1993, parts I and II), which become DKQ and DKT without shear
compliance. Membrane: Allman's drilling field with its mean strain taken out, so that constant
stress needs no drilling moments, tied to the continuum's rotation by a Hughes-Brezzi penalty.

xy          (nodes, 2)        mm
elements    (elements, 4)     anticlockwise; a triangle ends in -1
bending     (elements, 3, 3)  N·mm, ordered xx, yy, xy
compliance  (elements, 2, 2)  of transverse shear, mm/N; zero for a thin plate
membrane    (elements, 3, 3)  N/mm
level       (elements,)       mid-surface above the reference level, mm
freedoms    3 (w, θx, θy) or 6 (then u, v, ω) per node
"""

import math

import numpy as np

from ..model.arrays import Floats, Ints
from .jit import inner, kernel

_G = 1 / math.sqrt(3)
_CORNERS = np.array(
    [[[0, 0], [1, 0], [0, 1], [0, 0]], [[-1, -1], [1, -1], [1, 1], [-1, 1]]], dtype=float
)
# Rows of ξ, η and weight, for triangles and then quadrilaterals.
_GAUSS = np.array(
    [
        [[1 / 6, 1 / 6, 1 / 6], [2 / 3, 1 / 6, 1 / 6], [1 / 6, 2 / 3, 1 / 6], [0, 0, 0]],
        [[-_G, -_G, 1], [_G, -_G, 1], [_G, _G, 1], [-_G, _G, 1]],
    ]
)
# Each corner's value from the Gauss points' values.
_A, _C = 1 + math.sqrt(3) / 2, 1 - math.sqrt(3) / 2
_EXTRAPOLATE = np.array(
    [
        np.pad(2 * np.eye(3) - 1 / 3, (0, 1)),
        [np.roll([_A, -0.5, _C, -0.5], k) for k in range(4)],
    ]
)
_DRILLING_PENALTY = 0.1  # of the in-plane shear stiffness

# Without this, drilling of alternating sign strains no rectangle.
_HOURGLASS = 0.05
# Rows of the strain operator: curvatures, shear forces, membrane strains, drilling mismatch.
_ROWS = 9


@inner
def _shapes(count: int, xi: float, eta: float, p: Floats, out: Floats) -> float:
    """Fill out[k] with N, ∇N, ∇(edge bubble) and the edge's shear shape. Returns det J."""
    for k in range(count):
        if count == 4:
            cx, cy = _CORNERS[1, k, 0], _CORNERS[1, k, 1]
            out[k, 0] = (1 + cx * xi) * (1 + cy * eta) / 4
            out[k, 1], out[k, 2] = cx * (1 + cy * eta) / 4, cy * (1 + cx * xi) / 4
            if k % 2 == 0:
                out[k, 3], out[k, 4] = -xi * (1 + cy * eta), cy * (1 - xi * xi) / 2
                out[k, 5], out[k, 6] = -cy * (1 + cy * eta) / 4, 0.0
            else:
                out[k, 3], out[k, 4] = cx * (1 - eta * eta) / 2, -eta * (1 + cx * xi)
                out[k, 5], out[k, 6] = 0.0, cx * (1 + cx * xi) / 4
        elif k == 0:
            out[k, 0], out[k, 1], out[k, 2] = 1 - xi - eta, -1.0, -1.0
        else:
            out[k, 1], out[k, 2] = _CORNERS[0, k, 0], _CORNERS[0, k, 1]
            out[k, 0] = out[k, 1] * xi + out[k, 2] * eta
    j00 = j01 = j10 = j11 = 0.0
    for k in range(count):
        if count == 3:
            n = (k + 1) % 3
            for axis in range(2):
                forward, back = out[k, 0] * out[n, 1 + axis], out[n, 0] * out[k, 1 + axis]
                out[k, 3 + axis], out[k, 5 + axis] = 4 * (forward + back), forward - back
        j00 += out[k, 1] * p[k, 0]
        j01 += out[k, 1] * p[k, 1]
        j10 += out[k, 2] * p[k, 0]
        j11 += out[k, 2] * p[k, 1]
    det = j00 * j11 - j01 * j10
    for k in range(count):
        for at in range(1, 7, 2):
            a, b = out[k, at], out[k, at + 1]
            out[k, at], out[k, at + 1] = (j11 * a - j01 * b) / det, (j00 * b - j10 * a) / det
    return float(det)


@inner
def _edge_rigidity(c: float, s: float, bending: Floats) -> float:
    total = 0.0
    along = (c * c, s * s, 2 * c * s)
    for i in range(3):
        for j in range(3):
            total += along[i] * bending[i, j] * along[j]
    return total


@inner
def _edge_thinness(dx: float, dy: float, bending: Floats, compliance: Floats) -> float:
    """Katili's 1 / (1 + φ): one for a thin edge, towards zero for a short thick one."""
    length = math.hypot(dx, dy)
    c, s = dx / length, dy / length
    shear = compliance[0, 0] * c * c + 2 * compliance[0, 1] * c * s + compliance[1, 1] * s * s
    return float(1 / (1 + 12 * _edge_rigidity(c, s, bending) * shear / length**2))


@inner
def _add_gradient(b: Floats, row: int, at: int, gx: float, gy: float, ux: float, uy: float) -> None:
    """Add the strain of a movement (ux, uy) whose shape has the gradient (gx, gy)."""
    b[row, at] += gx * ux
    b[row + 1, at] += gy * uy
    b[row + 2, at] += gy * ux + gx * uy


@kernel
def _operators(
    xy: Floats,
    nodes: Ints,
    bending: Floats,
    compliance: Floats,
    level: float,
    freedoms: int,
    b: Floats,
    weight: Floats,
) -> int:
    """Fill b[point] with the strain operator at each Gauss point. Returns the corner count."""
    count = 4 if nodes[3] >= 0 else 3
    p, shape, edge = np.empty((4, 2)), np.empty((4, 7)), np.empty((4, 5))
    for k in range(count):
        p[k, 0], p[k, 1] = xy[nodes[k], 0] - xy[nodes[0], 0], xy[nodes[k], 1] - xy[nodes[0], 1]
    for k in range(count):
        dx, dy = p[(k + 1) % count, 0] - p[k, 0], p[(k + 1) % count, 1] - p[k, 1]
        length = math.hypot(dx, dy)
        edge[k, 0], edge[k, 1], edge[k, 2] = length, dx / length, dy / length
        edge[k, 3] = 1.5 * _edge_thinness(dx, dy, bending, compliance)
        edge[k, 4] = 8 * _edge_rigidity(dx / length, dy / length, bending) / length
    b[:] = 0.0
    for g in range(count):
        point = _GAUSS[count - 3, g]
        weight[g] = point[2] * _shapes(count, point[0], point[1], p, shape)
        here = b[g]
        for k in range(count):
            length, c, s = edge[k, 0], edge[k, 1], edge[k, 2]
            gx, gy, px, py = shape[k, 1], shape[k, 2], shape[k, 3], shape[k, 4]
            first = k * freedoms
            _add_gradient(here, 0, first + 1, gx, gy, -1.0, 0.0)
            _add_gradient(here, 0, first + 2, gx, gy, 0.0, -1.0)
            for end in range(2):
                at, sign = ((k + end) % count) * freedoms, 2.0 * end - 1
                terms = (sign / length, -c / 2, -s / 2)
                for i in range(3):
                    bubble = edge[k, 3] * terms[i]  # mid-edge slope per unit of this freedom
                    _add_gradient(here, 0, at + i, px, py, -bubble * c, -bubble * s)
                    here[3, at + i] += edge[k, 4] * bubble * shape[k, 5]
                    here[4, at + i] += edge[k, 4] * bubble * shape[k, 6]
                if freedoms == 6:
                    ux, uy = sign * length * s / 8, -sign * length * c / 8
                    _add_gradient(here, 5, at + 5, px, py, ux, uy)
                    here[8, at + 5] += (px * uy - py * ux) / 2
            if freedoms == 6:
                _add_gradient(here, 5, first + 3, gx, gy, 1.0, 0.0)
                _add_gradient(here, 5, first + 4, gx, gy, 0.0, 1.0)
                here[8, first + 3] -= gy / 2
                here[8, first + 4] += gx / 2
                here[8, first + 5] -= shape[k, 0] + _HOURGLASS * (shape[k, 0] - 1 / count)
    if freedoms == 6:
        for k in range(count):
            for row in range(5, _ROWS):
                mean = area = 0.0
                for g in range(count if row < 8 else 0):
                    mean += weight[g] * b[g, row, 6 * k + 5]
                    area += weight[g]
                for g in range(count):
                    if row < 8:
                        b[g, row, 6 * k + 5] -= mean / area
                    b[g, row, 6 * k + 1] = level * b[g, row, 6 * k + 3]
                    b[g, row, 6 * k + 2] = level * b[g, row, 6 * k + 4]
    return count


@inner
def _material(bending: Floats, compliance: Floats, membrane: Floats, d: Floats) -> None:
    for i in range(3):
        for j in range(3):
            d[i, j], d[5 + i, 5 + j] = bending[i, j], membrane[i, j]
            if i < 2 and j < 2:
                d[3 + i, 3 + j] = compliance[i, j]
    d[8, 8] = _DRILLING_PENALTY * membrane[2, 2]


@kernel
def assemble(
    xy: Floats,
    elements: Ints,
    bending: Floats,
    compliance: Floats,
    membrane: Floats,
    level: Floats,
    slots: Ints,
    blocks: Floats,
) -> None:
    """Add every element into `blocks` (n, freedoms, freedoms); slots[e, i, j] says where."""
    freedoms = blocks.shape[1]
    rows = 5 if freedoms == 3 else _ROWS
    b, weight = np.empty((4, _ROWS, 4 * freedoms)), np.empty(4)
    d, stress = np.zeros((_ROWS, _ROWS)), np.empty(4 * freedoms)
    k = np.empty((4 * freedoms, 4 * freedoms))
    for e in range(len(elements)):
        count = _operators(
            xy, elements[e], bending[e], compliance[e], level[e], freedoms, b, weight
        )
        _material(bending[e], compliance[e], membrane[e], d)
        size = count * freedoms
        k[:] = 0.0
        for g in range(count):
            for row in range(rows):
                stress[:] = 0.0
                for other in range(rows):
                    factor = weight[g] * d[row, other]
                    if factor != 0.0:
                        for j in range(size):
                            stress[j] += factor * b[g, other, j]
                for i in range(size):
                    factor = b[g, row, i]
                    if factor != 0.0:
                        for j in range(size):
                            k[i, j] += factor * stress[j]
        for m in range(count):
            for n in range(count):
                slot = slots[e, m, n]
                for i in range(freedoms):
                    for j in range(freedoms):
                        blocks[slot, i, j] += k[m * freedoms + i, n * freedoms + j]


@kernel
def recover(
    xy: Floats,
    elements: Ints,
    bending: Floats,
    compliance: Floats,
    membrane: Floats,
    level: Floats,
    movement: Floats,
    forces: Floats,
    resultants: Floats,
) -> None:
    """From movement (nodes, freedoms, patterns), add to two (elements, 4, freedoms, patterns).

    forces      each element's stiffness times its movement
    resultants  at its corners: mx, my, mxy, then nx, ny, nxy with tension positive
    """
    freedoms, patterns = movement.shape[1], movement.shape[2]
    rows = 5 if freedoms == 3 else _ROWS
    b, weight = np.empty((4, _ROWS, 4 * freedoms)), np.empty(4)
    d = np.zeros((_ROWS, _ROWS))
    strain, stress = np.empty((_ROWS, patterns)), np.empty((_ROWS, patterns))
    for e in range(len(elements)):
        count = _operators(
            xy, elements[e], bending[e], compliance[e], level[e], freedoms, b, weight
        )
        _material(bending[e], compliance[e], membrane[e], d)
        for g in range(count):
            strain[:] = 0.0
            stress[:] = 0.0
            for row in range(rows):
                for m in range(count):
                    node = elements[e, m]
                    for i in range(freedoms):
                        factor = b[g, row, m * freedoms + i]
                        for p in range(patterns):
                            strain[row, p] += factor * movement[node, i, p]
                for other in range(rows):
                    for p in range(patterns):
                        stress[other, p] += d[other, row] * strain[row, p]
            for m in range(count):
                share = _EXTRAPOLATE[count - 3, m, g]
                for i in range(freedoms):
                    for row in range(rows):
                        factor = weight[g] * b[g, row, m * freedoms + i]
                        for p in range(patterns):
                            forces[e, m, i, p] += factor * stress[row, p]
                    for p in range(patterns):
                        resultants[e, m, i, p] += share * stress[i if i < 3 else i + 2, p]


@kernel
def edge_thinness(xy: Floats, elements: Ints, bending: Floats, compliance: Floats) -> Floats:
    """(elements, 4) the share of each edge's twisting moment that acts as corner forces."""
    out = np.zeros(elements.shape)
    for e in range(len(elements)):
        count = 4 if elements[e, 3] >= 0 else 3
        for k in range(count):
            a, b = elements[e, k], elements[e, (k + 1) % count]
            dx, dy = xy[b, 0] - xy[a, 0], xy[b, 1] - xy[a, 1]
            out[e, k] = _edge_thinness(dx, dy, bending[e], compliance[e])
    return out


@kernel
def mean_strains(
    xy: Floats, elements: Ints, bending: Floats, compliance: Floats, level: Floats, freedoms: int
) -> Floats:
    """(elements, 6, 4 × freedoms) mean curvatures and membrane strains from corner movements."""
    out = np.zeros((len(elements), 6, 4 * freedoms))
    b, weight = np.empty((4, _ROWS, 4 * freedoms)), np.empty(4)
    for e in range(len(elements)):
        count = _operators(
            xy, elements[e], bending[e], compliance[e], level[e], freedoms, b, weight
        )
        for g in range(count):
            share = weight[g] / weight[:count].sum()
            for row in range(6):
                for j in range(count * freedoms):
                    out[e, row, j] += share * b[g, row if row < 3 else row + 2, j]
    return out
