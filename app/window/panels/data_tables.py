"""The Data tab: the model's settings and lists as tables that take a paste from a spreadsheet."""

import csv
import html
import io
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHBoxLayout,
    QListWidget,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from ....model.editing import edits
from ....model.errors import InputError
from ....model.model import Model
from ....model.service import Deflection
from ..state.document import Document
from ..widgets import theme
from ..widgets.common import CopyableTable, column, label, row, sentence
from .table_cells import SHEETS, DataSheet, ListSheet

Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
Role = Qt.ItemDataRole


class _SheetModel(QAbstractTableModel):
    def __init__(self, tab: "DataTab") -> None:
        super().__init__(tab)
        self._tab = tab
        self.sheet: DataSheet = SHEETS[0](tab.document.model)

    def show(self, sheet: DataSheet) -> None:
        old = self.sheet
        same = (old.title, old.columns, len(old.rows)) == (
            sheet.title,
            sheet.columns,
            len(sheet.rows),
        )
        if same and sheet.rows:
            self.sheet = sheet  # the cursor stays where it is
            self.dataChanged.emit(
                self.index(0, 0), self.index(len(old.rows) - 1, len(old.columns) - 1)
            )
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(old.rows) - 1)
        else:
            self.beginResetModel()
            self.sheet = sheet
            self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return len(self.sheet.rows)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self.sheet.columns)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        names = self.sheet.columns if orientation == Qt.Orientation.Horizontal else self.sheet.rows
        return names[section] if role == Role.DisplayRole and section < len(names) else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole, Role.EditRole, Role.ForegroundRole):
            return None
        cell = self.sheet.cell(index.row(), index.column())
        if role == Role.ForegroundRole:
            return None if cell.text else QColor(theme.current().faint)
        if role == Role.ToolTipRole:
            return f"<p>{html.escape(cell.blank_means)}</p>" if len(cell.blank_means) > 30 else None
        return cell.text if role == Role.EditRole else cell.text or cell.blank_means

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        same = value == self.data(index, Role.EditRole)
        return same or self._tab.enter(index.row(), index.column(), [[str(value)]])


class _Choices(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model: Any = index.model()
        if choices := model.sheet.cell(index.row(), index.column()).choices:
            box = QComboBox(parent)
            box.addItems(choices)
            box.activated.connect(lambda: self.commitData.emit(box))
            return box
        return super().createEditor(parent, option, index)


class _PasteGrid(CopyableTable):
    pasted = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.pasted.emit()
        else:
            super().keyPressEvent(event)


class DataTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.names = QListWidget()
        self.names.addItems([make(document.model).title for make in SHEETS])
        self.names.setFixedWidth(self.names.sizeHintForColumn(0) + 30)
        self.names.setSpacing(2)
        self._table = _SheetModel(self)
        self.grid = _PasteGrid(with_headings=False)
        self.grid.setModel(self._table)
        self.grid.clicked.connect(self._select)
        self.grid.setItemDelegate(_Choices(self))
        self.error, self._hint = label(role="error", wrap=True), label(role="hint", wrap=True)
        self.add, self.remove = QPushButton("Add row"), QPushButton("Delete rows")
        self.generate = QPushButton("List the code's combinations")
        layout = QHBoxLayout(self)
        layout.addWidget(self.names)
        buttons = row(self.add, self.remove, self.generate, None)
        layout.addWidget(column(buttons, self.error, self.grid, self._hint))

        self.names.currentRowChanged.connect(self._refresh)
        self.grid.pasted.connect(self._paste)
        self.add.clicked.connect(lambda: self.enter(len(self._table.sheet.rows), 0, [[]]))
        self.remove.clicked.connect(self._remove)
        self.generate.clicked.connect(lambda: self._apply("List combinations", self._generated))
        document.model_changed.connect(self._refresh)
        self.names.setCurrentRow(0)

    def show_sheet(self, title: str) -> None:
        self.names.setCurrentItem(self.names.findItems(title, Qt.MatchFlag.MatchExactly)[0])

    def enter(self, first_row: int, first_column: int, block: list[list[str]]) -> bool:
        """A block of cells, as one step of undo: all of it is taken, or none."""
        sheet = self._table.sheet
        text = f"Edit {sheet.title.lower()}"
        return self._apply(text, lambda: sheet.entered(first_row, first_column, block))

    def _apply(self, text: str, change: Callable[[], Model]) -> bool:
        try:
            self.document.edit(text, change())
        except InputError as error:
            self.error.setText(sentence(error))
            self.error.show()
            return False
        self.error.hide()
        return True

    def _refresh(self) -> None:
        sheet = SHEETS[self.names.currentRow()](self.document.model)
        resize = sheet.columns != self._table.sheet.columns or not self.isVisible()
        self._table.show(sheet)
        self.error.hide()
        self._hint.setText(f"{sheet.hint} Ctrl+V pastes cells from a spreadsheet.".strip())
        for button in (self.add, self.remove):
            button.setVisible(isinstance(sheet, ListSheet))
        self.generate.setVisible(sheet.title == "Combinations" and not sheet.rows)
        if resize:
            self.grid.resizeColumnsToContents()
            for index in range(len(sheet.columns)):
                least = 100 if len(sheet.columns) > 1 else 300
                self.grid.setColumnWidth(index, min(max(self.grid.columnWidth(index), least), 320))

    def _paste(self) -> None:
        text = io.StringIO(QApplication.clipboard().text(), newline="")
        block = [line for line in csv.reader(text, delimiter="\t") if any(map(str.strip, line))]
        if block and block[0][0].strip().casefold() in map(str.casefold, self._table.sheet.columns):
            del block[0]
        cells = self.grid.selectedIndexes()
        top = min((cell.row() for cell in cells), default=len(self._table.sheet.rows))
        self.enter(top, min((cell.column() for cell in cells), default=0), block)

    def _select(self, index: QModelIndex) -> None:
        """A deflection case has no shape to pick, and its stages are edited in its form."""
        sheet = self._table.sheet
        if isinstance(sheet, ListSheet) and sheet.kind is Deflection:
            self.document.select({edits.ref_to(sheet.items[index.row()])})

    def _remove(self) -> None:
        sheet = self._table.sheet
        if isinstance(sheet, ListSheet):
            refs = {edits.ref_to(sheet.items[cell.row()]) for cell in self.grid.selectedIndexes()}
            self._apply("Delete rows", lambda: edits.remove(sheet.model, refs))

    def _generated(self) -> Model:
        from ....design.design_basis import design_basis

        model = self.document.model
        return replace(model, combinations=design_basis(model).model.combinations)
