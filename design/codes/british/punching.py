"""BS 8110 at columns: punching and moment transfer."""

import math
from dataclasses import dataclass

import numpy as np

from ....model.arrays import Floats
from ....model.geometry import left_of
from ..mechanics import in_axes_of
from ..perimeter import Perimeter
from ..records import Materials, PunchedSlab, Punching, PunchingLoad, PunchingSteel, Transfer
from ..trace import Num, mm, step, value_of
from .reinforced import Bs8110Reinforced

_CORNERS = {"interior": 4, "edge": 2, "corner": 1}


@dataclass(frozen=True)
class Bs8110Punching(Bs8110Reinforced):
    perimeter_offset = 1.5
    perimeter_corners = "square"
    # Rows at 0.5d and 1.25d serve the perimeter at 1.5d, and the next one is at 2.25d (3.7.7.6).
    outer_offset = 1.0
    footing_offsets = (0.5, 0.75, 1.0, 1.25)

    def opening_reach(self, h: float, d: float) -> float:
        return 6 * d  # 3.7.7.7

    def punching(
        self, p: Perimeter, s: PunchedSlab, m: Materials, load: PunchingLoad, steel: PunchingSteel
    ) -> Punching:
        u = step("u", p.length, "section", self.cite("3.7.7.6"))
        V_eff = self._effective_shear("", p, p.widths, load.V, load.Mx, load.My)
        v = step("v", V_eff / (u * s.d), "stress", self.cite("3.7.7.3"))
        vc, linked = (self._punching_strength(p, s, m, links=links) for links in (False, True))
        ratio = step("ratio", v / vc)

        face = self.cite("3.7.6.4")
        V_face = self._effective_shear(",0", p, p.column_widths, load.V_face, load.Mx, load.My)
        u0 = step("u0", _face_length(p), "section", face)
        v_face = step("v0", V_face / (u0 * s.d), "stress", face)

        clause = self.cite("3.7.7.5")
        # The two equations meet at 1.6vc, so the larger is always the one that applies.
        carried = np.maximum(np.maximum(v - linked, 5 * (0.7 * v - linked)), self._v_rows(m))
        carried = step("v_s", carried, "stress", clause)
        # They give the area in a zone 1.5d wide.
        Av_s = np.where(v > vc, carried * u / (1.5 * self._design_yield("fyvd", m.fyv)), 0.0)
        crushing = np.maximum(v_face / self._v_max(m), v / (2 * linked))
        return Punching(
            v=v,
            vc=vc,
            ratio=ratio,
            Av_s=step("Av_s", Av_s, "steel_per_width", clause),
            first=0.5 * s.d,
            spacing=0.75 * s.d,
            crushing=step("crushing", crushing, "", clause),
            too_thin=(v > vc) & (s.h < mm(200)),
        )

    def outer_punching(
        self, outer: Perimeter, p: Perimeter, s: PunchedSlab, m: Materials, load: PunchingLoad
    ) -> Num:
        V, Mx, My, _ = in_axes_of(outer, p, load)
        V_eff = self._effective_shear(",out", outer, outer.widths, V, Mx, My)
        u = step("u_out", outer.length, "section", self.cite("3.7.7.6"))
        vc = self._punching_strength(outer, s, m, links=False)
        return step("ratio_out", V_eff / (u * s.d * vc), "", self.cite("3.7.7.6"))

    def rails(self, p: Perimeter, last_row: Perimeter, d: float) -> int:
        """3.7.7.6: legs at most 1.5d apart along a row."""
        gaps = math.ceil(last_row.length / (1.5 * d))
        # A row that ends at free edges has a rail more than it has gaps.
        return gaps if p.position == "interior" else gaps + 1

    def least_row_steel(self, last_row: Perimeter, m: Materials) -> Num:
        """The minimum of 3.7.7.5 on the outermost reinforced perimeter.

        That has square corners and lies 0.25d past the row: an eighth of the row's offset at most,
        once there is a third row.
        """
        squaring = (2 * 1.125 - math.pi / 2) * last_row.offset * _CORNERS[last_row.position]
        u = last_row.length + squaring * last_row.unshaded_share
        return self._v_rows(m) * u / (1.5 * self._design_yield("fyvd", m.fyv))

    def moment_transfer(self, p: Perimeter, s: PunchedSlab) -> Transfer:
        """3.7.4.2: towards a free edge, a narrow band carries the whole moment."""
        usual, clause = super().moment_transfer(p, s), self.cite("3.7.4.2")
        if p.position == "interior":
            return usual
        corner, whole = p.position == "corner", step("γf", 1.0, "", clause)
        reach = p.column_widths.min() if corner else p.column_widths[0]
        beside = step("beside", float(reach) / 2, "section", clause)
        return Transfer(whole, whole if corner else usual.share_y, beside)

    def _effective_shear(
        self, suffix: str, p: Perimeter, widths: Floats, V: Num, Mx: Num, My: Num
    ) -> Num:
        # A perimeter that is one straight line has no width of its own across it.
        x, y = (
            step(axis + suffix, float(width), "section")
            for axis, width in zip("xy", np.maximum(widths, p.column_widths), strict=True)
        )
        interior = V + 1.5 * np.maximum(np.abs(Mx) / y, np.abs(My) / x)
        if p.position == "interior":
            return step("Veff" + suffix, interior, "force", self.cite("3.7.6.2"))
        V_eff = 1.25 * V + 1.5 * np.abs(My) / x if p.position == "edge" else 1.25 * V
        if not _is_flush(p):
            # The plain 1.25V relies on a flush edge to limit the moment that the slab can deliver.
            V_eff = np.maximum(V_eff, interior)
        return step("Veff" + suffix, V_eff, "force", self.cite("3.7.6.3"))

    def _punching_strength(self, p: Perimeter, s: PunchedSlab, m: Materials, *, links: bool) -> Num:
        vc = self._vc(m, s.d, s.rho, links=links) + 0.6 * np.minimum(s.precompression, 0)
        if p.offset < 1.49 * value_of(s.d):
            vc = vc * 1.5 * s.d / step("av", max(p.offset, 1.0), "section")
        name = "vc,p,links" if links else "vc,p"
        return step(name, np.maximum(vc, 1e-3), "stress", self.cite("3.7.7.4"))

    def _v_rows(self, m: Materials) -> Num:
        """The least stress that punching steel is designed for."""
        return self._v_links(m)


def _is_flush(p: Perimeter) -> bool:
    """Whether the slab ends at the column, on one side or on two adjoining ones."""
    opposed = len(p.edges) == 2 and p.edges[0] @ p.edges[1] < -0.7
    return len(p.edges) == (1 if p.position == "edge" else 2) and not (opposed or p.overhang > 25)


def _face_length(p: Perimeter) -> float:
    """The column's outline, less its faces towards free edges and what openings shade."""
    c1, c2 = p.column_widths
    by_position = {"interior": 0.0, "edge": c2, "corner": c1 + c2}[p.position]
    by_edges = sum(np.ptp(p.column @ left_of(edge)) for edge in p.edges)
    share = max(1 - max(by_position, by_edges) / (2 * (c1 + c2)), 0.1)
    return float(min(share * p.column_length * p.unshaded_share, p.length))
