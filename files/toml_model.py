"""The model as TOML text."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..design.codes import find_code
from ..model.errors import InputError
from ..model.model import Model
from ..model.tables.serialise import check_limits, place_of, read_model, write_model
from .toml_reader import check_size, line_of, read_tables

_LONGEST_REFUSAL = 600  # characters; one may quote a whole list


def parse_model(text: str) -> Model:
    tables = read_tables(text)
    try:
        model = read_model(tables)
        return replace(model, code=find_code(model.code).name)
    except InputError as error:
        cause, line = str(error), None
        with suppress(InputError):
            line = line_of(text, *place_of(cause, tables))
        if len(cause) > _LONGEST_REFUSAL:
            cause = f"{cause[: _LONGEST_REFUSAL - 100]} … {cause[-100:]}"
        raise InputError(f"line {line}: {cause}" if line else cause) from None


def text_to_save(model: Model) -> str:
    """Refuses a model that could not be opened again, rather than let it replace a good file."""
    check_limits(model)
    check_size(text := format_model(model))
    return text


def format_model(model: Model) -> str:
    # tomli-w would put every coordinate on a line of its own.
    tables = write_model(model)
    blocks = [_pairs({k: v for k, v in tables.items() if not isinstance(v, dict | list)})]
    for key, value in tables.items():
        if isinstance(value, dict):
            blocks.append(f"[{key}]\n{_pairs(value)}")
        elif isinstance(value, list):
            blocks += [f"[[{key}]]\n{_pairs(row)}" for row in value]
    return "\n\n".join(blocks) + "\n"


def _pairs(table: dict[str, Any], separator: str = "\n") -> str:
    return separator.join(
        f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _value(key)} = {_value(value)}"
        for key, value in table.items()
    )


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {_pairs(value, ', ')} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    text = json.dumps(value, ensure_ascii=False)
    if not isinstance(value, str):
        return text
    text = re.sub("[\x7f\ufffd]", lambda found: f"\\u{ord(found[0]):04x}", text)
    return re.sub("[\ud800-\udfff]", "?", text)
