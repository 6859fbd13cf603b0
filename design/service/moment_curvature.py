"""Kernels for the curvature that cracks and shrinkage add to a cell (EN 1992-1-1 7.4.3).

Tensors are (aa, bb, ab) in the bars' axes, and curvatures have twice the tensor's ab.

state        (4, 3)  stress over strength at the bottom and top, then the moments that open them
reached      (2, 3)  the most that stress over strength has been at each face
flexibility  (2, 3)  the sagging curvature that a full crack at each face adds, per unit moment
shrinking    (3, 2)  what a full crack at each face adds to shrinkage's curvature, then that itself
"""

import math

import numpy as np

from ...fem.jit import kernel
from ...model.arrays import Bools, Floats

Tensor = tuple[float, float, float]
Cell = tuple[Floats, Floats, Floats, Floats, Floats, Floats, float, Floats]

# Under sustained load the code's ζ jumps at cracking, and a jump may leave no solution.
_ONSET = 0.05


@kernel
def _principal(t: Tensor) -> tuple[float, float]:
    mean, radius = (t[0] + t[1]) / 2, math.sqrt((t[0] - t[1]) ** 2 / 4 + t[2] ** 2)
    return mean + radius, mean - radius


@kernel
def _mapped(t: Tensor, high: float, low: float, first: float, second: float) -> Tensor:
    """The tensor whose principal values `high` and `low` have become `first` and `second`."""
    slope = (first - second) / (high - low) if high > low else 0.0
    return second + slope * (t[0] - low), second + slope * (t[1] - low), slope * t[2]


@kernel
def _positive(t: Tensor) -> Tensor:
    high, low = _principal(t)
    return _mapped(t, high, low, max(high, 0.0), max(low, 0.0))


@kernel
def _greater(state: Floats, reached: Floats, face: int) -> Tensor:
    a, b, ab = reached[face, 0], reached[face, 1], reached[face, 2]
    more = _positive((state[face, 0] - a, state[face, 1] - b, state[face, 2] - ab))
    return a + more[0], b + more[1], ab + more[2]


@kernel
def _zeta(ratio: float, beta: float) -> float:
    return (1 - beta / ratio**2) * min((ratio - 1) / _ONSET, 1.0) if ratio > 1 else 0.0


@kernel
def _opening(state: Floats, reached: Floats, face: int, beta: float) -> tuple[Tensor, Tensor]:
    """ζ in each direction, and ζ times the moment that opens the face."""
    ratio = _greater(state, reached, face)
    high, low = _principal(ratio)
    if high <= 1:
        return (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
    z = _mapped(ratio, high, low, _zeta(high, beta), _zeta(low, beta))
    m = _positive((state[2 + face, 0], state[2 + face, 1], state[2 + face, 2]))
    twist = (z[2] * (m[0] + m[1]) + m[2] * (z[0] + z[1])) / 2
    return z, (z[0] * m[0] + z[2] * m[2], z[1] * m[1] + z[2] * m[2], twist)


@kernel
def _curvature(
    state: Floats, reached: Floats, flexibility: Floats, shrinking: Floats, beta: float
) -> Tensor:
    a, b, ab = shrinking[2, 0], shrinking[2, 1], 0.0
    for face in range(2):
        z, m = _opening(state, reached, face, beta)
        a += flexibility[face, 0] * m[0] + shrinking[face, 0] * z[0]
        b += flexibility[face, 1] * m[1] + shrinking[face, 1] * z[1]
        ab += flexibility[face, 2] * m[2]
    return a, b, ab


@kernel
def _determinant(a: Tensor, b: Tensor, c: Tensor) -> float:
    return (
        a[0] * (b[1] * c[2] - b[2] * c[1])
        - a[1] * (b[0] * c[2] - b[2] * c[0])
        + a[2] * (b[0] * c[1] - b[1] * c[0])
    )


@kernel
def _misfit(cell: Cell, a: float, b: float, ab: float) -> Tensor:
    """The law's curvature less the cell's own, after a change in that."""
    curvature, state, relief, reached, flexibility, shrinking, beta, trial = cell
    for i in range(4):
        for j in range(3):
            lost = relief[i, j, 0] * a + relief[i, j, 1] * b + relief[i, j, 2] * ab
            trial[i, j] = state[i, j] - lost
    k = _curvature(trial, reached, flexibility, shrinking, beta)
    return k[0] - curvature[0] - a, k[1] - curvature[1] - b, k[2] - curvature[2] - ab


@kernel
def _less(a: Tensor, b: Tensor) -> Tensor:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@kernel
def _squared(t: Tensor) -> float:
    return t[0] * t[0] + t[1] * t[1] + t[2] * t[2]


@kernel
def corrections(
    curvature: Floats,
    state: Floats,
    relief: Floats,
    reached: Floats,
    flexibility: Floats,
    shrinking: Floats,
    beta: float,
    free: Bools,
    tolerance: float,
) -> tuple[Floats, Floats]:
    """The change in each cell's added curvature that meets the law, and the misfit that is left.

    Each unit of change is taken to lower the state by `relief` (4, 3, 3).
    """
    change, left, trial = np.zeros(curvature.shape), np.zeros(curvature.shape), np.empty((4, 3))

    for e in range(len(curvature)):
        if not free[e]:
            continue
        cell = (
            curvature[e],
            state[e],
            relief[e],
            reached[e],
            flexibility[e],
            shrinking[e],
            beta,
            trial,
        )
        a, b, ab = _misfit(cell, 0.0, 0.0, 0.0)
        r = _misfit(cell, a, b, ab)  # this is the answer wherever nothing cracks
        size = _squared(r)
        for _ in range(30):  # Newton's method, with steps halved until they help
            if size <= tolerance**2:
                break
            p = _less(r, _misfit(cell, a + tolerance, b, ab))
            q = _less(r, _misfit(cell, a, b + tolerance, ab))
            s = _less(r, _misfit(cell, a, b, ab + tolerance))
            scale = tolerance / _determinant(p, q, s)
            newton = (_determinant(r, q, s), _determinant(p, r, s), _determinant(p, q, r))
            before = size
            for attempt in range(24):
                # At a kink Newton's step may not help, and the misfit's own direction is tried.
                way, share = (newton, scale) if attempt < 12 else (r, 1.0)
                share /= 2.0 ** (attempt % 12)
                x, y, z = a + share * way[0], b + share * way[1], ab + share * way[2]
                tried = _misfit(cell, x, y, z)
                if _squared(tried) < 0.99 * size:
                    a, b, ab, r, size = x, y, z, tried, _squared(tried)
                    break
            if size == before:
                break
        change[e, 0], change[e, 1], change[e, 2] = a, b, ab
        left[e, 0], left[e, 1], left[e, 2] = r
    return change, left


@kernel
def cracks(state: Floats, reached: Floats) -> tuple[Floats, Floats]:
    """The new `reached`, and (cells, 2, 2) the moment that each layer carries across cracks."""
    most, moment = np.empty(reached.shape), np.empty((len(state), 2, 2))
    for e in range(len(state)):
        for face in range(2):
            most[e, face, 0], most[e, face, 1], most[e, face, 2] = _greater(
                state[e], reached[e], face
            )
            m = _opening(state[e], reached[e], face, 0.0)[1]
            for layer in range(2):
                direct = max(m[layer], 0.0)
                # An inclined crack adds twist to the bars, as far as they cross it.
                moment[e, face, layer] = direct + min(abs(m[2]), direct)
    return most, moment
