"""How large a model may be. Each limit is far above a real floor, and is cheap to find passed."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from ..errors import InputError
from ..geometry import flatten

MOST_OBJECTS = 50_000
MOST_OF_A_KIND = {"pattern": 1000, "combination": 5000, "deflection": 100, "concrete": 1000}
MOST_VERTICES = 20_000  # of one outline or path
MOST_VERTICES_IN_ALL = 200_000


def check_counts(counts: Mapping[str, int]) -> None:
    """Of the objects under each of the text format's keys."""
    for key, most in MOST_OF_A_KIND.items():
        if counts[key] > most:
            raise InputError(f"the model has {counts[key]} {key}s, and the limit is {most}")
    if (total := sum(counts.values())) > MOST_OBJECTS:
        raise InputError(f"the model has {total} objects, and the limit is {MOST_OBJECTS}")


def count_vertices(vertices: Sequence[tuple[float, ...]]) -> int:
    """With arcs as the chords that they become. Counting stops once past the limit."""
    count = len(vertices)
    for start, end in zip(vertices, [*vertices[1:], *vertices[:1]], strict=True):
        if len(start) > 2 and count <= MOST_VERTICES:
            count += _inside_arc(start, end[:2])
    return count


@lru_cache(maxsize=4096)
def _inside_arc(start: tuple[float, ...], end: tuple[float, ...]) -> int:
    return max(len(flatten([start, end])) - 2, 0)


class VertexTally:
    """Counts as objects are read, so that a refusal does not wait for the last of them."""

    def __init__(self) -> None:
        self._count = 0

    def add(self, item: object) -> None:
        self._count += count_vertices(
            getattr(item, "outline", None) or getattr(item, "path", None) or ()
        )
        if self._count > MOST_VERTICES_IN_ALL:
            raise InputError(
                f"the model has more than {MOST_VERTICES_IN_ALL} vertices, with arcs as chords"
            )
