"""The floor on its soil: bearing pressure, overturning and uplift."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..fem.analysis import Fields, Solution
from ..fem.soil import Ground
from ..mesh.mesh import Mesh, components
from ..model.geometry import lengths
from ..model.model import Model
from ..model.notices import Notice, listed
from ..model.objects import Combination, Soil
from ..model.units import show
from .checks import Check
from .codes.combining import PERMANENT
from .design_basis import DesignBasis
from .loading.cases import Cases
from .loading.factors import service_shortfall

_LIFTS = 1e-3  # of the greatest settlement; less is noise
_SLIGHT_PULL = 0.005  # of the floor's load
_HELD = 0.1
_FAVOURABLE = 0.9  # the usual factor on weight that holds a floor down


class Bearing(NamedTuple):
    """The greatest pressure on one soil in service."""

    soil: Soil
    pressure: float
    combination: str
    at: tuple[float, ...]


def bearings(
    model: Model, service: list[str], mesh: Mesh, ground: Ground, fields: Fields, cases: Cases
) -> Iterator[Bearing]:
    for index, soil in enumerate(model.soils):
        if service and len(nodes := mesh.corners[ground.soil == index].ravel()):
            trials = cases.trials(service)
            w = trials.high(fields.movement[nodes, 0])
            node, trial = np.unravel_index(w.argmax(), w.shape)
            at = tuple(mesh.xy[nodes[node]].tolist())
            yield Bearing(soil, soil.modulus * float(w.max()), service[trials.case[trial]], at)


def bearing_checks(basis: DesignBasis, solution: Solution, cases: Cases) -> Iterator[Check]:
    model = basis.model
    service = [each.name for each in model.combinations if each.kind == "service"]
    greatest = bearings(model, service, solution.mesh, solution.ground, solution.fields, cases)
    by_soil = {bearing.soil: bearing for bearing in greatest}
    for index, soil in enumerate(model.soils):
        check = Check("ground", "bearing", "soil", soil.name)
        if not (solution.ground.soil == index).any():
            yield check.passed("it lies under no slab")
        elif soil.allowable is None or not service:
            lacks = "an allowable pressure" if service else "a service combination"
            yield check.not_made(f"bearing on {soil.label} is not checked without {lacks}")
        else:
            _, pressure, case, at = by_soil[soil]
            found, limit = (show(p, "pressure", model.units) for p in (pressure, soil.allowable))
            check = replace(check, at=at, combination=case).measured(
                max(pressure, 0.0) / soil.allowable,
                f"bearing on {soil.label} is {found} under {case}, over its {limit}",
            )
            check = check.unless(_held_from_above(model, solution, cases))
            # A pressure found without some of the load proves nothing.
            lacking = service_shortfall(basis.code, model)
            yield check.unless(
                lacking and f"bearing on {soil.label} is not checked whole: {lacking}"
            )


def overturning_checks(
    model: Model, solution: Solution, cases: Cases, overturning: Sequence[Combination]
) -> Iterator[Check]:
    """`overturning` are the combinations that no area of contact could balance."""
    if not model.combinations:
        return
    trials = cases.trials([each.name for each in model.combinations])
    doubt = _flotation(model, solution) or _held_from_above(model, solution, cases)
    for index, soil in enumerate(model.soils):
        check = Check("ground", "overturning and uplift", "soil", soil.name)
        nodes = solution.mesh.corners[solution.ground.soil == index].ravel()
        if not len(nodes):
            yield check.passed("it lies under no slab")
        elif soil.tension:
            w = solution.fields.movement[nodes, 0]
            if trials.low(w).min() >= -_LIFTS * trials.size(w).max():
                yield check.passed("the floor presses on it in every combination").unless(doubt)
            else:
                yield check.not_made(f"{soil.label} holds the floor down, as it may take tension")
        elif overturning:
            for combination in overturning:
                yield replace(check, combination=combination.name).failed(
                    f"{combination.label} overturns or lifts the floor: {soil.label} cannot hold "
                    "it, and its results assume soil in tension"
                )
        else:
            yield check.passed("its pressure balances every combination").unless(doubt)


def _held_from_above(model: Model, solution: Solution, cases: Cases) -> str:
    """A planted column or wall resists turning, and so takes back moment meant for the soil."""
    planted = [i for i, each in enumerate(model.columns + model.walls) if not each.below]
    if not (planted and model.soils and model.combinations):
        return ""
    mesh, names = solution.mesh, [each.name for each in model.combinations]
    factors = np.column_stack([cases[name] for name in names])
    footing = components(len(mesh.xy), mesh.corners[:, :3].ravel(), mesh.corners[:, 1:].ravel())
    centres = np.array([model.all_supports[i].axis.centroid.coords[0] for i in planted])
    under = footing[[lengths(mesh.xy - centre).argmin() for centre in centres]]
    for one in np.unique(under):
        members, elements = np.array(planted)[under == one], footing[mesh.corners[:, 0]] == one
        force = mesh.areas[elements] @ solution.soil_pressure[elements] @ factors
        moment = solution.fields.reactions[members, 1:].sum(axis=0) @ factors
        kern = np.ptp(mesh.xy[footing == one], axis=0)[:, None] / 6
        # That moment, left on a rigid footing, would add this share to the mean pressure.
        added = (np.abs(moment) / kern).sum(axis=0) / np.maximum(np.abs(force), 1.0)
        if solution.ground.share[elements].any() and added.max() > _HELD:
            worst, holders = added.argmax(), listed([model.all_supports[i].name for i in members])
            taken = show(float(np.hypot(*moment[:, worst])), "moment", model.units, 3)
            return (
                f"{holders} above the footing takes back {taken} under {names[worst]}, which the "
                "soil may have to carry: model it as a load with a size alone"
            )
    return ""


def _flotation(model: Model, solution: Solution) -> str:
    """Generated combinations give all permanent load one factor, so its weight never falls short
    of a permanent uplift, such as that of water."""
    permanent = {pattern.name for pattern in model.patterns if pattern.kind in PERMANENT}
    carried, floor = solution.applied.carried, solution.mesh.areas.sum()
    uplift = -sum(
        min(load.pressure, 0.0) * carried.get(load.name, floor)
        for load in model.loads
        if load.pressure and load.pattern in permanent
    )
    totals = zip(model.patterns, solution.fields.total_load, strict=False)
    weight = sum(total for pattern, total in totals if pattern.name in permanent) + uplift
    if uplift <= _FAVOURABLE * weight or not uplift:
        return ""
    up, down = (show(float(each), "force", model.units, 3) for each in (uplift, weight))
    return f"the permanent uplift of {up} is over 0.9 of the weight of {down}: check flotation"


def holding_down(model: Model, solution: Solution, cases: Cases) -> list[Notice]:
    """Supports are analysed as able to pull, which a slab resting on masonry cannot rely on."""
    names = [each.name for each in model.combinations]
    if not (names and model.all_supports):
        return []
    trials, fields = cases.trials(names), solution.fields
    pulls = -trials.low(fields.reactions[: len(model.all_supports), 0]).min(axis=1)
    pulling = np.flatnonzero(pulls > _SLIGHT_PULL * trials.size(fields.total_load).max() + 1)
    if not len(pulling):
        return []
    most = show(float(pulls.max()), "force", model.units, 3)
    supports = listed([model.all_supports[index].name for index in pulling])
    return [Notice(f"{supports} must hold the floor down, with up to {most}")]


def idle_soils(model: Model, ground: Ground) -> list[Notice]:
    idle = [soil for index, soil in enumerate(model.soils) if not (ground.soil == index).any()]
    return [Notice(f"{soil.label} lies under no slab") for soil in idle]
