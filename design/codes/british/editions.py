"""The Hong Kong and Singapore codes, as their differences from BS 8110."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..records import Materials, Member
from ..stress_block import Section
from ..trace import Num, mpa, step
from .prestressed import Bs8110

# By the clause of BS 8110. One that is not here is not cited.
_HONG_KONG_CLAUSES = {
    "2.4.4.1": "2.4.3.2",
    "3.4.4.4": "6.1.2.4",
    "3.4.5.2": "6.1.2.5(a)",
    "3.4.5.3": "6.1.2.5(b)",
    "3.4.5.4": "6.1.2.5(c)",
    "3.4.5.12": "6.1.2.5(k)",
    "3.12.5.3": "9.2.1.1, 9.3.1.1",
    **dict.fromkeys(("3.7.6.2", "3.7.6.3", "3.7.6.4"), "6.1.5.6"),
    **dict.fromkeys(("3.7.7.3", "3.7.7.4", "3.7.7.5", "3.7.7.6"), "6.1.5.7"),
    **{f"Part 2, 2.4.{part}": "6.3" for part in ("4.1", "5", "6", "7")},
    **{
        f"4.3.{part}": f"12.3.{part}"
        for part in ("4.2", "4.3", "5.1", "5.2", "7.1", "8.3", "8.4", "8.5")
    },
    "4.3.7.3": "12.3.7",
}


@dataclass(frozen=True)
class HongKong2013(Bs8110):
    name = "hk-cp-2013"
    title = "Hong Kong CP 2013"
    aliases: ClassVar[tuple[str, ...]] = ("hk 2013", "hong kong 2013", "cp 2013", "hk cop 2013")
    fc_range = (20.0, 100.0)
    treats_lightweight = False
    stand_ins: ClassVar[Mapping[str, str]] = {
        **Bs8110.stand_ins,
        "tendon_stress": "unbonded tendons follow the equation of BS 8110 at every grade",
    }
    band_tops = (45.0, 70.0)
    vc_grades = (25.0, 80.0)
    most_shear = 7.0
    most_plain_torsion = 0.6
    bond_grade = 60.0

    def cite(self, clause: str) -> str:
        renumbered = _HONG_KONG_CLAUSES.get(clause)
        return super().cite(renumbered) if renumbered else ""

    def modulus(self, fc: float, unit_weight: float) -> float:
        return 3460 * math.sqrt(fc) + 3210  # 3.1.5

    def bar_spacing(self, h: float, at_peak: bool) -> float:
        return min(2 * h, 250.0) if at_peak else min(3 * h, 400.0)  # 9.3.1.1

    def _ultimate_strain(self, fcu: Num) -> Num:
        return 0.0035 - 0.00006 * np.sqrt(np.maximum(fcu / mpa(1) - 60, 0))


@dataclass(frozen=True)
class HongKong2004(HongKong2013):
    """With its amendment of 2007."""

    name = "hk-cp-2004"
    title = "Hong Kong CP 2004"
    aliases: ClassVar[tuple[str, ...]] = (
        "hk 2004",
        "hong kong 2004",
        "cp 2004",
        "hk cop 2004",
        "hong kong cp-04",
    )
    fy_range = (250.0, 460.0)
    prestress_classes = ("b", "a")


@dataclass(frozen=True)
class SingaporeCp65(Bs8110):
    """With the high-strength rules of BC 2:2008."""

    name = "sg-cp-65-99"
    title = "Singapore CP 65:1999"
    aliases: ClassVar[tuple[str, ...]] = (
        "cp 65",
        "cp 65-99",
        "cp 65:1999",
        "ss cp 65",
        "sg cp 65",
        "singapore cp 65-99",
    )
    fc_range = (30.0, 105.0)
    fy_range = (250.0, 460.0)
    stand_ins: ClassVar[Mapping[str, str]] = {
        **Bs8110.stand_ins,
        "modulus": "the modulus of concrete follows BS 8110",
        "anchorage": "anchorage lengths follow BS 8110",
    }
    band_tops = (60.0, 75.0)
    vc_coefficient = 0.84
    vc_grades = (30.0, 80.0)
    most_shear = 7.0
    most_plain_torsion = 0.6

    def minimum_steel(self, member: Member, s: Section, m: Materials) -> Num:
        factor = np.maximum(self._fcu(m) / mpa(40), 1) ** (2 / 3)
        least = factor * super().minimum_steel(member, s, m)
        return step("As_min,fcu", least, "steel", self.cite("3.12.5.3"))

    def _ultimate_strain(self, fcu: Num) -> Num:
        return 0.0035 - np.maximum(fcu / mpa(1) - 60, 0) / 50_000

    def _v_rows(self, m: Materials) -> Num:
        return mpa(0.4)
