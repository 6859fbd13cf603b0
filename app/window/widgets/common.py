"""Small widgets that several panels use."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QTableView,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from ....model.errors import InputError


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label of plain text, never markup, as it may hold a name that a user typed."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    return made


def sentence(text: object) -> str:
    return str(text)[:1].upper() + str(text)[1:]


def _filled(layout: QBoxLayout, parts: tuple[QWidget | None, ...], margin: int) -> QWidget:
    made = QWidget()
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        layout.addWidget(part) if part else layout.addStretch()
    made.setLayout(layout)
    return made


def row(*parts: QWidget | None, margin: int = 0) -> QWidget:
    """A widget that holds the parts side by side. None stands for stretching space."""
    return _filled(QHBoxLayout(), parts, margin)


def column(*parts: QWidget | None, margin: int = 0) -> QWidget:
    return _filled(QVBoxLayout(), parts, margin)


def tool_bar(name: str) -> QToolBar:
    bar = QToolBar(name, movable=False, iconSize=QSize(20, 20))
    bar.setObjectName(name)  # the saved layout goes by it
    return bar


def ask(parent: QWidget, title: str, text: str, *choices: str) -> str:
    """Show a message and return the button chosen. The first is the default, and closing the box
    gives the last."""
    box = QMessageBox(
        QMessageBox.Icon.Question if choices else QMessageBox.Icon.Warning,
        title,
        text,
        parent=parent,
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [
        box.addButton(each, QMessageBox.ButtonRole.ActionRole) for each in choices or ("OK",)
    ]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = box.clickedButton()
    box.deleteLater()
    return (chosen or buttons[-1]).text()


class CheckedDialog(QDialog):
    """Stays open, and says why, until `finish` accepts what was typed."""

    def __init__(
        self, parent: QWidget, title: str, body: QWidget, finish: Callable[[], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._finish, self.error = finish, label(role="error", wrap=True)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for part in (body, self.error, buttons):
            layout.addWidget(part)

    def accept(self) -> None:
        try:
            self._finish()
        except InputError as error:
            self.error.setText(sentence(error))
        else:
            super().accept()


class CopyableTable(QTableView):
    """A table whose selection copies to a spreadsheet."""

    def __init__(self, *, with_headings: bool) -> None:
        super().__init__()
        self._with_headings = with_headings
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setResizeContentsPrecision(60)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        model, cells = self.model(), self.selectedIndexes()
        rows = sorted({cell.row() for cell in cells}) or range(model.rowCount())
        columns = sorted({cell.column() for cell in cells}) or range(model.columnCount())
        lines = [[model.index(r, c).data(Qt.ItemDataRole.EditRole) for c in columns] for r in rows]
        if self._with_headings and len(rows) > 1:
            lines.insert(0, [model.headerData(c, Qt.Orientation.Horizontal) for c in columns])
        QApplication.clipboard().setText(
            "".join("\t".join(map(_cell, line)) + "\n" for line in lines)
        )


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    text = "" if value is None else str(value)
    # A spreadsheet would take these for a formula; a space in front keeps them text.
    is_formula = text[:1] in ("=", "@", "+", "-") and not text[1:2].isdigit()
    return f" {text}" if is_formula else text
