"""Writes and reads the records of a run, under the names in `names.py`.

Arrays are datasets, records of arrays are groups, and everything else is JSON text.
"""

import json
import types
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import h5py
import numpy as np

from ...model.arrays import Bools, Floats, Ints
from ...model.base import Part
from ...model.tables.serialise import read_part, write_part
from ...model.units import UnitSystem
from .datasets import DamageError, Reader, member, write_array, write_text
from .names import NAMES

_DTYPES = {Floats: np.float64, Ints: np.int64, Bools: np.bool_}
_PLAIN = {str: str, float: int | float, int: int | float, bool: int}
_MOST_JSON_LISTS = 5_000_000
_hints: Callable[..., dict[str, Any]] = cache(get_type_hints)

# For a kind of record in a group, the fields that an earlier format keeps elsewhere or not at all.
Migration = Mapping[type, Callable[["RecordReader", h5py.Group], dict[str, Any]]]


def _saved_fields(kind: type) -> Iterator[tuple[str, str, Any]]:
    """The name in the file, the field that it fills, and that field's type."""
    for name, field in NAMES[kind].items():
        yield name, field, _hints(kind)[field]


def write_record(group: h5py.Group, record: Any, units: UnitSystem) -> None:
    for name, field, hint in _saved_fields(type(record)):
        value = getattr(record, field)
        if hint in _DTYPES:
            write_array(group, name, np.asarray(value, dtype=_DTYPES[hint]))
        elif hint in NAMES:
            write_record(group.create_group(name), value, units)
        else:
            write_text(group, name, json.dumps(_to_json(value, units), ensure_ascii=False))


def _to_json(value: Any, units: UnitSystem) -> Any:
    if isinstance(value, Part):
        return write_part(value, units)
    if names := NAMES.get(type(value)):
        return {name: _to_json(getattr(value, field), units) for name, field in names.items()}
    if isinstance(value, tuple):
        return [_to_json(item, units) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


@dataclass(frozen=True)
class RecordReader:
    datasets: Reader
    units: UnitSystem  # of the model's tables among the records
    migration: Migration

    def fields(self, group: h5py.Group, kind: type) -> dict[str, Any]:
        """The arguments that build one kind of record, from its group."""
        values = self.migration[kind](self, group) if kind in self.migration else {}
        for name, field, hint in _saved_fields(kind):
            if field in values:
                continue
            if hint in _DTYPES:
                values[field] = self.datasets.array(group, name, _DTYPES[hint])
            elif hint in NAMES:
                values[field] = hint(**self.fields(member(group, name, h5py.Group), hint))
            else:
                values[field] = self.typed(self.json(group, name), hint)
        return values

    def json(self, group: h5py.Group, name: str) -> Any:
        text = self.datasets.text(group, name)
        if text.count("[") + text.count("{") > _MOST_JSON_LISTS:
            raise DamageError(f"{name} has more than {_MOST_JSON_LISTS} lists")
        return json.loads(text)

    def typed(self, value: Any, hint: Any) -> Any:
        """Plain JSON data as the type that a field has."""
        origin, inner = get_origin(hint), get_args(hint)
        if origin in (types.UnionType, Union):
            return None if value is None else self.typed(value, inner[0])
        if hint in _DTYPES:
            return np.array(_of_type(value, list), dtype=_DTYPES[hint])
        if origin is tuple:
            return tuple(self.typed(item, inner[0]) for item in _of_type(value, list))
        if origin is dict:
            return {key: self.typed(item, inner[1]) for key, item in _of_type(value, dict).items()}
        if origin is Literal and value not in inner:
            raise DamageError("a record holds an unknown word")
        if isinstance(hint, type) and issubclass(hint, Part):
            return read_part(hint, value, self.units)
        if hint in NAMES:
            saved = _saved_fields(hint)
            return hint(**{field: self.typed(value[name], kind) for name, field, kind in saved})
        return _of_type(value, _PLAIN.get(hint, object))


def _of_type(value: Any, kind: Any) -> Any:
    if not isinstance(value, kind):
        raise DamageError("a record holds the wrong kind of value")
    return value
