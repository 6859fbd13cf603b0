"""Opens and saves by the file's suffix."""

import os
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..model.errors import InputError
from ..model.model import Model
from .disk import Stamp, naming, read_text, replacing
from .imported import Imported
from .toml_model import parse_model, text_to_save
from .toml_saving import bytes_to_save

if TYPE_CHECKING:
    from ..engine.results import Results

FilePath = str | os.PathLike[str]


class Importer(NamedTuple):
    """What reads another program's files. Its module is loaded when first used."""

    title: str
    suffixes: tuple[str, ...]
    module: str
    function: str  # takes a path, and gives an Imported
    has_storeys: bool = False  # and then it takes the storey too


READERS = (
    Importer("SAFE text model", (".f2k", ".$sf"), ".csi.safe", "read_safe"),
    Importer("ETABS text model", (".e2k", ".$et"), ".csi.etabs", "read_etabs", has_storeys=True),
    Importer("DXF plan", (".dxf",), ".dxf.reader", "read_dxf"),
)
SUFFIXES = (".toml", ".h5", *(suffix for reader in READERS for suffix in reader.suffixes))
_BINARY = {".fdb": "SAFE as .f2k", ".edb": "ETABS as .e2k"}


def reader_of(path: Path) -> Importer | None:
    return next((each for each in READERS if path.suffix.lower() in each.suffixes), None)


def is_project(path: Path) -> bool:
    """Whether a path is a .h5 project rather than a .toml model. Refuses anything else."""
    if path.suffix.lower() not in (".h5", ".toml"):
        raise InputError(f"{path}: the name must end in .toml or .h5")
    return path.suffix.lower() == ".h5"


def load(path: FilePath, storey: str | None = None) -> Model:
    """The model in a file of ours or of another program. `storey` picks a building's floor."""
    return load_with_account(path, storey).model


def load_with_account(path: FilePath, storey: str | None = None) -> Imported:
    """For a file of ours, the account is what remains of an earlier import."""
    path = Path(path)
    reader, suffix = reader_of(path), path.suffix.lower()
    with naming(path):
        if suffix in _BINARY:
            raise InputError(f"this form cannot be read: export the model from {_BINARY[suffix]}")
        if suffix not in SUFFIXES:
            raise InputError(f"the name must end in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}")
        if storey is not None and not (reader and reader.has_storeys):
            raise InputError("it holds one floor, so there is no storey to choose")
        if reader:
            read = getattr(import_module(reader.module, __package__), reader.function)
            imported: Imported = read(path, storey) if reader.has_storeys else read(path)
            return imported.noted()
        if not is_project(path):
            return Imported.of(parse_model(read_text(path)))
        from .h5.project import read_project_model

        return Imported.of(read_project_model(path))


def load_results(path: FilePath) -> "Results | None":
    """The results saved in a project, or None if the file holds none. Nothing is solved."""
    path = Path(path)
    with naming(path):
        if reader_of(path) or not is_project(path):
            path.stat()
            return None
        from .h5.project import read_project_results

        return read_project_results(path)


def has_results(path: Path) -> bool:
    if reader_of(path) or not is_project(path):
        return False
    from .h5.project import project_has_results

    with naming(path):
        return project_has_results(path)


def save(path: FilePath, model: Model, results: "Results | None" = None) -> None:
    """Write a .toml model, or a .h5 project with any results. The old file survives a failure.

    A .toml file that is already there keeps its comments, its order and what has not changed.
    """
    save_over(Path(path), model, results, None)


def save_over(path: Path, model: Model, results: "Results | None", seen: Stamp | None) -> None:
    """Raises ChangedError, and keeps the file, if it no longer has the stamp that was `seen`."""
    if results is not None and results.model != model:
        raise InputError(
            f"{path}: the results are of another model; run again, or save without them"
        )
    if is_project(path):
        from .h5.project import write_project

        write_project(path, model, results, seen)
    elif results is not None:
        raise InputError(f"{path}: a .toml file cannot hold results; save to .h5")
    else:
        with replacing(path, seen) as draft:
            draft.write_bytes(bytes_to_save(path, model))


def save_afresh(path: Path, model: Model) -> None:
    """Write a .toml model without reading the old file: quicker, for one that nobody types in."""
    with replacing(path) as draft:
        draft.write_bytes(text_to_save(model).encode())
