"""Puts the parabolic block, flanges and compression bars of IS 456 in the shared block's terms."""

import numpy as np

from ..records import Materials
from ..stress_block import Block, Section
from ..trace import Num, mpa, step, value_of
from .tables import cold_worked_stress

STRAIN = 0.0035
# A rectangle with the force, 0.36 fck·xu, and the centre, 0.42 xu, of the code's own block.
DEPTH = 0.84
STRESS = 0.36 / DEPTH


def with_bar_curve(block: Block, s: Section, m: Materials, clause: str) -> Block:
    """With the secant stiffness that gives compression bars their net stress from Fig. 23."""
    share = np.maximum(1 - s.d_comp / (block.limit * s.d), 1e-6)
    strain = step("εsc", STRAIN * share, "", clause)
    mild = np.minimum(strain * m.Es, block.steel)
    curve = step("f(εsc)", cold_worked_stress(strain, block.steel, m.Es), "stress", clause)
    fsc = step("fsc", np.where(m.fy > mpa(251), curve, mild), "stress", clause)
    # The bars displace concrete at the parabola's peak, a little above the rectangle's stress.
    net = fsc - (0.446 / STRESS - 1) * block.stress
    return block._replace(crushing=step("Esec·εcu", net / share, "stress"))


def with_flange_of_annex_g(block: Block, s: Section, M: Num, N: Num, clause: str) -> Section:
    """Once the neutral axis is in the web, the outstands carry 0.45 fck over a depth yf."""
    if s.bf is None:
        return s
    if N is not None:
        M = M + N * (s.d - s.centroid_depth)
    # This is xu wherever it decides yf: in the web, and until yf reaches Df.
    x = _axis_in_web(*map(value_of, (block.stress, s.b, s.bf, s.hf, s.d, M)))
    x = step("x_yf", np.minimum(x, value_of(block.limit * s.d)), "section", clause)
    in_web = (x > s.hf) & (s.bf > s.b)
    y_f = np.where(in_web, np.minimum(0.15 * x + 0.65 * s.hf, s.hf), s.hf)
    width = np.where(in_web, s.b + (s.bf - s.b) * 0.45 / STRESS, s.bf)
    return s._replace(
        bf=step("bf_eq", width, "section"),
        hf=step("yf", y_f, "section", clause),
        centroid=s.centroid_depth,
    )


def _axis_in_web(stress: Num, b: Num, bf: Num, hf: Num, d: Num, M: Num) -> Num:
    """With yf = 0.15 xu + 0.65 Df the moment is a quadratic in xu."""
    web, flange = DEPTH * stress * b, 0.45 / STRESS * stress * np.maximum(bf - b, 0)
    square = DEPTH / 2 * web + 0.15**2 / 2 * flange
    linear = web * d + 0.15 * flange * (d - 0.65 * hf)
    rest = M - flange * 0.65 * hf * (d - 0.325 * hf)
    return (linear - np.sqrt(np.maximum(linear**2 - 4 * square * rest, 0))) / (2 * square)
