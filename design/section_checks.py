"""Single checks with no model. Inputs and outputs are in mm, mm², MPa, kN and kN·m."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from ..model.errors import InputError, suggestion
from ..model.geometry import rectangle
from .codes import find_code
from .codes.base import Code
from .codes.records import NORMAL_WEIGHT, Materials, PunchedSlab, PunchingLoad, Tendons
from .codes.stress_block import Section
from .codes.trace import explain
from .hand.single_frame import direct_design, equivalent_frame
from .punching.find_perimeters import SlabColumnConnection
from .punching.perimeter_design import try_perimeter

KN, KNM = 1e3, 1e6
Answer = dict[str, Any]


class _Inputs:
    """A case's inputs. Reading one checks it, and `refuse_unread` then finds mistyped ones."""

    def __init__(self, values: dict[str, Any]) -> None:
        self._values, self._read = values, set[str]()

    def number(self, key: str, default: float | None = None, *, signed: bool = False) -> float:
        self._read.add(key)
        value = self._values.get(key, default)
        if value is None:
            raise InputError(f"{key} is missing")
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e12:
            raise InputError(f"{key} must be a number, not {value!r}")
        if not signed and (value < 0 or (value == 0 and default != 0)):
            raise InputError(f"{key} must be more than zero, not {value}")
        return float(value)

    def numbers(self, key: str, *, signed: bool = False) -> list[float]:
        self._read.add(key)
        values = self._values.get(key)
        if not isinstance(values, list) or not 0 < len(values) <= 1000:
            raise InputError(f"{key} must be a list of 1 to 1000 numbers")
        return [_Inputs({key: value}).number(key, signed=signed) for value in values]

    def word(self, key: str, *choices: str, optional: bool = False) -> Any:
        self._read.add(key)
        value = str(self._values.get(key, choices[0] if optional else "")).strip().lower()
        if value not in choices:
            raise InputError(f"{key} must be {' or '.join(choices)}, not '{value}'")
        return value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def refuse_unread(self) -> None:
        if unread := [key for key in self._values if key not in self._read]:
            key = unread[0]
            raise InputError(f"unknown input '{key}'{suggestion(key, self._read)}")

    def materials(self, code: Code, fy: float | None = None) -> Materials:
        fy = self.number("fy", fy)
        weight = self.number("unit_weight", NORMAL_WEIGHT * 1e6) / 1e6
        return Materials(self.number("fc"), fy, self.number("fyv", fy), code.steel_modulus, weight)

    def depths(self) -> tuple[float, float]:
        h, d = self.number("h"), self.number("d")
        if d > h:
            raise InputError(f"d = {d:g} is more than h = {h:g}")
        return h, d

    def section(self) -> Section:
        h, d = self.depths()
        section = Section(self.number("b"), h, d, self.number("d_comp", max(h - d, 1.0)))
        if "bf" in self or "hf" in self:
            bf, hf = self.number("bf"), self.number("hf")
            if hf > h:
                raise InputError(f"hf = {hf:g} is more than h = {h:g}")
            return section._replace(bf=bf, hf=hf)
        return section


def calculate(case: object, *, with_steps: bool = False) -> Answer:
    """Answer one `{"id", "code", "check", "input"}`."""
    if not isinstance(case, dict) or not isinstance(case.get("input"), dict):
        raise InputError("each case must be an object with a code, a check and an input object")
    try:
        name = str(case.get("check", "")).strip().lower()
        if name not in CHECKS:
            raise InputError(f"check '{name}' is not one of {', '.join(CHECKS)}")
        inputs = _Inputs(case["input"])
        factors = case.get("factors", {})
        if not isinstance(factors, dict):
            raise InputError("factors must be an object")
        factor_inputs = _Inputs(factors)
        annex = None if case.get("annex") is None else str(case["annex"])
        code = find_code(str(case.get("code", "")))
        code = code.customised(
            annex, {key: factor_inputs.number(key, signed=True) for key in factors}
        )
        answer, steps = CHECKS[name](code, inputs)
        inputs.refuse_unread()
    except InputError as error:
        raise InputError(f"case '{case.get('id', '')}': {error}") from None
    answer = {key: v if isinstance(v, str | list) else float(v) for key, v in answer.items()}
    return {"id": case.get("id"), **answer, **({"steps": steps} if with_steps else {})}


def _lines(*sheets: Any) -> list[str]:
    return list(dict.fromkeys(str(each) for sheet in sheets for each in sheet.steps))


def _flexure(code: Code, inputs: _Inputs) -> tuple[Answer, list[str]]:
    member, s, m = inputs.word("member", "slab", "beam"), inputs.section(), inputs.materials(code)
    M, N = abs(inputs.number("M", signed=True)), inputs.number("N", 0, signed=True)
    strength = explain(code.flexure, s=s, m=m, M=M * KNM, N=N * KN or None)
    least = explain(code.minimum_steel, member=member, s=s, m=m)
    As, As_comp, fails = strength.value
    status = "fail" if fails else "ok"
    answer = {"As": As, "As_comp": As_comp, "As_min": least.value, "status": status}
    return answer, _lines(strength, least)


