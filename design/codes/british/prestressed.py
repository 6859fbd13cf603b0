"""BS 8110 for post-tensioned members."""

import math
from dataclasses import dataclass

import numpy as np

from ..mechanics import root_mpa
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
from ..trace import Num, mm, mpa, step
from .punching import Bs8110Punching


@dataclass(frozen=True)
class Bs8110(Bs8110Punching):
    prestress_classes = ("2", "1")

    def tendon_stress(self, s: Section, m: Materials, t: Tendons, x: Num, As: Num) -> TendonStress:
        clause = self.cite("4.3.7.3")
        if t.bonded:
            # Figure 2.3: elastic to 0.8 of the design strength, then straight on to all of it.
            top = step("fpd", t.fpu / self._gamma_s(), "stress", self.cite("2.5.3"))
            strain = t.fpe / t.Ep + self._ultimate_strain(self._fcu(m)) * (t.dp - x) / x
            strain = step("εp", strain, "", self.cite("4.3.7.1"))
            along = (strain - 0.8 * top / t.Ep) / (0.005 + 0.2 * top / t.Ep)
            fps = np.clip(np.minimum(t.Ep * strain, top * (0.8 + 0.2 * along)), 0, top)
        else:
            width = s.b if s.bf is None else s.bf
            index = t.fpu * t.Aps / (self._fcu(m) * width * np.maximum(t.dp, mm(1)))
            rise = mpa(7000) * t.dp / t.free_length * np.maximum(1 - 1.7 * step("ωp", index), 0)
            fps = np.minimum(t.fpe + rise, 0.7 * t.fpu)
        fps = step("fpb", fps, "stress", clause)
        return TendonStress(fps, fps)

    def stress_limits(self, member: Member, m: Materials, fci: Num, kind: str) -> StressLimits:
        """With the compression limit of a span, which is the lower one, at supports too."""
        fcu, no_tension = self._fcu(m), kind == self.prestress_classes[1]
        early, late = (mpa(1), 0.0) if no_tension else (0.36 * root_mpa(fci), 0.36 * root_mpa(fcu))
        return StressLimits(
            transfer_compression=step("fci_limit", 0.5 * fci, "stress", self.cite("4.3.5.1")),
            transfer_tension=step("fti_limit", early, "stress", self.cite("4.3.5.2")),
            service_compression=step("fc_limit", 0.33 * fcu, "stress", self.cite("4.3.4.2")),
            service_tension=step("ft_limit", late, "stress", self.cite("4.3.4.3")),
            sustained_compression=math.inf,
        )

    def tendon_limits(self, fpu: Num, fpy: Num) -> TendonLimits:
        return TendonLimits(0.75 * fpu, 0.7 * fpu)  # 4.7.1

    def prestressed_minimum(
        self, member: Member, s: Section, m: Materials, t: Tendons, state: ServiceState
    ) -> Num:
        fy = np.minimum(m.fy, mpa(self.fy_range[1]))
        for_tension = step("As_t", state.tension_force / (0.625 * fy), "steel", "TR43")
        if member == "slab":
            in_span = np.where(state.tension > 0.15 * root_mpa(self._fcu(m)), for_tension, 0.0)
            at_column = np.maximum(0.00075 * state.Acf, for_tension)
            least = np.where(state.over_column, at_column, 0.0 if t.bonded else in_span)
            return step("As_min", least, "steel", "TR43")
        # The section must crack before it fails.
        clause, in_tension = self.cite("4.12.2"), t.dp > s.centroid_depth
        cracking = np.maximum(0.6 * root_mpa(self._fcu(m)) + state.f_pe, 0) * state.Z
        wanted = np.where(in_tension, step("Mcr", cracking, "moment", clause), 0.0)
        least = step("As_Mcr", self.prestressed_flexure(s, m, t, wanted).As, "steel", clause)
        if not t.bonded:
            bars = np.maximum(self.minimum_steel(member, s, m), for_tension)
            least = np.maximum(least, np.where(in_tension | (state.tension > 0), bars, 0.0))
        return step("As_least", least, "steel", clause)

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
        fcu, clause = self._fcu(m), self.cite("4.3.8.4")
        ft = step("ft", self._lightened(m, 0.24 * root_mpa(fcu)), "stress", clause)
        V_co = 0.67 * s.b * s.h * np.sqrt(np.maximum(ft**2 + 0.8 * p.fpc * ft, 0))
        V_co = step("Vco", V_co, "force", clause)

        clause, in_tension = self.cite("4.3.8.5"), t.dp > s.centroid_depth
        d = np.where(in_tension, (t.Aps * t.dp + As * s.d) / np.maximum(t.Aps + As, 1.0), s.d)
        d = step("d_v", np.maximum(d, mm(1)), "section", clause)
        vc = self._vc(m, d, (As + np.where(in_tension, t.Aps, 0.0)) / (s.b * d), links=False)
        M0 = step("Mo", 0.8 * np.maximum(p.f_pe, 0) * p.Z, "moment", self.cite("4.3.8.3"))
        V_cr = (1 - 0.55 * np.minimum(t.fpe / t.fpu, 0.6)) * vc * s.b * d
        V_cr = V_cr + M0 * p.V_load / np.maximum(p.M_load, 1.0)
        # The floor is above the vc of light reinforcement, so it needs tendons on that side.
        floor = np.where(in_tension, self._lightened(m, 0.1 * root_mpa(fcu)), vc) * s.b * d
        V_cr = step("Vcr", np.maximum(V_cr, floor), "force", clause)

        # Once cracked, the tendons' slope counts only when adverse, so its relief is taken back.
        cracked = p.M_load >= M0
        relief = step("Vp", np.where(cracked, np.maximum(p.V_load - V, 0), 0.0), "force", clause)
        net = np.where(cracked, np.minimum(V_co, V_cr - relief), V_co)
        Vc = step("Vc", np.maximum(net, 0), "force", self.cite("4.3.8.3"))
        Av_s = self._links(member, s, m, (V - net) / (s.b * s.d), net < V)
        return Shear(Vc, Av_s, (V + relief) / (s.b * d) > self._v_max(m))
