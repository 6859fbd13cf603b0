"""The DXF drawing of a designed floor. Each function in `PARTS` draws one group of layers."""

import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import shapely

from ..design.codes import find_code
from ..design.loading.wood_armer import FIELDS
from ..design.punching.records import PunchingCheck
from ..engine.results import Results
from ..engine.views.bars import bar_symbols
from ..engine.views.contours import Contour, contour
from ..engine.views.model_info import floor_shape
from ..engine.views.verdicts import (
    PerimeterOutcome,
    perimeter_outcome,
    placed_faults,
    shown_utilisation,
    shown_verdicts,
)
from ..model import geometry
from ..model.arrays import Floats
from ..model.units import UnitSystem, plain, show, unit
from ..tendons.profile import control_points, plan_points
from . import cad_plan
from .cad_sheet import Align, CadLayer, CadSheet
from .scale import Scale, band_labels, band_outlines, scale_for

PERIMETER, OUTER = (
    CadLayer("S-PUNCH-PERIM", 134, 18, "DASHED"),
    CadLayer("S-PUNCH-OUTER", 8, 13, "DASHED"),
)
PUNCHING_STEEL, PUNCHING_TEXT = CadLayer("S-PUNCH-RBAR", 6, 35), CadLayer("S-PUNCH-IDEN", 7, 18)
PUNCHING_FAULT = CadLayer("S-PUNCH-FAIL", 1, 50)
TENDON, TENDON_NAMES = CadLayer("S-TENDON", 30, 35), CadLayer("S-TENDON-IDEN", 30, 18)
TENDON_HEIGHTS = CadLayer("S-TENDON-HGHT", 30, 18)
NOTES = CadLayer("S-ANNO-NOTE", 7, 18)
FAULTS = {"fail": CadLayer("S-ANNO-FAIL", 1, 35), "unchecked": CadLayer("S-ANNO-UNCHECKED", 30, 18)}
_FAULT_WORDS = {"fail": "FAILS", "unchecked": "NOT CHECKED"}
_FAILS = "#ff0000"
_MOST_NOTICES = 20


def contours(sheet: CadSheet, results: Results) -> None:
    """The four steel contours overlap, so each has a layer of its own, switched off."""
    for name in FIELDS if results.strength else ():
        layer = CadLayer(f"S-CONTOUR-{name.upper().replace('_', '-')}", on=False)
        field = contour(results, name)
        scale = scale_for(field, sheet.system)
        for colour, (points, starts) in zip(
            scale.colours, band_outlines(field, scale), strict=True
        ):
            if len(points):
                sheet.fill(layer, np.split(points, np.flatnonzero(starts)[1:]), colour)
        failing = field.triangles[field.fails[field.triangles].any(axis=1)]
        for area in geometry.polygons_in(shapely.union_all(shapely.polygons(field.xy[failing]))):
            sheet.fill(layer, map(shapely.get_coordinates, shapely.get_rings(area)), _FAILS)
        _legend(sheet, layer, field, scale, bool(len(failing)))


def _legend(sheet: CadSheet, layer: CadLayer, field: Contour, scale: Scale, fails: bool) -> None:
    step, numbers = 2 * sheet.text_height, band_labels(scale)
    x, y = sheet.right + 3 * step, sheet.top
    sheet.text(layer, f"{field.title} ({scale.label})", (x, y))
    sheet.text(layer, f"Bars at {plain(field.bar_angle or 0)}°", (x, y - step), scale=0.8)
    bands = [(c, f"{numbers[i]} to {numbers[i + 1]}") for i, c in enumerate(scale.colours)]
    if fails:
        bands.append((_FAILS, "Section fails"))
    for row, (colour, text) in enumerate(reversed(bands), 2):
        centre = (x + step, y - row * step)
        sheet.fill(layer, [geometry.rectangle(centre, (2 * step, step))], colour)
        sheet.text(layer, text, (x + 2.5 * step, centre[1]), Align.MIDDLE_LEFT, scale=0.8)


