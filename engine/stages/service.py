"""Runs the analyses in service, and adds each deflection case to the load vectors."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from ...design.design_basis import DesignBasis
from ...design.loading.cases import Cases
from ...design.loading.skip_panels import find_panels
from ...design.members.beams import Flange
from ...design.members.design import MemberDesign
from ...design.mesh_steel import MeshSteel
from ...design.service.crack_width import crack_widths
from ...design.service.cracked_analysis import CrackingFloor, with_modulus
from ...design.service.cracked_sections import reinforce
from ...design.service.deflection import DeflectionResult, assess
from ...design.service.history import follow
from ...design.service.spans import Spans
from ...design.service.thickness import LeastThickness, least_thicknesses, thickness_notices
from ...fem.analysis import Solution, joined, load_vectors
from ...fem.lift_off import OverturnsError, settled_system
from ...fem.loads import Loading
from ...fem.modes import Modes, natural_modes
from ...fem.system import System
from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.fields import Factors
from ...model.model import Model
from ...model.notices import Notice
from ...model.plan.floor import Plan
from ...model.service import Deflection
from ...model.tendon import FINAL, TRANSFER


@dataclass(frozen=True, eq=False)
class Service:
    """The last axis of each array is the deflection case."""

    deflections: tuple[DeflectionResult, ...]
    after_partitions: Floats  # (nodes,) zero unless the case is sustained
    crack_width: Floats  # (elements, 2) at the bottom and the top
    thicknesses: tuple[LeastThickness, ...]
    modes: Modes


def _factors(cases: Cases, factors: Factors) -> Floats:
    """(vectors,) with every panel loaded."""
    return sum((factor * cases[name] for name, factor in factors), np.zeros(len(cases.parent)))


def analyse_service(
    basis: DesignBasis,
    plan: Plan,
    system: System,
    solution: Solution,
    cases: Cases,
    steel: MeshSteel,
    beams: MemberDesign,
    flanges: list[Flange],
) -> tuple[Service, Solution, Cases, list[Notice]]:
    """Also returns the solution and the cases, with one more of each for every deflection case."""
    model, mesh, count = basis.model, solution.mesh, len(basis.model.deflections)
    thicknesses = least_thicknesses(basis, plan, mesh)
    notices = thickness_notices(basis, thicknesses)
    after, widths = np.zeros((len(mesh.xy), count)), np.zeros((len(mesh.elements), 2, count))
    modes = _modes(model, system, solution, cases)
    if not count:
        return Service((), after, widths, thicknesses, modes), solution, cases, notices

    def load(factors: Factors) -> Loading:
        return solution.applied.combined(_factors(cases, factors)[:, None])

    thickness = float(np.average(solution.sections.thickness, weights=mesh.areas))
    spans = Spans(plan, mesh, model.panels or find_panels(plan), thickness)
    results, solutions = [], [solution]
    for index, case in enumerate(model.deflections):
        notices += _preconditions(basis, case)
        sections = reinforce(
            basis, solution, steel if case.bars == "designed" else None, beams, flanges
        )
        try:
            history = follow(CrackingFloor(basis, system, sections), case, load)
            elastic = _elastic(model, system, load((case.full_load or case).factors))
        except OverturnsError:
            raise InputError(
                f"{case.label}: it overturns or lifts the floor off the soil"
            ) from None
        own = crack_widths(history.lasting, case.sustained)
        result, found = assess(basis, case, history, elastic, own, spans)
        widths[..., index] = own[: len(mesh.elements)].max(axis=2)
        if history.at_partitions is not None:
            after[:, index] = history.solution.fields.movement[:, 0, 0] - history.at_partitions
        results.append(result)
        solutions.append(history.solution)
        notices += found
    cases = Cases(
        names=cases.names + tuple(case.name for case in model.deflections),
        factors=block_diag(cases.factors, np.eye(count)),
        skipped=np.pad(cases.skipped, (0, count)),
        skip_factor=np.r_[cases.skip_factor, np.ones(count)],
        parent=np.r_[cases.parent, len(cases.parent) + np.arange(count)],
    )
    service = Service(tuple(results), after, widths, thicknesses, modes)
    return service, joined(solutions), cases, notices + basis.stand_ins(["deflection_limits"])


def _elastic(model: Model, system: System, loading: Loading) -> Floats:
    if not all(soil.tension for soil in model.soils):
        system = settled_system(model, system, loading)
    _, loads, pull = load_vectors(system, loading)
    np.add.at(loads, system.springs.node, pull)
    return system.solve(loads)[0][:, 0, 0]


def _preconditions(basis: DesignBasis, case: Deflection) -> list[Notice]:
    model, drawn = basis.model, case.bars == "drawn"
    if drawn and not model.bars:
        raise InputError(f"{case.label}: it asks for drawn bars, and the model has none")
    if not basis.strength and (model.beams or not drawn):
        raise InputError(f"{case.label}: it needs designed bars, and so a strength combination")
    loads = [dict(case.factors), *(dict(stage.factors) for stage in case.stages.values())]
    skipped = {pattern.name for pattern in model.patterns if pattern.skip}
    remarks = (
        (drawn and model.beams, "beams have their designed bars, as none can be drawn in them"),
        (any(skipped & each.keys() for each in loads), "live load acts on all panels at once"),
        (
            model.tendons and not all({FINAL, TRANSFER} & each.keys() for each in loads),
            f"the tendons do not act wherever its factors leave out {FINAL}",
        ),
    )
    return [Notice("warning", f"{case.label}: {text}") for applies, text in remarks if applies]


def _modes(model: Model, system: System, solution: Solution, cases: Cases) -> Modes:
    if not (vibration := model.vibration):
        return Modes.none()
    loading = solution.applied.combined(_factors(cases, vibration.mass)[:, None])
    weights, factor = load_vectors(system, loading)[1][:, 0, 0], vibration.modulus_factor
    if weights.min() < -1e-3 * np.abs(weights).max():
        raise InputError("vibration: its mass comes from load that acts upward in places")
    if model.soils or any(support.kind == "spring" for support in model.supports):
        system, factor = with_modulus(model, system, factor)[1], 1.0  # only concrete stiffens
    modes = natural_modes(system, weights, vibration.modes)
    return replace(modes, frequency=modes.frequency * factor**0.5)
