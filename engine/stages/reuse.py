"""Runs the stages of a job, and spares those that an earlier run has done."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import ThreadpoolController

from ...model.memoise import Memory, remembering

T = TypeVar("T")
Progress = Callable[[str, float], None]


class StageRecord(NamedTuple):
    inputs: object
    output: Any
    memory: Memory


class Stages:
    """Runs each stage, unless an earlier run had the same inputs for it."""

    def __init__(self, earlier: dict[str, StageRecord], progress: Progress | None) -> None:
        self._earlier = earlier
        self._progress = progress or (lambda label, done: None)
        self.kept: dict[str, StageRecord] = {}
        self.timings = {"mesh": 0.0, "analysis": 0.0, "design": 0.0}

    def __call__(
        self, label: str, done: float, timing: str, inputs: object, compute: Callable[[], T]
    ) -> T:
        """Inputs of None mean that the stage always runs."""
        stage = self._earlier.get(label, StageRecord(None, None, {}))
        if inputs is None or stage.inputs != inputs:
            self._progress(label, done)
            start = time.perf_counter()
            with remembering(stage.memory) as memory:
                stage = StageRecord(inputs, compute(), memory)
            self.timings[timing] += time.perf_counter() - start
        self.kept[label] = stage if inputs is not None else stage._replace(output=None)
        output: T = stage.output
        return output


@contextmanager
def undisturbed() -> Iterator[None]:
    """Holds off two things that only cost a run time: the search for garbage, as it makes many
    shapes and hardly any cycles, and BLAS's threads, which spin after each of its thin products."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        with _thin_blas().limit(limits=1):
            yield
    finally:
        if was_on:
            gc.enable()


@cache
def _thin_blas() -> ThreadpoolController:
    """All but CHOLMOD's."""
    every = ThreadpoolController().select(user_api="blas")
    paths = [each["filepath"] for each in every.info() if "cvxopt" not in each["filepath"]]
    return every.select(filepath=paths)
