"""The process that runs models for the window, so that no solve can freeze or crash it.

It reads pickled (model, job) pairs on standard input, and answers with (kind, payload). Only
the window that started it is on the other end.
"""

import contextlib
import os
import pickle
import queue
import sys
import threading
import traceback
from dataclasses import replace
from typing import Any, BinaryIO


class _SupersededError(Exception):
    """A newer request is waiting."""


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    from ..engine.run import run
    from ..engine.tendon_optimiser import lay_out_tendons, optimise_tendons
    from ..engine.warm_up import warm_up
    from ..model.errors import InputError

    def reply(kind: str, payload: object) -> None:
        replies.write(pickle.dumps((kind, payload), pickle.HIGHEST_PROTOCOL))
        replies.flush()

    def progress(label: str, done: float) -> None:
        if not waiting.empty():
            raise _SupersededError
        reply("progress", (label, done))

    def listen() -> None:
        with contextlib.suppress(EOFError):
            while True:
                waiting.put(pickle.load(requests))
        waiting.put(None)

    waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=listen, daemon=True).start()
    warm_up()
    previous = None
    while request := waiting.get():
        model, job = request
        try:
            if isinstance(job, dict):
                reply("laid out", (model, *lay_out_tendons(model, **job, progress=progress)))
                continue
            does = optimise_tendons if job == "optimise" else run
            previous = does(model, previous, progress)
            # A fresh mesh object leaves its caches behind.
            results = replace(previous, mesh=replace(previous.mesh), stages={})
            reply(*(("done", results) if job == "run" else ("optimised", (model, results))))
        except _SupersededError:
            reply("superseded", None)
        except InputError as error:
            reply("refused", str(error))
        except MemoryError:
            reply("refused", "there is not enough memory for this model: use a larger mesh size")
        except Exception:
            reply(
                "refused", f"Slabwright has a fault. Please report this:\n{traceback.format_exc()}"
            )


if __name__ == "__main__":
    # A library that prints must not corrupt the replies.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        serve(sys.stdin.buffer, channel)
    except (BrokenPipeError, KeyboardInterrupt):
        os._exit(0)
