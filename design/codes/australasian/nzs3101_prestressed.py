"""NZS 3101:2006 for prestressed members."""

import math
from dataclasses import dataclass

import numpy as np

from ..mechanics import FAR_OPENINGS, web
from ..perimeter import Perimeter
from ..records import (
    Materials,
    Member,
    Prestress,
    PunchedSlab,
    ServiceState,
    Shear,
    StressLimits,
    TendonLimits,
    Tendons,
)
from ..stress_block import Block, Section
from ..trace import Num, mpa, step, value_of
from .common import root
from .nzs3101 import Nzs3101Reinforced


@dataclass(frozen=True)
class Nzs3101(Nzs3101Reinforced):
    prestress_clear_of_edges = 4.0
    prestress_classes = ("u", "t", "c")
    least_precompression = 0.9
    tendon_clauses = ("19.3.6.4", "19.3.6.4")
    unbonded_rise = 420.0
    stand_ins = {  # noqa: RUF012
        "opening_reach": FAR_OPENINGS,
        "outer_punching": "the slab outside punching steel is held to √fc/6, as in ACI 318",
        "stress_limits": "tension in a two-way slab is limited to 0.5√fc, as in ACI 318",
        "prestressed_minimum": "bonded bars in prestressed slabs follow ACI 318",
    }

    def prestressed_block(self, m: Materials) -> Block:
        block = self.block(m)
        limit = np.minimum(block.limit, 0.003 / (0.003 + 0.0044))
        return block._replace(limit=step("c/d_p", limit, "", self.cite("19.3.6.6.2")))

    def stress_limits(self, member: Member, m: Materials, fci: Num, kind: str) -> StressLimits:
        clause, fc = self.cite("19.3.3.5"), self._fc(m)
        factor = 0.5 if member == "slab" else {"u": 0.7, "t": 1.0, "c": math.inf}[kind]
        uncapped = math.inf if factor == math.inf else 1.0
        return StressLimits(
            transfer_compression=step("fci_limit", 0.6 * fci, "stress", clause),
            transfer_tension=step("fti_limit", 0.25 * root(fci), "stress", clause),
            service_compression=step("fc_limit", uncapped * 0.6 * fc, "stress", clause),
            service_tension=step(
                "ft_limit",
                factor * root(fc),
                "stress",
                "stand-in from ACI 318" if member == "slab" else clause,
            ),
            sustained_compression=step("fc_sustained", uncapped * 0.45 * fc, "stress", clause),
        )

    def tendon_limits(self, fpu: Num, fpy: Num) -> TendonLimits:
        """19.3.3.6.1."""
        return TendonLimits(np.minimum(0.8 * fpu, 0.94 * fpy), np.minimum(0.7 * fpu, 0.82 * fpy))

    def prestressed_minimum(
        self, member: Member, s: Section, m: Materials, t: Tendons, state: ServiceState
    ) -> Num:
        clause = self.cite("19.3.6.7")
        least: Num = 0.004 * state.Act if member == "beam" else 0.0
        if t.bonded:
            cracking = self._cracking_moment(m, state.f_pe, state.Z, "")
            wanted = np.where(t.dp > s.centroid_depth, 1.2 * cracking, 0.0)
            least = step("As_1.2Mcr", self.prestressed_flexure(s, m, t, wanted).As, "steel")
        if member == "slab":
            in_span = state.tension_force / (0.5 * np.minimum(m.fy, mpa(420)))
            in_span = np.where(state.tension > 0.17 * root(self._fc(m)), in_span, 0.0)
            least = np.maximum(least, np.where(state.over_column, 0.00075 * state.Acf, in_span))
        return step("As_min", least, "steel", clause)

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
        clause, strength = self.cite("19.3.11.2.1"), self._lambda(m) * root(self._fc(m))
        s = s._replace(d=step("d_v", np.maximum(t.dp, 0.8 * s.h), "section"))
        arm = step("V·dp/M", np.minimum(p.V_load * t.dp / np.maximum(p.M_load, 1.0), 1), "", clause)
        vc = np.clip(strength / 20 + mpa(5) * arm, 0.14 * strength, 0.4 * strength)
        simple = self._phi_shear() * step("vc", vc, "stress", clause) * web(s) * s.d
        # That resists the loads' shear alone, so the tendons' share of V is taken off it.
        simple = np.maximum(simple - np.maximum(p.V_load - V, 0), 0)
        # With less prestress than this the member counts as a reinforced one.
        applies = t.Aps * t.fpe >= 0.4 * (t.Aps * t.fpu + As * self._fy(m))
        plain = self._concrete_shear(s, m, p.fpc * s.area, As)
        Vc = step("φVc", np.where(applies, simple, self._depth_factor(s) * plain), "force", clause)
        return self._links(member, s, m, V, Vc, np.where(applies, Vc, plain))

    def _punching_strength(self, p: Perimeter, b0: Num, s: PunchedSlab, m: Materials) -> Num:
        """The prestressed formula keeps the bounds of its ACI 318 parent, and the size effect."""
        plain, clause = super()._punching_strength(p, b0, s, m), self.cite("19.3.11.2.4")
        if p.position != "interior" or not np.any(value_of(s.precompression)):
            return plain
        beta = step("βp", np.minimum((40 * s.d / b0 + 1.5) / 12, 0.29), "", clause)
        stressed = self._size_factor(s) * beta * self._lambda(m) * root(np.minimum(m.fc, mpa(35)))
        stressed = stressed + 0.3 * np.minimum(s.precompression, mpa(3.5))
        stressed = np.maximum(step("vc_p", stressed, "stress", clause), plain)
        return np.where(s.precompression >= mpa(self.least_precompression), stressed, plain)
