"""Contours and the mesh as cached images, so that panning costs the same on any mesh."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath

from ....model.arrays import Bools, Floats
from ....model.geometry import cross
from .viewport import Viewport, pen

if TYPE_CHECKING:
    from ....engine.views.contours import Contour
    from ....mesh.mesh import Mesh
    from ....report.scale import Scale


def long_path(points: Floats, starts: Bools) -> QPainterPath:
    """A path through the points, which lifts the pen before each of `starts`. It is built through
    Qt's stream format, as a Python call for each point would take seconds."""
    records = np.zeros(len(points), dtype=[("type", ">i4"), ("x", ">f8"), ("y", ">f8")])
    records["type"], records["x"], records["y"] = ~starts, points[:, 0], points[:, 1]
    path = QPainterPath()
    if len(points):
        data = QByteArray(len(points).to_bytes(4, "big") + records.tobytes() + bytes(8))
        QDataStream(data) >> path
    return path


def segments_path(segments: Floats) -> QPainterPath:
    return long_path(segments.reshape(-1, 2), np.tile([True, False], len(segments)))


@dataclass(frozen=True, eq=False)
class FieldPicture:
    """Everything that is slow to draw. It is built and painted off the window's thread."""

    mesh: "Mesh"
    contour: "Contour | None"
    scale: "Scale | None"
    mesh_colour: QColor | None

    @cached_property
    def _bands(self) -> list[tuple[QPainterPath, QColor]]:
        if self.contour is None or self.scale is None:
            return []
        from ....report.scale import band_outlines

        outlines = band_outlines(self.contour, self.scale)
        return [
            (long_path(points, starts), QColor(colour))
            for (points, starts), colour in zip(outlines, self.scale.colours, strict=True)
        ]

    @cached_property
    def _edges(self) -> Floats:
        mesh = self.mesh
        element, edge = np.nonzero(
            mesh.is_corner & (mesh.twin < np.arange(mesh.twin.size).reshape(-1, 4))
        )
        ends = mesh.corners[element, edge], mesh.corners[element, mesh.next_corner[element, edge]]
        return np.asarray(mesh.xy[np.column_stack(ends)])

    @cached_property
    def _boxes(self) -> tuple[Floats, Floats]:
        assert self.contour
        corners = self.contour.xy[self.contour.triangles]
        return corners.min(axis=1).T.copy(), corners.max(axis=1).T.copy()

    def value_at(self, point: Floats) -> float | None:
        if self.contour is None:
            return None
        (x0, y0), (x1, y1), (x, y) = *self._boxes, point
        triangles = self.contour.triangles[(x0 <= x) & (x <= x1) & (y0 <= y) & (y <= y1)]
        arms = self.contour.xy[triangles] - point
        weights = cross(np.roll(arms, -1, axis=1), np.roll(arms, -2, axis=1))
        holding = np.flatnonzero((weights >= 0).all(axis=1))
        if not len(holding):
            return None
        first = holding[0]
        return float(np.average(self.contour.values[triangles[first]], weights=weights[first]))

    def render(self, view: Viewport, ratio: float) -> "Snapshot":
        width, height = round(view.width * ratio), round(view.height * ratio)
        image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(ratio)
        image.fill(Qt.GlobalColor.transparent)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(view.transform)
            for path, colour in self._bands:
                painter.fillPath(path, colour)
                painter.strokePath(path, pen(colour))  # closes the seam between bands
            if self.mesh_colour:
                x0, y0, x1, y1 = view.bounds
                edges = self._edges
                seen = ((edges.max(axis=1) > (x0, y0)) & (edges.min(axis=1) < (x1, y1))).all(axis=1)
                painter.strokePath(segments_path(edges[seen]), pen(self.mesh_colour))
        return Snapshot(self, view, image)


@dataclass(frozen=True, eq=False)
class Snapshot:
    picture: FieldPicture
    view: Viewport
    image: QImage

    def rectangle(self, view: Viewport) -> QRectF:
        """Where it lies in another view."""
        x0, y0, x1, y1 = self.view.bounds
        return QRectF(view.to_screen((x0, y1)), view.to_screen((x1, y0)))