def punching(sheet: CadSheet, results: Results) -> None:
    for check in results.punching:
        outcome = perimeter_outcome(results, check)
        sound = outcome.status not in _FAULT_WORDS
        _segments(sheet, PERIMETER if sound else PUNCHING_FAULT, check.segments)
        reach = [np.array([check.at]), *check.segments]
        if steel := check.steel:
            _segments(sheet, OUTER, steel.outer_segments)
            reach += [*steel.legs, *steel.outer_segments]
            for rail in steel.legs:
                sheet.polyline(PUNCHING_STEEL, rail[[0, -1]])
                for leg in rail:
                    sheet.circle(PUNCHING_STEEL, leg, steel.spacing / 3)
        below = np.vstack(reach)[:, 1].min() - 0.3 * sheet.text_height
        for row, text in enumerate(_punching_note(check, outcome, sheet.system)):
            at = (check.at[0], below - 1.15 * row * sheet.text_height)
            layer = PUNCHING_TEXT if sound else PUNCHING_FAULT
            sheet.text(layer, text, at, Align.TOP_CENTER, scale=0.7)


def _punching_note(
    check: PunchingCheck, outcome: PerimeterOutcome, system: UnitSystem
) -> list[str]:
    verdict = ""
    if outcome.status in _FAULT_WORDS:
        other = f"; {outcome.other_check}" if outcome.other_check else ""
        verdict = f"{other} {_FAULT_WORDS[outcome.status]}"
    if not check.perimeter:
        return [f"Punching{verdict}"] if verdict else []
    lines = [f"v/vc {check.ratio:.2f}{verdict}"]
    if steel := check.steel:
        lines[0] = f"{check.name}: {lines[0]}"  # the studs may hide the column's own label
        spacing, first = (show(each, "section", system, 3) for each in (steel.spacing, steel.first))
        lines += [
            f"{steel.rails} × {steel.rows} {steel.kind} at {spacing}",
            f"first at {first}",
            f"{show(steel.Av_s * steel.spacing, 'steel', system, 3)} per row",
        ]
    return lines


def _segments(sheet: CadSheet, layer: CadLayer, segments: Floats) -> None:
    merged = shapely.line_merge(shapely.MultiLineString(list(segments.round(3))))
    for line in shapely.get_parts(merged):
        points = shapely.get_coordinates(line)
        sheet.polyline(layer, points[:-1] if line.is_closed else points, closed=line.is_closed)


def tendons(sheet: CadSheet, results: Results) -> None:
    """An arrowhead marks a stressing end, and a bar a dead one."""
    for tendon in results.model.tendons:
        points = geometry.flatten(tendon.path)
        sheet.polyline(TENDON, tendon.path)
        for end, (tip, inner) in (("start", points[:2]), ("end", points[:-3:-1])):
            out = (tip - inner) * sheet.text_height / geometry.lengths(tip - inner)
            aside = geometry.left_of(out) / 2
            if tendon.jack in (end, "both"):
                sheet.fill(TENDON, [np.array([tip + aside, tip + 1.5 * out, tip - aside])])
            else:
                sheet.polyline(TENDON, [tip + aside, tip - aside])
        noun = "strands" if tendon.strands > 1 else "strand"
        text = f"{tendon.name}: {tendon.strands} {noun}"
        cad_plan.label_along(sheet, TENDON_NAMES, text, shapely.LineString(points), 0, 0.15)


def tendon_heights(sheet: CadSheet, results: Results) -> None:
    """Write each tendon's height above the soffit at the ends and the middle of its spans."""
    size = unit("section", sheet.system).size
    for tendon in results.model.tendons:
        places = plan_points(tendon, control_points(results.model, tendon)[0].ravel())
        heights = np.ravel([span.heights for span in tendon.spans])
        for at, height in dict(zip(map(tuple, places.round()), heights, strict=True)).items():
            sheet.text(TENDON_HEIGHTS, plain(height / size, 3), at, Align.TOP_CENTER, scale=0.5)


