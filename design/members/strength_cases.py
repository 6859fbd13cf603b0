"""The loadings that members are designed for, with the part that prestress plays in each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...model.arrays import Floats
from ...tendons.cables import Cable
from ..design_basis import DesignBasis
from ..loading.cases import Cases, LoadArrangements
from ..prestress.stresses import Prestressing, prestressing_of


@dataclass(frozen=True, eq=False)
class StrengthCases:
    """What the strength combinations ask for."""

    total: LoadArrangements
    flexural: LoadArrangements  # with only the secondary part of any prestress
    weights: Floats  # (vectors,) one for each pattern that they use
    prestressing: Prestressing | None


def strength_of(basis: DesignBasis, cases: Cases, cables: Sequence[Cable]) -> StrengthCases:
    trials = cases.trials([combination.name for combination in basis.strength])
    is_panel = cases.parent != np.arange(len(cases.parent))

    def used_by(loads: LoadArrangements) -> Floats:
        return np.asarray(loads.fixed.any(axis=1) & ~is_panel, dtype=float)

    if not cables:
        return StrengthCases(trials, flexural=trials, weights=used_by(trials), prestressing=None)
    prestressing = prestressing_of(basis, cables, cases, trials)
    loads = prestressing.loads
    factors = prestressing.final @ (trials.fixed - loads.fixed)
    flexural = replace(trials, fixed=loads.fixed + np.outer(cases["PT_secondary"], factors))
    return StrengthCases(trials, flexural, weights=used_by(loads), prestressing=prestressing)
