"""A SAFE or ETABS file as rows of keys, sorted by topic, and the account kept while reading it."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from ...model.errors import InputError
from ...model.notices import listed
from ...model.units import FOOT, INCH, KGF, KIP, POUND, TONF, UnitSystem

_FORCES: dict[str, tuple[float, UnitSystem]] = {
    "n": (1, "SI"),
    "kn": (1e3, "SI"),
    "kgf": (KGF, "MKS"),
    "kg": (KGF, "MKS"),
    "tonf": (TONF, "MKS"),
    "ton": (TONF, "MKS"),
    "lb": (POUND, "US"),
    "kip": (KIP, "US"),
}
_LENGTHS = {"micron": 1e-3, "mm": 1, "cm": 10, "m": 1e3, "in": INCH, "ft": FOOT}
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_LARGEST = 1e30

# Powers of force and of length.
Dimension = tuple[int, int]
PLAIN, LENGTH, AREA, PER_LENGTH = (0, 0), (0, 1), (0, 2), (0, -1)
FORCE, MOMENT, LINE_LOAD, STRESS, DENSITY = (1, 0), (1, 1), (1, -1), (1, -2), (1, -3)
Level = Literal["assumed", "skipped", "unchecked"]


class DamagedError(InputError):
    """A fault that puts the whole file in doubt, where others cost one object."""


@cache
def bare(text: str) -> str:
    """Without case, spaces or punctuation, in which the dialects differ."""
    return re.sub(r"[\W_]", "", text.casefold())


@dataclass
class Notation:
    """How a file writes its numbers."""

    force: float = 1.0
    length: float = 1.0
    system: UnitSystem = "SI"
    marks: frozenset[str] = frozenset()  # those that the file surely uses for decimals

    def set_units(self, force: str, length: str) -> None:
        if bare(force) not in _FORCES or bare(length) not in _LENGTHS:
            raise InputError(f"the units '{force.strip()}, {length.strip()}' are not known")
        (self.force, self.system), self.length = _FORCES[bare(force)], _LENGTHS[bare(length)]

    def find_marks(self, words: Iterable[str]) -> None:
        sure = (w for w in set(words) if _NUMBER.fullmatch(w) and not _GROUPED.fullmatch(w))
        self.marks = frozenset(mark for word in sure for mark in ".," if mark in word)

    def read(self, word: str, dimension: Dimension, where: str) -> float:
        value = float(word.replace(",", ".")) if _NUMBER.fullmatch(word) else math.inf
        if abs(value) > _LARGEST:
            raise DamagedError(f"{where} is '{word[:40]}', which is not a number")
        if _GROUPED.fullmatch(word) and self.marks and word[-4] not in self.marks:
            raise DamagedError(
                f"{where} is '{word}', but other numbers have another decimal mark: "
                "write it without a thousands separator"
            )
        return float(value * self.force ** dimension[0] * self.length ** dimension[1])


@dataclass(eq=False)
class Row:
    """Each reading takes its key's spellings in the dialects, split by spaces."""

    name: str
    values: dict[str, str]  # by bare key
    line: int
    notation: Notation
    asked: set[str] = field(default_factory=set)

    def text(self, keys: str, default: str = "") -> str:
        self.asked.update(spellings := keys.split())
        return next((self.values[key] for key in spellings if self.values.get(key)), default)

    def word(self, keys: str, default: str = "") -> str:
        return bare(self.text(keys, default))

    def yes(self, keys: str) -> bool:
        return self.word(keys) in ("yes", "true")

    def optional(self, keys: str, dimension: Dimension = PLAIN) -> float | None:
        if not (word := self.text(keys)):
            return None
        key = next(key for key in keys.split() if self.values.get(key))
        owner = f" of '{self.name}'" if self.name else ""
        return self.notation.read(word, dimension, f"line {self.line}: {key}{owner}")

    def number(
        self, keys: str, dimension: Dimension = PLAIN, default: float | None = None
    ) -> float:
        if (value := self.optional(keys, dimension)) is not None:
            return value
        if default is None:
            raise InputError(f"'{self.name}' on line {self.line} gives no {keys.split()[0]}")
        return default


class Source:
    def __init__(self) -> None:
        self.notation = Notation()
        self.origin = ""  # the program, its version and any storey
        self.level: float | None = None  # of the floor, where the file holds a whole building
        self.neighbours = (-math.inf, math.inf)  # the levels of the floors below and above
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self._merged: dict[str, dict[str, Row]] = {}
        self._notes: dict[tuple[Level, str], dict[str, None]] = defaultdict(dict)

    def add(self, topic: str, name: str, values: dict[str, str], line: int) -> Row:
        self.rows[topic].append(row := Row(name, values, line, self.notation))
        return row

    def named(self, topic: str) -> dict[str, Row]:
        """One row for each object of a topic, with the keys of all of its rows."""
        if topic not in self._merged:
            self._merged[topic] = {
                key: Row(
                    rows[0].name,
                    {k: v for row in rows for k, v in row.values.items()},
                    rows[0].line,
                    self.notation,
                )
                for key, rows in self.grouped(topic).items()
            }
        return self._merged[topic]

    def grouped(self, topic: str) -> dict[str, list[Row]]:
        groups = defaultdict(list)
        for row in self.rows[topic]:
            groups[row.name.casefold()].append(row)
        return dict(groups)

    def about(self, topic: str, name: str = "") -> Row:
        """An object's keys under a topic, of which it may have none."""
        return self.named(topic).get(name.casefold()) or Row(name, {}, 0, self.notation)

    def definition(self, name: str, *topics: str) -> Row:
        for topic in topics:
            if row := self.named(topic).get(name.casefold()):
                return row
        raise InputError(f"the {topics[0]} '{name}' is not defined")

    def point(self, name: str, user: Row) -> tuple[float, float, float]:
        row = self.named("point").get(name.casefold())
        if row is None or not (row.text("globalx x") and row.text("globaly y")):
            raise DamagedError(f"line {user.line}: the point '{name}' has no coordinates")
        x, y, z = (row.number(f"global{axis} {axis}", LENGTH, 0) for axis in "xyz")
        if max(abs(x), abs(y), abs(z)) > 1e11:
            raise DamagedError(f"line {row.line}: the point '{name}' is too far from the origin")
        return round(x, 4), round(y, 4), round(z, 4)

    def all_rows(self) -> Iterator[tuple[str, Row]]:
        for topic, rows in self.rows.items():
            merged = self._merged.get(topic)
            yield from ((topic, row) for row in (rows if merged is None else merged.values()))

    def note(self, level: Level, text: str, name: str = "") -> None:
        """Objects noted with the same text share a line. `unchecked` may be on the unsafe side."""
        self._notes[level, text].update({name: None} if name else {})

    def lines(self, level: Level) -> tuple[str, ...]:
        return tuple(
            f"{text}: {listed(list(names))}" if names else text
            for (noted_as, text), names in self._notes.items()
            if noted_as == level
        )

    def was_left_out(self, name: str) -> bool:
        return any(
            name.strip() in v for (_, text), v in self._notes.items() if "left out (" in text
        )

    @contextmanager
    def attempt(self, kind: str, name: str, level: Level = "unchecked") -> Iterator[None]:
        """An object that cannot be built is left out, with the cause."""
        try:
            yield
        except DamagedError:
            raise
        except InputError as error:
            cause = re.sub(rf"^{kind}( '.*?')?: ", "", str(error))
            self.note(level, f"{kind}s left out ({cause})", name)
