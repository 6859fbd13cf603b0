"""The thickness at which a code lets a two-way slab go without a deflection check."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ...mesh.mesh import Mesh
from ...model.geometry import lengths, polygon
from ...model.memoise import remembered
from ...model.notices import Notice
from ...model.objects import Beam, Column, Wall
from ...model.plan.floor import Plan
from ...model.units import show, show_point
from ..codes.base import Code
from ..codes.thickness import BeamPanel
from ..design_basis import DesignBasis
from ..hand.sections import flange_reach, tee_inertia
from ..loading.skip_panels import find_panels
from .spans import solid_floor, support_links

# Along a span: its middle, then just inside the sixth of it that a drop must cover at each end.
_PLACES = np.array([0.5, 0.16, 0.84])[:, None]
_STIFF = 2.0  # α, past which the codes give no more credit
_DROP = 1.25  # times the slab's thickness, at least


@dataclass(frozen=True)
class LeastThickness:
    """The span that asks most of one slab."""

    slab: str
    at: tuple[float, ...]
    clear_span: float
    exterior: bool
    drops: bool
    required: float
    thickness: float

    @property
    def is_met(self) -> bool:
        return self.thickness >= 0.999 * self.required


def least_thicknesses(basis: DesignBasis, plan: Plan, mesh: Mesh) -> tuple[LeastThickness, ...]:
    """The span that asks most of each solid, reinforced slab, where the code has a rule."""
    if basis.model.soils or basis.model.tendons or not basis.model.columns:
        return ()
    if type(basis.code).least_thickness is Code.least_thickness:  # it has no rule
        return ()
    spans = [*_on_columns(basis, plan, mesh), *_on_beams(basis, plan, mesh)]
    return tuple({each.slab: each for each in sorted(spans, key=lambda e: e.required)}.values())


def _on_columns(basis: DesignBasis, plan: Plan, mesh: Mesh) -> Iterator[LeastThickness]:
    """Spans that end at a column and have no beam or wall along them."""
    model = basis.model
    lines = [item.shape for item in model.beams + model.walls]
    lines += [each.axis.buffer(50) for each in model.supports]
    for slabs, middle, clear, exterior in _flat_spans(plan, mesh, model.columns, lines):
        slab, *ends = (model.slabs[index] for index in slabs)
        if slab.ribs:
            continue
        drops = all(end.thickness >= 0.999 * _DROP * slab.thickness for end in ends)
        concrete = model.concrete_of(slab)
        materials = basis.materials(concrete.fc, concrete.unit_weight or 0.0)
        if required := basis.code.least_thickness(clear, materials, drops, exterior):
            yield LeastThickness(
                slab=slab.name,
                at=middle,
                clear_span=clear,
                exterior=exterior,
                drops=drops,
                required=required,
                thickness=slab.thickness,
            )


def _on_beams(basis: DesignBasis, plan: Plan, mesh: Mesh) -> Iterator[LeastThickness]:
    """Rectangular panels, within 2:1, with a beam or a wall under each side."""
    model = basis.model
    lines: list[Beam | Wall] = [*model.beams, *(wall for wall in model.walls if wall.below)]
    if not model.beams:
        return
    tree, floor = shapely.STRtree([each.shape for each in lines]), solid_floor(plan)
    for panel in remembered(find_panels)(plan):
        shape = polygon(panel.outline)
        box = shapely.get_coordinates(envelope := shapely.oriented_envelope(shape))
        centre, sides = box[:4].mean(axis=0), (box[:4] + box[1:]) / 2
        slab = model.slabs[mesh.slab[mesh.locate(centre[None], plan.span)[0]]]
        side, line = tree.query_nearest(shapely.points(sides), slab.thickness, all_matches=False)
        if slab.ribs or len(side) < 4 or shape.area < 0.95 * envelope.area:
            continue
        faces = shapely.distance(shapely.Point(centre), tree.geometries[line])
        short, long = sorted(faces[:2] + faces[2:])
        if long > 2 * short or faces.min() < slab.thickness:
            continue
        free = ~shapely.intersects_xy(floor, *(centre + 1.5 * (sides - centre)).T)
        alphas = np.array(
            [
                _stiffness_ratio(lines[index], slab.thickness, face, bool(at_edge))
                for index, face, at_edge in zip(line, faces, free, strict=True)
            ]
        )
        on_beams = BeamPanel(long, long / short, alphas.mean(), alphas[free].min(initial=np.inf))
        concrete = model.concrete_of(slab)
        materials = basis.materials(concrete.fc, concrete.unit_weight or 0.0)
        if required := float(basis.code.least_thickness_on_beams(on_beams, materials)):
            yield LeastThickness(
                slab=slab.name,
                at=tuple(centre.tolist()),
                clear_span=float(long),
                exterior=bool(free.any()),
                drops=False,
                required=required,
                thickness=slab.thickness,
            )


def _stiffness_ratio(line: Beam | Wall, h: float, to_face: float, at_edge: bool) -> float:
    """α. The panel beyond is taken to be as wide as this one, and a wall as a stiff beam."""
    if isinstance(line, Wall):
        return _STIFF
    flanges = 1 if at_edge else 2
    of_beam = tee_inertia(line.width, line.depth, flanges * flange_reach(line.depth, h), h)
    return of_beam / ((flanges * to_face + line.width) * h**3 / 12)


@remembered
def _flat_spans(
    plan: Plan, mesh: Mesh, columns: tuple[Column, ...], lines: list[shapely.Geometry]
) -> list[tuple[list[int], tuple[float, ...], float, bool]]:
    """The slabs at each one's places, its middle, its clear length, and whether it is exterior."""
    links, edge = support_links(plan), solid_floor(plan).boundary
    heads = shapely.union_all([column.head.shape for column in columns])
    places = links[:, :1] + _PLACES * (links[:, 1:] - links[:, :1])
    middles, spans = shapely.points(places[:, 0]), shapely.linestrings(links)
    flat = shapely.intersects(heads, spans) & ~shapely.intersects(shapely.union_all(lines), middles)
    slabs = mesh.slab[mesh.locate(places.reshape(-1, 2), plan.span)].reshape(-1, 3)
    clear = shapely.length(shapely.difference(spans, heads))
    flat &= clear > 1
    exterior = shapely.distance(edge, middles) < 1.3 * lengths(links[:, 1] - links[:, 0])
    rows = zip(
        *(each[flat].tolist() for each in (slabs, places[:, 0], clear, exterior)), strict=True
    )
    return [(under, tuple(middle), length, outer) for under, middle, length, outer in rows]


def thickness_notices(basis: DesignBasis, thicknesses: tuple[LeastThickness, ...]) -> list[Notice]:
    units = basis.model.units
    if any(case.sustained for case in basis.model.deflections):
        return []
    return [
        Notice(
            f"slab '{each.slab}' is thinner than the {show(each.required, 'section', units)} at "
            f"which {basis.code.title} needs no deflection check, for the span at "
            f"{show_point(each.at[0], each.at[1], units)}: add a deflection case",
            each.at,
        )
        for each in thicknesses
        if not each.is_met
    ]
