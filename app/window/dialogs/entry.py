"""Asks for a few typed values."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from ..widgets.common import CheckedDialog, column, label


class EntryDialog(CheckedDialog):
    """An entry is a caption and its suggested text, or its choices. `finish` gets their texts."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        hint: str,
        entries: dict[str, str | Sequence[str]],
        finish: Callable[..., None],
    ) -> None:
        holder = QWidget()
        body = column(holder, label(hint, "hint", wrap=True))
        super().__init__(parent, title, body, lambda: finish(*self._texts()))
        form = QFormLayout(holder)
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        for caption, suggested in entries.items():
            if isinstance(suggested, str):
                self.editors[caption] = QLineEdit(suggested)
            else:
                self.editors[caption] = box = QComboBox()
                box.addItems(suggested)
            form.addRow(caption, self.editors[caption])

    def _texts(self) -> list[str]:
        editors = self.editors.values()
        return [e.text() if isinstance(e, QLineEdit) else e.currentText() for e in editors]
