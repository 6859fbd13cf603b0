"""The process that runs variants. Only the study that started it is on its standard input."""

import os
import pickle
import signal
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, BinaryIO

from ... import __version__
from ...model.errors import InputError
from ...model.model import Model
from ...model.units import UnitSystem
from .records import Row

if TYPE_CHECKING:
    from ..results import Results

_previous: "Results | None" = None


def evaluate(make: Callable[[], Model], units: UnitSystem, version: str) -> Row:
    """Run one variant, with whatever still holds of the last that this process ran."""
    global _previous
    from ..run import run
    from ..views.key_figures import headline
    from .verdicts import verdicts

    if version != __version__:
        raise InputError(f"the worker has Slabwright {__version__}, and the study has {version}")
    _previous = results = run(make(), previous=_previous)
    return Row({}, "", results.summary(units), headline(results), verdicts(results))


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    while True:
        try:
            job = pickle.load(requests)
        except EOFError:
            return
        try:
            row = pickle.loads(job)()
        except InputError as error:
            row = Row(error=str(error))
        except MemoryError:
            row = Row(error="there is not enough memory for it: use a larger mesh size")
        except Exception as error:
            row = Row(error=f"Slabwright has a fault: {type(error).__name__}: {error}")
        replies.write(pickle.dumps(row, pickle.HIGHEST_PROTOCOL))
        replies.flush()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the study's to act on
    # A library that prints must not corrupt the replies.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        serve(sys.stdin.buffer, channel)
    except BrokenPipeError:
        os._exit(0)
