"""Dotted keys such as `column.B2.size`, their values, and the models that they make."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ...design.design_basis import with_code
from ...model.base import Part
from ...model.errors import InputError, suggestion
from ...model.model import LISTINGS, Model
from ...model.notices import listed
from ...model.tables.keys import Key, keys_of
from ...model.tables.serialise import read_model, write_model

MOST_VARIANTS = 10_000
Path = tuple[str | int, ...]

_LISTINGS = {listing.key: listing for listing in LISTINGS}
_SETTINGS = ("rebar", "design", "analysis", "vibration")
_ALTERNATIVE = {"size": "diameter", "diameter": "size"}
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^\[]*\])")
_TIMES = re.compile(r"\s*×\s*|\s+x\s+|(?<=[\d\"'])x(?=[\d.])")


@dataclass(frozen=True)
class Target:
    """What a dotted key names: places in the model's tables, and the kind of value there."""

    paths: tuple[Path, ...]
    key: Key

    @property
    def quantity(self) -> str:
        return self.key.measure.quantity if self.key.measure else ""


def parse_vary(texts: Iterable[str]) -> dict[str, list[Any]]:
    """From texts such as `slab.0.thickness=200,225` and `column.*.size=400x400,[500,600]`."""
    vary: dict[str, list[Any]] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        words = [word.strip() for word in _COMMA_OUTSIDE_BRACKETS.split(values)]
        if not key or not all(words):
            raise InputError(f"'{text}' must be written as KEY=A,B,C, with no value left blank")
        if key in vary:
            raise InputError(f"{key} is varied twice")
        vary[key] = [_value(word) for word in words]
    return vary


def _value(word: str) -> Any:
    if word.startswith("[") and word.endswith("]"):
        return [_value(each.strip()) for each in word[1:-1].split(",")]
    if len(sides := _TIMES.split(word)) > 1 and word[0].isdigit():
        return [_value(each) for each in sides]
    with suppress(ValueError):
        if math.isfinite(number := float(word)):
            return int(number) if word.lstrip("+-").isdecimal() else number
    return {"true": True, "false": False}.get(word.lower(), word)


def find_targets(model: Model, keys: Iterable[str]) -> dict[str, Target]:
    """Refuses a key that names nothing, and two that name the same value."""
    targets: dict[str, Target] = {}
    for key in keys:
        try:
            new = _target(model, key)
        except InputError as error:
            raise InputError(f"cannot vary {key}: {error}") from None
        for other, old in targets.items():
            if any(a[: len(b)] == b[: len(a)] for a, b in product(new.paths, old.paths)):
                raise InputError(f"{other} and {key} vary the same value")
        targets[key] = new
    return targets


def _target(model: Model, key: str) -> Target:
    table, _, rest = key.partition(".")
    if key == "code":
        return Target((("code",),), keys_of(Model)["code"])
    if table in _SETTINGS:
        owners: dict[Path, Part] = {(table,): getattr(model, table)}
    elif table in _LISTINGS:
        items = getattr(model, _LISTINGS[table].field)
        chosen, rest = _chosen(table, [item.name for item in items], rest)
        owners = {(table, index): items[index] for index in chosen}
    else:
        hint = suggestion(table, [*_LISTINGS, *_SETTINGS]) or ", as in slab.0.thickness"
        raise InputError(f"it must begin with a table of the model{hint}")
    paths, keys = [], []
    for start, owner in owners.items():
        path, inner_key = _within(model, owner, rest)
        paths.append(start + path)
        keys.append(inner_key)
    return Target(paths=tuple(paths), key=keys[0])


def _chosen(table: str, names: list[str], text: str) -> tuple[Sequence[int], str]:
    """The positions that the start of a text picks, and the rest. A name may hold dots."""
    word, _, rest = text.partition(".")
    if not names:
        raise InputError(f"the model has no {table}")
    if named := [name for name in names if f"{text}.".startswith(f"{name}.")]:
        name = max(named, key=len)
        return [names.index(name)], text[len(name) + 1 :]
    if word == "*":
        return range(len(names)), rest
    if word.isdecimal() and int(word) < len(names):
        return [int(word)], rest
    hint = f": give a name ({listed(names)}), a position from 0 to {len(names) - 1}, or *"
    raise InputError(f"there is no {table} '{word}'{suggestion(word, names) or hint}")


def _within(model: Model, part: Part | None, text: str) -> tuple[Path, Key]:
    if part is None:
        raise InputError("the model does not have that table")
    name, _, rest = text.partition(".")
    keys = keys_of(type(part))
    if name not in keys:
        hint = suggestion(name, keys) or f": its keys are {', '.join(keys)}"
        raise InputError(f"{part.label} has no key '{name}'{hint}")
    key, value, path = keys[name], getattr(part, name), list[str | int]([name])
    if rest and key.is_list and not key.part:  # a table of factors
        if part is not model.design and rest not in model.pattern_names:
            hint = suggestion(rest, model.pattern_names)
            raise InputError(f"there is no pattern named '{rest}'{hint}")
        return (name, rest), key
    while rest and isinstance(value, tuple):
        word, _, rest = rest.partition(".")
        if not word.isdecimal() or int(word) >= len(value):
            raise InputError(f"{name} has positions from 0 to {len(value) - 1}, and no '{word}'")
        value = value[int(word)]
        path.append(int(word))
    if key.part and value is not None:
        if not rest:
            raise InputError(f"{name} is a table: name one of its keys")
        inner, key = _within(model, value, rest)
        return (*path, *inner), key
    if rest or key.part:
        raise InputError(f"{part.label} has no {text}")
    return tuple(path), key


def combinations_of(vary: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    """Every combination of the values. The last key changes fastest."""
    lists = {}
    for key, values in vary.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{key} needs a list of values, not {values!r}")
        lists[key] = [v.tolist() if isinstance(v, np.ndarray | np.generic) else v for v in values]
    count = math.prod(map(len, lists.values()))
    if not lists or not count:
        raise InputError("a study needs at least one key, and at least one value for each")
    if count > MOST_VARIANTS:
        raise InputError(f"the study has {count} variants, and the limit is {MOST_VARIANTS}")
    return [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]


def varied(model: Model, values: Mapping[str, Any]) -> Model:
    """The model as it would be read with these values typed into its file."""
    tables, code = write_model(model), None
    for key, target in find_targets(model, values).items():
        if key == "code":
            code = str(values[key])
            continue
        for path in target.paths:
            _put(tables, path, values[key], target.key)
    changed = read_model(tables)
    return changed if code is None else with_code(changed, code)


def _put(tables: Any, path: Path, value: Any, key: Key) -> None:
    *steps, last = path
    for step in steps:
        tables = tables.setdefault(step, {}) if isinstance(tables, dict) else tables[step]
        is_one_pair = key.measure and key.measure.shape == "pairs" and step == key.name
        if is_one_pair and not isinstance(tables[0], list):  # written without its outer brackets
            tables[:] = [list(tables)]
    if last == key.name and key.name in _ALTERNATIVE:
        tables.pop(_ALTERNATIVE[key.name], None)
        if last == "size" and not isinstance(value, list | tuple):
            value = [value, value]
    tables[last] = value
