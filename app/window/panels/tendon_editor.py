"""The selected tendon in elevation: the concrete around it, handles to drag, and its force."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from ....model.arrays import Floats
from ....model.errors import InputError
from ....model.tendon import Tendon
from ....model.units import INCH, plain, show, unit
from ....tendons.cables import Cable, cable_of, placement_faults
from ....tendons.draping import draped
from ....tendons.profile import control_points
from ..plan.viewport import Align, path_of, pen
from ..state.document import Document
from ..widgets import theme
from ..widgets.common import column, label, sentence

_MARGIN, _REACH = 24, 9


def with_height(tendon: Tendon, handle: int, height: float) -> Tendon:
    """The tendon with one handle at a new height above the soffit, in mm. Handles are numbered
    along it: each span's start, then its middle, and last the far anchorage."""
    spans = []
    for index, span in enumerate(tendon.spans):
        heights = (height if 2 * index + k == handle else h for k, h in enumerate(span.heights))
        spans.append(replace(span, heights=tuple(heights)))
    return replace(tendon, spans=tuple(spans))


class Elevation(QWidget):
    def __init__(self, editor: "TendonEditor", document: Document) -> None:
        super().__init__()
        self._editor, self._document = editor, document
        self._held: int | None = None
        self.setMinimumSize(300, 110)
        document.selection_changed.connect(self._let_go)  # an undo may take the handle away

    def _let_go(self) -> None:
        self._held = None

    def _handles(self, tendon: Tendon) -> Floats:
        """(handles, 3) the distance, the soffit and the height of each."""
        distances, soffit = control_points(self._document.model, tendon)
        table = np.stack([distances, soffit, [span.heights for span in tendon.spans]], axis=2)
        return np.vstack([table[:, :2].reshape(-1, 3), table[-1, 2]])

    def _frame(self, cable: Cable) -> tuple[Floats, Floats]:
        """The scale and shift from distance and level to pixels."""
        low, high = cable.profile.soffit.min(), cable.profile.top.max()
        across = (self.width() - 2 * _MARGIN) / cable.profile.s[-1]
        down = -(0.64 * self.height() - 14) / (high - low)
        return np.array([across, down]), np.array([_MARGIN, 14 - high * down])

    def handle_points(self) -> Floats:
        if not (shown := self._editor.shown):
            return np.empty((0, 2))
        (scale, shift), (s, soffit, height) = self._frame(shown[1]), self._handles(shown[0]).T
        return np.asarray(np.column_stack([s, soffit + height]) * scale + shift)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        away = np.abs(self.handle_points() - [event.position().x(), event.position().y()]).max(1)
        self._held = int(away.argmin()) if (away <= _REACH).any() else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None and (shown := self._editor.shown):
            scale, shift = self._frame(shown[1])
            height = (event.position().y() - shift[1]) / scale[1]
            height -= self._handles(shown[0])[self._held, 1]
            step = INCH / 8 if self._document.model.units == "US" else 5.0
            height = min(max(round(height / step) * step, -1000), 10_000)
            self._editor.show_tendon(with_height(shown[0], self._held, height))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held is not None and (shown := self._editor.shown):
            self._editor.commit("Drag tendon profile", shown[0])
        self._let_go()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (shown := self._editor.shown):
            return
        (tendon, cable), colours, units = shown, theme.current(), self._document.model.units
        profile, (scale, shift) = cable.profile, self._frame(cable)
        top, soffit, line = (
            np.column_stack([profile.s, z]) * scale + shift
            for z in (profile.top, profile.soffit, profile.z)
        )
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(colours.base))
            concrete = path_of([np.vstack([top, soffit[::-1]])], closed=True)
            painter.fillPath(concrete, theme.faded(colours.support, 60))
            painter.strokePath(concrete, pen(colours.faint))
            painter.strokePath(path_of([line]), pen(colours.accent, 2))
            painter.setPen(QColor(colours.text))
            painter.setBrush(QColor(colours.paper))
            middle = (top[:, 1].min() + soffit[:, 1].max()) / 2
            for (x, y), height in zip(
                self.handle_points(), self._handles(tendon)[:, 2], strict=True
            ):
                painter.drawEllipse(QPointF(x, y), 4, 4)
                box = QRectF(x - 30, y + (4 if y < middle else -20), 60, 16)
                painter.drawText(
                    box, Align.AlignCenter, plain(height / unit("section", units).size, 3)
                )
            forces = tendon.area * np.array([cable.stresses.transfer, cable.stresses.final])
            band = (self.height() - 18, 0.64 * self.height() + 6)
            for name, force in zip(("At transfer", "Final"), forces, strict=True):
                y = np.interp(force, (forces.min() - 1, forces.max() + 1), band)
                style = Qt.PenStyle.SolidLine if name == "Final" else Qt.PenStyle.DashLine
                painter.strokePath(
                    path_of([np.column_stack([line[:, 0], y])]), pen(colours.load, 1.4, style)
                )
                least, most = (show(f, "force", units, 3) for f in (force.min(), force.max()))
                text = f"{name}: {least} to {most}"
                side = Align.AlignRight if name == "Final" else Align.AlignLeft
                box = QRectF(_MARGIN, band[0] + 1, self.width() - 2 * _MARGIN, 16)
                painter.drawText(box, side | Align.AlignVCenter, text)


class TendonEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.shown: tuple[Tendon, Cable] | None = None
        self.verdict, self.elevation = label(role="hint", wrap=True), Elevation(self, document)
        self.drape = QPushButton("Greatest drape")
        side = column(self.verdict, None, self.drape)
        side.setFixedWidth(210)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addWidget(side)
        layout.addWidget(self.elevation, 1)
        self.drape.clicked.connect(self._drape)
        document.selection_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        chosen = self._document.selected
        self.show_tendon(chosen[0] if len(chosen) == 1 and isinstance(chosen[0], Tendon) else None)

    def show_tendon(self, tendon: Tendon | None) -> None:
        model, self.shown = self._document.model, None
        text, bad = "Select one tendon to see and drag its profile.", False
        if tendon:
            try:
                self.shown = tendon, cable_of(model, tendon)
                faults = [n.text for n in placement_faults(model, tendon, self.shown[1].profile)]
            except InputError as error:
                faults = [str(error)]
            good = f"{tendon.label}: cover and radius are in order. Heights are above the soffit"
            text, bad = sentence(". ".join(faults) or good) + ".", bool(faults)
        self.verdict.setText(text)
        self.verdict.setStyleSheet(f"color: {theme.current().fail}" if bad else "")
        self.drape.setEnabled(tendon is not None)
        self.elevation.update()

    def commit(self, text: str, tendon: Tendon) -> None:
        self._document.change_selected(text, lambda _: tendon)

    def _drape(self) -> None:
        if isinstance(tendon := self._document.selected[0], Tendon):
            try:
                self.commit("Drape tendon", draped(self._document.model, tendon))
            except InputError as error:
                self.verdict.setText(sentence(error))
