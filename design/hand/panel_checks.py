"""Panels on walls and stiff beams: found in the model, and checked one-way or as plates."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ...model.arrays import Floats
from ...model.geometry import Frame, left_of, lengths, polygon
from ...model.objects import Panel, Slab, Support, Wall
from ..loading.skip_panels import find_panels
from . import edge_supported as method
from .floor import HandFloor
from .frame_members import upright_stiffness
from .frames import beam_along
from .records import ONE_WAY, PLATE, SMALL_MOMENT, Comparison, Findings, Ribbon, Unmet

_SAMPLED = 0.1  # of a panel's side: the width over which finite-element moments are averaged
_SLIVER = 3.0  # slab thicknesses: anything narrower is the rim outside an edge support


class _Edge(NamedTuple):
    name: str  # of what lies under it; empty where nothing does
    half: float = 0.0  # its half width
    stiff: bool = False
    built_in: bool = False
    fixed: bool = False
    is_beam: bool = False


@dataclass(frozen=True, eq=False)
class _Panel:
    """Seen along one of its two directions, from its own centre."""

    name: str
    axes: Frame
    size: Floats
    edges: tuple[_Edge, ...]  # at least s, most s, least t, most t
    slab: Slab
    pressure: Floats  # (patterns,)

    @property
    def turned(self) -> "_Panel":
        axes, (a, b, c, d) = Frame(self.axes.origin, left_of(self.axes.axis)), self.edges
        return _Panel(self.name, axes, self.size[::-1], (c, d, b, a), self.slab, self.pressure)

    @property
    def sections(self) -> Floats:
        half = self.size[0] / 2
        return np.linspace(self.edges[0].half - half, half - self.edges[1].half, 3)

    @property
    def clear(self) -> float:
        return float(np.ptp(self.sections))

    @property
    def labels(self) -> tuple[str, str, str]:
        start, end = self.edges[0].name, self.edges[1].name
        return f"at {start}", f"midspan, {start} to {end}", f"at {end}"

    def place(self, s: float, t: float = 0.0) -> tuple[float, ...]:
        return tuple(self.axes.to_plan(np.array([s, t])).tolist())


def check_panels(floor: HandFloor, findings: Findings) -> None:
    if not floor.model.beams and not any(s.axis.length for _, s in floor.bearing):
        return
    one_way = []
    for outline in find_panels(floor.plan):
        panel = _read(floor, outline, findings)
        if panel is None:
            continue
        views = sorted((panel, panel.turned), key=lambda view: view.clear)
        spanning = [v for v in views if v.edges[0].stiff and v.edges[1].stiff]
        if len(spanning) == 2 and views[1].clear <= 2 * views[0].clear:
            _plate(floor, panel, findings)
        elif spanning and (
            spanning[0].turned.clear > 2 * spanning[0].clear
            or not any(edge.name for edge in spanning[0].edges[2:])
        ):
            one_way.append(spanning[0])
        else:
            soft = all(edge.name for edge in panel.edges)
            limit = (
                "a beam is not stiff: bw·hb³/(ln·hs³) < 2"
                if soft
                else "an edge has no wall or beam"
            )
            findings.unmet.append(Unmet(PLATE, panel.name, limit, panel.place(0)))
    for run in _runs(one_way):
        _one_way(floor, run, findings)


def _read(floor: HandFloor, outline: Panel, findings: Findings) -> _Panel | None:
    """None where fewer than two edges are held, or no method covers the panel."""
    shape = polygon(outline.outline)
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))[:4]
    sides = corners[[1, 3]] - corners[0]
    # One heading for all the panels of a grid, so that neighbours can be put in order.
    grid, units = floor.axes(0).axis, sides / lengths(sides)[:, None]
    axis = units[np.abs(units @ grid).argmax()]
    axes = Frame(corners.mean(axis=0), axis * np.sign(axis @ grid))
    size, slab = np.ptp(axes.to_local(corners), axis=0), floor.slab_at(axes.origin)
    edges = tuple(_edge(floor, axes, size, slab, k, sign) for k in (0, 1) for sign in (-1, 1))
    if sum(bool(edge.name) for edge in edges) < 2 or size.min() < _SLIVER * slab.thickness:
        return None
    loads = floor.patches(axes)
    for k in (0, 1):
        loads = loads.between(
            k, edges[2 * k].half + 5 - size[k] / 2, size[k] / 2 - edges[2 * k + 1].half - 5
        )
    limit = ""
    if shape.intersection(floor.shape).area < 0.95 * size.prod() or not loads.area.any():
        limit = "it is not a whole rectangle"
    elif loads.is_uneven(floor.gravity[1]):
        limit = "the load is not uniform"
    elif slab.ribs and all(edge.name for edge in edges) and size.max() <= 2 * size.min():
        limit = "the slab is ribbed"
    elif any(floor.plan.in_plan(line).intersects(shape.buffer(5)) for line in floor.plan.releases):
        limit = "a release breaks its continuity"
    if limit:
        findings.unmet.append(Unmet(PLATE, outline.name, limit, tuple(axes.origin.tolist())))
        return None
    return _Panel(outline.name, axes, size, edges, slab, loads.force.sum(axis=0) / loads.area.sum())


def _edge(floor: HandFloor, axes: Frame, size: Floats, slab: Slab, axis: int, sign: int) -> _Edge:
    normal, along = np.eye(2)[axis] * sign, np.eye(2)[1 - axis] * size[1 - axis]
    middle, h = normal * size / 2, slab.thickness
    points = axes.to_plan(middle + np.linspace(-0.4, 0.4, 5)[:, None] * along)
    beyond = axes.to_plan(middle + 0.4 * size.min() * normal)
    continuous = bool(shapely.intersects_xy(floor.shape, *beyond))
    near = 0.05 * size[axis]  # a panel takes in the sliver of slab outside its edge support

    def inset(line: shapely.Geometry, width: float) -> float:
        """From the panel's edge to the support's inner face."""
        nearest = shapely.get_coordinates(shapely.shortest_line(line, shapely.Point(points[2])))[0]
        return float((middle - axes.to_local(nearest)) @ normal) + width / 2

    for _, support in floor.bearing:
        if not support.axis.length:
            continue
        width = support.thickness if isinstance(support, Wall) else 0.0
        if shapely.distance(support.axis, shapely.points(points)).max() > width / 2 + near:
            continue
        if isinstance(support, Support):
            held, stiff = support.kind == "fixed", support.kind != "spring"
            return _Edge(support.name, inset(support.axis, 0), stiff, held, held or continuous)
        slab_stiffness = 4 * floor.modulus(slab) * h**3 / 12 / size[axis]
        held = upright_stiffness(floor, support, width**3 / 12, h) > 2 * slab_stiffness
        return _Edge(support.name, inset(support.axis, width), True, True, held or continuous)
    index = beam_along(floor.model.beams, points[0], points[-1], near)
    if index < 0:
        return _Edge("")
    beam = floor.model.beams[index]
    stiff = method.is_stiff(
        beam.width, beam.depth, _beam_span(floor, beam.axis, points[2], size[1 - axis]), h
    )
    return _Edge(beam.name, inset(beam.axis, beam.width), stiff, True, continuous, True)


def _beam_span(floor: HandFloor, line: shapely.Geometry, point: Floats, side: float) -> float:
    """Clear, between the columns each side of a point; or the panel's side, where it has none."""
    here = line.project(shapely.Point(point))
    faces = [
        line.project(shapely.Point(corner)) - here
        for _, support in floor.bearing
        if not isinstance(support, Support | Wall) and support.shape.intersects(line)
        for corner in shapely.get_coordinates(support.shape.intersection(line))
    ]
    before, after = [-f for f in faces if f < 0], [f for f in faces if f > 0]
    return float(min(before) + min(after)) if before and after else side


