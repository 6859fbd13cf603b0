"""A form that edits the keys which some objects share, and explains a bad entry beside it."""

import html
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPushButton, QWidget

from ....model.base import Part
from ....model.errors import InputError
from ....model.model import Model
from ....model.objects import Support
from ....model.tables.keys import Key, as_text, from_texts, keys_of
from ..widgets import field_labels as labels
from ..widgets.common import label, sentence
from .subform import PartDialog

VARIES = "varies"
Editor = QLineEdit | QComboBox | QPushButton
Change = Callable[[Any], Any]
_FIRST_SPRING = {"stiffness": 1e5, "line_stiffness": 100.0}


def typed_change(name: str, text: str, model: Model) -> Change:
    """What typing into one key does to an object."""

    def change(part: Part) -> Part:
        if isinstance(part, Support) and name == "kind" and text.lower() != part.kind:
            # A spring cannot exist without its stiffness, nor another kind with one.
            key = "stiffness" if part.at else "line_stiffness"
            values: dict[str, Any] = {key: _FIRST_SPRING[key] if text.lower() == "spring" else None}
            values[name] = text
            return replace(part, **values)
        return from_texts(type(part), part, {name: text}, model.units)

    return change


class Form(QWidget):
    """`commit` gets the undo text and a change to apply to each object. It may raise InputError."""

    def __init__(self, commit: Callable[[str, Change], None]) -> None:
        super().__init__()
        self._commit, self._shape = commit, object()
        self.editors: dict[str, Editor] = {}
        self.error = label(role="error", wrap=True)
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setVerticalSpacing(4)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def show_parts(self, parts: Sequence[Part], model: Model, hidden: Sequence[str] = ()) -> None:
        self._model, self._parts = model, parts
        kinds = [keys_of(kind) for kind in {type(part) for part in parts}]
        keys = [
            key
            for name, key in (keys_of(type(parts[0])) if parts else {}).items()
            if name not in hidden
            and all(kind.get(name) == key for kind in kinds)
            and all(labels.applies(part, name) for part in parts)
        ]
        self._clear_error()
        # Editors are kept where they can be, so that Tab carries on from the one just used.
        shape = [(labels.title_of(key, model), labels.choices_for(key, model)) for key in keys]
        if (keys, shape) != self._shape:
            self._shape = (keys, shape)
            self._rebuild(keys)
        for key in keys:
            values = {getattr(part, key.name) for part in parts}
            text = as_text(parts[0], key.name, model.units) if len(values) == 1 else None
            editor = self.editors[key.name]
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(-1 if text is None else editor.findData(text))
            elif isinstance(editor, QPushButton):
                editor.setText(VARIES if text is None else "Edit…" if text else "Add…")
                editor.setToolTip(html.escape(text or ""))
            else:
                editor.setText(text or "")
                editor.setCursorPosition(0)
                editor.setPlaceholderText(VARIES if text is None else labels.blank_means(key))

    def _rebuild(self, keys: list[Key]) -> None:
        # Not deleted at once, as one of them may be the editor whose signal led here.
        while self._layout.rowCount():
            taken = self._layout.takeRow(0)
            for old in filter(None, (taken.labelItem.widget(), taken.fieldItem.widget())):
                old.blockSignals(True)
                old.hide()
                old.deleteLater()
        self.editors = {key.name: self._editor(key) for key in keys}
        for key in keys:
            self._layout.addRow(label(labels.title_of(key, self._model)), self.editors[key.name])

    def _editor(self, key: Key) -> Editor:
        if key.part:
            button = QPushButton()
            button.clicked.connect(lambda: self._open_table(key))
            return button
        if choices := labels.choices_for(key, self._model):
            box = QComboBox(placeholderText=VARIES)
            box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            for choice in choices:
                box.addItem(choice or f"({labels.blank_means(key)})", choice)
            box.activated.connect(lambda: self._entered(key, box.currentData()))
            return box
        line = QLineEdit()
        line.editingFinished.connect(partial(self._finished, key, line))
        return line

    def _open_table(self, key: Key) -> None:
        def commit(value: object) -> None:
            changes: dict[str, Any] = {key.name: value}
            self._commit(f"Set {key.name}", lambda part: replace(part, **changes))

        PartDialog(self, key, getattr(self._parts[0], key.name), self._model, commit).open()

    def _finished(self, key: Key, line: QLineEdit) -> None:
        if line.isModified():
            line.setModified(False)
            self._entered(key, line.text())

    def _entered(self, key: Key, text: str) -> None:
        self._clear_error()
        what = labels.title_of(key, self._model, with_unit=False).lower()
        try:
            self._commit(f"Set {what}", typed_change(key.name, text, self._model))
        except InputError as error:
            editor = self.editors[key.name]
            self.error.setText(sentence(error))
            self._layout.insertRow(list(self.editors).index(key.name) + 1, self.error)
            self.error.show()
            _mark(editor, True)

    def _clear_error(self) -> None:
        if self._layout.indexOf(self.error) >= 0:
            self._layout.takeRow(self.error)
            self.error.hide()
            self.error.clear()
            for editor in self.editors.values():
                _mark(editor, False)


def _mark(editor: QWidget, invalid: bool) -> None:
    editor.setProperty("invalid", invalid)
    editor.style().polish(editor)
