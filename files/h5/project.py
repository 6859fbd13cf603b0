"""The .h5 project: a model with its mesh and results. docs/project-file.md gives the layout."""

import io
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np

from ...engine.results import Results
from ...model.errors import InputError
from ...model.model import Model
from ...version import __version__
from ..disk import Stamp, replacing
from ..toml_model import parse_model, text_to_save
from ..toml_reader import MOST_MODEL_BYTES
from . import datasets
from .datasets import DamageError, Reader, attribute, member, write_text
from .migration import MIGRATIONS
from .records import RecordReader, write_record
from .validation import check_results

MARK = "slabwright project"
FORMAT_VERSION = 2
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
                write_record(group, results, model.units)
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
        migration = MIGRATIONS[attribute(file, "format_version", "iu")]
        records = RecordReader(reader, model.units, migration)
        results = Results(model=model, **records.fields(group, Results))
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
                if version not in MIGRATIONS or attribute(file, "format", "S") != MARK.encode():
                    raise InputError("it is an HDF5 file, but not a Slabwright project")
                yield file, stream.size
        except _FAULTS as error:
            cause = f" ({error})" if isinstance(error, DamageError) else ", or is no project"
            raise InputError(f"{what} cannot be read: the file is damaged{cause}") from error
