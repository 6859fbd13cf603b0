"""Reinforcement that the engineer has drawn."""

import math
from typing import Annotated, Literal

from pydantic import StrictInt

from . import geometry
from .base import Item, checked
from .fields import LOWER_CASE, Angle, Bar, Layer, Measure, Vertices


@checked
class Bars(Item):
    """Parallel bars over an area, along their layer's direction. Where groups overlap, they add."""

    face: Annotated[Literal["top", "bottom"], LOWER_CASE]
    layer: Layer
    diameter: Bar
    spacing: Annotated[float, Measure("section", low=20, high=5000)]
    per_rib: StrictInt = 1  # bars side by side at each spacing
    angle: Angle | None = None  # where they do not run along their layer
    outline: Vertices | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.per_rib <= 20:
            raise ValueError(f"per_rib must be from 1 to 20, not {self.per_rib}")
        if self.outline is not None:
            geometry.check_outline(self.outline)

    @property
    def area_per_width(self) -> float:
        return self.per_rib * math.pi * self.diameter**2 / 4 / self.spacing
