"""The list of messages, and the result tables."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ....model.units import plain
from ..state.document import Document
from ..widgets import theme
from ..widgets.common import CopyableTable, label, row, sentence
from .data_tables import Index, Role
from .hand_marks import waiting

if TYPE_CHECKING:
    from ....engine.views.tables import Table

_TOP = QModelIndex()
_LEVELS = {
    "fail": ("Fails", "close-circle", "fail"),
    "unchecked": ("Not checked", "help-circle", "unchecked"),
    "warning": ("Warning", "alert", "warning"),
}


class Messages(QListWidget):
    place_chosen = Signal(float, float)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._refusal = document, ""
        self.setWordWrap(True)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.itemClicked.connect(self._chosen)
        self.itemActivated.connect(self._chosen)
        document.results_changed.connect(self.refuse)
        document.model_changed.connect(self.refresh)

    def refuse(self, reason: str = "") -> None:
        self._refusal = reason
        self.refresh()

    def refresh(self) -> None:
        self.clear()
        results, colours = self._document.results, theme.current()
        if self._refusal:
            self._add(f"The run was refused. {sentence(self._refusal)}", "cancel", colours.fail)
        if results is None:
            self._add(
                "Press F5 to mesh, analyse and design the floor.",
                "information-outline",
                colours.faint,
            )
            return

        if self._document.is_stale:
            self._add(
                "These messages are for an earlier model. Press F5.", "history", colours.caution
            )
        elif results.status == "ok":
            self._add("Every check passes.", "check-circle", colours.ok)
        lines = [(c.status, c.reason, c.at) for c in results.checks if c.status != "ok"]
        for level, text, at in [*lines, *(("warning", n.text, n.at) for n in results.notices)]:
            word, icon, status = _LEVELS[level]
            self._add(f"{word}: {text}", icon, colours.status(status), at)
        self._add(
            f"Never checked: {'; '.join(results.out_of_scope)}.",
            "information-outline",
            colours.faint,
        )

    def _add(self, text: str, icon: str, colour: str, at: tuple[float, ...] = ()) -> None:
        item = QListWidgetItem(theme.icon(icon, colour), text, self)
        item.setData(Role.UserRole, list(map(float, at)))

    def _chosen(self, item: QListWidgetItem) -> None:
        if at := item.data(Role.UserRole):
            self.place_chosen.emit(*at)


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table: Table | None = None
        self.order: list[int] = []

    def show(self, table: "Table | None") -> None:
        self.beginResetModel()
        self.table, self.order = table, list(range(len(table.rows) if table else 0))
        self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self.table.headings) if self.table else 0

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
        return self.table.headings[section] if self.table and wanted else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        value = self.table.rows[self.order[index.row()]][index.column()] if self.table else None
        if isinstance(value, bool):
            value = "yes" if value else "no"
        if role == Role.DisplayRole and isinstance(value, float):
            return plain(round(value, 6))
        if role == Role.TextAlignmentRole and isinstance(value, int | float):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if (
            role == Role.ForegroundRole
            and self.headerData(index.column(), Qt.Orientation.Horizontal) == "Status"
        ):
            return QColor(theme.current().status(str(value)))
        return value if role in (Role.DisplayRole, Role.EditRole) else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if self.table and 0 <= column < self.columnCount():
            values = [line[column] for line in self.table.rows]
            blank = [index for index in self.order if values[index] is None]
            filled = [index for index in self.order if values[index] is not None]
            self.beginResetModel()
            self.order = (
                sorted(
                    filled, key=values.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder
                )
                + blank
            )
            self.endResetModel()


class ResultTables(QWidget):
    row_chosen = Signal(str, float, float)  # its first cell and its place
    place_chosen = Signal(float, float)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._tables = document, list["Table"]()
        self.choice, self._note = QComboBox(placeholderText="No results"), label(role="hint")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.grid, self._model = CopyableTable(with_headings=True), TableModel(self)
        self.grid.setModel(self._model)
        self.grid.verticalHeader().hide()
        self.grid.setSortingEnabled(True)
        copy = QPushButton("Copy")
        copy.setToolTip("Copy the selected cells, or the whole table, for a spreadsheet (Ctrl+C)")
        layout = QVBoxLayout(self)
        self.hand = QCheckBox("Hand methods")
        self.hand.toggled.connect(self._refresh)
        self.hand.toggled.connect(lambda: self.choice.setCurrentText("Hand methods"))
        layout.addWidget(row(self.choice, copy, self.hand, self._note, None))
        layout.addWidget(self.grid)
        copy.clicked.connect(self.grid.copy)
        self.choice.currentIndexChanged.connect(self._show_table)
        self.grid.doubleClicked.connect(self._go)
        for signal in (document.results_changed, document.model_changed):
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        document, chosen = self._document, self.choice.currentText()
        self._tables = []
        if document.results:
            from ....engine.views.tables import result_tables

            self._tables = result_tables(document.results, document.model.units)
            if self.hand.isChecked():
                from ....engine.views.hand_checks import hand_checks

                with waiting():
                    self._tables += hand_checks(document.results).tables(document.model.units)
        self.choice.clear()
        self.choice.addItems([table.name for table in self._tables])
        self.choice.setCurrentIndex(max(self.choice.findText(chosen), 0))
        stale = "OUT OF DATE: the model has changed. Press F5."
        self._note.setText(
            stale
            if document.is_stale
            else "Click a heading to sort. Double-click a row for its place and calculation."
        )

    def _show_table(self, index: int) -> None:
        self._model.show(self._tables[index] if 0 <= index < len(self._tables) else None)
        self.grid.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.grid.resizeColumnsToContents()

    def _go(self, index: QModelIndex) -> None:
        table = self._model.table
        if table and (at := table.places[self._model.order[index.row()]]):
            self.place_chosen.emit(*at)
            self.row_chosen.emit(str(table.rows[self._model.order[index.row()]][0]), *at)
