"""Stressed tendons: what they do to the concrete, and what is wrong with how they lie."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from ..model import geometry
from ..model.arrays import Floats
from ..model.errors import InputError
from ..model.model import Model
from ..model.notices import Notice, listed
from ..model.tendon import Tendon
from ..model.units import show, show_point
from .losses import Stresses, stresses_along
from .profile import Profile, least_radius, profile_of

_LEAST_RADIUS = 2500.0  # mm


@dataclass(frozen=True, eq=False)
class Cable:
    profile: Profile
    stresses: Stresses

    def pulls(self, force: Floats) -> Floats:
        """(pieces, 3) along each piece, z upward, from the force at each point."""
        profile = self.profile
        return profile.steps * ((force[:-1] + force[1:]) / 2 / profile.lengths)[:, None]

    def forces(self, force: Floats) -> Floats:
        """(points, 3) on the concrete.

        Each piece pulls its two ends together, so the set is in equilibrium by construction.
        """
        return np.diff(np.pad(self.pulls(force), ((1, 1), (0, 0))), axis=0)


def cable_of(model: Model, tendon: Tendon) -> Cable:
    line = shapely.LineString(geometry.flatten(tendon.path))
    for release in model.releases:
        if line.crosses(shapely.LineString(geometry.flatten(release.path))):
            raise InputError(f"{tendon.label}: it crosses {release.label}")
    profile = profile_of(model, tendon)
    return Cable(profile, stresses_along(tendon, profile))


def half_depth(tendon: Tendon) -> float:
    """Of strands that lie side by side, in their sheath or flat duct."""
    return 10.0 if tendon.bonded else math.sqrt(tendon.strand_area / 0.78 / math.pi) + 1


class Fault(NamedTuple):
    """Something wrong with how one tendon lies."""

    kind: str
    severity: float  # among those of its kind
    text: str
    at: tuple[float, ...]


def cover_faults(model: Model, tendon: Tendon, profile: Profile) -> Iterator[Fault]:
    gaps = np.array([profile.top - profile.z, profile.z - profile.soffit]) - half_depth(tendon)
    covers = covers_at(model, profile.xy)
    for side, clear, cover in zip(("top", "bottom"), gaps, covers, strict=True):
        point = int((cover - clear).argmax())
        if (short := cover[point] - clear[point]) > 1:
            (x, y), text = profile.xy[point], f"comes out of the {side}"
            if clear[point] > 0:
                text = f"has only {show(clear[point], 'section', model.units, 3)} of {side} cover"
            text = f"{tendon.label} {text} near {show_point(x, y, model.units)}"
            yield Fault(f"{side} cover is short", short, text, (x, y))


def shape_faults(model: Model, tendon: Tendon, profile: Profile) -> Iterator[Fault]:
    """These are only warned of."""
    units, (radius, point) = model.units, least_radius(tendon, profile)
    if radius < _LEAST_RADIUS:
        x, y = profile.xy[point]
        bend, least = (show(each, "length", units, 2) for each in (radius, _LEAST_RADIUS))
        text = (
            f"{tendon.label} bends to {bend} near {show_point(x, y, units)}, tighter than {least}"
        )
        yield Fault("a bend is too tight", -radius, text, (x, y))
    typed = sum(span.length for span in tendon.spans)
    if (stretch := abs(typed / profile.s[-1] - 1)) > 0.01:
        lengths = " to ".join(show(each, "length", units) for each in (typed, profile.s[-1]))
        text = f"{tendon.label}: its spans are stretched from {lengths}, to fit its path"
        yield Fault("spans are stretched", stretch, text, tuple(profile.xy[0]))


def placement_faults(model: Model, tendon: Tendon, profile: Profile) -> list[Fault]:
    return [*cover_faults(model, tendon, profile), *shape_faults(model, tendon, profile)]


def gathered_faults(
    model: Model,
    cables: Sequence[Cable],
    find: Callable[[Model, Tendon, Profile], Iterator[Fault]],
) -> Iterator[tuple[Notice, dict[str, Fault]]]:
    """For each kind of fault: a sentence that gives the worst tendon in full and names the others,
    and each one's own fault by its name."""
    kinds: dict[str, dict[str, Fault]] = {}
    for tendon, cable in zip(model.tendons, cables, strict=True):
        for fault in find(model, tendon, cable.profile):
            kinds.setdefault(fault.kind, {})[tendon.name] = fault
    for kind, faults in kinds.items():
        worst = max(faults.values(), key=lambda fault: fault.severity)
        others = [name for name, fault in faults.items() if fault is not worst]
        also = f"; {kind} in {listed(others)} too" if others else ""
        yield Notice(worst.text + also, worst.at), faults


def covers_at(model: Model, points: Floats) -> Floats:
    """(2, points) top and bottom. A beam's own cover holds within it."""
    design = model.design
    usual = [own or design.cover or 0.0 for own in (design.cover_top, design.cover_bottom)]
    needed = np.outer(usual, np.ones(len(points)))
    for beam in model.beams:
        if beam.cover:
            needed[:, shapely.intersects_xy(beam.shape, *points.T)] = beam.cover
    return needed
