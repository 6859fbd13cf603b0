"""The decorator for numba kernels.

numba's cache does not notice changes in another file, so a kernel calls only kernels of its own.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ParamSpec, TypeVar

import numba

P = ParamSpec("P")
R = TypeVar("R")

_LEAST_PART = 4000  # rows; fewer are not worth a thread


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    compiled: Callable[P, R] = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    return compiled


def inner(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel's helper that makes no array, and so need not count references to those it gets."""
    options = {"error_model": "numpy", "no_cpython_wrapper": True, "_nrt": False}
    compiled: Callable[P, R] = numba.njit(**options)(function)
    return compiled


def in_parts(work: Callable[[slice], None], count: int, most: int | None = None) -> None:
    """Share rows that do not depend on each other among the cores."""
    parts = min(count // _LEAST_PART, most or numba.config.NUMBA_DEFAULT_NUM_THREADS)
    if parts < 2:
        work(slice(count))
        return
    with ThreadPoolExecutor(parts) as threads:
        rows = (slice(count * k // parts, count * (k + 1) // parts) for k in range(parts))
        list(threads.map(work, rows))
