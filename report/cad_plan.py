"""The general arrangement in a DXF drawing."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..engine.results import Results
from ..model import geometry
from ..model.arrays import Floats
from ..model.fields import Vertex
from ..model.objects import Column
from ..model.units import plain, show, unit
from .cad_sheet import Align, CadLayer, CadSheet

GRID, GRID_NAMES = CadLayer("S-GRID", 8, 13, "CENTER"), CadLayer("S-GRID-IDEN", 8, 18)
SLAB, DROP = CadLayer("S-SLAB", 7, 50), CadLayer("S-SLAB-DROP", 7, 25, "DASHED")
OPENING, SLAB_NAMES = CadLayer("S-SLAB-OPNG", 7, 35), CadLayer("S-SLAB-IDEN", 7, 18)
BEAM, BEAM_NAMES = CadLayer("S-BEAM", 5, 25, "DASHED"), CadLayer("S-BEAM-IDEN", 5, 18)
COLUMN, COLUMN_NAMES = CadLayer("S-COLS", 7, 50), CadLayer("S-COLS-IDEN", 7, 18)
CAPITAL = CadLayer("S-COLS-CAPITAL", 7, 18, "DASHED")
WALL, WALL_NAMES = CadLayer("S-WALL", 8, 35), CadLayer("S-WALL-IDEN", 7, 18)
SUPPORT, RELEASE = CadLayer("S-SUPPORT", 3, 50), CadLayer("S-RELEASE", 30, 35, "DASHED")


def grids(sheet: CadSheet, results: Results) -> None:
    for grid in results.model.grids:
        first, second = geometry.flatten(grid.path)[:2]
        radius = 1.6 * sheet.text_height
        centre = first + (first - second) * radius / math.dist(first, second)
        sheet.polyline(GRID, grid.path)
        sheet.circle(GRID_NAMES, centre, 2 * radius)
        sheet.text(GRID_NAMES, grid.name, centre, Align.MIDDLE_CENTER, scale=1.2)


def slabs(sheet: CadSheet, results: Results) -> None:
    model = results.model
    shapes = [geometry.polygon(slab.outline) for slab in model.slabs]
    holes = [geometry.polygon(opening.outline) for opening in model.openings]
    taken = [*holes, *(each.shape for each in model.columns + model.walls + model.beams)]
    for index, (slab, shape) in enumerate(zip(model.slabs, shapes, strict=True)):
        is_within = any(each.buffer(1).covers(shape) for each in shapes[:index])
        sheet.polyline(DROP if is_within else SLAB, slab.outline, closed=True)
        clear = shape.difference(shapely.union_all(shapes[index + 1 :] + taken))
        if not clear.is_empty:
            text = show(slab.thickness, "section", sheet.system)
            if slab.ribs:
                text += " ribbed"
            if slab.top:
                text += f", top at {show(slab.top, 'section', sheet.system)}"
            at = shapely.maximum_inscribed_circle(clear, 50).coords[0]
            if is_within:
                sheet.text(SLAB_NAMES, text, at, Align.MIDDLE_CENTER, scale=0.7)
            else:
                sheet.text(SLAB_NAMES, f"{slab.name}: {text}", at, Align.MIDDLE_CENTER)
    for opening, hole in zip(model.openings, holes, strict=True):
        sheet.polyline(OPENING, opening.outline, closed=True)
        for segment in geometry.segments_of(geometry.diagonals(hole)):
            sheet.polyline(OPENING, segment)
    for release in model.releases:
        sheet.polyline(RELEASE, release.path)


def beams(sheet: CadSheet, results: Results) -> None:
    size = unit("section", sheet.system).size
    for beam in results.model.beams:
        if beam.axis.is_closed:
            for ring in shapely.get_rings(beam.shape):
                sheet.polyline(BEAM, shapely.get_coordinates(ring)[:-1], closed=True)
        else:
            sheet.polyline(BEAM, _outline(beam.path, beam.width), closed=True)
        text = f"{beam.name} {plain(beam.width / size)}×{plain(beam.depth / size)}"
        label_along(sheet, BEAM_NAMES, text, beam.axis, beam.width / 2)


def supports(sheet: CadSheet, results: Results) -> None:
    model = results.model
    for wall in model.walls:
        sheet.polyline(WALL, wall.path, width=wall.thickness)
        label_along(sheet, WALL_NAMES, wall.name, wall.axis, wall.thickness / 2)
    for column in model.columns:
        _column(sheet, COLUMN, column)
        if column.capital:
            _column(sheet, CAPITAL, column.head)
        corner = max(shapely.get_coordinates(column.shape).tolist(), key=sum)
        sheet.text(COLUMN_NAMES, column.name, np.add(corner, 0.3 * sheet.text_height))
    for support in model.supports:
        if support.path:
            sheet.polyline(SUPPORT, support.path)
            label_along(sheet, SUPPORT, support.name, support.axis, 0)
        elif support.at:
            if support.size:
                sheet.polyline(SUPPORT, geometry.rectangle(support.at, support.size), closed=True)
            else:
                sheet.circle(SUPPORT, support.at, support.diameter or sheet.text_height)
            sheet.text(SUPPORT, support.name, np.add(support.at, sheet.text_height))


def label_along(
    sheet: CadSheet,
    layer: CadLayer,
    text: str,
    line: shapely.Geometry,
    clear: float,
    share: float = 0.4,
) -> None:
    """Write text beside a line, `clear` mm away from it, at a `share` of its length."""
    a, b = (np.array(line.interpolate(share * line.length + step).coords[0]) for step in (0, 1))
    angle = 90 - (90 - round(math.degrees(math.atan2(*(b - a)[::-1])), 3)) % 180
    at = a + geometry.direction(angle + 90) * (clear + 0.2 * sheet.text_height)
    sheet.text(layer, text, at, Align.BOTTOM_CENTER, angle=angle, scale=0.8)


def _column(sheet: CadSheet, layer: CadLayer, column: Column) -> None:
    if column.size:
        sheet.polyline(layer, geometry.rectangle(column.at, column.size, column.angle), closed=True)
    else:
        sheet.circle(layer, column.at, column.extent[0])


def _outline(path: Sequence[Vertex], width: float) -> Floats:
    """The outline of a path of some width, as rows of x, y and bulge. Corners are mitred."""
    rows = np.array([(*vertex, 0.0)[:3] for vertex in path])
    rows = rows[np.r_[geometry.lengths(np.diff(rows[:, :2], axis=0)) > 1e-6, True]]
    points, bulges = rows[:, 0] + 1j * rows[:, 1], rows[:-1, 2]
    chords, swing = np.diff(points) / np.abs(np.diff(points)), np.exp(2j * np.arctan(bulges))
    leaving, arriving = chords / swing, chords * swing
    before, after = np.r_[leaving[0], arriving], np.r_[leaving, arriving[-1]]
    aside = 0.5j * width * (before + after) / np.maximum(1 + (before / after).real, 0.05)
    ring = np.r_[points - aside, (points + aside)[::-1]]
    return np.column_stack([ring.real, ring.imag, np.r_[bulges, 0, -bulges[::-1], 0]])
