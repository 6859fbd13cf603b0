"""The controls that choose what the views show."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QListWidget, QListWidgetItem, QToolBar

from ....design.loading.wood_armer import FIELDS
from ....model import units
from ..state.document import Document
from ..state.view_settings import MODEL_LAYERS, RESULT_LAYERS, Display
from ..widgets.common import label, sentence

Role = Qt.ItemDataRole


class Layers(QListWidget):
    def __init__(self, display: Display) -> None:
        super().__init__()
        self._display = display
        self.setFrameShape(QListWidget.Shape.NoFrame)
        for heading, layers in (("Model", MODEL_LAYERS), ("Results", RESULT_LAYERS)):
            QListWidgetItem(heading, self).setFlags(Qt.ItemFlag.NoItemFlags)
            for layer in layers:
                QListWidgetItem(sentence(layer.replace("_", " ")), self).setData(
                    Role.UserRole, layer
                )
        self._refresh()
        self.itemChanged.connect(self._toggled)
        display.changed.connect(self._refresh)

    def _refresh(self) -> None:
        for item in map(self.item, range(self.count())):
            if layer := item.data(Role.UserRole):
                hidden = layer in self._display.hidden
                item.setCheckState(Qt.CheckState.Unchecked if hidden else Qt.CheckState.Checked)

    def _toggled(self, item: QListWidgetItem) -> None:
        self._display.show_layer(
            item.data(Role.UserRole), item.checkState() == Qt.CheckState.Checked
        )


class ResultBar(QToolBar):
    def __init__(self, document: Document, display: Display) -> None:
        super().__init__("Results", movable=False)
        self.setObjectName("Results")
        self._document, self._display = document, display
        self.field, self.case, self.diagram = (QComboBox(maxVisibleItems=30) for _ in range(3))
        self.mat, self._mat_unit = QLineEdit(placeholderText="none"), label(role="hint")
        self.mat.setFixedWidth(60)
        for text, control, tip, width in (
            ("Contour", self.field, "The field to contour", 26),
            ("Case", self.case, "The load case. Steel is always the envelope", 12),
            ("Diagrams", self.diagram, "Diagrams along the strips or beams, on the plan", 11),
            (
                "Base mat",
                self.mat,
                "Show only the steel needed beyond this, such as 393 or 10@200",
                0,
            ),
        ):
            self.addWidget(label(f"  {text} ", "hint"))
            self.addWidget(control)
            control.setToolTip(tip)
            if isinstance(control, QComboBox):
                control.setSizeAdjustPolicy(
                    QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
                )
                control.setMinimumContentsLength(width - 3)
                control.activated.connect(self._chosen)
        self.addWidget(self._mat_unit)
        self.diagram.addItem("None", "")
        for layer in ("A", "B", "beams"):
            for kind in ("moment", "shear", "steel"):
                self.diagram.addItem(f"{kind.capitalize()} {layer}", f"{kind} {layer}")
        self.mat.editingFinished.connect(self._mat_typed)
        document.results_changed.connect(self._list)
        for signal in (document.model_changed, display.changed):
            signal.connect(self._refresh)
        self._list()

    def _list(self) -> None:
        results = self._document.results
        self.setEnabled(results is not None)
        self.field.clear()
        self.case.clear()
        self.field.addItem("None", "")
        self.case.addItem("Default", "")
        if results is not None:
            from ....engine.views.contours import contours_of

            for name, title in contours_of(results).items():
                self.field.addItem(title, name)
            for name in ("peak", "max", "min") if results.strength else ():
                self.case.addItem(f"Strength {name}", name)
            for name in results.cases.names:
                self.case.addItem(name, name)
            if self.field.findData(self._display.field) < 0:
                self._display.set(field="w")
        if self.case.findData(self._display.case) < 0:
            self._display.set(case="")
        self._refresh()

    def _refresh(self) -> None:
        display = self._display
        for box, value in (
            (self.field, display.field),
            (self.case, display.case),
            (self.diagram, display.diagram),
        ):
            box.setCurrentIndex(max(box.findData(value), 0))
        name, size = units.unit("steel_per_width", self._document.model.units)
        self._mat_unit.setText(f" {name}")
        self._mat_unit.setStyleSheet("")
        self.mat.setText(units.plain(display.mat / size) if display.mat else "")
        self.mat.setEnabled(display.field in FIELDS)

    def _chosen(self) -> None:
        field, case, diagram = (box.currentData() for box in (self.field, self.case, self.diagram))
        self._display.set(field=field, case=case, diagram=diagram)

    def _mat_typed(self) -> None:
        if self.mat.isModified():
            try:
                self._display.set(
                    mat=units.parse_mat(self.mat.text() or "0", self._document.model.units)
                )
                self._refresh()
            except ValueError as error:
                self._mat_unit.setText(f" {error}")
                self._mat_unit.setStyleSheet("color: #d92d3a")
