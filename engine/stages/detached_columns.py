"""Columns that stand clear of the floor. A force on one passes straight to its reaction."""

from dataclasses import replace

import numpy as np
import shapely

from ...design.loading.cases import Cases
from ...fem.analysis import Fields
from ...model.model import Model
from ...model.objects import Combination, Load


def _carriers(model: Model) -> dict[Load, int]:
    """The index of the clear column that each such load stands on."""
    clear = {i: c.shape for i, c in enumerate(model.columns) if c.footprint == "none"}
    return {
        load: index
        for index, shape in clear.items()
        for load in model.loads
        if load.at and shapely.contains_xy(shape, *load.at)
    }


def without_their_loads(model: Model) -> Model:
    if not (carried := _carriers(model)):
        return model
    return replace(model, loads=tuple(load for load in model.loads if load not in carried))


def with_their_reactions(
    model: Model, combinations: tuple[Combination, ...], fields: Fields, cases: Cases
) -> Fields:
    if not (carried := _carriers(model)):
        return fields
    names = [pattern.name for pattern in model.patterns]
    actions = np.zeros((*fields.reactions.shape[:2], len(names)))
    for load, index in carried.items():
        force, offset = load.force or 0.0, np.subtract(load.at or (), model.columns[index].at)
        actions[index, :, names.index(load.pattern)] += (
            force,
            *(force * offset + (load.moment or 0)),
        )
    shares = np.eye(len(names), len(cases.parent))
    for combination in combinations:
        own, factors = cases[combination.name], dict(combination.factors)
        if not own[: len(names)].any():  # it lifts off the soil, and was solved whole
            whole = np.where(np.arange(len(own)) >= len(model.pattern_names), own, 0.0)
            shares += np.outer([factors.get(name, 0.0) for name in names], whole)
    added = actions @ shares
    return replace(
        fields,
        reactions=fields.reactions + added,
        total_load=fields.total_load + added[:, 0].sum(0),
    )
