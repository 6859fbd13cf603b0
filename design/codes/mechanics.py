"""The mechanics of punching, webs and torsion that several families of codes share."""

import math
from dataclasses import dataclass

import numpy as np

from .base import Code
from .perimeter import Perimeter
from .records import LIGHTWEIGHT_BELOW, PunchedSlab, PunchingLoad, Transfer
from .stress_block import Section
from .trace import Num, constant, mm, mpa, step, value_of

FAR_OPENINGS = (
    "only openings within 10h of a column shorten its perimeter; "
    "those further along its column strips are not checked"
)


@dataclass(frozen=True)
class PunchesAtHalfDepth(Code):
    """A square perimeter at d/2, with rails square to the column's faces, as in ACI 318."""

    perimeter_offset = 0.5
    perimeter_corners = "square"
    outer_offset = 0.5
    outer_shape = "chamfered"

    def rails(self, p: Perimeter, last_row: Perimeter, d: float) -> int:
        """A rail at each corner of each face that has slab beyond it, and at most 2d between."""
        along_x, along_y = (math.ceil(width / (2 * d)) + 1 for width in p.column_widths)
        faces_x, faces_y = {"interior": (2, 2), "edge": (2, 1), "corner": (1, 1)}[p.position]
        return int(faces_x * along_x + faces_y * along_y)


def root_mpa(fc: Num) -> Num:
    """The square root of a strength in MPa, as a stress."""
    return np.sqrt(fc / mpa(1)) * mpa(1)


def is_light(unit_weight: Num) -> Num:
    """Whether concrete is lightweight. A weight of zero only leaves out self-weight, so is not."""
    return (unit_weight > 0) & (unit_weight < constant(LIGHTWEIGHT_BELOW, "21.2 kN/m³"))


def eccentric_shear_stress(p: Perimeter, b0: Num, d: Num, load: PunchingLoad, clause: str) -> Num:
    """The peak of a stress that varies linearly around the perimeter.

    The product of inertia is kept: without it the stresses on an L do not balance the moments.
    """
    b_x, b_y = (step(f"b_{a}", max(w, 1.0), "section") for a, w in zip("xy", p.widths, strict=True))
    x_c, y_c = (step(f"{a}_c", c, "section") for a, c in zip("xy", p.centroid, strict=True))
    gamma_x = step("γv_x", 1 - 1 / (1 + 2 / 3 * np.sqrt(b_x / b_y)), "", clause)
    gamma_y = step("γv_y", 1 - 1 / (1 + 2 / 3 * np.sqrt(b_y / b_x)), "", clause)
    Mx = step("Mv_x", gamma_x * (load.Mx - load.V * x_c), "moment", clause)
    My = step("Mv_y", gamma_y * (load.My - load.V * y_c), "moment", clause)
    # A straight perimeter has no inertia across itself; the floor keeps its ratio finite.
    inertia = p.inertia(value_of(d)) + 1e3 * np.eye(2)
    J_x, J_y = step("J_x", inertia[0, 0], "inertia"), step("J_y", inertia[1, 1], "inertia")
    J_xy = step("J_xy", inertia[0, 1].round(0), "inertia")
    slope_x, slope_y = Mx * J_y - My * J_xy, My * J_x - Mx * J_xy
    x, y = p.farthest(value_of(slope_x), value_of(slope_y))
    x, y = step("x", x, "section"), step("y", y, "section")
    from_moments = (slope_x * x + slope_y * y) / (J_x * J_y - J_xy**2)
    return step("v", load.V / (b0 * d) + step("v_M", from_moments, "stress"), "stress", clause)


def in_axes_of(outer: Perimeter, p: Perimeter, load: PunchingLoad) -> PunchingLoad:
    """A load in the axes of `p`, turned to those of `outer`."""
    Mx, My = (a * load.Mx + b * load.My for a, b in (outer.axes @ p.axes.T).round(12))
    return load._replace(Mx=Mx, My=My)


def transfer_by_bending(
    p: Perimeter, s: PunchedSlab, clause: str, band_clause: str = ""
) -> Transfer:
    b_x, b_y = np.maximum(p.widths, 1.0)
    return Transfer(
        step("γf_x", 1 / (1 + 2 / 3 * math.sqrt(b_x / b_y)), "", clause),
        step("γf_y", 1 / (1 + 2 / 3 * math.sqrt(b_y / b_x)), "", clause),
        step("beside", 1.5 * s.h, "section", band_clause or clause),
    )


def web(s: Section) -> Num:
    """The width of the web, whichever face the flange is on."""
    return s.b if s.bf is None else np.minimum(s.b, s.bf)


def cage(s: Section, c: Num) -> tuple[Num, Num]:
    """Width and height between the centres of the corner bars, which lie inside the links."""
    inset = step("c_bar", np.clip(s.h - s.d, c, c + mm(25)), "section")
    return (
        step("b1", np.maximum(web(s) - 2 * inset, 1), "section"),
        step("d1", np.maximum(s.h - 2 * inset, 1), "section"),
    )


def link_cage(s: Section, c: Num, clause: str) -> tuple[Num, Num]:
    """The area and the perimeter inside the centre line of a web's closed links."""
    width, height = np.maximum(s.b - 2 * c, 1), np.maximum(s.h - 2 * c, 1)
    return (
        step("Aoh", width * height, "steel", clause),
        step("ph", 2 * (width + height), "section", clause),
    )


def tube_modulus(s: Section, reach: Num = None) -> Num:
    """Area² / perimeter of the web, or with up to `reach` of flange each side if that is more."""
    web = (s.b * s.h) ** 2 / (2 * (s.b + s.h))
    if reach is None:
        return web
    outstands = np.clip(s.bf - s.b, 0, 2 * reach)
    return np.maximum(web, (s.b * s.h + outstands * s.hf) ** 2 / (2 * (s.b + outstands + s.h)))
