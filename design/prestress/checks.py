"""Verdicts on a post-tensioned floor that are not about one section's strength."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...fem.cuts import MOMENT
from ...model.arrays import Bools, Floats
from ...model.notices import Notice, listed
from ...model.objects import Beam, Strip
from ...model.tendon import FINAL, SECONDARY, TRANSFER
from ...model.units import show, show_point
from ...tendons.cables import gathered_notices
from ...tendons.losses import Stresses
from ..codes.base import Code
from ..codes.records import Member
from ..design_basis import DesignBasis
from ..members.design import MemberDesign
from .stresses import STRESS_CHECKS, Prestressing
from .tendon_coverage import reach_notices

_USUAL_WEIGHT = 25e-6  # N/mm³
_SHORTEST_SPAN = 6  # effective depths
_HARDLY_SPANS = 0.2  # of the free moment of its own weight, as beside a wall


@dataclass(frozen=True)
class SpanBalance:
    member: str
    start: float  # along it
    end: float
    precompression: float
    balanced: float | None  # the share of self-weight; none where that hardly spans this way


def span_balances(
    members: Sequence[Strip | Beam], design: MemberDesign, final: Floats, weight: Floats
) -> Iterator[SpanBalance]:
    """The share is that of the span's free moment which the tendons take away."""
    for index, member in enumerate(members):
        rows = np.flatnonzero((design.member == index) & ~design.is_skew)
        clear = design.shear_checked[rows]
        for span in np.split(rows, np.flatnonzero(np.diff(clear)) + 1):
            supported = rows[0] < span[0] and span[-1] < rows[-1] if len(span) else False
            if (
                len(span) > 4
                and supported
                and design.shear_checked[span[0]]
                and design.prestress.Aps[span].any()
            ):
                s, moments = (
                    design.distance[span],
                    design.actions[span, MOMENT] @ np.column_stack([final, weight]),
                )
                chord = np.column_stack(
                    [np.interp(s, s[[0, -1]], each[[0, -1]]) for each in moments.T]
                )
                lifted, hanging = np.trapezoid(moments - chord, s, axis=0)
                length, d = s[-1] - s[0], design.d[span].min(axis=1).mean()
                alone = _USUAL_WEIGHT * design.width[span].mean() * d * length**3 / 12
                spans = length > _SHORTEST_SPAN * d and hanging > _HARDLY_SPANS * alone
                yield SpanBalance(
                    member.name,
                    s[0],
                    s[-1],
                    float(design.prestress.precompression[span].mean()),
                    float(-lifted / hanging) if spans else None,
                )


def stress_failures(
    basis: DesignBasis, given: Prestressing, members: Sequence[Strip | Beam], design: MemberDesign
) -> Iterator[Notice]:
    found, units = design.prestress, basis.model.units
    for index in np.unique(design.member[(found.ratio > 1).any(axis=1)]):
        ratio = found.ratio * (design.member == index)[:, None]
        row, check = np.unravel_index(ratio.argmax(), ratio.shape)
        (stage, sense), (x, y) = STRESS_CHECKS[check].split("_"), design.centre[row]
        stress, limit = (
            show(float(each[row, check]), "stress", units, 3)
            for each in (found.stress, found.limit)
        )
        case = given.stages[stage][1][found.combination[row, check]]
        text = f"{members[index].label} has {stress} of {sense} at {show_point(x, y, units)}"
        yield Notice("fail", f"{text} under {case}, over the {stage} limit of {limit}", (x, y))


def locked_off(code: Code, stresses: Stresses) -> float:
    """The stress at transfer that the code limits."""
    limited = stresses.transfer if code.limits_whole_tendon else stresses.transfer[[0, -1]]
    return float(limited.max())


def _stress_notices(basis: DesignBasis, given: Prestressing) -> Iterator[Notice]:
    over: dict[str, list[str]] = {}
    for tendon, cable in zip(basis.model.tendons, given.cables, strict=True):
        limits = basis.code.tendon_limits(tendon.fpu, tendon.yield_stress)
        for stress, limit, where in (
            (tendon.jacking, limits.jacking, "at the jack"),
            (locked_off(basis.code, cable.stresses), limits.anchored, "once anchored"),
        ):
            if stress > limit * 1.001:
                shown = show(float(limit), "stress", basis.model.units)
                over.setdefault(f"{shown} {where}", []).append(tendon.name)
    for limit, names in over.items():
        yield Notice("fail", f"tendon {listed(names)}: the stress is over the limit of {limit}")


