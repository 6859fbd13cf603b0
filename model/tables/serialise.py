"""The model as plain tables in its own units: the shape that the text format has."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple, TypeVar, get_args, get_type_hints

from pydantic import TypeAdapter

from ..base import Part
from ..errors import InputError, suggestion
from ..model import LISTINGS, Listing, Model, fresh_names
from ..service import Vibration
from ..settings import AnalysisSettings, DesignSettings, Rebar
from ..units import SYSTEMS, UnitSystem
from .limits import VertexTally, check_counts

FORMAT = 2
# Format 2 changed the project's results, and no key of the model.
_READABLE = (1, 2, "1", "2")
P = TypeVar("P", bound=Part)

_SETTINGS: dict[str, type[Part]] = {
    "rebar": Rebar,
    "design": DesignSettings,
    "analysis": AnalysisSettings,
}
_REQUIRED = ("format", "units", "code", "concrete", "rebar", "design")
_KEYS = {"title", "vibration", *_REQUIRED, *_SETTINGS, *(listing.key for listing in LISTINGS)}


_adapter: Callable[..., TypeAdapter[Any]] = cache(TypeAdapter)


def read_part(kind: type[P], table: object, system: UnitSystem) -> P:
    part: P = _adapter(kind).validate_python(_spelled(kind, table), context={"units": system})
    return part


def write_part(part: Part, system: UnitSystem) -> dict[str, Any]:
    """A part's keys, leaving out those at their defaults."""
    table: dict[str, Any] = _adapter(type(part)).dump_python(
        part, context={"units": system}, exclude_defaults=True
    )
    return table


def read_model(tables: dict[str, Any]) -> Model:
    tables = _in_own_case(tables, _KEYS)
    _check_top_level(tables)
    check_counts({each.key: len(tables.get(each.key, [])) for each in LISTINGS})
    system = next((s for s in SYSTEMS if s == str(tables["units"]).strip().upper()), None)
    if system is None:
        raise InputError(f"units must be SI, US or MKS, not {tables['units']!r}")
    parts: dict[str, Any] = {
        key: read_part(kind, tables.get(key, {}), system) for key, kind in _SETTINGS.items()
    }
    if "vibration" in tables:
        parts["vibration"] = read_part(Vibration, tables["vibration"], system)
    tally = VertexTally()
    for listing in LISTINGS:
        items = []
        for row in _named_rows(tables, listing):
            items.append(read_part(listing.type, row, system))
            tally.add(items[-1])
        parts[listing.field] = tuple(items)
    return Model(units=system, code=tables["code"], title=tables.get("title", ""), **parts)


def write_model(model: Model) -> dict[str, Any]:
    tables: dict[str, Any] = {"format": FORMAT, "units": model.units, "code": model.code}
    if model.title:
        tables["title"] = model.title
    for key in _SETTINGS:
        if table := write_part(getattr(model, key), model.units):
            tables[key] = table
    if model.vibration:
        tables["vibration"] = write_part(model.vibration, model.units)
    for listing in LISTINGS:
        if items := getattr(model, listing.field):
            tables[listing.key] = [write_part(item, model.units) for item in items]
    return tables


def from_tables(tables: Mapping[str, Any]) -> Model:
    """A model from plain data with the keys and units of the text format."""
    if not isinstance(tables, Mapping):
        raise InputError(f"a model's tables must be a dict, not {type(tables).__name__}")
    return read_model({"format": FORMAT, **tables})


def to_tables(model: Model) -> dict[str, Any]:
    """Plain data that `from_tables` turns back into the same model."""
    return write_model(model)


def check_limits(model: Model) -> None:
    """Refuse a model that is too large to be read again."""
    check_counts({each.key: len(getattr(model, each.field)) for each in LISTINGS})
    tally = VertexTally()
    for listing in LISTINGS:
        for item in getattr(model, listing.field):
            tally.add(item)


class Place(NamedTuple):
    table: str  # blank at the top
    row: int
    key: str  # blank where the fault is the whole table's


