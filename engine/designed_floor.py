"""Everything that a run finds, in N and mm."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..design.bars.records import BarLayout
from ..design.checks import Check, FloorStatus, Verdict, messages, status_of, verdicts_on
from ..design.loading.cases import Cases, LoadArrangements
from ..design.members.results import MemberDesign
from ..design.mesh_steel import MeshSteel
from ..design.prestress.balance import SpanBalance
from ..design.punching.records import PunchingCheck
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
    checks: tuple[Check, ...]  # the worst first
    notices: tuple[Notice, ...]  # warnings alone
    out_of_scope: tuple[str, ...]  # what that version never checks
    timings: dict[str, float]

    @property
    def status(self) -> FloorStatus:
        return status_of(self.checks)

    @cached_property
    def verdicts(self) -> tuple[Verdict, ...]:
        return verdicts_on(self.checks)

    @property
    def failures(self) -> list[str]:
        return messages(self.checks, "fail")

    @property
    def unchecked(self) -> list[str]:
        return messages(self.checks, "unchecked")

    def checks_of(self, object_type: str, name: str) -> list[Check]:
        return self._by_object.get((object_type, name), [])

    @cached_property
    def _by_object(self) -> dict[tuple[str, str], list[Check]]:
        by_object: dict[tuple[str, str], list[Check]] = {}
        for check in self.checks:
            by_object.setdefault((check.object_type, check.object), []).append(check)
        return by_object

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

    @property
    def rerun_notice(self) -> str:
        """What must be said where a new run has taken their place; blank for our own."""
        if self.is_current:
            return ""
        return (
            f"The saved results were made by Slabwright {self.made_by}, so the model was run "
            f"again with {__version__}. These figures may differ from the saved ones."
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
        trials, description = self.cases.trials([case]), f"Pattern {case}"
        for combination in self.combinations:
            if combination.name == case:
                description = str(combination)
        for deflection in self.model.deflections:
            if deflection.name == case:
                description = f"{case}, cracked" + (", long-term" if deflection.sustained else "")
        return trials, f"{description}, worst panels" if trials.panels.any() else description

    def under(self, case: str, values: Floats) -> Floats:
        """A linear quantity (…, vectors) in a case: its extreme, where there is more than one."""
        trials = self.trials_under(case)[0]
        if case in ("max", "min") and case not in self.cases:
            return np.asarray(
                trials.high(values).max(-1) if case == "max" else trials.low(values).min(-1)
            )
        return trials.peak(values)
