"""Asks what a drawing's layers are, and shows what would come of the answers."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ....files.dxf.choices import ROLES, UNITS, Choices, guess, unit_warning
from ....files.dxf.drawing import Drawing, Layer
from ....files.dxf.reader import convert
from ....files.imported import Imported
from ....model import units
from ....model.errors import InputError
from ..plan.scene import Scene
from ..plan.underlay import Underlay
from ..plan.viewport import Pencil, Viewport
from ..widgets.common import CheckedDialog, column, label, row, sentence
from .loads import account

# Each size of `Choices`, with its title and quantity.
_SIZES = {
    "thickness": ("Slab thickness", "section"),
    "drop_thickness": ("Thickness at drops", "section"),
    "storey": ("Storey height", "length"),
    "beam_depth": ("Beam depth", "section"),
    "beam_width": ("Width of one-line beams", "section"),
    "wall_thickness": ("Width of one-line walls", "section"),
}


class Preview(QWidget):
    """The wheel zooms, a drag pans and a double click fits."""

    def __init__(self) -> None:
        super().__init__()
        self.underlay = Underlay()
        self.scene: Scene | None = None
        self._moved: Viewport | None = None
        self._held = QPointF()
        self.setMinimumSize(520, 340)

    def present(self, underlay: Underlay, scene: Scene | None) -> None:
        self.underlay, self.scene, self._moved = underlay, scene, None
        self.update()

    @property
    def view(self) -> Viewport:
        view = replace(self._moved or Viewport(), width=self.width(), height=self.height())
        bounds = self.scene.bounds if self.scene else self.underlay.bounds
        return view if self._moved or bounds is None else view.fitted(bounds)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            pencil = Pencil(painter, self.view)
            painter.fillRect(self.rect(), QColor(pencil.theme.paper))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.scene:
                self.scene.draw_ground(pencil)
            self.underlay.draw(pencil)
            if self.scene:
                self.scene.draw(pencil)
                self.scene.write(pencil)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._moved = self.view.zoomed(1.2 ** (event.angleDelta().y() / 120), event.position())
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._moved, self._held = self.view.panned(event.position() - self._held), event.position()
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.present(self.underlay, self.scene)


class _LayerDialog(CheckedDialog):
    """A choice for each layer with lines, and the unit, beside a preview."""

    def __init__(self, parent: QWidget, title: str, drawing: Drawing) -> None:
        self._drawing, self._guessed = drawing, guess(drawing)
        self._layers = [layer for layer in drawing.layers if layer.curves]
        self.preview, self.unit, self.notes = Preview(), QComboBox(), QPlainTextEdit(readOnly=True)
        self.warning = label(role="error", wrap=True)
        self.boxes = {layer.name: QComboBox() for layer in self._layers}
        settings, table = QWidget(), QTableWidget(len(self._layers), 3)
        self._form = QFormLayout(settings)
        self._form.addRow("Drawing unit", self.unit)
        table.setHorizontalHeaderLabels(["Layer", "Lines", "Use"])
        table.verticalHeader().hide()
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for index, layer in enumerate(self._layers):
            for place, text in enumerate((layer.name, str(len(layer.curves)))):
                item = QTableWidgetItem(text)
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                item.setToolTip(text)
                table.setItem(index, place, item)
            self._offer(self.boxes[layer.name], layer)
            table.setCellWidget(index, 2, self.boxes[layer.name])
        self.unit.addItems(list(UNITS))
        self.unit.setCurrentText(self._guessed.unit)
        for box in (self.unit, *self.boxes.values()):
            box.activated.connect(lambda _: self.refresh())
        side = column(table, settings)
        side.setFixedWidth(360)
        self.notes.setFixedHeight(130)
        body = row(side, column(self.preview, self.notes))
        super().__init__(parent, title, body, self._apply)
        self._form.addRow(self.warning)
        self.resize(1050, 660)

    def _offer(self, box: QComboBox, layer: Layer) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def _apply(self) -> None:
        raise NotImplementedError

    def _lines(self, layers: list[Layer]) -> Underlay:
        size = UNITS[self.unit.currentText()]
        curves = (curve.scaled(size) for layer in layers for curve in layer.curves)
        return Underlay(tuple(curve for curve in curves if len(curve.points) > 1))


class ImportDialog(_LayerDialog):
    def __init__(
        self, parent: QWidget, drawing: Drawing, commit: Callable[[Imported, Underlay], None]
    ) -> None:
        super().__init__(parent, f"Import {drawing.name}", drawing)
        self._commit = commit
        self._underlays: dict[str, Underlay] = {}
        self.sizes: dict[str, QLineEdit] = {}
        for key, (title, quantity) in _SIZES.items():
            # With its unit, so that it keeps its meaning when the drawing's unit is changed.
            text = units.show(getattr(self._guessed, key), quantity, self._guessed.system)
            self.sizes[key] = QLineEdit(text)
            self.sizes[key].editingFinished.connect(self.refresh)
            self._form.insertRow(len(self.sizes), title, self.sizes[key])
        self.refresh()

    def _offer(self, box: QComboBox, layer: Layer) -> None:
        box.addItems([role.capitalize() for role in ROLES])
        box.setCurrentIndex(ROLES.index(self._guessed.roles[layer.name]))

    def _choices(self) -> Choices:
        roles = {name: ROLES[box.currentIndex()] for name, box in self.boxes.items()}
        choices = replace(self._guessed, roles=roles, unit=self.unit.currentText())
        sizes: dict[str, Any] = {}
        for key, (title, quantity) in _SIZES.items():
            try:
                sizes[key] = units.parse(self.sizes[key].text(), quantity, choices.system)
            except ValueError as error:
                raise InputError(f"{title}: {error}") from None
        return replace(choices, **sizes)

    def _underlay(self) -> Underlay:
        if (unit := self.unit.currentText()) not in self._underlays:
            self._underlays[unit] = self._lines([each for each in self._layers if not each.hidden])
        return self._underlays[unit]

    def refresh(self) -> None:
        scene = None
        try:
            choices = self._choices()
            self.warning.setText(unit_warning(self._drawing, choices))
            imported = convert(self._drawing, choices)
            scene = Scene(imported.model, frozenset())
            self.notes.setPlainText(account(imported))
        except InputError as error:
            self.notes.setPlainText(sentence(error))
        self.preview.present(self._underlay(), scene)

    def _apply(self) -> None:
        self._commit(convert(self._drawing, self._choices()), self._underlay())


class UnderlayDialog(_LayerDialog):
    def __init__(
        self, parent: QWidget, drawing: Drawing, commit: Callable[[Underlay], None]
    ) -> None:
        super().__init__(parent, f"Trace {drawing.name}", drawing)
        self._commit = commit
        self.notes.hide()
        self.refresh()

    def _offer(self, box: QComboBox, layer: Layer) -> None:
        box.addItems(["Show", "Hide"])
        box.setCurrentText("Hide" if layer.hidden else "Show")

    def refresh(self) -> None:
        choices = replace(self._guessed, unit=self.unit.currentText())
        self.warning.setText(unit_warning(self._drawing, choices))
        shown = [each for each in self._layers if self.boxes[each.name].currentText() == "Show"]
        self.preview.present(self._lines(shown), None)

    def _apply(self) -> None:
        if not self.preview.underlay.curves:
            raise InputError("no lines are shown")
        self._commit(self.preview.underlay)
