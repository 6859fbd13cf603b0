"""The checks of deflection and crack width, panel by panel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...fem.analysis import Solution
from ...mesh.mesh import Mesh
from ...model import geometry
from ...model.arrays import Ints
from ...model.memoise import remembered
from ...model.model import Model
from ...model.objects import Panel
from ...model.plan.features import place_of
from ...model.plan.floor import Plan
from ...model.service import Deflection
from ...model.units import show, show_point
from ..checks import FLOOR, Check
from ..codes.combining import PERMANENT
from ..loading.checks import loaded_patterns
from ..loading.skip_panels import panel_of
from .deflection import DeflectionResult, SpanCheck
from .spans import SHORTEST

USUAL_CRACK_LIMIT = 0.3  # mm; EN 1992-1-1 Table 7.1N
_ON_SOIL = 0.99  # of a panel


def panels_that_cannot_sag(
    plan: Plan, solution: Solution, panels: Sequence[Panel]
) -> Iterator[Check]:
    """Those that lie on soil, or that are too short for their depth to deflect."""
    mesh, sections = solution.mesh, solution.sections
    for panel, (at, elements) in zip(panels, _panel_elements(mesh, tuple(panels)), strict=True):
        check = Check("service", "deflection", "panel", panel.name, at)
        if not len(elements):
            yield check.passed("it holds no slab")
        elif np.average(solution.ground.share[elements], weights=mesh.areas[elements]) >= _ON_SOIL:
            yield check.passed("it lies on soil, so it settles and does not span")
        elif _hugs_supports(plan, mesh, elements, SHORTEST * sections.thickness[elements].min()):
            yield check.passed("all of it is within three thicknesses of a support")


@remembered
def _panel_elements(mesh: Mesh, panels: tuple[Panel, ...]) -> list[tuple[tuple[float, ...], Ints]]:
    """A place in each panel, and its elements."""
    owner = panel_of(panels, mesh.centroids, nearest=True)
    return [
        (place_of(geometry.polygon(panel.outline)), np.flatnonzero(owner == index))
        for index, panel in enumerate(panels)
    ]


def _hugs_supports(plan: Plan, mesh: Mesh, elements: Ints, reach: float) -> bool:
    centres = mesh.centroids[elements]
    middle = centres[geometry.lengths(centres - centres.mean(axis=0)).argmin()]
    # The middle is tried first, as it settles the matter for any ordinary bay.
    for points in (middle[None], mesh.xy[mesh.corners[elements].ravel()]):
        near = _support_tree(plan).query(shapely.points(points), "dwithin", reach)[0]
        if len(np.unique(near)) < len(points):
            return False
    return True


@remembered
def _support_tree(plan: Plan) -> shapely.STRtree:
    return shapely.STRtree([plan.in_plan(each) for each in plan.supports])


def deflection_checks(
    model: Model, case: Deflection, result: DeflectionResult, panels: Sequence[Panel], doubt: str
) -> Iterator[Check]:
    """`doubt` is why the case's figures cannot be relied on, or blank."""
    # Only a whole long-term case gives the deflection that the floor owes.
    suffix = ""
    if not case.sustained:
        suffix = ", short-term"
    elif not _has_service_load(model, case):
        suffix = ", under part of the load"
    places = shapely.points(np.reshape([each.span.at for each in result.checks], (-1, 2)))
    for panel in panels:
        inside = np.flatnonzero(shapely.dwithin(geometry.polygon(panel.outline), places, 2))
        for part, name in (
            ("total", "deflection"),
            ("after partitions", "deflection after partitions"),
        ):
            spans = [result.checks[index] for index in inside if result.checks[index].part == part]
            if spans:  # they come worst first, and a NaN counts as the worst
                worst = next((s for s in spans if np.isnan(s.utilisation)), spans[0])
                check = Check(
                    "service", name + suffix, "panel", panel.name, worst.span.at, case.name
                )
                fault = f"{case.label}: {_too_far(worst, model)}"
                yield check.measured(worst.utilisation, fault).unless(doubt)
    # A span that lies in no panel, as along a beam, is still held to the limit.
    floor = shapely.union_all([geometry.polygon(panel.outline) for panel in panels])
    for index in np.flatnonzero(~shapely.dwithin(floor, places, 2)):
        span = result.checks[index]
        check = Check("service", f"deflection{suffix}", FLOOR, FLOOR, span.span.at, case.name)
        fault = f"{case.label}: {_too_far(span, model)}"
        yield check.measured(span.utilisation, fault).unless(doubt)
    yield _crack_width(model, case, result, suffix).unless(doubt)


def _has_service_load(model: Model, case: Deflection) -> bool:
    """All of the permanent load, and some of each live load."""
    loaded, lasting = loaded_patterns(model), dict(case.factors)
    passing = dict(case.full_load.factors) if case.full_load else {}
    for pattern in model.patterns:
        factor = lasting.get(pattern.name, 0.0)
        if pattern.name not in loaded:
            continue
        if pattern.kind in PERMANENT and factor < 0.999:
            return False
        if pattern.kind == "live" and max(factor, passing.get(pattern.name, 0.0)) <= 0:
            return False
    return True


def _too_far(check: SpanCheck, model: Model) -> str:
    span, units = check.span, model.units
    where = show_point(span.at[0], span.at[1], units)
    return (
        f"the {span.kind} at {where} deflects {show(span.deflection, 'section', units)} "
        f"{check.part.replace('total', 'in all')}, which is "
        f"1/{span.length / max(abs(span.deflection), 1e-9):.0f} of its length against a limit of "
        f"1/{check.limit:.0f}"
    )


def _crack_width(model: Model, case: Deflection, result: DeflectionResult, suffix: str) -> Check:
    check = Check("service", f"crack width{suffix}", FLOOR, FLOOR, combination=case.name)
    limit = case.crack_limit or USUAL_CRACK_LIMIT
    width, most = (show(each, "section", model.units) for each in (result.crack_width, limit))
    x, y = result.widest_crack_at
    check = replace(check, at=(x, y))
    fault = f"{case.label}: cracks near {show_point(x, y, model.units)} are {width} wide, beyond"
    if case.crack_limit is None and result.crack_width > limit:
        return check.not_made(
            f"{fault} Eurocode 2's usual {most}: give the crack_limit that applies"
        )
    return check.measured(result.crack_width / limit, f"{fault} its limit of {most}")
