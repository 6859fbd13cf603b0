"""The .h5 project: a model with its mesh and results. docs/project-file.md gives the layout.

Records are written field by field from their type annotations: arrays as datasets, nested
records of arrays as groups, and everything else as JSON text.
"""

import dataclasses
import io
import json
import types
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import h5py
import numpy as np

from ... import __version__
from ...engine.results import Results
from ...model.arrays import Bools, Floats, Ints
from ...model.errors import InputError
from ...model.model import Model
from ...model.parts import Part
from ...model.tables import read_part, write_part
from ...model.units import UnitSystem
from ..disk import Stamp, replacing
from ..toml_model import parse_model, text_to_save
from ..toml_reader import MOST_MODEL_BYTES
from . import datasets
from .datasets import DamageError, Reader, attribute, member, write_array, write_text
from .validation import check_results

MARK = "slabwright project"
FORMAT_VERSION = 1
_DTYPES = {Floats: np.float64, Ints: np.int64, Bools: np.bool_}
_NOT_STORED = ("model", "stages", "inside")
_PLAIN = {str: str, float: int | float, int: int | float, bool: int}
_hints: Callable[..., dict[str, Any]] = cache(get_type_hints)
_MOST_JSON_LISTS = 5_000_000
# What HDF5, json and NumPy raise on nonsense. RuntimeError covers too deep a nesting.
_FAULTS = (OSError, LookupError, ValueError, TypeError, AttributeError, RuntimeError, OverflowError)


def write_project(
    path: Path, model: Model, results: Results | None, seen: Stamp | None = None
) -> None:
    # Built in memory, as HDF5 reports a full disk late, and sometimes only by crashing.
    image = io.BytesIO()
    with replacing(path, seen) as draft:
        # This version of the layout has checksums on HDF5's own records.
        with h5py.File(image, "w", libver=("v108", "v108")) as file:
            file.attrs.update(
                format=np.bytes_(MARK),
                format_version=FORMAT_VERSION,
                written_by=np.bytes_(__version__),
            )
            # First, so that a file that is cut short still holds it.
            write_text(file, "model", text := text_to_save(model))
            if results is not None:
                group = file.create_group("results")
                group.attrs["model_crc32"] = np.uint32(zlib.crc32(text.encode()))
                _write_record(group, results, model.units)
                write_text(group, "summary", json.dumps(results.summary(), ensure_ascii=False))
        _check_file_size(image.getbuffer().nbytes)
        draft.write_bytes(image.getbuffer())


def read_project_model(path: Path) -> Model:
    with _opened(path, "the model") as (file, size):
        text = Reader(size).text(file, "model", MOST_MODEL_BYTES)
    return parse_model(text)


def read_project_results(path: Path) -> Results | None:
    with _opened(path, "the results") as (file, size):
        if "results" not in file:
            return None
        _check_file_size(size)
        reader, group = Reader(size), member(file, "results", h5py.Group)
        text = reader.text(file, "model", MOST_MODEL_BYTES)
        if attribute(group, "model_crc32", "iu") != zlib.crc32(text.encode()):
            raise DamageError("they are of another model")
        model = parse_model(text)
        results = Results(model=model, **_read_record(reader, group, Results, model.units))
        check_results(results)
        return results


def project_has_results(path: Path) -> bool:
    with _opened(path, "the results") as (file, _):
        return "results" in file


def _check_file_size(size: int) -> None:
    if size > datasets.MOST_PROJECT_BYTES:
        raise InputError(f"a project's limit is {datasets.MOST_PROJECT_BYTES >> 30} GB")


@contextmanager
def _opened(path: Path, what: str) -> Iterator[tuple[h5py.File, int]]:
    """The project, and its size in bytes."""
    # Opened through Python, so that no lock is taken and errors of the disk are plain.
    with datasets.Padded(path) as stream:
        try:
            with h5py.File(stream, "r") as file:
                version = attribute(file, "format_version", "iu")
                if version is not None and version > FORMAT_VERSION:
                    raise InputError(
                        f"it has format version {version}, and this program reads up to "
                        f"{FORMAT_VERSION}: update Slabwright"
                    )
                if version != FORMAT_VERSION or attribute(file, "format", "S") != MARK.encode():
                    raise InputError("it is an HDF5 file, but not a Slabwright project")
                yield file, stream.size
        except _FAULTS as error:
            cause = f" ({error})" if isinstance(error, DamageError) else ", or is no project"
            raise InputError(f"{what} cannot be read: the file is damaged{cause}") from error


def _stored_fields(kind: type) -> dict[str, Any]:
    hints = _hints(kind)
    return {f.name: hints[f.name] for f in dataclasses.fields(kind) if f.name not in _NOT_STORED}


def _write_record(group: h5py.Group, record: Any, units: UnitSystem) -> None:
    for name, hint in _stored_fields(type(record)).items():
        value = getattr(record, name)
        if hint in _DTYPES:
            write_array(group, name, np.asarray(value, dtype=_DTYPES[hint]))
        elif dataclasses.is_dataclass(hint):
            _write_record(group.create_group(name), value, units)
        else:
            write_text(group, name, json.dumps(_to_json(value, units), ensure_ascii=False))


def _read_record(
    reader: Reader, group: h5py.Group, kind: type, units: UnitSystem
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, hint in _stored_fields(kind).items():
        if hint in _DTYPES:
            values[name] = reader.array(group, name, _DTYPES[hint])
        elif isinstance(hint, type) and dataclasses.is_dataclass(hint):
            values[name] = hint(
                **_read_record(reader, member(group, name, h5py.Group), hint, units)
            )
        else:
            text = reader.text(group, name)
            if text.count("[") + text.count("{") > _MOST_JSON_LISTS:
                raise DamageError(f"{name} has more than {_MOST_JSON_LISTS} lists")
            values[name] = _from_json(json.loads(text), hint, units)
    return values


def _to_json(value: Any, units: UnitSystem) -> Any:
    if isinstance(value, Part):
        return write_part(value, units)
    if dataclasses.is_dataclass(value):
        return {name: _to_json(getattr(value, name), units) for name in _stored_fields(type(value))}
    if isinstance(value, tuple):
        return [_to_json(item, units) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _from_json(value: Any, hint: Any, units: UnitSystem) -> Any:
    origin, inner = get_origin(hint), get_args(hint)
    if origin in (types.UnionType, Union):
        return None if value is None else _from_json(value, inner[0], units)
    if hint in _DTYPES:
        return np.array(_of_type(value, list), dtype=_DTYPES[hint])
    if origin is tuple:
        return tuple(_from_json(item, inner[0], units) for item in _of_type(value, list))
    if origin is dict:
        return {k: _from_json(item, inner[1], units) for k, item in _of_type(value, dict).items()}
    if origin is Literal and value not in inner:
        raise DamageError("a record holds an unknown word")
    if isinstance(hint, type) and issubclass(hint, Part):
        return read_part(hint, value, units)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return hint(**{n: _from_json(value[n], h, units) for n, h in _stored_fields(hint).items()})
    return _of_type(value, _PLAIN.get(hint, object))


def _of_type(value: Any, kind: Any) -> Any:
    if not isinstance(value, kind):
        raise DamageError("a record holds the wrong kind of value")
    return value
