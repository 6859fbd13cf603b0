"""Hand methods beside the finite-element results. No run computes them: they are asked for."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from ...design.design_basis import design_basis
from ...design.hand.column_checks import check_columns
from ...design.hand.floor import HandFloor
from ...design.hand.frame_checks import check_frames
from ...design.hand.panel_checks import check_panels
from ...design.hand.records import BANDS, SMALL_MOMENT, Findings, Ribbon, Unmet
from ...design.strips.geometry import StripSegment, strip_segments
from ...fem.analysis import analyse
from ...fem.loads import apply_loads
from ...fem.system import build_system
from ...model.plan.floor import clean_plan
from ...model.units import UnitSystem, unit
from ..designed_floor import DesignedFloor
from .display_units import Converter
from .tables import Column, Record, Table, make_table

_COVERED = 0.9  # of a strip's width, for the hand moments across it to be summed
_done: "WeakKeyDictionary[DesignedFloor, HandChecks]" = WeakKeyDictionary()

_TABLES: dict[str, tuple[str, list[Column]]] = {
    "overview": (
        "Hand methods",
        [
            ("method", "Method", ""),
            ("compared", "Compared", ""),
            ("differ", "Beyond the band", ""),
            ("band", "Band (%)", ""),
            ("largest", "Largest difference (%)", ""),
            ("left_out", "Places outside its limits", ""),
        ],
    ),
    "comparisons": (
        "Hand comparisons",
        [
            ("method", "Method", ""),
            ("where", "Where", ""),
            ("item", "Item", ""),
            ("case", "Case", ""),
            ("unit", "Unit", ""),
            ("hand", "Hand", ""),
            ("finite_element", "Finite element", ""),
            ("difference", "Difference (%)", ""),
            ("status", "Status", ""),
            ("patterned", "Hand, patterned", ""),
            ("reason", "Likely reason", ""),
        ],
    ),
    "limits": (
        "Hand limits",
        [("method", "Method", ""), ("where", "Not used at", ""), ("limit", "Because", "")],
    ),
    "horizontal": (
        "Hand frame widths",
        [
            ("where", "Span", ""),
            ("width", "Frame width", "length"),
            ("least_width", "Effective width, least", "length"),
            ("most_width", "Effective width, most", "length"),
            ("Kec_start", "Kec at its start, per radian", "moment"),
            ("Kec_end", "Kec at its end, per radian", "moment"),
        ],
    ),
    "punching_steel": (
        "Hand punching steel",
        [
            ("where", "At", ""),
            ("kind", "Kind", ""),
            ("V", "V", "force"),
            ("most", "Most V", "force"),
            ("status", "Status", ""),
            ("area", "Legs of one set", "steel"),
            ("sets", "Sets", ""),
            ("arm", "Arm from centre", "section"),
            ("depth", "Arm depth", "section"),
            ("plastic_moment", "Mp of an arm", "moment"),
        ],
    ),
}


class Mark(NamedTuple):
    """A hand moment on the diagram of a strip or beam."""

    method: str
    distance: float
    moment: float
    differs: bool


@dataclass(frozen=True, eq=False)
class HandChecks:
    case: str  # the gravity combination
    findings: Findings

    def summary(self, units: UnitSystem) -> dict[str, Any]:
        """The comparisons, limits and notes as plain data, in display units."""
        out = Converter(units)
        groups = {
            key: [{"at": out(row.pop("place", ()), "length"), **row} for row in rows]
            for key, rows in self._records(units).items()
        }
        return {"case": self.case, "notes": list(self.findings.notes), **groups}

    def tables(self, units: UnitSystem) -> list[Table]:
        """The tables of the hand methods, leaving out any with no rows."""
        records = self._records(units)
        tables = []
        for key, rows in records.items():
            name, columns = _TABLES[key]
            tables.append(make_table(name, columns, rows, units))
        notes = ({"note": note} for note in self.findings.notes)
        tables.append(make_table("Hand notes", [("note", "Note", "")], notes, units))
        return [table for table in tables if table.rows]

    def _records(self, units: UnitSystem) -> dict[str, list[Record]]:
        findings, out = self.findings, Converter(units)

        def shown(value: float | None, quantity: str) -> Any:
            return None if value is None else out(value, quantity)

        comparisons = [
            {
                "method": row.method,
                "where": row.where,
                "item": row.item,
                "case": row.case,
                "place": row.at,
                "unit": unit(row.quantity, units).label,
                "hand": out(row.hand, row.quantity),
                "finite_element": shown(row.computed, row.quantity),
                "patterned": shown(row.patterned, row.quantity),
                "difference": _percent(row.difference),
                "status": row.status,
                "reason": row.cause if row.status == "differs" else "",
            }
            for method in BANDS
            for row in findings.comparisons
            if row.method == method
        ]
        horizontal = [
            {"where": row.where, "place": row.at, "width": out(row.width, "length")}
            | dict(zip(("least_width", "most_width"), out(row.effective, "length"), strict=False))
            | dict(zip(("Kec_start", "Kec_end"), out(row.springs, "moment"), strict=True))
            for row in findings.sway
        ]
        steel = [
            {"place": row.at, "status": "ok" if row.most >= row.V else "fail"}
            | {
                key: shown(getattr(row, key), quantity) if quantity else getattr(row, key)
                for key, _, quantity in _TABLES["punching_steel"][1]
                if key != "status"
            }
            for row in findings.alternatives
        ]
        return {
            "overview": list(self._overview()),
            "comparisons": comparisons,
            "limits": [
                {"method": row.method, "where": row.where, "limit": row.limit, "place": row.at}
                for row in sorted(findings.unmet, key=lambda row: row.method)
            ],
            "horizontal": horizontal,
            "punching_steel": steel,
        }

    def _overview(self) -> Iterator[Record]:
        for method, band in BANDS.items():
            rows = [row for row in self.findings.comparisons if row.method == method]
            differences = [row.difference for row in rows if row.difference is not None]
            left_out = {(row.where, row.at) for row in self.findings.unmet if row.method == method}
            if rows or left_out:
                yield {
                    "method": method,
                    "compared": len(differences),
                    "differ": sum(row.status == "differs" for row in rows),
                    "band": _percent(band),
                    "largest": _percent(max(differences, key=abs, default=None)),
                    "left_out": len(left_out),
                }


def hand_checks(results: DesignedFloor) -> HandChecks:
    """The hand methods' findings for a designed floor. They are computed once, and then kept."""
    if results not in _done:
        _done[results] = _compute(results)
    return _done[results]