def place_of(refusal: str, tables: dict[str, Any]) -> Place:
    """Where in the tables a refusal points: it begins with an object's label, then names a key."""

    def key_in(cause: str, row: object) -> str:
        keys = {key.lower() for key in row} if isinstance(row, dict) else set()
        unknown = re.findall(r"unknown key '(.*?)'", cause)
        words = re.findall(r"[\w-]+", cause.lower())
        return next(iter(unknown), "") or next((word for word in words if word in keys), "")

    tables = {key.lower(): value for key, value in tables.items()}
    singles: dict[str, type[Part]] = {**_SETTINGS, "vibration": Vibration}
    for key, kind in singles.items():
        if refusal.startswith(label := f"{kind.label_for('')}:"):
            return Place(key, 0, key_in(refusal.removeprefix(label), tables.get(key)))
    listed = {each.key: tables[each.key] for each in LISTINGS if _are_rows(tables.get(each.key))}
    for listing in reversed(LISTINGS):
        for index, row in reversed(list(enumerate(_named_rows(listed, listing)))):
            name = row["name"]
            if refusal.startswith(label := f"{listing.type.label_for(name)}:"):
                return Place(listing.key, index, key_in(refusal.removeprefix(label), row))
            if refusal.endswith(f"{listing.namespace} is named '{name}'"):
                return Place(listing.key, index, "name")
    return Place("", 0, "" if refusal.startswith("the model") else key_in(refusal, tables))


def _in_own_case(table: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """The table with each known key in its own letter case."""
    proper = {key.lower(): key for key in keys}
    spelled: dict[str, Any] = {}
    for key, value in table.items():
        if (name := proper.get(key.lower(), key)) in spelled:
            raise InputError(f"'{name}' is written in two letter cases: use one")
        spelled[name] = value
    return spelled


@cache
def _inner_parts(kind: type) -> dict[str, type | None]:
    """Each key of a part, with the kind of part that it holds, if any."""
    hints = get_type_hints(kind)

    def inner(hint: Any) -> type | None:
        kinds = (each for each in (hint, *get_args(hint)) if isinstance(each, type))
        return next((each for each in kinds if issubclass(each, Part)), None)

    return {field.name: inner(hints[field.name]) for field in dataclasses.fields(kind)}


def _spelled(kind: type | None, table: object) -> Any:
    if kind and isinstance(table, list):
        return [_spelled(kind, row) for row in table]
    if not kind or not isinstance(table, dict):
        return table
    keys = _inner_parts(kind)
    return {key: _spelled(keys.get(key), value) for key, value in _in_own_case(table, keys).items()}


def _are_rows(rows: object) -> bool:
    return isinstance(rows, list) and all(isinstance(row, dict) for row in rows)


def _check_top_level(tables: dict[str, Any]) -> None:
    version = tables.get("format", FORMAT)
    if not tables:
        raise InputError("the model is empty")
    if version not in _READABLE or isinstance(version, bool):
        raise InputError(f"the model has format {version!r}; this version reads 1 to {FORMAT}")
    for key in tables:
        if key not in _KEYS:
            raise InputError(f"unknown key '{key}'{suggestion(key, _KEYS)}")
    for key in _REQUIRED:
        if key not in tables:
            raise InputError(f"'{key}' is missing")
    for listing in LISTINGS:
        if not _are_rows(tables.get(listing.key, [])):
            raise InputError(f"each {listing.key} must be written under [[{listing.key}]]")


def _named_rows(tables: dict[str, Any], listing: Listing) -> list[dict[str, Any]]:
    """Rows are named before they are read, so that a fault in one can say which it is."""
    taken = (
        str(_in_own_case(row, ["name"]).get("name", "")).strip()
        for other in LISTINGS
        if other.namespace == listing.namespace
        for row in tables.get(other.key, [])
    )
    names = fresh_names(listing.prefix, taken)
    rows = [_in_own_case(row, ["name"]) for row in tables.get(listing.key, [])]
    return [row if row.get("name", "") != "" else {**row, "name": next(names)} for row in rows]
