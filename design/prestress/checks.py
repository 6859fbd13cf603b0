"""The checks of a post-tensioned floor that are not about one section's strength."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...model.notices import Notice, listed
from ...model.objects import Beam, Strip
from ...model.plan.features import middle_of
from ...model.tendon import FINAL, SECONDARY, TRANSFER
from ...model.units import show, show_point
from ...tendons.cables import cover_faults, gathered_faults
from ...tendons.losses import Stresses
from ..checks import FLOOR, Check
from ..codes.base import Code
from ..codes.records import Member
from ..design_basis import DesignBasis
from ..loading.factors import service_shortfall
from ..members.results import MemberDesign
from .balance import SpanBalance, precompressed_rows
from .stresses import STRESS_CHECKS, Prestressing
from .tendon_coverage import reach_checks

_AS_TYPED = 1.001  # a stress typed to four figures may be that far over its limit


def _named(name: str, member: Strip | Beam) -> Check:
    object_type = "strip" if isinstance(member, Strip) else "beam"
    return Check("prestress", name, object_type, member.name, middle_of(member.path))


def stress_checks(
    basis: DesignBasis,
    prestressing: Prestressing,
    members: Sequence[Strip | Beam],
    design: MemberDesign,
) -> Iterator[Check]:
    """The worst of each member's fibre stresses, at transfer and in service."""
    stations, ratios, units = design.prestress, design.prestress.ratio, basis.model.units
    for index, member in enumerate(members):
        check = _named("concrete stress", member)
        if not len(rows := np.flatnonzero((design.member == index) & (stations.Aps != 0))):
            yield check.passed("no tendon crosses its sections, so it is designed as reinforced")
            continue
        row, which = np.unravel_index(ratios[rows].argmax(), ratios[rows].shape)
        row, (stage, sense) = rows[row], STRESS_CHECKS[which].split("_")
        if stage not in prestressing.stages:
            yield check.not_made("no combination is of a kind that limits it")
            continue
        (x, y), case = (
            design.centre[row],
            prestressing.stages[stage][1][stations.combination[row, which]],
        )
        stress, limit = (
            show(float(each[row, which]), "stress", units, 3)
            for each in (stations.stress, stations.limit)
        )
        figure = f"{stress} of {sense} at {show_point(x, y, units)} under {case}"
        check = replace(check, at=(x, y), combination=case)
        fault = f"{member.label} has {figure}, over the {stage} limit of {limit}"
        yield check.measured(ratios[row, which], fault)


def precompression_checks(
    basis: DesignBasis,
    members: Sequence[Strip | Beam],
    design: MemberDesign,
    balances: Sequence[SpanBalance],
) -> Iterator[Check]:
    if not (least := basis.code.least_precompression):
        return
    spans: dict[str, list[float]] = {}
    for name, rows in precompressed_rows(members, design, balances):
        spans.setdefault(name, []).append(design.prestress.precompression[rows].mean())
    lowest = {name: float(np.min(means)) for name, means in spans.items()}
    low = sorted(name for name, mean in lowest.items() if mean < least)
    shown = show(least, "stress", basis.model.units, 3)
    fault = f"the mean precompression in {listed(low)} is under the least of {shown}"
    for member in members:
        if (mean := lowest.get(member.name)) is not None:
            check = _named("precompression", member)
            yield check.failed(fault) if mean <= 0 else check.measured(least / mean, fault)


def locked_off(code: Code, stresses: Stresses) -> float:
    """The stress at transfer that the code limits."""
    limited = stresses.transfer if code.limits_whole_tendon else stresses.transfer[[0, -1]]
    return float(limited.max())


def tendon_checks(
    basis: DesignBasis, prestressing: Prestressing, strips: Sequence[Strip], design: MemberDesign
) -> Iterator[Check]:
    model = basis.model
    yield from _tendon_stresses(basis, prestressing)
    short = list(gathered_faults(model, prestressing.cables, cover_faults))
    for tendon in model.tendons:
        cover = Check("detailing", "cover", "tendon", tendon.name, middle_of(tendon.path))
        faults = [(said.text, each[tendon.name].at) for said, each in short if tendon.name in each]
        yield from (replace(cover, at=at).failed(text) for text, at in faults)
        if not faults:
            yield cover.passed("it has its top and bottom cover all along")
    yield from reach_checks(basis, strips, design)


