"""Keeps a copy of unsaved work, and finds the copies that a crash left behind."""

import contextlib
import json
import uuid
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer, Signal

from ....files import formats
from ....files.disk import Stamp, replacing
from ....model.errors import InputError
from .document import Document

_DELAY = 2000  # ms after an edit


def _folder() -> Path:
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    return Path(data) / "autosave"


def _lock(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process has gone
    return lock


def discard(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".source")):
        with contextlib.suppress(OSError):
            path.unlink()


def orphans() -> Iterator[tuple[Path, Path | None, Stamp]]:
    """Each copy whose window has died, the file that was being edited, and that file's stamp."""
    for copy in sorted(_folder().glob("[!.]*.toml")):
        lock = _lock(copy)
        # On a full disk no lock can be made, and the work must still be offered.
        if lock.tryLock(0) or not copy.with_suffix(".lock").exists():
            try:
                source, seen = _source(copy)
                yield copy, source, seen
            finally:
                lock.unlock()


def _source(copy: Path) -> tuple[Path | None, Stamp]:
    try:
        source, seen = json.loads(copy.with_suffix(".source").read_bytes())
        return Path(source) if source else None, tuple(seen)
    except (OSError, ValueError, TypeError):
        return None, ()


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self.path = document, _folder() / f"{uuid.uuid4().hex}.toml"
        self.seen: Stamp = ()  # of the document's file, when this window last read or wrote it
        self._lock = _lock(self.path)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY)
        self._timer.timeout.connect(self.write)
        document.undo_stack.indexChanged.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def write(self) -> bool:
        """Copy any unsaved work, and return whether it is now safe on disk."""
        if self._document.undo_stack.isClean():
            discard(self.path)
            return True
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if not (self._lock.isLocked() or self._lock.tryLock(0)):
                raise InputError(f"{self.path.parent} cannot be written to")
            formats.save_afresh(self.path, self._document.model)
            with replacing(self.path.with_suffix(".source")) as draft:
                draft.write_text(json.dumps([str(self._document.path or ""), self.seen]), "utf-8")
        except (InputError, OSError) as error:  # which must not interrupt drawing
            self.failed.emit(f"Autosave failed, so save your work: {error}")
            return False
        return True

    def close(self) -> None:
        self._document.undo_stack.blockSignals(True)
        self._timer.stop()
        discard(self.path)
        self._lock.unlock()
