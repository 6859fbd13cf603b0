"""Everything that a run finds, in N and mm."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..design.bars.records import BarLayout
from ..design.loading.cases import Cases, LoadArrangements
from ..design.members.design import MemberDesign
from ..design.mesh_steel import MeshSteel
from ..design.prestress.checks import SpanBalance
from ..design.punching.check import PunchingCheck
from ..fem.analysis import Fields
from ..fem.soil import Ground
from ..mesh.mesh import Mesh
from ..model.arrays import Floats
from ..model.model import Model
from ..model.notices import Notice
from ..model.objects import Combination, Panel, Strip
from ..tendons.cables import Cable
from ..version import __version__
from .stages.probes_and_cuts import Readings
from .stages.service import Service

ENVELOPES = {"peak": "Largest", "max": "Maximum", "min": "Minimum"}


@dataclass(frozen=True, eq=False)
class DesignedFloor:
    """What the views read. The public `Results` adds to it the summary, which is a view."""

    model: Model
    made_by: str  # the version of Slabwright that computed them
    combinations: tuple[Combination, ...]  # the model's own, or the code's
    strips: tuple[Strip, ...]  # drawn or generated
    panels: tuple[Panel, ...]  # drawn or found; none unless a pattern is skipped
    cases: Cases
    mesh: Mesh
    ground: Ground
    fields: Fields
    readings: Readings
    stations: MemberDesign  # of the strips
    beams: MemberDesign
    steel: MeshSteel
    punching: tuple[PunchingCheck, ...]
    tendons: tuple[Cable, ...]
    balances: tuple[SpanBalance, ...]
    service: Service
    bars: BarLayout
    coverage: Floats
    notices: tuple[Notice, ...]  # failures first, then unchecked items, then warnings
    out_of_scope: tuple[str, ...]  # what that version never checks
    timings: dict[str, float]

    @property
    def status(self) -> Literal["ok", "incomplete", "fail"]:
        levels = {notice.level for notice in self.notices}
        return "fail" if "fail" in levels else "incomplete" if "unchecked" in levels else "ok"

    @property
    def is_current(self) -> bool:
        """False for those that another version saved, whose rules may not be this one's."""
        return self.made_by == __version__

    @property
    def version_notice(self) -> str:
        """What must be said wherever another version's results are shown; blank for our own."""
        if self.is_current:
            return ""
        return (
            f"these results were made by Slabwright {self.made_by}, and this is {__version__}: "
            "run the model again"
        )

    @cached_property
    def strength(self) -> tuple[Combination, ...]:
        return tuple(each for each in self.combinations if each.kind == "strength")

    def trials_under(self, case: str) -> tuple[LoadArrangements, str]:
        """One case, or for "max", "min" and "peak" the strength combinations; and a description."""
        if case in ENVELOPES and case not in self.cases:
            if len(self.strength) > 1:
                trials = self.cases.trials([each.name for each in self.strength])
                return trials, f"{ENVELOPES[case]} of {len(self.strength)} strength combinations"
            case = (self.strength or self.model.patterns)[0].name
        trials, named = (
            self.cases.trials([case]),
            [str(c) for c in self.combinations if c.name == case],
        )
        named += [
            f"{case}, cracked{', long-term' * each.sustained}"
            for each in self.model.deflections
            if each.name == case
        ]
        patterned = ", worst panels" * bool(trials.panels.any())
        return trials, (named[0] if named else f"Pattern {case}") + patterned

    def under(self, case: str, values: Floats) -> Floats:
        """A linear quantity (…, vectors) in a case: its extreme, where there is more than one."""
        trials = self.trials_under(case)[0]
        if case in ("max", "min") and case not in self.cases:
            return np.asarray(
                trials.high(values).max(-1) if case == "max" else trials.low(values).min(-1)
            )
        return trials.peak(values)
