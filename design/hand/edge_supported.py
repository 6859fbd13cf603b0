"""Slabs on walls and stiff beams: one-way coefficients, and two-way panels by plate theory."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre, legendre

from ...model.arrays import Floats
from ...model.units import FOOT

_TERMS = 12  # each way


class OneWaySpan(NamedTuple):
    """Per width. Moments are at the faces and the middle, sagging positive."""

    moments: tuple[float, float, float]
    shears: tuple[float, float]


def one_way(load: float, clear: Sequence[float], built_in: tuple[bool, bool]) -> list[OneWaySpan]:
    """`built_in` says whether each end of the slab is cast with its support."""
    last, short = len(clear) - 1, max(clear) <= 10 * FOOT + 1
    if not last:
        return [OneWaySpan((0.0, load * clear[0] ** 2 / 8, 0.0), (load * clear[0] / 2,) * 2)]
    spans = []
    for index, span in enumerate(clear):
        at_end, hogging, shears = index in (0, last), [], []
        for side, other in enumerate((index - 1, index + 1)):
            interior = 0 <= other <= last
            if interior:
                divisor = 12 if short else 9 if last == 1 else 10 if at_end else 11
                hogging.append(load * ((span + clear[other]) / 2) ** 2 / divisor)
            elif built_in[side]:
                hogging.append(load * span**2 / (12 if short else 24))
            else:
                hogging.append(0.0)
            shears.append((1.15 if at_end and interior else 1) * load * span / 2)
        if at_end:
            end_is_built_in = built_in[0] if index == 0 else built_in[1]
            sagging = load * span**2 / (14 if end_is_built_in else 11)
        else:
            sagging = load * span**2 / 16
        spans.append(OneWaySpan((-hogging[0], sagging, -hogging[1]), (shears[0], shears[1])))
    return spans


def one_way_limits(clear: Sequence[float], live: float, dead: float) -> Iterator[str]:
    if any(max(pair) > 1.2 * min(pair) + 1 for pair in pairwise(clear)):
        yield "adjacent spans differ by more than 20 %"
    if len(clear) > 1 and live > 3 * dead:
        yield "live load is more than three times the dead load"


def is_stiff(width: float, depth: float, clear_span: float, h: float) -> bool:
    """Whether a beam may stand for a wall under a slab h thick."""
    return width * depth**3 / (clear_span * h**3) >= 2


def beam_loads(load: float, short: float, long: float) -> tuple[float, float]:
    """The even line loads on a panel's short and long beams that give their true moments."""
    return load * short / 3, load * short / 3 * (3 - (short / long) ** 2) / 2


@lru_cache(maxsize=256)
def plate_moments(aspect: float, fixed: tuple[bool, ...], poisson: float) -> Floats:
    """(2, 3) mx then my, at the start, middle and end of the centre line along each, over w·lx².

    `aspect` is ly / lx, and `fixed` the edges at least x, most x, least y and most y; the others
    are simply supported. It is Ritz's method, with polynomials that meet the edge conditions.
    """
    points, weights = legendre.leggauss(_TERMS + 5)
    shown, axes = np.array([-1.0, 0.0, 1.0]), []
    for length, (low, high) in ((1.0, fixed[:2]), (aspect, fixed[2:])):
        # A root holds an edge down, and a double root stops it from turning too.
        held = Legendre.fromroots(([-1, -1] if low else [-1]) + ([1, 1] if high else [1]))
        shapes = [held * Legendre.basis(k) for k in range(_TERMS)]
        values = [
            np.array([shape.deriv(order)(np.r_[points, shown]) for shape in shapes])
            * (2 / length) ** order
            for order in range(3)
        ]
        inner = [(each[:, :-3] * weights) @ each[:, :-3].T for each in values]
        axes.append((inner, values[0][:, :-3] @ weights, values[0][:, -3:], values[2][:, -3:]))
    (x, x_load, x_shape, x_curve), (y, y_load, y_shape, y_curve) = axes
    stiffness = np.kron(x[2], y[0]) + 2 * np.kron(x[1], y[1]) + np.kron(x[0], y[2])
    amounts = np.linalg.solve(stiffness, np.kron(x_load, y_load)).reshape(_TERMS, _TERMS)
    xx, yy = -x_curve.T @ amounts @ y_shape, -x_shape.T @ amounts @ y_curve
    moments = np.array([(xx + poisson * yy)[:, 1], (yy + poisson * xx)[1]])
    moments[:, ::2] = np.where(np.reshape(fixed, (2, 2)), moments[:, ::2], 0.0)
    return moments