def _shear(code: Code, inputs: _Inputs) -> tuple[Answer, list[str]]:
    sheet = explain(
        code.shear,
        member=inputs.word("member", "slab", "beam"),
        s=inputs.section(),
        m=inputs.materials(code),
        **_shear_actions(inputs),
    )
    Vc, Av_s, fails = sheet.value
    return {"Vc": Vc / KN, "Av_s": Av_s, "status": "fail" if fails else "ok"}, _lines(sheet)


def _punching(code: Code, inputs: _Inputs) -> tuple[Answer, list[str]]:
    position = inputs.word("position", "interior", "edge", "corner")
    size, (h, d) = (inputs.number("cx"), inputs.number("cy")), inputs.depths()
    far = 100 * (max(size) + d)
    west = -far if position == "interior" else -size[0] / 2
    south = -size[1] / 2 if position == "corner" else -far
    floor = shapely.box(west, south, far, far)
    joint = SlabColumnConnection(shapely.Polygon(rectangle((0, 0), size)), size, 0.0, False, floor)
    perimeter = joint.perimeters(code.perimeter_offset * d, code.perimeter_corners)[0]
    slab = PunchedSlab(
        h, d, inputs.number("rho", 0), inputs.number("precompression", 0, signed=True)
    )
    V = inputs.number("V", signed=True) * KN
    Mx, My = (inputs.number(key, 0, signed=True) * KNM for key in ("Mx", "My"))
    steel = inputs.word("reinforcement", "studs", "links", optional=True)
    m, actions = inputs.materials(code), np.array([[V], [Mx], [My], [V]])
    load = try_perimeter(code, perimeter, slab, m, actions, steel).load
    load = PunchingLoad(*(float(each[0]) for each in load))
    sheet = explain(code.punching, p=perimeter, s=slab, m=m, load=load, steel=steel)
    result = sheet.value
    status = "reinforce" if result.ratio > 1 else "ok"
    answer = {
        "perimeter": code.effective_length(perimeter, d),
        **{key: getattr(result, key) for key in ("v", "vc", "ratio", "Av_s")},
        "status": "fail" if result.crushing > 1 or result.too_thin else status,
    }
    return answer, _lines(sheet)


def _torsion(code: Code, inputs: _Inputs) -> tuple[Answer, list[str]]:
    sheet = explain(
        code.torsion,
        s=inputs.section(),
        c=inputs.number("c"),
        m=inputs.materials(code),
        T=abs(inputs.number("T", signed=True)) * KNM,
        **_shear_actions(inputs),
    )
    answer = sheet.value._asdict()
    answer["status"] = "fail" if answer.pop("fails") else "ok"
    return answer, _lines(sheet)


def _shear_actions(inputs: _Inputs) -> dict[str, float]:
    return {
        "V": abs(inputs.number("V", signed=True)) * KN,
        "M": abs(inputs.number("M", 0, signed=True)) * KNM,
        "N": inputs.number("N", 0, signed=True) * KN,
        "As": inputs.number("As", 0),
    }


def _prestressed_flexure(code: Code, inputs: _Inputs) -> tuple[Answer, list[str]]:
    inputs.word("member", "slab", "beam")
    Aps, dp, fpe, fpu, fpy, Ep, span = map(inputs.number, Tendons._fields[:7])
    if dp > (h := inputs.number("h")):
        raise InputError(f"dp = {dp:g} is more than h = {h:g}")
    t = Tendons(Aps, dp, fpe, fpu, fpy, Ep, span, inputs.word("bonded", "true", "false") == "true")
    M = abs(inputs.number("M", signed=True)) * KNM
    sheet = explain(
        code.prestressed_flexure, s=inputs.section(), m=inputs.materials(code), t=t, M=M
    )
    fps, M0, As, As_comp, fails = sheet.value
    status = "fail" if fails else "ok"
    answer = {"fps": fps, "M0": M0 / KNM, "As": As, "As_comp": As_comp, "status": status}
    return answer, _lines(sheet)


def _stress_limits(code: Code, inputs: _Inputs) -> tuple[Answer, list[str]]:
    sheet = explain(
        code.stress_limits,
        member=inputs.word("member", "slab", "beam", optional=True),
        m=inputs.materials(code, fy=500),
        fci=inputs.number("fci"),
        kind=inputs.word("class", *code.prestress_classes, optional=True),
    )
    return {k: v for k, v in sheet.value._asdict().items() if np.isfinite(v)}, _lines(sheet)


CHECKS: dict[str, Callable[[Code, _Inputs], tuple[Answer, list[str]]]] = {
    "flexure": _flexure,
    "shear": _shear,
    "torsion": _torsion,
    "punching": _punching,
    "pt_flexure": _prestressed_flexure,
    "pt_limits": _stress_limits,
    "equivalent_frame": equivalent_frame,
    "direct_design": direct_design,
}
