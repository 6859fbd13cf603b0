"""The calculations that a report works in full: those of the places that govern."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...design.members.flexure import BOTTOM, FACES, TOP
from ...design.members.results import MemberDesign
from ...design.prestress.stresses import STRESS_CHECKS
from ...model.arrays import Bools, Floats
from ...model.units import UnitSystem
from ..designed_floor import DesignedFloor
from .calculations import Calculation, explain_punching, explain_station
from .verdicts import perimeter_outcome


def worked_calculations(results: DesignedFloor, units: UnitSystem) -> Iterator[Calculation]:
    for design in (results.stations, results.beams):
        if results.strength and len(design.member):
            for row, titles in _governing_stations(design, per_width=design is results.stations):
                sheet = explain_station(results, design, row, units, with_checks=False)
                if workings := tuple(w for w in sheet.workings if w.title.startswith(titles)):
                    yield replace(sheet, workings=workings)
    if perimeters := [each for each in results.punching if each.perimeter]:
        worst = max(perimeters, key=lambda p: (perimeter_outcome(results, p)[0] == "fail", p.ratio))
        yield explain_punching(results, worst, units)


def _governing_stations(
    design: MemberDesign, *, per_width: bool
) -> Iterator[tuple[int, tuple[str, ...]]]:
    """The row of each governing station, and how the titles of its workings begin."""
    for face in (BOTTOM, TOP):
        steel = design.steel_for_strength[:, face]
        if per_width:
            steel = steel / np.maximum(design.width, 1)
        overloaded = design.flexure_fails & (design.moment.argmax(axis=1) == face)
        yield _greatest(steel, among=overloaded), (f"{FACES[face].capitalize()} steel",)
    shear = np.where(design.shear_checked, design.shear / np.maximum(design.shear_resistance, 1), 0)
    yield _greatest(shear, among=design.shear_fails), ("Shear", "Links", "Longitudinal")
    for index, name in enumerate(STRESS_CHECKS):
        stage, sense = name.split("_")
        if (ratio := design.prestress.ratio[:, index]).any():
            yield int(ratio.argmax()), (f"{sense.capitalize()}, {stage}",)


def _greatest(values: Floats, among: Bools) -> int:
    """The row of the greatest value among some rows, or among all if none is chosen."""
    return int(np.lexsort((values, among))[-1])