def _computed(floor: HandFloor, panel: _Panel) -> tuple[Floats, Floats]:
    """Moments and shears per width, at the three sections."""
    half, level = _SAMPLED * panel.size[1] / 2, panel.slab.top - panel.slab.thickness / 2
    rows = [
        (s, -half, half, side, level) for s, side in zip(panel.sections, (1, 1, -1), strict=True)
    ]
    cut = floor.cut(panel.axes, np.array(rows))
    return cut.moment / (2 * half), cut.shear / (2 * half)


def _plate(floor: HandFloor, panel: _Panel, findings: Findings) -> None:
    case, factors = floor.gravity
    load, live = float(panel.pressure @ factors), float(panel.pressure @ (factors * floor.live))
    poisson, short = (
        floor.model.concrete_of(panel.slab).poisson,
        min(panel.clear, panel.turned.clear),
    )
    if any(edge.is_beam for edge in panel.edges):
        cause = "the beams deflect and twist, and the plate's edges are taken as unyielding"
    else:
        cause = "an edge is partly restrained, and is taken as fixed or as free to turn"
    for view in (panel, panel.turned):
        aspect, fixed = round(view.turned.clear / view.clear, 4), tuple(e.fixed for e in view.edges)
        actual, simple = (
            method.plate_moments(aspect, each, poisson)[0] * view.clear**2
            for each in (fixed, (False,) * 4)
        )
        # On a chequerboard, half the live load meets no restraint at the edges.
        worst = actual * load + (simple - actual) * live / 2 * (0, 1, 0)
        small = SMALL_MOMENT * load * short**2 / 8
        sections = zip(
            view.labels, view.sections, actual * load, _computed(floor, view)[0], worst, strict=True
        )
        for label, s, hand, computed, patterned in sections:
            findings.comparisons.append(
                Comparison(
                    method=PLATE,
                    where=view.name,
                    item=label,
                    quantity="moment_per_width",
                    case=case,
                    at=view.place(s),
                    hand=float(hand),
                    computed=float(computed),
                    cause=cause,
                    small=small,
                    patterned=float(patterned) if live else None,
                )
            )
        length = view.turned.clear
        on_short, on_long = method.beam_loads(load, short, max(view.clear, length))
        line_load = on_long if length > view.clear else on_short
        findings.comparisons += [
            Comparison(
                method=PLATE,
                where=view.name,
                item=f"load on {edge.name}",
                quantity="line_load",
                case=case,
                at=view.place(s),
                hand=line_load,
                computed=None,
            )
            for edge, s in zip(view.edges, view.sections[::2], strict=False)
        ]


