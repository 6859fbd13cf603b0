"""The design code, steel, covers, strips and grids."""

import cmath
import math
import re
from collections import Counter
from typing import Any

import numpy as np

from ...design.codes import CODES, find_code
from ...design.codes.base import Code
from ...model import geometry
from ...model.errors import InputError
from ...model.objects import Grid, Strip
from ...model.settings import DesignSettings, Rebar
from ...model.units import INCH, PSI, show
from .floor import Floor
from .source import LENGTH, STRESS, Row, Source, bare

# For a code that we lack: how its name begins, and the nearest that we have.
_NEAREST = {
    "aci318(9|0)": "aci-318-08",
    "as": "as-3600-09",
    "bs": "bs-8110-97",
    "csa.*(94|04)$": "csa-a23.3-04",
    "csa": "csa-a23.3-14",
    "euro|ec2|en1992": "ec2-2004",
    "(hongkong|hk).*2004": "hk-cp-2004",
    "hongkong|hk": "hk-cp-2013",
    "indian|is456": "is-456-2000",
    "italian|ntc": "ntc-2008",
    "nz": "nzs-3101-06",
    "singapore": "sg-cp-65-99",
    "ts|turk": "ts-500-2000",
    "": "aci-318-19",
}
# The file's keys for each factor that a code may have.
_FACTORS = {
    "phi_flexure": "phiten phitenaci",
    "phi_shear": "phishear phishearaci",
    "phi_c": "phiconc phiconcrete",
    "phi_s": "phisteel",
    "gamma_c": "gammaconc gammaconcrete gammac",
    "gamma_s": "gammasteel gammas",
    "gamma_v": "gammashear",
    "alpha_cc": "alphacc",
}


def read_code(source: Source) -> Code:
    name = source.about("settings").text("concslbcode conccode code concfrmcode")
    try:
        return find_code(name)
    except InputError:
        code = CODES[next(v for start, v in _NEAREST.items() if re.match(start, bare(name)))]
    lack = f"the design code {name} is not available" if name else "the file names no design code"
    source.note("assumed", f"{lack}: {code.title} is used in its place")
    return code


def read_rebar(floor: Floor) -> Rebar:
    source, system = floor.source, floor.source.notation.system
    frames = [
        source.about(topic, floor.lines[beam.name.casefold()].section)
        for beam in floor.beams
        if beam.name.casefold() in floor.lines
        for topic in ("beam section", "frame section")
    ]
    slabs = [*source.named("strip data").values(), *source.named("area design").values()]
    named = [row.text("rebarmat rebarmaterial") for row in slabs]
    named += [row.text("matrebarl longitudinalrebarmaterial longbarmaterial") for row in frames]
    steels = [source.about("material", name) for name in dict.fromkeys(named) if name]
    if not (steels := [row for row in steels if row.text("fy")]):
        # Up to ETABS 9 the bars' strength is kept with the concrete's.
        concretes = [source.about("material", name) for name in floor.concretes]
        rebars = [
            r
            for r in source.named("material").values()
            if bare(r.values.get("type", "")) == "rebar"
        ]
        steels = [row for row in concretes + rebars if row.text("fy")][:1]
    if not steels:
        fy = 60_000 * PSI if system == "US" else 420.0
        source.note("assumed", f"the file gives no bar steel: fy is {show(fy, 'stress', system)}")
        return Rebar(fy=fy)
    weakest = min(steels, key=lambda row: row.number("fy"))
    fy = weakest.number("fy", STRESS)
    if len({row.number("fy") for row in steels}) > 1:
        source.note("assumed", "all bars are of the weakest steel in use", weakest.name)
    names = {row.text("matrebars shearrebarmaterial confinebarmaterial") for row in frames}
    links = [source.about("material", name).optional("fy", STRESS) for name in names]
    fyv = min(filter(None, [*links, weakest.optional("fys", STRESS), fy]), default=fy)
    modulus = None if weakest.text("fc") else weakest.optional("e e1", STRESS)
    return Rebar(fy=fy, fyv=fyv if fyv < fy else None, Es=modulus)


def read_design(floor: Floor, code: Code, strips: list[Strip]) -> DesignSettings:
    source, system = floor.source, floor.source.notation.system
    settings = source.about("settings")

    def or_usual(value: float | None, what: str, metric: float, inches: float) -> float:
        if value:
            return value
        usual = inches * INCH if system == "US" else metric
        source.note("assumed", f"the file gives no {what}: it is {show(usual, 'section', system)}")
        return usual

    top, bottom = (
        or_usual(settings.optional(key, LENGTH), "slab cover", 25, 0.75)
        for key in ("covertop", "coverbot")
    )
    covers: dict[str, Any] = (
        {"cover": top} if top == bottom else {"cover_top": top, "cover_bottom": bottom}
    )
    stated = {k: settings.optional(keys) for k, keys in _FACTORS.items() if hasattr(code, k)}
    factors = {k: v for k, v in stated.items() if v and abs(v - getattr(code, k)) > 1e-6}
    code.customised(None, factors)
    return DesignSettings(
        bar=or_usual(floor.bar(settings.text("barsize")), "slab bar", 16, 0.625),
        outer="B" if settings.word("innerlayer").removeprefix("layer") == "a" else "A",
        angle=_direction_of_a(strips),
        factors=tuple(factors.items()),
        **covers,
    )


