"""Where tendons lie against the slab and its strips, and what the design cannot see of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...model import geometry
from ...model.arrays import Bools, Floats
from ...model.model import Model
from ...model.notices import Notice, listed
from ...model.objects import Strip
from ...model.plan.features import middle_of
from ...model.units import show, show_point
from ...tendons.cables import Cable
from ..checks import FLOOR, Check
from ..design_basis import DesignBasis
from ..members.results import MemberDesign
from ..strips.geometry import strip_segments, strip_shape

_ALONG = 0.25  # cosine; a tendon more skew to a strip is not counted in it
_BARE = 0.2  # of a strip's stations; fewer are just those beyond the anchorages
_KINK = 0.02  # change of slope


def uncounted(model: Model, strips: Sequence[Strip]) -> Bools:
    """The tendons that run along no strip or beam."""
    legs = [leg for strip in strips for leg in strip_segments(strip)]
    tree = shapely.STRtree([leg.shape for leg in legs])
    axes = np.array([leg.frame.axis for leg in legs]).reshape(-1, 2)
    found = []
    for tendon in model.tendons:
        path = geometry.flatten(tendon.path)
        line, steps = shapely.LineString(path), np.diff(path, axis=0)
        pieces = shapely.linestrings(np.stack([path[:-1], path[1:]], axis=1))
        piece, leg = tree.query(pieces, "intersects")
        cosine = np.abs((steps[piece] * axes[leg]).sum(axis=1)) / geometry.lengths(steps[piece])
        in_beam = (line.intersection(b.shape).length > 4 * b.width for b in model.beams)
        found.append(not ((cosine > _ALONG).any() or any(in_beam)))
    return np.array(found)


def _stressed_shares(strips: Sequence[Strip], design: MemberDesign) -> Floats:
    """Of each strip's stations, those that a tendon crosses."""
    stations = np.bincount(design.member, minlength=len(strips))
    return np.bincount(design.member, design.prestress.Aps > 0, len(strips)) / np.maximum(
        stations, 1
    )


def reach_checks(
    basis: DesignBasis, strips: Sequence[Strip], design: MemberDesign
) -> Iterator[Check]:
    model, shares = basis.model, _stressed_shares(strips, design)
    yield from _spacing(
        basis, [strip for strip, share in zip(strips, shares, strict=True) if share]
    )
    lost = [
        t.name
        for t, is_lost in zip(model.tendons, uncounted(model, strips), strict=True)
        if is_lost
    ]
    for tendon in model.tendons:
        check = Check("prestress", "design sections", "tendon", tendon.name, middle_of(tendon.path))
        if tendon.name in lost:
            yield check.not_made(
                f"no strip or beam runs along tendon {listed(lost)}, so the stresses in that "
                "direction are not checked"
            )
        else:
            yield check.passed("it runs along a strip or a beam")
    if any(slab.ribs for slab in model.slabs):
        check = Check("detailing", "tendons in ribs", FLOOR, FLOOR)
        yield check.not_made("tendons in a ribbed slab are not checked to lie in its ribs")
    depths = {slab.thickness for slab in model.slabs} | {beam.depth for beam in model.beams}
    if not model.analysis.offsets and len(depths) > 1:
        yield Check("prestress", "eccentricity", FLOOR, FLOOR).not_made(
            "with offsets off, a tendon's eccentricity is from the middle of the part it is in, so "
            "stresses at beams and drops do not hold"
        )


def reach_notices(
    model: Model, cables: Sequence[Cable], strips: Sequence[Strip], design: MemberDesign
) -> Iterator[Notice]:
    shares = _stressed_shares(strips, design)
    bare = [strip.name for strip, share in zip(strips, shares, strict=True) if share < 1 - _BARE]
    if bare and shares.any():
        text = f"all or part of {listed(bare)} has no tendon, so is designed as reinforced"
        yield Notice(f"{text}, with no check of its stresses")
    kinked = [t.name for t, cable in zip(model.tendons, cables, strict=True) if _is_kinked(cable)]
    if model.columns and kinked:
        text = f"tendon {listed(kinked)} kinks between spans, which flatters punching there"
        yield Notice(f'{text}: use the shape "reverse"')


def _is_kinked(cable: Cable) -> bool:
    """A kink puts all of the tendon's downward push inside a punching perimeter."""
    profile = cable.profile
    bend = -np.diff(np.diff(profile.z) / np.diff(profile.s))
    return bool((bend[np.diff(profile.span) > 0] > _KINK).any())


def _spacing(basis: DesignBasis, stressed: Sequence[Strip]) -> Iterator[Check]:
    """One way may be banded if the other is spread, so no slab is far from every tendon."""
    if not stressed:
        return
    model = basis.model
    most = basis.code.tendon_spacing(min(slab.thickness for slab in model.slabs))
    lines = [shapely.LineString(geometry.flatten(tendon.path)) for tendon in model.tendons]
    slabs = shapely.union_all([geometry.polygon(slab.outline) for slab in model.slabs])
    zone = shapely.union_all([*map(strip_shape, stressed)]).convex_hull.intersection(slabs)
    # An edge, opening, wall or beam does for a tendon.
    others = [zone.boundary, *(geometry.polygon(each.outline) for each in model.openings)]
    others += [wall.shape for wall in model.walls] + [beam.shape for beam in model.beams]
    near = shapely.union_all(shapely.buffer([*lines, *others], most / 2 + 1))
    check = Check("detailing", "tendon spacing", FLOOR, FLOOR)
    if gaps := geometry.polygons_in(zone.difference(near).buffer(-1)):
        x, y = max(gaps, key=lambda gap: gap.area).representative_point().coords[0]
        text = f"tendons are over {show(most, 'length', model.units, 3)} apart both ways"
        yield replace(check, at=(x, y)).failed(f"{text} near {show_point(x, y, model.units)}")
    else:
        yield check.passed("no slab is farther from a tendon than the code allows")
