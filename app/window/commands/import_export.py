"""The commands that exchange drawings and tables with other programs."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QFileDialog

from ....files.disk import naming, read_text
from ....files.imported import Imported
from ....report.export import export
from ..dialogs.loads import LoadsDialog
from ..plan.underlay import Underlay

if TYPE_CHECKING:
    from ....files.dxf.drawing import Drawing
    from ..main_window import MainWindow

_EXPORTS = {
    "drawing": {".dxf": "DXF drawing"},
    "tables": {".xlsx": "Excel workbook", ".csv": "Comma-separated text"},
    "fields": {".vtu": "VTK unstructured grid"},
}


class ExchangeActions:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._files = window, window.files

    def import_dxf(self) -> None:
        if self._files.may_discard() and (path := self._source("Import DXF plan", "dxf")):
            self.open_dxf(path)

    def open_dxf(self, path: Path) -> None:
        """In place of the model, whose changes the caller has already asked about."""
        from ..dialogs.dxf import ImportDialog

        def commit(imported: Imported, underlay: Underlay) -> None:
            self._files.adopt(imported, path)
            self._window.canvas.show_underlay(underlay)

        with self._files.reported("Import DXF plan"):
            ImportDialog(self._window, self._drawing(path), commit).open()

    def trace_dxf(self) -> None:
        from ..dialogs.dxf import UnderlayDialog

        def commit(underlay: Underlay) -> None:
            self._window.canvas.show_underlay(underlay)
            self._window.canvas.fit()

        with self._files.reported("DXF underlay"):
            if path := self._source("DXF underlay", "dxf"):
                UnderlayDialog(self._window, self._drawing(path), commit).open()

    def remove_underlay(self) -> None:
        self._window.canvas.show_underlay(Underlay())

    def import_loads(self) -> None:
        with self._files.reported("Column loads"):
            if path := self._source("Column loads", "csv", "tsv", "txt"):
                with naming(path):
                    text = read_text(path)
                LoadsDialog(self._window, self._window.document, text).open()

    def paste_loads(self) -> None:
        LoadsDialog(self._window, self._window.document, QApplication.clipboard().text()).open()

    def export(self, what: str) -> None:
        files, kinds = self._files, _EXPORTS[what]
        with files.reported("Export"):
            results = files.results_to_export()
            if path := files.destination(f"Export {what}", files.stem + next(iter(kinds)), kinds):
                with files.busy():
                    export(results, path)
                self._window.tell(f"Wrote {path}")

    def _drawing(self, path: Path) -> "Drawing":
        from ....files.dxf.drawing import load_drawing

        with self._files.busy():
            return load_drawing(path)

    def _source(self, title: str, *suffixes: str) -> Path | None:
        names = " ".join(f"*.{each}" for each in suffixes)
        kinds = f"{suffixes[0].upper()} files ({names});;All files (*)"
        folder = str(self._files.folder)
        chosen, _ = QFileDialog.getOpenFileName(self._window, title, folder, kinds)
        return Path(chosen) if chosen else None
