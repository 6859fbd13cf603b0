"""Wood-Armer design moments for two layers of bars, square or skew."""

import numpy as np

from ...model.arrays import Floats
from ...model.geometry import cross, left_of

FIELDS = ("bottom_a", "bottom_b", "top_a", "top_b")


def along_bars(tensor: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats, Floats]:
    """Split a tensor (n, 3, cases) into its aa, bb and ab parts along two bar directions.

    The directions are unit vectors, (2,) or (n, 2). Skew bars take the parts in their own
    oblique basis, and Wood-Armer's square formulae then hold unchanged.
    """
    dual_a, dual_b = duals(a, b)
    return (
        project(tensor, dual_a, dual_a),
        project(tensor, dual_b, dual_b),
        project(tensor, dual_a, dual_b),
    )


def duals(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    sine = cross(a, b)[..., None]
    return -left_of(b) / sine, left_of(a) / sine


def project(tensor: Floats, p: Floats, q: Floats) -> Floats:
    px, py, qx, qy = p[..., :1], p[..., 1:], q[..., :1], q[..., 1:]
    return tensor[:, 0] * (px * qx) + tensor[:, 1] * (py * qy) + tensor[:, 2] * (px * qy + py * qx)


def sagging(along: Floats, across: Floats, twist: Floats) -> Floats:
    """The bottom design moment of one layer; negate the moments for the top.

    It is along + |twist|, unless the layer across it needs no bars and its compression helps.
    """
    divisor = np.maximum(np.maximum(np.abs(twist), -across), 1e-30)
    return np.asarray(np.maximum(along + twist * twist / divisor, 0.0))
