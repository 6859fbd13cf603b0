"""The first page, and the dialog that makes a new model."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QToolButton,
    QWidget,
)

from ...design.codes import CODES
from ...model.editing.templates import TEMPLATES, blank
from ...model.model import Model
from ...model.units import SYSTEMS, UnitSystem, unit
from ...resources import examples
from .widgets.common import CheckedDialog, column, label, row, sentence


class StartPage(QWidget):
    example_chosen = Signal(Path)
    recent_chosen = Signal(Path)

    def __init__(self, actions: list[QAction]) -> None:
        super().__init__()
        self.buttons = [QToolButton() for _ in actions]
        for button, action in zip(self.buttons, actions, strict=True):
            button.setDefaultAction(action)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setIconSize(QSize(40, 40))
            button.setFixedSize(200, 100)
        self.examples, self.recent = QListWidget(), QListWidget()
        for path in examples():
            self._add(
                self.examples, sentence(path.stem.replace("-", " ")).replace(" us", " (US)"), path
            )
        for listing, signal in (
            (self.examples, self.example_chosen),
            (self.recent, self.recent_chosen),
        ):
            listing.setFixedHeight(220)
            listing.setSpacing(2)
            listing.setCursor(Qt.CursorShape.PointingHandCursor)
            listing.itemClicked.connect(
                lambda item, signal=signal: signal.emit(item.data(Qt.ItemDataRole.UserRole))
            )
        lists = row(
            column(label("Examples", "heading"), self.examples),
            column(label("Recent", "heading"), self.recent),
        )
        page = column(
            None,
            label("Slabwright", "title"),
            label("Finite-element analysis and design of concrete slabs\n", "hint"),
            row(*self.buttons),
            label(),
            lists,
            label("You can also drop a file on this window.", "hint"),
            None,
        )
        page.setFixedWidth(620)
        QHBoxLayout(self).addWidget(page)

    def list_recent(self, paths: list[Path]) -> None:
        self.recent.clear()
        for path in paths:
            self._add(self.recent, f"{path.name}  —  {path.parent}", path)

    @staticmethod
    def _add(listing: QListWidget, text: str, path: Path) -> None:
        QListWidgetItem(text, listing).setData(Qt.ItemDataRole.UserRole, path)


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
