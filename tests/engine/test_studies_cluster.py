"""Studies on a real Dask scheduler and workers, which these tests start on loopback."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from functools import partial

import pytest
from distributed import Client
from floors import E, span

import slabwright
from slabwright import InputError
from slabwright.engine.studies import cluster
from slabwright.engine.studies.records import StudyRow
from slabwright.model.tables.serialise import read_model

MODEL = read_model(span(analysis={"plate": "thin", "mesh_size": 0.25}))
# Without this, a scheduler serves status pages even when its dashboard is off.
NO_PAGES = {f"DASK_DISTRIBUTED__{role}__HTTP__ROUTES": "[]" for role in ("SCHEDULER", "WORKER")}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return value


@pytest.fixture
def dask(tmp_path):
    """Starts a scheduler, and gives its address, its process, and a way to start workers."""
    processes, card = [], tmp_path / "scheduler.json"

    def start(role, *words):
        command = [sys.executable, "-P", "-m", f"distributed.cli.dask_{role}", *words]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        environment = os.environ | NO_PAGES | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        processes.append(subprocess.Popen(command, cwd=tmp_path, env=environment))
        return processes[-1]

    try:
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(card))
        wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        yield address, scheduler, partial(start, "worker", address, "--no-nanny", "--nthreads", "1")
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_study_outlives_a_worker_that_is_killed_midway(dask):
    address, _, start_worker = dask
    workers = [start_worker() for _ in range(2)]
    thicknesses, held = list(range(200, 320, 5)), []
    with Client(address, set_as_default=False) as watcher:
        watcher.wait_for_workers(2, timeout=120)
        pids = watcher.run(os.getpid)

        def kill_the_busier(done, total):
            if done == 1:
                name, jobs = max(watcher.processing().items(), key=lambda item: len(item[1]))
                held.extend(jobs)
                next(worker for worker in workers if worker.pid == pids[name]).kill()

        vary = {"slab.0.thickness": [*thicknesses, 1]}
        study = slabwright.study(MODEL, vary, scheduler=address, progress=kill_the_busier)
        assert held and len(watcher.nthreads()) == 1
        sags = [row.summary["cases"]["Q"]["max_deflection"] for row in study.rows[:-1]]
        theory = [5 * 0.01 * 6000**4 / (384 * E * h**3 / 12) for h in thicknesses]
        assert sags == pytest.approx(theory, rel=0.01)
        assert "thickness is 1 mm" in study.rows[-1].error

        with cluster.cluster_runner(address, threading.Event()) as runner:
            rows = dict(runner([partial(os._exit, 7), partial(StudyRow, {"survives": True})]))
        assert "status 7" in rows[0].error and rows[1].vary == {"survives": True}
        assert len(watcher.nthreads()) == 1


def test_a_scheduler_with_no_workers_or_that_dies_gives_rows_that_say_so(dask, monkeypatch):
    address, scheduler, _ = dask
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 1.0)
    monkeypatch.setattr(cluster, "ANSWER_SECONDS", 3.0)
    study = partial(slabwright.study, MODEL, {"slab.0.thickness": [200]}, scheduler=address)
    assert "had no workers" in study().rows[0].error
    assert "stopped answering" in study(progress=lambda *_: scheduler.kill()).rows[0].error


def test_a_silent_scheduler_and_a_missing_extra_are_refused_plainly(monkeypatch):
    monkeypatch.setattr(cluster, "ANSWER_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        study = partial(slabwright.study, MODEL, {"slab.0.thickness": [200]}, scheduler=address)
        with pytest.raises(InputError, match="did not answer"):
            study()
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match=r"slabwright\[cluster\]"):
            study()