def _runs(panels: list[_Panel]) -> list[list[_Panel]]:
    """One-way panels that follow each other along their span."""
    runs: list[list[_Panel]] = []
    for panel in sorted(panels, key=lambda p: float(p.axes.origin @ p.axes.axis)):
        start = panel.place(-panel.size[0] / 2)
        for run in runs:
            last = run[-1]
            if math.dist(last.place(last.size[0] / 2), start) < 0.25 * min(
                panel.size.min(), last.size.min()
            ):
                run.append(panel)
                break
        else:
            runs.append([panel])
    return runs


def _one_way(floor: HandFloor, run: list[_Panel], findings: Findings) -> None:
    (case, factors), clear = floor.gravity, [panel.clear for panel in run]
    loads, ends = (
        [float(panel.pressure @ factors) for panel in run],
        (run[0].edges[0], run[-1].edges[1]),
    )
    heaviest = run[int(np.argmax(loads))].pressure
    limits = list(
        method.one_way_limits(clear, float(heaviest @ floor.live), float(heaviest @ floor.dead))
    )
    if any(abs(a - b) > 0.1 * max(abs(a), abs(b)) for a, b in pairwise(loads)):
        limits.append("the load is not uniform")
    if any(edge.fixed for edge in ends):
        limits.append("an end is fixed, or runs on into slab that is not a one-way span")
    if limits:
        where = ", ".join(panel.name for panel in run)
        findings.unmet += [Unmet(ONE_WAY, where, text, run[0].place(0)) for text in limits]
        return
    cause = "the coefficients allow for patterned load and redistribution"
    spans = method.one_way(1.0, clear, (ends[0].built_in, ends[1].built_in))
    for panel, span, load in zip(run, spans, loads, strict=True):
        moments, shears = _computed(floor, panel)
        small, half = SMALL_MOMENT * load * panel.clear**2 / 8, panel.size[1] / 2
        why = cause
        if panel.edges[0].is_beam:
            why += ", and not for the beams' deflection"
        for k, (label, s) in enumerate(zip(panel.labels, panel.sections, strict=True)):
            hand, at = load * span.moments[k], panel.place(s)
            row = Comparison(
                method=ONE_WAY,
                where=panel.name,
                item=label,
                quantity="moment_per_width",
                case=case,
                at=at,
                hand=hand,
                computed=float(moments[k]),
                cause=why,
                small=small,
            )
            findings.comparisons.append(row)
            findings.ribbons.append(
                Ribbon(
                    method=ONE_WAY,
                    section=k,
                    start=panel.place(s, -half),
                    end=panel.place(s, half),
                    moment=2 * half * hand,
                    span=panel.clear,
                    differs=row.status == "differs",
                )
            )
            if k != 1:
                findings.comparisons.append(
                    Comparison(
                        method=ONE_WAY,
                        where=panel.name,
                        item=f"shear {label}",
                        quantity="line_load",
                        case=case,
                        at=at,
                        hand=abs(load) * span.shears[k // 2],
                        computed=abs(float(shears[k])),
                        cause=why,
                    )
                )
