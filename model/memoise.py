"""Lets a stage that runs again keep the pieces of geometry whose inputs have not changed.

A `remembered` function must be pure, and nobody may change what it returns. Outside
`remembering` it simply runs.
"""

import dataclasses
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from .base import Part

P = ParamSpec("P")
T = TypeVar("T")
Memory: TypeAlias = dict[Hashable, tuple[Any, "Memory"]]  # each answer, and those that it used

# The earlier memory, the new one, and what the function now running has used.
_memories: ContextVar[tuple[Memory, Memory, Memory] | None] = ContextVar("memories", default=None)
_keys: WeakKeyDictionary[Any, Hashable] = WeakKeyDictionary()


class KnownByIdentity:
    """Too large to compare, and made by a stage that is itself reused."""


_THEMSELVES = (float, int, str, Part, KnownByIdentity)


@contextmanager
def remembering(earlier: Memory) -> Iterator[Memory]:
    """Gives the new memory, which holds only what is asked for meanwhile, and so never grows."""
    kept: Memory = {}
    token = _memories.set((earlier, kept, {}))
    try:
        yield kept
    finally:
        _memories.reset(token)


def remembered(function: Callable[P, T]) -> Callable[P, T]:
    @wraps(function)
    def recalling(*args: P.args, **named: P.kwargs) -> T:
        if (memories := _memories.get()) is None:
            return function(*args, **named)
        earlier, kept, used = memories
        key = _Key(function, _key(args), _key(sorted(named.items())) if named else ())
        if (entry := kept.get(key) or earlier.get(key)) is None:
            inner: Memory = {}
            token = _memories.set((earlier, kept, inner))
            try:
                entry = function(*args, **named), inner
            finally:
                _memories.reset(token)
        for memory in (kept, used):
            memory[key] = entry
            memory.update(entry[1])
        result: T = entry[0]
        return result

    return recalling


class _Key:
    """A tuple that is hashed once."""

    __slots__ = ("_hash", "_parts")

    def __init__(self, *parts: Hashable) -> None:
        self._parts, self._hash = parts, hash(parts)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self._parts == other._parts


def _key(value: Any) -> Hashable:
    if isinstance(value, _THEMSELVES):
        return value
    if isinstance(value, (tuple, list)):
        return tuple(map(_key, value))
    if isinstance(value, np.ndarray):
        return _key(list(value)) if value.dtype == object else (value.shape, value.tobytes())
    if isinstance(value, shapely.Geometry):
        return bytes(value.wkb)
    if dataclasses.is_dataclass(value):
        if type(value).__eq__ is not object.__eq__:
            return _whole_or_fields(value)
        if value not in _keys:  # records are frozen, so a key lasts as long as its record
            _keys[value] = _of_fields(value)
        return _keys[value]
    hashable: Hashable = value
    return hashable


def _whole_or_fields(record: Any) -> Hashable:
    try:
        return _Key(record)
    except TypeError:  # it holds arrays
        return _of_fields(record)


def _of_fields(record: Any) -> Hashable:
    kind: Any = type(record)
    return _Key(kind, *(_key(getattr(record, name)) for name in kind.__dataclass_fields__))
