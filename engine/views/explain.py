"""Which calculation a name, or a place on the plan, stands for."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from ...design.bars.records import BarGroup
from ...design.checks import Check
from ...design.members.flexure import BOTTOM, TOP
from ...design.members.results import MemberDesign
from ...design.punching.records import PunchingCheck
from ...design.strips.geometry import strip_shape
from ...model.arrays import Floats
from ...model.errors import InputError, suggestion
from ...model.geometry import direction, lengths
from ...model.objects import Beam, Strip
from ...model.units import UnitSystem, parse, show
from ..designed_floor import DesignedFloor
from .bars import bar_symbols
from .calculations import Calculation, explain_punching, explain_station, station_at
from .verdicts import perimeter_checks


def explain(
    results: DesignedFloor,
    name: str,
    distance: float | str | None = None,
    units: UnitSystem | None = None,
    *,
    kind: str | None = None,
) -> Calculation:
    """As the public `explain`, for results that this version made."""
    units = units or results.model.units
    every: dict[str, Sequence[Strip | Beam | PunchingCheck | BarGroup]] = {
        "strip": results.strips,
        "beam": results.model.beams,
        "punching": results.punching,
        "bars": results.bars.groups,
    }
    if kind not in (None, *every):
        raise InputError(f"the kind must be one of {', '.join(every)}, not '{kind}'")
    names = {key: [x.name for x in items] for key, items in every.items() if kind in (None, key)}
    kinds = [key for key in names if name in names[key]]
    if not kinds:
        hint = suggestion(name, [each for of_kind in names.values() for each in of_kind])
        what = kind or "strip, beam, punching check or bars"
        raise InputError(f"there is no {what} named '{name}'{hint}")
    if len(kinds) > 1:
        raise InputError(f"'{name}' names more than one thing: give the kind, {' or '.join(kinds)}")
    kind, index = kinds[0], names[kinds[0]].index(name)
    if kind == "punching":
        checks = [check for check in results.punching if check.name == name]
        return explain_punching(results, max(checks, key=lambda check: check.ratio), units)
    if kind == "bars":
        return explain_bars(results, index, units)
    design = results.stations if kind == "strip" else results.beams
    if not len(rows := np.flatnonzero(design.member == index)):
        raise InputError(f"{kind} '{name}' has no stations of its own")
    if distance is None:
        rank = -design.steel[rows].max(axis=1)
    else:
        try:
            rank = np.abs(design.distance[rows] - parse(distance, "length", units))
        except ValueError as error:
            raise InputError(f"the distance {error}") from None
    return explain_station(results, design, int(rows[rank.argmin()]), units)


def _nearest(
    results: DesignedFloor,
    design: MemberDesign,
    members: list[int],
    point: Floats,
    units: UnitSystem,
) -> Calculation | None:
    rows = np.flatnonzero(np.isin(design.member, members))
    if not len(rows):
        return None
    row = rows[np.abs(((design.centre[rows] - point) * design.along[rows]).sum(axis=1)).argmin()]
    return explain_station(results, design, int(row), units)


def explain_member(
    results: DesignedFloor, in_beam: bool, name: str, at: Iterable[float], units: UnitSystem
) -> Calculation | None:
    """At the station of a strip or a beam that is nearest to a place, if it has any."""
    design = results.beams if in_beam else results.stations
    members = results.model.beams if in_beam else results.strips
    named = [index for index, member in enumerate(members) if member.name == name]
    if not len(rows := np.flatnonzero(np.isin(design.member, named))):
        return None
    return explain_station(results, design, station_at(design, rows, at), units)


def explain_check(results: DesignedFloor, check: Check, units: UnitSystem) -> Calculation | None:
    """The calculation of the station or the perimeter at which a check was made, if it has one."""
    if not check.at or check.kind not in ("flexure", "shear", "prestress"):
        return None
    if check.object_type in ("strip", "beam"):
        return explain_member(results, check.object_type == "beam", check.object, check.at, units)
    perimeters = [
        each
        for each in results.punching
        if each.name == check.object and each.perimeter and check in perimeter_checks(results, each)
    ]
    if not perimeters:
        return None
    return explain_punching(results, max(perimeters, key=lambda each: each.ratio), units)


def explain_named(
    results: DesignedFloor, name: str, at: Sequence[float], units: UnitSystem
) -> Calculation | None:
    for check in results.punching:
        if check.title == name and lengths(np.subtract(check.at, at)) < 1:
            return explain_punching(results, check, units)
    for members, design in (
        (results.strips, results.stations),
        (results.model.beams, results.beams),
    ):
        if named := [index for index, member in enumerate(members) if member.name == name]:
            return _nearest(results, design, named, np.array(at), units)
    groups = [index for index, group in enumerate(results.bars.groups) if group.name == name]
    return explain_bars(results, groups[0], units) if groups else None


def explain_bars(results: DesignedFloor, index: int, units: UnitSystem) -> Calculation:
    """A group's rule, then the steel of its face at the station under it that needs the most."""
    group = results.bars.groups[index]
    design = results.beams if group.beam else results.stations
    face = TOP if group.face == "top" else BOTTOM
    spacing, bar = (show(each, "section", units, 3) for each in (group.spacing, group.diameter))
    title = f"Bars {group.name}: {bar} at {spacing}, {group.face}"
    notes = [
        f"Governed by: {group.rule}.",
        f"They give {show(group.area_per_width, 'steel_per_width', units)}.",
    ]
    lines = design.line.reshape(-1, 2, 2)
    crossed = shapely.intersects(shapely.linestrings(lines), shapely.Polygon(group.outline))
    parallel = np.abs(design.along @ direction(group.angle)) > 0.87  # within 30°
    need = np.where(crossed & parallel, design.steel[:, face] / np.maximum(design.width, 1), 0.0)
    if not need.any():
        return Calculation(title, (), tuple(notes))
    row = int(need.argmax())
    sheet = explain_station(results, design, row, units)
    notes.append(f"The most steel under them is for: {sheet.title}.")
    if not group.beam:
        notes.append(
            f"All bars there give {show(results.bars.provided[row, face], 'steel', units)}."
        )
    workings = tuple(
        w for w in sheet.workings if w.title.startswith(f"{group.face.capitalize()} steel")
    )
    return Calculation(title, workings, tuple(notes))


def bars_at(
    results: DesignedFloor, point: Floats, reach: float, shown: Sequence[tuple[str, str]]
) -> int | None:
    """The group whose symbol is drawn at a point, among the faces and layers shown."""
    for face, layer in shown:
        for symbol in bar_symbols(results, face, layer):
            if shapely.MultiLineString([symbol.bar, symbol.extent]).dwithin(
                shapely.Point(point), reach
            ):
                return results.bars.groups.index(symbol.group)
    return None


def explain_at(results: DesignedFloor, point: Floats, layer: str, units: UnitSystem) -> Calculation:
    """Inside a punching perimeter, that check; on a beam, the beam; or else the layer's strip."""
    spot = shapely.Point(point)
    for check in results.punching:
        if shapely.multipoints(check.segments.reshape(-1, 2)).convex_hull.intersects(spot):
            return explain_punching(results, check, units)
    beams = [i for i, beam in enumerate(results.model.beams) if beam.shape.intersects(spot)]
    strips = [
        index
        for index, strip in enumerate(results.strips)
        if strip.layer == layer and strip_shape(strip).intersects(spot)
    ]
    for design, members in ((results.beams, beams[:1]), (results.stations, strips[:1])):
        if calculation := _nearest(results, design, members, point, units):
            return calculation
    raise InputError(f"there is no perimeter, beam or strip of layer {layer} there")
