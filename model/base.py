"""What every object of the model shares: it is frozen, and checked as it is built."""

import dataclasses
import re
from typing import Any, TypeVar, cast, dataclass_transform

import pydantic
from pydantic import ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from .errors import InputError, suggestion
from .fields import (
    Name,
)

T = TypeVar("T")


@dataclass_transform(frozen_default=True, kw_only_default=True)
def checked(cls: type[T]) -> type[T]:
    config = ConfigDict(extra="forbid", defer_build=True)
    made: Any = pydantic.dataclasses.dataclass(cls, frozen=True, kw_only=True, config=config)
    return cast(type[T], made)


@checked
class Part:
    """Turns every validation fault into an InputError that names the object."""

    @model_validator(mode="wrap")
    @classmethod
    def _name_the_fault(cls, data: Any, build: Any) -> Any:
        try:
            return build(data)
        except ValidationError as error:
            table = getattr(data, "kwargs", data)
            name = table.get("name") if isinstance(table, dict) else None
            # A mistyped key also shows as a missing one, and the typing slip is the cause.
            fault = min(error.errors(), key=lambda item: item["type"] == "missing")
            raise InputError(f"{cls.label_for(name)}: {cls._cause(fault)}") from None
        except InputError as error:  # from a table inside this one
            table = getattr(data, "kwargs", data)
            if isinstance(table, dict) and table.get("name"):
                raise InputError(f"{cls.label_for(table['name'])}: {error}") from None
            raise

    @classmethod
    def label_for(cls, name: object) -> str:
        kind = re.sub(r"(?<=.)(?=[A-Z])", " ", cls.__name__.removesuffix("Settings")).lower()
        return f"{kind} '{name}'" if name else kind

    @property
    def label(self) -> str:
        return self.label_for(getattr(self, "name", ""))

    @classmethod
    def _cause(cls, fault: ErrorDetails) -> str:
        key = str(fault["loc"][0]) if fault["loc"] else ""
        if fault["type"] == "missing":
            return f"{key} is missing"
        if fault["type"] == "unexpected_keyword_argument":
            known = [field.name for field in dataclasses.fields(cls)]
            return f"unknown key '{key}'{suggestion(key, known)}"
        if fault["type"] == "value_error":
            return f"{key} {fault['ctx']['error']}".strip()
        if fault["type"] == "dataclass_type":
            return f"must be a table of keys, not {fault['input']!r}"
        wanted = fault["msg"].replace("Input should", "must")
        return f"{key} {wanted.replace('a valid boolean', 'true or false')}, not {fault['input']!r}"


@checked
class Item(Part):
    """A listed object. The model names any that has no name."""

    name: Name = ""


def exactly_one(part: Part, *keys: str) -> str:
    present = [key for key in keys if getattr(part, key) is not None]
    if len(present) != 1:
        raise ValueError(f"needs exactly one of {', '.join(keys[:-1])} or {keys[-1]}")
    return present[0]


def forbid(part: Part, reason: str, *keys: str) -> None:
    for key in keys:
        if getattr(part, key) is not None:
            raise ValueError(f"{key} does not go with {reason}")
