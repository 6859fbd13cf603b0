"""The keys of each kind of object, and their values as the text that a person types."""

import dataclasses
import re
import types
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from ..base import Part
from ..errors import InputError
from ..fields import Measure
from ..units import UnitSystem, unit
from .serialise import read_part, write_part

P = TypeVar("P", bound=Part)

# Giving one key of a set clears the others.
_ALTERNATIVES = ({"size", "diameter"},)
_FACTORS = ("factors", "mass")
_YES, _NO = ("yes", "true", "1", "y", "x"), ("no", "false", "0", "n")


@dataclass(frozen=True)
class Key:
    name: str
    measure: Measure | None
    choices: tuple[str, ...]
    is_flag: bool
    is_whole: bool
    optional: bool  # may be left unset
    part: type[Part] | None  # where the value is a table of its own
    is_list: bool

    def unit_label(self, system: UnitSystem) -> str:
        return unit(self.measure.quantity, system).label if self.measure else ""


@cache
def _keys(kind: type) -> tuple[Key, ...]:
    hints = get_type_hints(kind, include_extras=True)
    names = [field.name for field in dataclasses.fields(kind)]
    # What makes an object what it is comes before what it inherits.
    names.sort(key=lambda name: (name != "name", name not in kind.__annotations__))
    return tuple(_key(name, hints[name]) for name in names)


def keys_of(kind: type[Part]) -> dict[str, Key]:
    plain: type = kind
    return {key.name: key for key in _keys(plain)}


def _key(name: str, hint: Any) -> Key:
    optional = get_origin(hint) in (Union, types.UnionType) and type(None) in get_args(hint)
    hint, *marks = get_args(hint)[:1] if optional else (hint,)
    if get_origin(hint) is Annotated:
        hint, *marks = get_args(hint)
    measure = next((mark for mark in marks if isinstance(mark, Measure)), None)
    choices = get_args(hint) if get_origin(hint) is Literal else ()
    is_list = get_origin(hint) is tuple and measure is None
    inner = get_args(hint)[0] if is_list else hint
    part = inner if isinstance(inner, type) and issubclass(inner, Part) else None
    return Key(name, measure, choices, hint is bool, hint is int, optional, part, is_list)


def as_text(part: Part, name: str, system: UnitSystem) -> str:
    value, measure = getattr(part, name), keys_of(type(part))[name].measure
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Part) or (
        value and isinstance(value, tuple) and isinstance(value[0], Part)
    ):
        inner = value if isinstance(value, tuple) else (value,)
        return "; ".join(_joined(write_part(each, system)) for each in inner)
    if name in _FACTORS:
        return ", ".join(f"{key} = {factor:g}" for key, factor in value)
    return _joined(measure.write(value, system) if measure else value)


def _joined(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_joined(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ("; " if value and isinstance(value[0], list | tuple) else ", ").join(
            map(_joined, value)
        )
    # Enough digits for a survey coordinate, few enough to hide the noise of a change of units.
    return (
        f"{float(f'{value:.{6 if abs(value) < 1000 else 10}g}'):.10g}"
        if isinstance(value, float)
        else str(value)
    )


def from_texts(kind: type[P], base: P | None, texts: dict[str, str], system: UnitSystem) -> P:
    """`base`, or a new object, with some keys typed in. A blank unsets a key."""
    table, keys = write_part(base, system) if base else {}, keys_of(kind)
    for name, text in texts.items():
        if not text.strip():
            table.pop(name, None)
            continue
        table[name] = _typed(keys[name], text.strip())
        for group in _ALTERNATIVES:
            for other in group - texts.keys() if name in group else ():
                table.pop(other, None)
    return read_part(kind, table, system)


def _typed(key: Key, text: str) -> Any:
    if key.is_flag:
        return {**dict.fromkeys(_YES, True), **dict.fromkeys(_NO, False)}.get(text.lower(), text)
    if key.name in _FACTORS:
        return {
            a.strip(): b for a, _, b in (each.partition("=") for each in re.split("[,;]", text))
        }
    if key.part:
        raise InputError(f"{key.name} is edited in its own form")
    if key.is_whole and text.isdecimal():
        return int(text)
    if key.measure is None or key.measure.shape == "one":
        return text
    rows = [
        re.split(r"\s*(?:,|×|\bx\b|(?<=\d)x)\s*", row.strip())
        for row in text.split(";")
        if row.strip()
    ]
    return rows if key.measure.shape in ("pairs", "vertices") else [c for row in rows for c in row]