def hand_marks(results: DesignedFloor, member: int) -> list[Mark]:
    """The hand moments along a member. Members are numbered strips first, and then beams."""
    ribbons, beam = hand_checks(results).findings.ribbons, member - len(results.strips)
    if beam >= 0:
        axis = results.model.beams[beam].axis
        return [
            Mark(each.method, axis.project(shapely.Point(each.start)), each.moment, each.differs)
            for each in ribbons
            if each.beam == beam
        ]
    slab = [each for each in ribbons if each.beam < 0]
    return [mark for leg in strip_segments(results.strips[member]) for mark in _marks_on(leg, slab)]


def _marks_on(leg: StripSegment, ribbons: list[Ribbon]) -> Iterator[Mark]:
    ends = leg.frame.to_local(np.array([(r.start, r.end) for r in ribbons]).reshape(-1, 2, 2))
    s, low, high = ends[..., 0].mean(axis=1), ends[..., 1].min(axis=1), ends[..., 1].max(axis=1)
    right, left = leg.edges_at(s)
    overlap = np.minimum(high, left) - np.maximum(low, right)
    square = np.ptp(ends[..., 0], axis=1) < 0.1 * (high - low)
    crossing = np.flatnonzero(square & (overlap > 1) & (s > -1) & (s < leg.length + 1))
    groups: list[list[int]] = []
    for index in sorted(
        crossing.tolist(), key=lambda i: (ribbons[i].method, ribbons[i].section, s[i])
    ):
        ribbon, first = ribbons[index], groups[-1][0] if groups else index
        if groups and ribbons[first][:2] == ribbon[:2] and s[index] - s[first] < 0.15 * ribbon.span:
            groups[-1].append(index)
        else:
            groups.append([index])
    for group in groups:
        width = overlap[group].sum()
        if width >= _COVERED * (left - right)[group].mean():
            yield Mark(
                ribbons[group[0]].method,
                leg.start + float(overlap[group] @ s[group] / width),
                float(sum(ribbons[i].moment * overlap[i] / (high - low)[i] for i in group)),
                any(ribbons[i].differs for i in group if overlap[i] > 0.2 * width),
            )


def _percent(share: float | None) -> float | None:
    return None if share is None else round(100 * float(share), 1) + 0.0


def _compute(results: DesignedFloor) -> HandChecks:
    basis, findings = design_basis(results.model), Findings()
    model = basis.model
    if model.soils:
        limit = "it rests on soil, whose pressure no hand method here knows"
        findings.unmet += [Unmet(method, "the floor", limit) for method in BANDS]
        return HandChecks("", findings)
    # Exact sums across a frame need nodal forces. They are not saved, so the saved mesh is solved.
    system = build_system(model, results.mesh)
    solution = analyse(model, system, apply_loads(model, results.mesh, system.sections.beams.area))
    floor = HandFloor(basis, clean_plan(results.model), solution)
    check_frames(floor, findings)
    check_panels(floor, findings)
    check_columns(floor, results.punching, findings)
    findings.notes += _notes(floor)
    return HandChecks(floor.gravity[0], findings)


def _notes(floor: HandFloor) -> Iterator[str]:
    code = floor.basis.code
    yield (
        f"Moments and reactions are compared under {floor.gravity[0]} with every panel loaded, at "
        "the supports' faces and midspan, without the Wood-Armer addition."
    )
    yield (
        f"A moment under {100 * SMALL_MOMENT:.0f} % of its span's static moment is judged against "
        "that much, so that small moments are not flagged for small differences."
    )
    yield "A difference beyond its band asks for a look. It does not change the floor's status."
    if not code.hand_rules:
        yield f"Stand-in for {code.title}: the coefficients and limits of {floor.rules.title}."
    if floor.model.tendons:
        yield "The tendons' action is left out of both sides, except in the punching stress."
    if floor.model.beams or any(support.axis.length for _, support in floor.bearing):
        yield "Panels on stiff edges use elastic plate theory, not the table of CSA A23.3 Annex B."
