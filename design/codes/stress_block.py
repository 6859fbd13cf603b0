"""Flexure by the rectangular stress block, shared by every code."""

from typing import NamedTuple

import numpy as np

from .trace import Num, step

MOST_STEEL = 0.04  # of the gross area, in either face


class Section(NamedTuple):
    """Seen from its compression face. `bf` and `hf` describe the concrete next to that face,
    which may be wider or narrower than the `b` beyond it; both are None in a rectangle."""

    b: Num
    h: Num
    d: Num
    d_comp: Num
    bf: Num = None
    hf: Num = None
    centroid: Num = None  # its depth, where that is not the flanged section's own

    @property
    def area(self) -> Num:
        if self.bf is None:
            return self.b * self.h
        return self.b * self.h + (self.bf - self.b) * self.hf

    @property
    def centroid_depth(self) -> Num:
        if self.centroid is not None:
            return self.centroid
        if self.bf is None:
            return self.h / 2
        return (self.b * self.h**2 + (self.bf - self.b) * self.hf**2) / (2 * self.area)


class Block(NamedTuple):
    """A code's block. Its safety factors are already in the stresses."""

    stress: Num
    depth: Num  # over the neutral axis depth
    limit: Num  # the deepest neutral axis, over d
    steel: Num
    crushing: Num  # the steel stress at the concrete's ultimate strain, were it elastic
    clause: str


class Flexure(NamedTuple):
    As: Num
    As_comp: Num  # in the other face; in tension when the whole section is
    fails: Num


def design_flexure(block: Block, s: Section, M: Num, N: Num) -> Flexure:
    """Steel for a moment that is at least zero, and an axial force at the centroid or None."""
    stress, steel, clause = block.stress, block.steel, block.clause
    if N is not None:
        M = step("M_s", M + N * (s.d - s.centroid_depth), "moment", clause)
    x_lim = step("x_lim", block.limit * s.d, "section", clause)
    a_lim = step("a_lim", block.depth * x_lim, "section", clause)
    M_lim = step("M_lim", moment_of_block(stress, s, a_lim), "moment", clause)
    M_c = step("M_c", np.minimum(M, M_lim) if N is None else np.clip(M, 0, M_lim), "moment", clause)
    a = step("a", _depth_of_block(stress, s, M_c), "section", clause)
    C = step("C", stress * area_of_block(s, a), "force", clause)

    lever = s.d - s.d_comp
    strained = np.minimum(block.crushing * (1 - s.d_comp / x_lim), steel)
    f_comp = step("f_comp", strained - stress, "stress", clause)
    doubly = M_lim < M
    C_s = step("C_s", np.where(doubly, (M - M_lim) / np.maximum(lever, 1), 0.0), "force", clause)
    # Bars too near the neutral axis do no work; the floor keeps that failure finite.
    As_comp = np.where(doubly, C_s / np.maximum(f_comp, 0.05 * steel), 0.0)
    tension = C + C_s
    fails = np.where(doubly, f_comp < 0.05 * steel, False)
    if N is not None:
        T_comp = step("T_comp", np.maximum(-M, 0) / np.maximum(lever, 1), "force", clause)
        As_comp = As_comp + T_comp / steel
        # With compression steel and no tension steel it is a column, which this does not design.
        fails = fails | (doubly & (tension < N))
        tension = np.maximum(tension - N - T_comp, 0)
    As_comp = step("As_comp", As_comp, "steel", clause)
    As_max = step("As_max", MOST_STEEL * s.area, "steel")
    As = step("As", tension / steel, "steel", clause)
    return Flexure(As, As_comp, fails | (np.maximum(As, As_comp) > As_max))


def area_of_block(s: Section, a: Num) -> Num:
    if s.bf is None:
        return s.b * a
    return np.where(a <= s.hf, s.bf * a, s.b * a + (s.bf - s.b) * s.hf)


def moment_of_block(stress: Num, s: Section, a: Num) -> Num:
    web = stress * s.b * a * (s.d - a / 2)
    if s.bf is None:
        return web
    in_flange = stress * s.bf * a * (s.d - a / 2)
    return np.where(a <= s.hf, in_flange, web + _moment_of_outstands(stress, s))


def _moment_of_outstands(stress: Num, s: Section) -> Num:
    return step("M_f", stress * (s.bf - s.b) * s.hf * (s.d - s.hf / 2), "moment")


def _depth_of_block(stress: Num, s: Section, M: Num) -> Num:
    def depth(moment: Num, width: Num) -> Num:
        return s.d - np.sqrt(np.maximum(s.d**2 - 2 * moment / (stress * width), 0))

    if s.bf is None:
        return depth(M, s.b)
    a_f = step("a_f", depth(M, s.bf), "section")
    return np.where(a_f <= s.hf, a_f, depth(M - _moment_of_outstands(stress, s), s.b))


def depth_for_force(stress: Num, s: Section, force: Num) -> Num:
    if s.bf is None:
        return force / (stress * s.b)
    in_flange = force / (stress * s.bf)
    return np.where(in_flange <= s.hf, in_flange, (force / stress - (s.bf - s.b) * s.hf) / s.b)
