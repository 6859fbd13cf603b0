"""Work off the window's thread: short jobs on a thread, and runs in the worker process."""

import contextlib
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal

from ....model.model import Model

Job = Literal["run", "optimise"] | dict[str, Any]  # or the targets of a tendon layout
_THREAD = ThreadPoolExecutor(1)


class Latest(QObject):
    """Runs jobs in the background, and hands back the outcome of the newest alone."""

    done = Signal(object)
    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._newest: Future[Any] | None = None
        self._finished.connect(self._deliver)

    @property
    def busy(self) -> bool:
        return self._newest is not None

    def start(self, job: Callable[[], Any]) -> None:
        earlier, self._newest = self._newest, _THREAD.submit(job)
        if earlier:
            earlier.cancel()
        self._newest.add_done_callback(self._announce)

    def _announce(self, future: Future[Any]) -> None:
        with contextlib.suppress(RuntimeError):  # the window has closed
            self._finished.emit(future)

    def _deliver(self, future: Future[Any]) -> None:
        if future is self._newest:
            self._newest = None
            self.done.emit(future.result())


class Runner(QObject):
    """Owns the worker process. A run asked for during another takes its place."""

    busy_changed = Signal(bool)
    progressed = Signal(str, float)
    finished = Signal(object)
    optimised = Signal(object, object)  # the model that it began with, and the results
    laid_out = Signal(object, object, object)  # the model before and after, and warnings
    refused = Signal(str)
    _heard = Signal(object, str, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.process: subprocess.Popen[bytes] | None = None
        self.busy = False
        self._unanswered = 0
        self._sender = ThreadPoolExecutor(1)  # keeps requests in order
        self._heard.connect(self._receive)

    def prepare(self) -> subprocess.Popen[bytes]:
        """Start the worker, so that its kernels are ready by the first run."""
        if self.process is None:
            command = [sys.executable, "-P", "-m", "slabwright.app.worker"]
            hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
            pipe = subprocess.PIPE
            self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, creationflags=hidden)
            threading.Thread(target=self._listen, args=(self.process,), daemon=True).start()
        return self.process

    def run(self, model: Model, job: Job = "run") -> None:
        self._unanswered += 1
        self._set_busy(True)
        self.progressed.emit("Starting", 0.0)
        # The pipe blocks while the worker starts.
        self._sender.submit(self._send, self.prepare(), (model, job))

    def cancel(self) -> None:
        if self.busy:
            self.stop()

    def stop(self) -> None:
        process, self.process, self._unanswered = self.process, None, 0
        if process:
            process.kill()
        self._set_busy(False)

    def _set_busy(self, busy: bool) -> None:
        if busy != self.busy:
            self.busy = busy
            self.busy_changed.emit(busy)

    @staticmethod
    def _send(process: subprocess.Popen[bytes], request: tuple[Model, Job]) -> None:
        with contextlib.suppress(OSError, ValueError):  # a dead worker is reported by `_listen`
            assert process.stdin
            process.stdin.write(pickle.dumps(request))
            process.stdin.flush()

    def _listen(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdout
        with contextlib.suppress(RuntimeError, OSError), process:
            with contextlib.suppress(EOFError, pickle.UnpicklingError):
                while True:
                    self._heard.emit(process, *pickle.load(process.stdout))
            self._heard.emit(process, "died", process.wait())

    def _receive(self, process: object, kind: str, payload: Any) -> None:
        if process is not self.process:
            return
        if kind == "progress":
            self.progressed.emit(*payload)
            return
        was_busy, self._unanswered = self.busy, 0 if kind == "died" else self._unanswered - 1
        if self._unanswered:  # it answers an older request
            return
        self._set_busy(False)
        if kind == "died":
            self.process = None
            if was_busy:
                self.refused.emit(
                    f"the solver stopped unexpectedly (status {payload}); your model is unharmed"
                )
        elif kind == "optimised":
            self.optimised.emit(*payload)
        elif kind == "laid out":
            self.laid_out.emit(*payload)
        else:
            (self.finished if kind == "done" else self.refused).emit(payload)
