"""What AS 3600 and NZS 3101 share: the loading standard, punching steel and tendon stress."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ....model.objects import Pattern
from ..combining import Recipe, action, combine, from_table, permanent, sum_of
from ..mechanics import PunchesAtHalfDepth, in_axes_of, root_mpa
from ..perimeter import Perimeter
from ..records import (
    Materials,
    PunchedSlab,
    Punching,
    PunchingLoad,
    PunchingSteel,
    Tendons,
    TendonStress,
)
from ..stress_block import Block, Section
from ..trace import Num, mm, mpa, step

# AS/NZS 1170.0 Table 4.1: these take 0.4 for both ψc and ψl, and the other categories 0.6.
_LIGHT_USE = ("residential", "office", "shopping", "parking")


def root(fc: Num) -> Num:
    return step("√fc", root_mpa(fc), "stress")


@dataclass(frozen=True)
class Australasian(PunchesAtHalfDepth):
    fy_range = (0.0, 500.0)

    factors_clause: ClassVar[str]
    tendon_clauses: ClassVar[tuple[str, str]]  # bonded, then unbonded
    unbonded_rise: ClassVar[float]  # the most, in a span of up to 35 depths

    deflection_live_share = 0.7  # the short-term factor on most floors
    patterned_share: float = 0.75
    phi_flexure: float = 0.8
    phi_shear: float = 0.7

    def tensile_strength(self, fc: Num) -> Num:
        return step("f_r", 0.6 * root(fc), "stress")

    def combinations(self, patterns: Sequence[Pattern]) -> list[Recipe]:
        """AS/NZS 1170.0 4.2.2. Service takes the whole live load, not its short-term part."""
        live = {
            p.name: 0.4 if p.category in _LIGHT_USE else 0.6 for p in patterns if p.kind == "live"
        }
        recipes = [
            *from_table(patterns, "strength", 1.35, {}),
            *from_table(patterns, "strength", 1.2, {"live": 1.5}, {"roof_live": 1.5}),
            *from_table(patterns, "strength", 1.2, {"roof_live": 1.5}),
            *from_table(patterns, "strength", 0.9, {"wind": 1.0}),
        ]
        for dead, kind in ((1.2, "wind"), (1.2, "snow"), (1.0, "quake")):
            leading, companion = action(patterns, kind, 1.0), [live] if live else []
            recipes += combine("strength", permanent(patterns, dead), leading, [companion])
        return [
            *recipes,
            sum_of(patterns, "service", live=1.0, roof_live=1.0, snow=1.0),
            Recipe("sustained", {**permanent(patterns, 1.0), **live}),
        ]

    def wants_patterned_load(self, live: float, dead: float) -> bool:
        return live > 0.75 * dead

    def opening_reach(self, h: float, d: float) -> float:
        return 10 * h

    def punching(
        self, p: Perimeter, s: PunchedSlab, m: Materials, load: PunchingLoad, steel: PunchingSteel
    ) -> Punching:
        """The steel follows NZS 3101 in both codes, as AS 3600 has no rule for it."""
        phi, b0 = self._phi_shear(), step("b0", p.length, "section")
        v = self._punching_stress(p, b0, s.d, load)
        nominal = self._punching_strength(p, b0, s, m)
        vc = step("φvc", phi * nominal, "stress")
        ratio = step("ratio", v / vc)
        v_max = phi * 0.5 * root(self._fc(m))
        v_max = step("φv_max", v_max, "stress", "NZS 3101:2006 12.7.3.4")
        v_s = np.maximum(v / phi - self._beside_steel(nominal, m), root(self._fc(m)) / 16)
        v_s = step("v_s", v_s, "stress", "NZS 3101:2006 12.7.4.3")
        Av_s = np.where(v > vc, v_s * b0 / self._fyv(m), 0.0)
        return Punching(
            v=v,
            vc=vc,
            ratio=ratio,
            Av_s=step("Av_s", Av_s, "steel_per_width", "NZS 3101:2006 12.7.4.2"),
            first=0.5 * s.d,
            spacing=0.5 * s.d,
            crushing=v / np.maximum(v_max, vc),
            too_thin=(v > vc) & (s.d < mm(150)),  # NZS 3101 12.7.4.1
        )

    def outer_punching(
        self, outer: Perimeter, p: Perimeter, s: PunchedSlab, m: Materials, load: PunchingLoad
    ) -> Num:
        b0 = step("b0_out", outer.length, "section")
        v = self._punching_stress(outer, b0, s.d, in_axes_of(outer, p, load))
        vc = self._beside_steel(self._punching_strength(outer, b0, s, m), m)
        return step("ratio_out", v / (self._phi_shear() * vc))

    def tendon_stress(self, s: Section, m: Materials, t: Tendons, x: Num, As: Num) -> TendonStress:
        if_bonded, if_unbonded = self.tendon_clauses
        clause = self.cite(if_bonded if t.bonded else if_unbonded)
        concrete = (s.b if s.bf is None else s.bf) * t.dp * self._fc(m)
        if t.bonded:
            k1 = step("k1", np.where(t.fpy >= 0.8999 * t.fpu, 0.28, 0.4), "", clause)
            k2 = step("k2", (t.Aps * t.fpu + As * self._fy(m)) / concrete, "", clause)
            fps = t.fpu * (1 - k1 * k2 / self.block(m).depth)
            # The formula knows no strain: a tendon near the neutral axis gains nothing.
            fps = np.minimum(fps, t.fpe + t.Ep * 0.003 * np.maximum(t.dp - x, 0) / x)
        else:
            slender = t.span / s.h > 35
            rise = mpa(70) + concrete / (np.where(slender, 300, 100) * t.Aps)
            rise = np.minimum(rise, np.where(slender, mpa(200), mpa(self.unbonded_rise)))
            fps = np.minimum(t.fpe + rise, t.fpy)
        # The formulae are for tendons stressed to at least half of their strength.
        fps = np.where(t.fpe >= 0.5 * t.fpu, np.maximum(fps, t.fpe), t.fpe)
        fps = step("fps", fps, "stress", clause)
        return TendonStress(fps, self._phi_flexure() * fps)

    @abstractmethod
    def _punching_stress(self, p: Perimeter, b0: Num, d: Num, load: PunchingLoad) -> Num: ...

    @abstractmethod
    def _punching_strength(self, p: Perimeter, b0: Num, s: PunchedSlab, m: Materials) -> Num:
        """The stress that the concrete resists without shear steel, before φ."""

    def _beside_steel(self, nominal: Num, m: Materials) -> Num:
        share = np.minimum(self._lambda(m) * root(self._fc(m)) / 6, nominal)
        return step("vc_steel", share, "stress", "NZS 3101:2006 12.7.3.5")

    def _block(self, m: Materials, alpha: Num, depth: Num, limit: Num, clause: str) -> Block:
        phi = self._phi_flexure()
        return Block(
            stress=step("φ·α·fc", phi * alpha * self._fc(m), "stress", clause),
            depth=depth,
            limit=limit,
            steel=step("φfy", phi * self._fy(m), "stress"),
            crushing=phi * 0.003 * m.Es,
            clause=clause,
        )

    def _cracking_moment(self, m: Materials, f_pe: Num, Z: Num, clause: str) -> Num:
        cracking = np.maximum(self.tensile_strength(self._fc(m)) + f_pe, 0) * Z
        return step("Mcr", cracking, "moment", clause)

    def _lambda(self, m: Materials) -> Num:
        return 1.0

    def _phi_flexure(self) -> Num:
        return step("φ", self.phi_flexure, "", self.cite(self.factors_clause))

    def _phi_shear(self) -> Num:
        return step("φ", self.phi_shear, "", self.cite(self.factors_clause))

    def _fc(self, m: Materials) -> Num:
        return np.minimum(m.fc, mpa(self.fc_range[1]))

    def _fy(self, m: Materials) -> Num:
        return np.minimum(m.fy, mpa(500))

    def _fyv(self, m: Materials) -> Num:
        return np.minimum(m.fyv, mpa(500))
