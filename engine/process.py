"""A worker process, and both ends of the pipe to it. The window and the studies solve in one, so
that no solve can freeze or crash them.

Requests and replies are pickled. Only the process that started the worker is on the other end.
`multiprocessing` is not used: it would import the engineer's script again in each process, and
its executor fails every job when one process dies.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

from ..model.errors import InputError

ReportProgress = Callable[[str, float], None]
_EXIT_SECONDS = 5  # for a worker whose pipe has closed to end with a status of its own
_KILLED = -9  # the status after SIGKILL, which is how Linux ends a process when memory runs out


class Progressed(NamedTuple):
    """The request has reached a new stage, and another reply will follow."""

    stage: str
    share_done: float


class Answered(NamedTuple):
    answer: Any


class Failed(NamedTuple):
    reason: str  # for the engineer to read
    trace: str = ""  # only where the fault is Slabwright's own


class Superseded(NamedTuple):
    """The request was dropped, because a newer one was waiting."""


class Died(NamedTuple):
    """The worker has ended, and there will be no more replies."""

    status: int  # negative for a signal

    @property
    def reason(self) -> str:
        if self.status >= 0:
            return f"its process ended with status {self.status}"
        cause = ", perhaps for lack of memory" if self.status == _KILLED else ""
        return f"its process was killed by signal {-self.status}{cause}"


Reply = Progressed | Answered | Failed | Superseded | Died


class WorkerProcess:
    """Starts a Python that runs `main()` of `module`, which is to call `serve`.

    `default_environment` holds variables to set unless the user has. Raises OSError if the
    process cannot be started. One thread may send while another receives.
    """

    def __init__(self, module: str, default_environment: Mapping[str, str] | None = None) -> None:
        # It must find the same Slabwright as this process did.
        search_path = os.pathsep.join(filter(None, sys.path))
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {module} import main; main()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**(default_environment or {}), **os.environ, "PYTHONPATH": search_path},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert self._child.stdin and self._child.stdout
        self._requests, self._replies = self._child.stdin, self._child.stdout

    @property
    def is_alive(self) -> bool:
        return self._child.poll() is None

    def send(self, request: object) -> None:
        """Blocks while the pipe is full. A dead worker is left for `receive` to report."""
        message = pickle.dumps(request, pickle.HIGHEST_PROTOCOL)
        with suppress(OSError, ValueError):
            self._requests.write(message)
            self._requests.flush()

    def receive(self) -> Reply:
        """Waits for the next reply. A worker that has died is cleaned up after."""
        try:
            reply: Reply = pickle.load(self._replies)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(_EXIT_SECONDS)
            return Died(status=self.close())
        return reply

    def kill(self) -> None:
        """Returns at once. Whoever is receiving then gets `Died`."""
        self._child.kill()

    def close(self) -> int:
        """Kills the worker, closes its pipes, and returns its exit status."""
        self.kill()
        for pipe in (self._requests, self._replies):
            with suppress(OSError):
                pipe.close()
        return self._child.wait()


def failure_from(error: Exception) -> Failed:
    """What the engineer is told when a request raises an exception."""
    if isinstance(error, InputError):
        return Failed(str(error))
    if isinstance(error, MemoryError):
        return Failed("there is not enough memory for this model: use a larger mesh size")
    return Failed(
        f"Slabwright has a fault: {type(error).__name__}: {error}",
        trace="".join(traceback.format_exception(error)),
    )


class _SupersededError(Exception):
    """A newer request is waiting."""


def serve(
    answer: Callable[[Any, ReportProgress], object], warm_up: Callable[[], None] | None = None
) -> None:
    """The worker's end: calls `warm_up`, then answers requests in turn until the pipe closes.

    `answer` gets a request and a function to report progress with. That function abandons the
    request if a newer one is waiting. Every request gets exactly one reply besides its progress.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to act on
    requests, replies = _take_standard_streams()
    waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            with suppress(EOFError):
                while True:
                    waiting.put(pickle.load(requests))
        finally:
            waiting.put(None)

    def send(reply: Reply) -> None:
        replies.write(pickle.dumps(reply, pickle.HIGHEST_PROTOCOL))
        replies.flush()

    def report_progress(stage: str, share_done: float) -> None:
        if not waiting.empty():
            raise _SupersededError
        send(Progressed(stage, share_done))

    threading.Thread(target=listen, daemon=True).start()
    if warm_up:
        warm_up()
    try:
        while (request := waiting.get()) is not None:
            try:
                send(Answered(answer(request, report_progress)))
            except _SupersededError:
                send(Superseded())
            except Exception as error:
                send(failure_from(error))
    except BrokenPipeError:
        os._exit(0)  # the parent has gone, and a normal exit would flush the pipe again


def _take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Private copies of standard input and output, which then lead nowhere: a library that reads
    or prints must not corrupt the messages."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return requests, replies
