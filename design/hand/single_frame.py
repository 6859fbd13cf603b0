"""The frame checks of `slabwright calc`: one interior frame of a flat plate, in mm, kN and kPa."""

from typing import Any, Protocol

import numpy as np

from ...model.errors import InputError
from ..codes.base import Code
from . import direct_design as direct
from . import equivalent_frame as frame
from .sections import rectangle_torsion

_KPA, _KNM = 1e-3, 1e6


class Inputs(Protocol):
    def number(self, key: str, default: float | None = None, *, signed: bool = False) -> float: ...
    def numbers(self, key: str, *, signed: bool = False) -> list[float]: ...
    def word(self, key: str, *choices: str, optional: bool = False) -> Any: ...


def equivalent_frame(code: Code, inputs: Inputs) -> tuple[dict[str, Any], list[str]]:
    spans, loads = inputs.numbers("spans"), inputs.numbers("loads", signed=True)
    width, h, cx, cy, E, E_column = map(
        inputs.number, ("width", "h", "cx", "cy", "Ec_slab", "Ec_column")
    )
    stiffened = inputs.word("prismatic", "false", "true", optional=True) == "false"
    if len(loads) != len(spans):
        raise InputError(f"loads must have one value for each of the {len(spans)} spans")
    if cx >= min(spans) or cy >= width:
        raise InputError("cx must be less than each span, and cy less than the width")
    storeys = filter(None, (inputs.number("above", 0), inputs.number("below", 0)))
    rigid_depth = h if stiffened else 0.0
    Kc = sum(frame.column_stiffness(E_column * cy * cx**3 / 12, s, rigid_depth) for s in storeys)
    C = rectangle_torsion(h, cx)
    Kt = frame.torsional_stiffness(E, C, (width, width), cy)
    Kec = frame.equivalent_column(Kc, Kt)
    joint = frame.joint_stiffening(cy, width) if stiffened else 1.0
    EI = E * width * h**3 / 12 * np.array([joint, 1, joint])
    members = [frame.Member(np.array([0, cx / 2, s - cx / 2, s]), EI) for s in spans]
    forces = [
        np.diff(m.edges)[:, None] * w * _KPA * width for m, w in zip(members, loads, strict=True)
    ]
    ends = frame.solve_frame(members, [Kec] * (len(spans) + 1), forces).ends
    middles = [
        m.moments(np.array([m.length / 2]), end, force).item()
        for m, end, force in zip(members, ends, forces, strict=True)
    ]
    answer = {
        "Kec": Kec / _KNM,
        "negative": (-ends.ravel() / _KNM).tolist(),
        "positive": [each / _KNM for each in middles],
    }
    return answer, [
        f"C = (1 − 0.63 x/y) x³y/3 = {C:.4g} mm⁴",
        f"Kt = Σ 9EC / (l2 (1 − c2/l2)³) = {Kt / _KNM:.0f} kN·m/rad",
        f"Kec = 1 / (1/ΣKc + 1/Kt) = {Kec / _KNM:.0f} kN·m/rad, with ΣKc = {Kc / _KNM:.0f}",
    ]


def direct_design(code: Code, inputs: Inputs) -> tuple[dict[str, Any], list[str]]:
    spans, (width, cx, load) = inputs.numbers("spans"), map(inputs.number, ("width", "cx", "load"))
    if len(spans) < 2:
        raise InputError("the direct design method has no coefficients for a single span")
    if cx >= min(*spans, width):
        raise InputError("cx must be less than each span, and than the width")
    rules = direct.RULES[code.hand_rules or "aci"]
    clear = [max(span - cx, direct.SHORTEST_CLEAR_SPAN * span) for span in spans]
    static = np.array([direct.static_moment(load * _KPA, width, each) / _KNM for each in clear])
    shares = [rules.along(index, len(spans), ("plate", "plate")) for index in range(len(spans))]
    moments = static[:, None] * np.array(shares)
    if torque := inputs.number("spandrel_torque", 0):
        most = direct.cracked_spandrel_moment(torque, width, cx)
        for span, end in ((0, 0), (-1, 2)):
            if moments[span, end] > most:
                moments[span, end] = most
                at_start, _, at_end = moments[span]
                moments[span, 1] = direct.positive_moment(static[span], at_start, at_end)
    unmet = [
        *direct.span_limits(spans),
        *(t for s in spans for t in direct.aspect_limits(s, [width])),
    ]
    answer = {
        "M0": static.tolist(),
        "negative": moments[:, ::2].ravel().tolist(),
        "positive": moments[:, 1].tolist(),
        "coefficients": rules.title,
        "limits_not_met": list(dict.fromkeys(unmet)),
    }
    steps = [
        f"M0 = w l2 ln²/8 = {load:g} × {width / 1e3:g} × {ln / 1e3:g}²/8 = {M0:.1f} kN·m, "
        f"shared {share}"
        for ln, M0, share in zip(clear, static, shares, strict=True)
    ]
    return answer, steps + [f"outside its limits: {text}" for text in dict.fromkeys(unmet)]
