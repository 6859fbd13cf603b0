"""The result tables."""

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ....model.units import plain
from ..state.document import Document
from ..widgets import theme
from ..widgets.common import CopyableTable, label, row
from .data_tables import Index, Role
from .hand_marks import untick_for_old_results, waiting

if TYPE_CHECKING:
    from ....engine.views.tables import Table

_TOP = QModelIndex()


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
    check_chosen = Signal(object)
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
        self.hand.toggled.connect(self._hand_toggled)
        document.opened.connect(partial(untick_for_old_results, self.hand, document))
        layout.addWidget(row(self.choice, copy, self.hand, self._note, None))
        layout.addWidget(self.grid)
        copy.clicked.connect(self.grid.copy)
        self.choice.currentIndexChanged.connect(self._show_table)
        self.grid.doubleClicked.connect(self._go)
        for signal in (document.results_changed, document.model_changed):
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _hand_toggled(self, is_wanted: bool) -> None:
        def show_overview() -> None:
            self._refresh()
            self.choice.setCurrentText("Hand methods")

        if is_wanted:
            self._document.when_up_to_date(show_overview)
        else:
            self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        document, chosen = self._document, self.choice.currentText()
        self._tables = []
        if document.results:
            from ....engine.views.tables import result_tables

            self._tables = result_tables(document.results, document.model.units)
            if self.hand.isChecked() and document.results.is_current:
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
        if table is None:
            return
        chosen = self._model.order[index.row()]
        if at := table.places[chosen]:
            self.place_chosen.emit(*at)
        if table.checks and table.checks[chosen]:
            self.check_chosen.emit(table.checks[chosen])
        elif at:
            self.row_chosen.emit(str(table.rows[chosen][0]), *at)
