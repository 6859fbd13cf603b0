"""Runs the floor after each edit, and says what the edit did."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, QTimer

from ....model.units import UnitSystem, plain, show, unit
from .document import Document
from .runner import Runner

if TYPE_CHECKING:
    from ....engine.results import Results

_PAUSE = 120  # ms; edits closer together than this share a run
_SLOWEST = 4.0  # s; a floor whose last run took longer waits for F5


def changes(before: "Results", after: "Results", units: UnitSystem) -> str:
    """The steel, punching ratio and deflection of `after`, each with its change in brackets."""
    from ....engine.views.key_figures import headline

    old, new, parts = headline(before), headline(after), []
    for name, quantity in (("steel", "mass"), ("punching", ""), ("deflection", "section")):
        was, now = getattr(old, name), getattr(new, name)
        if now is not None:
            step = (now - (was or 0)) / unit(quantity, units).size
            moved = f"{'+' if step > 0 else '−'}{plain(abs(step), 2)}"
            same = was is None or abs(now - was) <= 1e-3 * abs(now)
            text = f"{name} {show(now, quantity, units, 3)}"
            parts.append(text if same else f"{text} ({moved})")
    return ", ".join(parts)


class Live(QObject):
    """Runs the model after each edit, once it has results. Until then it may be unstable."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__(document)
        self._document, self._runner = document, runner
        self.wanted = bool(QSettings().value("live", True, bool))
        self.asked = False  # the latest run was its own
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE)
        self._timer.timeout.connect(self._run)
        document.model_changed.connect(self._timer.start)

    @property
    def is_on(self) -> bool:
        results = self._document.results
        return self.wanted and results is not None and sum(results.timings.values()) <= _SLOWEST

    @property
    def is_due(self) -> bool:
        return self._timer.isActive() and self.is_on

    def switch(self, on: bool) -> None:
        self.wanted = on
        QSettings().setValue("live", on)
        self._timer.start()

    def _run(self) -> None:
        if self.is_on and (self._document.is_stale or (self.asked and self._runner.busy)):
            self.asked = True
            self._runner.run(self._document.model)
