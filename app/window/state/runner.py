"""Work off the window's thread: short jobs on a thread, and runs in the worker process."""

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import QObject, Signal

from ....engine.process import Answered, Died, Failed, Progressed, Reply, WorkerProcess
from ....model.model import Model
from ... import worker
from ...worker import Job, LaidOut, Optimised, Request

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
    _heard = Signal(object, object)  # a process, and its reply

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.process: WorkerProcess | None = None
        self.busy = False
        self._unanswered = 0
        self._sender = ThreadPoolExecutor(1)  # keeps requests in order
        self._heard.connect(self._receive)

    def prepare(self) -> WorkerProcess:
        """Start the worker, so that its kernels are ready by the first run."""
        if self.process is None:
            self.process = WorkerProcess(worker.__name__)
            threading.Thread(target=self._listen, args=(self.process,), daemon=True).start()
        return self.process

    def run(self, model: Model, job: Job = "run") -> None:
        self._unanswered += 1
        self._set_busy(True)
        self.progressed.emit("Starting", 0.0)
        # The pipe blocks while the worker starts.
        self._sender.submit(self.prepare().send, Request(model, job))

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

    def _listen(self, process: WorkerProcess) -> None:
        """On a thread of its own, for as long as the process lives."""
        while True:
            reply = process.receive()
            try:
                self._heard.emit(process, reply)
            except RuntimeError:  # the window has closed
                process.close()
                return
            if isinstance(reply, Died):
                return

    def _receive(self, process: WorkerProcess, reply: Reply) -> None:
        if process is not self.process:  # it was cancelled
            return
        if isinstance(reply, Progressed):
            self.progressed.emit(reply.stage, reply.share_done)
        elif isinstance(reply, Died):
            was_busy = self.busy
            self.stop()
            if was_busy:
                self.refused.emit(
                    f"the solver stopped unexpectedly (status {reply.status}); "
                    "your model is unharmed"
                )
        else:
            self._unanswered -= 1
            if not self._unanswered:  # or else it answers an older request
                self._set_busy(False)
                self._announce(reply)

    def _announce(self, reply: Reply) -> None:
        match reply:
            case Answered(LaidOut(start, with_tendons, warnings)):
                self.laid_out.emit(start, with_tendons, warnings)
            case Answered(Optimised(start, results)):
                self.optimised.emit(start, results)
            case Answered(results):
                self.finished.emit(results)
            case Failed(reason, trace=""):
                self.refused.emit(reason)
            case Failed(trace=trace):
                self.refused.emit(f"Slabwright has a fault. Please report this:\n{trace}")
