"""A frame's stiffnesses and loads, from the gross sections of the model."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.arrays import Floats
from ...model.objects import Beam, Column, Support, Wall
from . import equivalent_frame as method
from .direct_design import Edge, Place, Proportions, Split
from .floor import HandFloor, Patches
from .frames import FrameSpan, Node, PlaneFrame, beam_along
from .sections import flange_reach, rectangle_torsion, tee_inertia, torsion_constant

_CELLS = 16  # between the faces
_RIGID = 1e22  # N·mm/rad
_WALL = 0.75  # of the frame's width: a support this wide takes its moment evenly


@dataclass(frozen=True, eq=False)
class Bay:
    """One span, with what the hand methods need of it and the finite-element moments in it."""

    span: FrameSpan
    loads: Patches
    edges: Floats  # of its cells, from its start
    inertia: Floats  # (cells,) of the whole width
    strip_inertias: tuple[float, float]  # column strip and middle strip, along the span
    alpha: float
    computed: Floats  # (3 sections, 3) in the whole width, the column strip and the beam
    has_opening: bool

    @cached_property
    def forces(self) -> Floats:
        """(cells, patterns)"""
        return np.asarray(self.loads.shares(0, self.span.start.s + self.edges) @ self.loads.force)

    def static_moment(self, factors: Floats) -> float:
        """At the middle of the clear span, from the loads where they really are."""
        start, _, end = self.span.sections
        edges = np.linspace(start, end, 2 * _CELLS + 1)
        forces = self.loads.shares(0, edges) @ (self.loads.force @ factors)
        middles = (edges[1:] + edges[:-1]) / 2
        return float(forces @ np.minimum(middles - start, end - middles) / 2)


def measure(floor: HandFloor, frame: PlaneFrame, patches: Patches) -> list[Bay]:
    plans = [_cuts_of(floor, span) for span in frame.spans]
    cut = floor.cut(frame.axes, np.vstack(plans))
    moments, inertias, widths = (
        each.reshape(len(plans), -1) for each in (cut.moment, cut.inertia, cut.width)
    )
    bays = []
    for span, moment, inertia, width in zip(frame.spans, moments, inertias, widths, strict=True):
        inner, outer, column, beam = moment[:12].reshape(4, 3)
        whole, strip = inertia[12:].reshape(2, _CELLS)
        whole = np.maximum(whole, 1e-3 * whole.max() + 1)
        faces = span.sections[::2] - span.start.s
        stiffened = [
            1.0 if node.is_line else method.joint_stiffening(node.c2, span.l2)
            for node in (span.start, span.end)
        ]
        edges = np.r_[
            0,
            np.linspace(max(faces[0], 1), min(faces[1], span.length - 1), _CELLS + 1),
            span.length,
        ]
        low, high = span.column_strip
        slab = _slab_inertia(frame, span)
        bays.append(
            Bay(
                span=span,
                loads=patches.between(0, span.start.s, span.end.s).between(1, *span.reach(0)),
                edges=edges,
                inertia=np.r_[whole[0] * stiffened[0], whole, whole[-1] * stiffened[1]],
                strip_inertias=(
                    max(float(strip.mean()), 1.0),
                    slab * max(1 - (high - low) / span.width, 1e-6),
                ),
                alpha=_beam_inertia(floor, span) / slab,
                computed=np.column_stack([(inner + outer) / 2, column, beam]),
                has_opening=bool(width[12 : 12 + _CELLS].min() < 0.9 * span.width),
            )
        )
    return bays


def _cuts_of(floor: HandFloor, span: FrameSpan) -> Floats:
    """Moments at three sections over four widths, then inertias along two."""
    t, level = float(span.centre[1]), span.slab.top - span.slab.thickness / 2
    low, high = span.column_strip
    # At a free edge the strip reaches as far as the frame does.
    strip = tuple(
        edge if abs(edge - bound) > 1 else far
        for edge, bound, far in zip((low, high), span.bounds, span.reach(0), strict=True)
    )
    half = 10.0
    if span.beam >= 0:
        beam = floor.model.beams[span.beam]
        half = beam.width / 2 + flange_reach(beam.depth, span.slab.solid_depth)
    # A beam on the line between two frames is in one of the first two cuts, and so counts half.
    widths = (span.reach(-2), span.reach(2), strip, (t - half, t + half))
    rows = [
        (s, *width, side, level)
        for width in widths
        for s, side in zip(span.sections, (1, 1, -1), strict=True)
    ]
    edges = np.linspace(span.sections[0], span.sections[2], _CELLS + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    return np.array(rows + [(s, *w, 1, level) for w in (widths[0], strip) for s in middles])


def _slab_inertia(frame: PlaneFrame, span: FrameSpan) -> float:
    """The inertia of the frame's whole width at midspan, without beams."""
    slab, ribs = span.slab, span.slab.ribs
    if ribs is None:
        return span.width * slab.thickness**3 / 12
    turn = math.radians(ribs.angle)
    along_x = abs(frame.axes.axis @ (math.cos(turn), math.sin(turn))) > math.sqrt(0.5)
    share_x, share_y = ribs.shares
    web = span.width * (share_x if along_x else share_y)
    return tee_inertia(web, slab.thickness, span.width - web, ribs.topping)


