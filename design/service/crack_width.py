"""Bar stresses and crack widths by EN 1992-1-1 7.3.4, as (cells, faces, layers)."""

import numpy as np

from ...model.arrays import Floats
from .cracked_analysis import State

_K1, _K2, _K3, _K4 = 0.8, 0.5, 3.4, 0.425  # ribbed bars, bending, and the recommended values


def bar_stresses(state: State) -> Floats:
    """The bars' stress at a crack, and zero where there is none."""
    aged, floor = state.floor, state.floor.floor
    cracked, s = aged.cracked, floor.sections
    stress = aged.steel_modulus * state.bar_moment * cracked.lever / cracked.rigidity
    # A slab's opening moment gives the bars only part of the half of any tension that is theirs.
    kern = (s.inertia / s.area)[:, None] / s.fibre
    share = np.maximum(0.5 - kern / (cracked.lever + 2 / 3 * cracked.axis), 0)
    share[floor.slabs :] = share[floor.offset != 0] = 0
    pulled = share * np.maximum(state.tension, 0)[:, None] / cracked.steel
    return np.where(floor.free[:, None, None], stress + np.minimum(pulled, 2 * stress), 0.0)


def crack_widths(state: State, sustained: bool) -> Floats:
    aged, s = state.floor, state.floor.floor.sections
    stress, cracked, Es = bar_stresses(state), aged.cracked, aged.steel_modulus
    h, open_depth = s.depth[:, None], s.depth[:, None] - cracked.axis
    depth = np.minimum(np.minimum(2.5 * s.inset, open_depth / 3), h / 2)
    in_flange = np.stack([s.flange_top + s.flange_depth >= s.depth, s.flange_top <= 0], axis=1)
    # A beam's bars are taken to lie in its web.
    in_flange[aged.floor.slabs :] = False
    width = s.web[:, None] + np.where(in_flange, s.outstand[:, None], 0.0)
    ratio = cracked.steel / (width * depth)
    stiffening = (0.4 if sustained else 0.6) * s.strength[:, None] / ratio
    stiffening *= 1 + Es / s.modulus[:, None] * ratio
    strain = np.maximum(stress - stiffening, 0.6 * stress) / Es
    close = _K3 * (s.inset - s.bar / 2) + _K1 * _K2 * _K4 * s.bar / ratio
    spacing = width * np.pi * s.bar**2 / 4 / cracked.steel
    return np.asarray(strain * np.where(spacing <= 5 * s.inset, close, 1.3 * open_depth))
