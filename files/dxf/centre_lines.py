"""Walls and beams, from however they are drawn to centre lines with widths."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...model import geometry
from ...model.arrays import Floats
from ...model.geometry import Frame, cross, lengths
from .curves import GAP, SAME, Curve

_THINNEST = 50.0  # mm
_PARALLEL = math.sin(math.radians(2))


def body(curve: Curve) -> shapely.Geometry:
    return curve.line.buffer(curve.width / 2, cap_style="flat", join_style="mitre")


def centre_lines(
    curves: Sequence[Curve], widest_outline: float, widest_pair: float
) -> tuple[list[Curve], list[shapely.Geometry]]:
    """The members, with no width where one line stands for one; and what no member accounts for.

    Two open lines are the faces of one member if they are at most `widest_pair` apart.
    """
    outlined = [curve for curve in curves if curve.width >= _THINNEST]
    thin = [replace(curve, width=0.0) for curve in curves if curve.width < _THINNEST]
    loose = [curve for curve in thin if curve.shape.is_empty]
    rings = sorted((c for c in thin if not c.shape.is_empty), key=lambda c: -c.shape.area)
    missed: list[shapely.Geometry] = []
    while rings:
        outer = rings.pop(0)
        if ribbon := _ribbon(outer, widest_outline):
            outlined.append(ribbon)
            continue
        holes: list[Curve] = []
        for ring in rings:
            inside = outer.shape.contains_properly(ring.shape)
            if inside and not any(hole.shape.intersects(ring.shape) for hole in holes):
                holes.append(ring)
        area = shapely.Polygon(outer.points, [hole.points for hole in holes]).simplify(0.1)
        members = _between(geometry.segments_of(area.boundary), widest_outline, area)
        rest = area.difference(shapely.union_all([body(each) for each in members]))
        if rest.area > area.area / 2:  # it goes round a room, not round concrete
            loose.append(outer)
            continue
        outlined += members
        rings = [ring for ring in rings if ring not in holes]
        missed += geometry.polygons_in(rest.buffer(-GAP))
    members, stubs = _from_lines(loose, outlined, widest_pair)
    return outlined + members, missed + stubs


def _from_lines(
    loose: list[Curve], outlined: list[Curve], widest: float
) -> tuple[list[Curve], list[shapely.Geometry]]:
    def cover(members: list[Curve]) -> shapely.Geometry:
        return shapely.union_all([body(each) for each in members]).buffer(2 * SAME)

    taken = cover(outlined)
    loose = [curve for curve in loose if not taken.covers(curve.line)]
    faces = shapely.GeometryCollection([curve.line.simplify(0.1) for curve in loose])
    members = _between(geometry.segments_of(faces), widest, None)
    taken, stubs = cover(members), []
    for curve in loose:
        if curve.line.intersection(taken).length <= min(widest, curve.line.length / 2):
            members.append(curve)
            continue
        # What is left of a face, where it runs on past its partner, is no member of its own.
        rest = shapely.get_parts(shapely.line_merge(curve.line.difference(taken)))
        members += [Curve.through(np.array(e.coords)) for e in rest if e.length > 2 * widest]
        stubs += [each for each in rest if 2 * GAP < each.length <= 2 * widest]
    return members, stubs


def _ribbon(outline: Curve, widest: float) -> Curve | None:
    """The member whose two faces match vertex for vertex. This keeps its arcs."""
    count, shape = len(outline.vertices), outline.shape
    if count % 2 or not 4 <= count <= 400:
        return None
    half, best = count // 2, None
    for shift in range(half):
        ring = np.roll(outline.vertices, -shift, axis=0)
        near, far = ring[:half], ring[: half - 1 : -1]
        caps = lengths((near - far)[[0, -1], :2])
        if np.ptp(caps) > SAME or not _THINNEST <= caps[0] <= widest + SAME:
            continue
        middle = (near + far) / 2
        middle[:, 2] = np.r_[(near[:-1, 2] - far[1:, 2]) / 2, 0]
        member = Curve(tuple(map(tuple, middle.tolist())), width=round(float(caps.mean()), 2))
        if len(member.points) < 2 or (best and best.width <= member.width):
            continue
        if body(member).hausdorff_distance(shape) < 0.1 * member.width:
            best = member
    return best


@dataclass(eq=False)
class _Piece:
    ends: Floats  # (2, 2)
    width: float

    @property
    def curve(self) -> Curve:
        return replace(Curve.through(self.ends), width=self.width)


def _between(faces: Floats, widest: float, area: shapely.Geometry | None) -> list[Curve]:
    """Members between parallel faces, thinnest first, which lie within any `area`."""
    if not len(faces):
        return []
    along = (faces[:, 1] - faces[:, 0]) / lengths(faces[:, 1] - faces[:, 0])[:, None]
    lines = shapely.linestrings(faces)
    pairs = shapely.STRtree(lines).query(lines, "dwithin", widest + SAME)
    pairs = pairs[:, (pairs[0] < pairs[1]) & (np.abs(cross(*along[pairs])) < _PARALLEL)]
    candidates = [_facing(faces[i], faces[j], along[i], area is None) for i, j in pairs.T]
    within = None if area is None else area.buffer(GAP)
    pieces: list[_Piece] = []
    bodies: list[shapely.Geometry] = []
    for piece in sorted(filter(None, candidates), key=lambda each: each.width):
        shape = body(piece.curve)
        if piece.width > widest + SAME or (within is not None and not within.covers(shape)):
            continue
        touching = [bodies[i] for i in np.flatnonzero(shapely.intersects(shape, bodies))]
        if shape.intersection(shapely.union_all(touching)).area < 0.3 * shape.area:
            pieces.append(piece)
            bodies.append(shape)
    return _merged(_met(pieces, within))


def _facing(first: Floats, second: Floats, along: Floats, must_be_long: bool) -> _Piece | None:
    frame = Frame(first[0], along)
    (x0, y0), (x1, y1) = sorted(frame.to_local(second).tolist())
    xs = np.array([max(x0, 0), min(x1, math.dist(*first))])
    ys = np.interp(xs, [x0, x1], [y0, y1])
    width = abs(float(ys.mean()))
    if width < _THINNEST or xs[1] - xs[0] < (width if must_be_long else GAP):
        return None
    return _Piece(frame.to_plan(np.column_stack([xs, ys / 2])), round(width, 1))


def _met(pieces: list[_Piece], within: shapely.Geometry | None) -> list[_Piece]:
    """With each end carried on to the centre line of the member that it runs into."""
    lines = [piece.curve.line for piece in pieces]
    tree, result = shapely.STRtree(lines), []
    widest = max((piece.width for piece in pieces), default=0.0)
    for piece in pieces:
        ends = piece.ends.copy()
        for index, (tip, tail) in enumerate((piece.ends, piece.ends[::-1])):
            heading, steps = (tip - tail) / math.dist(tip, tail), []
            for other in (pieces[i] for i in tree.query(shapely.Point(tip), "dwithin", 3 * widest)):
                start, length = other.ends[0], math.dist(*other.ends)
                along = (other.ends[1] - start) / length
                if abs(sine := float(cross(heading, along))) < _PARALLEL:
                    continue
                step, at = (float(cross(start - tip, each)) / sine for each in (along, heading))
                reach = (piece.width + other.width) / 2 / max(abs(sine), 0.3) + SAME
                if -SAME <= step <= reach and -reach <= at <= length + reach:
                    steps.append(step)
            moved = tip + min(steps, default=0.0) * heading
            if within is None or within.covers(shapely.LineString([tip, moved])):
                ends[index] = moved
        result.append(_Piece(ends, piece.width))
    return result


def _merged(pieces: list[_Piece]) -> list[Curve]:
    """Pieces of one width that meet end to end become one member."""
    ends = np.array([piece.ends for piece in pieces]).reshape(-1, 2)
    for end in ends:
        ends[lengths(ends - end) < SAME] = end.copy()
    groups: dict[float, list[Floats]] = {}
    for piece, pair in zip(pieces, ends.reshape(-1, 2, 2), strict=True):
        width = next((w for w in groups if abs(w - piece.width) < SAME), piece.width)
        groups.setdefault(width, []).append(pair)
    return [
        replace(Curve.through(np.array(line.simplify(SAME).coords).round(6)), width=width)
        for width, group in groups.items()
        for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(group)))
    ]
