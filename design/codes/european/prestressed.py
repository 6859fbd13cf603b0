"""EN 1992-1-1:2004 for prestressed members."""

import math
from dataclasses import dataclass

import numpy as np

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
from ..stress_block import Section
from ..trace import Num, mpa, step
from .punching import EuropeanPunching


@dataclass(frozen=True)
class EuropeanPrestressed(EuropeanPunching):
    prestress_classes = ("uncracked", "cracked")
    limits_whole_tendon = True

    unbonded_rise: float = 100.0  # Δσp,ULS, in MPa
    # Limits of compression, over the concrete's strength at the time.
    transfer_compression: float = 0.6
    service_compression: float = 0.6
    sustained_compression: float = 0.45

    def tendon_stress(self, s: Section, m: Materials, t: Tendons, x: Num, As: Num) -> TendonStress:
        top = step("fpd", t.fpy / self._gamma_s(), "stress", self.cite("3.3.6(6)"))
        if t.bonded:
            strain = self.block(m).crushing / m.Es * (t.dp - x) / x
            fps = step("σp", np.clip(t.fpe + t.Ep * strain, 0, top), "stress", self.cite("6.1"))
        else:
            fps = step(
                "σp",
                np.minimum(t.fpe + mpa(self.unbonded_rise), top),
                "stress",
                self.cite("5.10.8(2)"),
            )
        return TendonStress(fps, fps)

    def stress_limits(self, member: Member, m: Materials, fci: Num, kind: str) -> StressLimits:
        cracking = self._cracking_stress(m) if kind == "uncracked" else math.inf
        fck = self._fck(m)
        fci = step("fck(t)", np.minimum(fci, fck), "stress")
        young = m._replace(fc=fci)
        return StressLimits(
            transfer_compression=step(
                "fci_limit", self.transfer_compression * fci, "stress", self.cite("5.10.2.2(5)")
            ),
            transfer_tension=step(
                "fti_limit", self._cracking_stress(young), "stress", self.cite("7.1(2)")
            ),
            service_compression=step(
                "fc_limit", self.service_compression * fck, "stress", self.cite("7.2(2)")
            ),
            service_tension=step("ft_limit", cracking, "stress", self.cite("7.1(2)")),
            sustained_compression=step(
                "fc_sustained", self.sustained_compression * fck, "stress", self.cite("7.2(3)")
            ),
        )

    def prestressed_minimum(
        self, member: Member, s: Section, m: Materials, t: Tendons, state: ServiceState
    ) -> Num:
        """9.2.1.1(1), less what bonded tendons in that half of the section give, and (4)."""
        least, in_tension = self.minimum_steel(member, s, m), t.dp > s.centroid_depth
        if t.bonded:
            least = np.maximum(
                least - np.where(in_tension, t.Aps * t.dp / s.d * t.fpy / m.fy, 0.0), 0
            )
        least = np.where((state.tension > 0) | state.over_column, least, 0.0)
        if member == "beam" and not t.bonded:
            cracking = np.maximum(self._fctm(m) + state.f_pe, 0) * state.Z
            wanted = np.where(in_tension, 1.15 * step("Mcr", cracking, "moment"), 0.0)
            least = np.maximum(least, self.prestressed_flexure(s, m, t, wanted).As)
        return step("As_min", least, "steel", self.cite("9.2.1.1"))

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
        """6.2.2(1): bonded tendons on the tension side count in the steel ratio."""
        if t.bonded:
            As = As + np.where(t.dp > s.centroid_depth, t.Aps, 0.0)
        return self.shear(member, s, m, V, M, p.fpc * s.area, As)

    def _cracking_stress(self, m: Materials) -> Num:
        return self._fctm(m)
