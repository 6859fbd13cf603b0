"""A drawing behind the plan, to trace and snap to. It is no part of the model."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from PySide6.QtGui import QPainterPath

from ....model import geometry
from ....model.arrays import Floats
from ..widgets.theme import faded
from .viewport import Pencil, path_of, pen

if TYPE_CHECKING:
    from ....files.dxf.curves import Curve

_LARGEST_COLUMN = 3000.0  # mm round which an outline has a centre to snap to


@dataclass(frozen=True, eq=False)
class Underlay:
    curves: tuple["Curve", ...] = ()  # in mm

    @cached_property
    def segments(self) -> Floats:
        return geometry.segments_of(shapely.GeometryCollection([c.line for c in self.curves]))

    @cached_property
    def points(self) -> dict[str, Floats]:
        """The points to snap to, keyed by the kind of snap."""
        by_kind: dict[str, list[tuple[float, ...]]] = {"column": [], "end": [], "midpoint": []}
        for curve in self.curves:
            by_kind["end"] += [vertex[:2] for vertex in curve.vertices]
            by_kind["midpoint"] += [
                ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)
                for a, b in zip(curve.path, curve.path[1:], strict=False)
                if not a[2]
            ]
            if np.ptp(curve.points, axis=0).max() < _LARGEST_COLUMN and not curve.shape.is_empty:
                by_kind["column"] += curve.shape.centroid.coords
        return {kind: np.array(points).reshape(-1, 2) for kind, points in by_kind.items()}

    @cached_property
    def bounds(self) -> Floats | None:
        return shapely.total_bounds([c.line for c in self.curves]) if self.curves else None

    @cached_property
    def _path(self) -> QPainterPath:
        return path_of(curve.points for curve in self.curves)

    def draw(self, pencil: Pencil) -> None:
        pencil.path(self._path, pen(faded(pencil.theme.faint, 130)))
