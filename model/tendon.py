"""A post-tensioning tendon, with its profile and losses."""

from typing import Annotated, Literal, TypeAlias

from pydantic import StrictBool, StrictInt

from . import geometry
from .base import Item, Part, checked, forbid
from .fields import LOWER_CASE, Measure, Vertices

# The load patterns that tendons bring.
TRANSFER, FINAL, SECONDARY = PRESTRESS_PATTERNS = ("PT_transfer", "PT_final", "PT_secondary")
PRIMARY = "PT_primary"  # can be looked at, but not combined

# A stress, or text such as "10 %" of the jacking stress.
Loss: TypeAlias = Annotated[float | str, Measure("stress", low=0, high=1500, percent=True)]
Stress: TypeAlias = Annotated[float, Measure("stress", low=100, high=3000)]
Shape: TypeAlias = Literal["parabola", "reverse", "straight", "harped", "cantilever"]
_DETAILED = ("friction", "wobble", "anchor_set", "elastic", "creep", "shrinkage", "relaxation")


@checked
class TendonSpan(Part):
    length: Annotated[float, Measure("length", low=50, high=200_000)]
    heights: Annotated[tuple[float, ...], Measure("section", "triple", -5000, 20_000)]
    shape: Annotated[Shape, LOWER_CASE] = "parabola"
    inflection: Annotated[float, Measure("", low=0.01, high=0.4)] = 0.1  # of the length


@checked
class Losses(Part):
    stressing: Loss | None = None
    long_term: Loss | None = None
    friction: Annotated[float, Measure("", low=0, high=1)] | None = None
    wobble: Annotated[float, Measure("per_length", low=0, high=5e-5)] | None = None
    anchor_set: Annotated[float, Measure("section", low=0, high=50)] | None = None
    elastic: Loss | None = None
    creep: Loss | None = None
    shrinkage: Loss | None = None
    relaxation: Loss | None = None

    def __post_init__(self) -> None:
        if self.stressing is not None or self.long_term is not None:
            forbid(self, "stressing or long_term", *_DETAILED)


@checked
class Tendon(Item):
    path: Vertices
    strands: StrictInt
    strand_area: Annotated[float, Measure("steel", low=5, high=5000)]
    bonded: StrictBool
    fpu: Stress
    fpy: Stress | None = None
    Ep: Annotated[float, Measure("stress", low=100_000, high=300_000)] | None = None
    jacking: Stress
    jack: Annotated[Literal["start", "end", "both"], LOWER_CASE] = "start"
    spans: tuple[TendonSpan, ...]
    losses: Losses

    def __post_init__(self) -> None:
        geometry.check_path(self.path)
        if not 1 <= self.strands <= 1000:
            raise ValueError(f"strands must be from 1 to 1000, not {self.strands}")
        if not self.spans:
            raise ValueError("spans is empty")
        if max(self.jacking, self.fpy or 0) > self.fpu:
            raise ValueError("jacking and fpy cannot be more than fpu")

    @property
    def area(self) -> float:
        return self.strands * self.strand_area

    @property
    def yield_stress(self) -> float:
        return self.fpy or 0.9 * self.fpu

    @property
    def modulus(self) -> float:
        return self.Ep or 195_000.0
