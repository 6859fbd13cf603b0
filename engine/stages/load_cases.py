"""Turns patterns and combinations into load vectors, solves them, and says how they add up.

The load vectors are the model's patterns; with tendons, their action at transfer, in the long
term, and its primary part; each skipped pattern's panels; and one for each combination that lifts
off the soil, which is solved whole.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...design.design_basis import factor_matrix
from ...design.loading.cases import Cases
from ...design.loading.skip_panels import panel_of
from ...fem.analysis import Solution, analyse, joined
from ...fem.lift_off import OverturnsError, settled_system
from ...fem.loads import Loading, apply_loads, gathered, side_by_side
from ...fem.prestress import primary_action, tendon_loading
from ...fem.system import System
from ...model.arrays import Floats, Ints
from ...model.errors import InputError
from ...model.model import Model
from ...model.objects import Combination, Panel
from ...model.tendon import PRIMARY
from ...tendons.cables import Cable

_MOST_VALUES = 4e8  # of nodal forces kept for cuts: about 3 GB


@dataclass(frozen=True, eq=False)
class Linear:
    solution: Solution
    parent: Ints  # as in Cases


class Combined(NamedTuple):
    solution: Solution
    cases: Cases
    overturning: tuple[Combination, ...] = ()  # no area of contact with the soil balances these
    not_patterned: tuple[str, ...] = ()  # these lift off it, and so are loaded on every panel


def solve_tendons(
    model: Model, system: System, free: tuple[Model, System], cables: tuple[Cable, ...]
) -> Solution:
    forces = [
        [t.area * c.stresses.transfer, t.area * c.stresses.final]
        for t, c in zip(model.tendons, cables, strict=True)
    ]
    loading = tendon_loading(model, system, cables, forces, np.tile([0, 1], (len(cables), 1)))
    total = analyse(model, system, loading)
    return joined([total, primary_action(free, loading.combined(np.array([[0.0], [1.0]])), total)])


def solve_patterns(
    model: Model, system: System, panels: tuple[Panel, ...], tendons: Solution | None
) -> Linear:
    mesh = system.mesh
    loadings = [apply_loads(model, mesh, system.sections.beams.area)]
    parent = list(range(len(model.pattern_names)))
    if skipped := [index for index, pattern in enumerate(model.patterns) if pattern.skip]:
        weightless = replace(
            model, patterns=tuple(replace(p, self_weight=0) for p in model.patterns)
        )
        imposed = apply_loads(weightless, mesh, system.sections.beams.area)
        centres = np.vstack([mesh.centroids, mesh.xy[mesh.beam_edges[:, 1:]].mean(axis=1)])
        owner = panel_of(panels, centres, nearest=not model.panels)
        for index in skipped:
            if (own := _by_panel(imposed, index, owner)).count:
                loadings.append(own)
                parent += [index] * own.count
    if mesh.elements.size * system.sections.freedoms * len(parent) > _MOST_VALUES:
        raise InputError(
            f"analysis: {len(parent)} load patterns and panels on {len(mesh.elements)} elements "
            "would need too much memory: use a larger mesh_size, or draw fewer panels"
        )
    groups = [loadings] if tendons is None else [loadings[:1], loadings[1:]]
    solutions = [analyse(model, system, side_by_side(group)) for group in groups if group]
    return Linear(
        joined([solutions[0], *filter(None, [tendons]), *solutions[1:]]), np.array(parent)
    )


def _by_panel(loading: Loading, pattern: int, owner: Ints) -> Loading:
    """One vector for each panel that the pattern loads."""
    pressure, own = (
        loading.pressure[:, pattern],
        loading.pieces.only(loading.pieces.vector == pattern),
    )
    under = owner[: len(pressure)]
    loaded = np.union1d(under[pressure != 0], owner[own.element])
    return Loading(
        np.where(under[:, None] == loaded, pressure[:, None], 0.0),
        gathered([replace(own, vector=np.searchsorted(loaded, owner[own.element]))]),
        np.zeros((len(loading.settlement), len(loaded))),
    )


def combine(model: Model, system: System, linear: Linear) -> Combined:
    count, parent = len(model.pattern_names), linear.parent
    on_patterns = np.hstack([np.eye(count), factor_matrix(model, model.combinations)])
    names = [*model.pattern_names, *(each.name for each in model.combinations)]
    skip_factors = [1.0] * count + [each.skip_factor for each in model.combinations]
    if model.tendons:
        # The third vector holds the primary action, and the secondary is the rest.
        on_patterns[count - 2] += on_patterns[count - 1]
        on_patterns[count - 1] *= -1
        on_patterns = np.insert(on_patterns, count, np.eye(count)[-1], axis=1)
        names.insert(count, PRIMARY)
        skip_factors.insert(count, 1.0)
    factors = np.zeros((len(parent), on_patterns.shape[1]))
    factors[:count] = on_patterns
    skipped = on_patterns[parent]
    skipped[:count] = 0
    cases = Cases(
        names=tuple(names),
        factors=factors,
        skipped=skipped,
        skip_factor=np.array(skip_factors),
        parent=parent,
    )
    if all(soil.tension for soil in model.soils):
        return Combined(linear.solution, cases)
    return _with_lift_off(model, system, linear.solution, cases)


def _with_lift_off(model: Model, system: System, solution: Solution, cases: Cases) -> Combined:
    solutions, lifted, overturning = [solution], [], []
    for combination in model.combinations:
        loading = solution.applied.combined(cases[combination.name][:, None])
        try:
            settled = settled_system(model, system, loading)
        except OverturnsError:
            overturning.append(combination)
            continue
        if settled is not system:
            solutions.append(analyse(model, settled, loading))
            lifted.append(cases.index(combination.name))
    patterned = tuple(cases.names[index] for index in lifted if cases.skipped[:, index].any())

    def widened(table: Floats, own: float) -> Floats:
        table = np.pad(table, ((0, len(lifted)), (0, 0)))
        table[:, lifted] = 0
        table[len(cases.parent) + np.arange(len(lifted)), lifted] = own
        return table

    parent = np.r_[cases.parent, len(cases.parent) + np.arange(len(lifted))]
    cases = replace(
        cases, factors=widened(cases.factors, 1), skipped=widened(cases.skipped, 0), parent=parent
    )
    return Combined(joined(solutions), cases, tuple(overturning), patterned)