def _direction_of_a(strips: list[Strip]) -> float | None:
    lengths = Counter[float]()
    for strip in strips:
        step = complex(*strip.path[-1]) - complex(*strip.path[0])
        angle = math.degrees(cmath.phase(step))
        if strip.layer == "B":
            angle -= 90
        lengths[round((round(angle, 2) + 45) % 180 - 45, 2)] += round(abs(step))
    return lengths.most_common(1)[0][0] if lengths else None


def read_strips(source: Source) -> list[Strip]:
    strips = []
    for rows in source.grouped("strip").values():
        with source.attempt("strip", rows[0].name):
            data = source.about("strip data", rows[0].name)
            if data.word("design") == "no":
                source.note("skipped", "strips left out (marked as not designed)", rows[0].name)
            else:
                strips.append(_strip(source, rows, data))
    return strips


def _strip(source: Source, rows: list[Row], data: Row) -> Strip:
    def pair(row: Row, start: str) -> list[tuple[float, float]]:
        sides = [f"{start}{side}" for side in ("left", "right")]
        left, right = (row.number(side, LENGTH, 0) for side in sides)
        return [(left, right)] if any(map(row.text, sides)) else []

    path: list[tuple[float, ...]] = []
    widths: list[list[tuple[float, float]]] = []  # at each vertex, before and after it
    for row in rows:
        if end := row.text("segmentendpoint"):
            if not path:
                path, widths = [source.point(row.text("stripstartpoint"), row)[:2]], [[]]
            widths[-1] += pair(row, "startwidth")
            path.append(source.point(end, row)[:2])
            widths.append(pair(row, "endwidth"))
        else:
            if row.text("globalx"):
                path.append((row.number("globalx", LENGTH), row.number("globaly", LENGTH)))
            else:
                path.append(source.point(row.text("point"), row)[:2])
            widths.append(pair(row, "wb") + pair(row, "wa"))
    if not all(widths):
        raise InputError("with a vertex that has no width")
    if any(np.ptp(each, axis=0).max() > 1 for each in widths):
        source.note("assumed", "strips that step in width taper from the wider", data.name)
    layer = (data.word("layer striplayer") or rows[0].word("layer")).removeprefix("layer").upper()
    if layer not in ("A", "B"):
        run = np.abs(np.subtract(path[-1], path[0]))
        layer = "A" if run[0] >= run[1] else "B"
        source.note("assumed", "strips of no layer are A if nearer x, and else B", data.name)
    kind = data.word("designtype stripdesigntype").removesuffix("strip")
    width = [tuple(np.max(each, axis=0).tolist()) for each in widths]
    keys: dict[str, Any] = {
        "layer": layer,
        "kind": kind if kind in ("column", "middle") else None,
        "width": width[:1] if len(set(width)) == 1 else width,
    }
    if "pref" not in data.word("covertype coverspecificationtype", "preferences"):
        covers = [
            data.number(key, LENGTH, 0) for key in ("covertop topcover", "coverbot bottomcover")
        ]
        keys["cover"] = max(covers) or None
        text = "strips with their own covers have the larger on both faces, to the outer bar"
        source.note("assumed", text, data.name)
    return Strip(name=rows[0].name, path=tuple(path), **keys)


def read_grids(floor: Floor) -> list[Grid]:
    source, grids = floor.source, {}
    corners = np.array([vertex for slab in floor.slabs for vertex in slab.outline])
    for row in source.rows["grid"]:
        system, label = source.about("grid system", row.name), row.text("gridid id label")
        with source.attempt("grid", label, "skipped"):
            if system.word("type", "cartesian") != "cartesian":
                raise InputError("not straight")
            origin = [system.number(keys, LENGTH, 0) for keys in ("origingx ux", "origingy uy")]
            axis = geometry.direction(system.number("rotangle rz", default=0))
            frame = geometry.Frame(np.array(origin), axis)
            local = frame.to_local(corners)
            ends = np.array([local.min(axis=0) - 1000, local.max(axis=0) + 1000])
            if row.text("x1"):
                ends = np.array([[row.number(a + n, LENGTH) for a in "xy"] for n in "12"])
            else:
                across = int(row.word("axisdir gridlinetype dir").startswith("y"))
                ends[:, across] = row.number("ordinate coord", LENGTH)
            while label in grids:
                label += "'"
            grids[label] = Grid(name=label, path=frame.to_plan(ends).round(4).tolist())
    return list(grids.values())
