"""The place that governs each check."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...design.bearing import bearings
from ...design.prestress.stresses import STRESS_CHECKS
from ...model.arrays import Bools, Floats
from ...model.units import UnitSystem, show
from ..designed_floor import DesignedFloor
from .calculations import Calculation, explain_punching, explain_station


class Governing(NamedTuple):
    check: str
    where: str
    combination: str
    figure: str
    utilisation: float | None  # none where steel is designed to suit
    status: str
    calculation: Calculation | None = None


def governing(results: DesignedFloor, units: UnitSystem) -> Iterator[Governing]:
    if results.strength:
        yield from _members(results, units)
    if checks := [check for check in results.punching if check.perimeter]:
        worst = max(checks, key=lambda check: (check.status == "fail", check.ratio))
        figure = f"v = {show(worst.v, 'stress', units, 3)}"
        sheet = explain_punching(results, worst, units)
        yield Governing(
            "Punching", worst.title, worst.combination, figure, worst.ratio, worst.status, sheet
        )
    service = [each.name for each in results.combinations if each.kind == "service"]
    given = (results.mesh, results.ground, results.fields, results.cases)
    for soil, pressure, combination, _ in bearings(results.model, service, *given):
        share = pressure / soil.allowable if soil.allowable else None
        status = "unchecked" if share is None else "fail" if share > 1 else "ok"
        figure = show(pressure, "pressure", units, 3)
        yield Governing("Bearing", soil.name, combination, figure, share, status)
    for asked, case in zip(results.model.deflections, results.service.deflections, strict=True):
        if asked.crack_limit:
            share, figure = (
                case.crack_width / asked.crack_limit,
                show(case.crack_width, "section", units, 2),
            )
            status = "fail" if share > 1 else "ok" if case.reliable else "unchecked"
            yield Governing("Crack width", "the widest", case.name, figure, share, status)
        for check in case.checks[:1]:
            ratio, passed = check.utilisation, "ok" if case.reliable else "unchecked"
            figure = show(check.span.deflection, "section", units, 3)
            where = f"{check.span.kind} of {show(check.span.length, 'length', units, 3)}"
            name = f"Deflection, {check.part}"
            yield Governing(name, where, case.name, figure, ratio, "fail" if ratio > 1 else passed)


def _members(results: DesignedFloor, units: UnitSystem) -> Iterator[Governing]:
    groups = (
        ("Strip", results.strips, results.stations),
        ("Beam", results.model.beams, results.beams),
    )
    for noun, members, design in groups:
        if not len(design.member):
            continue
        shear = design.shear / np.maximum(design.shear_resistance, 1) * design.shear_checked
        # The name, what ranks the stations, the figure, the utilisation, failures and the case.
        checks: list[tuple[str, Floats, Floats, str, Floats | None, Bools, list[str]]] = []
        names = np.array([each.name for each in results.strength])
        for face, word in enumerate(("bottom", "top")):
            steel, cases = design.steel[:, face], names[design.combination[:, face]].tolist()
            rank = design.steel_for_strength[:, face] / np.maximum(
                design.width * (noun == "Strip"), 1
            )
            fails = design.flexure_fails & (design.moment.argmax(axis=1) == face)
            checks.append((f"{word} steel", rank, steel, "steel", None, fails, cases))
        cases = names[design.shear_combination].tolist()
        checks.append(
            ("shear, over Vc", shear, design.shear, "force", shear, design.shear_fails, cases)
        )
        for index, check in enumerate(STRESS_CHECKS):
            if (ratio := design.prestress.ratio[:, index]).any():
                names = np.array([c.name for c in results.combinations if check.startswith(c.kind)])
                cases = names[design.prestress.combination[:, index]].tolist()
                stress = design.prestress.stress[:, index]
                checks.append(
                    (check.replace("_", " "), ratio, stress, "stress", ratio, ratio > 1, cases)
                )
        for name, rank, figures, quantity, ratios, fails, cases in checks:
            row = int(np.lexsort((rank, fails))[-1])
            links = name.startswith("shear") and design.links[row] > 0
            sheet = explain_station(results, design, row, units)
            # The workings of this check alone; those of shear include links and torsion.
            words = set(name.split()) if not name.startswith("shear") else set()
            own = [
                w
                for w in sheet.workings
                if (
                    words <= set(w.title.lower().replace(",", "").split())
                    if words
                    else w.title.startswith(("Shear", "Links", "Long"))
                )
            ]
            where = f"{members[design.member[row]].name} at "
            yield Governing(
                f"{noun} {name}",
                where + show(design.distance[row], "length", units, 3),
                cases[row],
                show(figures[row], quantity, units),
                None if ratios is None else float(ratios[row]),
                "fail" if fails[row] else "reinforce" if links else "ok",
                replace(sheet, workings=tuple(own)),
            )
