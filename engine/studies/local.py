"""Runs jobs in fresh processes on this machine, and outlives any that dies."""

import os
import pickle
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager

from ..process import Answered, Died, Failed, WorkerProcess
from .records import Job, JobRunner, StudyRow

POLL = 0.05  # seconds between looks at whether the study is cancelled
_MOST_BY_DEFAULT = 8  # each holds a factored floor in memory
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class VariantWorker:
    """Runs one job at a time, in a process that starts at the first and again after it dies."""

    def __init__(self) -> None:
        self._process: WorkerProcess | None = None
        self._lock, self._closed = threading.Lock(), False

    def run(self, pickled_job: bytes) -> StudyRow:
        """The job's row, or one that says why there is none."""
        with self._lock:
            if self._closed:
                return StudyRow(error="its process was stopped")
            if self._process and not self._process.is_alive:
                self._process.close()
                self._process = None
            if self._process is None:
                try:
                    self._process = WorkerProcess(f"{__package__}.worker", _ONE_THREAD)
                except OSError as error:
                    return StudyRow(error=f"its process could not be started: {error}")
            process = self._process
        process.send(pickled_job)
        reply = process.receive()
        if isinstance(reply, Failed | Died):
            return StudyRow(error=reply.reason)
        assert isinstance(reply, Answered)  # a job reports no progress, so none is superseded
        row: StudyRow = reply.answer
        return row

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._process:
                self._process.close()


def default_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_BY_DEFAULT)


@contextmanager
def local_runner(count: int, cancel: threading.Event) -> Iterator[JobRunner]:
    """Gives a runner with `count` worker processes, and ends them afterwards."""
    workers = [VariantWorker() for _ in range(count)]
    threads = ThreadPoolExecutor(count)

    def run(jobs: Sequence[Job]) -> Iterator[tuple[int, StudyRow]]:
        waiting, idle = list(enumerate(jobs))[::-1], workers[::-1]
        busy: dict[Future[StudyRow], tuple[int, VariantWorker]] = {}
        while (waiting or busy) and not cancel.is_set():
            while waiting and idle:
                (index, job), worker = waiting.pop(), idle.pop()
                busy[threads.submit(worker.run, pickle.dumps(job))] = index, worker
            for future in wait(busy, POLL, FIRST_COMPLETED).done:
                index, worker = busy.pop(future)
                idle.append(worker)
                yield index, future.result()

    try:
        yield run
    finally:
        for worker in workers:
            worker.close()
        threads.shutdown()
