"""Ready-made floors to start from."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

from shapely import Polygon

from ..errors import InputError
from ..geometry import polygon, rectangle
from ..model import Model
from ..objects import Beam, Column, Grid, Load, Pattern, Ribs, Slab, Soil
from ..settings import Concrete, DesignSettings, Rebar
from ..units import INCH, PSI, UnitSystem, parse, plain, unit


def blank(units: UnitSystem, code: str) -> Model:
    """No geometry, but the materials and load patterns that most floors start with."""
    us = units == "US"
    return Model(
        units=units,
        code=code,
        concretes=(Concrete(name="Concrete", fc=4000 * PSI if us else 30),),
        rebar=Rebar(fy=60_000 * PSI if us else 500),
        design=DesignSettings(cover=0.75 * INCH if us else 25, bar=0.625 * INCH if us else 16),
        patterns=(
            Pattern(name="Dead", kind="dead", self_weight=1),
            Pattern(name="Finishes", kind="superimposed"),
            Pattern(name="Live", kind="live", skip=True),
        ),
    )


def grid_letter(index: int) -> str:
    return (grid_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def flat_plate(
    base: Model,
    *,
    spans_x: Sequence[float],
    spans_y: Sequence[float],
    thickness: float,
    column: float,
    storey: float,
    finishes: float,
    live: float,
    overhang: float = 0.0,
) -> Model:
    """A rectangular plate on square columns, added to a `blank` model.

    The overhang is measured from the outer faces of the edge columns.
    """
    xs, ys = ([0.0, *accumulate(spans)] for spans in (spans_x, spans_y))
    edge = column / 2 + overhang
    x0, y0, x1, y1 = -edge, -edge, xs[-1] + edge, ys[-1] + edge
    beyond = 0.05 * max(x1 - x0, y1 - y0)
    grids = [
        Grid(name=grid_letter(i), path=((x, y1 + beyond), (x, y0 - beyond)))
        for i, x in enumerate(xs)
    ]
    grids += [
        Grid(name=str(j + 1), path=((x0 - beyond, y), (x1 + beyond, y))) for j, y in enumerate(ys)
    ]
    columns = [
        Column(
            name=f"{grid_letter(i)}{j + 1}",
            at=(x, y),
            size=(column, column),
            below=storey,
            above=storey,
        )
        for i, x in enumerate(xs)
        for j, y in enumerate(ys)
    ]
    outline = ((x0, y0), (x1, y0), (x1, y1), (x0, y1))
    pressures = {"Finishes": finishes, "Live": live}
    return replace(
        base,
        grids=tuple(grids),
        slabs=(Slab(name="Slab", outline=outline, thickness=thickness),),
        columns=tuple(columns),
        loads=tuple(Load(name=k, pattern=k, pressure=v) for k, v in pressures.items() if v),
    )


def _heads(plate: Model, size: float, thickness: float) -> tuple[Slab, ...]:
    floor = polygon(plate.slabs[0].outline)
    squares = (floor.intersection(Polygon(rectangle(c.at, (size, size)))) for c in plate.columns)
    return tuple(
        Slab(
            name=f"Head {column.name}",
            outline=tuple(square.exterior.coords[:-1]),
            thickness=thickness,
        )
        for column, square in zip(plate.columns, squares, strict=True)
    )


def flat_slab(base: Model, *, drop: float, drop_thickness: float, **plate: Any) -> Model:
    model = flat_plate(base, **plate)
    return replace(model, slabs=model.slabs + _heads(model, drop, drop_thickness))


def waffle(
    base: Model, *, head: float, topping: float, rib: float, spacing: float, **plate: Any
) -> Model:
    model = flat_plate(base, **plate)
    ribbed = replace(
        model.slabs[0], ribs=Ribs(topping=topping, width=rib, spacing=spacing, along="both")
    )
    return replace(model, slabs=(ribbed, *_heads(model, head, ribbed.thickness)))


def beam_and_slab(base: Model, *, width: float, depth: float, **plate: Any) -> Model:
    model = flat_plate(base, **plate)
    xs, ys = (sorted({column.at[axis] for column in model.columns}) for axis in (0, 1))
    paths = {f"Beam {grid_letter(i)}": ((x, ys[0]), (x, ys[-1])) for i, x in enumerate(xs)}
    paths |= {f"Beam {j + 1}": ((xs[0], y), (xs[-1], y)) for j, y in enumerate(ys)}
    beams = (
        Beam(name=n, path=p, width=width, depth=depth, compatibility_torsion=True)
        for n, p in paths.items()
    )
    return replace(model, beams=tuple(beams))


def mat(
    base: Model, *, modulus: float, allowable: float, dead: float, imposed: float, **plate: Any
) -> Model:
    """`dead` and `imposed` are on an inner column. Edge ones get half, and corners a quarter."""
    model = flat_plate(base, finishes=0, live=0, **plate)
    low, high = (pick(column.at for column in model.columns) for pick in (min, max))
    loads = [
        Load(
            name=f"{column.name} {pattern}",
            pattern=pattern,
            force=force / 2 ** sum(column.at[axis] in (low[axis], high[axis]) for axis in (0, 1)),
            at=column.at,
            size=column.size,
        )
        for column in model.columns
        for pattern, force in (("Dead", dead), ("Live", imposed))
    ]
    return replace(
        model,
        design=replace(
            model.design, cover=2 * (model.design.cover or 0), bar=1.25 * model.design.bar
        ),
        columns=tuple(replace(column, below=None) for column in model.columns),
        soils=(Soil(name="Soil", modulus=modulus, allowable=allowable),),
        patterns=tuple(replace(p, skip=False) for p in model.patterns if p.kind != "superimposed"),
        loads=tuple(loads),
    )


class Entry(NamedTuple):
    """One thing that a template asks for, with what it suggests in SI and in US units."""

    key: str
    label: str
    quantity: str
    si: str
    us: str

    def default(self, system: UnitSystem) -> str:
        if system == "MKS" and unit(self.quantity, "MKS") != unit(self.quantity, "SI"):
            return plain(parse(self.si, self.quantity, "SI") / unit(self.quantity, "MKS").size, 2)
        return self.us if system == "US" else self.si

    def read(self, text: str, system: UnitSystem) -> Any:
        try:
            if self.key.startswith("spans"):
                return _spans(text, system)
            if (value := parse(text, self.quantity, system)) < 0:
                raise ValueError("cannot be negative")
        except ValueError as error:
            raise InputError(f"{self.label}: {error}") from None
        return value


def _spans(text: str, system: UnitSystem) -> list[float]:
    """Such as "6, 3 x 7.5, 6"."""
    spans = []
    for part in re.split("[,;]", text):
        repeated = re.fullmatch(r"\s*(\d{1,3})\s*[x×*@]\s*(.+)", part)
        count, span = (int(repeated[1]), repeated[2]) if repeated else (1, part)
        spans += [parse(span, "length", system)] * count
    if not 1 <= len(spans) <= 40 or min(spans) < 500 or max(spans) > 50_000:
        raise ValueError("give 1 to 40 spans, each between 0.5 and 50 m")
    return spans


class Template(NamedTuple):
    build: Callable[..., Model]
    entries: tuple[Entry, ...]
    with_tendons: bool = False  # its user is to lay them out

    def from_texts(self, base: Model, texts: dict[str, str]) -> Model:
        """Entries that are not typed take their suggestions."""
        system = base.units
        values = {e.key: e.read(texts.get(e.key, e.default(system)), system) for e in self.entries}
        return self.build(base, **values)


_GRID = (
    Entry("spans_x", "Spans along x", "length", "3 x 7", "3 x 22"),
    Entry("spans_y", "Spans along y", "length", "3 x 6", "3 x 20"),
    Entry("overhang", "Overhang past the columns", "length", "0.5", "1.5"),
    Entry("column", "Column size", "section", "500", "20"),
    Entry("storey", "Storey height", "length", "3.2", "10"),
)
_LOADS = (
    Entry("finishes", "Superimposed dead load", "pressure", "1.5", "20"),
    Entry("live", "Live load", "pressure", "2.5", "50"),
)


def _thickness(si: str, us: str) -> Entry:
    return Entry("thickness", "Slab thickness", "section", si, us)


_DROPS = (
    Entry("drop", "Drop panel size", "length", "2.4", "8"),
    Entry("drop_thickness", "Thickness at drops", "section", "340", "12"),
)
_BEAMS = (
    Entry("width", "Beam width", "section", "300", "12"),
    Entry("depth", "Beam depth", "section", "600", "24"),
)
_WAFFLE = (
    Entry("topping", "Topping", "section", "100", "4"),
    Entry("rib", "Rib width", "section", "180", "7"),
    Entry("spacing", "Rib spacing", "section", "900", "36"),
    Entry("head", "Solid head size", "length", "2.7", "9"),
)
_MAT = (
    Entry("modulus", "Subgrade modulus", "subgrade", "30000", "110"),
    Entry("allowable", "Allowable pressure", "pressure", "150", "3000"),
    Entry("dead", "Dead load on an inner column", "force", "2000", "450"),
    Entry("imposed", "Live load on an inner column", "force", "700", "160"),
)
TEMPLATES = {
    "Flat plate": Template(flat_plate, (*_GRID, _thickness("280", "9"), *_LOADS)),
    "Flat slab with drops": Template(flat_slab, (*_GRID, _thickness("220", "8"), *_DROPS, *_LOADS)),
    "Beam and slab": Template(beam_and_slab, (*_GRID, _thickness("180", "7"), *_BEAMS, *_LOADS)),
    "Waffle": Template(waffle, (*_GRID, _thickness("400", "16"), *_WAFFLE, *_LOADS)),
    "Post-tensioned plate": Template(
        flat_plate,
        (
            Entry("spans_x", "Spans along x", "length", "3 x 8.5", "3 x 28"),
            Entry("spans_y", "Spans along y", "length", "3 x 7.5", "3 x 25"),
            Entry("overhang", "Overhang past the columns", "length", "1.5", "5"),
            *_GRID[3:],
            _thickness("240", "9"),
            *_LOADS,
        ),
        with_tendons=True,
    ),
    "Mat": Template(mat, (*_GRID, _thickness("800", "32"), *_MAT)),
}
