"""AS 3600: the rules that its 2001 and 2009 editions share."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..mechanics import cage, web
from ..perimeter import Perimeter
from ..records import (
    Materials,
    Member,
    Prestress,
    PunchedSlab,
    PunchingLoad,
    ServiceState,
    Shear,
    StressLimits,
    Tendons,
    Torsion,
)
from ..stress_block import Section
from ..trace import Num, constant, mm, mpa, step
from .common import Australasian, root


@dataclass(frozen=True)
class As3600(Australasian):
    # "controlled" relies on bonded steel near the face, which `prestressed_minimum` provides.
    prestress_classes = ("controlled", "uncracked")
    unbonded_rise = 400.0
    stand_ins = {  # noqa: RUF012
        "least_row_steel": "punching steel and the slab outside it follow NZS 3101, with φ = 0.7",
        "opening_reach": "openings within 10h of a column shorten its perimeter",
        "minimum_steel": "minimum steel is that for bending, without shrinkage steel (9.4.3)",
        "tendon_stress": "unbonded tendons are accepted, though the code limits them to slabs "
        "on ground",
    }

    minimum_clause: ClassVar[str]
    transfer_clause: ClassVar[str]
    beam_minimum: ClassVar[float]  # αb of a rectangle
    torsion_modulus: ClassVar[float]  # Jt over x²y
    least_size_factor: ClassVar[float]  # β1 without links
    slab_tension: ClassVar[float]  # over √fc

    def minimum_steel(self, member: Member, s: Section, m: Materials) -> Num:
        if member == "slab":
            # Every slab is taken as one on columns, which needs the most.
            least = self._slab_ratio(s, m) * s.area * s.d / s.h
            return step("As_min", least, "steel", self.cite("9.1.1"))
        clause, alpha = self.cite(self.minimum_clause), self.beam_minimum
        if s.bf is not None:
            alpha = alpha / 0.2 * _flanged_factor(s)
        least = step("αb", alpha, "", clause) * self._cracking_ratio(s, m) * web(s) * s.d
        return step("As_min", least, "steel", clause)

    def shear(
        self, member: Member, s: Section, m: Materials, V: Num, M: Num, N: Num, As: Num
    ) -> Shear:
        Vc, with_links = self._concrete_shears(s, m, N, As)
        return self._links(member, s, m, V, step("φVuc", Vc, "force"), with_links)

    def torsion(
        self, s: Section, c: Num, m: Materials, T: Num, V: Num, M: Num, N: Num, As: Num
    ) -> Torsion:
        phi, fyv, clause = self._phi_shear(), self._fyv(m), self.cite("8.3.5")
        shear, T_uc = self.shear("beam", s, m, V, M, N, As), self.compatibility_torque(s, c, m)
        T_max = step("φTu.max", phi * 0.2 * self._fc(m) * self._jt(s), "moment", self.cite("8.3.3"))
        both = step("T/φTuc+V/φVuc", T / T_uc + V / np.maximum(shear.Vc, 1), "", self.cite("8.3.4"))
        counts = (0.25 * T_uc < T) & (both > np.where(_is_shallow(s), 1.0, 0.5))

        width, height = cage(s, c)
        A_t = step("At", width * height, "steel", clause)
        u_t = step("ut", 2 * (width + height), "section", self.cite("8.3.6"))
        tan = step("tanθt", _strut_slope(T, T_uc, T_max), "", clause)
        At_s = np.where(counts, T * tan / (phi * 2 * fyv * A_t), 0.0)
        At_s = step("At_s", At_s, "steel_per_width", clause)
        # The clause gives half of this to each chord.
        Al = step("Al", At_s * fyv / self._fy(m) * u_t / tan**2, "steel", self.cite("8.3.6"))

        # The interaction of 8.3.4(b) leaves the concrete no share of the shear.
        slope = self._shear_slope(s, m, V, self._concrete_shears(s, m, N, As)[1])
        links = 2 * At_s + V * slope / (phi * fyv * s.d)
        ties = self._least_ties(s, m, width, height)
        ties = step("At_s_min", ties, "steel_per_width", self.cite("8.3.7"))
        links = np.maximum(links, np.maximum(2 * ties, self._least_links(s, m)))
        Al_design = np.where(counts, np.maximum(Al, ties * u_t * fyv / self._fy(m)), 0.0)
        struts = step("struts", T / T_max + V / self._most_shear(s, m), "", self.cite("8.3.3"))
        return Torsion(
            At_s=At_s,
            Al=Al,
            links=step("links", np.where(counts, links, shear.Av_s), "steel_per_width"),
            Al_design=step("Al_design", Al_design, "steel", self.cite("8.3.7")),
            fails=struts > 1,
        )

    def compatibility_torque(self, s: Section, c: Num, m: Materials) -> Num:
        """8.3.2 asks only for the minimum ties; designing for the cracking torque brings them."""
        T_uc = self._phi_shear() * 0.3 * root(self._fc(m)) * self._jt(s)
        return step("φTuc", T_uc, "moment", self.cite("8.3.5"))

    def stress_limits(self, member: Member, m: Materials, fci: Num, kind: str) -> StressLimits:
        clause = self.cite("9.4.2" if member == "slab" else "8.6.2")
        controlled = self.slab_tension if member == "slab" else 0.6
        factor = controlled if kind == "controlled" else 0.25
        return StressLimits(
            transfer_compression=step(
                "fci_limit", 0.5 * fci, "stress", self.cite(self.transfer_clause)
            ),
            transfer_tension=step("fti_limit", factor * root(fci), "stress"),
            service_compression=np.inf,
            service_tension=step("ft_limit", factor * root(self._fc(m)), "stress", clause),
            sustained_compression=np.inf,
        )

    def prestressed_minimum(
        self, member: Member, s: Section, m: Materials, t: Tendons, state: ServiceState
    ) -> Num:
        """Strength of 1.2 Mcr before φ, and bonded steel near a face that may crack."""
        clause = self.cite(self.minimum_clause)
        wanted = self._phi_flexure() * 1.2 * self._cracking_moment(m, state.f_pe, state.Z, clause)
        wanted = np.where((t.dp > s.centroid_depth) | (state.tension > 0), wanted, 0.0)
        strength = step("As_1.2Mcr", self.prestressed_flexure(s, m, t, wanted).As, "steel", clause)
        bare = state.tension > 0.25 * root(self._fc(m))
        if t.bonded:
            bare = bare & (t.dp < 0.75 * s.h)
        cracks = np.where(bare, self.minimum_steel(member, s, m), 0.0)
        return step("As_min", np.maximum(strength, cracks), "steel", clause)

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
        phi, clause = self._phi_shear(), self.cite("8.2.7.2")
        if t.bonded:
            As = As + np.where(t.dp > s.centroid_depth, t.Aps, 0.0)
        s = s._replace(d=step("do", np.maximum(t.dp, 0.8 * s.h), "section"))
        V_o = p.Z * np.maximum(p.f_pe, 0) * p.V_load / np.maximum(p.M_load, 1.0)
        V_o = step("Vo", V_o, "force", clause)
        f_t = 0.33 * root(self._fc(m))
        V_t = 2 / 3 * web(s) * s.h * np.sqrt(f_t * np.maximum(f_t + p.fpc, 0))
        V_t = step("Vt", V_t, "force", clause)
        # V holds the whole of the tendons' lift, but the code counts it as a resistance, with φ.
        P_v = step("Pv", np.maximum(p.V_load - V, 0), "force", clause)
        Vc, with_links = (
            np.maximum(np.minimum(cracked + phi * V_o, phi * V_t) - (1 - phi) * P_v, 0)
            for cracked in self._concrete_shears(s, m, 0.0, As)
        )
        return self._links(member, s, m, V, step("φVuc", Vc, "force", clause), with_links)

    def bar_spacing(self, h: float, at_peak: bool) -> float:
        return min(2 * h, 300.0)  # 9.4.1

    def deflection_limits(self) -> tuple[float, float]:
        return 250.0, 500.0

    @abstractmethod
    def _slab_ratio(self, s: Section, m: Materials) -> Num: ...

    @abstractmethod
    def _fcv(self, m: Materials) -> Num: ...

    @abstractmethod
    def _nominal_links(self, m: Materials) -> tuple[Num, Num]:
        """As stresses on the web: the minimum links' force, and the shear that they add."""

    @abstractmethod
    def _least_ties(self, s: Section, m: Materials, width: Num, height: Num) -> Num: ...

    def _cracking_ratio(self, s: Section, m: Materials) -> Num:
        return (s.h / s.d) ** 2 * self.tensile_strength(self._fc(m)) / self._fy(m)

    def _concrete_shears(self, s: Section, m: Materials, N: Num, As: Num) -> tuple[Num, Num]:
        """φVuc without links, and with them."""
        clause, area = self.cite("8.2.7.1"), web(s) * s.d
        axial = 1 + N / (np.where(N >= 0, mpa(14), mpa(3.5)) * s.area)
        axial = step("β2", np.maximum(axial, 0), "", clause)
        fcv = step("fcv", self._fcv(m), "stress", clause)
        basic = self._phi_shear() * axial * area * fcv * np.cbrt(As / area)
        size = 1.1 * (1.6 - s.d / mm(1000))
        return (
            step("β1", np.maximum(size, self.least_size_factor), "", clause) * basic,
            step("β1_links", np.maximum(size, 1.1), "", clause) * basic,
        )

    def _links(
        self, member: Member, s: Section, m: Materials, V: Num, Vc: Num, with_links: Num
    ) -> Shear:
        with_links = step("φVuc_links", with_links, "force")
        slope = self._shear_slope(s, m, V, with_links)
        needed = (V - with_links) * slope / (self._phi_shear() * self._fyv(m) * s.d)
        wanted = Vc < V
        if member == "beam":
            wanted = (np.where(_is_shallow(s), Vc, Vc / 2) < V) | (s.h > mm(750))  # 8.2.5
        Av_s = np.where(wanted, np.maximum(needed, self._least_links(s, m)), 0.0)
        Av_s = step("Av_s", Av_s, "steel_per_width", self.cite("8.2.10"))
        return Shear(Vc, Av_s, self._most_shear(s, m) < V)

    def _shear_slope(self, s: Section, m: Materials, V: Num, Vc: Num) -> Num:
        V_min = Vc + self._phi_shear() * self._nominal_links(m)[1] * web(s) * s.d
        V_min = step("φVu.min", V_min, "force", self.cite("8.2.9"))
        slope = _strut_slope(V, V_min, self._most_shear(s, m))
        return step("tanθv", slope, "", self.cite("8.2.10"))

    def _most_shear(self, s: Section, m: Materials) -> Num:
        most = self._phi_shear() * 0.2 * self._fc(m) * web(s) * s.d
        return step("φVu.max", most, "force", self.cite("8.2.6"))

    def _least_links(self, s: Section, m: Materials) -> Num:
        least = self._nominal_links(m)[0] * web(s) / self._fyv(m)
        return step("Av_s_min", least, "steel_per_width", self.cite("8.2.8"))

    def _jt(self, s: Section) -> Num:
        x, y = np.minimum(web(s), s.h), np.maximum(web(s), s.h)
        return step("Jt", self.torsion_modulus * x**2 * y, "modulus", self.cite("8.3.3"))

    def _punching_stress(self, p: Perimeter, b0: Num, d: Num, load: PunchingLoad) -> Num:
        """9.2.4(a) multiplied out, so that a moment with no shear still has a stress."""
        clause = self.cite("9.2.4(a)")
        # A straight perimeter has no size across itself, so the column's stands for it.
        sizes = np.maximum(np.maximum(p.widths, p.column_widths), 1.0)
        a_x, a_y = (step(f"a_{axis}", a, "section") for axis, a in zip("xy", sizes, strict=True))
        along_x, along_y = np.abs(load.Mx) / a_x, np.abs(load.My) / a_y
        # A round column has no axes to take in turn.
        either = np.hypot if p.is_round and p.position == "interior" else np.maximum
        v_M = step("v_M", either(along_x, along_y) / (8 * d**2), "stress", clause)
        return step("v", load.V / (b0 * d) + v_M, "stress", clause)

    def _punching_strength(self, p: Perimeter, b0: Num, s: PunchedSlab, m: Materials) -> Num:
        clause = self.cite("9.2.3")
        factor = np.minimum(0.17 * (1 + 2 / step("βh", p.aspect, "", clause)), 0.34)
        fcv = step("fcv", factor * root(self._fc(m)), "stress", clause)
        return step("vc", np.maximum(fcv + 0.3 * s.precompression, 1e-3), "stress", clause)


def _is_shallow(s: Section) -> Num:
    return s.h <= np.maximum(mm(250), web(s) / 2)


def _strut_slope(action: Num, low: Num, high: Num) -> Num:
    """The tangent of an angle that grows from 30° to 45° between two values of an action."""
    share = np.clip((action - low) / np.maximum(high - low, 1.0), 0, 1)
    return np.tan(constant(np.pi / 6, "30°") + constant(np.pi / 12, "15°") * share)


def _flanged_factor(s: Section) -> Num:
    """αb of the 2009 edition. A narrow compression face means that the flange is in tension."""
    ratio = np.maximum(s.b, s.bf) / web(s)
    sagging = np.maximum(0.2 + (ratio - 1) * (0.4 * s.hf / s.h - 0.18), 0.2 * ratio**0.25)
    hogging = 0.2 + (ratio - 1) * (0.25 * (s.h - s.hf) / s.h - 0.08)
    return np.where(s.bf >= s.b, sagging, np.maximum(hogging, 0.2 * ratio ** (2 / 3)))
