"""Static moments, direct design, the equivalent frame and crossing strips, on every frame."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...fem.interpolation import deflection_at
from ...model.arrays import Floats
from .direct_design import column_moment
from .equivalent_frame import EFFECTIVE_WIDTHS, StripSag, load_patterns, strip_sag
from .floor import SERVICE, HandFloor
from .frame_members import Bay, Structure, measure
from .frames import find_frames
from .limits import direct_limits, frame_limits
from .records import (
    CROSSING,
    DIRECT,
    FRAME,
    SMALL_MOMENT,
    STATIC,
    Comparison,
    Findings,
    Ribbon,
    Sway,
    Unmet,
)


class _Side(NamedTuple):
    """One side of a panel, for its deflection."""

    middle: tuple[float, ...]  # of the panel
    structure: Structure
    bay: Bay
    sag: StripSag


def check_frames(floor: HandFloor, findings: Findings) -> None:
    frames = find_frames(floor)
    if not frames:
        findings.unmet.append(
            Unmet(STATIC, "the floor", "it has no line of two supports with slab spanning along it")
        )
    patches = {axes: floor.patches(axes) for axes in {frame.axes for frame in frames}}
    structures = [
        Structure(floor, f, measure(floor, f, patches[f.axes]), patches[f.axes]) for f in frames
    ]
    names = {each: {node.support.name for node in each.frame.nodes} for each in structures}
    sides: list[_Side] = []
    for structure in structures:
        frame = structure.frame
        crossing = [
            each
            for each in structures
            if each.frame.axes is not frame.axes and names[each] & names[structure]
        ]
        findings.comparisons += [_static(structure, bay) for bay in structure.bays]
        shared = list(dict.fromkeys(frame_limits(structure, crossing)))
        direct = (
            shared
            if all(n.is_line for n in frame.nodes)
            else [*shared, *direct_limits(structure, crossing)]
        )
        at = frame.place(*frame.spans[0].centre)
        for method, limits in ((DIRECT, direct), (FRAME, shared), (CROSSING, shared)):
            findings.unmet += [
                Unmet(method, frame.name, text, at) for text in dict.fromkeys(limits)
            ]
        if not direct:
            _direct_design(structure, findings)
        if not shared:
            _equivalent_frame(structure, findings)
            sides += _sides(structure)
    findings.comparisons += _deflections(floor, sides)


def _static(structure: Structure, bay: Bay) -> Comparison:
    (case, factors), span = structure.floor.gravity, bay.span
    start, middle, end = bay.computed[:, 0]
    hand, computed = bay.static_moment(factors), float(middle - (start + end) / 2)
    if bay.alpha:
        cause = "the beams share the load by their stiffness, not by the frames' widths"
    elif span.start.is_line or span.end.is_line:
        cause = "walls beside the span take load that the frame is assumed to carry"
    elif abs(span.end.t - span.start.t) > 0.02 * span.length:
        cause = "its supports are out of line, so load crosses the frame's sides"
    elif bay.has_opening or bay.loads.is_uneven(factors):
        cause = "an opening, a slanting edge or uneven load shifts moment between frames"
    else:
        cause = "load crosses the frame's sides, from the softer frames to the stiffer"
    at = structure.frame.place(*span.centre)
    return Comparison(STATIC, span.name, "M0", "moment", case, at, hand, computed, cause)


def _direct_design(structure: Structure, findings: Findings) -> None:
    floor, count = structure.floor, len(structure.bays)
    case, factors = floor.gravity
    edges = structure.edge(0), structure.edge(count)
    for index, bay in enumerate(structure.bays):
        shares = np.array(floor.rules.along(index, count, edges)) * (-1, 1, -1)
        _compare(structure, index, DIRECT, shares * bay.static_moment(factors), None, findings)
    for joint, node in enumerate(structure.frame.nodes[1:-1], 1):
        short, long = sorted(structure.bays[joint - 1 : joint + 1], key=lambda bay: bay.span.length)
        pressure = long.forces.sum(axis=0) * factors / (long.span.length * long.span.width)
        live = float(pressure @ floor.live)
        dead = float(pressure.sum()) - live
        longer, shorter = (float(np.ptp(bay.span.sections)) for bay in (long, short))
        moment = round(column_moment(dead, live, long.span.width, longer, shorter), 0)
        item, at = (
            f"column moment, in frame {structure.frame.name}",
            structure.frame.place(node.s, node.t),
        )
        findings.comparisons.append(
            Comparison(DIRECT, node.support.name, item, "moment", case, at, moment, None)
        )


def _equivalent_frame(structure: Structure, findings: Findings) -> None:
    floor, code, count = structure.floor, structure.floor.basis.code, len(structure.bays)
    factors, totals = floor.gravity[1], sum(bay.forces.sum(axis=0) for bay in structure.bays)
    patterned = code.wants_patterned_load(float(totals @ floor.live), float(totals @ floor.dead))
    patterns = load_patterns(count + 2, min(code.patterned_share, 1))
    if not patterned:
        patterns = patterns[:, :1]  # every span fully loaded
    live = factors * floor.live
    moments, _ = structure.analyse((factors - live)[:, None] + live[:, None] * patterns[:, None])
    for index, (bay, each) in enumerate(zip(structure.bays, moments, strict=True)):
        worst = np.array([each[0].min(), each[1].max(), each[2].min()]) if patterned else None
        _compare(structure, index, FRAME, each[:, 0], worst, findings)
        span = bay.span
        widths = () if bay.alpha else tuple(share * span.width for share in EFFECTIVE_WIDTHS)
        springs = structure.springs[index], structure.springs[index + 1]
        findings.sway.append(
            Sway(span.name, structure.frame.place(*span.centre), span.width, widths, springs)
        )


def _compare(
    structure: Structure,
    index: int,
    method: str,
    moments: Floats,
    worst: Floats | None,
    findings: Findings,
) -> None:
    """One span's three sections: the whole width, and then its parts."""
    bay, (case, factors) = structure.bays[index], structure.floor.gravity
    span, place = bay.span, structure.frame.place
    small = SMALL_MOMENT * bay.static_moment(factors)
    (low, high), (right, left), t = span.bounds, span.column_strip, float(span.centre[1])
    labels = (f"at {span.start.support.name}", "midspan", f"at {span.end.support.name}")
    for section, (s, label) in enumerate(zip(span.sections, labels, strict=True)):
        split, (whole, strip, beam) = (
            structure.split(index, section),
            bay.computed[section].tolist(),
        )
        parts = {"whole frame": (1.0, whole), "column strip": (split.beam + split.column, strip)}
        if right - low + high - left > 1:
            parts["middle strip"] = (split.middle, whole - strip)
        if bay.alpha:
            parts["beam"] = (split.beam, beam)
        rows: dict[str, Comparison] = {}
        for part, (share, computed) in parts.items():
            if rows and rows["whole frame"].status == "agrees":
                cause = "the whole frame agrees; the code's share across it is not the elastic one"
            else:
                cause = _cause(structure, index, section, method)
            rows[part] = Comparison(
                method=method,
                where=span.name,
                item=f"{label}, {part}",
                quantity="moment",
                case=case,
                at=place(s, t),
                hand=float(share * moments[section]),
                computed=computed,
                cause=cause,
                small=small,
                patterned=None if worst is None else float(share * worst[section]),
            )
        findings.comparisons += rows.values()
        outside = max(right - low + high - left, 1.0)
        for part, a, b, share in (
            ("column strip", right, left, split.column),
            ("middle strip", low, right, split.middle * (right - low) / outside),
            ("middle strip", left, high, split.middle * (high - left) / outside),
            ("beam", t, t + 2, split.beam),
        ):
            if part in rows and b - a > 1:
                moment, differs = float(share * moments[section]), rows[part].status == "differs"
                holder = span.beam if part == "beam" else -1
                findings.ribbons.append(
                    Ribbon(
                        method=method,
                        section=section,
                        start=place(s, a),
                        end=place(s, b),
                        moment=moment,
                        span=span.length,
                        differs=differs,
                        beam=holder,
                    )
                )


