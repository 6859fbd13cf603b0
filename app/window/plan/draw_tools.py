"""Tools that draw new objects. Each copies a prototype, which the properties panel edits."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
from PySide6.QtCore import Qt

from ....model import geometry
from ....model.arrays import Floats
from ....model.bars import Bars
from ....model.base import Item
from ....model.editing import edits
from ....model.errors import InputError
from ....model.model import Model
from ....model.objects import (
    Beam,
    Column,
    Cut,
    Grid,
    Load,
    Opening,
    Panel,
    Probe,
    PunchingOverride,
    Release,
    Slab,
    Soil,
    Strip,
    Support,
    Wall,
)
from ....model.tendon import Tendon
from ....model.units import FOOT, INCH, KIP, PSI
from ....tendons.draping import draped, usual_tendon
from .scene import figure_of, highlight
from .tool import Tool, ToolHost
from .viewport import Pencil, pen

Shape = Literal["point", "line", "path", "polygon", "rectangle"]
# Stand-in geometry, as an object cannot be built without any.
AT, PATH, OUTLINE = (0.0, 0.0), ((0.0, 0.0), (1e3, 0.0)), ((0.0, 0.0), (1e3, 0.0), (0.0, 1e3))


class Drawable(NamedTuple):
    """A kind of object and the way to draw it: one for each drawing tool."""

    name: str
    noun: str  # tools with one noun share a prototype
    shape: Shape
    icon: str
    shortcut: str
    first: Callable[[Model, Callable[[float, float], float]], Item]  # given a chooser of SI or US


def _live(model: Model) -> str:
    return model.patterns[-1].name if model.patterns else "Live"


def _slab(model: Model, pick: Callable[[float, float], float]) -> Item:
    return Slab(outline=OUTLINE, thickness=pick(250, 10 * INCH))


def _pressure(model: Model, pick: Callable[[float, float], float]) -> Item:
    return Load(pattern=_live(model), pressure=pick(2.5e-3, 50 * PSI / 144), outline=OUTLINE)


def _storey(pick: Callable[[float, float], float]) -> dict[str, Any]:
    return dict.fromkeys(("below", "above"), pick(3000, 10 * FOOT))


DRAWABLES = (
    Drawable("Slab rectangle", "slab", "rectangle", "vector-rectangle", "R", _slab),
    Drawable("Slab polygon", "slab", "polygon", "vector-polygon", "S", _slab),
    Drawable(
        "Opening rectangle",
        "opening",
        "rectangle",
        "close-box-outline",
        "O",
        lambda m, pick: Opening(outline=OUTLINE),
    ),
    Drawable(
        "Opening polygon",
        "opening",
        "polygon",
        "close-octagon-outline",
        "Shift+O",
        lambda m, pick: Opening(outline=OUTLINE),
    ),
    Drawable(
        "Column",
        "column",
        "point",
        "square",
        "C",
        lambda m, pick: Column(at=AT, size=(pick(450, 18 * INCH),) * 2, **_storey(pick)),
    ),
    Drawable(
        "Wall",
        "wall",
        "path",
        "wall",
        "W",
        lambda m, pick: Wall(path=PATH, thickness=pick(200, 8 * INCH), **_storey(pick)),
    ),
    Drawable(
        "Beam",
        "beam",
        "path",
        "minus-thick",
        "B",
        lambda m, pick: Beam(path=PATH, width=pick(300, 12 * INCH), depth=pick(600, 24 * INCH)),
    ),
    Drawable(
        "Line release", "release", "path", "vector-line", "", lambda m, pick: Release(path=PATH)
    ),
    Drawable(
        "Soil",
        "soil",
        "polygon",
        "terrain",
        "",
        lambda m, pick: Soil(modulus=pick(0.03, 100 * PSI / INCH), outline=OUTLINE),
    ),
    Drawable(
        "Point support",
        "point support",
        "point",
        "triangle-outline",
        "U",
        lambda m, pick: Support(at=AT, kind="pinned"),
    ),
    Drawable(
        "Line support",
        "line support",
        "path",
        "align-vertical-bottom",
        "Shift+U",
        lambda m, pick: Support(path=PATH, kind="pinned"),
    ),
    Drawable("Area load", "area load", "polygon", "texture-box", "L", _pressure),
    Drawable(
        "Line load",
        "line load",
        "path",
        "arrow-collapse-down",
        "Shift+L",
        lambda m, pick: Load(pattern=_live(m), line=pick(5, 0.5 * KIP / FOOT), path=PATH),
    ),
    Drawable(
        "Point load",
        "point load",
        "point",
        "arrow-down-bold",
        "P",
        lambda m, pick: Load(pattern=_live(m), force=pick(10e3, 2 * KIP), at=AT),
    ),
    Drawable(
        "Design strip",
        "strip",
        "path",
        "view-sequential-outline",
        "T",
        lambda m, pick: Strip(layer="A", path=PATH, width=((pick(1500, 5 * FOOT),) * 2,)),
    ),
    Drawable(
        "Load panel", "panel", "polygon", "checkerboard", "", lambda m, pick: Panel(outline=OUTLINE)
    ),
    Drawable(
        "Punching perimeter",
        "punching perimeter",
        "path",
        "vector-square-open",
        "",
        lambda m, pick: PunchingOverride(support="nearest", path=PATH),
    ),
    Drawable("Tendon", "tendon", "path", "sine-wave", "N", lambda m, pick: usual_tendon(m.units)),
    Drawable(
        "Bars",
        "bars",
        "polygon",
        "reorder-horizontal",
        "Shift+B",
        lambda m, pick: Bars(
            face="top",
            layer="A",
            diameter=m.design.bar,
            spacing=pick(200, 8 * INCH),
            outline=OUTLINE,
        ),
    ),
    Drawable("Probe", "probe", "point", "crosshairs", "Q", lambda m, pick: Probe(at=AT)),
    Drawable("Section cut", "cut", "line", "content-cut", "X", lambda m, pick: Cut(path=PATH)),
    Drawable("Grid line", "grid line", "line", "pound", "G", lambda m, pick: Grid(path=PATH)),
)


class DrawTool(Tool):
    def __init__(self, host: ToolHost, drawable: Drawable) -> None:
        super().__init__(host)
        self._drawable, self.name, self.noun = drawable, drawable.name, drawable.noun
        self._bulges: dict[int, float] = {}  # by the vertex that starts the arc
        self._arc: list[Floats] | None = None  # while drawing one: the point on it, once given

    @property
    def prototype(self) -> Item:
        model = self.document.model
        item = self.host.prototypes.get(self.noun)
        if item is not None:
            with contextlib.suppress(InputError):  # its pattern or concrete may have gone
                edits.add(model, [item])
                return item
        return self._drawable.first(model, lambda si, us: us if model.units == "US" else si)

    @prototype.setter
    def prototype(self, item: Item) -> None:
        self.host.prototypes[self.noun] = item

    @property
    def _takes_arcs(self) -> bool:
        return self._drawable.shape in ("path", "polygon") and self.noun != "strip"

    @property
    def square_from(self) -> Floats | None:
        return (
            None
            if self._drawable.shape == "rectangle" or self._arc is not None
            else super().square_from
        )

    @property
    def prompt(self) -> str:
        shape = self._drawable.shape
        if self._arc is not None:
            return "Click the end of the arc" if self._arc else "Click a point on the arc"
        if not self.points:
            what = {"point": "its position", "rectangle": "a corner"}.get(shape, "the first point")
            text = f"{self.name}: click {what} or type x,y"
            if self.noun in ("area load", "soil", "bars"):
                text += ", or press Enter for the whole floor"
            return text
        if shape == "rectangle":
            return "Click the opposite corner, or type @width,height"
        text = "Click the next point, or type a length, @x,y or length<angle"
        if shape != "line":
            text += ". Enter finishes"
        if self._takes_arcs:
            text += ", A draws an arc"
        return text

    def begin(self) -> None:
        self.points, self._bulges, self._arc = [], {}, None

    def take(self, point: Floats) -> None:
        if self.points and math.dist(point, (self._arc or self.points)[-1]) < 1:
            return
        if self._arc == []:
            self._arc.append(point)
            return
        if self._arc:
            self._bulges[len(self.points) - 1] = _bulge(self.points[-1], self._arc[0], point)
            self._arc = None
        shape = self._drawable.shape
        if shape == "polygon" and len(self.points) > 1 and math.dist(point, self.points[0]) < 1:
            self.finish()
        elif len(self.points) + 1 == {"point": 1, "line": 2, "rectangle": 2}.get(shape):
            self._commit(self._built([*self.points, point], self._bulges))
        else:
            self.points.append(point)

    def finish(self) -> None:
        if self.points and self._drawable.shape in ("path", "polygon"):
            self._commit(self._built(self.points, self._bulges))
        elif isinstance(item := self.prototype, Load | Soil | Bars) and item.outline is not None:
            self._commit(replace(item, outline=None))
            self.host.say("It acts on the whole floor")

    def key(self, key: int) -> bool:
        if key == Qt.Key.Key_A and self.points and self._takes_arcs:
            self._arc = [] if self._arc is None else None
            return True
        if super().key(key):
            self._bulges.pop(len(self.points) - 1, None)
            self._arc = None
            return True
        return False

    def preview(self, pencil: Pencil, cursor: Floats) -> None:
        points, bulges = [*self.points, cursor], dict(self._bulges)
        if self._arc and math.dist(cursor, self._arc[0]) > 1:
            bulges[len(self.points) - 1] = _bulge(self.points[-1], self._arc[0], cursor)
        with contextlib.suppress(InputError):  # not yet a shape
            if figure_of(item := self._built(points, bulges)):
                highlight(pencil, item)
        if self.points and self._drawable.shape == "rectangle":
            corner = np.array([cursor[0], self.points[0][1]])
            self.dimension(pencil, self.points[0], corner)
            self.dimension(pencil, corner, cursor)
        elif self.points:
            pencil.line(geometry.flatten(_vertices(points, bulges)), pen(pencil.theme.accent, 1.5))
            self.dimension(pencil, self.points[-1], cursor, with_angle=True)

    def _built(self, points: list[Floats], bulges: dict[int, float]) -> Item:
        shape, vertices = self._drawable.shape, _vertices(points, bulges)
        if shape == "rectangle":
            (x0, y0), (x1, y1) = points[0], points[-1]
            vertices = ((x0, y0), (x1, y0), (x1, y1), (x0, y1))
        key = {"point": "at", "line": "path", "path": "path"}.get(shape, "outline")
        changes: dict[str, Any] = {key: vertices[0] if shape == "point" else vertices}
        return replace(self.prototype, **changes)

    def _commit(self, item: Item) -> None:
        model = self.document.model
        if isinstance(item, PunchingOverride) and item.support == "nearest":
            middle = np.mean(self.points, axis=0)
            spots = [
                (math.dist(x.at, middle), x.name)
                for x in model.columns + model.supports + model.loads
                if x.at
            ]
            if not spots:
                raise InputError("there is no column, point support or point load to check")
            item = replace(item, support=min(spots)[1])
        if isinstance(item, Tendon):
            item = draped(model, item)
        self.document.edit(f"Draw {self.noun}", edits.add(self.document.model, [item]))
        self.host.reveal(item)
        self.begin()


def _vertices(points: list[Floats], bulges: dict[int, float]) -> tuple[tuple[float, ...], ...]:
    return tuple((*p, bulges[i]) if bulges.get(i) else tuple(p) for i, p in enumerate(points))


def _bulge(start: Floats, through: Floats, end: Floats) -> float:
    first, second = through - start, end - through
    return min(
        max(math.tan(math.atan2(geometry.cross(first, second), first @ second) / 2), -50), 50
    )
