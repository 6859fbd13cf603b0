"""Edits a table inside an object, such as a slab's ribs, whose keys make sense only together."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QPushButton, QWidget

from ....model.base import Part
from ....model.model import Model
from ....model.tables.keys import Key, as_text, from_texts, keys_of
from ..widgets import field_labels as labels
from ..widgets.common import CheckedDialog, column, label


class PartDialog(CheckedDialog):
    """A list has a column of entries for each of its members. Blank ones are left out."""

    def __init__(
        self, parent: QWidget, key: Key, value: Any, model: Model, commit: Callable[[object], None]
    ) -> None:
        assert key.part
        holder, more = QWidget(), QPushButton("Add another")
        may_be_blank = key.optional or key.is_list
        hint = label("Leave everything blank for none." if may_be_blank else "", "hint")
        body = column(holder, more, hint) if key.is_list else column(holder, hint)
        super().__init__(parent, labels.title_of(key, model), body, self._apply)
        self._key, self._kind, self._model, self._commit = key, key.part, model, commit
        self._grid = QGridLayout(holder)
        self.entries: list[tuple[Part | None, dict[str, QLineEdit | QComboBox]]] = []
        for index, each in enumerate(keys_of(key.part).values()):
            self._grid.addWidget(label(labels.title_of(each, model)), index, 0)
        for part in (value if key.is_list else [value]) or [None]:
            self._add(part)
        more.setAutoDefault(False)
        more.clicked.connect(lambda: self._add(None))

    def _add(self, part: Part | None) -> None:
        editors: dict[str, QLineEdit | QComboBox] = {}
        for index, key in enumerate(keys_of(self._kind).values()):
            text = as_text(part, key.name, self._model.units) if part else ""
            if choices := labels.choices_for(key, self._model):
                editors[key.name] = box = QComboBox()
                box.addItems(list(dict.fromkeys(["", *choices])))
                box.setCurrentText(text)
            else:
                editors[key.name] = QLineEdit(text)
            self._grid.addWidget(editors[key.name], index, len(self.entries) + 1)
        self.entries.append((part, editors))

    def _apply(self) -> None:
        system, parts = self._model.units, []
        for old, editors in self.entries:
            texts = {
                n: e.currentText() if isinstance(e, QComboBox) else e.text()
                for n, e in editors.items()
            }
            if any(text.strip() for text in texts.values()):
                # Untouched entries keep their full precision.
                typed = {
                    n: t for n, t in texts.items() if old is None or t != as_text(old, n, system)
                }
                parts.append(from_texts(self._kind, old, typed, system))
        self._commit(tuple(parts) if self._key.is_list else parts[0] if parts else None)
