"""What a model holds, found without meshing it."""

from typing import Any

import shapely

from ...model import geometry
from ...model.model import Model
from ...model.objects import Load
from ...model.units import UnitSystem, unit


def floor_shape(model: Model) -> shapely.Geometry:
    """The concrete in plan, as drawn."""
    slabs, openings = (
        shapely.union_all([geometry.polygon(item.outline) for item in items])
        for items in (model.slabs, model.openings)
    )
    return slabs.difference(openings)


def describe(model: Model, units: UnitSystem, *, has_results: bool) -> dict[str, Any]:
    floor = floor_shape(model)
    carrying = shapely.union_all(
        [floor.buffer(model.analysis.snap), *(b.shape for b in model.beams)]
    )
    totals = dict.fromkeys((pattern.name for pattern in model.patterns), 0.0)
    for load in model.loads:
        totals[load.pattern] += _total(load, floor, carrying) / unit("force", units).size
    listings = (
        "slabs",
        "openings",
        "columns",
        "walls",
        "beams",
        "supports",
        "strips",
        "tendons",
        "loads",
    )
    return {
        "title": model.title,
        "units": units,
        "code": model.code,
        "area": floor.area / unit("area", units).size,
        "counts": {name: len(getattr(model, name)) for name in listings},
        "loads": totals,
        "has_results": has_results,
        "assumed": [note.text for note in model.import_notes if note.kind == "assumed"],
        "skipped": [note.text for note in model.import_notes if note.kind != "assumed"],
    }


def _total(load: Load, floor: shapely.Geometry, carrying: shapely.Geometry) -> float:
    if load.pressure is not None:
        loaded = floor.intersection(geometry.polygon(load.outline)) if load.outline else floor
        return float(load.pressure * loaded.area)
    if load.line is not None and load.path is not None:
        path = shapely.LineString(geometry.flatten(load.path))
        return float(load.line * path.intersection(carrying).length)
    return load.force or 0.0
