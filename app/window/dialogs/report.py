"""Asks what the report is to hold."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from ....model.units import UnitSystem
from ....report.sections import SECTIONS
from ..widgets.common import CheckedDialog, column, label


class ReportDialog(CheckedDialog):
    def __init__(
        self, parent: QWidget, units: UnitSystem, write: Callable[[list[str], str], None]
    ) -> None:
        self.boxes = {name: QCheckBox(title) for name, title in SECTIONS.items()}
        self.paper = QComboBox()
        self.paper.addItems(["A4", "Letter"])
        self.paper.setCurrentText("Letter" if units == "US" else "A4")
        for box in self.boxes.values():
            box.setChecked(True)
        hint = label("The verdict, and what was not checked, are always printed.", "hint")

        def finish() -> None:
            write([n for n, box in self.boxes.items() if box.isChecked()], self.paper.currentText())

        super().__init__(parent, "Report", column(*self.boxes.values(), self.paper, hint), finish)
