"""Results on the plan: contours, strip diagrams, punching, reactions and the legend."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QRegion
from PySide6.QtWidgets import QWidget

from ....design.loading.wood_armer import FIELDS
from ....model.arrays import Floats
from ....model.errors import InputError
from ....model.units import UnitSystem, show
from ..state.document import Document
from ..state.runner import Latest
from ..state.view_settings import Display
from ..widgets.theme import current, faded
from .contour_layer import FieldPicture, Snapshot
from .viewport import Align, Pencil, Viewport

if TYPE_CHECKING:
    from ....engine.results import Results

LEGEND_WIDTH = 110
_SETTLE = 90  # ms of stillness before contours are redrawn sharp
_OVERVIEW = Viewport(width=1600, height=1600)


class Overlays(QObject):
    changed = Signal()

    def __init__(self, document: Document, display: Display, canvas: QWidget) -> None:
        super().__init__(canvas)
        self._document, self._display, self._canvas = document, display, canvas
        self._overview: Snapshot | None = None  # the whole floor, for what a pan uncovers
        self._sharp: Snapshot | None = None
        self._marks: list[Callable[[Pencil], None]] = []
        self._wanted: tuple[object, ...] = ()
        self._view, self._stale = Viewport(), False
        self._building, self._rendering = Latest(self), Latest(self)
        self._settled = QTimer(self, singleShot=True, interval=_SETTLE)
        self._building.done.connect(self._built)
        self._rendering.done.connect(self._rendered)
        self._settled.timeout.connect(self._render)
        for signal in (document.results_changed, document.model_changed, display.changed):
            signal.connect(self.refresh)

    @property
    def picture(self) -> FieldPicture | None:
        return self._overview.picture if self._overview else None

    @property
    def busy(self) -> bool:
        return self._building.busy or self._rendering.busy or self._settled.isActive()

    def reading(self, point: Floats) -> str:
        picture = self.picture
        value = picture.value_at(point) if picture else None
        if picture is None or picture.contour is None or value is None:
            return ""
        return show(value, picture.contour.quantity, self._document.model.units)

    def refresh(self) -> None:
        results, display, units = self._document.results, self._display, self._document.model.units
        self._stale, self._marks = self._document.is_stale, []
        if results is None:
            self._overview = self._sharp = None
        else:
            from .result_marks import result_marks

            self._marks = result_marks(results, display, units)
        mesh_colour = None if "mesh" in display.hidden else faded(current().faint, 130)
        wanted = (results, display.field, display.case, display.mat, units, mesh_colour)
        if wanted != self._wanted:
            self._wanted = wanted
            self._building.start(
                partial(
                    _overview,
                    results,
                    field=display.field,
                    case=display.case,
                    mat=display.mat,
                    units=units,
                    mesh_colour=mesh_colour,
                )
            )
        self.changed.emit()

    def _built(self, overview: Snapshot | None) -> None:
        self._overview, self._sharp = overview, None
        self._render()
        self.changed.emit()

    def _render(self) -> None:
        if self.picture:
            ratio = self._canvas.devicePixelRatioF()
            self._rendering.start(partial(self.picture.render, self._view, ratio))

    def _rendered(self, snapshot: Snapshot) -> None:
        if snapshot.picture is self.picture:
            self._sharp = snapshot
            self.changed.emit()

    def draw_under(self, pencil: Pencil) -> None:
        painter, view = pencil.painter, pencil.view
        if view != self._view:
            self._view = view
            self._settled.start()
        if self._overview is None:
            return
        pencil.tints = self._stale or self._overview.picture.contour is None
        painter.save()
        painter.setOpacity(0.3 if self._stale else 1.0)
        painter.setRenderHint(painter.RenderHint.Antialiasing, False)
        if self._sharp:
            place = self._sharp.rectangle(view)
            painter.drawImage(place, self._sharp.image)
            whole = self._canvas.rect()
            painter.setClipRegion(
                QRegion(whole) - QRegion(place.intersected(QRectF(whole)).toRect())
            )
        painter.drawImage(self._overview.rectangle(view), self._overview.image)
        painter.restore()

    def draw_over(self, pencil: Pencil) -> None:
        pencil.painter.setOpacity(0.35 if self._stale else 1.0)
        for mark in self._marks:
            mark(pencil)
        pencil.painter.setOpacity(1.0)

    def draw_legend(self, pencil: Pencil) -> None:
        painter, theme, picture = pencil.painter, pencil.theme, self.picture
        x0, _, x1, y1 = pencil.view.bounds
        if self._stale:
            text = "  Out of date: the model has changed since these results. Press F5.  "
            pencil.text(
                ((x0 + x1) / 2, y1), text, theme.base, (0, 6), backing=theme.caution, always=True
            )
        elif picture and picture.contour:
            text = f"{picture.contour.title}  ·  {picture.contour.subtitle}"
            pencil.text(
                (x0, y1), text, theme.text, (6, 6), backing=faded(theme.paper, 220), always=True
            )
        if picture is None or picture.scale is None:
            return
        from ....report.scale import band_labels

        scale, labels = picture.scale, band_labels(picture.scale)
        step = float(np.clip((pencil.view.height - 80) / len(labels), 11, 20))
        left, top = pencil.view.width - LEGEND_WIDTH + 22, 46.0
        painter.setPen(QColor(theme.border))
        painter.setBrush(faded(theme.base, 235))
        painter.drawRoundedRect(
            QRectF(left - 10, 10, LEGEND_WIDTH - 22, 30 + step * len(labels)), 5, 5
        )
        painter.setPen(QColor(theme.text))
        painter.drawText(QRectF(left, 14, 80, 20), Align.AlignVCenter, scale.label)
        for index, text in enumerate(reversed(labels)):
            y = top + index * step
            if index < len(scale.colours):
                painter.fillRect(QRectF(left, y, 18, step), QColor(scale.colours[-1 - index]))
            painter.drawText(QRectF(left + 24, y - 10, 60, 20), Qt.AlignmentFlag.AlignVCenter, text)


def _overview(
    results: "Results | None",
    field: str,
    case: str,
    mat: float,
    units: UnitSystem,
    mesh_colour: QColor | None,
) -> Snapshot | None:
    if results is None:
        return None
    from ....engine.views.contours import contour
    from ....engine.views.service import SERVICE_CONTOURS, cases_with
    from ....report.scale import scale_for

    if field in SERVICE_CONTOURS and case not in cases_with(results, field):
        case = ""  # the subtitle names the one that is shown
    try:
        shown = (
            contour(results, field, None if field in FIELDS else case or None, mat)
            if field
            else None
        )
    except InputError:
        shown = None  # such as steel with no strength combination, which the messages explain
    picture = FieldPicture(
        results.mesh, shown, scale_for(shown, units) if shown else None, mesh_colour
    )
    bounds = (*results.mesh.xy.min(axis=0), *results.mesh.xy.max(axis=0))
    picture.value_at(np.zeros(2))  # so that its index is built here, not under the mouse
    return picture.render(_OVERVIEW.fitted(bounds, margin=2), 1.0)
