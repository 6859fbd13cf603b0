"""Takes a table of column loads, pasted or from a file, and shows what it would add."""

from PySide6.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from ....files.column_loads import Mark, add_column_loads
from ....files.imported import Imported
from ....model.errors import InputError
from ..state.document import Document
from ..widgets.common import CheckedDialog, column, label, row, sentence

_MARKS: dict[str, Mark | None] = {"As the numbers show": None, "Point": ".", "Comma": ","}


def account(imported: Imported) -> str:
    parts = {"Read": imported.read, "Assumed": imported.assumed, "Left out": imported.skipped}
    return "\n".join("\n  • ".join((title, *lines)) for title, lines in parts.items() if lines)


class LoadsDialog(CheckedDialog):
    def __init__(self, parent: QWidget, document: Document, text: str) -> None:
        self._document = document
        self.table, self.notes = QPlainTextEdit(), QPlainTextEdit(readOnly=True)
        self.decimal = QComboBox()
        self.decimal.addItems(list(_MARKS))
        self.table.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.table.setTabStopDistance(110)
        self.table.setPlainText(text)
        patterns = ", ".join(pattern.name for pattern in document.model.patterns)
        hint = f"Headings: Column (or X and Y), then {patterns}; or Column, Pattern, Force, Mx, My."
        body = column(
            label(hint, "hint", wrap=True),
            self.table,
            row(label("Decimal mark"), self.decimal, None),
            self.notes,
        )
        super().__init__(parent, "Column loads", body, self._apply)
        self.table.textChanged.connect(self._refresh)
        self.decimal.activated.connect(lambda _: self._refresh())
        self.resize(640, 520)
        self._refresh()

    def _imported(self) -> Imported:
        mark = _MARKS[self.decimal.currentText()]
        return add_column_loads(self.table.toPlainText(), self._document.model, mark)

    def _refresh(self) -> None:
        try:
            self.notes.setPlainText(account(self._imported()))
        except InputError as error:
            self.notes.setPlainText(sentence(error))

    def _apply(self) -> None:
        self._document.edit("Column loads", self._imported().model)
