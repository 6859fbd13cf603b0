"""A tendon's line in space."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ..model import geometry
from ..model.arrays import Floats, Ints
from ..model.errors import InputError
from ..model.model import Model
from ..model.tendon import Tendon, TendonSpan
from ..model.units import show_point
from .concrete import faces_at

_PIECES_PER_SPAN = 40
_PIECES_OVER_SUPPORT = 16  # each side: a punching perimeter cuts this short, tight curve


@dataclass(frozen=True, eq=False)
class Profile:
    """Straight pieces between close points."""

    s: Floats  # distance in plan
    xy: Floats
    z: Floats  # level
    span: Ints  # of each piece
    ends: Floats  # of the spans, in plan distance
    top: Floats  # of the concrete at each point
    soffit: Floats

    @property
    def steps(self) -> Floats:
        return np.diff(np.column_stack([self.xy, self.z]), axis=0)

    @property
    def lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.steps, axis=1))

    @property
    def turns(self) -> Floats:
        """The true angle in space at each inner point."""
        steps = self.steps
        sine = np.linalg.norm(np.cross(steps[:-1], steps[1:]), axis=1)
        return np.asarray(np.arctan2(sine, (steps[:-1] * steps[1:]).sum(axis=1)))


def plan_points(tendon: Tendon, distances: Floats) -> Floats:
    path, run = _path(tendon)
    return np.column_stack([np.interp(distances, run, path[:, axis]) for axis in (0, 1)])


def _path(tendon: Tendon) -> tuple[Floats, Floats]:
    path = geometry.flatten(tendon.path)
    return path, np.r_[0, np.cumsum(geometry.lengths(np.diff(path, axis=0)))]


def span_ends(tendon: Tendon) -> Floats:
    """The spans are stretched in proportion to fill the path."""
    ends = np.r_[0, np.cumsum([span.length for span in tendon.spans])]
    return np.asarray(ends * _path(tendon)[1][-1] / ends[-1])


def control_points(model: Model, tendon: Tendon) -> tuple[Floats, Floats]:
    """(spans, 3) the distances of each span's start, middle and end, and the soffit at each."""
    ends = span_ends(tendon)
    distances = np.column_stack([ends[:-1], (ends[:-1] + ends[1:]) / 2, ends[1:]])
    return distances, _faces(model, tendon, plan_points(tendon, distances.ravel()))[1].reshape(
        -1, 3
    )


def profile_of(model: Model, tendon: Tendon) -> Profile:
    levels = control_points(model, tendon)[1] + np.array([span.heights for span in tendon.spans])
    jumps = np.flatnonzero(np.abs(levels[1:, 0] - levels[:-1, 2]) > 1)
    if len(jumps):
        raise InputError(
            f"{tendon.label}: span {jumps[0] + 1} ends at another height than the next starts at"
        )
    ends, corners = span_ends(tendon), _path(tendon)[1]
    shares = [_shares(span) for span in tendon.spans]
    s = np.unique(
        np.concatenate(
            [a + each * (b - a) for a, b, each in zip(ends, ends[1:], shares, strict=False)]
        ).round(3)
    )
    s = np.union1d(s[np.abs(s[:, None] - corners).min(axis=1) > 1], corners)
    span = np.clip(np.searchsorted(ends, s, side="right") - 1, 0, len(tendon.spans) - 1)
    z = np.empty(len(s))
    for index, each in enumerate(tendon.spans):
        share = (s[span == index] - ends[index]) / (ends[index + 1] - ends[index])
        z[span == index] = _curve(
            each, levels[index], share, index > 0, index < len(tendon.spans) - 1
        )
    xy = plan_points(tendon, s)
    of_piece = np.searchsorted(ends, (s[:-1] + s[1:]) / 2) - 1
    _check_openings(model, tendon)
    return Profile(s, xy, z, of_piece, ends, *_faces(model, tendon, xy))


def _shares(span: TendonSpan) -> Floats:
    """Of its length, at the ends of its pieces."""
    pieces = _PIECES_OVER_SUPPORT if span.shape == "reverse" else 1
    near = np.linspace(0, span.inflection, pieces + 1)
    return np.asarray(np.r_[np.linspace(0, 1, _PIECES_PER_SPAN + 1), near, 1 - near])


def _check_openings(model: Model, tendon: Tendon) -> None:
    """A small one can lie between two points of the profile."""
    line = shapely.LineString(_path(tendon)[0])
    holes = [geometry.polygon(opening.outline) for opening in model.openings]
    parts = shapely.get_parts([line.intersection(hole) for hole in holes if line.intersects(hole)])
    if middles := [part.interpolate(part.length / 2) for part in parts if part.length]:
        _faces(model, tendon, shapely.get_coordinates(middles))


def _faces(model: Model, tendon: Tendon, points: Floats) -> tuple[Floats, Floats]:
    top, soffit = faces_at(model, points)
    if np.isnan(top).any():
        x, y = points[np.isnan(top)][0]
        raise InputError(
            f"{tendon.label}: it leaves the concrete near {show_point(x, y, model.units)}"
        )
    return top, soffit


def _curve(span: TendonSpan, levels: Floats, t: Floats, goes_back: bool, goes_on: bool) -> Floats:
    start, middle, end = levels
    if span.shape == "parabola":
        return np.asarray(np.polyval(np.polyfit([0, 0.5, 1], levels, 2), t))
    if span.shape == "straight":
        return np.asarray(start + (end - start) * t)
    if span.shape == "harped":
        return np.asarray(np.interp(t, [0, 0.5, 1], levels))
    # At an anchorage there is no support to turn over.
    reverse_back = span.inflection if goes_back else 0.0
    reverse_on = span.inflection if goes_on else 0.0
    if span.shape == "cantilever":
        if goes_back and not goes_on:
            return np.asarray(end + (start - end) * _rise(1 - t, span.inflection))
        return np.asarray(start + (end - start) * _rise(t, reverse_on))
    before = middle + (start - middle) * _rise(1 - 2 * t, 2 * reverse_back)
    return np.asarray(
        np.where(
            t < 0.5,
            before,
            middle + (end - middle) * _rise(2 * t - 1, 2 * reverse_on),
        )
    )


def _rise(t: Floats, reverse: float) -> Floats:
    """From level at 0 to 1 at 1, turning back to level over the last share `reverse`."""
    if not reverse:
        return t * t
    return np.where(t < 1 - reverse, t * t / (1 - reverse), 1 - (1 - t) ** 2 / reverse)


def least_radius(tendon: Tendon, profile: Profile) -> tuple[float, int]:
    """Of its curves, and the point where. A kink that the profile asks for is an idealisation."""
    pieces = profile.lengths
    meant = np.r_[
        profile.ends,
        [
            (a + b) / 2
            for a, b, x in zip(profile.ends, profile.ends[1:], tendon.spans, strict=False)
            if x.shape == "harped"
        ],
    ]
    is_curve = np.abs(profile.s[1:-1, None] - meant).min(axis=1) > 1.5
    turns = np.where(is_curve, profile.turns, 0.0)
    radii = np.maximum(pieces[:-1], pieces[1:]) / np.maximum(turns, 1e-12)
    return (float(radii.min()), int(radii.argmin()) + 1) if len(radii) else (math.inf, 0)
