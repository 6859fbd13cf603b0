"""Tributary loads, the preliminary shear check, and bent bars and shearheads."""

import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...model.arrays import Floats
from ...model.objects import Column
from ...model.units import PSI
from ..punching.records import PunchingCheck
from . import shear
from .floor import HandFloor
from .records import (
    PRELIMINARY,
    PUNCHING_STEEL,
    TRIBUTARY,
    Alternative,
    Comparison,
    Findings,
    Unmet,
)

# A lattice over each load whose points all differ along both axes, so that it divides finely.
_LATTICE = (np.arange(144)[:, None] * (1, 89) % 144 + 0.5) / 144 - 0.5
_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
_TRIAL_STIFFNESS = 0.25
_PHI_SHEAR = 0.75


def tributary_loads(floor: HandFloor) -> tuple[Floats, Floats]:
    """(bearing supports, patterns) the load nearer to each than to any other; and the areas."""
    axes = floor.axes(0)
    patches = floor.patches(axes)
    lines = shapely.segmentize([s.axis for _, s in floor.bearing], floor.plan.span / 40)
    points, owner = shapely.get_coordinates(lines, return_index=True)
    tree, amounts = KDTree(axes.to_local(points)), np.column_stack([patches.force, patches.area])
    totals = np.zeros((len(lines), amounts.shape[1]))
    corners = owner[tree.query(patches.centre[:, None] + _CORNERS * patches.size[:, None])[1]]
    shared = np.ptp(corners, axis=1) > 0
    np.add.at(totals, corners[~shared, 0], amounts[~shared])
    samples = patches.centre[shared, None] + _LATTICE * patches.size[shared, None]
    np.add.at(totals, owner[tree.query(samples)[1]], amounts[shared, None] / len(_LATTICE))
    return totals[:, :-1], totals[:, -1]


def check_columns(
    floor: HandFloor, punching: tuple[PunchingCheck, ...], findings: Findings
) -> None:
    (case, factors), (loads, areas) = floor.gravity, tributary_loads(floor)
    reactions = floor.solution.fields.reactions[:, 0] @ factors
    small = 0.25 * float(np.abs(loads @ factors).mean())
    for (index, support), load, area in zip(floor.bearing, loads, areas, strict=True):
        hand, computed = float(load @ factors), float(reactions[index])
        if support.axis.length and computed > hand:
            cause = "a wall is stiffer than the supports around it, and its ends draw load"
        elif computed > hand:
            cause = "continuity draws load to it, as at the first support in from an edge"
        else:
            cause = "continuity or a stiffer neighbour takes load off it, as at an edge"
        at = support.axis.centroid.coords[0]
        findings.comparisons.append(
            Comparison(
                TRIBUTARY, support.name, "reaction", "force", case, at, hand, computed, cause, small
            )
        )
        for check in punching:
            if check.name == support.name and check.perimeter and not support.axis.length:
                _preliminary(floor, check, load, area, findings)
                if check.ratio > 1 and isinstance(support, Column):
                    _alternatives(floor, check, support.head, findings)


def _preliminary(
    floor: HandFloor, check: PunchingCheck, load: Floats, area: float, findings: Findings
) -> None:
    inside = shapely.multipoints(check.segments.reshape(-1, 2)).convex_hull
    around = inside.union(shapely.Point(check.at)).convex_hull.buffer(check.d)
    if any(beam.axis.intersects(around) for beam in floor.model.beams):
        findings.unmet.append(
            Unmet(PRELIMINARY, check.title, "beams carry part of the shear", check.at)
        )
        return
    factors = floor.factors_of(next(c for c in floor.basis.strength if c.name == check.combination))
    V = abs(float(load @ factors)) * max(1 - inside.area / max(area, 1.0), 0)
    allowance = shear.MOMENT_ALLOWANCE[check.position]
    hand = shear.preliminary_stress(V, check.perimeter, check.d, check.position)
    if floor.model.tendons:
        cause = "the tendons' action is left out by hand"
    elif abs(check.V - V) > 0.15 * V:
        cause = "the shear is not the tributary load"
    else:
        size = "more" if check.v > hand else "less"
        cause = f"the unbalanced moment adds {size} than the factor {allowance:g} allows for"
    item = (
        f"{check.position} punching stress, {hand / check.vc:.2f} of vc" if check.vc else "stress"
    )
    findings.comparisons.append(
        Comparison(
            method=PRELIMINARY,
            where=check.title,
            item=item,
            quantity="stress",
            case=check.combination,
            at=check.at,
            hand=hand,
            computed=check.v,
            cause=cause,
        )
    )


def _alternatives(
    floor: HandFloor, check: PunchingCheck, column: Column, findings: Findings
) -> None:
    model, code, limit = floor.model, floor.basis.code, ""
    plain = 2 * sum(column.extent) + 4 * check.d
    if not code.hand_rules or not floor.rules.has_bars_and_shearheads:
        limit = f"the rules are those of ACI 318, and the sources give none for {code.title}"
    elif check.position != "interior" or check.part:
        limit = "the rules are for the perimeter at an interior column"
    elif check.perimeter < 0.99 * plain * (math.pi / 4 if column.diameter else 1):
        limit = "an opening, wall or beam cuts the perimeter"
    if limit:
        findings.unmet.append(Unmet(PUNCHING_STEEL, check.title, limit, check.at))
        return
    slab = floor.slab_at(np.array(check.at))
    phi = dict(model.design.factors).get("phi_shear", _PHI_SHEAR)
    # The slab's own vc brings in lightweight concrete, the size effect and a long column.
    strength = min(phi * math.sqrt(model.concrete_of(slab).fc * PSI), check.vc / 4)
    V = check.v * check.perimeter * check.d
    steel_stress = phi * min(model.rebar.fyv or model.rebar.fy, 60_000 * PSI)
    bars = shear.bent_bars(V, check.perimeter, check.d, strength, steel_stress)
    most = bars.concrete + bars.most_steel
    row = Alternative(check.title, check.at, "bent bars at 45°", V, most)
    if most >= V:
        row = row._replace(area=bars.area, sets=bars.sets)
    findings.alternatives.append(row)
    side = min(column.extent) if column.size else math.sqrt(column.area)
    head = shear.shearhead(V, check.perimeter, check.d, strength, column=side)
    row = Alternative(check.title, check.at, "shearhead", V, head.most_shear)
    if head.most_shear >= V:
        depth = check.d - model.design.bar - floor.basis.cover("bottom")
        plastic, _ = shear.arm_moments(V, depth, head.arm - side / 2, _TRIAL_STIFFNESS)
        arm = head.arm
        if column.size:  # a rectangle's arms also have to clear its longer side
            arm += (max(column.extent) - side) / 2
        row = row._replace(arm=arm, depth=depth, plastic_moment=plastic)
    findings.alternatives.append(row)
