"""The analyses in service as summary entries, table rows and contour values."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ...design.members.flexure import BOTTOM, TOP
from ...design.service.deflection import PARTS, DeflectionResult, SpanCheck
from ...model.arrays import Floats
from ...model.errors import InputError
from ...model.units import unit
from ..designed_floor import DesignedFloor
from .verdicts import ratio_status, records_passes, worst_of

Record = dict[str, Any]
Convert = Callable[[Any, str], Any]
Specification = tuple[str, list[tuple[str, str, str]], Iterable[Record]]

# Name: title and quantity.
SERVICE_CONTOURS = {
    "w_after": ("Deflection after partitions", "section"),
    "crack_bottom": ("Crack width, bottom", "section"),
    "crack_top": ("Crack width, top", "section"),
}


def deflection_summary(results: DesignedFloor, name: str, out: Convert) -> Record:
    """What a deflection case has beyond any other case."""
    result = next((each for each in results.service.deflections if each.name == name), None)
    if result is None:
        return {}
    after, spans = result.after_partitions, [_span(result, check, out) for check in result.checks]
    return {
        "deflection": {
            "total": out(sum(result.parts), "section"),
            "at": out(result.at, "length"),
            **dict(zip(PARTS, out(result.parts, "section"), strict=True)),
            "after_partitions": None if after is None else out(after, "section"),
            "creep_coefficient": result.creep,
            "shrinkage_strain": result.shrinkage,
            "cracked_share": result.cracked_share,
            "crack_width": out(result.crack_width, "section"),
            "bar_stress": out(result.bar_stress, "stress"),
            "converged": result.converged,
            "passes": result.passes,
            "utilisation": spans[0]["utilisation"] if spans else None,
            "status": worst_of(span["status"] for span in spans),
            "spans": spans,
        }
    }


def _span(result: DeflectionResult, check: SpanCheck, out: Convert) -> Record:
    span, doubt = check.span, "" if result.reliable else "the case cannot be relied on"
    return {
        "kind": span.kind,
        "part": check.part,
        **{key: out(getattr(span, key), "length") for key in ("start", "end", "at", "length")},
        "deflection": out(span.deflection, "section"),
        "ratio": span.length / abs(span.deflection) if abs(span.deflection) > 1e-3 else None,
        "limit": check.limit,
        "utilisation": check.utilisation,
        "status": ratio_status(check.utilisation, doubt),
    }


def service_summary(results: DesignedFloor, out: Convert) -> Record:
    modes = results.service.modes
    return {
        "modes": [
            {"frequency": float(frequency), "modal_weight": out(weight, "force")}
            for frequency, weight in zip(modes.frequency, modes.weight, strict=True)
        ],
        "least_thickness": {
            each.slab: {
                "at": out(each.at, "length"),
                "clear_span": out(each.clear_span, "length"),
                "exterior": each.exterior,
                "drops": each.drops,
                "required": out(each.required, "section"),
                "thickness": out(each.thickness, "section"),
                "met": each.is_met,
            }
            for each in results.service.thicknesses
        },
    }


def _case_status(results: DesignedFloor, name: str, of_spans: str) -> str:
    """A case's row shows its crack width too, so it answers for every check made under it."""
    if not records_passes(results):
        return of_spans
    checks = [c for c in results.checks if c.kind == "service" and c.combination == name]
    return worst_of(c.status for c in checks + results.checks_of("deflection case", name))


def service_tables(results: DesignedFloor, summary: Record) -> list[Specification]:
    size = unit("length", summary["units"]).size

    def row(name: str, data: Record) -> Record:
        return {"name": name, "place": [each * size for each in data["at"]], **data}

    def columns(quantity: str, *keys: str) -> list[tuple[str, str, str]]:
        return [(key, key.replace("_", " ").capitalize(), quantity) for key in keys]

    cases = {n: data["deflection"] for n, data in summary["cases"].items() if "deflection" in data}
    return [
        (
            "Cracked deflection",
            [
                ("name", "Case", ""),
                *columns("section", "total", *PARTS, "after_partitions", "crack_width"),
                *columns("", "creep_coefficient", "utilisation", "status"),
            ],
            [
                row(name, data) | {"status": _case_status(results, name, data["status"])}
                for name, data in cases.items()
            ],
        ),
        (
            "Span ratios",
            [
                ("name", "Case", ""),
                *columns("", "kind", "part"),
                *columns("length", "length"),
                *columns("section", "deflection"),
                ("ratio", "Length / deflection", ""),
                *columns("", "limit", "utilisation", "status"),
            ],
            [row(name, span) for name, data in cases.items() for span in data["spans"]],
        ),
        (
            "Least thickness",
            [
                ("name", "Slab", ""),
                *columns("length", "clear_span"),
                *columns("", "exterior", "drops"),
                *columns("section", "required", "thickness"),
                *columns("", "met"),
            ],
            [row(name, data) for name, data in summary["least_thickness"].items()],
        ),
        (
            "Modes",
            [
                ("name", "Mode", ""),
                ("frequency", "Frequency (Hz)", ""),
                *columns("force", "modal_weight"),
            ],
            [{"name": number, **mode} for number, mode in enumerate(summary["modes"], 1)],
        ),
    ]


def cases_with(results: DesignedFloor, field: str) -> list[str]:
    """The deflection cases that have one of SERVICE_CONTOURS."""
    return [c.name for c in results.model.deflections if c.sustained or field != "w_after"]


def service_field(results: DesignedFloor, field: str, case: str | None) -> tuple[Floats, str]:
    """Values at field points, and a subtitle."""
    names, points = cases_with(results, field), results.fields.points
    if not names:
        needed = "sustained deflection case" if field == "w_after" else "deflection case"
        raise InputError(f"{field} needs a {needed}")
    if case and case not in names:
        raise InputError(f"{field} is found only for {', '.join(names)}, and not for '{case}'")
    case = case or names[0]
    index = [each.name for each in results.model.deflections].index(case)
    values = np.zeros(points.max() + 1)
    if field == "w_after":
        values[points] = results.service.after_partitions[results.mesh.corners, index]
    else:  # the largest around each point, as a mean would hide the widest
        face = TOP if field == "crack_top" else BOTTOM
        widths = results.service.crack_width[:, face, index]
        np.maximum.at(values, points, widths[:, None])
    return values, results.trials_under(case)[1]
