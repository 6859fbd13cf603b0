"""Bearing pressure, and steps in the slab, which the shell joins as if they were whole."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..fem.analysis import Fields, Solution
from ..fem.soil import Ground
from ..mesh.mesh import Mesh
from ..model.errors import InputError
from ..model.model import Model
from ..model.notices import Notice
from ..model.objects import Soil
from ..model.units import show, show_point
from .design_basis import DesignBasis
from .loading.cases import Cases


class Bearing(NamedTuple):
    """The greatest pressure on one soil in service."""

    soil: Soil
    pressure: float
    combination: str
    at: tuple[float, ...]


def bearings(
    model: Model, service: list[str], mesh: Mesh, ground: Ground, fields: Fields, cases: Cases
) -> Iterator[Bearing]:
    for index, soil in enumerate(model.soils):
        if service and len(nodes := mesh.corners[ground.soil == index].ravel()):
            trials = cases.trials(service)
            w = trials.high(fields.movement[nodes, 0])
            node, trial = np.unravel_index(w.argmax(), w.shape)
            at = tuple(mesh.xy[nodes[node]].tolist())
            yield Bearing(soil, soil.modulus * float(w.max()), service[trials.case[trial]], at)


def bearing_notices(basis: DesignBasis, solution: Solution, cases: Cases) -> list[Notice]:
    model, ground = basis.model, solution.ground
    service = [each.name for each in model.combinations if each.kind == "service"]
    notices = []
    for index, soil in enumerate(model.soils):
        if not (ground.soil == index).any():
            notices.append(Notice("warning", f"{soil.label} lies under no slab"))
        elif soil.allowable is None or not service:
            lacks = "an allowable pressure" if service else "a service combination"
            notices.append(
                Notice("unchecked", f"bearing on {soil.label} is not checked without {lacks}")
            )
    for soil, pressure, case, at in bearings(
        model, service, solution.mesh, ground, solution.fields, cases
    ):
        if soil.allowable is not None and pressure > soil.allowable:
            found, limit = (show(p, "pressure", model.units) for p in (pressure, soil.allowable))
            text = f"bearing on {soil.label} is {found} under {case}, over its {limit}"
            notices.append(Notice("fail", text, at))
    return notices


def step_notices(basis: DesignBasis, solution: Solution) -> list[Notice]:
    """Refuses slabs that are joined in plan but do not touch."""
    model, mesh = basis.model, solution.mesh
    element, edge = np.nonzero((mesh.twin >= 0) & ~mesh.is_beam_edge & ~mesh.is_supported_edge)
    pairs = np.column_stack([mesh.slab[element], mesh.slab[mesh.twin[element, edge] // 4]])
    rows = np.flatnonzero(pairs[:, 0] < pairs[:, 1])
    notices = []
    for row in rows[np.unique(pairs[rows], axis=0, return_index=True)[1]]:
        a, b = (model.slabs[index] for index in pairs[row])
        contact = min(a.top, b.top) - max(a.top - a.thickness, b.top - b.thickness)
        x, y = mesh.xy[mesh.corners[element[row], edge[row]]]
        where = f"{a.label} and {b.label} meet near {show_point(x, y, model.units)}"
        if contact <= 0:
            raise InputError(
                f"{where} but do not touch: join them by a beam or a thicker slab, or release them"
            )
        if contact < min(a.thickness, b.thickness) - 1:
            depth = show(contact, "section", model.units)
            text = f"{where} over a depth of only {depth}, and that step is not checked"
            notices.append(Notice("unchecked", text, (x, y)))
    return notices
