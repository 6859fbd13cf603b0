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
    blocks = [pairs_text({k: v for k, v in tables.items() if not isinstance(v, dict | list)})]
    for key, value in tables.items():
        if isinstance(value, dict):
            blocks.append(f"[{key}]\n{pairs_text(value)}")
        elif isinstance(value, list):
            blocks += [f"[[{key}]]\n{pairs_text(row)}" for row in value]
    return "\n\n".join(blocks) + "\n"


def pairs_text(table: dict[str, Any], separator: str = "\n") -> str:
    return separator.join(f"{key_text(key)} = {value_text(value)}" for key, value in table.items())


def key_text(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else value_text(key)


def value_text(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {pairs_text(value, ', ')} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(value_text, value))}]"
    text = json.dumps(value, ensure_ascii=False)
    if not isinstance(value, str):
        return text
    text = re.sub("[\x7f\ufffd]", lambda match: f"\\u{ord(match[0]):04x}", text)
    return re.sub("[\ud800-\udfff]", "?", text)