def _cause(structure: Structure, index: int, section: int, method: str) -> str:
    bay, count = structure.bays[index], len(structure.bays)
    static = _static(structure, bay)
    if static.status == "differs":
        return static.cause
    for joint, overhang in zip((0, count), structure.frame.overhangs, strict=True):
        if joint not in (index, index + 1):
            continue
        beam = structure.cross_beams[joint]
        if method == DIRECT and overhang > 0.15 * bay.span.length:
            return "the coefficients leave out the cantilever's moment"
        if beam and beam.torsion < 1 and not bay.alpha:
            return "the edge beam is cracked in torsion in the model, and uncracked here"
        if method == DIRECT:
            return "the end span's coefficients are the same for any stiffness of edge support"
        return "the torsional member and the uncracked plate restrain the slab's edge differently"
    if method == DIRECT:
        return "the coefficients leave out unequal spans, drops and the columns' stiffness"
    return "a slab-beam bends evenly across its width, and the plate does not"


def _sides(structure: Structure) -> list[_Side]:
    floor, service = structure.floor, structure.floor.dead + structure.floor.live
    rotations = structure.analyse(np.tile(service[:, None], (len(structure.bays) + 2, 1, 1)))[1][
        :, 0
    ]
    sides = []
    for index, bay in enumerate(structure.bays):
        span = bay.span
        sag = strip_sag(
            float(bay.forces.sum(axis=0) @ service) / span.length,
            span.length,
            floor.modulus(span.slab),
            (float(bay.inertia[1:-1].mean()), *bay.strip_inertias),
            [1 - structure.split(index, section).middle for section in range(3)],
            float(rotations[index] - rotations[index + 1]),
        )
        sides += [
            _Side(structure.frame.place(span.centre[0], bound), structure, bay, sag)
            for bound, gap in zip(span.bounds, span.beside, strict=True)
            if gap
        ]
    return sides


