"""ACI 318-14 for prestressed members."""

import math
from dataclasses import dataclass

import numpy as np

from ....model.units import FOOT, PSI
from ..mechanics import FAR_OPENINGS
from ..records import (
    Materials,
    Member,
    Prestress,
    ServiceState,
    Shear,
    StressLimits,
    TendonLimits,
    Tendons,
    TendonStress,
)
from ..stress_block import Section
from ..trace import Num, step
from .reinforced import Aci318Reinforced, psi

_STAND_INS = {"opening_reach": FAR_OPENINGS}


@dataclass(frozen=True)
class Aci318Of2014(Aci318Reinforced):
    prestress_clear_of_edges = 4.0
    prestress_classes = ("u", "t", "c")
    least_precompression = 125 * PSI
    stand_ins = _STAND_INS

    def tendon_stress(self, s: Section, m: Materials, t: Tendons, x: Num, As: Num) -> TendonStress:
        width = s.b if s.bf is None else s.bf
        rho = step("ρp", t.Aps / (width * t.dp), "", self.cite("20.3.2.3.1"))
        if t.bonded:
            clause = self.cite("20.3.2.3.1")
            grade = t.fpy / t.fpu
            gamma = np.where(grade >= 0.899, 0.28, np.where(grade >= 0.849, 0.4, 0.55))
            index = (rho * t.fpu + As * self._fy(m) / (width * t.dp)) / m.fc
            fps = t.fpu * (1 - step("γp", gamma, "", clause) / self.block(m).depth * index)
            # The formula knows no strain: a tendon near the neutral axis gains nothing.
            fps = np.minimum(fps, t.fpe + t.Ep * 0.003 * np.maximum(t.dp - x, 0) / x)
        else:
            clause, slender = self.cite("20.3.2.4.1"), t.span / s.h > 35
            rise = psi(10_000) + m.fc / (np.where(slender, 300, 100) * rho)
            rise = np.minimum(rise, np.where(slender, psi(30_000), psi(60_000)))
            fps = np.minimum(t.fpe + rise, t.fpy)
        # Neither formula holds below half of fpu, so the prestress alone is counted there.
        fps = np.where(t.fpe >= 0.5 * t.fpu, np.maximum(fps, t.fpe), t.fpe)
        fps = step("fps", fps, "stress", clause)
        return TendonStress(fps, step("φ", self.phi_flexure, "", self.cite("21.2.2")) * fps)

    def stress_limits(self, member: Member, m: Materials, fci: Num, kind: str) -> StressLimits:
        # A two-way slab is always class U (24.5.2.1).
        factor = 6.0 if member == "slab" else {"u": 7.5, "t": 12.0, "c": math.inf}[kind]
        uncapped = math.inf if factor == math.inf else 1.0
        return StressLimits(
            transfer_compression=step("fci_limit", 0.6 * fci, "stress", self.cite("24.5.3.1")),
            transfer_tension=step(
                "fti_limit", 3 * np.sqrt(fci / psi(1)) * psi(1), "stress", self.cite("24.5.3.2")
            ),
            service_compression=step(
                "fc_limit", uncapped * 0.6 * m.fc, "stress", self.cite("24.5.4.1")
            ),
            service_tension=step(
                "ft_limit", factor * self._root(m.fc), "stress", self.cite("24.5.2.1")
            ),
            sustained_compression=step(
                "fc_sustained", uncapped * 0.45 * m.fc, "stress", self.cite("24.5.4.1")
            ),
        )

    def tendon_limits(self, fpu: Num, fpy: Num) -> TendonLimits:
        return TendonLimits(np.minimum(0.8 * fpu, 0.94 * fpy), 0.7 * fpu)  # 20.3.2.5.1

    def tendon_spacing(self, h: float) -> float:
        return min(8 * h, 5 * FOOT)  # 8.7.2.3

    def prestressed_minimum(
        self, member: Member, s: Section, m: Materials, t: Tendons, state: ServiceState
    ) -> Num:
        if member == "beam" and not t.bonded:
            return step("As_min", 0.004 * state.Act, "steel", self.cite("9.6.2.3"))
        least: Num = 0.0
        if t.bonded:
            clause = self.cite("9.6.2.1" if member == "beam" else "8.6.2.2")
            cracking = step(
                "Mcr", (self.tensile_strength(m.fc) + state.f_pe) * state.Z, "moment", clause
            )
            wanted = np.where(t.dp > s.centroid_depth, 1.2 * np.maximum(cracking, 0), 0.0)
            least = step("As_1.2Mcr", self.prestressed_flexure(s, m, t, wanted).As, "steel", clause)
        if member == "slab":
            in_span = state.tension_force / (0.5 * np.minimum(m.fy, psi(60_000)))
            in_span = np.where(state.tension > 2 * self._root(m.fc), in_span, 0.0)
            least = np.maximum(least, np.where(state.over_column, 0.00075 * state.Acf, in_span))
        return step(
            "As_min", least, "steel", self.cite("8.6.2.3" if member == "slab" else "9.6.2.1")
        )

    def prestressed_shear(
        self,
        member: Member,
        s: Section,
        m: Materials,
        t: Tendons,
        p: Prestress,
        V: Num,
        M: Num,
        As: Num,
    ) -> Shear:
        root, clause = self._capped_root(m), self.cite("22.5.8.3")
        d = step("d_v", np.maximum(t.dp, 0.8 * s.h), "section", self.cite("22.5.2.1"))
        # With all the load taken as imposed, as the commentary allows for uniform load.
        cracking = step("Mcre", p.Z * np.maximum(6 * root + p.f_pe, 0), "moment", clause)
        V_ci = 0.6 * root * s.b * d + p.V_load * cracking / np.maximum(p.M_load, 1.0)
        V_ci = step("Vci", np.maximum(V_ci, 1.7 * root * s.b * d), "force", clause)
        # The code sets the loads' shear against Vci, and against Vcw with Vp inside its φ.
        V_p = step("Vp", np.maximum(p.V_load - V, 0), "force", clause)
        V_cw = np.maximum(3.5 * root + 0.3 * p.fpc, 0) * s.b * d + V_p
        V_cw = step("Vcw", V_cw, "force", clause)
        Vc = step("φVc", self._phi_shear() * np.minimum(V_ci, V_cw), "force", clause)
        links = self._links(member, s._replace(d=d), m, V + V_p, Vc, Vc, Vc / 2)
        return links._replace(Vc=step("φVc_net", np.maximum(Vc - V_p, 0), "force"))
