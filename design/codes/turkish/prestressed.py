"""TS 3233-1979 for prestressed members, which completes TS 500."""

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
    Tendons,
    TendonStress,
)
from ..stress_block import Block, Section
from ..trace import Num, mpa, step
from .punching import Ts500Punching

_STAND_INS = {
    "combinations": "the sustained share of imposed load follows EN 1990",
    "flexure": "steel is limited to 4 % of the section; TS 500's 2 % in beams is not checked",
    "least_row_steel": "punching steel is laid out after ACI 318, "
    "and concrete carries half of fctd beside it and outside it",
    "tendon_stress": "bonded tendons are elastic up to their design strength, "
    "and unbonded ones gain 100 MPa as in Eurocode 2",
    "stress_limits": "stresses at transfer are limited to 0.55 fci and 0.25√fci",
    "prestressed_shear": "τc of a cracked prestressed section is TS 500's 0.52 fctd",
}


@dataclass(frozen=True)
class Ts500(Ts500Punching):
    name = "ts-500-2000"
    title = "TS 500-2000"
    aliases = ("ts 500", "ts 3233", "ts 3233-1979", "turkish ts 500-2000")
    stand_ins = _STAND_INS

    gamma_p: float = 1.15

    def prestressed_block(self, m: Materials) -> Block:
        k1 = 0.85 - 0.0075 * np.maximum(self._fck(m) / mpa(1) - 30, 0)
        return self.block(m)._replace(depth=step("k1", k1, "", _cite("8.3")), clause=_cite("8.3"))

    def tendon_stress(self, s: Section, m: Materials, t: Tendons, x: Num, As: Num) -> TendonStress:
        top = step("fpd", t.fpu / step("γmp", self.gamma_p), "stress", _cite("8.4.3"))
        if t.bonded:
            fps = np.clip(t.fpe + t.Ep * 0.003 * (t.dp - x) / x, 0, top)
            fps = step("σp", fps, "stress", _cite("8.3"))
        else:
            fps = step("σp", np.minimum(t.fpe + mpa(100), top), "stress")
        return TendonStress(fps, fps)

    def stress_limits(self, member: Member, m: Materials, fci: Num, kind: str) -> StressLimits:
        fck = self._fck(m)
        fci = step("fcjk", np.minimum(fci, fck), "stress")
        return StressLimits(
            transfer_compression=step("fci_limit", 0.55 * fci, "stress", _cite("9.1.1")),
            transfer_tension=step("fti_limit", 0.25 * root_mpa(fci), "stress", _cite("9.1.2")),
            service_compression=step("fc_limit", 0.45 * fck, "stress", _cite("9.2.1")),
            service_tension=step("ft_limit", 0.5 * root_mpa(fck), "stress", _cite("9.2.2")),
            sustained_compression=math.inf,
        )

    def prestressed_minimum(
        self, member: Member, s: Section, m: Materials, t: Tendons, state: ServiceState
    ) -> Num:
        """With unbonded tendons, in a face that is in tension or that they lie towards."""
        wanted = (state.tension > 0) | state.over_column | (t.dp > s.centroid_depth)
        least = 0.0 if t.bonded else np.where(wanted, 0.004 * state.Act, 0.0)
        return step("As_min", least, "steel", _cite("8.6.2"))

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
        web, cracked, fctd = _cite("11.1.1"), _cite("11.1.2"), self._fctd(m)
        # The formulae have the usual material factor built in.
        root = step("√fck", root_mpa(self._fck(m)) * 1.5 / self._gamma_c(), "stress")
        d = step("d_v", np.maximum(t.dp, 0.8 * s.h), "section", cracked)
        tensile = step("σct", 0.25 * root, "stress", web)
        principal = np.sqrt(np.maximum(tensile**2 + 0.8 * p.fpc * tensile, 0))
        Vcw = step("Vcw", 0.67 * s.b * s.h * principal, "force", web)
        M0 = step("Mo", 0.8 * np.maximum(p.f_pe, 0) * p.Z, "moment", cracked)
        tau = step("τc", 0.52 * fctd, "stress")
        Vcr = (1 - 0.55 * np.minimum(t.fpe / t.fpu, 0.6)) * tau * s.b * d
        Vcr = Vcr + M0 * np.abs(p.V_load) / np.maximum(np.abs(p.M_load), 1)
        Vcr = step("Vcr", np.maximum(Vcr, 0.12 * root * s.b * d), "force", cracked)
        # Vcr resists the loads' own shear, so the tendons' lift must not count against it too.
        lift = step("Vp", np.maximum(np.abs(p.V_load) - V, 0), "force")
        Vc = step("Vc", np.clip(Vcr - lift, 0, Vcw), "force", _cite("11.1"))

        fywd = self._design_yield("fywd", m.fyv)
        least = step("Av_s_min", 0.25 * s.b * fctd / fywd, "steel_per_width", _cite("11.2.1"))
        spared = 0.5 * Vc if member == "beam" else Vc
        Av_s = np.where(spared < V, np.maximum((V - Vc) / (fywd * d), least), 0.0)
        V_max = step("Vmax", 0.79 * root * s.b * d, "force", _cite("11.1"))
        return Shear(Vc, step("Av_s", Av_s, "steel_per_width", _cite("11.2.3")), V_max < V)


def _cite(clause: str) -> str:
    return f"TS 3233-1979 {clause}"
