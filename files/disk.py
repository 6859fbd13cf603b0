"""Reading text however it was saved, and writing files so that a failure loses nothing."""

import codecs
import errno
import os
import shutil
import time
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from ..model.errors import InputError

MOST_TEXT_BYTES = 64 * 2**20
_WAITS = (0.05, 0.15, 0.4)  # s, for a virus scanner or an indexer to let go of a file
UNREADABLE = "\ufffd"
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


Stamp: TypeAlias = tuple[int, ...]


class ChangedError(InputError):
    """Something else has written the file since it was read."""


def stamp_of(path: Path) -> Stamp:
    """Differs after any save, as each makes a new file. It is empty where there is no file."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name on any refusal, and make a refusal of any fault of the disk."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{path}: "):
            raise
        error.args = (f"{path}: {error}",)
        raise
    except OSError as error:
        raise InputError(f"{path}: {os.strerror(error.errno) if error.errno else error}") from error
    except MemoryError:
        raise InputError(f"{path}: there is not enough memory for it") from None


def read_text(path: Path) -> str:
    """Bytes that are not Unicode become UNREADABLE: a code page cannot be told from its bytes."""
    data, encoding = read_bytes(path)
    return tidy(data.decode(encoding, errors="replace"))


def read_legacy_text(path: Path) -> tuple[str, tuple[str, ...]]:
    """The text of a program that writes in Windows' code page, and any assumption made of it."""
    data, encoding = read_bytes(path)
    try:
        return unicodedata.normalize("NFC", tidy(data.decode(encoding))), ()
    except UnicodeDecodeError:
        if encoding != "utf-8-sig":
            raise InputError(f"it begins as {encoding.upper()} text, but is damaged") from None
    text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="surrogateescape")
    # Five bytes have no letter there. Each keeps a letter of its own, so names stay distinct.
    text = text.translate({0xDC00 + byte: 0x100 + byte for byte in range(0x80, 0xA0)})
    return tidy(text), ("the text is not Unicode, and is read as Windows-1252: check the names",)


def read_bytes(path: Path) -> tuple[bytes, str]:
    """A file's bytes, and the form of Unicode that they begin as."""
    with path.open("rb") as file:
        data = file.read(MOST_TEXT_BYTES + 1)
    if len(data) > MOST_TEXT_BYTES:
        raise InputError(f"the file is larger than {MOST_TEXT_BYTES // 2**20} MB")
    unmarked = {(True, False): "utf-16-be", (False, True): "utf-16-le"}.get(
        (data[:1] == b"\0", data[1:2] == b"\0"), "utf-8-sig"
    )
    return data, next((name for mark, name in _MARKS if data.startswith(mark)), unmarked)


def tidy(text: str) -> str:
    """With plain line feeds, and without the marks that editors put at either end."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def replacing(path: Path, seen: Stamp | None = None) -> Iterator[Path]:
    """A path to write beside `path`, which takes its place only once it is whole and on disk.

    With `seen`, a file that no longer has that stamp is kept, and ChangedError is raised.
    """
    target = Path(os.path.realpath(path))
    # Short, as a name's limit is in bytes and a letter may take four.
    draft = target.parent / f".{target.stem[:40]}.{uuid.uuid4().hex[:8]}{target.suffix}"
    with naming(path):
        # A rename asks only the folder's leave.
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        try:
            draft.touch(exist_ok=False)
            yield draft
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            with suppress(OSError):  # a new file has no mode to keep, nor do some drives
                shutil.copymode(target, draft)
            if seen is not None and stamp_of(target) not in (seen, ()):
                raise ChangedError("another window or program has changed it")
            _move(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()


def _move(draft: Path, target: Path) -> None:
    for wait in (*_WAITS, None):
        try:
            draft.replace(target)
            break
        except PermissionError:  # on Windows, while another program has the file open
            if wait is None:
                raise InputError(
                    "it is open in another program, or protected: close it, or use another name"
                ) from None
            time.sleep(wait)
    with suppress(OSError):  # Windows cannot open a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
