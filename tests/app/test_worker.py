"""The worker process, as the window and the studies use it."""

import os
import pickle
import subprocess
import sys
from contextlib import closing
from functools import partial

from floors import span

from slabwright.app.worker import Request
from slabwright.engine.process import Answered, Died, Failed, Progressed, Superseded, WorkerProcess
from slabwright.model.tables.serialise import read_model


def test_a_newer_request_takes_the_place_of_an_older_one():
    older, newer = read_model(span(thickness=200)), read_model(span(thickness=250))
    with closing(WorkerProcess("slabwright.app.worker")) as process:
        process.send(Request(older, "run"))
        process.send(Request(newer, "run"))  # while the worker is still warming up
        assert isinstance(process.receive(), Superseded)
        stages = []
        while isinstance(reply := process.receive(), Progressed):
            stages.append(reply.stage)
    assert "Solving" in stages
    assert reply.answer.model == newer


def test_printing_and_faults_leave_the_pipe_usable_and_a_death_gives_its_status():
    with closing(WorkerProcess("slabwright.engine.studies.worker")) as process:

        def reply_to(job):
            process.send(pickle.dumps(job))
            return process.receive()

        assert reply_to(partial(os.write, 1, b"noise")) == Answered(len(b"noise"))
        fault = reply_to(partial(int, "x"))
        assert isinstance(fault, Failed)
        assert "ValueError" in fault.reason and "Traceback" in fault.trace
        assert reply_to(partial(os._exit, 7)) == Died(status=7)
        assert not process.is_alive


def test_the_window_imports_no_solver():
    script = "import sys, slabwright.app.window.main_window; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-P", "-c", script], text=True).split()
    assert "slabwright.app.worker" in imported
    assert not {"slabwright.engine.run", "numba", "gmsh"} & set(imported)
