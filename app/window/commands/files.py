"""New, open and save, and the questions that go with them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from ....files import formats
from ....files.disk import ChangedError, Stamp, stamp_of
from ....files.imported import Imported, StoreyNeededError
from ....model.errors import InputError
from ....model.model import Model
from ..dialogs import imports as import_dialogs
from ..dialogs.new_model import NewDialog
from ..plan.canvas import Canvas
from ..plan.underlay import Underlay
from ..state import autosave
from ..state.session import Session
from ..widgets import common as widgets

if TYPE_CHECKING:
    from ....files.dxf.drawing import Drawing

_MODELS = {".h5": "Project with results", ".toml": "Model as text"}
_MOST_RECENT = 10


class FileActions:
    def __init__(self, parent: QWidget, session: Session, canvas: Canvas) -> None:
        self._parent, self._session, self._canvas = parent, session, canvas
        self._document = session.document
        self.autosave = autosave.Autosave(session.document)
        self.autosave.failed.connect(lambda reason: session.tell(reason))
        self._imported: Path | None = None  # which only suggests a name to save under

    @property
    def recent(self) -> list[Path]:
        listed = QSettings().value("recent", [], list)
        return [Path(each) for each in listed] if isinstance(listed, list) else []

    def begin(self, path: Path | None, storey: str | None = None) -> None:
        self._session.runner.prepare()
        if not self._recover() and path:
            self.open(path, storey=storey)

    def new(self, with_template: bool) -> None:
        def begin(model: Model, with_tendons: bool) -> None:
            self._imported = None
            self._document.open(model)
            if with_tendons:
                self._session.run({})

        if self.may_discard():
            NewDialog(self._parent, with_template, begin).open()

    def open(
        self, path: Path | None = None, *, as_example: bool = False, storey: str | None = None
    ) -> None:
        if not self.may_discard():
            return
        if path is None:
            groups = {"Models": formats.SUFFIXES} | {r.title: r.suffixes for r in formats.READERS}
            filters = (
                f"{title} ({' '.join(f'*{each} *{each.upper()}' for each in suffixes)})"
                for title, suffixes in groups.items()
            )
            kinds = ";;".join([*filters, "All files (*)"])
            chosen, _ = QFileDialog.getOpenFileName(self._parent, "Open", str(self.folder), kinds)
            if not chosen:
                return
            path = Path(chosen)
        with self.reported("Open"):
            if path.suffix.lower() == ".dxf":
                self.open_dxf(path)
                return
            if formats.reader_of(path):
                self._import(path, storey)
                return
            seen = stamp_of(path)  # before reading, so that a save meanwhile is noticed
            model, results, self._imported = formats.load(path, storey), None, None
            with self.reported("The model opens without its results"):
                results = formats.load_results(path)
            self._document.open(
                results.model if results else model, results, None if as_example else path
            )
            self.autosave.seen = seen
            if not as_example:
                self._remember(path)

    def open_dxf(self, path: Path) -> None:
        """Import a drawing in place of the model. The caller has asked about unsaved changes."""
        from ..dialogs.dxf import ImportDialog

        def commit(imported: Imported, underlay: Underlay) -> None:
            self.adopt(imported, path)
            self._canvas.show_underlay(underlay)

        with self.reported("Import DXF plan"):
            ImportDialog(self._parent, self.read_drawing(path), commit).open()

    def read_drawing(self, path: Path) -> "Drawing":
        from ....files.dxf.drawing import load_drawing

        with self.busy():
            return load_drawing(path)

    def _import(self, path: Path, storey: str | None) -> None:
        try:
            with self.busy():
                imported = formats.load_with_account(path, storey)
        except StoreyNeededError as error:
            if chosen := import_dialogs.ask_storey(self._parent, error.storeys):
                self._import(path, chosen)
            return
        self.adopt(imported, path)

    def adopt(self, imported: Imported, path: Path) -> None:
        """Open an import as unsaved work with no file, so that Save cannot touch its source."""
        imported = imported.noted()
        self._open_unsaved(imported.model, None)
        self._imported = path
        self._remember(path)
        self.show_account(imported)

    def show_account(self, imported: Imported | None = None) -> None:
        document = self._document
        title = f"Imported {self._imported.name}" if imported and self._imported else "Import notes"
        dialog = import_dialogs.AccountDialog(
            self._parent, title, imported or Imported.of(document.model)
        )
        dialog.clear.clicked.connect(
            lambda: document.edit("Clear import notes", replace(document.model, import_notes=()))
        )
        dialog.open()

    def save(self, *, choose: bool = False) -> bool:
        document = self._document
        path = document.path
        if choose or path is None:
            path = self.destination("Save", path.name if path else f"{self.stem}.h5", _MODELS)
        if path is None:
            return False
        with self.reported("Save"):
            model = document.model
            results = document.current_results if formats.is_project(path) else None
            is_same_file = document.path and path.resolve() == document.path.resolve()
            try:
                formats.save_over(
                    path, model, results, self.autosave.seen if is_same_file else None
                )
            except ChangedError:
                text = (
                    f"Another window or program has changed {path.name} since this window read "
                    "it. Overwriting it loses those changes."
                )
                answer = widgets.ask(self._parent, "Save", text, "Save as", "Overwrite", "Cancel")
                if answer != "Overwrite":
                    return answer == "Save as" and self.save(choose=True)
                formats.save(path, model, results)
            self.autosave.seen = stamp_of(path)
            document.mark_saved(path)
            self._remember(path)
            self._session.tell(f"Saved {path}")
            return True
        return False

    def may_discard(self) -> bool:
        if self._document.undo_stack.isClean():
            return True
        path = self._document.path
        text = f"Save the changes to {path.name if path else 'this floor'}?"
        answer = widgets.ask(self._parent, "Unsaved changes", text, "Save", "Discard", "Cancel")
        return answer == "Discard" or (answer == "Save" and self.save())

    def _recover(self) -> bool:
        for copy, source, seen in autosave.orphans():
            when = datetime.fromtimestamp(copy.stat().st_mtime)
            text = (
                f"Changes to {source or 'a new floor'} from {when:%d %B, %H:%M} were never saved."
            )
            answer = widgets.ask(self._parent, "Recover work", text, "Recover", "Discard", "Later")
            if answer == "Recover":
                with self.reported("Recover work"):
                    if self._open_unsaved(formats.load(copy), source, seen):
                        autosave.discard(copy)
                    return True
            elif answer == "Discard":
                autosave.discard(copy)
        return False

    def _open_unsaved(self, model: Model, path: Path | None, seen: Stamp = ()) -> bool:
        """Open a model as unsaved work, and return whether it has been autosaved."""
        self._document.open(model, None, path)
        self._document.undo_stack.resetClean()
        self.autosave.seen = seen
        return self.autosave.write()

    @property
    def stem(self) -> str:
        path = self._document.path or self._imported
        return path.stem if path else "floor"

    @property
    def folder(self) -> Path:
        known = [self._document.path, *self.recent]
        return next((path.parent for path in known if path and path.parent.is_dir()), Path.cwd())

    def destination(self, title: str, name: str, kinds: dict[str, str]) -> Path | None:
        filters = {f"{text} (*{suffix})": suffix for suffix, text in kinds.items()}
        first = next((text for text, suffix in filters.items() if name.endswith(suffix)), "")
        start = str(self.folder / Path(name).stem)
        chosen, kind = QFileDialog.getSaveFileName(
            self._parent, title, start, ";;".join(filters), first
        )
        if not chosen or Path(chosen).suffix.lower() in kinds:
            return Path(chosen) if chosen else None
        path = Path(chosen + filters.get(kind, Path(name).suffix))
        # The dialog asked about the name as typed, not this one.
        if (
            path.exists()
            and widgets.ask(self._parent, title, f"Replace {path.name}?", "Replace", "Cancel")
            != "Replace"
        ):
            return None
        return path

    def _remember(self, path: Path) -> None:
        paths = list(dict.fromkeys([path.resolve(), *self.recent]))[:_MOST_RECENT]
        QSettings().setValue("recent", list(map(str, paths)))

    @contextmanager
    def reported(self, title: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            widgets.ask(
                self._parent, title, str(error) if "/" in str(error) else widgets.sentence(error)
            )

    @contextmanager
    def busy(self) -> Iterator[None]:
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            yield
        finally:
            QApplication.restoreOverrideCursor()
