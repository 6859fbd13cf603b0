"""The three figures by which designs are compared, read without building the summary."""

from dataclasses import dataclass

import numpy as np

from ..designed_floor import DesignedFloor


@dataclass(frozen=True)
class Headline:
    """In kg and mm. A figure that the run did not find is None, and never zero."""

    steel: float | None  # the bar schedule: no strand, and no punching studs or links
    punching: float | None  # the worst v / vc, before any punching steel
    punching_at: str
    deflection: float | None  # the largest in size, positive downward
    deflection_case: str
    cracked: bool  # the deflection is that of a deflection case, and not elastic


def headline(results: DesignedFloor) -> Headline:
    """Deflection is cracked where the model has a deflection case, and else elastic in service."""
    checks = (check for check in results.punching if check.perimeter)
    worst = max(checks, key=lambda check: check.ratio, default=None)
    cracked = {case.name: float(sum(case.parts)) for case in results.service.deflections}
    deflections = cracked or _elastic_deflections(results)
    case = max(deflections, key=lambda name: abs(deflections[name]), default="")
    return Headline(
        steel=float(sum(mark.mass for mark in results.bars.schedule)) if results.strength else None,
        punching=float(worst.ratio) if worst else None,
        punching_at=worst.name if worst else "",
        deflection=deflections.get(case),
        deflection_case=case,
        cracked=bool(cracked),
    )


def _elastic_deflections(results: DesignedFloor) -> dict[str, float]:
    """Under each service and sustained combination, with skipped load at its worst."""
    deflections = {}
    for each in results.combinations:
        if each.kind in ("service", "sustained"):
            w = results.cases.trials([each.name]).peak(results.fields.movement[:, 0])
            deflections[each.name] = float(w[np.abs(w).argmax()])
    return deflections
