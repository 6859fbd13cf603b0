"""The bars of a region, and the choice among them."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from ...model.model import Model
from ..codes import find_code
from .records import bar_area

LEAST_GAP = 25.0  # mm clear between bars, and never less than a diameter
_OTHER_SIZE = 0.08  # a size other than the design's must save this share of steel
_PER_BAR = 15.0  # mm² of steel that is worth adding to have one bar fewer to fix


class Choice(NamedTuple):
    diameter: float
    spacing: float
    per_rib: int = 1

    @property
    def area_per_width(self) -> float:
        return self.per_rib * bar_area(self.diameter) / self.spacing


@dataclass(frozen=True)
class Sizes:
    region: str
    names: tuple[str, ...]
    diameters: tuple[float, ...]
    spacings: tuple[float, ...]
    stock: float
    step: float

    def name_of(self, diameter: float) -> str | None:
        pairs = zip(self.names, self.diameters, strict=True)
        return next((name for name, size in pairs if abs(size - diameter) < 0.05), None)

    def nearest(self, diameter: float) -> float:
        return min(self.diameters, key=lambda size: abs(size - diameter))

    def from_size(self, diameter: float) -> tuple[float, ...]:
        return self.diameters[self.diameters.index(self.nearest(diameter)) :]

    def rounded(self, length: float) -> float:
        return math.ceil(length / self.step - 1e-4) * self.step


@cache
def sizes_of(region: str) -> Sizes:
    text = files("slabwright.resources").joinpath("bars.toml").read_text("utf-8")
    table = tomllib.loads(text)[region]
    diameters, spacings = (
        tuple(map(float, each)) for each in (table["sizes"].values(), table["spacings"])
    )
    return Sizes(region, tuple(table["sizes"]), diameters, spacings, table["stock"], table["step"])


def sizes_for(model: Model) -> Sizes:
    """The bar sizes that a model uses. Its display units play no part in the choice."""
    if model.design.bar_sizes:
        return sizes_of(model.design.bar_sizes)
    if find_code(model.code).name.startswith("csa"):
        return sizes_of("canadian")
    us = sizes_of("us")
    return us if us.name_of(model.design.bar) else sizes_of("metric")


def closest_spacing(diameter: float) -> float:
    return diameter + max(diameter, LEAST_GAP)


def price(choice: Choice, usual: float) -> float:
    """Steel per width, with allowances that favour few bars and few sizes."""
    steel = choice.area_per_width
    if choice.diameter != usual:
        steel *= 1 + _OTHER_SIZE
    return steel + _PER_BAR * choice.per_rib / choice.spacing


@cache
def choices(sizes: Sizes, bar: float, rib: float | None) -> tuple[Choice, ...]:
    """Cheapest first. `bar` is the design's diameter, and `rib` the spacing of any ribs."""
    usual = sizes.nearest(bar)
    # Bars much thinner than the design's are trodden out of place.
    diameters = sizes.from_size(0.7 * usual)
    if rib:
        options = [Choice(each, rib, count) for each in diameters for count in (1, 2)]
    else:
        options = [Choice(each, spacing) for each in diameters for spacing in sizes.spacings]
    return tuple(sorted(options, key=lambda choice: price(choice, usual)))
