"""The one way from a model to its results."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..design.bars.layout import lay_out_bars
from ..design.bearing import bearing_notices, step_notices
from ..design.design_basis import DesignBasis, design_basis, patterning_notices
from ..design.loading.cases import Cases
from ..design.members.beams import Flange, design_beams, flanges_of
from ..design.members.design import MemberDesign, StrengthCases, member_failures, strength_of
from ..design.mesh_steel import design_mesh_steel
from ..design.prestress.checks import SpanBalance, span_balances, stress_failures, tendon_notices
from ..design.punching.check import PunchingCheck
from ..design.punching.floor import check_punching
from ..design.strips.design import design_strips
from ..design.strips.geometry import coverage
from ..design.strips.layout import generate_strips, layout_notices
from ..fem.analysis import Solution
from ..mesh.generate import quality_notices
from ..model.geometry import polygons_in
from ..model.model import Model
from ..model.notices import Notice
from ..model.objects import Strip
from ..model.plan.floor import Plan
from ..model.unit_warnings import unit_warnings
from ..version import __version__
from .results import Results
from .stages.analysis import analysed
from .stages.detached_columns import with_their_reactions, without_their_loads
from .stages.probes_and_cuts import take_readings
from .stages.reuse import Progress, Stages, undisturbed
from .stages.service import analyse_service
from .views.summary import out_of_scope

_ORDER = {"fail": 0, "unchecked": 1, "warning": 2}


@undisturbed()
def run(model: Model, previous: Results | None = None, progress: Progress | None = None) -> Results:
    """Mesh, analyse and design a model.

    Stages whose inputs are as they were in `previous` are not redone. `progress` is called with
    each stage's label and the share of the work that is done. Raises InputError.
    """
    stage, units = Stages(previous.stages if previous else {}, progress), model.units
    basis = design_basis(without_their_loads(model))
    full = basis.model

    plan, system, panels, cables, solution, cases, soil_notices = analysed(model, full, stage)
    mesh = system.mesh
    angle, strength = model.design.angle, strength_of(basis, cases, cables)
    strips = model.strips or stage(
        "Laying out strips",
        0.68,
        "design",
        (plan, angle, bool(cables)),
        lambda: generate_strips(plan, angle, whole_bays=bool(cables)),
    )
    covered, gaps = coverage(strips, plan.in_plan(plan.floor), units)
    given = (basis, plan, solution, strength)
    flanges = stage(
        "Finding flanges", 0.69, "design", None, lambda: flanges_of(basis, plan, solution)
    )
    stations, beams = stage(
        "Designing strips and beams", 0.7, "design", None, lambda: _members(*given, strips, flanges)
    )
    # Strips matter to mesh-based steel only where tendons cross them.
    but_strips = [value for key, value in vars(full).items() if key != "strips" or cables]
    steel, steel_notices = stage(
        "Designing steel",
        0.75,
        "design",
        (solution, but_strips),
        lambda: design_mesh_steel(basis, solution, strength.flexural, strips, stations),
    )
    service, solution, cases, service_notices = stage(
        "Analysing in service",
        0.8,
        "analysis",
        None,
        partial(analyse_service, basis, plan, system, solution, cases, steel, beams, flanges),
    )
    if model.deflections:  # their load vectors need actions at the stations too
        strength = strength_of(basis, cases, cables)
        again = partial(_members, basis, plan, solution, strength, strips, flanges)
        stations, beams = stage("Reading strips and beams", 0.85, "design", None, again)
    readings = stage("Reading cuts", 0.88, "analysis", None, lambda: take_readings(full, solution))
    punching, punching_notices = stage(
        "Checking punching",
        0.9,
        "design",
        None,
        lambda: check_punching(basis, plan, solution, cases, strength, strips, stations),
    )
    balances, of_tendons = _prestress_checks(basis, cases, strength, strips, stations, beams)
    bars, bar_notices = stage(
        "Laying out bars",
        0.95,
        "design",
        None,
        lambda: lay_out_bars(
            basis, plan, strips, stations, beams, flanges, punching, cases, solution.fields
        ),
    )
    notices = [
        *of_tendons,
        *soil_notices,
        *bearing_notices(basis, solution, cases),
        *punching_notices,
        *member_failures(basis, model.beams, beams),
        *member_failures(basis, strips, stations),
        *basis.notices,
        *step_notices(basis, solution),
        *patterning_notices(basis, solution.fields.total_load),
        *unit_warnings(model),
        *gaps,
        *(note.notice for note in model.import_notes),
        *solution.applied.notices,
        *plan.notices,
        *layout_notices(model, strips),
        *quality_notices(mesh, units),
        *steel_notices,
        *service_notices,
        *bar_notices,
        *basis.stand_ins(_rules_used(model, plan, punching)),
    ]
    return Results(
        model=model,
        made_by=__version__,
        combinations=full.combinations,
        strips=strips,
        panels=panels,
        cases=cases,
        mesh=mesh,
        ground=solution.ground,
        beams=beams,
        fields=with_their_reactions(model, full.combinations, solution.fields, cases),
        readings=readings,
        stations=stations,
        steel=steel,
        punching=punching,
        tendons=cables,
        balances=balances,
        service=service,
        bars=bars,
        coverage=covered,
        notices=tuple(sorted(notices, key=lambda notice: _ORDER[notice.level])),
        out_of_scope=tuple(out_of_scope(model)),
        timings=stage.timings,
        stages=stage.kept,
    )


def _members(
    basis: DesignBasis,
    plan: Plan,
    solution: Solution,
    strength: StrengthCases,
    strips: tuple[Strip, ...],
    flanges: list[Flange],
) -> tuple[MemberDesign, MemberDesign]:
    given = (basis, plan, solution, strength)
    return design_strips(*given, strips, flanges), design_beams(*given, flanges)


def _prestress_checks(
    basis: DesignBasis,
    cases: Cases,
    strength: StrengthCases,
    strips: tuple[Strip, ...],
    stations: MemberDesign,
    beams: MemberDesign,
) -> tuple[tuple[SpanBalance, ...], list[Notice]]:
    if (given := strength.prestressing) is None:
        return (), []
    weight = sum(cases[p.name] * bool(p.self_weight) for p in basis.model.patterns) * 1.0
    balances, notices = list[SpanBalance](), list[Notice]()
    for members, design in ((strips, stations), (basis.model.beams, beams)):
        balances += span_balances(members, design, given.final, np.asarray(weight))
        notices += stress_failures(basis, given, members, design)
    notices += tendon_notices(basis, given, strips, stations, beams, balances)
    return tuple(balances), notices


def _rules_used(model: Model, plan: Plan, punching: tuple[PunchingCheck, ...]) -> Iterator[str]:
    holed = model.openings or any(part.interiors for part in polygons_in(plan.floor))
    yield from ("block", "flexure", "shear", "minimum_steel")
    for used, rules in (
        (model.design.annex, ("customised",)),
        (not model.combinations, ("combinations",)),
        (model.beams, ("torsion", "flange_outstand")),
        (punching, ("punching",)),
        (punching and holed, ("opening_reach",)),
        (any(check.bands for check in punching), ("moment_transfer",)),
        (any(check.steel for check in punching), ("least_row_steel", "outer_punching", "rails")),
    ):
        yield from rules if used else ()
