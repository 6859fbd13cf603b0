"""ACI 318-19, where it differs from 2014."""

from dataclasses import dataclass

import numpy as np

from ....model.units import INCH, PSI
from ..perimeter import Perimeter
from ..records import Materials, Member, PunchedSlab
from ..stress_block import Block, Section
from ..trace import Num, constant, step
from .prestressed import Aci318Of2014
from .reinforced import ALPHA_S, psi

_FROM_2014 = {
    "8.4.2.3.2": "8.4.2.2.2",
    "8.4.2.3.3": "8.4.2.2.3",
    "9.6.3.3": "9.6.3.4",
    "19.2.4.2": "19.2.4",
    "22.5.8.3": "22.5.6.3",
    "22.5.10.5.3": "22.5.8.5.3",
    "22.6.6.2": "22.6.6.3",
}
_SPAN_OVER_THICKNESS = {
    ("plain", "exterior"): (33, 30, 27),
    ("plain", "interior"): (36, 33, 30),
    ("drops", "exterior"): (36, 33, 30),
    ("drops", "interior"): (40, 36, 33),
}
_STAND_INS = {
    "block": "its differences from ACI 318-14 come from secondary sources, not from the standard",
    "opening_reach": "only openings within 4h of a column shorten its perimeter",
}


@dataclass(frozen=True)
class Aci318Of2019(Aci318Of2014):
    name = "aci-318-19"
    title = "ACI 318-19"
    aliases = ("aci 19", "318-19", "aci 318-2019")
    fy_range = (0.0, 100_000 * PSI)
    renumbered = _FROM_2014
    stand_ins = _STAND_INS
    table_grades = (40_000, 60_000, 80_000)
    span_over_thickness = _SPAN_OVER_THICKNESS

    least_size_factor: float = 0.0  # 1 waives the size effect, as 13.2.6.2 does for footings

    def block(self, m: Materials) -> Block:
        clause = self.cite("21.2.2")
        strain = step("εt", self._fy(m) / m.Es + 0.003, "", clause)
        return super().block(m)._replace(limit=step("c/d", 0.003 / (0.003 + strain), "", clause))

    def prestressed_block(self, m: Materials) -> Block:
        """Tendons yield at 0.002 (21.2.2.2), so weak bars beside them earn no deeper block."""
        block = self.block(m)
        return block._replace(limit=np.minimum(block.limit, 0.375))

    def minimum_steel(self, member: Member, s: Section, m: Materials) -> Num:
        if member == "slab":
            return step("As_min", 0.0018 * s.area, "steel", self.cite("8.6.1.1"))
        return super().minimum_steel(member, s, m._replace(fy=np.minimum(m.fy, psi(80_000))))

    def least_band_steel(
        self, p: Perimeter, s: PunchedSlab, m: Materials, V: Num, band: float
    ) -> Num:
        """Top steel in a band over a column, so that its yielding does not start a punch."""
        phi, clause = self._phi_shear(), self.cite("8.6.1.2")
        b0 = step("b0", p.length, "section", self.cite("22.6.4"))
        v = step("vuv", V / (b0 * s.d), "stress", clause)
        least = 5 * v * band * b0 / (phi * ALPHA_S[p.position] * self._fy(m))
        # A prestressed slab has the minimum of 8.6.2.3 instead.
        applies = (v > phi * 2 * self._punching_root(s, m)) & (s.precompression < psi(125))
        return step("As_band", np.where(applies, least, 0.0), "steel", clause)

    def opening_reach(self, h: float, d: float) -> float:
        return 4 * h  # 22.6.4.3

    def _concrete_shear(self, s: Section, m: Materials, N: Num, As: Num) -> tuple[Num, Num]:
        root, clause = self._capped_root(m), self.cite("22.5.5.1")
        axial = step("σ_N", np.minimum(N / (6 * s.area), 0.05 * m.fc), "stress", clause)
        by_steel = 8 * step("ρw", As / (s.b * s.d), "", clause) ** (1 / 3)

        def resistance(name: str, factor: Num) -> Num:
            stress = np.clip(factor * root + axial, 0, 5 * root)
            return step(name, self._phi_shear() * stress * s.b * s.d, "force", clause)

        return (
            resistance("φVc", self._size_factor(s.d) * by_steel),
            resistance("φVc_links", np.maximum(by_steel, 2)),
        )

    def _links_start(self, s: Section, m: Materials, Vc: Num) -> Num:
        start = self._phi_shear() * self._capped_root(m) * s.b * s.d
        # With little steel or a deep web, the concrete alone gives out before that.
        return np.minimum(step("V_links", start, "force", self.cite("9.6.3.1")), Vc)

    def _vc_with_steel(
        self, p: Perimeter, b0: Num, s: PunchedSlab, m: Materials, studs: bool
    ) -> Num:
        unstressed = self._vc(p, b0, s._replace(precompression=0.0), m)
        return np.minimum(super()._vc_with_steel(p, b0, s, m, studs), unstressed)

    def _punching_root(self, s: PunchedSlab, m: Materials) -> Num:
        return self._size_factor(s.d) * self._capped_root(m)

    def _size_factor(self, d: Num) -> Num:
        factor = np.sqrt(2 / (1 + d / constant(10 * INCH, "10 in")))
        if self.least_size_factor:
            factor = np.maximum(factor, self.least_size_factor)
        return step("λs", np.minimum(factor, 1), "", self.cite("22.5.5.1.3"))

    def _grade_factor(self, m: Materials) -> float:
        return float(np.interp(m.fy / PSI, [60_000, 100_000], [1.0, 1.3]))  # 25.4.2.5

    def _fy(self, m: Materials) -> Num:
        return np.minimum(m.fy, psi(100_000))