def _tendon_stresses(basis: DesignBasis, prestressing: Prestressing) -> Iterator[Check]:
    by_limit: dict[str, list[Check]] = {}
    for tendon, cable in zip(basis.model.tendons, prestressing.cables, strict=True):
        limits = basis.code.tendon_limits(tendon.fpu, tendon.yield_stress)
        for where, stress, limit in (
            ("at the jack", tendon.jacking, float(limits.jacking)),
            ("once anchored", locked_off(basis.code, cable.stresses), float(limits.anchored)),
        ):
            check = Check(
                "prestress", f"stress {where}", "tendon", tendon.name, middle_of(tendon.path)
            )
            shown = f"{show(limit, 'stress', basis.model.units)} {where}"
            by_limit.setdefault(shown, []).append(check.measured(stress / (_AS_TYPED * limit)))
    for shown, checks in by_limit.items():
        over = listed([check.object for check in checks if check.status == "fail"])
        fault = f"tendon {over}: the stress is over the limit of {shown}"
        yield from (replace(c, reason=fault) if c.status == "fail" else c for c in checks)


def combination_checks(
    basis: DesignBasis, prestressing: Prestressing, strips: MemberDesign, beams: MemberDesign
) -> Iterator[Check]:
    """What the model's combinations, or its class of prestress, leave unchecked."""
    model, code = basis.model, basis.code
    concrete, chosen = model.concretes[0], model.design.prestress_class or code.prestress_classes[0]
    materials = basis.materials(concrete.fc, concrete.unit_weight or 0.0)
    designs: dict[Member, MemberDesign] = {"slab": strips, "beam": beams}
    limits = [
        code.stress_limits(member, materials, concrete.fc, chosen)
        for member, design in designs.items()
        if design.prestress.Aps.any()
    ]
    kinds = ["transfer", "service"]
    if any(np.isfinite(each.sustained_compression) for each in limits):
        kinds.append("sustained")
    for kind in kinds:
        if kind not in prestressing.stages:
            yield Check("prestress", f"{kind} stresses", FLOOR, FLOOR).not_made(
                f"{kind} stresses in the concrete are not checked, with no combination of that kind"
            )
    if "service" in prestressing.stages and (lacking := service_shortfall(code, model)):
        yield Check("prestress", "service stresses", FLOOR, FLOOR).not_made(
            f"service stresses in the concrete are not checked whole: {lacking}"
        )
    if any(np.isinf(each.service_tension) for each in limits):
        yield Check("service", "crack width with tendons", FLOOR, FLOOR).not_made(
            "the chosen class allows cracks, and their width is not checked with tendons"
        )
    twice = []
    for each in basis.strength:
        used = {name for name, factor in each.factors if factor}
        if used & {TRANSFER, SECONDARY} and used & {TRANSFER, FINAL}:
            twice.append(each.name)
    for name in twice:
        yield Check("inputs", "tendon factors", "combination", name).not_made(
            f"{listed(twice)} counts the tendons twice in flexure: give it {FINAL} alone"
        )


def combination_notices(basis: DesignBasis) -> Iterator[Notice]:
    model = basis.model
    weighty = {pattern.name for pattern in model.patterns if pattern.self_weight}
    loaded = {load.pattern for load in model.loads} if weighty else set()
    remarks: dict[str, list[str]] = {}
    for each in model.combinations:
        used = {name for name, factor in each.factors if factor}
        texts = []
        if not used & {TRANSFER, FINAL}:
            effect = "action"
            if each.kind == "strength":
                effect = "effect on shear" if SECONDARY in used else "secondary action"
            missing = TRANSFER if each.kind == "transfer" else FINAL
            texts.append(f"has no {missing}, so leaves out the tendons' {effect}")
        if each.kind == "transfer" and (extra := sorted(used & loaded)):
            texts.append(f"has the loads of {listed(extra)} as well as self-weight, at transfer")
        if each.kind == "transfer" and weighty and not used & weighty:
            texts.append("has no self-weight, at transfer")
        for text in texts:
            remarks.setdefault(text, []).append(each.name)
    for text, names in remarks.items():
        yield Notice(f"{listed(names)} {text}")