def bars(sheet: CadSheet, results: Results) -> None:
    """One typical bar for each group, with a line across its extent. The top face starts off."""
    for face in ("bottom", "top"):
        for symbol in bar_symbols(results, face, units=sheet.system):
            name = f"S-RBAR-{face.upper()}-{symbol.group.layer or 'BEAM'}"
            layer = CadLayer(name, 3 if face == "bottom" else 5, 35, on=face == "bottom")
            sheet.polyline(layer, symbol.bar)
            sheet.polyline(layer, symbol.extent)
            sheet.circle(layer, symbol.at, sheet.text_height / 4)
            cad_plan.label_along(sheet, layer, symbol.label, shapely.LineString(symbol.bar), 0, 0.5)


def faults(sheet: CadSheet, results: Results) -> None:
    """A ring at each place where a check fails or was not made, with the names of those checks."""
    by_place: dict[tuple[int, int], dict[str, CadLayer]] = {}
    for check in placed_faults(results):
        labels = by_place.setdefault((round(check.at[0]), round(check.at[1])), {})
        labels[f"{check.name} {_FAULT_WORDS[check.status]}"] = FAULTS[check.status]
    size = sheet.text_height
    for (x, y), labels in by_place.items():
        sheet.circle(next(iter(labels.values())), (x, y), size)
        for row, (text, layer) in enumerate(labels.items()):
            at = (x + 0.8 * size, y - 0.8 * row * size)
            sheet.text(layer, text, at, Align.MIDDLE_LEFT, scale=0.5)


def _verdict_lines(results: Results) -> Iterator[str]:
    for verdict in shown_verdicts(results):
        line = f"{verdict.kind.capitalize()}: {verdict.status.upper()}"
        if check := verdict.governing:
            line += f" ({verdict.tally}). Governing: {check.title} {shown_utilisation(check)}"
        yield line.rstrip() + "."


def notes(sheet: CadSheet, results: Results) -> None:
    """The status goes with the drawing, so that a floor that fails cannot pass for a sound one."""
    model, step = results.model, 1.5 * sheet.text_height
    messages = results.failures + results.unchecked
    lines = [
        f"Design status: {results.status.upper()}. {find_code(model.code).title}. "
        f"Drawn in {unit('section', sheet.system).label}. Slabwright {results.made_by}.",
    ]
    if notice := results.version_notice:
        lines.append(f"NOTE: {notice}.")
    lines += _verdict_lines(results)
    if results.strength:
        lines.append("Switch on one S-CONTOUR layer to see the steel required.")
    lines += messages[:_MOST_NOTICES]
    if len(messages) > _MOST_NOTICES:
        lines.append(f"And {len(messages) - _MOST_NOTICES} more.")
    y = sheet.bottom - 8 * step
    sheet.text(NOTES, model.title or "Floor plan", (sheet.left, y), scale=1.6)
    for row, text in enumerate((part for line in lines for part in textwrap.wrap(line, 110)), 1):
        sheet.text(NOTES, text, (sheet.left, y - row * step), scale=0.8)


# Later parts are drawn over earlier ones.
PARTS: tuple[Callable[[CadSheet, Results], None], ...] = (
    contours,
    cad_plan.grids,
    cad_plan.slabs,
    cad_plan.beams,
    cad_plan.supports,
    bars,
    tendons,
    tendon_heights,
    punching,
    faults,
    notes,
)


def write_dxf(results: Results, path: Path, system: UnitSystem) -> None:
    model = results.model
    lines = [shapely.LineString(geometry.flatten(e.path)) for e in model.grids + model.beams]
    sheet = CadSheet(system, shapely.total_bounds([floor_shape(model), *lines]))
    for part in PARTS:
        part(sheet, results)
    sheet.save(path)
