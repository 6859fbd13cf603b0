"""The eight verdicts, each opening to its checks, and then the warnings."""

from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QKeyEvent
from PySide6.QtWidgets import (
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from ....design.checks import Check
from ..state.document import Document
from ..widgets import theme
from ..widgets.common import sentence
from .data_tables import Index

if TYPE_CHECKING:
    from ....engine.views.verdicts import ShownVerdict

_HEADINGS = {"Check": 27, "Status": 12, "Object": 13, "Utilisation": 10, "Case": 11, "Reason": 30}
NAME, STATUS, OBJECT, UTILISATION, CASE, REASON = range(len(_HEADINGS))
_PAGE = 200  # checks; the rest of a longer list waits for a click
_ICONS = {
    "ok": "check-circle",
    "reinforce": "plus-circle",
    "fail": "close-circle",
    "unchecked": "help-circle",
    "incomplete": "help-circle",
}


class _VerdictRow(QTreeWidgetItem):
    def __init__(self, verdict: "ShownVerdict") -> None:
        super().__init__()
        self.verdict = verdict


class _CheckRow(QTreeWidgetItem):
    def __init__(self, check: Check) -> None:
        super().__init__()
        self.check = check


class _MoreRow(QTreeWidgetItem):
    """Stands for the checks of a verdict that are not listed yet."""


class _TextRow(QTreeWidgetItem):
    """A sentence across all the columns."""

    def __init__(self, text: str, at: tuple[float, ...]) -> None:
        super().__init__([text])
        self.at = at


class _Wrapping(QStyledItemDelegate):
    """A tree does not tell its cells their width, so long text would be cut short."""

    def __init__(self, tree: QTreeWidget) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        tree, metrics = self._tree, self._tree.fontMetrics()
        row, height = tree.itemFromIndex(index), metrics.height()
        width = tree.columnWidth(index.column()) - 8
        if index.column() == NAME:
            if isinstance(row, _TextRow):
                width = tree.viewport().width()
            width -= 2 * tree.indentation() + tree.iconSize().width()
        if not isinstance(row, _VerdictRow):
            wrapped = Qt.TextFlag.TextWordWrap
            height = metrics.boundingRect(0, 0, width, 0, wrapped, index.data() or "").height()
        return QSize(width, max(height, metrics.height()) + 3)


class VerdictTree(QTreeWidget):
    place_chosen = Signal(float, float)
    check_chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._refusal = document, ""
        self._opened: set[str] = set()  # kinds, which stay open from run to run
        self._icons: dict[tuple[str, str], QIcon] = {}
        self.setHeaderLabels(list(_HEADINGS))
        for column, characters in enumerate(_HEADINGS.values()):
            self.setColumnWidth(column, characters * self.fontMetrics().horizontalAdvance("n"))
        self.setFrameShape(QTreeWidget.Shape.NoFrame)
        self.setWordWrap(True)
        self.setIconSize(QSize(14, 14))
        self.setIndentation(14)
        self.setExpandsOnDoubleClick(False)
        self.setItemDelegate(_Wrapping(self))
        self.header().sectionResized.connect(self.scheduleDelayedItemsLayout)
        self.itemExpanded.connect(self._open)
        self.itemCollapsed.connect(self._close)
        self.itemClicked.connect(self._chosen)
        document.opened.connect(self._opened.clear)
        document.results_changed.connect(self.refuse)
        document.model_changed.connect(self.refresh)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Not `itemActivated`, which on some desktops comes with each click as well.
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and (row := self.currentItem()):
            self._chosen(row)
        else:
            super().keyPressEvent(event)

    def refuse(self, reason: str = "") -> None:
        self._refusal = reason
        self.refresh()

    def refresh(self) -> None:
        self.clear()
        document, colours = self._document, theme.current()
        if self._refusal:
            self._say(f"The run was refused. {sentence(self._refusal)}", "cancel", colours.fail)
        if (results := document.results) is None:
            text = "Press F5 to mesh, analyse and design the floor."
            self._say(text, "information-outline", colours.faint)
            return
        from ....engine.views.verdicts import shown_verdicts

        if document.is_stale:
            text = "These verdicts are for an earlier model. Press F5."
            self._say(text, "history", colours.caution)
        for verdict in shown_verdicts(results):
            self._add_verdict(verdict)
        for notice in results.notices:
            self._say(f"Warning: {notice.text}", "alert", colours.caution, notice.at)
        text = f"Never checked: {'; '.join(results.out_of_scope)}."
        self._say(text, "information-outline", colours.faint)

    def _say(self, text: str, icon: str, colour: str, at: tuple[float, ...] = ()) -> None:
        row = _TextRow(text, at)
        row.setIcon(NAME, self._icon(icon, colour))
        self.addTopLevelItem(row)
        row.setFirstColumnSpanned(True)

    def _add_verdict(self, verdict: "ShownVerdict") -> None:
        from ....engine.views.verdicts import described

        row = _VerdictRow(verdict)
        row.setText(NAME, verdict.kind.capitalize())
        bold = self.font()
        bold.setBold(True)
        row.setFont(NAME, bold)
        self._show_status(row, verdict.status)
        if check := verdict.governing:
            self._show_figures(row, check)
            if check.status == "ok":
                text = f"{verdict.tally}. Governing: {check.name}"
            else:
                text = f"{verdict.tally}. {sentence(described(check))}"
            row.setText(REASON, text)
            row.setToolTip(REASON, f"<p>{escape(text)}</p>")
            row.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        self.addTopLevelItem(row)
        row.setExpanded(verdict.kind in self._opened)

    def _list_more(self, parent: _VerdictRow) -> None:
        """Add the verdict's next page of checks. None is made until it is opened."""
        from ....engine.views.verdicts import outcome

        checks, start = parent.verdict.checks, parent.childCount()
        rows: list[QTreeWidgetItem] = []
        for check in checks[start : start + _PAGE]:
            row = _CheckRow(check)
            row.setText(NAME, sentence(check.name))
            row.setText(REASON, sentence(check.reason))
            self._show_status(row, outcome(check))
            self._show_figures(row, check)
            rows.append(row)
        if rest := len(checks) - start - len(rows):
            rows.append(_MoreRow([f"… and {rest} more", "", "", "", "", "Click to list more"]))
        parent.addChildren(rows)

    def _show_status(self, row: QTreeWidgetItem, status: str) -> None:
        colours = theme.current()
        colour = colours.faint if self._document.is_stale else colours.status(status)
        row.setIcon(NAME, self._icon(_ICONS.get(status, "minus-circle-outline"), colour))
        row.setText(STATUS, status)
        row.setForeground(STATUS, QColor(colour))

    def _show_figures(self, row: QTreeWidgetItem, check: Check) -> None:
        from ....engine.views.verdicts import shown_utilisation

        row.setText(OBJECT, check.object)
        row.setToolTip(OBJECT, f"<p>{escape(check.title)}</p>")
        row.setText(UTILISATION, shown_utilisation(check))
        row.setText(CASE, check.combination)

    def _icon(self, name: str, colour: str) -> QIcon:
        if (name, colour) not in self._icons:
            self._icons[name, colour] = theme.icon(name, colour)
        return self._icons[name, colour]

    def _open(self, row: QTreeWidgetItem) -> None:
        if isinstance(row, _VerdictRow):
            self._opened.add(row.verdict.kind)
            if not row.childCount():
                self._list_more(row)

    def _close(self, row: QTreeWidgetItem) -> None:
        if isinstance(row, _VerdictRow):
            self._opened.discard(row.verdict.kind)

    def _chosen(self, row: QTreeWidgetItem) -> None:
        if isinstance(row, _VerdictRow):
            row.setExpanded(not row.isExpanded())
            if row.isExpanded():
                self.scrollToItem(row, QTreeWidget.ScrollHint.PositionAtTop)
        elif isinstance(row, _MoreRow) and isinstance(parent := row.parent(), _VerdictRow):
            parent.removeChild(row)
            self._list_more(parent)
        elif isinstance(row, _CheckRow):
            if row.check.at:
                self.place_chosen.emit(*row.check.at)
            self.check_chosen.emit(row.check)
        elif isinstance(row, _TextRow) and row.at:
            self.place_chosen.emit(*row.at)
