"""A model from a DXF plan, with an account of what was read, assumed and left out."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from ...model.editing.templates import blank
from ...model.errors import InputError
from ...model.notices import listed
from ...model.objects import Beam, Column, Grid, Opening, Slab, Wall
from ...model.units import show, show_point
from ..disk import naming
from ..imported import Imported
from .centre_lines import body, centre_lines
from .choices import ROLES, UNITS, Choices, Role, guess, names_columns, unit_warning
from .columns import column_in, labelled
from .curves import GAP, SAME, Curve, distinct, enclosed, joined
from .drawing import Drawing, Label, load_drawing

_CODES = {"SI": "ec2-2004", "US": "aci-318-14"}
_COLUMN_SIZES = (100.0, 6000.0)  # mm
# The widest member that a closed outline may be, and that two open lines may be, in mm.
_WIDEST = {"wall": (1200.0, 600.0), "beam": (3000.0, 1000.0)}
_MOST_PLACES = 6

Places = dict[str, list[shapely.Geometry]]


def read_dxf(path: Path) -> Imported:
    """With the layers and the unit as guessed."""
    drawing = load_drawing(path)
    with naming(path):
        return convert(drawing, guess(drawing))


def convert(drawing: Drawing, choices: Choices) -> Imported:
    return _Conversion(drawing, choices).imported()


class _Conversion:
    def __init__(self, drawing: Drawing, choices: Choices) -> None:
        self._drawing, self._choices, self._size = drawing, choices, UNITS[choices.unit]
        self._roles = {each: choices.roles.get(each.name, "ignore") for each in drawing.layers}
        # Each remark, with the things that it is true of.
        self._assumed: Places = defaultdict(list)
        self._skipped: Places = defaultdict(list)
        self._tidied: list[str] = []

    def imported(self) -> Imported:
        choices, edges = self._choices, self._outlines("slab")
        if not edges:
            raise InputError(self._why_no_slab())
        beams = self._members("beam", choices.beam_width)
        floor = shapely.union_all([*(edge.shape for edge in edges), *map(body, beams)])
        columns = self._columns(floor)
        slabs, holes = self._slabs(edges, columns)
        walls = self._on(floor, "wall", self._members("wall", choices.wall_thickness))
        storey: dict[str, Any] = {"below": choices.storey, "above": choices.storey}
        model = replace(
            blank(choices.system, _CODES[choices.system]),
            title=self._drawing.name[:200],
            grids=tuple(Grid(path=curve.path) for curve in self._curves("grid")),
            slabs=tuple(slabs),
            openings=tuple(Opening(outline=c.vertices) for c in holes + self._outlines("opening")),
            beams=tuple(Beam(path=c.path, width=c.width, depth=choices.beam_depth) for c in beams),
            columns=tuple(columns),
            walls=tuple(Wall(path=c.path, thickness=c.width, **storey) for c in walls),
        )
        kinds = ("slabs", "openings", "columns", "walls", "beams", "grids")
        counts = [f"{kind} {len(getattr(model, kind))}" for kind in kinds if getattr(model, kind)]
        read = [
            f"With 1 {choices.unit} as the unit: {', '.join(counts)}.",
            *(f"As {role}s: {names}." for role in ROLES[1:] if (names := self._layers(role))),
            *self._tidied,
        ]
        depth = f", beams {self._shown(choices.beam_depth)} deep" if beams else ""
        assumed = [
            *filter(None, [unit_warning(self._drawing, choices)]),
            f"Slabs are {self._shown(choices.thickness)} thick{depth}, and columns and walls run "
            f"{self._shown(choices.storey, 'length')} below and above the floor.",
            f"The code is {model.code}, with fc = {self._shown(model.concretes[0].fc, 'stress')} "
            f"and fy = {self._shown(model.rebar.fy, 'stress')}. Self-weight is the only load.",
            *self._sentences(self._assumed),
        ]
        skipped = (*self._sentences(self._skipped), *self._unread())
        return Imported(model, tuple(read), tuple(assumed), skipped)

    def _curves(self, role: Role) -> list[Curve]:
        layers = (layer for layer, its in self._roles.items() if its == role)
        scaled = (curve.scaled(self._size) for layer in layers for curve in layer.curves)
        drawn = sorted((c for c in scaled if len(c.points) > 1), key=lambda curve: curve.is_fill)
        single = distinct(drawn)
        chains, gaps = (single, []) if role == "grid" else joined(single)
        kept = distinct(sorted(chains, key=lambda curve: curve.is_fill))
        if repeats := len(drawn) - len(single) + len(chains) - len(kept):
            self._tidied.append(f"Duplicates merged on {role} layers: {repeats}.")
        if gaps:
            self._tidied.append(
                f"Gaps closed on {role} layers: {len(gaps)}, of up to {self._shown(max(gaps))}."
            )
        return kept

    def _outlines(self, role: Role) -> list[Curve]:
        curves = self._curves(role)
        closed = [curve for curve in curves if not curve.shape.is_empty]
        marks = shapely.union_all([c.shape for c in closed]).buffer(SAME)
        loose = [curve for curve in curves if curve.shape.is_empty]
        # Within a slab, loose lines may outline a hole. Within anything else they are its cross.
        free = [c for c in loose if not c.closed and (role == "slab" or not marks.covers(c.line))]
        outlines = distinct(closed + [c for c in enclosed(free) if not c.shape.is_empty])
        used = shapely.union_all([c.line if role == "slab" else c.shape for c in outlines]).buffer(
            2 * GAP
        )
        for curve in loose:
            if curve.line.difference(used).length > curve.line.length / 2:
                fault = "cross themselves or enclose nothing" if curve.closed else "do not close"
                self._skipped[f"Lines on {role} layers that {fault}"].append(curve.line)
        return outlines

    def _slabs(self, edges: list[Curve], columns: list[Column]) -> tuple[list[Slab], list[Curve]]:
        """An outline within another is a hole, or a drop if it is round a column."""
        plates, drops, holes = [], [], []
        thick = self._shown(self._choices.drop_thickness)
        for edge in edges:
            around = [e for e in edges if e.shape.area > edge.shape.area]
            if not any(each.shape.buffer(GAP).covers(edge.shape) for each in around):
                plates.append(edge)
            elif any(edge.shape.covers(column.axis) for column in columns):
                drops.append(edge)
                remark = f"Slab outlines within a slab and round a column are drops {thick} thick"
                self._assumed[remark].append(edge.line)
            else:
                holes.append(edge)
                self._assumed["Slab outlines within a slab are openings"].append(edge.line)
        for drop in self._outlines("drop"):
            drops.append(drop)
            self._assumed[f"Drops are {thick} thick overall"].append(drop.line)
        sections = ((plates, self._choices.thickness), (drops, self._choices.drop_thickness))
        return [Slab(outline=c.vertices, thickness=t) for cs, t in sections for c in cs], holes

    def _columns(self, floor: shapely.Geometry) -> list[Column]:
        sized = []
        for outline in self._outlines("column"):
            shape = outline.shape
            least, across = (
                4 * shape.area / shape.length,
                shapely.minimum_bounding_radius(shape) * 2,
            )
            if least < _COLUMN_SIZES[0] - SAME or across > _COLUMN_SIZES[1]:
                self._skipped["Outlines too small or too large for a column"].append(shape)
            else:
                sized.append(outline)
        sized = self._on(floor, "column", sized)
        shapes = [outline.shape for outline in sized]
        tree, columns = shapely.STRtree(shapes), []
        for index, (outline, shape) in enumerate(zip(sized, shapes, strict=True)):
            # The smaller is the safer for punching.
            rivals = (i for i in tree.query(shape) if (shapes[i].area, i) < (shape.area, index))
            if any(shape.intersection(shapes[i]).area > 0.1 * shapes[i].area for i in rivals):
                self._skipped["Column outlines that overlap a smaller one"].append(shape)
                continue
            column, exact = column_in(outline, self._choices.storey)
            columns.append(column)
            if not exact:
                remark = "Columns that are neither round nor rectangular are equal-area rectangles"
                self._assumed[remark].append(shape)
        labels = [
            Label(text, x * self._size, y * self._size)
            for layer, role in self._roles.items()
            if role == "column" or names_columns(layer)
            for text, x, y in layer.labels
        ]
        columns = labelled(columns, labels)
        if named := sum(bool(column.name) for column in columns):
            self._tidied.append(f"Columns named from the text beside them: {named}.")
        return columns

    def _members(self, role: Role, usual: float) -> list[Curve]:
        members, missed = centre_lines(self._curves(role), *_WIDEST[role])
        self._skipped[f"Parts of {role}s with no two parallel faces"] += missed
        remark = f"Single lines are the centres of {role}s {self._shown(usual)} wide"
        self._skipped[f"Lines too short for a {role}"] += [
            each.line for each in members if each.line.length < 2 * GAP
        ]
        members = [each for each in members if each.line.length >= 2 * GAP]
        self._assumed[remark] += [each.line for each in members if not each.width]
        if widths := sorted({each.width for each in members} - {0.0}):
            shown = listed(list(dict.fromkeys(map(self._shown, widths[::-1]))))
            self._tidied.append(f"Widths of {role}s, as drawn: {shown}.")
        return [replace(each, width=each.width or usual) for each in members]

    def _on(self, floor: shapely.Geometry, role: Role, curves: list[Curve]) -> list[Curve]:
        near, kept = floor.buffer(SAME), []
        for curve in curves:
            if (
                floor.intersection(curve.shape).area
                if role == "column"
                else near.intersects(curve.line)
            ):
                kept.append(curve)
            else:
                what = "Columns" if role == "column" else "Walls with centre lines"
                self._skipped[f"{what} off the floor"].append(curve.line)
        return kept

    def _unread(self) -> list[str]:
        lines = []
        for layer, role in self._roles.items():
            others = {**layer.others, "text": 0 if role == "column" else len(layer.labels)}
            if role == "ignore":
                why = "off or frozen" if layer.hidden else "not taken as structure"
                lines.append(f"Layer '{layer.name}', which is {why}: entities {layer.count}.")
            elif kinds := ", ".join(f"{kind} {n}" for kind, n in others.items() if n):
                lines.append(f"On layer '{layer.name}': {kinds}.")
        return lines

    def _why_no_slab(self) -> str:
        if layers := self._layers("slab"):
            lines = [line for each in self._skipped.values() for line in each]
            ends = shapely.get_coordinates(shapely.boundary(lines))[:_MOST_PLACES]
            where = ", ".join(show_point(x, y, self._choices.system) for x, y in ends)
            cause = f"lines end at {where}" if where else "it crosses itself or encloses nothing"
            return f"there is no closed slab outline on {layers}: {cause}"
        names = ", ".join(f"'{each.name}'" for each in self._drawing.layers[:30] if each.curves)
        if not names:
            return "its model space has no lines"
        return (
            f"no layer is taken as the slab's edge, of {names}: name one SLAB, or choose it "
            "with Import DXF plan in the window"
        )

    def _layers(self, role: Role) -> str:
        names = [f"'{layer.name}'" for layer, its in self._roles.items() if its == role]
        return f"{'layers' if len(names) > 1 else 'layer'} {', '.join(names)}" if names else ""

    def _sentences(self, remarks: Places) -> list[str]:
        lines = []
        for remark, things in remarks.items():
            spots = shapely.get_coordinates(shapely.centroid(things[:_MOST_PLACES]))
            places = ", ".join(show_point(x, y, self._choices.system) for x, y in spots)
            if things:
                more = " and elsewhere" if len(things) > _MOST_PLACES else ""
                lines.append(f"{remark}: {len(things)}, at {places}{more}.")
        return lines

    def _shown(self, value: float, quantity: str = "section") -> str:
        return show(value, quantity, self._choices.system, 3)
