"""Asks for the units, the code and the sizes of a new model."""

from collections.abc import Callable

from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from ....design.codes import CODES
from ....model.editing.templates import TEMPLATES, blank
from ....model.model import Model
from ....model.units import SYSTEMS, UnitSystem, unit
from ..widgets.common import CheckedDialog


class NewDialog(CheckedDialog):
    """`made` gets the model, and whether it is still to have its tendons laid out."""

    def __init__(
        self, parent: QWidget, with_template: bool, made: Callable[[Model, bool], None]
    ) -> None:
        body = QWidget()
        super().__init__(
            parent, "New from template" if with_template else "Blank sheet", body, self._make
        )
        self._made, self._form = made, QFormLayout(body)
        self.template, self.units, self.code = QComboBox(), QComboBox(), QComboBox()
        self.entries: dict[str, QLineEdit] = {}
        self.units.addItems(SYSTEMS)
        for code in CODES.values():
            self.code.addItem(code.title, code.name)
        if with_template:
            self.template.addItems(list(TEMPLATES))
            self._form.addRow("Floor", self.template)
        self._form.addRow("Units", self.units)
        self._form.addRow("Code", self.code)
        self._fixed_rows = self._form.rowCount()
        self.template.currentIndexChanged.connect(self._fill)
        self.units.currentIndexChanged.connect(self._fill)
        self.setMinimumWidth(400)
        self._fill()

    @property
    def _system(self) -> UnitSystem:
        return SYSTEMS[self.units.currentIndex()]

    def _fill(self) -> None:
        while self._form.rowCount() > self._fixed_rows:
            self._form.removeRow(self._fixed_rows)
        self.entries = {}
        template = TEMPLATES.get(self.template.currentText())
        for entry in template.entries if template else ():
            self.entries[entry.key] = QLineEdit(entry.default(self._system))
            self._form.addRow(
                f"{entry.label} ({unit(entry.quantity, self._system).label})",
                self.entries[entry.key],
            )

    def _make(self) -> None:
        model = blank(self._system, self.code.currentData())
        if template := TEMPLATES.get(self.template.currentText()):
            model = template.from_texts(
                model, {key: line.text() for key, line in self.entries.items()}
            )
        self._made(model, bool(template and template.with_tendons))
