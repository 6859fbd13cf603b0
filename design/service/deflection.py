"""What a deflection case comes to, and whether it can be relied on."""

from dataclasses import dataclass, replace

import numpy as np

from ...model.arrays import Floats
from ...model.notices import Notice
from ...model.service import Deflection
from ...model.units import show_point
from ..checks import Check
from ..design_basis import DesignBasis
from .crack_width import bar_stresses
from .cracked_sections import LEAST_RATIO
from .history import History
from .spans import Span, Spans

PARTS = ("elastic", "cracking", "creep", "shrinkage")
_LOCAL = 0.01  # of the floor's area


@dataclass(frozen=True)
class SpanCheck:
    span: Span
    part: str  # "total" or "after partitions"
    limit: float  # the least length over deflection

    @property
    def utilisation(self) -> float:
        return abs(self.span.deflection) * self.limit / self.span.length


@dataclass(frozen=True)
class DeflectionResult:
    name: str
    at: tuple[float, ...]  # of the largest deflection
    parts: tuple[float, ...]  # of it, as in PARTS
    after_partitions: float | None  # the largest anywhere
    creep: float
    shrinkage: float
    cracked_share: float  # of the floor's area
    crack_width: float
    bar_stress: float
    passes: int
    converged: bool
    reliable: bool  # it converged, and its bars can carry the load
    checks: tuple[SpanCheck, ...]  # the worst first
    widest_crack_at: tuple[float, ...] = (0.0, 0.0)  # saved as the place of its Check


def assess(
    basis: DesignBasis,
    case: Deflection,
    history: History,
    elastic: Floats,
    widths: Floats,
    spans: Spans,
) -> tuple[DeflectionResult, list[Check], list[Notice]]:
    """With the checks of whether it can be relied on, and any warnings."""
    floor, fields = history.lasting.floor.floor, history.solution.fields
    w, downward = fields.movement[:, 0, 0], bool(fields.total_load[0] >= 0)
    peak, (total, later) = np.abs(w).argmax(), basis.code.deflection_limits()
    checks, after = [SpanCheck(span, "total", total) for span in spans.measure(w, downward)], None
    if history.at_partitions is not None:
        since = w - history.at_partitions
        after = float(since[np.abs(since).argmax()])
        checks += [SpanCheck(s, "after partitions", later) for s in spans.measure(since, downward)]
    stress = np.max([bar_stresses(state) for state in history.states], axis=0)
    steps = [0, elastic[peak], history.cracked[peak], history.crept[peak], w[peak]]
    soundness, notices = _soundness(basis, case, history, stress)
    result = DeflectionResult(
        name=case.name,
        at=tuple(floor.system.mesh.xy[peak].tolist()),
        parts=tuple(np.diff(steps).tolist()),
        after_partitions=after,
        creep=history.creep,
        shrinkage=history.shrinkage,
        cracked_share=float(np.average(stress.any(axis=(1, 2)), weights=floor.plan_area)),
        crack_width=float(widths.max()),
        bar_stress=float(stress.max()),
        passes=sum(state.passes for state in history.states),
        converged=all(state.unsettled is None for state in history.states),
        reliable=all(check.status == "ok" for check in soundness),
        checks=tuple(sorted(checks, key=lambda check: -check.utilisation)),
        widest_crack_at=_place_of_greatest(history, widths),
    )
    return result, soundness, notices


def _place_of_greatest(history: History, values: Floats) -> tuple[float, float]:
    centres = history.lasting.floor.floor.centres
    x, y = centres[values.reshape(len(values), -1).max(axis=1).argmax()].tolist()
    return x, y


def _soundness(
    basis: DesignBasis, case: Deflection, history: History, stress: Floats
) -> tuple[list[Check], list[Notice]]:
    """That the cracked analysis converged, and that its bars stay elastic."""
    floor, units = history.lasting.floor.floor, basis.model.units
    convergence = Check("accuracy", "convergence", "deflection case", case.name)
    if cells := [state.unsettled for state in history.states if state.unsettled is not None]:
        x, y = floor.centres[cells[0]].tolist()
        convergence = replace(convergence, at=(x, y)).not_made(
            f"{case.label}: the cracked analysis did not converge, worst near "
            f"{show_point(x, y, units)}: do not rely on it"
        )
    else:
        convergence = convergence.passed("the cracked analysis converged")

    elastic, faults, notices = Check("service", "bar stress", "deflection case", case.name), [], []
    sections, yields = floor.sections, stress > basis.model.rebar.fy
    bare = sections.steel < LEAST_RATIO * (sections.web * sections.depth)[:, None]
    for where, fault in (
        (yields & bare, "the concrete cracks where it has no bars"),
        (yields & ~bare, "the bars yield"),
    ):
        if share := float(np.average(where.any(axis=(1, 2)), weights=floor.plan_area)):
            at = _place_of_greatest(history, np.where(where, stress, 0.0))
            text = (
                f"{case.label}: {fault} over {100 * share:.2g} % of the floor, worst near "
                f"{show_point(*at, units)}, so deflection and crack width there are more than is "
                "shown"
            )
            if share < _LOCAL and case.bars == "designed":
                notices.append(Notice(text, at))
            else:
                faults.append(replace(elastic, at=at).not_made(text))
    held = elastic.passed("the bars stay elastic, but for local peaks at most")
    return [convergence, *(faults or [held])], notices
