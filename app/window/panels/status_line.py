"""The foot of the window: what the tool wants, typed input, readings, progress and units."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QStatusBar,
)

from ....model.arrays import Floats
from ....model.units import SYSTEMS, show_point
from ..plan.canvas import Canvas
from ..state.document import Document
from ..state.runner import Runner
from ..widgets import theme
from ..widgets.common import label, row, sentence


class StatusLine(QStatusBar):
    def __init__(self, document: Document, canvas: Canvas, runner: Runner) -> None:
        super().__init__()
        self._document, self._canvas = document, canvas
        self.prompt, self.reading, self.verdict = label(), label(role="hint"), label(role="heading")
        self.prompt.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.changes = label()
        self.changes.setToolTip("The worst of each, and in brackets what the last edit did to it")
        self.entry = QLineEdit(placeholderText="x,y or length")
        self.entry.setFixedWidth(130)
        self.entry.setToolTip(
            "Type x,y for a place, @x,y or length<angle from the last point, or a length"
        )
        self.progress, self.cancel = QProgressBar(maximum=100), QPushButton("Cancel")
        self.progress.setFixedWidth(190)
        self._running = row(self.progress, self.cancel)
        self.units = QComboBox()
        self.units.addItems(SYSTEMS)
        self.units.setToolTip("The units that numbers are shown and typed in")
        self.setSizeGripEnabled(False)
        self.addWidget(row(self.entry, self.prompt, margin=2), 1)
        for part in (self.reading, self.changes, self._running, self.verdict, self.units):
            self.addPermanentWidget(part)
        self._running.hide()

        self.entry.installEventFilter(self)
        self.entry.returnPressed.connect(self._entered)
        self.cancel.clicked.connect(runner.cancel)
        canvas.prompted.connect(self.say)
        canvas.hovered.connect(self._read)
        canvas.typing.connect(self._start_typing)
        runner.busy_changed.connect(self._running.setVisible)
        runner.progressed.connect(self._progressed)
        for signal in (document.model_changed, document.results_changed):
            signal.connect(self.refresh)

    def say(self, text: str, is_error: bool = False) -> None:
        self.prompt.setText(sentence(text))
        self.prompt.setStyleSheet(f"color: {theme.current().fail}" if is_error else "")

    def refresh(self) -> None:
        document = self._document
        self.reading.clear()
        self.changes.clear()
        self.units.setCurrentText(document.model.units)
        results, status, version = document.results, "", ""
        if document.is_stale:
            status = "out of date"
        elif results:
            status = results.status
            version = "" if results.is_current else f"in {results.made_by} "
        self.verdict.setText(f" {status.upper()} {version}")
        self.verdict.setStyleSheet(f"color: {theme.current().status(status)}")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() == Qt.Key.Key_Escape
        ):
            self._leave()
            return True
        return False

    def _start_typing(self, text: str) -> None:
        self.entry.setFocus()
        self.entry.insert(text)

    def _entered(self) -> None:
        if self._canvas.enter(self.entry.text()):
            self._leave()

    def _leave(self) -> None:
        self.entry.clear()
        self._canvas.setFocus()

    def _read(self, point: Floats) -> None:
        place = show_point(point[0], point[1], self._document.model.units)
        self.reading.setText(
            "   ".join(filter(None, (self._canvas.overlays.reading(point), place)))
        )

    def _progressed(self, stage: str, done: float) -> None:
        self.progress.setFormat(stage)
        self.progress.setValue(round(100 * done))
