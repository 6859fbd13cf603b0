"""Field types of the model's objects: how each is read, checked and written.

A validation or serialisation context of ``{"units": SYSTEM}`` says what bare numbers mean.
Without one they are in N and mm.
"""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BeforeValidator, PlainSerializer, PlainValidator
from pydantic_core import core_schema

from . import units
from .tables.limits import MOST_VERTICES, count_vertices
from .units import UnitSystem

Pair: TypeAlias = tuple[float, float]
Vertex: TypeAlias = tuple[float, ...]  # x, y and, to start an arc, its bulge

_LONGEST_NUMBER = 100  # characters, with its unit
_FARTHEST = 1e11  # mm; survey grids stay well inside


@dataclass(frozen=True)
class Measure:
    """Marks a field as a physical quantity, with the range in which it is believable."""

    quantity: str
    shape: Literal["one", "pair", "triple", "pairs", "vertices"] = "one"
    low: float = -1e15
    high: float = 1e15
    percent: bool = False  # may be text such as "10 %", which is kept as it is

    def read(self, value: object, system: UnitSystem | None) -> Any:
        if self.percent and isinstance(value, str) and value.strip().endswith("%"):
            share = _parse(value.strip()[:-1], "", None)
            if not 0 <= share < 100:
                raise ValueError(f"is {value}, but must be from 0 to 100 %")
            return f"{share:.10g} %"
        if self.shape == "one":
            return self._number(value, system)
        if self.shape == "triple":
            if len(items := _sequence(value, "three numbers")) != 3:
                raise ValueError(f"must be three numbers, not {value!r}")
            return tuple(self._number(item, system) for item in items)
        if self.shape == "pair":
            return self._pair(value, system)
        items = _sequence(value, "a list of pairs")
        if len(items) > MOST_VERTICES:
            raise ValueError(f"has more than {MOST_VERTICES} vertices")
        if self.shape == "vertices":
            vertices = tuple(self._vertex(item, system) for item in items)
            if count_vertices(vertices) > MOST_VERTICES:
                raise ValueError(f"has more than {MOST_VERTICES} vertices, with arcs as chords")
            return vertices
        if items and (isinstance(items[0], str) or not hasattr(items[0], "__len__")):
            items = [items]
        return tuple(self._pair(item, system) for item in items)

    def write(self, value: Any, system: UnitSystem) -> Any:
        def number(item: float) -> float | int:
            result = units.written(item, self.quantity, system)
            return int(result) if result.is_integer() and abs(result) < 1e15 else result

        if self.shape == "one":
            return value if isinstance(value, str) else number(value)
        if self.shape in ("pair", "triple"):
            return [number(item) for item in value]
        rows = [[number(row[0]), number(row[1]), *row[2:]] for row in value]
        return rows[0] if self.shape == "pairs" and len(rows) == 1 else rows

    def _number(self, value: object, system: UnitSystem | None) -> float:
        number = _parse(value, self.quantity, system)
        if self.low <= number <= self.high:
            return number
        typed, low, high = (
            units.show(item, self.quantity, system or "SI")
            for item in (number, self.low, self.high)
        )
        limit = f"at least {low}" if number < self.low else f"at most {high}"
        hint = ": check its unit" if number > 0 and self.quantity else ""
        raise ValueError(f"is {typed}, but must be {limit}{hint}")

    def _pair(self, value: object, system: UnitSystem | None) -> tuple[float, ...]:
        items = _sequence(value, "a pair of numbers")
        if len(items) != 2:
            raise ValueError(f"must be a pair of numbers, not {value!r}")
        return tuple(self._number(item, system) for item in items)

    def _vertex(self, value: object, system: UnitSystem | None) -> Vertex:
        items = _sequence(value, "a list of [x, y] vertices")
        if len(items) not in (2, 3):
            raise ValueError(f"has the vertex {value!r}, which is not [x, y] or [x, y, bulge]")
        bulge = _parse(items[2], "", None) if len(items) == 3 else 0.0
        if abs(bulge) > 100:
            raise ValueError(f"has the vertex {value!r}, whose bulge is beyond ±100")
        return self._pair(items[:2], system) + ((bulge,) if bulge else ())

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda value, info: self.read(value, (info.context or {}).get("units")),
            serialization=core_schema.plain_serializer_function_ser_schema(
                lambda value, info: self.write(value, info.context["units"]), info_arg=True
            ),
        )


def _parse(value: object, quantity: str, system: UnitSystem | None) -> float:
    if isinstance(value, str) and len(value) > _LONGEST_NUMBER:
        raise ValueError(f"is over {_LONGEST_NUMBER} characters long, which no number is")
    return units.parse(value, quantity, system)


def _sequence(value: Any, wanted: str) -> list[Any]:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__"):
        raise ValueError(f"must be {wanted}, not {value!r}")
    return list(value)


def _name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError(f"must be text, not {value!r}")
    text = unicodedata.normalize("NFC", str(value)).strip()
    if len(text) > 200 or any(character < " " for character in text):
        raise ValueError("must be one line of at most 200 characters")
    # Letters lost to a code page, as in a file's name, could be saved but not read again.
    return re.sub("[\ud800-\udfff\ufffd]", "?", text)


def _factors(value: Any) -> tuple[tuple[str, float], ...]:
    if not isinstance(value, Mapping | tuple):
        raise ValueError("must be a table such as { D = 1.2, L = 1.6 }")
    factors = tuple((_name(key), _parse(item, "", None)) for key, item in dict(value).items())
    if len(dict(factors)) < len(factors):
        raise ValueError("has one name twice")
    return factors


LOWER_CASE = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)
UPPER_CASE = BeforeValidator(lambda word: word.strip().upper() if isinstance(word, str) else word)

Name: TypeAlias = Annotated[str, PlainValidator(_name)]
Factors: TypeAlias = Annotated[
    tuple[tuple[str, float], ...], PlainValidator(_factors), PlainSerializer(lambda v: dict(v))
]
Layer: TypeAlias = Annotated[Literal["A", "B"], UPPER_CASE]
Point: TypeAlias = Annotated[Pair, Measure("length", "pair", -_FARTHEST, _FARTHEST)]
Vertices: TypeAlias = Annotated[
    tuple[Vertex, ...], Measure("length", "vertices", -_FARTHEST, _FARTHEST)
]
Angle: TypeAlias = Annotated[float, Measure("angle", low=-720, high=720)]
Thickness: TypeAlias = Annotated[float, Measure("section", low=20, high=20_000)]
Size: TypeAlias = Annotated[Pair, Measure("section", "pair", 50, 20_000)]
Height: TypeAlias = Annotated[float, Measure("length", low=100, high=100_000)]
Cover: TypeAlias = Annotated[float, Measure("section", low=5, high=300)]
Bar: TypeAlias = Annotated[float, Measure("section", low=3, high=60)]
Stiffness: TypeAlias = Annotated[float, Measure("", low=1e-3, high=1000)]  # a factor on bending
Diameter: TypeAlias = Annotated[float, Measure("section", low=50, high=20_000)]
Level: TypeAlias = Annotated[float, Measure("section", low=-10_000, high=10_000)]
SteelStrength: TypeAlias = Annotated[float, Measure("stress", low=150, high=1200)]
