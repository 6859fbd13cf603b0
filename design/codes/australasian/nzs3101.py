"""NZS 3101:2006 for reinforced members."""

import math
from dataclasses import dataclass

import numpy as np

from ..mechanics import cage, eccentric_shear_stress, is_light, transfer_by_bending, web
from ..perimeter import Perimeter
from ..records import (
    LIGHTWEIGHT_BELOW,
    Materials,
    Member,
    PunchedSlab,
    PunchingLoad,
    Shear,
    Torsion,
    Transfer,
)
from ..stress_block import Block, Section
from ..trace import Num, mm, mpa, step
from .common import Australasian, root

_ALPHA_S = {"interior": 20, "edge": 15, "corner": 10}


@dataclass(frozen=True)
class Nzs3101Reinforced(Australasian):
    name = "nzs-3101-06"
    title = "NZS 3101:2006"
    aliases = ("nzs 3101", "nzs")
    fc_range = (25.0, 100.0)
    treats_lightweight = True
    factors_clause = "2.3.2.2"

    phi_flexure: float = 0.85
    phi_shear: float = 0.75
    k_a: float = 1.0  # for 20 mm aggregate; 0.85 for 10 mm (9.3.9.3.4)

    def modulus(self, fc: float, unit_weight: float) -> float:
        """5.2.3, with the density of normal concrete taken as 2300 kg/m³."""
        light = 0 < unit_weight < LIGHTWEIGHT_BELOW
        density = max(unit_weight * 1e9 / 9.81, 1400.0) if light else 2300.0
        return float((3320 * math.sqrt(fc) + 6900) * (density / 2300) ** 1.5)

    def block(self, m: Materials) -> Block:
        fc, clause = m.fc / mpa(1), self.cite("7.4.2.7")
        alpha = step("α1", np.clip(0.85 - 0.004 * (fc - 55), 0.75, 0.85), "", clause)
        beta = step("β1", np.clip(0.85 - 0.008 * (fc - 30), 0.65, 0.85), "", clause)
        limit = step("c/d", 0.75 * 0.003 / (0.003 + self._fy(m) / m.Es), "", self.cite("9.3.8.1"))
        return self._block(m, alpha, beta, limit, clause)

    def minimum_steel(self, member: Member, s: Section, m: Materials) -> Num:
        if member == "slab":
            return step("As_min", mpa(0.7) / self._fy(m) * s.area, "steel", self.cite("8.8.1"))
        # A flange in tension counts for up to twice the web's width.
        width = s.b if s.bf is None else np.minimum(s.b, 2 * s.bf)
        least = np.maximum(root(self._fc(m)) / 4, mpa(1.4)) / self._fy(m) * width * s.d
        return step("As_min", least, "steel", self.cite("9.3.8.2.1"))

    def shear(
        self, member: Member, s: Section, m: Materials, V: Num, M: Num, N: Num, As: Num
    ) -> Shear:
        with_links = self._concrete_shear(s, m, N, As)
        Vc = step("φVc", self._depth_factor(s) * with_links, "force", self.cite("9.3.9.3.4"))
        return self._links(member, s, m, V, Vc, with_links)

    def torsion(
        self, s: Section, c: Num, m: Materials, T: Num, V: Num, M: Num, N: Num, As: Num
    ) -> Torsion:
        phi, fy, fyv = self._phi_shear(), self._fy(m), self._fyv(m)
        width, height = cage(s, c)
        A_o = step("Ao", width * height, "steel")
        p_o = step("po", 2 * (width + height), "section")
        t_o = step("to", 0.75 * A_o / p_o, "section")
        v_tn = step("vtn", T / (phi * 2 * A_o * t_o), "stress", self.cite("7.6.1.6"))
        strength = self._lambda(m) * root(self._fc(m))
        threshold = step("φT_th", phi * 0.1 * _tube(s) * strength, "moment", self.cite("7.6.1.2"))
        counts = (threshold < T) | (v_tn > 0.08 * strength)
        At_s = np.where(counts, v_tn * t_o / fyv, 0.0)
        At_s = step("At_s", At_s, "steel_per_width", self.cite("7.6.4.2"))
        Al = step("Al", At_s * p_o * fyv / fy, "steel", self.cite("7.6.4.3"))

        # 7.6.2 limits the geometric mean of the ties and bars, so each is given that much.
        least = mpa(1.5) * _tube(s) / A_o
        shear = self.shear("beam", s, m, V, M, N, As)
        for_shear = np.maximum(V - self._concrete_shear(s, m, N, As), 0) / (phi * fyv * s.d)
        links = np.maximum(
            for_shear + 2 * At_s, np.maximum(2 * least / fyv, self._least_links(s, m))
        )
        Al_design = np.where(counts, np.maximum(Al, least * p_o / fy), 0.0)
        stress = step("vn+vtn", V / (phi * web(s) * s.d) + v_tn, "stress", self.cite("7.6.1.8"))
        return Torsion(
            At_s=At_s,
            Al=Al,
            links=step("links", np.where(counts, links, shear.Av_s), "steel_per_width"),
            Al_design=step("Al_design", Al_design, "steel", self.cite("7.6.2")),
            fails=shear.fails | (counts & (stress > self._most_stress(m))),
        )

    def compatibility_torque(self, s: Section, c: Num, m: Materials) -> Num:
        """The torque that the minimum steel of 7.6.2 resists."""
        return step("φT_min", self._phi_shear() * mpa(3) * _tube(s), "moment", self.cite("7.6.2"))

    def moment_transfer(self, p: Perimeter, s: PunchedSlab) -> Transfer:
        return transfer_by_bending(p, s, self.cite("12.7.7.2"))

    def anchorage(self, bar: float, m: Materials, poor_bond: bool) -> float:
        """8.6.3, with no credit for cover or links."""
        diameters = (1.3 if poor_bond else 1.0) * 0.5 * m.fy / math.sqrt(min(m.fc, 70.0))
        return float(max(diameters * bar / self._lambda(m), 300.0))

    def _concrete_shear(self, s: Section, m: Materials, N: Num, As: Num) -> Num:
        """φVc with at least the minimum links, which remove the effect of depth."""
        clause, area = self.cite("9.3.9.3.4"), web(s) * s.d
        strength = self._lambda(m) * root(np.minimum(m.fc, mpa(50)))
        v_b = step("vb", np.clip(0.07 + 10 * As / area, 0.08, 0.2) * strength, "stress", clause)
        axial = np.minimum(N / (s.area * self._fc(m)), 0.3)
        k_n = np.maximum(1 + np.where(N >= 0, 3, 12) * axial, 0)
        k_n = step("kn", k_n, "", self.cite("10.3.10.3.1"))
        Vc = self._phi_shear() * step("ka", self.k_a, "", clause) * k_n * v_b * area
        return step("φVc_links", Vc, "force", clause)

    def _depth_factor(self, s: Section) -> Num:
        return step("kd", np.minimum(mm(400) / s.d, 1) ** 0.25, "", self.cite("9.3.9.3.4"))

    def _links(
        self, member: Member, s: Section, m: Materials, V: Num, Vc: Num, with_links: Num
    ) -> Shear:
        phi, shallow = self._phi_shear(), s.h <= np.maximum(mm(300), web(s) / 2)
        threshold = Vc if member == "slab" else np.where(shallow, Vc, Vc / 2)  # 9.3.9.4.13
        needed = np.maximum((V - with_links) / (phi * self._fyv(m) * s.d), self._least_links(s, m))
        Av_s = np.where(threshold < V, needed, 0.0)
        Av_s = step("Av_s", Av_s, "steel_per_width", self.cite("9.3.9.4.2"))
        return Shear(Vc, Av_s, phi * self._most_stress(m) * web(s) * s.d < V)

    def _least_links(self, s: Section, m: Materials) -> Num:
        least = root(self._fc(m)) / 16 * web(s) / self._fyv(m)
        return step("Av_s_min", least, "steel_per_width", self.cite("9.3.9.4.15"))

    def _most_stress(self, m: Materials) -> Num:
        return step("v_max", np.minimum(0.2 * m.fc, mpa(8)), "stress", self.cite("7.5.2"))

    def _punching_stress(self, p: Perimeter, b0: Num, d: Num, load: PunchingLoad) -> Num:
        return eccentric_shear_stress(p, b0, d, load, self.cite("12.7.7"))

    def _punching_strength(self, p: Perimeter, b0: Num, s: PunchedSlab, m: Materials) -> Num:
        clause = self.cite("12.7.3.2")
        beta, alpha = step("βc", p.aspect, "", clause), step("αs", _ALPHA_S[p.position], "", clause)
        factor = np.minimum(np.minimum(1 + 2 / beta, 1 + alpha * s.d / b0), 2) / 6
        vc = self._size_factor(s) * factor * self._lambda(m) * root(self._fc(m))
        return step("vc", vc, "stress", clause)

    def _size_factor(self, s: PunchedSlab) -> Num:
        return step("kds", np.clip(np.sqrt(mm(200) / s.d), 0.5, 1), "", self.cite("12.7.3.2"))

    def _lambda(self, m: Materials) -> Num:
        """The code goes by the aggregate, so lightweight takes its least value."""
        return step("λ", np.where(is_light(m.unit_weight), 0.75, 1.0), "", self.cite("9.3.9.3.5"))


def _tube(s: Section) -> Num:
    """The web's area times the wall of its equivalent tube."""
    area = web(s) * s.h
    return step("Aco·tc", area * 0.75 * area / (2 * (web(s) + s.h)), "modulus")
