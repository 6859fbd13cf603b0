"""What the punching design of one loaded area comes to."""

import math
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from ...model.arrays import Floats
from ..codes.perimeter import Perimeter
from ..codes.records import Materials, PunchedSlab, Punching, PunchingLoad, PunchingSteel
from ..codes.rule_inputs import RuleInputs

Status: TypeAlias = Literal["ok", "reinforce", "fail", "unchecked"]


@dataclass(frozen=True, eq=False)
class ShearSteel:
    kind: str
    Av_s: float  # all the legs of one row, over the spacing of rows
    first: float  # from the column's face
    spacing: float
    rows: int
    rails: int
    outer_perimeter: float
    outer_ratio: float
    outer_segments: Floats  # (n, 2, 2) in the plan
    legs: Floats  # (rails, rows, 2) where each stud or leg stands


@dataclass(frozen=True)
class Band:
    """The strip over a column in which bending carries part of the unbalanced moment."""

    angle: float  # of its bars
    width: float
    moment: float
    steel: float
    extra: float  # beyond the strips' own steel in that width
    fails: bool


@dataclass(frozen=True, eq=False)
class PunchingCheck:
    """The governing check. Where none could be made, it has no perimeter."""

    name: str
    at: tuple[float, ...]
    status: Status
    reason: str = ""  # why it fails, is unchecked, or needs no check
    part: str = ""  # "drop" for the check outside one
    position: str = ""
    combination: str = ""
    perimeter: float = 0.0
    d: float = 0.0
    rho: float = 0.0
    V: float = 0.0
    moment: tuple[float, ...] = (0.0, 0.0)  # along x and y, at the column's centre
    v: float = 0.0
    vc: float = 0.0
    ratio: float = 0.0
    segments: Floats = field(default_factory=lambda: np.empty((0, 2, 2)))  # in the plan
    steel: ShearSteel | None = None
    bands: tuple[Band, ...] = ()
    control: Perimeter | None = None
    inputs: RuleInputs = field(default_factory=RuleInputs)
    steel_kind: PunchingSteel = "studs"  # that the rule was asked about
    crushing: float = 0.0  # utilisation of the limit that no steel can raise; saved as a Check

    @property
    def title(self) -> str:
        return f"{self.name}, outside its drop" if self.part else self.name


@dataclass(frozen=True, eq=False)
class PerimeterTrial:
    """One perimeter under every combination."""

    perimeter: Perimeter
    slab: PunchedSlab
    materials: Materials
    load: PunchingLoad
    result: Punching
    steel: PunchingSteel

    @property
    def is_finite(self) -> bool:
        result = self.result
        stresses = [result.v, result.vc, result.ratio, result.crushing]
        return bool(np.isfinite([*stresses, result.Av_s, result.first, result.spacing]).all())

    @property
    def severity(self) -> tuple[bool, float]:
        if not self.is_finite:
            return True, math.inf
        fails = np.any((self.result.crushing > 1) | self.result.too_thin)
        # Rounded, so that the shorter of two equally stressed perimeters is the one reported.
        return bool(fails), round(float(np.max(self.result.ratio)), 6)
