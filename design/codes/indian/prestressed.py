"""IS 1343:1980, which stands beside IS 456 for prestressed members."""

from dataclasses import dataclass

import numpy as np

from ..mechanics import FAR_OPENINGS, web
from ..prestressed_block import design_prestressed
from ..records import (
    Materials,
    Member,
    Prestress,
    PrestressedFlexure,
    ServiceState,
    Shear,
    StressLimits,
    TendonLimits,
    Tendons,
    TendonStress,
)
from ..stress_block import Block, Section
from ..trace import Num, mpa, step
from .flexure import STRAIN, with_bar_curve
from .reinforced import Is456Reinforced
from .tables import unbonded_gain


def _cite(clause: str) -> str:
    return f"IS 1343:1980 {clause}"


@dataclass(frozen=True)
class Is456(Is456Reinforced):
    prestress_classes = ("type-1", "type-2")
    stand_ins = {  # noqa: RUF012
        "shear": "axial tension does not lower τc, as the code has no rule for it",
        "opening_reach": FAR_OPENINGS,
        "combinations": "half of the live load is taken as sustained",
        "least_row_steel": "punching steel is laid out as in ACI 318, and needs d of 150 mm",
        "tendon_stress": "beyond IS 1343 Table 12 an unbonded tendon's gain is scaled down",
        "stress_limits": "service compression takes the lower limit, that of Zone II, everywhere",
        "prestressed_minimum": "a prestressed face in tension gets the minimum steel of a "
        "reinforced one, and a slab 0.075 % over columns as in TR 43",
    }

    def tendon_stress(self, s: Section, m: Materials, t: Tendons, x: Num, As: Num) -> TendonStress:
        clause = _cite("22.1" if t.bonded else "Table 12")
        top = step("fpd", t.fpu / self._gamma_s(), "stress", _cite("22.1"))
        if t.bonded:
            strain = step("εp", t.fpe / t.Ep + STRAIN * (t.dp - x) / x, "", clause)
            # Elastic to 0.8 fpd, then along the chord to fpd at a plastic strain of 0.005.
            beyond = (strain - 0.8 * top / t.Ep) / (0.005 + 0.2 * top / t.Ep)
            fps = np.minimum(t.Ep * strain, top * (0.8 + 0.2 * beyond))
        else:
            concrete = (s.b if s.bf is None else s.bf) * t.dp * self._fck(m)
            index = step("index", t.Aps * t.fpe / concrete, "", clause)
            gain = unbonded_gain(step("l/dp", t.span / t.dp, "", clause), index)
            fps = step("fps/fpe", gain, "", clause) * t.fpe
        fps = step("fps", np.clip(fps, 0, top), "stress", clause)
        return TendonStress(fps, fps)

    def prestressed_block(self, m: Materials) -> Block:
        block = self.block(m)
        return block._replace(limit=np.minimum(block.limit, 0.5))

    def prestressed_flexure(
        self, s: Section, m: Materials, t: Tendons, M: Num
    ) -> PrestressedFlexure:
        block = with_bar_curve(self.prestressed_block(m), s, m, self.cite("Fig. 23"))
        return design_prestressed(block, self.tendon_stress, s, m, t, M)

    def stress_limits(self, member: Member, m: Materials, fci: Num, kind: str) -> StressLimits:
        """The code's limits end at M60, so stronger concrete gains nothing."""
        fck, early = np.minimum(m.fc, mpa(60)), np.minimum(fci, mpa(60))
        transfer = np.interp(fck / mpa(1), [30, 60], [0.54, 0.37]) * early
        service = np.interp(fck / mpa(1), [30, 60], [0.34, 0.27]) * fck
        tension = mpa(3.0 if kind == "type-2" else 0.0)
        return StressLimits(
            transfer_compression=step("fci_limit", transfer, "stress", _cite("22.8.2.1")),
            transfer_tension=step(
                "fti_limit", np.minimum(tension, self.tensile_strength(fci)), "stress"
            ),
            service_compression=step("fc_limit", service, "stress", _cite("22.8.1.1")),
            service_tension=step("ft_limit", tension, "stress", _cite("22.7.1")),
            sustained_compression=np.inf,
        )

    def tendon_limits(self, fpu: Num, fpy: Num) -> TendonLimits:
        return TendonLimits(0.8 * fpu, 0.8 * fpu)  # 18.5.1

    def prestressed_minimum(
        self, member: Member, s: Section, m: Materials, t: Tendons, state: ServiceState
    ) -> Num:
        least = np.where(state.tension > 0, self.minimum_steel(member, s, m), 0.0)
        if member == "slab":
            least = np.maximum(least, np.where(state.over_column, 0.00075 * state.Acf, 0.0))
        return step("As_min", least, "steel")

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
        clause, b = _cite("22.4.2"), web(s)
        root = step("√fck", np.sqrt(self._fck(m) / mpa(1)) * mpa(1), "stress") * self._safety()
        f_t = step("ft", 0.24 * root, "stress", _cite("22.4.1"))
        V_co = 0.67 * b * s.h * np.sqrt(f_t * np.maximum(f_t + 0.8 * p.fpc, 0))
        V_co = step("Vco", V_co, "force", _cite("22.4.1"))
        M_o = step("Mo", 0.8 * np.maximum(p.f_pe, 0) * p.Z, "moment", clause)
        V_cr = (1 - 0.55 * t.fpe / t.fpu) * self._tau_c(m, t.Aps / (b * t.dp)) * b * t.dp
        V_cr = V_cr + M_o * p.V_load / np.maximum(p.M_load, 1.0)
        V_cr = step("Vcr", np.maximum(V_cr, 0.1 * root * b * t.dp), "force", clause)
        # Vcr takes no help from the tendons' slope, so their share of V is taken off it.
        V_cr = np.maximum(V_cr - np.maximum(p.V_load - V, 0), 0)
        Vc = np.where(p.M_load < M_o, V_co, np.minimum(V_co, V_cr))
        Vc = step("Vc", Vc, "force", _cite("22.4"))
        return self._links(member, s, m, V, Vc, (Vc if member == "slab" else Vc / 2) < V)
