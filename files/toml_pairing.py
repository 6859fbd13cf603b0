"""Which of a file's objects each object of a model was, so that comments can follow them.

A model keeps no history, so this is judged from names, values and places.
"""

import dataclasses
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from ..model.base import Item
from ..model.editing.edits import vertices_of
from ..model.model import fresh_names


class _Pairing:
    def __init__(self, old: Sequence[Any], new: Sequence[Any]) -> None:
        self._old, self._new = old, new
        self.sources: list[int | None] = [None] * len(new)
        self.unclaimed = set(range(len(old)))

    def unpaired(self) -> list[int]:
        return [index for index, source in enumerate(self.sources) if source is None]

    def by(self, feature: Callable[[Any], Hashable]) -> None:
        """Pair, in their order, what is left and has the same feature. None matches nothing."""
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for source in sorted(self.unclaimed):
            waiting[feature(self._old[source])].append(source)
        waiting.pop(None, None)
        for index in self.unpaired():
            if queue := waiting.get(feature(self._new[index])):
                self._pair(index, queue.popleft())

    def by_position(self, are_alike: Callable[[Any, Any], bool]) -> None:
        """Pair what is left and comes after the same neighbour."""
        for index in self.unpaired():
            before = self.sources[index - 1] if index else -1
            if before is None or before + 1 not in self.unclaimed:
                continue
            if are_alike(self._old[before + 1], self._new[index]):
                self._pair(index, before + 1)

    def _pair(self, index: int, source: int) -> None:
        self.sources[index] = source
        self.unclaimed.remove(source)


def pair_objects(old: Sequence[Item], new: Sequence[Item], typed: set[str]) -> list[int | None]:
    """For each new object, its index among the old, or None. `typed` are the names in the file."""
    pairing = _Pairing(old, new)
    pairing.by(lambda item: item)
    # A typed name is the best sign, unless the objects have only been named anew.
    left = Counter(_values(new[index]) for index in pairing.unpaired())
    if not left <= Counter(_values(old[source]) for source in pairing.unclaimed):
        pairing.by(lambda item: item.name if item.name in typed else None)
    # A generated name is a poor one: it changes when a script drops an earlier object.
    pairing.by(_values)
    pairing.by(lambda item: (vertices_of(item), item.name))
    pairing.by(_place)
    pairing.by(lambda item: item.name)
    pairing.by_position(_are_alike)
    return pairing.sources


def pair_values(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[int | None]:
    """The same for things with no names, such as vertices and a tendon's spans."""
    pairing = _Pairing(old, new)
    pairing.by(lambda value: value)
    if len(old) == len(new) and 2 * len(pairing.unclaimed) >= len(old):  # as when all are moved
        return list(range(len(old)))
    pairing.by_position(lambda was, now: True)
    return pairing.sources


def pair_factors(
    old: Sequence[tuple[str, float]], new: Sequence[tuple[str, float]]
) -> list[int | None]:
    """The same for named factors. One with another name and the same value has been renamed."""
    pairing = _Pairing(old, new)
    pairing.by(lambda factor: factor[0])
    pairing.by_position(lambda was, now: was[1] == now[1])
    return pairing.sources


def needing_no_name(names: Sequence[str], prefix: str, taken: Sequence[str]) -> set[str]:
    """The most of these names that reading would give again to objects that are left unnamed.

    `names` are in their objects' order, and `taken` are all the names that they must differ from.
    Reading counts up from 1, so it gives only rising numbers, and none beyond the first gap.
    """
    gap = int(next(fresh_names(prefix, taken)).removeprefix(prefix))
    numbers = {f"{prefix}{number}": number for number in range(1, gap)}
    # The longest rising run: ends[n] is the lowest number that ends a run of n + 1.
    ends: list[int] = []
    before: dict[int, int] = {}
    for number in (numbers[name] for name in names if name in numbers):
        length = bisect_left(ends, number)
        before[number] = ends[length - 1] if length else 0
        ends[length : length + 1] = [number]
    run, number = set(), ends[-1] if ends else 0
    while number:
        run.add(f"{prefix}{number}")
        number = before[number]
    return run


def _values(item: Item) -> tuple[Any, ...]:
    return tuple(getattr(item, key.name) for key in dataclasses.fields(item) if key.name != "name")


def _place(item: Item) -> Hashable:
    """Several loads may be at one place, but seldom two of one pattern."""
    vertices = vertices_of(item)
    return (vertices, getattr(item, "pattern", None)) if vertices else None


def _are_alike(old: Item, new: Item) -> bool:
    """Whether an object with another name has kept most of the values that it set."""
    if vertices_of(old) != vertices_of(new):
        return False
    kept = [
        getattr(old, key.name) == getattr(new, key.name)
        for key in dataclasses.fields(old)
        if key.name != "name" and getattr(old, key.name) != key.default
    ]
    return kept.count(True) > len(kept) / 2
