"""The mapping between the plan and the screen, and drawing in plan coordinates."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from ....model.arrays import Floats
from ....model.geometry import polygons_in
from ..widgets import theme

_SCALES = (1e-4, 2.0)  # pixels per mm
_MOST_TEXTS = 400
Align = Qt.AlignmentFlag


@dataclass(frozen=True)
class Viewport:
    x: float = 12_000.0  # at the middle of the widget, mm
    y: float = 8_000.0
    scale: float = 0.025
    width: int = 800
    height: int = 600

    @property
    def transform(self) -> QTransform:
        s = self.scale
        return QTransform(s, 0, 0, -s, self.width / 2 - s * self.x, self.height / 2 + s * self.y)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        dx, dy = self.width / 2 / self.scale, self.height / 2 / self.scale
        return self.x - dx, self.y - dy, self.x + dx, self.y + dy

    def to_screen(self, point: Iterable[float]) -> QPointF:
        x, y, *_ = point
        return QPointF(
            self.width / 2 + (x - self.x) * self.scale, self.height / 2 - (y - self.y) * self.scale
        )

    def to_plan(self, point: QPointF) -> Floats:
        offset = np.array([point.x() - self.width / 2, self.height / 2 - point.y()])
        return np.asarray(np.array([self.x, self.y]) + offset / self.scale)

    def panned(self, by: QPointF) -> "Viewport":
        return replace(self, x=self.x - by.x() / self.scale, y=self.y + by.y() / self.scale)

    def zoomed(self, factor: float, about: QPointF) -> "Viewport":
        closer = replace(self, scale=min(max(self.scale * factor, _SCALES[0]), _SCALES[1]))
        return closer.panned(about - closer.to_screen(self.to_plan(about)))

    def fitted(self, bounds: Iterable[float], margin: float = 30, right: float = 0) -> "Viewport":
        """`right` keeps that many pixels free, for the legend."""
        x0, y0, x1, y1 = bounds
        room = max(self.width - 2 * margin - right, 50), max(self.height - 2 * margin, 50)
        scale = min(room[0] / max(x1 - x0, 1000), room[1] / max(y1 - y0, 1000))
        scale = max(scale, _SCALES[0])
        return replace(self, x=(x0 + x1) / 2 + right / 2 / scale, y=(y0 + y1) / 2, scale=scale)


def path_of(lines: Iterable[Floats], *, closed: bool = False) -> QPainterPath:
    path = QPainterPath()
    for line in lines:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in line.tolist()]))
        if closed:
            path.closeSubpath()
    return path


def shape_path(shape: shapely.Geometry) -> QPainterPath:
    if areas := polygons_in(shape):
        return path_of(map(shapely.get_coordinates, shapely.get_rings(areas)), closed=True)
    return path_of(map(shapely.get_coordinates, shapely.get_parts(shape)))


def pen(
    colour: str | QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> QPen:
    made = QPen(QColor(colour), width, style)
    made.setCosmetic(True)
    return made


class Pencil:
    """Draws plan geometry with line widths, symbols and text in pixels."""

    def __init__(self, painter: QPainter, view: Viewport) -> None:
        self.painter, self.view, self.theme = painter, view, theme.current()
        self.tints = True  # off over contours, whose colours must match their legend
        self._written: list[QRectF] = []

    def path(
        self, path: QPainterPath, outline: QPen | None, fill: str | QColor | None = None
    ) -> None:
        painter = self.painter
        painter.setTransform(self.view.transform)
        if fill:
            painter.fillPath(path, QColor(fill))
        if outline:
            if outline.widthF() * painter.device().devicePixelRatioF() > 1:
                outline = QPen(outline)
                outline.setWidthF(outline.widthF() * painter.device().devicePixelRatioF())
            painter.strokePath(path, outline)
        painter.resetTransform()

    def line(self, points: Iterable[Iterable[float]], outline: QPen) -> None:
        self.path(path_of([np.array([list(point)[:2] for point in points])]), outline)

    def symbol(
        self, at: Iterable[float], kind: str, colour: str, fill: str | None = None, size: float = 5
    ) -> None:
        centre, painter = self.view.to_screen(at), self.painter
        painter.setPen(QPen(QColor(colour), 1.5))
        painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        shapes: dict[str, list[tuple[float, float]]] = {
            "square": [(-1, -1), (1, -1), (1, 1), (-1, 1)],
            "triangle": [(0, -1.2), (1.1, 0.8), (-1.1, 0.8)],
            "diamond": [(0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)],
            "cross": [(0, 0), (-1, -1), (1, 1), (0, 0), (1, -1), (-1, 1)],
        }
        if kind in shapes:
            painter.drawPolygon(QPolygonF([centre + QPointF(x, y) * size for x, y in shapes[kind]]))
        else:
            painter.drawEllipse(centre, size, size)

    def keep_clear(self, at: Iterable[float], size: float) -> None:
        """Make later text give way to a symbol."""
        corner = self.view.to_screen(at) - QPointF(size, size)
        if len(self._written) < _MOST_TEXTS / 2:
            self._written.append(QRectF(corner.x(), corner.y(), 2 * size, 2 * size))

    def text(
        self,
        at: Iterable[float],
        text: str,
        colour: str,
        offset: tuple[float, float] = (0, 0),
        *,
        backing: str | QColor | None = None,
        always: bool = False,
    ) -> None:
        """Centred, or to the side that `offset` points to. It gives way to earlier text."""
        painter, anchor = self.painter, self.view.to_screen(at) + QPointF(*offset)
        if not (
            -100 < anchor.x() < self.view.width + 100 and -20 < anchor.y() < self.view.height + 20
        ):
            return
        box = QRectF(
            0, 0, painter.fontMetrics().horizontalAdvance(text) + 6, painter.fontMetrics().height()
        )
        lean = QPointF(np.sign(offset[0]) * box.width(), np.sign(offset[1]) * box.height()) / 2
        box.moveCenter(anchor + lean)
        if not always and (
            len(self._written) > _MOST_TEXTS or any(map(box.intersects, self._written))
        ):
            return
        self._written.append(box)
        if backing:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(backing))
            painter.drawRoundedRect(box, 3, 3)
        painter.setPen(QColor(colour))
        painter.drawText(box, Align.AlignCenter, text)
