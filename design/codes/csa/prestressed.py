"""CSA A23.3 for prestressed members, and its editions."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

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
from ..stress_block import Block, Section, depth_for_force
from ..trace import Num, mpa, step
from .slabs import CsaSlabs

_STAND_INS = {
    "opening_reach": FAR_OPENINGS,
    "rails": "rails are spaced around a column as in ACI 318",
    "integrity_steel": "integrity steel is sized as if it crossed only two faces of each column",
    "tendon_stress": "an unbonded tendon gains stress from one hinge in each span",
    "prestressed_minimum": "bars over a column are sized on the full span, not the clear one",
}


@dataclass(frozen=True)
class CsaA23(CsaSlabs):
    prestress_clear_of_edges = 4.0
    name = "csa-a23.3-14"
    title = "CSA A23.3-14"
    aliases: ClassVar[tuple[str, ...]] = ("csa 14", "a23.3-14", "csa a23.3-2014")
    prestress_classes = ("uncracked", "corrosive")
    stand_ins = _STAND_INS

    def prestressed_block(self, m: Materials) -> Block:
        return self.block(m)._replace(limit=step("c/d", 0.5, "", self.cite("18.6.2")))

    def tendon_stress(self, s: Section, m: Materials, t: Tendons, x: Num, As: Num) -> TendonStress:
        clause = self.cite("18.6.2")
        if t.bonded:
            fpr = t.fpu * (1 - step("kp", 2 * (1.04 - t.fpy / t.fpu), "", clause) * x / t.dp)
            # The formula knows no strain: a tendon near the neutral axis gains nothing.
            fpr = np.minimum(fpr, t.fpe + t.Ep * 0.0035 * np.maximum(t.dp - x, 0) / x)
            # Nor does it hold for a low prestress, which is then all that is counted.
            fpr = np.where(t.fpe >= 0.6 * t.fpy, np.maximum(fpr, t.fpe), t.fpe)
        else:
            block = self.block(m)
            at_yield = self._phi_p() * t.Aps * t.fpy + As * block.steel
            c_y = depth_for_force(block.stress, s, at_yield) / block.depth
            c_y = step("cy", c_y, "section", clause)
            fpr = np.minimum(t.fpe + mpa(8000) * np.maximum(t.dp - c_y, 0) / t.free_length, t.fpy)
        fpr = step("fpr", fpr, "stress", clause)
        return TendonStress(fpr, self._phi_p() * fpr)

    def stress_limits(self, member: Member, m: Materials, fci: Num, kind: str) -> StressLimits:
        transfer, service = self.cite("18.3.1.1"), self.cite("18.3.2")
        tension = (0.25 if kind == "corrosive" else 0.5) * self._lambda(m) * self._root(m.fc)
        early = 0.25 * self._lambda(m) * np.sqrt(fci / mpa(1)) * mpa(1)
        return StressLimits(
            transfer_compression=step("fci_limit", 0.6 * fci, "stress", transfer),
            transfer_tension=step("fti_limit", early, "stress", transfer),
            service_compression=step("fc_limit", 0.6 * m.fc, "stress", service),
            service_tension=step("ft_limit", tension, "stress", service),
            sustained_compression=step("fc_sustained", 0.45 * m.fc, "stress", service),
        )

    def tendon_limits(self, fpu: Num, fpy: Num) -> TendonLimits:
        jacking = np.minimum(0.85 * fpu, 0.94 * fpy)
        return TendonLimits(jacking, np.minimum(0.7 * fpu, 0.82 * fpy))  # 18.4

    def prestressed_minimum(
        self, member: Member, s: Section, m: Materials, t: Tendons, state: ServiceState
    ) -> Num:
        root = self._lambda(m) * self._root(m.fc)
        cracked = state.tension > 0.5 * root
        # Table 18.1; over a column its ratios are 0.15 of these, on the frame's section.
        ratio = np.where(cracked, 0.003, 0.0) if t.bonded else np.where(cracked, 0.005, 0.004)
        ratio = step("ρ_min", ratio, "", self.cite("18.8"))
        least = ratio * state.Act
        if member == "slab":
            in_span = np.where(state.tension > 0.2 * root, least, 0.0)
            least = np.where(state.over_column, 0.15 * ratio * state.Acf, in_span)
        if member == "beam" or t.bonded:
            clause = self.cite("18.7")
            cracking = step("Mcr", (0.6 * root + state.f_pe) * state.Z, "moment", clause)
            wanted = np.where(t.dp > s.centroid_depth, 1.2 * np.maximum(cracking, 0), 0.0)
            bars = self.prestressed_flexure(s, m, t, wanted).As
            least = np.maximum(least, step("As_1.2Mcr", bars, "steel", clause))
        return step("As_min", least, "steel", self.cite("18.8"))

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
        s, clause = s._replace(d=t.dp), self.cite("11.3.6.4")
        # V holds all of the tendons' shear, of which the code trusts only φp.
        doubted = (1 - self._phi_p()) * np.maximum(p.V_load - V, 0)
        V = step("Vf_net", V + doubted, "force", self.cite("11.3.3"))
        # The tendons enter the strain as a force, so their primary moment is put back.
        primary = t.Aps * t.fpe * np.maximum(t.dp - s.centroid_depth, 0)
        M = step("Mf", np.maximum(p.M_load, M + primary), "moment", clause)
        Ap = step("Ap", np.where(t.dp > s.h / 2, t.Aps, 0.0), "steel", clause)
        fpo = step("fpo", np.minimum(0.7 * t.fpu, 1.1 * t.fpe) if t.bonded else t.fpe, "stress")
        force = np.maximum(M / self._shear_depth(s), V) + V - Ap * fpo
        strain = self._strain(s, m, force, m.Es * As + t.Ep * Ap)
        links = self._links(member, s, m, V, self._web(member, s, m, strain, True, Ap <= 0))
        return links._replace(Vc=step("Vc_net", np.maximum(links.Vc - doubted, 0), "force"))


@dataclass(frozen=True)
class CsaA23Of2004(CsaA23):
    name = "csa-a23.3-04"
    title = "CSA A23.3-04"
    aliases = ("csa 04", "a23.3-04", "csa a23.3-2004")
    companion_factor = 0.5
    least_beta = 0.0
