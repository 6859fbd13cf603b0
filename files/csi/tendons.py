"""Tendons: their paths, profiles and losses."""

from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ...model import geometry
from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.tendon import Losses, Tendon, TendonSpan
from .floor import MATERIAL, SAME, Floor
from .source import AREA, LENGTH, PER_LENGTH, PLAIN, STRESS, Row

_SHAPES = {"parabola": "parabola", "reverseparabola": "reverse", "linear": "straight"}
_SHORTEST = 50.0  # mm, of a span
_DETAILED = {
    "friction": ("curvature|friction", PLAIN),
    "wobble": ("wobble", PER_LENGTH),
    "anchor_set": ("anchor", LENGTH),
    "elastic": ("elastic", STRESS),
    "creep": ("creep", STRESS),
    "shrinkage": ("shrink", STRESS),
    "relaxation": ("relax", STRESS),
}


def read_tendons(floor: Floor) -> list[Tendon]:
    source, tendons = floor.source, []
    drawn, traced = source.grouped("tendon"), source.grouped("tendon point")
    for key, rows in {**traced, **drawn}.items():
        with source.attempt("tendon", rows[0].name):
            tendons.append(_tendon(floor, rows[0].name, drawn.get(key, []), traced.get(key, [])))
    return tendons


def _tendon(floor: Floor, name: str, rows: list[Row], traced: list[Row]) -> Tendon:
    source = floor.source
    data = source.about("tendon data", name)
    section = source.definition(data.text("tendonproperty tendonprop property"), "tendon section")
    steel = source.definition(section.text(MATERIAL), "material")
    points = np.array([[row.number(f"global{a}", LENGTH) for a in "xyz"] for row in traced])
    path = [
        source.point(n, row)[:2]
        for row in rows
        if (n := row.text("pointname point")) and not row.text("segmentnum")
    ]
    curves = {row.word("horizontalcurvetype curvetype", "straight") for row in rows}
    if len(points) > 1 and (curves != {"straight"} or len(path) < 2):
        path = list(shapely.LineString(points[:, :2]).simplify(0.5).coords)
    elif curves - {"straight"}:
        raise InputError("curved in plan, with no table of discretized points")
    if len(path) < 2:
        raise InputError("with no path")
    profile = _Profile(floor, shapely.LineString(path), name)
    spans = profile.from_spans([row for row in rows if row.text("zl")], exactly=len(points) > 1)
    if not spans and len(points) < 2:
        raise InputError("with no profile")
    jack = data.word("jackinglocation jackloc", "start")
    return Tendon(
        name=name,
        path=tuple(path),
        strands=round(data.number("numberstrands numstrands")),
        strand_area=section.number("strandarea", AREA),
        bonded=data.word("bondingoptions bondingoption bondtype bonded") in ("bonded", "yes"),
        fpu=steel.number("fu", STRESS),
        fpy=steel.optional("fy", STRESS),
        Ep=steel.optional("e e1", STRESS),
        jacking=data.number("jackingstress jackstress", STRESS),
        jack="both" if "both" in jack else "end" if jack in ("end", "jend", "endj") else "start",
        spans=tuple(spans or profile.from_points(points)),
        losses=_losses(data),
    )


