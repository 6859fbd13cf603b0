"""The commands that bring in drawings and loads, and write out drawings, tables and plots."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from ....files.disk import naming, read_text
from ....model.errors import InputError
from ....report.export import export
from ..dialogs.loads import LoadsDialog
from ..dialogs.report import ReportDialog
from ..panels.view3d import View3D
from ..plan.canvas import Canvas
from ..plan.underlay import Underlay
from ..state.session import Session
from .files import FileActions

if TYPE_CHECKING:
    from ....engine.results import Results

_PLOTS = {".png": "PNG image", ".pdf": "PDF document", ".svg": "SVG drawing"}
_EXPORTS = {
    "drawing": {".dxf": "DXF drawing"},
    "tables": {".xlsx": "Excel workbook", ".csv": "Comma-separated text"},
    "fields": {".vtu": "VTK unstructured grid"},
}


class ExchangeActions:
    def __init__(
        self,
        parent: QWidget,
        *,
        session: Session,
        files: FileActions,
        canvas: Canvas,
        view3d: View3D,
    ) -> None:
        self._parent, self._session, self._files = parent, session, files
        self._canvas, self._view3d = canvas, view3d

    def import_dxf(self) -> None:
        if self._files.may_discard() and (path := self._source("Import DXF plan", "dxf")):
            self._files.open_dxf(path)

    def trace_dxf(self) -> None:
        from ..dialogs.dxf import UnderlayDialog

        def commit(underlay: Underlay) -> None:
            self._canvas.show_underlay(underlay)
            self._canvas.fit()

        with self._files.reported("DXF underlay"):
            if path := self._source("DXF underlay", "dxf"):
                UnderlayDialog(self._parent, self._files.read_drawing(path), commit).open()

    def remove_underlay(self) -> None:
        self._canvas.show_underlay(Underlay())

    def import_loads(self) -> None:
        with self._files.reported("Column loads"):
            if path := self._source("Column loads", "csv", "tsv", "txt"):
                with naming(path):
                    text = read_text(path)
                LoadsDialog(self._parent, self._session.document, text).open()

    def paste_loads(self) -> None:
        LoadsDialog(self._parent, self._session.document, QApplication.clipboard().text()).open()

    def export(self, what: str) -> None:
        files, kinds = self._files, _EXPORTS[what]
        with files.reported("Export"):
            results = self._results_to_export()
            if path := files.destination(f"Export {what}", files.stem + next(iter(kinds)), kinds):
                with files.busy():
                    export(results, path)
                self._session.tell(f"Wrote {path}")

    def export_plot(self, all_steel: bool) -> None:
        display = self._session.display
        field = "steel" if all_steel else display.field
        with self._files.reported("Export"):
            results = self._results_to_export()
            if not field:
                raise InputError("choose a contour to export first")
            name = f"{self._files.stem}-{field}{'.pdf' if all_steel else '.png'}"
            if path := self._files.destination("Export plot", name, _PLOTS):
                from ....design.loading.wood_armer import FIELDS
                from ....report.plot import plot

                case = None if all_steel or field in FIELDS else display.case or None
                with self._files.busy():
                    paths = plot(results, path, field, case=case, mat=display.mat)
                self._session.tell(
                    f"Wrote {', '.join(each.name for each in paths)} in {path.parent}"
                )

    def write_report(self) -> None:
        def write(sections: list[str], paper: str) -> None:
            from ....report.pdf import write_noted_report

            if path := self._files.destination(
                "Report", f"{self._files.stem}.pdf", {".pdf": _PLOTS[".pdf"]}
            ):
                with self._files.busy():
                    write_noted_report(
                        self._results_to_export(),
                        path,
                        sections=sections,
                        paper=paper,
                        notice=self._session.document.rerun_notice,
                    )
                self._session.tell(f"Wrote {path}")

        def ask() -> None:
            with self._files.reported("Report"):
                ReportDialog(self._parent, self._results_to_export().model.units, write).open()

        self._session.document.when_up_to_date(ask)

    def export_picture(self) -> None:
        with self._files.reported("Export"):
            if path := self._files.destination(
                "Export 3D view", f"{self._files.stem}-3d.png", {".png": _PLOTS[".png"]}
            ):
                self._view3d.save_picture(path)
                self._session.tell(f"Wrote {path}")

    def _results_to_export(self) -> "Results":
        results = self._session.document.current_results
        if results is None:
            raise InputError("there are no results for the model as it now is: press F5 first")
        return results

    def _source(self, title: str, *suffixes: str) -> Path | None:
        names = " ".join(f"*.{each}" for each in suffixes)
        kinds = f"{suffixes[0].upper()} files ({names});;All files (*)"
        folder = str(self._files.folder)
        chosen, _ = QFileDialog.getOpenFileName(self._parent, title, folder, kinds)
        return Path(chosen) if chosen else None
