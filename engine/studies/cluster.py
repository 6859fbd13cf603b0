"""Runs jobs on the workers of a Dask scheduler."""

import pickle
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ...model.errors import InputError
from .local import POLL, VariantWorker
from .records import Job, JobRunner, StudyRow

ANSWER_SECONDS = 10.0  # for the scheduler to answer
WORKER_SECONDS = 60.0  # for a scheduler with no workers to get one
_IDLE_SECONDS = 30.0  # before a Dask worker's child process gives its memory back

_idle: dict[VariantWorker, threading.Timer] = {}
_idle_lock = threading.Lock()


def run_on_worker(pickled_job: bytes) -> StudyRow:
    """Run a job in a child process of the Dask worker. If a variant crashed the Dask worker itself,
    Dask would hand it to the next one, and so bring down several."""
    with _idle_lock:
        worker, timer = _idle.popitem() if _idle else (VariantWorker(), None)
    if timer:
        timer.cancel()
    row = worker.run(pickled_job)
    with _idle_lock:
        timer = _idle[worker] = threading.Timer(_IDLE_SECONDS, _retire, [worker])
        timer.daemon = True
        timer.start()
    return row


def _retire(worker: VariantWorker) -> None:
    with _idle_lock:
        if _idle.pop(worker, None):
            worker.close()


@contextmanager
def cluster_runner(address: str, cancel: threading.Event) -> Iterator[JobRunner]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask distributed: pip install 'slabwright[cluster]'"
        ) from None
    if not address.strip():
        raise InputError("the scheduler's address is blank")
    try:
        client: Any = Client(address.strip(), timeout=ANSWER_SECONDS, set_as_default=False)
    except (OSError, TimeoutError):
        raise InputError(
            f"the scheduler at {address} did not answer in {ANSWER_SECONDS:g} s: check the "
            "address, and that `dask scheduler` is running there"
        ) from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"the scheduler '{address}' cannot be used ({error}): write it as tcp://HOST:PORT"
        ) from None
    try:
        yield partial(_run, client, address, cancel)
    finally:
        with suppress(OSError, TimeoutError):
            client.close(timeout=ANSWER_SECONDS)  # which withdraws the jobs that are left


def _run(
    client: Any, address: str, cancel: threading.Event, jobs: Sequence[Job]
) -> Iterator[tuple[int, StudyRow]]:
    pending: dict[int, Any] = dict.fromkeys(range(len(jobs)))
    reason = ""
    try:
        futures = client.map(run_on_worker, [pickle.dumps(job) for job in jobs], pure=False)
        pending, staffed = dict(enumerate(futures)), time.monotonic()
        while pending and not reason:
            if _has_workers(client):
                staffed = time.monotonic()
            elif time.monotonic() - staffed > WORKER_SECONDS:
                reason = f"the scheduler at {address} had no workers for {WORKER_SECONDS:g} s"
            if cancel.wait(4 * POLL):
                return
            for index in [index for index, future in pending.items() if future.done()]:
                yield index, _row(pending.pop(index), address)
    except Exception as error:  # Dask has many ways to say so
        reason = f"the scheduler at {address} stopped answering ({type(error).__name__})"
    for index in pending:
        yield index, StudyRow(error=reason)


def _has_workers(client: Any) -> bool:
    return bool(client.sync(client.scheduler.ncores, callback_timeout=WORKER_SECONDS))


def _row(future: Any, address: str) -> StudyRow:
    from distributed import KilledWorker

    if future.cancelled():
        return StudyRow(error=f"the scheduler at {address} stopped answering, or dropped it")
    try:
        row: StudyRow = future.result(timeout=WORKER_SECONDS)
    except KilledWorker:
        return StudyRow(error="every worker that was given it died")
    except Exception as error:
        return StudyRow(error=f"the cluster could not run it: {type(error).__name__}: {error}")
    return row
