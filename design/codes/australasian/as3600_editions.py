"""Where the two editions of AS 3600 differ."""

import math
from dataclasses import dataclass

import numpy as np

from ..records import Materials
from ..stress_block import Block, Section
from ..trace import Num, mpa, step
from .as3600 import As3600
from .common import root

# Table 3.1.2 of the 2009 edition: the mean strength in place, by grade.
_GRADES = (0, 20, 25, 32, 40, 50, 65, 80, 100)
_MEAN_STRENGTHS = (0, 22, 28, 35, 43, 53, 68, 82, 99)


def _density(unit_weight: float) -> float:
    """In kg/m³. Weight above that of plain concrete is steel, and none means a weightless model."""
    return min(max(unit_weight * 1e9 / 9.81, 1800.0), 2400.0) if unit_weight else 2400.0


@dataclass(frozen=True)
class As3600Of2009(As3600):
    name = "as-3600-09"
    title = "AS 3600-2009"
    aliases = ("as 3600", "as 3600-09")
    fc_range = (20.0, 100.0)
    lap_factor = 1.25
    factors_clause = "Table 2.2.2"
    minimum_clause = "8.1.6.1"
    transfer_clause = "8.1.6.2"
    tendon_clauses = ("8.1.7", "8.1.8")
    beam_minimum = 0.2
    torsion_modulus = 0.33
    least_size_factor = 0.8
    slab_tension = 0.6

    def modulus(self, fc: float, unit_weight: float) -> float:
        mean = float(np.interp(fc, _GRADES, _MEAN_STRENGTHS))
        factor = 0.043 * math.sqrt(mean) if mean <= 40 else 0.024 * math.sqrt(mean) + 0.12
        return float(_density(unit_weight) ** 1.5 * factor)  # 3.1.2

    def block(self, m: Materials) -> Block:
        fc, clause = self._fc(m) / mpa(1), self.cite("8.1.3")
        alpha = step("α2", np.clip(1 - 0.003 * fc, 0.67, 0.85), "", clause)
        gamma = step("γ", np.clip(1.05 - 0.007 * fc, 0.67, 0.85), "", clause)
        return self._block(m, alpha, gamma, step("ku", 0.36, "", self.cite("8.1.5")), clause)

    def anchorage(self, bar: float, m: Materials, poor_bond: bool) -> float:
        """13.1.2.2, with no credit for cover."""
        diameters = 0.5 * m.fy / ((132 - bar) / 100 * math.sqrt(min(m.fc, 65.0)))
        return float((1.3 if poor_bond else 1.0) * max(diameters, 29) * bar)

    def _slab_ratio(self, s: Section, m: Materials) -> Num:
        return 0.24 * self._cracking_ratio(s, m)

    def _fcv(self, m: Materials) -> Num:
        return np.minimum(np.cbrt(m.fc / mpa(1)), 4) * mpa(1)

    def _nominal_links(self, m: Materials) -> tuple[Num, Num]:
        strength = root(self._fc(m))
        return np.maximum(0.06 * strength, mpa(0.35)), np.maximum(0.1 * strength, mpa(0.6))

    def _least_ties(self, s: Section, m: Materials, width: Num, height: Num) -> Num:
        """Enough for a quarter of the cracking torque."""
        return 0.25 * 0.3 * root(self._fc(m)) * self._jt(s) / (2 * self._fyv(m) * width * height)


@dataclass(frozen=True)
class As3600Of2001(As3600):
    name = "as-3600-01"
    title = "AS 3600-2001"
    fc_range = (20.0, 65.0)
    stand_ins = {  # noqa: RUF012
        **As3600.stand_ins,
        "minimum_steel": As3600.stand_ins["minimum_steel"]
        + ", and a flange raises a beam's as in AS 3600-2009",
    }
    factors_clause = "Table 2.3"
    minimum_clause = "8.1.4.1"
    transfer_clause = "8.1.4.2"
    tendon_clauses = ("8.1.5", "8.1.6")
    beam_minimum = 0.22
    torsion_modulus = 0.4
    least_size_factor = 1.1
    slab_tension = 0.5

    def modulus(self, fc: float, unit_weight: float) -> float:
        """6.1.2, with the characteristic strength standing for the mean."""
        return float(_density(unit_weight) ** 1.5 * 0.043 * math.sqrt(fc))

    def block(self, m: Materials) -> Block:
        clause = self.cite("8.1.2.2")
        gamma = step("γ", np.clip(0.85 - 0.007 * (m.fc / mpa(1) - 28), 0.65, 0.85), "", clause)
        return self._block(m, 0.85, gamma, step("ku", 0.4, "", self.cite("8.1.3")), clause)

    def _slab_ratio(self, s: Section, m: Materials) -> Num:
        """The code's ratio, raised for bars under 400 MPa so that they give the same force."""
        return np.maximum(0.0025, mpa(1.0) / m.fy)

    def _fcv(self, m: Materials) -> Num:
        return np.cbrt(self._fc(m) / mpa(1)) * mpa(1)

    def _nominal_links(self, m: Materials) -> tuple[Num, Num]:
        return mpa(0.35), mpa(0.6)

    def _least_ties(self, s: Section, m: Materials, width: Num, height: Num) -> Num:
        return mpa(0.2) * np.maximum(width, height) / self._fyv(m)
