"""What a drawing does not say, and the first guess at it: each layer's role, and the unit."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...model.units import FOOT, INCH, UnitSystem, plain
from .drawing import Drawing, Layer

Role: TypeAlias = Literal["ignore", "slab", "drop", "opening", "column", "wall", "beam", "grid"]
ROLES: tuple[Role, ...] = ("ignore", "slab", "drop", "opening", "column", "wall", "beam", "grid")
UNITS = {"mm": 1.0, "cm": 10.0, "dm": 100.0, "m": 1000.0, "in": INCH, "ft": FOOT}
UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 14: "dm", 21: "ft"}
_IMPERIAL = ("in", "ft")

_NOT_STRUCTURE = (
    r"anno\w*|te?xt\w*|dim\w*|notes?|iden|tags?|labels?|rebar|rbar|reinf\w*|bars?|punch\w*|"
    r"tendons?|contours?|loads?|strips?|capitals?|partitions?|curtain|finish\w*|furn\w*|demo\w*"
)
# The first that matches a word of the name counts, so "slab-opening" is an opening.
_WORDS: dict[Role, str] = {
    "ignore": _NOT_STRUCTURE,
    "grid": r"grids?|gridlines?|axis|axes|achsen?|ejes?|eixos?|raster",
    "opening": r"open\w*|opng|voids?|holes?|shafts?|penetrations?|aussparung\w*|offnung\w*|"
    r"huecos?|tremies?|aberturas?",
    "drop": r"drops?|droppanels?|thickenings?|abacos?",
    "column": r"cols?|columns?|columnas?|colonn[ae]s?|piers?|stutzen?|stuetzen?|pilar(es)?|"
    r"pilastri|poteaux?|kolon\w*",
    "wall": r"(shear|core)?walls?|cores?|wand|wande|waende|muros?|murs?|voiles?|paredes?|perde",
    "beam": r"beams?|girders?|unterzug\w*|balken|vigas?|poutres?|trav[ei]|kiris",
    "slab": r"slabs?|slabedge|eos|floors?|flor|deck|mat|raft|decken?|platten?|losas?|"
    r"forjados?|lajes?|dalles?|solaio|doseme",
}


@dataclass(frozen=True)
class Choices:
    """Sizes are in mm."""

    roles: Mapping[str, Role]  # by the layer's name
    unit: str
    thickness: float
    drop_thickness: float
    storey: float
    wall_thickness: float  # of those drawn as one line
    beam_width: float  # likewise
    beam_depth: float

    @property
    def system(self) -> UnitSystem:
        return "US" if self.unit in _IMPERIAL else "SI"


def words_of(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.split(r"\||\$\d+\$", name)[-1])
    bare = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode()
    return re.findall("[a-z]+", bare.lower())


def guess_role(name: str) -> Role:
    words = words_of(name)
    roles = (role for role, known in _WORDS.items() if any(re.fullmatch(known, w) for w in words))
    # These alone are weak: "wall-outline" is a wall.
    return next(roles, "slab" if {"edge", "outline", "boundary"} & {*words} else "ignore")


def names_columns(layer: Layer) -> bool:
    words = words_of(layer.name)
    return not layer.hidden and any(re.fullmatch(_WORDS["column"], word) for word in words)


def guess(drawing: Drawing) -> Choices:
    roles: dict[str, Role] = {
        layer.name: "ignore" if layer.hidden or not layer.curves else guess_role(layer.name)
        for layer in drawing.layers
    }
    unit = _guess_unit(drawing, roles)
    if unit in _IMPERIAL:
        return Choices(roles, unit, *(INCH * each for each in (10, 16, 120, 10, 16, 24)))
    return Choices(roles, unit, 250, 400, 3000, 250, 400, 600)


def _sizes(drawing: Drawing, roles: Mapping[str, Role]) -> tuple[float, float]:
    """Across the floor, and across a typical column or else 0, in the drawing's unit."""

    def vertices(*wanted: Role) -> list[list[tuple[float, ...]]]:
        layers = (each for each in drawing.layers if roles.get(each.name, "ignore") in wanted)
        return [[v[:2] for v in curve.vertices] for layer in layers for curve in layer.curves]

    floor = [point for curve in vertices("slab") or vertices(*ROLES) for point in curve]
    columns = [np.ptp(curve, axis=0).max() for curve in vertices("column")]
    return float(np.ptp(floor or [(0, 0)], axis=0).max()), float(np.median(columns or [0]))


def _is_believable(floor: float, column: float, unit: str) -> bool:
    size = UNITS[unit]
    return 1500 <= floor * size <= 500_000 and (not column or 100 <= column * size <= 3000)


def _guess_unit(drawing: Drawing, roles: Mapping[str, Role]) -> str:
    stated, (floor, column) = UNIT_CODES.get(drawing.unit_code), _sizes(drawing, roles)
    if stated and _is_believable(floor, column, stated):
        return stated
    others = [u for u in UNITS if u != "dm" and _is_believable(floor, column, u)]

    def oddness(unit: str) -> tuple[bool, float]:
        ratio = UNITS[unit] * (column / 450 or floor / 30_000)
        return (unit in _IMPERIAL) == drawing.is_metric, abs(math.log(ratio))

    return min(others, key=oddness, default=stated or ("mm" if drawing.is_metric else "in"))


def unit_warning(drawing: Drawing, choices: Choices) -> str:
    """Nothing, if the unit is the drawing's own and gives a believable floor."""
    stated, unit = UNIT_CODES.get(drawing.unit_code), choices.unit
    floor, column = _sizes(drawing, choices.roles)

    def gives(unit: str) -> str:
        columns = f" with {plain(column * UNITS[unit], 3)} mm columns" if column else ""
        return f"a plan {plain(floor * UNITS[unit] / 1000, 3)} m across{columns}"

    if not _is_believable(floor, column, unit):
        return f"Warning: the unit {unit} gives {gives(unit)}, which is unlikely. Check the unit."
    if stated == unit:
        return ""
    said = f"the drawing's unit, {stated}, gives {gives(stated)}" if stated else ""
    return (
        f"Warning: {said or 'the drawing states no usable unit'}. It is read as {unit}, "
        f"which gives {gives(unit)}. Check a dimension."
    )