def _deflections(floor: HandFloor, sides: list[_Side]) -> list[Comparison]:
    """Compare the deflection of each panel that has a frame's span on all four sides."""
    if not sides:
        return []
    mesh, movement = floor.solution.mesh, floor.solution.fields.movement
    tree, rows = KDTree([side.middle for side in sides]), []
    groups = tree.query_ball_point(tree.data, 0.2 * floor.plan.span, return_sorted=True)
    for group in dict.fromkeys(map(tuple, groups)):
        four = [sides[index] for index in group]
        axes = four[0].structure.frame.axes
        pairs = [
            [side for side in four if side.structure.frame.axes is axes],
            [side for side in four if side.structure.frame.axes is not axes],
        ]
        if [len(pair) for pair in pairs] != [2, 2]:
            continue
        # The column strips are those that run to a free edge, or failing that the longer.
        pairs.sort(
            key=lambda p: (
                p[0].bay in (p[0].structure.bays[0], p[0].structure.bays[-1]),
                round(p[0].bay.span.length),
            )
        )
        hand = sum(s.sag.middle for s in pairs[0]) / 2 + sum(s.sag.column for s in pairs[1]) / 2
        corners = {
            node.support.name: side.structure.frame.place(node.s, node.t)
            for side in pairs[1]
            for node in (side.bay.span.start, side.bay.span.end)
        }
        points = np.array([np.mean([side.middle for side in four], axis=0), *corners.values()])
        element = mesh.locate(points, floor.plan.span)
        if (element < 0).any() or mesh.locate(points[:1], 1.0)[0] < 0:
            continue
        w = deflection_at(mesh, movement, element, points) @ (floor.dead + floor.live)
        rows.append(
            Comparison(
                method=CROSSING,
                where=", ".join(sorted(corners)),
                item="elastic deflection at mid-panel",
                quantity="section",
                case=SERVICE,
                at=tuple(points[0].tolist()),
                hand=hand,
                computed=float(w[0] - w[1:].mean()),
                cause="the strips miss the supports' size and the plate's twisting stiffness",
            )
        )
    return rows