class _Profile:
    """Turns levels along a tendon into heights above the soffit."""

    def __init__(self, floor: Floor, path: shapely.LineString, name: str) -> None:
        self._floor, self._path, self._name = floor, path, name

    def _height(self, distance: float, level: float) -> float:
        """Of a level that is measured from the floor's."""
        floor, at = self._floor, self._path.interpolate(distance)
        slab = floor.slab_at(at.x, at.y)
        if floor.areas[slab.name.casefold()].data.word("cardinalpoint") == "middle":
            text = "tendon levels are from the mid-plane of slabs inserted at their middle"
            floor.source.note("assumed", text, self._name)
            level -= slab.thickness / 2
        depth = max([slab.thickness, *(b.depth for b in floor.beams if b.shape.intersects(at))])
        height = level - slab.top + depth
        if not 0 < height < depth:
            floor.source.note("unchecked", "tendons leave the concrete", self._name)
        return height

    def _span(self, start: float, length: float, levels: list[float], **keys: Any) -> TendonSpan:
        heights = [self._height(start + n * length / 2, z) for n, z in enumerate(levels)]
        return TendonSpan(length=length, heights=tuple(heights), **keys)

    def from_spans(self, rows: list[Row], *, exactly: bool) -> list[TendonSpan]:
        """None, if they must be exact and any has a shape that we lack."""
        spans, start, floor = [], 0.0, self._floor
        for row in rows:
            length, shape = row.number("l", LENGTH), _SHAPES.get(row.word("spanprofile spantype"))
            if length < _SHORTEST:
                raise InputError("with a span of no length")
            # SAFE gives these as lengths, and ETABS as shares of the span.
            as_length = floor.source.level is None
            a, b, c = (
                default
                if (v := row.optional(key, LENGTH if as_length else PLAIN)) is None
                else v / length
                if as_length
                else v
                for key, default in (("a", 0.1), ("b", 0.1), ("c", 0.5))
            )
            left, right = row.number("zl", LENGTH), row.number("zr", LENGTH)
            middle = (
                (left + right) / 2
                if shape == "straight"
                else row.number("zc", LENGTH, (left + right) / 2)
            )
            # Some versions write these from the base, and others from the floor.
            datum = floor.level if abs(left - floor.level) < abs(left) else 0.0
            if shape != "straight" and (not shape or abs(c - 0.5) > 1e-3 or abs(a - b) > 1e-3):
                if exactly:
                    return []
                if not shape:
                    raise InputError(f"with a span of type {row.text('spanprofile spantype')}")
                text = "tendon spans are made symmetric, with the low point at the middle"
                floor.source.note("unchecked", text, self._name)
            keys = {"inflection": (a + b) / 2} if shape == "reverse" else {}
            levels = [each - datum for each in (left, middle, right)]
            spans.append(self._span(start, length, levels, shape=shape, **keys))
            start += length
        if spans and abs(start - self._path.length) > SAME:
            if exactly:
                return []
            raise InputError("with spans that do not add up to the path")
        return spans

    def from_points(self, points: Floats) -> list[TendonSpan]:
        text = "tendons run straight between the file's discretized points"
        self._floor.source.note("assumed", text, self._name)
        along = np.r_[0, np.cumsum(geometry.lengths(np.diff(points[:, :2], axis=0)))]
        along *= self._path.length / max(along[-1], 1.0)
        stations = [0.0]
        for each in along[1:-1]:
            if stations[-1] + _SHORTEST <= each <= along[-1] - _SHORTEST:
                stations.append(float(each))
        spans = []
        for start, end in pairwise([*stations, float(along[-1])]):
            levels = np.interp([start, end], along, points[:, 2] - self._floor.level)
            three = [levels[0], levels.mean(), levels[1]]
            spans.append(self._span(start, end - start, three, shape="straight"))
        return spans


def _losses(data: Row) -> Losses:
    method = data.word("lossmethod losstype")

    def key_with(*parts: str) -> str:
        """Versions spell these in many ways, but all hold the same words."""
        for key in data.values:
            if all(any(word in key for word in part.split("|")) for part in parts):
                return key
        raise InputError(f"with no {parts[-1].split('|')[0]} loss")

    if "fixed" in method or "percent" in method:
        mark = "fixed" if "fixed" in method else "perc"
        keys = key_with(mark, "stressing|dst|cst|tst"), key_with(mark, "longterm|lt")
        if mark == "fixed":
            first, second = (data.number(key, STRESS) for key in keys)
            return Losses(stressing=first, long_term=second)
        return Losses(stressing=f"{data.number(keys[0])} %", long_term=f"{data.number(keys[1])} %")
    losses: dict[str, Any] = {
        name: data.number(key_with(words), size) for name, (words, size) in _DETAILED.items()
    }
    return Losses(**losses)
