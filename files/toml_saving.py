"""Saving a model over a file that someone may have typed."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ..design.codes import find_code
from ..model.errors import InputError
from ..model.model import Model
from .disk import UNREADABLE, read_bytes, tidy
from .toml_merge import merged_text
from .toml_model import parse_model, text_to_save
from .toml_reader import check_size, commented_lines

_KEPT_COMMENTS = "# The comments of the file that this one replaced:"
_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32-le",  # before UTF-16's mark, with which it begins
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


@dataclass(frozen=True)
class _OldFile:
    """Its text, with plain line feeds, and the form in which that was stored."""

    data: bytes
    text: str  # bytes of a code page are in it as lone surrogates, so that they are written back
    mark: bytes
    encoding: str
    newline: str

    @classmethod
    def read(cls, path: Path) -> "_OldFile":
        data, encoding = read_bytes(path)
        mark = next((mark for mark in _MARKED if data.startswith(mark)), b"")
        encoding = _MARKED.get(mark, encoding.removesuffix("-sig"))
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        text = data.decode(encoding, errors)
        both = text.count("\r\n")
        counts = {"\n": text.count("\n") - both, "\r\n": both, "\r": text.count("\r") - both}
        return cls(data, tidy(text), mark, encoding, newline=max(counts, key=counts.__getitem__))

    def stored(self, text: str) -> bytes:
        return self.mark + text.replace("\n", self.newline).encode(self.encoding, "surrogateescape")


def bytes_to_save(path: Path, model: Model) -> bytes:
    """What a .toml file is to hold: its present text with the model's changes, if that can be.

    Otherwise the model is written afresh, and the old comments are listed below it.
    """
    fresh = text_to_save(model)
    if not path.is_file():
        return fresh.encode()
    try:
        old_file = _OldFile.read(path)
    except (OSError, InputError):  # it cannot be read, or is far too large to be a model
        return fresh.encode()
    if old_file.text == fresh:
        return old_file.data
    # The model must be saved whatever is wrong with the old text, or with the merging of it.
    with suppress(Exception):
        return _merged(old_file, model, fresh)
    with suppress(InputError):
        return _with_old_comments(old_file, fresh)
    return fresh.encode()


def _merged(old_file: _OldFile, model: Model, fresh: str) -> bytes:
    """Raises ValueError unless the new text has been shown to give exactly the model."""
    old = parse_model(_as_read(old_file.text))
    new = replace(model, code=find_code(model.code).name)
    if new == old:
        return old_file.data
    text = merged_text(old_file.text, old, new)
    if text != fresh and parse_model(_as_read(text)) != new:
        raise ValueError("the merged text is not the model")
    return old_file.stored(text)


def _with_old_comments(old_file: _OldFile, fresh: str) -> bytes:
    """A comment that followed something on its line is listed with that line."""
    is_text = "\0" not in old_file.text
    lines = commented_lines(old_file.text) if is_text else []
    if not lines:
        return fresh.encode()
    comments = [line if line.startswith("#") else f"# {line}" for line in lines]
    # TOML allows no control character in a comment.
    listed = re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", "\n".join(comments))
    text = f"{fresh}\n{_KEPT_COMMENTS}\n{listed}\n"
    check_size(_as_read(text))
    return old_file.stored(text)


def _as_read(text: str) -> str:
    return re.sub("[\udc80-\udcff]", UNREADABLE, text)
