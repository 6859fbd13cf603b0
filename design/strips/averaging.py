"""Checks that a strip's sections do not average away what one part of them carries."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...fem.analysis import Solution
from ...model import geometry
from ...model.arrays import Floats
from ...model.model import Model
from ...model.objects import Strip
from ...model.plan.features import bearing_parts, middle_of
from ...model.plan.floor import Plan
from ...model.units import show, show_point
from ..checks import Check
from ..loading.wood_armer import FIELDS
from ..members.flexure import FACES
from ..members.results import MemberDesign
from ..mesh_steel import MeshSteel

_WIDE = 1.5  # typical spans
_UNEVEN = 1.25  # the steel needed over half a span's width, against the section's mean
_SAMPLES_PER_SPAN = 12
_NECK = 0.5  # typical spans
_TOUCHING = 1.0  # mm


def width_checks(
    model: Model,
    plan: Plan,
    solution: Solution,
    strips: Sequence[Strip],
    design: MemberDesign,
    steel: MeshSteel,
) -> Iterator[Check]:
    """A strip much wider than a span stands only where the floor is loaded evenly across it."""
    points = None
    for index, strip in enumerate(strips):
        check = Check("flexure", "width", "strip", strip.name, middle_of(strip.path))
        rows = np.flatnonzero(design.member == index)
        if not len(wide := rows[design.width[rows] > _WIDE * plan.span]):
            yield check.passed("it is at most one and a half spans wide")
            continue
        points = points or KDTree(solution.field_points_xy())
        designed = design.steel[rows] / design.width[rows, None]
        least = designed[designed > 0].min(initial=np.inf)
        check = check.passed("the steel that it needs is even across its width")
        for row in wide:
            places = _along(design.line[row], plan.span / _SAMPLES_PER_SPAN)
            places = places[solution.mesh.locate(places, _TOUCHING) >= 0]
            nearest = points.query(places)[1]
            for face, name in enumerate(FACES):
                needed = steel.area[FIELDS.index(f"{name}_{strip.layer.lower()}"), nearest]
                band = np.ones(_SAMPLES_PER_SPAN // 2)  # half a span, as a column strip is
                local = np.convolve(needed, band / len(band), "same")
                # The points lie a little off the line, so their own mean is a yardstick too.
                mean = max(design.steel[row, face] / design.width[row], needed.mean(), least)
                if local.max() > _UNEVEN * mean:
                    x, y = places[local.argmax()]
                    width = show(design.width[row], "length", model.units, 3)
                    check = replace(check, at=(x, y)).not_made(
                        f"{strip.label} is {width} wide, and averages away the {name} steel "
                        f"that is needed near {show_point(x, y, model.units)}: divide it"
                    )
        yield check


def _along(line: Floats, spacing: float) -> Floats:
    count = int(geometry.lengths(line[1] - line[0]) / spacing)
    return np.asarray(line[0] + (np.arange(count)[:, None] + 0.5) / count * (line[1] - line[0]))


def neck_checks(model: Model, plan: Plan) -> Iterator[Check]:
    """Sections count the slab beside a release as whole. Where one stops short, all that it does
    not carry goes through the slab beyond its end, which must then be about a strip wide."""
    lines = [plan.in_plan(shapely.line_merge(line)) for line in plan.releases]
    edges = geometry.segments_of(plan.in_plan(plan.floor.boundary))
    held = bearing_parts(model, plan)
    for release, line in zip(model.releases, lines, strict=True):
        check = Check("shear", "necks", "release", release.name, middle_of(release.path))
        check = check.passed("it leaves no narrow neck of slab")
        others = [other for other in lines if other is not line]
        stops = shapely.GeometryCollection([shapely.multilinestrings(edges), *others])
        for tip in shapely.get_parts(line.boundary):
            if tip.dwithin(shapely.GeometryCollection([stops, *held]), _TOUCHING):
                continue
            x, y = tip.coords[0]
            ahead = stops.difference(_behind(line, tip, plan.span))
            if (neck := tip.distance(ahead)) < _NECK * plan.span:
                check = replace(check, at=(x, y)).not_made(
                    f"{release.label} leaves a neck of {show(neck, 'length', model.units, 3)} at "
                    f"{show_point(x, y, model.units)}, which is not checked: draw it as a gap"
                )
        yield check


def _behind(line: shapely.Geometry, tip: shapely.Point, reach: float) -> shapely.Geometry:
    """The half of the plan on the line's side of its tip."""
    at = np.array(tip.coords[0])
    back = shapely.get_coordinates(line.intersection(tip.buffer(_TOUCHING).exterior))[0] - at
    frame = geometry.Frame(at, back / geometry.lengths(back))
    return shapely.Polygon(frame.to_plan(geometry.rectangle((reach, 0), (2 * reach, 2 * reach))))
