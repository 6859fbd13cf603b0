"""Runs a study beside the window, and shows its table and plot."""

import contextlib
import threading
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ....engine.process import failure_from
from ....model.errors import InputError
from ....model.model import Model
from ....model.units import plain, unit
from ..panels.result_panels import TableModel
from ..state.document import Document
from ..widgets.common import CopyableTable, label, row, sentence

if TYPE_CHECKING:
    from ....engine.studies.records import Study

KINDS = ("Vary values", "Sensitivity: mesh size, column stiffness, tensile strength and creep")
_SUGGESTED = ("column.*.size", "concrete.0.fc", "design.bar", "analysis.mesh_size", "code")


def open_study(parent: QWidget, document: Document) -> None:
    dialog = parent.findChild(StudyDialog) or StudyDialog(parent, document)
    dialog.show()
    dialog.raise_()


class StudyDialog(QDialog):
    """The model can be edited while it runs: a study is of the model as it was at the start."""

    _progressed = Signal(int, int)
    _ended = Signal(object)  # the study, or why there is none

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Study")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1000, 690)
        self._document, self._studied, self._cancel = document, document.model, threading.Event()
        self.study: Study | None = None
        self.busy = False

        self.start_button, self.cancel_button = QPushButton("Run"), QPushButton("Cancel")
        self.copy_button, self.save_button = QPushButton("Copy table"), QPushButton("Save plot…")
        self.start_button.setDefault(True)
        self.bar, self.note = QProgressBar(format="%v of %m variants"), label(wrap=True)
        self.error = label(role="error", wrap=True)
        self.tabs, self._plot, self._panes = (
            QTabWidget(),
            QWidget(),
            QSplitter(Qt.Orientation.Vertical),
        )
        self.variants, self.flips = (
            self._grid(title) for title in ("Variants", "Verdicts that flip")
        )
        self.tabs.setTabVisible(1, False)
        self._panes.addWidget(self.tabs)
        self._panes.addWidget(self._plot)

        layout = QVBoxLayout(self)
        layout.addLayout(self._form(document.model))
        buttons = row(
            self.start_button,
            self.cancel_button,
            self.bar,
            None,
            self.copy_button,
            self.save_button,
        )
        for part in (buttons, self.error, self.note):
            layout.addWidget(part)
        layout.addWidget(self._panes, 1)

        self.start_button.clicked.connect(self.start)
        self.cancel_button.clicked.connect(self.cancel)
        self.copy_button.clicked.connect(self._copy)
        self.save_button.clicked.connect(self._save_plot)
        self.kind.currentIndexChanged.connect(self._refresh)
        document.model_changed.connect(self._refresh)
        self._progressed.connect(self._show_progress)
        self._ended.connect(self._show)
        self.finished.connect(self.cancel)
        if application := QApplication.instance():
            application.aboutToQuit.connect(self.cancel)
        self._refresh()

    def _form(self, model: Model) -> QFormLayout:
        form, self.kind = QFormLayout(), QComboBox()
        self.kind.addItems(KINDS)
        form.addRow("Study", self.kind)
        keys = [f"slab.{slab.name}.thickness" for slab in model.slabs[:10]] + list(_SUGGESTED)
        self.entries: list[tuple[QComboBox, QLineEdit]] = []
        for caption in ("Vary", "And"):
            key, values = QComboBox(editable=True), QLineEdit()
            key.addItems(keys if caption == "Vary" else ["", *keys])
            key.setMinimumWidth(240)
            values.setPlaceholderText("values in the model's units, with commas between them")
            form.addRow(caption, row(key, label("="), values))
            self.entries.append((key, values))
        if model.slabs:
            now = model.slabs[0].thickness / unit("section", model.units).size
            step = 1 if model.units == "US" else 25
            around = (now + step * count for count in range(-2, 3))
            self.entries[0][1].setText(", ".join(plain(each) for each in around if each > 0))
        self.scheduler = QLineEdit(placeholderText="blank for this computer, or tcp://HOST:PORT")
        form.addRow("Dask scheduler", self.scheduler)
        return form

    def _grid(self, title: str) -> CopyableTable:
        grid = CopyableTable(with_headings=True)
        grid.setModel(TableModel(self))
        grid.verticalHeader().hide()
        self.tabs.addTab(grid, title)
        return grid

    def start(self) -> None:
        typed = ((key.currentText().strip(), values.text()) for key, values in self.entries)
        texts = [f"{key}={values}" for key, values in typed if key or values.strip()]
        self._studied, self._cancel = self._document.model, threading.Event()
        self._present(None)
        self.busy = True
        self.bar.setRange(0, 0)
        self.error.clear()
        self._refresh()
        scheduler = self.scheduler.text().strip() or None
        is_sensitivity = bool(self.kind.currentIndex())
        work = partial(
            self._work, self._studied, texts=None if is_sensitivity else texts, scheduler=scheduler
        )
        threading.Thread(target=work, daemon=True).start()

    def cancel(self) -> None:
        self._cancel.set()

    def _work(self, model: Model, texts: list[str] | None, scheduler: str | None) -> None:
        """Run the study, or with no `texts` the sensitivity study. This has a thread of its own,
        so the slow imports happen here too."""
        outcome: Study | str
        try:
            from ....engine.studies.study import sensitivity, study
            from ....engine.studies.variants import parse_vary

            if texts is None:
                run = partial(sensitivity, model)
            else:
                run = partial(study, model, parse_vary(texts))
            outcome = run(scheduler=scheduler, cancel=self._cancel, progress=self._progressed.emit)
        except Exception as error:
            outcome = failure_from(error).reason
        with contextlib.suppress(RuntimeError):  # the dialog has closed
            self._ended.emit(outcome)

    def _show_progress(self, done: int, total: int) -> None:
        self.bar.setRange(0, total)
        self.bar.setValue(done)

    def _show(self, outcome: "Study | str") -> None:
        self.busy = False
        if isinstance(outcome, str):
            self.error.setText(sentence(outcome))
        else:
            self._present(outcome)
        self._refresh()

    def _present(self, study: "Study | None") -> None:
        self.study = study
        flips = study.flips if study and study.is_sensitivity else []
        _fill(self.variants, study.table() if study else [])
        _fill(self.flips, [{sentence(k): v for k, v in each._asdict().items()} for each in flips])
        self.tabs.setTabVisible(1, bool(flips))
        self.tabs.setCurrentWidget(self.flips if flips else self.variants)
        old, self._plot = self._plot, _canvas(study) if study else QWidget()
        self._panes.replaceWidget(1, self._plot)
        self._panes.setSizes([230, 290])
        old.deleteLater()

    def _refresh(self) -> None:
        for editor in (editor for entry in self.entries for editor in entry):
            editor.setEnabled(not self.kind.currentIndex())
        self.start_button.setEnabled(not self.busy)
        self.cancel_button.setEnabled(self.busy)
        self.bar.setVisible(self.busy)
        for button in (self.copy_button, self.save_button):
            button.setEnabled(self.study is not None)
        notes = []
        if self.study:
            if self._document.model != self._studied:
                notes.append("The model has changed since this study.")
            if self._cancel.is_set():
                notes.append("Cancelled.")
            if self.study.is_sensitivity:
                notes.append(self.study.conclusion)
        self.note.setText(" ".join(notes))
        for line in (self.note, self.error):
            line.setVisible(bool(line.text()))

    def _copy(self) -> None:
        grid = self.flips if self.tabs.currentIndex() else self.variants
        grid.clearSelection()
        grid.copy()

    def _save_plot(self) -> None:
        from ....report.study_plot import plot_study

        kinds = "Plots (*.png *.svg *.pdf)"
        name, _ = QFileDialog.getSaveFileName(self, "Save plot", "study.png", kinds)
        if name and self.study:
            try:
                plot_study(self.study, name if Path(name).suffix else f"{name}.png")
                self.error.clear()
            except InputError as error:
                self.error.setText(str(error))
            self._refresh()


def _fill(grid: CopyableTable, records: list[dict[str, Any]]) -> None:
    model = grid.model()
    assert isinstance(model, TableModel)
    if not records:
        model.show(None)
        return
    from ....engine.views.tables import Table

    rows = tuple(tuple(record.values()) for record in records)
    model.show(Table("Study", tuple(records[0]), rows, ()))
    grid.resizeColumnsToContents()


def _canvas(study: "Study") -> QWidget:
    from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg

    from ....report.plot import house_style
    from ....report.study_plot import study_figure

    with house_style():
        canvas: QWidget = FigureCanvasQTAgg(study_figure(study))  # type: ignore[no-untyped-call]
    canvas.setMinimumHeight(220)
    return canvas
