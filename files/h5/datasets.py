"""HDF5 datasets that are checked as they are read, since a file may be damaged or hostile.

Each is one plain block with a checksum. Links, filters and variable-length text are refused:
they lead out of the file, load plug-ins, or hide how much memory they need.
"""

import io
import math
import os
import zlib
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ...model.errors import InputError

MOST_PROJECT_BYTES = 16 * 2**30
MOST_ARRAY_BYTES = 4 * 2**30
MOST_JSON_BYTES = 256 * 2**20
CHECKSUM = "crc32"


class DamageError(ValueError):
    """Says what is wrong with a file, in words fit to show."""


class Padded(io.FileIO):
    """A file that goes on in zeros. HDF5 opens none that is cut short, though its start is good."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.size, self._place = os.fstat(self.fileno()).st_size, 0

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        self._place = offset + (0, self._place, max(self.size, MOST_PROJECT_BYTES))[whence]
        return self._place

    def tell(self) -> int:
        return self._place

    def readinto(self, buffer: Any, /) -> int:
        view, filled = memoryview(buffer).cast("B"), 0
        super().seek(min(self._place, self.size))
        while count := super().readinto(view[filled:]):
            filled += count
        np.frombuffer(view, np.uint8)[filled:] = 0
        self._place += len(view)
        return len(view)


def write_array(group: h5py.Group, name: str, array: Any) -> None:
    _check_size(
        name, array.nbytes, MOST_JSON_BYTES if array.dtype.kind == "S" else MOST_ARRAY_BYTES
    )
    group[name] = array
    group[name].attrs[CHECKSUM] = np.uint32(zlib.crc32(array.tobytes()))


def write_text(group: h5py.Group, name: str, text: str) -> None:
    data = text.encode()
    write_array(group, name, np.array(data, h5py.string_dtype("utf-8", len(data))))


def attribute(owner: Any, name: str, kinds: str) -> Any:
    """One number or short word, of one of NumPy's kinds; or None."""
    if name not in owner.attrs:
        return None
    stored = owner.attrs.get_id(name)
    return owner.attrs[name] if stored.shape == () and stored.dtype.kind in kinds else None


def member(group: h5py.Group, name: str, kind: type) -> Any:
    """A group or dataset that lies in this file. A link could lead anywhere on the disk."""
    link = group.get(name, getlink=True)
    if not isinstance(link, h5py.HardLink):
        raise DamageError(f"{name} is {'missing' if link is None else 'a link'}")
    child = group[name]
    if not isinstance(child, kind):
        raise DamageError(f"{name} is not a {kind.__name__.lower()}")
    return child


class Reader:
    """Reads no more in all than the file holds, whatever its datasets claim."""

    def __init__(self, size: int) -> None:
        self._left = size

    def array(self, group: h5py.Group, name: str, dtype: Any) -> Any:
        data = self._read(group, name, np.dtype(dtype).kind, MOST_ARRAY_BYTES)
        return data.astype(dtype, copy=False)

    def text(self, group: h5py.Group, name: str, most: int = MOST_JSON_BYTES) -> str:
        return bytes(self._read(group, name, "S", most).item()).decode()

    def _read(self, group: h5py.Group, name: str, kind: str, most: int) -> Any:
        dataset = member(group, name, h5py.Dataset)
        storage = dataset.id.get_create_plist()
        plain = storage.get_layout() in (h5py.h5d.CONTIGUOUS, h5py.h5d.COMPACT)
        if not plain or storage.get_external_count():
            raise DamageError(f"{name} is compressed, or kept in another file")
        if dataset.dtype.kind != kind:
            raise DamageError(f"{name} holds the wrong kind of value")
        size = math.prod(max(each, 1) for each in dataset.shape) * dataset.dtype.itemsize
        _check_size(name, size, most)
        self._left -= size * all(dataset.shape)
        if self._left < 0:
            raise DamageError(f"{name} is larger than the file")
        data = dataset[...]
        if attribute(dataset, CHECKSUM, "iu") != zlib.crc32(data.reshape(-1).view(np.uint8)):
            raise DamageError(f"{name} does not match its checksum")
        return data


def _check_size(name: str, size: int, most: int) -> None:
    if size > most:
        raise InputError(f"{name} takes {size >> 20} MB, and the limit is {most >> 20} MB")
