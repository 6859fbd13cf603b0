"""The inputs that an engineer can only estimate, and the model with each of them scaled."""

from dataclasses import replace
from typing import Any

from ...model.model import Model
from ...model.units import unit

MESH, COLUMNS, TENSION, CREEP = "mesh size", "column stiffness", "tensile strength", "creep"
# Those on tensile strength are its 5 % and 95 % fractiles in EN 1992-1-1 Table 3.1.
FACTORS = {MESH: (0.5, 2.0), COLUMNS: (0.5, 2.0), TENSION: (0.7, 1.3), CREEP: (0.7, 1.3)}


def without_effect(model: Model) -> dict[str, str]:
    """The assumptions that nothing in this model rests on, and why."""
    creeps = any(c.creep or (c.sustained and c.creep is None) for c in model.deflections)
    reasons = (
        (COLUMNS, model.columns, "the model has no columns"),
        (TENSION, model.deflections, "the model has no deflection case"),
        (CREEP, creeps, "no deflection case has any"),
    )
    return {name: reason for name, matters, reason in reasons if not matters}


def assumed_in(model: Model, summary: dict[str, Any]) -> tuple[float, tuple[float, ...]]:
    """The mesh size and each deflection case's creep in a run, whether typed or derived."""
    size = summary["mesh"]["size"] * unit("length", summary["units"]).size
    cases = (summary["cases"][case.name]["deflection"] for case in model.deflections)
    return size, tuple(case["creep_coefficient"] for case in cases)


def scaled(model: Model, name: str, factor: float, size: float, creep: tuple[float, ...]) -> Model:
    """The model with one assumption times a factor. `size` and `creep` are from `assumed_in`."""
    if name == MESH:
        return replace(model, analysis=replace(model.analysis, mesh_size=factor * size))
    if name == COLUMNS:
        columns = tuple(replace(c, stiffness=factor * c.stiffness) for c in model.columns)
        return replace(model, columns=columns)
    if name == CREEP:
        cases = zip(model.deflections, creep, strict=True)
        return replace(model, deflections=tuple(replace(c, creep=factor * x) for c, x in cases))
    from ...design.design_basis import design_basis
    from ...design.service.creep_shrinkage import cracking_stress

    basis = design_basis(model)
    concretes = tuple(
        replace(concrete, ft=factor * cracking_stress(basis, designed))
        for concrete, designed in zip(model.concretes, basis.model.concretes, strict=True)
    )
    return replace(model, concretes=concretes)
