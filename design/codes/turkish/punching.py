"""Punching by TS 500-2000 8.3. It has no rules for shear steel, so those are after ACI 318."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ....model.arrays import Floats
from ....model.geometry import lengths
from ..mechanics import PunchesAtHalfDepth, in_axes_of
from ..perimeter import Perimeter
from ..records import Materials, PunchedSlab, Punching, PunchingLoad, PunchingSteel
from ..trace import Num, mm, step, value_of
from .reinforced import Ts500Reinforced

_CRACKED_SHARE = 0.5  # of fctd, beside shear steel and outside it


@dataclass(frozen=True)
class Ts500Punching(Ts500Reinforced, PunchesAtHalfDepth):
    def opening_reach(self, h: float, d: float) -> float:
        return 5 * d

    def effective_length(self, p: Perimeter, d: float = 0.0) -> float:
        """The length of perimeter that resists shear."""
        return _shortened(p).length

    def punching(
        self, p: Perimeter, s: PunchedSlab, m: Materials, load: PunchingLoad, steel: PunchingSteel
    ) -> Punching:
        clause = self.cite("8.3.1")
        u_p = step("up", self.effective_length(p), "section", clause)
        v = self._peak_stress(p, u_p, s.d, load)
        vc = step("vpr", self._fctd(m), "stress", clause)
        Av_s = (v - _CRACKED_SHARE * vc) * u_p / self._design_yield("fywd", m.fyv)
        return Punching(
            v=v,
            vc=vc,
            ratio=step("ratio", v / vc),
            Av_s=step("Av_s", np.where(v > vc, Av_s, 0.0), "steel_per_width"),
            first=0.5 * s.d,
            spacing=0.5 * s.d,
            crushing=v / step("v_max", 1.5 * vc, "stress", self.cite("8.3.2")),
            too_thin=(v > vc) & (s.h < mm(249.99)),  # 8.3.2, allowing for converted units
        )

    def outer_punching(
        self, outer: Perimeter, p: Perimeter, s: PunchedSlab, m: Materials, load: PunchingLoad
    ) -> Num:
        u_out = step("u_out", self.effective_length(outer), "section")
        v = self._peak_stress(outer, u_out, s.d, in_axes_of(outer, p, load))
        return step("ratio_out", v / (_CRACKED_SHARE * self._fctd(m)))

    def _peak_stress(self, p: Perimeter, u_p: Num, d: Num, load: PunchingLoad) -> Num:
        """V/(γ·up·d), with 0.4η of each moment spread linearly around the perimeter."""
        clause, short = self.cite("8.3.1"), _shortened(p)
        b_x, b_y = (
            step(f"b_{a}", max(w, 1.0), "section") for a, w in zip("xy", short.widths, strict=True)
        )
        x_c, y_c = (step(f"{a}_c", c, "section") for a, c in zip("xy", p.centroid, strict=True))
        eta_x = step("η_x", 1 / (1 + np.sqrt(b_y / b_x)), "", clause)
        eta_y = step("η_y", 1 / (1 + np.sqrt(b_x / b_y)), "", clause)
        Mx = step("Mv_x", 0.4 * eta_x * (load.Mx - load.V * x_c), "moment", clause)
        My = step("Mv_y", 0.4 * eta_y * (load.My - load.V * y_c), "moment", clause)
        # Per unit depth, since Wm has no d³ terms. The floor is for a straight perimeter.
        inverse = np.linalg.inv(short.inertia(1.0) + np.eye(2))
        slope_x, slope_y = (row[0] * value_of(Mx) + row[1] * value_of(My) for row in inverse)
        at_peak = np.tensordot(inverse, short.farthest(slope_x, slope_y), 1)
        # A moment about an axis through the peak has no stress there, and an endless modulus.
        W_x, W_y = (
            step(
                f"Wm_{a}",
                value_of(d) / np.where(np.abs(each) < 1e-15, 1e-15, each),
                "modulus",
                clause,
            )
            for a, each in zip("xy", at_peak, strict=True)
        )
        return step("vpd", load.V / (u_p * d) + Mx / W_x + My / W_y, "stress", clause)


def _shortened(p: Perimeter) -> Perimeter:
    """The perimeter, closed up as if its column were at most three times as long as it is wide."""
    box = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(p.column)))[:4]
    sides = np.diff(box[:3], axis=0)
    sizes = lengths(sides)
    excess = sizes.max() - 3 * sizes.min()
    if excess <= 0:
        return p
    along = sides[sizes.argmax()] / sizes.max()

    def closed_up(segments: Floats) -> Floats:
        shift = np.clip((segments - box.mean(axis=0)) @ along, -excess / 2, excess / 2)
        moved = segments - shift[..., None] * along
        kept = moved[lengths(moved[:, 1] - moved[:, 0]) > 0.01]
        # Openings may have left nothing but the middle of a long face.
        return np.asarray(kept if len(kept) else segments)

    return replace(p, segments=closed_up(p.segments), whole=closed_up(p.whole))
