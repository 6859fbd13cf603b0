"""What every command works on, without the window that shows it."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from ...worker import Job
from .document import Document
from .live_run import Live
from .runner import Runner
from .view_settings import Display

if TYPE_CHECKING:
    from ....engine.results import Results


class Session(QObject):
    """One window's document, view settings and worker, and a way to speak to the user."""

    told = Signal(str, bool)  # the text, and whether it is an error
    about_to_run = Signal()  # the last chance to take in an entry that is still being typed
    results_replaced = Signal(object, object)  # the earlier results or None, and the new ones

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.display = Display(self)
        self.runner = Runner(self)
        self.live = Live(self.document, self.runner)
        self.runner.finished.connect(self.show_results)
        self.document.rerun_wanted.connect(self._run_again)

    def tell(self, text: str, *, is_error: bool = False) -> None:
        self.told.emit(text, is_error)

    def run(self, job: Job = "run") -> None:
        """Hand the model to the worker, because the user asked."""
        self.about_to_run.emit()
        self.live.asked, self.document.after_rerun = False, None
        self.runner.run(self.document.model, job)

    def _run_again(self) -> None:
        self.run()
        self.tell("another version made these results, so the model is being run again first")

    def show_results(self, results: "Results") -> None:
        earlier = self.document.results
        self.document.show_results(results)
        self.results_replaced.emit(earlier, results)
        if not self.live.asked:  # during a live run the tool's prompt is still wanted
            seconds = sum(results.timings.values())
            self.tell(f"Designed in {seconds:.1f} s. Ctrl+E exports the contour plot")
