"""The 3D tab's choice of a mode of vibration, and its animation."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QElapsedTimer, QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from ..state.document import Document

if TYPE_CHECKING:
    from ....engine.results import Results

_PERIOD, _FRAME = 2000, 40  # ms; every mode is slowed to the same pace


class ModePlayer:
    def __init__(self, parent: QWidget, document: Document, changed: Callable[[], None]) -> None:
        self._document = document
        self.choice, self.playing = QComboBox(), QCheckBox("Animate")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.playing.setChecked(True)
        self.timer, self._clock = QTimer(parent, interval=_FRAME), QElapsedTimer()
        self._move: Callable[[float], None] = lambda share: None
        self.timer.timeout.connect(
            lambda: self._move(math.cos(2 * math.pi * self._clock.elapsed() / _PERIOD))
        )
        self.choice.activated.connect(lambda: changed())
        self.playing.toggled.connect(lambda: changed())
        document.results_changed.connect(self._list)
        self._list()

    @property
    def choices(self) -> tuple[int, bool]:
        return self.choice.currentIndex(), self.playing.isChecked()

    def _list(self) -> None:
        results, chosen = self._document.results, self.choice.currentIndex()
        frequencies = enumerate(results.service.modes.frequency if results else (), 1)
        self.choice.clear()
        self.choice.addItems(["Load case", *(f"Mode {n}, {f:.2f} Hz" for n, f in frequencies)])
        self.choice.setCurrentIndex(chosen if 0 < chosen < self.choice.count() else 0)
        for control in (self.choice, self.playing):
            control.setHidden(self.choice.count() == 1)

    def show(self, plotter: Any, results: "Results", size: float, finish: dict[str, float]) -> str:
        """Draws the chosen mode with an amplitude, and returns its caption; blank for none."""
        modes, index = results.service.modes, self.choice.currentIndex() - 1
        if not 0 <= index < len(modes.frequency):
            return ""
        from ....report import solids

        surface, lowered = (
            solids.solved_slabs(results, None, k * modes.shape[:, index]) for k in (0, 1e3)
        )
        rest = surface.points[:, 2].copy()
        surface["shape"] = shape = (rest - lowered.points[:, 2]) / 1e3
        surface.points[:, 2] = rest - size * shape
        plotter.add_mesh(
            surface, scalars="shape", cmap="coolwarm", clim=(-1, 1), show_scalar_bar=False, **finish
        )

        def move(share: float) -> None:
            surface.points[:, 2] = rest - share * size * shape
            plotter.render()

        self._move = move
        if size and self.playing.isChecked():
            self._clock.start()
            self.timer.start()
        return self.choice.currentText()