def _beam_inertia(floor: HandFloor, span: FrameSpan) -> float:
    """The inertia of the beam along a span, transformed to the slab's concrete; zero with none."""
    if span.beam < 0:
        return 0.0
    beam, h = floor.model.beams[span.beam], span.slab.solid_depth
    rooms = np.abs(np.array(span.bounds) - span.centre[1]) - beam.width / 2
    outstand = float(np.clip(rooms, 0, flange_reach(beam.depth, h)).sum())
    modulus = (floor.model.concrete_of(beam).E or 0.0) * beam.stiffness
    inertia = beam.inertia or tee_inertia(beam.width, beam.depth, outstand, h)
    return inertia * modulus / floor.modulus(span.slab)


@dataclass(frozen=True, eq=False)
class Structure:
    """A frame with its members."""

    floor: HandFloor
    frame: PlaneFrame
    bays: list[Bay]
    patches: Patches

    def bay_at(self, joint: int) -> Bay:
        return self.bays[min(joint, len(self.bays) - 1)]

    def is_wall(self, joint: int) -> bool:
        node, span = self.frame.nodes[joint], self.bay_at(joint).span
        return node.is_line and node.c2 >= _WALL * min(span.width, self.floor.plan.span)

    @cached_property
    def cross_beams(self) -> list[Beam | None]:
        """The beam that crosses the frame at each joint."""
        beams, crossing = self.floor.model.beams, []
        for joint, node in enumerate(self.frame.nodes):
            low, high = self.bay_at(joint).span.bounds
            far = high if high - node.t > node.t - low else low
            start, end = self.frame.axes.to_plan(np.array([(node.s, node.t), (node.s, far)]))
            index = beam_along(beams, start, end, node.c1 / 2)
            crossing.append(beams[index] if index >= 0 else None)
        return crossing

    @cached_property
    def torsion_constants(self) -> list[float]:
        constants = []
        for joint, (node, beam) in enumerate(zip(self.frame.nodes, self.cross_beams, strict=True)):
            h = self._thickness_at(node)
            options = [rectangle_torsion(h, node.c1 or h)]
            if beam:
                sides = 1 if joint in (0, len(self.bays)) else 2
                options += [
                    torsion_constant(beam.width, beam.depth, flange_reach(beam.depth, h), sides, h),
                    options[0] + rectangle_torsion(beam.width, beam.depth - h),
                ]
            constants.append(max(options))
        return constants

    def _thickness_at(self, node: Node) -> float:
        return self.floor.slab_at(np.array(self.frame.place(node.s, node.t))).solid_depth

    @cached_property
    def springs(self) -> list[float]:
        """Kec at each joint."""
        springs = []
        for joint, node in enumerate(self.frame.nodes):
            bay = self.bay_at(joint)
            Kc, span = self._upright_stiffness(joint), bay.span
            if self.is_wall(joint):
                springs.append(Kc)
                continue
            E, C = self.floor.modulus(span.slab), self.torsion_constants[joint]
            Kt = method.torsional_stiffness(E, C, span.across or [span.width] * 2, node.c2)
            if span.beam >= 0:
                Kt *= bay.inertia[_CELLS // 2] / _slab_inertia(self.frame, span)
            springs.append(method.equivalent_column(Kc, Kt))
        return springs

    def _upright_stiffness(self, joint: int) -> float:
        node, span = self.frame.nodes[joint], self.bay_at(joint).span
        support = node.support
        if isinstance(support, Support):
            return _RIGID if support.kind == "fixed" else 0.0
        if isinstance(support, Column):
            turn = math.radians(support.angle)
            share = float(self.frame.axes.axis @ (math.cos(turn), math.sin(turn))) ** 2
            inertia = support.area * float(np.dot(support.gyration, (share, 1 - share)))
        else:
            inertia = (span.width if self.is_wall(joint) else node.c2) * support.thickness**3 / 12
        depth = self.floor.model.beams[span.beam].depth if span.beam >= 0 else 0.0
        return upright_stiffness(self.floor, support, inertia, max(depth, self._thickness_at(node)))

    def edge(self, joint: int) -> Edge:
        """How the direct design method sees the frame's first or last joint."""
        bay = self.bay_at(joint)
        if not self.springs[joint]:
            return "unrestrained"
        slab_stiffness = (
            4 * self.floor.modulus(bay.span.slab) * bay.inertia[_CELLS // 2] / bay.span.length
        )
        if self.is_wall(joint) and self.springs[joint] > 2 * slab_stiffness:
            return "restrained"
        return (
            "beams" if bay.span.beam >= 0 else "edge beam" if self.cross_beams[joint] else "plate"
        )

    def split(self, index: int, section: int) -> Split:
        """How the moment is shared across the start, middle or end of a span."""
        bay, joint = self.bays[index], index + section // 2
        span, (low, high) = bay.span, bay.span.column_strip
        width = (high - low) / span.width
        if width > 0.999 or (section != 1 and self.is_wall(joint) and not bay.alpha):
            return Split(0.0, width, 1 - width)
        place: Place = "exterior" if joint in (0, len(self.bays)) else "interior"
        beta_t = self.torsion_constants[joint] / (2 * _slab_inertia(self.frame, span))
        # βt goes by the slab as wide as the edge beam is long, in an edge frame too.
        proportions = Proportions(
            span.l2 / span.length, bay.alpha, beta_t * span.width / span.l2, width
        )
        return self.floor.rules.across("positive" if section == 1 else place, proportions)

    @cached_property
    def members(self) -> list[method.Member]:
        return [
            method.Member(bay.edges, self.floor.modulus(bay.span.slab) * bay.inertia)
            for bay in self.bays
        ]

    @cached_property
    def overhang_moments(self) -> Floats:
        """(2, patterns) hogging."""
        moments = []
        for joint, sign, length in zip(
            (0, len(self.bays)), (-1, 1), self.frame.overhangs, strict=True
        ):
            s = self.frame.nodes[joint].s
            low, high = sorted((s, s + sign * (max(length, 0) + 50)))
            loads = self.patches.between(0, low, high).between(1, *self.bay_at(joint).span.reach(0))
            moments.append(np.abs(loads.centre[:, 0] - s) @ loads.force)
        return np.array(moments)

    def analyse(self, factors: Floats) -> tuple[Floats, Floats]:
        """(spans, 3 sections, cases) moments and (joints, cases) rotations.

        `factors` is (spans + 2, patterns, cases), with the overhangs first and last.
        """
        loads = [bay.forces @ each for bay, each in zip(self.bays, factors[1:-1], strict=True)]
        overhangs = np.einsum("ep,epc->ec", self.overhang_moments, factors[[0, -1]])
        ends, rotations = method.solve_frame(self.members, self.springs, loads, overhangs)
        moments = [
            member.moments(bay.span.sections - bay.span.start.s, end, load)
            for member, bay, end, load in zip(self.members, self.bays, ends, loads, strict=True)
        ]
        return np.array(moments), rotations


def upright_stiffness(
    floor: HandFloor, upright: Column | Wall, inertia: float, joint: float
) -> float:
    EI, pinned = floor.modulus(upright) * inertia, upright.far_end == "pinned"
    storeys = filter(None, (upright.above, upright.below))
    return sum(method.column_stiffness(EI, length, joint, pinned) for length in storeys)
