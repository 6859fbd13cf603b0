"""Checks of what went in: that the load is there, is all on the floor, and is designed for."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ...fem.analysis import Solution
from ...model import geometry
from ...model.model import Model
from ...model.notices import Notice, listed
from ...model.objects import Load
from ...model.plan.features import load_shape, place_of
from ...model.plan.floor import Plan
from ...model.units import show
from ..checks import FLOOR, Check
from ..codes.combining import PERMANENT
from ..design_basis import DesignBasis, factor_matrix

_NEGLIGIBLE_LOSS = 0.005  # of one load, as where an edge was snapped
_MOST_IN_OPENINGS = 0.25  # of a pressure's outline; with more, it was meant for the opening
_LIGHTEST_CONCRETE = 14e-6  # N/mm³
_IN_BALANCE = 1e-3  # of the sum of the reactions' sizes


def loaded_patterns(model: Model) -> set[str]:
    """Those with self-weight, or with a load that is not zero."""
    loaded = {pattern.name for pattern in model.patterns if pattern.self_weight}
    for load in model.loads:
        if any((load.pressure, load.line, load.force, load.settlement, *(load.moment or ()))):
            loaded.add(load.pattern)
    return loaded


def pattern_checks(model: Model, basis: DesignBasis) -> Iterator[Check]:
    loaded, factors = loaded_patterns(model), factor_matrix(basis.model, basis.strength)
    for pattern, in_strength in zip(model.patterns, factors, strict=False):
        loading = Check("inputs", "loading", "pattern", pattern.name)
        if pattern.name in loaded:
            yield loading.passed("it holds load")
        else:
            yield loading.not_made(f"{pattern.label} holds no load: give it some, or delete it")
        combined = Check("inputs", "strength combination", "pattern", pattern.name)
        if in_strength.any():
            yield combined.passed("it is in one")
        elif pattern.name not in loaded:
            yield combined.passed("it holds no load to combine")
        else:
            yield combined.not_made(f"{pattern.label} is in no strength combination")
    if not basis.strength:
        check = Check("inputs", "strength combination", FLOOR, FLOOR)
        yield check.not_made("there is no strength combination to design for")


def self_weight_check(model: Model, solution: Solution) -> Check:
    """The floor's weight may be typed as a load, so the permanent load is set against the least
    that it could weigh."""
    check, mesh = Check("inputs", "self-weight", FLOOR, FLOOR), solution.mesh
    weighs = all((model.concrete_of(x).unit_weight or 0) >= 8e-6 for x in model.slabs + model.beams)
    if weighs and sum(pattern.self_weight for pattern in model.patterns) > 0.999:
        return check.passed("the patterns include it")
    volume = np.array([slab.mean_thickness for slab in model.slabs])[mesh.slab] @ mesh.areas
    densities = [model.concrete_of(slab).unit_weight or 0.0 for slab in model.slabs]
    weight = volume * max(min(densities), _LIGHTEST_CONCRETE)
    is_permanent = [pattern.kind in PERMANENT for pattern in model.patterns]
    permanent = solution.fields.total_load[: len(is_permanent)][is_permanent].sum()
    carried, least = (show(float(each), "force", model.units, 3) for each in (permanent, weight))
    if permanent >= 0.999 * weight:
        return check.passed(f"it is taken to be typed in the {carried} of permanent load")
    return check.not_made(
        f"self-weight is missing: the permanent load is {carried}, and the slab weighs at least "
        f"{least}"
    )


def arrival_checks(model: Model, plan: Plan, carried: dict[str, float]) -> Iterator[Check]:
    """`carried` is the area or length of each patch or line load that the mesh took."""
    openings = shapely.get_parts(_holes_in(plan.in_plan(plan.floor), model))
    for load in model.loads:
        shape = load_shape(load)
        check = Check("inputs", "arrival", "load", load.name, place_of(shape))
        if shape is None:
            yield check.passed("it acts on the whole floor, or on a support")
        elif load.at is not None:
            yield check.passed("it stands on the floor or on a column")  # or it was refused
        else:
            yield _spread_load(check, load, shape, carried[load.name], openings, model)


def _holes_in(floor: shapely.Geometry, model: Model) -> shapely.Geometry:
    """Openings, and voids that slabs surround."""
    holes = [shapely.Polygon(ring) for p in geometry.polygons_in(floor) for ring in p.interiors]
    holes += [geometry.polygon(opening.outline) for opening in model.openings]
    return shapely.MultiPolygon(geometry.polygons_in(shapely.union_all(holes).difference(floor)))


def _spread_load(
    check: Check,
    load: Load,
    shape: shapely.Geometry,
    carried: float,
    openings: list[shapely.Geometry],
    model: Model,
) -> Check:
    quantity, typed = ("area", shape.area) if load.outline else ("length", shape.length)
    lost = typed - carried
    if lost <= _NEGLIGIBLE_LOSS * typed:
        return check.passed("all of it is on the floor")
    if load.outline:
        # A zone of floor load is drawn round its shafts, as one over the whole floor is.
        zone = shape.buffer(model.analysis.snap, join_style="mitre")
        inside = sum(opening.area for opening in openings if zone.covers(opening))
        if inside <= _MOST_IN_OPENINGS * typed and lost - inside <= _NEGLIGIBLE_LOSS * typed:
            return check.passed("it is on the floor, but for openings that it surrounds")
    off = show(lost, quantity, model.units, 3)
    return check.not_made(f"{load.label}: {off} of it is off the slab and is not carried")


def equilibrium_checks(model: Model, solution: Solution) -> Iterator[Check]:
    fields = solution.fields
    for vector, pattern in enumerate(model.patterns):
        check = Check("accuracy", "equilibrium", "pattern", pattern.name)
        load, reactions = float(fields.total_load[vector]), fields.reactions[:, 0, vector]
        applied, held = (show(x, "force", model.units) for x in (load, float(reactions.sum())))
        # A newton is allowed, for a pattern of moments alone.
        if abs(load - reactions.sum()) <= _IN_BALANCE * np.abs(reactions).sum() + 1:
            yield check.passed(f"the reactions balance its {applied}")
        else:
            yield check.not_made(f"{pattern.label} applies {applied}, and the reactions are {held}")


def patterning_checks(not_patterned: Sequence[str]) -> Iterator[Check]:
    """`not_patterned` are the combinations with skipped load in which the floor lifts."""
    reason = (
        f"live load is not patterned in {listed(list(not_patterned))}, where the floor lifts off "
        "the soil"
    )
    for name in not_patterned:
        yield Check("inputs", "patterned load", "combination", name).not_made(reason)


def import_checks(model: Model) -> Iterator[Check]:
    for note in model.import_notes:
        if note.kind == "unchecked":
            yield Check("inputs", "import", FLOOR, FLOOR).not_made(f"on import: {note.text}")


def import_notices(model: Model) -> Iterator[Notice]:
    for note in model.import_notes:
        if note.kind == "assumed":
            yield Notice(f"assumed on import: {note.text}")
        elif note.kind == "skipped":
            yield Notice(f"on import: {note.text}")
