"""CSA A23.3-14: punching, and the detailing of two-way slabs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....model.arrays import Floats
from ....model.geometry import left_of, lengths
from .. import thickness
from ..mechanics import PunchesAtHalfDepth, eccentric_shear_stress, in_axes_of, transfer_by_bending
from ..perimeter import Perimeter
from ..records import Materials, PunchedSlab, Punching, PunchingLoad, PunchingSteel, Transfer
from ..thickness import BeamPanel
from ..trace import Num, mm, mpa, step, value_of
from .sections import CsaSections

_ALPHA_S = {"interior": 4, "edge": 3, "corner": 2}


@dataclass(frozen=True)
class CsaSlabs(CsaSections, PunchesAtHalfDepth):
    least_precompression = 0.8

    phi_p: float = 0.9

    def opening_reach(self, h: float, d: float) -> float:
        return 10 * h  # 13.3.3.4

    def punching(
        self, p: Perimeter, s: PunchedSlab, m: Materials, load: PunchingLoad, steel: PunchingSteel
    ) -> Punching:
        p = _with_overhang_cut(p, value_of(s.d))
        b0 = step("b0", p.length, "section", self.cite("13.3.3"))
        v = eccentric_shear_stress(p, b0, s.d, load, self.cite("13.3.5"))
        vc = self._vc(p, b0, s, m)

        studs = steel == "studs"
        clause = self.cite("13.3.8" if studs else "13.3.9")
        with_steel = np.minimum((0.28 if studs else 0.19) * self._shear_strength(m), vc)
        with_steel = step("vc_steel", with_steel, "stress", clause)
        uncapped = self._lambda(m) * self._phi_c() * self._root(m.fc)
        v_max = step("v_max", (0.75 if studs else 0.55) * uncapped, "stress", clause)
        Av_s = np.where(v > vc, (v - with_steel) * b0 / (self._phi_s() * self._fyt(m)), 0.0)
        return Punching(
            v=v,
            vc=vc,
            ratio=step("ratio", v / vc),
            Av_s=step("Av_s", Av_s, "steel_per_width", clause),
            first=(0.4 if studs else 0.25) * s.d,
            spacing=(np.where(v <= 0.56 * uncapped, 0.75, 0.5) if studs else 0.5) * s.d,
            crushing=v / np.maximum(v_max, vc),
            too_thin=(v > vc) & (s.h < mm(120 if studs else 300)),
        )

    def _vc(self, p: Perimeter, b0: Num, s: PunchedSlab, m: Materials) -> Num:
        clause = self.cite("13.3.4.1")
        beta, alpha = step("βc", p.aspect, "", clause), step("αs", _ALPHA_S[p.position], "", clause)
        factor = np.minimum(np.minimum(0.19 * (1 + 2 / beta), 0.19 + alpha * s.d / b0), 0.38)
        vc = factor * self._shear_strength(m)
        if p.position == "interior" and np.any(value_of(s.precompression)):
            stressed = np.maximum(vc, self._prestressed_vc(alpha * s.d / b0, s, m))
            vc = np.where(s.precompression >= mpa(self.least_precompression), stressed, vc)
        size = np.minimum(mm(1300) / (mm(1000) + s.d), 1)
        return step("vc", step("k_d", size, "", self.cite("13.3.4.3")) * vc, "stress", clause)

    def _prestressed_vc(self, compactness: Num, s: PunchedSlab, m: Materials) -> Num:
        clause = self.cite("18.12.3")
        strength = self._lambda(m) * self._phi_c() * self._root(np.minimum(m.fc, mpa(35)))
        beta = step("βp", np.minimum(0.15 + compactness, 0.33), "", clause)
        gain = self._phi_p() * np.clip(s.precompression, 0, mpa(3.5)) / (0.33 * strength)
        return step("vc_p", beta * strength * np.sqrt(1 + gain), "stress", clause)

    def outer_punching(
        self, outer: Perimeter, p: Perimeter, s: PunchedSlab, m: Materials, load: PunchingLoad
    ) -> Num:
        clause = self.cite("13.3.7.4")
        b0 = step("b0_out", outer.length, "section", clause)
        v = eccentric_shear_stress(outer, b0, s.d, in_axes_of(outer, p, load), self.cite("13.3.5"))
        ratio = v / step("vc_out", 0.19 * self._shear_strength(m), "stress", clause)
        # However low the stress, the steel runs 2d from the face; this lies d/2 beyond it.
        short = 2.5 * s.d / step("reach", _reach(outer), "section", clause)
        return step("ratio_out", np.where(short > 1, np.maximum(ratio, short), ratio))

    def moment_transfer(self, p: Perimeter, s: PunchedSlab) -> Transfer:
        return transfer_by_bending(_with_overhang_cut(p, value_of(s.d)), s, self.cite("13.10.2"))

    def effective_length(self, p: Perimeter, d: float) -> float:
        return _with_overhang_cut(p, d).length

    def bar_spacing(self, h: float, at_peak: bool) -> float:
        return min(1.5 * h, 250.0) if at_peak else min(3 * h, 500.0)  # 13.10.4

    def anchorage(self, bar: float, m: Materials, poor_bond: bool) -> float:
        """12.2.3, for uncoated bars at least two diameters apart."""
        factor = (1.3 if poor_bond else 1.0) * (1.3 if self._lambda(m) < 1 else 1.0)
        factor *= 0.8 if bar <= 20 else 1.0
        return float(max(0.45 * factor * m.fy / min(math.sqrt(m.fc), 8) * bar, 300))

    def integrity_steel(self, V_service: float, m: Materials, bar: float) -> float:
        """13.10.6 asks 2V/fy over all faces, and bars cross as few as two of them."""
        return float(max(V_service / self._fy(m), math.pi * bar**2 / 2))

    def deflection_limits(self) -> tuple[float, float]:
        """Table 9.3. Its span/240 is for the part after attachment, but is held to the total."""
        return 240.0, 480.0

    def least_thickness(
        self, clear_span: float, m: Materials, drops: bool, exterior: bool
    ) -> float:
        """13.2.3, without edge beams. What a drop earns depends on its size, and is left out."""
        return max((1.1 if exterior else 1.0) * thickness.csa(clear_span, float(m.fy)), 120)

    def least_thickness_on_beams(self, panel: BeamPanel, m: Materials) -> float:
        """13.2.5."""
        least = thickness.csa(panel.clear_span, float(m.fy), aspect=panel.aspect, alpha=panel.alpha)
        return max(least, 120)

    def _phi_p(self) -> Num:
        return step("φp", self.phi_p, "", self.cite("8.4.3"))


def _with_overhang_cut(p: Perimeter, d: float) -> Perimeter:
    """13.3.3.3: a perimeter that runs to a free edge counts no more than d past the column."""
    segments, whole = p.segments, p.whole
    for edge in p.edges:
        limit = float((p.column @ edge).max()) + d
        segments, whole = _up_to(segments, edge, limit), _up_to(whole, edge, limit)
    return replace(p, segments=segments, whole=whole) if len(segments) else p


def _up_to(segments: Floats, direction: Floats, limit: float) -> Floats:
    """The parts of segments that lie no farther than `limit` along a direction."""
    beyond = segments @ direction - limit
    kept = beyond.min(axis=1) < -0.01
    segments, beyond = segments[kept], beyond[kept]
    share = np.maximum(beyond, 0) / np.maximum(np.ptp(beyond, axis=1), 1e-9)[:, None]
    return np.asarray(segments + share[..., None] * (segments[:, ::-1] - segments))


def _reach(p: Perimeter) -> float:
    """From the column's face to the side of the perimeter that stands farthest off."""
    along = p.whole[:, 1] - p.whole[:, 0]
    outward = -left_of(along) / lengths(along)[:, None]
    gaps = (outward * p.whole[:, 0]).sum(axis=1) - (p.column @ outward.T).max(axis=0)
    return max(float(gaps.max()), 1.0)
