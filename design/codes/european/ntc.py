"""The Italian NTC 2008, which leaves much to Eurocode 2."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....model.objects import Pattern
from ..combining import Factors, Recipe
from ..records import Materials, TendonLimits
from ..stress_block import Section
from ..trace import Num, mpa, step
from .actions import EuropeanActions
from .lightweight import by_weight
from .prestressed import EuropeanPrestressed

# NTC's clause, by that of Eurocode 2, where it has a rule of its own.
_CLAUSES = {
    "2.4.2.4": "4.1.2.1.1",
    "3.1.2(2)": "Table 4.1.I",
    "3.1.6(1)": "4.1.2.1.1.1",
    "3.1.6(2)": "4.1.2.1.1.2",
    "3.2.7(2)": "4.1.2.1.1.3",
    "6.1": "4.1.2.1.2",
    "6.2.2(1)": "4.1.2.1.3.1",
    "6.2.3(1)": "4.1.2.1.3.2",
    "6.2.3(3)": "4.1.2.1.3.2",
    "6.3.2(1)": "4.1.2.1.4",
    "6.3.2(2)": "4.1.2.1.4",
    "6.3.2(3)": "4.1.2.1.4",
    "6.3.2(4)": "4.1.2.1.4",
    "7.1(2)": "4.1.2.2.4",
    "7.2(2)": "4.1.2.2.5.1",
    "7.2(3)": "4.1.2.2.5.1",
    "9.2.1.1(1)": "4.1.6.1.1",
    "9.2.2(5)": "4.1.6.1.1",
}
_STAND_INS = {
    "shear": "a mean axial tension over 0.5 MPa leaves concrete no shear resistance",
    "punching": "punching follows Eurocode 2, except that shear steel takes the whole force",
    "least_row_steel": "the least punching steel and its layout follow Eurocode 2",
    "moment_transfer": "the band over a column is assumed from Eurocode 2's Table 6.1",
    "tendon_stress": "unbonded tendons gain a fixed stress at failure, as in Eurocode 2",
    "stress_limits": "compression at transfer is limited as in Eurocode 2",
    "prestressed_minimum": "the least bonded steel with tendons follows Eurocode 2",
    "bar_spacing": "bar spacing follows Eurocode 2",
    "anchorage": "anchorage follows Eurocode 2",
    "integrity_steel": "two bottom bars pass through each column each way, as in Eurocode 2",
    "deflection_limits": "deflection is limited to Eurocode 2's span/250 and span/500",
}


@dataclass(frozen=True)
class Ntc2008(EuropeanPrestressed):
    name = "ntc-2008"
    title = "NTC 2008"
    aliases = ("ntc", "ntc 08", "italian ntc 2008", "dm 14/01/2008")
    fc_range = (16.0, 90.0)
    fy_range = (450.0, 450.0)  # B450A and B450C
    stand_ins = _STAND_INS
    strongest_light = 55.0
    spares_uncracked_torsion = False

    alpha_cc: float = 0.85
    concrete_share: float = 0.0  # 4.1.2.1.3.4
    gamma_G1: float = 1.3
    gamma_G2: float = 1.5
    gamma_Q: float = 1.5

    def cite(self, clause: str) -> str:
        if clause in _CLAUSES:
            return super().cite(_CLAUSES[clause])
        return f"EN 1992-1-1:2004 {clause}"

    def combinations(self, patterns: Sequence[Pattern]) -> list[Recipe]:
        """2.5.3 and Table 2.6.I. Superimposed load is non-structural, so it may be absent."""

        def permanent(dead: float, superimposed: float) -> Factors:
            by_kind = {"dead": dead, "superimposed": superimposed}
            return {p.name: by_kind[p.kind] for p in patterns if by_kind.get(p.kind)}

        actions, adverse = EuropeanActions(patterns), permanent(self.gamma_G1, self.gamma_G2)
        return [
            Recipe("strength", adverse),
            *actions.led(adverse, self.gamma_Q),
            *actions.led(permanent(1.0, 0.0), self.gamma_Q),
            *actions.seismic(),
            *actions.service(),
            actions.sustained(),
        ]

    def tendon_limits(self, fpu: Num, fpy: Num) -> TendonLimits:
        """4.1.8.1.5, with its overstress at the jack."""
        initial = np.minimum(0.75 * fpu, 0.85 * fpy)
        return TendonLimits(initial + 0.05 * fpy, initial)

    def _unlinked_stress(self, s: Section, m: Materials, N: Num, As: Num) -> Num:
        """There is none under "significant" tension, for which the code gives no figure."""
        return np.where(-N / s.area > mpa(0.5), 0.0, super()._unlinked_stress(s, m, N, As))

    def _nu_of_struts(self, m: Materials) -> Num:
        return by_weight(m, step("f′cd/fcd", 0.5, "", self.cite("6.2.3(3)")), self._nu(m))

    def _least_link_ratio(self, m: Materials) -> Num:
        return 0.0015  # 1.5b mm² in a metre

    def _cracking_stress(self, m: Materials) -> Num:
        return self._fctm(m) / 1.2