def precompressed_rows(
    members: Sequence[Strip | Beam], design: MemberDesign, balances: Sequence[SpanBalance]
) -> Iterator[tuple[str, Bools]]:
    """The stations of each mean that has a least value: a span, or a member that has none."""
    crossed = design.prestress.Aps > 0
    for index in np.unique(design.member[crossed]):
        name, mine = members[index].name, (design.member == index) & ~design.is_skew
        spans = [
            mine & (design.distance >= each.start) & (design.distance <= each.end)
            for each in balances
            if each.member == name
        ]
        yield from ((name, rows) for rows in spans or [mine & crossed] if rows.any())


def _combination_notices(
    basis: DesignBasis, given: Prestressing, designs: dict[Member, MemberDesign]
) -> Iterator[Notice]:
    model, code = basis.model, basis.code
    concrete, chosen = model.concretes[0], model.design.prestress_class or code.prestress_classes[0]
    materials = basis.materials(concrete.fc, concrete.unit_weight or 0.0)
    limits = {
        member: code.stress_limits(member, materials, concrete.fc, chosen)
        for member, design in designs.items()
        if design.prestress.Aps.any()
    }
    sustained = any(np.isfinite(each[-1]) for each in limits.values())
    for kind in ("transfer", "service", *["sustained"] * sustained):
        if kind not in given.stages:
            text = f"{kind} stresses in the concrete are not checked"
            yield Notice("unchecked", f"{text}, with no combination of that kind")
    if any(np.isinf(each.service_tension) for each in limits.values()):
        text = "the chosen class allows cracks, and their width is not checked with tendons"
        yield Notice("unchecked", text)

    weighty = {pattern.name for pattern in model.patterns if pattern.self_weight}
    loaded = {load.pattern for load in model.loads} if weighty else set()
    faults: dict[tuple[Literal["unchecked", "warning"], str], list[str]] = {}
    for each in model.combinations:
        used = {name for name, factor in each.factors if factor}
        strength, transfer = each.kind == "strength", each.kind == "transfer"
        own = TRANSFER if transfer else FINAL
        effect = "secondary action" if strength else "action"
        if strength and used & {TRANSFER, SECONDARY} and used & {TRANSFER, FINAL}:
            text = f"counts the tendons twice in flexure: give it {FINAL} alone"
            faults.setdefault(("unchecked", text), []).append(each.name)
        elif own not in used and (strength or not used & {TRANSFER, FINAL}):
            effect = "effect on shear" if strength and SECONDARY in used else effect
            text = f"has no {own}, so leaves out the tendons' {effect}"
            faults.setdefault(("warning", text), []).append(each.name)
        if transfer and (extra := sorted(used & loaded)):
            text = f"has the loads of {listed(extra)} as well as self-weight, at transfer"
            faults.setdefault(("warning", text), []).append(each.name)
        if transfer and weighty and not used & weighty:
            faults.setdefault(("warning", "has no self-weight, at transfer"), []).append(each.name)
    for (level, text), names in faults.items():
        yield Notice(level, f"{listed(names)} {text}")


def tendon_notices(
    basis: DesignBasis,
    given: Prestressing,
    strips: tuple[Strip, ...],
    design: MemberDesign,
    beams: MemberDesign,
    balances: Sequence[SpanBalance],
) -> Iterator[Notice]:
    model, code = basis.model, basis.code
    yield from gathered_notices(model, model.tendons, [cable.profile for cable in given.cables])
    yield from _stress_notices(basis, given)
    low = {
        name
        for members, each in ((strips, design), (model.beams, beams))
        for name, rows in precompressed_rows(members, each, balances)
        if each.prestress.precompression[rows].mean() < code.least_precompression
    }
    if low and code.least_precompression:
        least = show(code.least_precompression, "stress", model.units, 3)
        text = f"the mean precompression in {listed(sorted(low))} is under the least of {least}"
        yield Notice("fail", text)
    yield from reach_notices(basis, given.cables, strips, design)
    yield from _combination_notices(basis, given, {"slab": design, "beam": beams})
    yield from basis.stand_ins(
        (
            "tendon_stress",
            "stress_limits",
            "tendon_limits",
            "tendon_spacing",
            "prestressed_minimum",
            "prestressed_shear",
        )
    )
