"""What the window asks before an import, and shows after it."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QInputDialog,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ....files.imported import Imported
from ..widgets import common as widgets


def ask_storey(parent: QWidget, storeys: list[str]) -> str | None:
    name, chosen = QInputDialog.getItem(parent, "Open", "Storey to import:", storeys, 0, False)
    return name if chosen else None


class AccountDialog(QDialog):
    """Lists what an import read, assumed and left out. The caller connects the `clear` button."""

    def __init__(self, parent: QWidget, title: str, imported: Imported) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QTextBrowser()
        self.text.setHtml(
            "".join(
                f"<h4>{heading}</h4><ul>{''.join(f'<li>{escape(x)}</li>' for x in lines)}</ul>"
                for heading, lines in imported.account().items()
                if lines
            )
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok)
        buttons.accepted.connect(self.accept)
        self.clear = buttons.addButton("Clear notes", QDialogButtonBox.ButtonRole.ResetRole)
        self.clear.setAutoDefault(False)
        self.clear.setEnabled(bool(imported.model.import_notes))
        self.clear.clicked.connect(self.accept)
        hint = "Every run repeats what was assumed and left out, until the notes are cleared."
        layout = QVBoxLayout(self)
        for part in (self.text, widgets.label(hint, wrap=True), buttons):
            layout.addWidget(part)
        self.resize(720, 520)
