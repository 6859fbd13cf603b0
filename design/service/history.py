"""A deflection case followed through its load history. Cracks from each stage stay."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...fem.analysis import Solution, joined, superposed
from ...fem.loads import Loading
from ...model.arrays import Floats
from ...model.fields import Factors
from ...model.service import Deflection
from .cracked_analysis import CrackingFloor, State
from .creep_shrinkage import creep_and_shrinkage, strength_gained

_SUSTAINED = 0.5  # β of EN 1992-1-1 7.4.3; it is 1 for one short load


@dataclass(frozen=True, eq=False)
class History:
    solution: Solution  # at the end, as one load vector
    lasting: State  # under the case's own factors, at the end
    cracked: Floats  # (nodes,) deflections before creep and shrinkage
    crept: Floats  # and before shrinkage
    at_partitions: Floats | None
    creep: float
    shrinkage: float
    states: tuple[State, ...]


def follow(floor: CrackingFloor, case: Deflection, load: Callable[[Factors], Loading]) -> History:
    basis, mesh, fresh = floor.basis, floor.system.mesh, floor.aged(0.0)
    states: list[State] = []

    def kept(state: State) -> State:
        states.append(state)
        return state

    reached = at_partitions = None
    if case.striking:
        maturity = strength_gained(case.striking.age)
        reached = kept(fresh.solve(load(case.striking.factors), maturity=maturity)).reached
    if case.sustained:
        creep, shrinkage = creep_and_shrinkage(basis, mesh, case, case.partition_age)
        early = floor.aged(creep).solve(
            load(_before_partitions(floor, case)),
            reached,
            shrinkage=shrinkage,
            beta=_SUSTAINED,
            maturity=strength_gained(case.partition_age),
        )
        reached, at_partitions = kept(early).reached, early.w

    # The full load is taken to come early, so that the floor creeps with its cracks.
    case_load, full = load(case.factors), case.full_load
    most, maturity = (load(full.factors), strength_gained(full.age)) if full else (case_load, 1.0)
    short = lasting = crept = kept(fresh.solve(most, reached, maturity=maturity))
    creep, shrinkage = creep_and_shrinkage(basis, mesh, case, case.final_age)
    aged, beta = floor.aged(creep), _SUSTAINED if case.sustained else 1.0
    if creep or case.sustained:
        lasting = crept = kept(
            aged.solve(case_load, short.reached, beta=beta, start=short.curvature)
        )
    if shrinkage:
        lasting = kept(
            aged.solve(
                case_load, short.reached, shrinkage=shrinkage, beta=beta, start=crept.curvature
            )
        )
    solution, passing = lasting.solution(), 0 * lasting.w
    if full:  # what comes and goes acts at the short-term modulus
        heaviest = kept(fresh.solve(most, lasting.reached, beta=beta, start=short.curvature))
        off = kept(fresh.solve(case_load, heaviest.reached, beta=beta, start=heaviest.curvature))
        parts = joined([solution, heaviest.solution(), off.solution()])
        solution, passing = superposed(parts, np.c_[[1.0, 1, -1]]), heaviest.w - off.w
    return History(
        solution=solution,
        lasting=lasting,
        cracked=short.w,
        crept=crept.w + passing,
        at_partitions=at_partitions,
        creep=creep,
        shrinkage=shrinkage,
        states=tuple(states),
    )


def _before_partitions(floor: CrackingFloor, case: Deflection) -> Factors:
    """The load before partitions are built: by default, the case's dead load and prestress."""
    if case.partitions:
        return case.partitions.factors
    later = {pattern.name for pattern in floor.basis.model.patterns if pattern.kind != "dead"}
    return tuple((name, factor) for name, factor in case.factors if name not in later)
