"""The limits of use of the two frame methods, tested on a frame of the model."""

from collections.abc import Iterator

import numpy as np
import shapely

from .direct_design import aspect_limits, span_limits
from .frame_members import Bay, Structure

_CANTILEVER = 0.5  # of the end span: more slab than this past a frame is held by something else


def frame_limits(structure: Structure, crossing: list[Structure]) -> Iterator[str]:
    """The unmet limits that both methods share. `crossing` are the frames that meet this one."""
    floor, frame = structure.floor, structure.frame
    percent = 100 * floor.rules.most_offset
    if all(node.is_line for node in frame.nodes):
        yield "it rests on walls or line supports, not on columns"
        return
    for bay in structure.bays:
        span = bay.span
        yield from aspect_limits(span.length, span.across)
        if abs(span.end.t - span.start.t) > floor.rules.most_offset * span.l2 + 1:
            yield f"a column is offset by more than {percent:.0f} % of the span"
        if any(_beams_differ(bay, other) for each in crossing for other in each.bays):
            yield "the beams' relative stiffness α1·l2²/(α2·l1²) is outside 0.2 to 5"
        box = shapely.box(span.start.s, span.bounds[0], span.end.s, span.bounds[1])
        area = shapely.transform(box.buffer(-5), frame.axes.to_plan)
        if any(floor.plan.in_plan(line).intersects(area) for line in floor.plan.releases):
            yield "a release breaks its continuity"
    ends = zip(frame.overhangs, (frame.spans[0], frame.spans[-1]), strict=True)
    if any(overhang > _CANTILEVER * span.length for overhang, span in ends):
        yield "the slab goes on past its end for more than half a span"


def direct_limits(structure: Structure, crossing: list[Structure]) -> Iterator[str]:
    """The unmet limits that belong to the direct design method alone."""
    floor, factors = structure.floor, structure.floor.gravity[1]
    yield from span_limits([span.length for span in structure.frame.spans])
    if max((len(each.bays) for each in crossing), default=0) < 3:
        yield "fewer than three continuous spans in the other direction"
    if any(
        abs(a - b) > max(a, b) / 3 + 1
        for a, b in (s.beside for s in structure.frame.spans)
        if a and b
    ):
        yield "successive spans in the other direction differ by more than a third of the longer"
    weights = factors if floor.rules.limits_factored_load else np.ones(len(factors))
    for bay in structure.bays:
        totals = bay.forces.sum(axis=0) * weights
        if totals @ floor.live > 2 * (totals @ floor.dead):
            word = "factored " if floor.rules.limits_factored_load else ""
            yield f"{word}live load is more than twice the {word}dead load"
        if bay.loads.is_uneven(factors):
            yield "the load is not uniform"
    if floor.model.tendons:
        yield "the slab is prestressed"


def _beams_differ(one: Bay, other: Bay) -> bool:
    """For two spans that meet at right angles. Spandrels alone do not make a slab with beams."""
    if not any(bay.alpha and len(bay.span.across) == 2 for bay in (one, other)):
        return False
    first, second = ({b.span.start.support.name, b.span.end.support.name} for b in (one, other))
    mine, theirs = one.alpha * other.span.length**2, other.alpha * one.span.length**2
    return bool(first & second) and not 0.2 * theirs <= mine <= 5 * theirs
