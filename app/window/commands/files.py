"""New, open, save and export, and the questions that go with them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication, QFileDialog

from ....files import formats
from ....files.disk import ChangedError, Stamp, stamp_of
from ....files.imported import Imported, StoreyNeededError
from ....model.errors import InputError
from ....model.model import Model
from ..dialogs import imports as import_dialogs
from ..dialogs.report import ReportDialog
from ..start_page import NewDialog
from ..state import autosave
from ..widgets import common as widgets

if TYPE_CHECKING:
    from ....engine.results import Results
    from ..main_window import MainWindow

_MODELS = {".h5": "Project with results", ".toml": "Model as text"}
_PLOTS = {".png": "PNG image", ".pdf": "PDF document", ".svg": "SVG drawing"}
_MOST_RECENT = 10


class FileActions:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._document = window, window.document
        self.autosave = autosave.Autosave(window.document)
        self.autosave.failed.connect(window.tell)
        self._imported: Path | None = None  # which only suggests a name to save under

    @property
    def recent(self) -> list[Path]:
        listed = QSettings().value("recent", [], list)
        return [Path(each) for each in listed] if isinstance(listed, list) else []

    def begin(self, path: Path | None, storey: str | None = None) -> None:
        self._window.runner.prepare()
        if not self._recover() and path:
            self.open(path, storey=storey)

    def new(self, with_template: bool) -> None:
        def begin(model: Model, with_tendons: bool) -> None:
            self._imported = None
            self._document.open(model)
            if with_tendons:
                self._window.run({})

        if self.may_discard():
            NewDialog(self._window, with_template, begin).open()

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
            chosen, _ = QFileDialog.getOpenFileName(self._window, "Open", str(self.folder), kinds)
            if not chosen:
                return
            path = Path(chosen)
        with self.reported("Open"):
            if path.suffix.lower() == ".dxf":
                self._window.exchange.open_dxf(path)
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

    def _import(self, path: Path, storey: str | None) -> None:
        try:
            with self.busy():
                imported = formats.load_with_account(path, storey)
        except StoreyNeededError as error:
            if chosen := import_dialogs.ask_storey(self._window, error.storeys):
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
            self._window, title, imported or Imported.of(document.model)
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
            is_own = document.path and path.resolve() == document.path.resolve()
            try:
                formats.save_over(path, model, results, self.autosave.seen if is_own else None)
            except ChangedError:
                text = (
                    f"Another window or program has changed {path.name} since this window read "
                    "it. Overwriting it loses those changes."
                )
                answer = widgets.ask(self._window, "Save", text, "Save as", "Overwrite", "Cancel")
                if answer != "Overwrite":
                    return answer == "Save as" and self.save(choose=True)
                formats.save(path, model, results)
            document.path, self.autosave.seen = path, stamp_of(path)
            document.undo_stack.setClean()
            self._remember(path)
            self._window.refresh_title()
            self._window.tell(f"Saved {path}")
            return True
        return False

    def export_plot(self, all_steel: bool) -> None:
        display = self._window.display
        field = "steel" if all_steel else display.field
        with self.reported("Export"):
            results = self.results_to_export()
            if not field:
                raise InputError("choose a contour to export first")
            name = f"{self.stem}-{field}{'.pdf' if all_steel else '.png'}"
            if path := self.destination("Export plot", name, _PLOTS):
                from ....design.loading.wood_armer import FIELDS
                from ....report.plot import plot

                case = None if all_steel or field in FIELDS else display.case or None
                with self.busy():
                    paths = plot(results, path, field, case=case, mat=display.mat)
                self._window.tell(
                    f"Wrote {', '.join(each.name for each in paths)} in {path.parent}"
                )

    def write_report(self) -> None:
        def write(sections: list[str], paper: str) -> None:
            from ....report.pdf import write_report

            if path := self.destination("Report", f"{self.stem}.pdf", {".pdf": _PLOTS[".pdf"]}):
                with self.busy():
                    write_report(self.results_to_export(), path, sections=sections, paper=paper)
                self._window.tell(f"Wrote {path}")

        with self.reported("Report"):
            ReportDialog(self._window, self.results_to_export().model.units, write).open()

    def export_picture(self) -> None:
        with self.reported("Export"):
            if path := self.destination(
                "Export 3D view", f"{self.stem}-3d.png", {".png": _PLOTS[".png"]}
            ):
                self._window.view3d.save_picture(path)
                self._window.tell(f"Wrote {path}")

    def results_to_export(self) -> "Results":
        results = self._document.current_results
        if results is None:
            raise InputError("there are no results for the model as it now is: press F5 first")
        return results

    def may_discard(self) -> bool:
        if self._document.undo_stack.isClean():
            return True
        path = self._document.path
        text = f"Save the changes to {path.name if path else 'this floor'}?"
        answer = widgets.ask(self._window, "Unsaved changes", text, "Save", "Discard", "Cancel")
        return answer == "Discard" or (answer == "Save" and self.save())

    def _recover(self) -> bool:
        for copy, source, seen in autosave.orphans():
            when = datetime.fromtimestamp(copy.stat().st_mtime)
            text = (
                f"Changes to {source or 'a new floor'} from {when:%d %B, %H:%M} were never saved."
            )
            answer = widgets.ask(self._window, "Recover work", text, "Recover", "Discard", "Later")
            if answer == "Recover":
                with self.reported("Recover work"):
                    if self._open_unsaved(formats.load(copy), source, seen):
                        autosave.discard(copy)
                    return True
            elif answer == "Discard":
                autosave.discard(copy)
        return False

    def _open_unsaved(self, model: Model, path: Path | None, seen: Stamp = ()) -> bool:
        """Whether this window now has its own copy on disk."""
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
            self._window, title, start, ";;".join(filters), first
        )
        if not chosen or Path(chosen).suffix.lower() in kinds:
            return Path(chosen) if chosen else None
        path = Path(chosen + filters.get(kind, Path(name).suffix))
        # The dialog asked about the name as typed, not this one.
        if (
            path.exists()
            and widgets.ask(self._window, title, f"Replace {path.name}?", "Replace", "Cancel")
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
                self._window, title, str(error) if "/" in str(error) else widgets.sentence(error)
            )

    @contextmanager
    def busy(self) -> Iterator[None]:
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            yield
        finally:
            QApplication.restoreOverrideCursor()
