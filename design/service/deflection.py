"""What a deflection case comes to, and its checks."""

from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats
from ...model.notices import Notice
from ...model.service import Deflection
from ...model.units import show, show_point
from ..design_basis import DesignBasis
from .crack_width import bar_stresses
from .cracked_sections import LEAST_RATIO
from .history import History
from .spans import Span, Spans

PARTS = ("elastic", "cracking", "creep", "shrinkage")
_USUAL_CRACK_LIMIT = 0.3  # mm; EN 1992-1-1 Table 7.1N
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


def assess(
    basis: DesignBasis,
    case: Deflection,
    history: History,
    elastic: Floats,
    widths: Floats,
    spans: Spans,
) -> tuple[DeflectionResult, list[Notice]]:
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
    notices = _crack_notices(basis, case, history, stress, widths)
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
        reliable=all(notice.level != "unchecked" for notice in notices),
        checks=tuple(sorted(checks, key=lambda check: -check.utilisation)),
    )
    notices += _span_notices(basis, result)
    return result, [Notice(n.level, f"{case.label}: {n.text}", n.at) for n in notices]


def _span_notices(basis: DesignBasis, result: DeflectionResult) -> list[Notice]:
    units, notices = basis.model.units, []
    if not result.checks:
        return [Notice("unchecked", "no span was found between supports, so no limit is checked")]
    for part in ("total", "after partitions"):
        if over := [c for c in result.checks if c.part == part and c.utilisation > 1]:
            span = over[0].span
            text = (
                f"the {span.kind} at {show_point(span.at[0], span.at[1], units)} deflects "
                f"{show(span.deflection, 'section', units)} {part.replace('total', 'in all')}, "
                f"which is 1/{span.length / abs(span.deflection):.0f} of its length against a "
                f"limit of 1/{over[0].limit:.0f}"
            )
            more = f"; {len(over) - 1} more exceed it" * (len(over) > 1)
            notices.append(Notice("fail", text + more, span.at))
    return notices


def _crack_notices(
    basis: DesignBasis, case: Deflection, history: History, stress: Floats, widths: Floats
) -> list[Notice]:
    floor, units, notices = history.lasting.floor.floor, basis.model.units, []

    def near(values: Floats) -> tuple[str, tuple[float, float]]:
        x, y = floor.centres[values.reshape(len(values), -1).max(axis=1).argmax()].tolist()
        return show_point(x, y, units), (x, y)

    for cell in [state.unsettled for state in history.states if state.unsettled is not None][:1]:
        place, at = near(np.arange(len(floor.centres)) == cell)
        text = f"the cracked analysis did not converge, worst near {place}: do not rely on it"
        notices.append(Notice("unchecked", text, at))
    s, yields = floor.sections, stress > basis.model.rebar.fy
    bare = s.steel < LEAST_RATIO * (s.web * s.depth)[:, None]
    for where, fault in (
        (yields & bare, "the concrete cracks where it has no bars"),
        (yields & ~bare, "the bars yield"),
    ):
        if share := float(np.average(where.any(axis=(1, 2)), weights=floor.plan_area)):
            place, at = near(stress * where)
            local = share < _LOCAL and case.bars == "designed"
            text = (
                f"{fault} over {100 * share:.2g} % of the floor, worst near {place}, so deflection "
                "and crack width there are more than is shown"
            )
            notices.append(Notice("warning" if local else "unchecked", text, at))
    if widths.max() > (limit := case.crack_limit or _USUAL_CRACK_LIMIT):
        place, at = near(widths)
        found, most = (show(each, "section", units) for each in (float(widths.max()), limit))
        whose = "its limit of" if case.crack_limit else "Eurocode 2's usual"
        text = f"cracks near {place} are {found} wide, beyond {whose} {most}"
        notices.append(Notice("fail" if case.crack_limit else "warning", text, at))
    return notices
