"""What was public in 0.1.0 still works. The script and the list are frozen: add, never remove."""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

import slabwright
from slabwright.app import cli

DATA = Path(__file__).parent / "data"
SCRIPT = DATA / "script_for_0_1_0.py"
FROZEN = json.loads((DATA / "interface_of_0_1_0.json").read_text("utf-8"))
# In a summary, the keys under these are the names of objects.
BY_NAME = {"combinations", "factors", "cases", "reactions", "probes", "cuts"}
BY_NAME |= {"strips", "beams", "punching", "tendons", "groups"}


def parameters(function):
    """Each as its name with any default. Those that can only be named come after a *."""
    listed = []
    for each in inspect.signature(function).parameters.values():
        if each.kind == each.KEYWORD_ONLY and "*" not in listed:
            listed.append("*")
        listed.append(each.name if each.default is each.empty else f"{each.name}={each.default!r}")
    return listed


def field_paths(kind, above=""):
    """Such as slabs.ribs.width, through every kind of object in a model."""
    hints = get_type_hints(kind)
    for field in dataclasses.fields(kind):
        yield above + field.name
        for inner in (hints[field.name], *get_args(hints[field.name])):
            if dataclasses.is_dataclass(inner):
                yield from field_paths(inner, f"{above}{field.name}.")


def key_paths(value, above=()):
    """Such as cases.*.reactions.*.force. A list adds nothing to the path."""
    if isinstance(value, list):
        for item in value:
            yield from key_paths(item, above)
    elif isinstance(value, dict):
        for key, item in value.items():
            is_name = above and above[-1] in BY_NAME
            path = (*above, "*" if is_name else key)
            yield ".".join(path)
            yield from key_paths(item, path)


def commands():
    """Each command's arguments in their order, and its flags with their choices."""
    parsers = next(action for action in cli._parser()._actions if action.dest == "command").choices
    return {
        name: {
            "arguments": [each.dest for each in parser._actions if not each.option_strings],
            "flags": {
                flag: list(each.choices or ())
                for each in parser._actions
                for flag in each.option_strings
            },
        }
        for name, parser in parsers.items()
    }


def test_a_script_for_0_1_0_runs_and_gets_the_same_summary_keys(tmp_path):
    ended = subprocess.run([sys.executable, SCRIPT], cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    keys = set(key_paths(json.loads((tmp_path / "summaries.json").read_text())))
    assert not [key for key in FROZEN["summary"] if key not in keys]


def test_every_public_name_is_kept_and_is_in_the_script():
    assert set(FROZEN["names"]) <= set(slabwright.__all__)
    assert set(FROZEN["names"]) <= set(re.findall(r"slabwright\.(\w+)", SCRIPT.read_text("utf-8")))


@pytest.mark.parametrize("name", FROZEN["signatures"])
def test_a_function_takes_the_same_arguments(name):
    old, new = FROZEN["signatures"][name], parameters(getattr(slabwright, name))
    by_position = old[: old.index("*")] if "*" in old else old
    assert new[: len(by_position)] == by_position
    assert set(old) - {"*"} <= set(new)
    assert all("=" in added for added in set(new) - set(old) - {"*"})


def test_the_model_keeps_its_fields():
    assert not set(FROZEN["model"]) - set(field_paths(slabwright.Model))


@pytest.mark.parametrize("name", FROZEN["commands"])
def test_a_command_keeps_its_arguments_and_flags(name):
    old, new = FROZEN["commands"][name], commands()[name]
    assert len(new["arguments"]) == len(old["arguments"])
    for flag, choices in old["flags"].items():
        allowed = new["flags"][flag]
        assert not allowed or (choices and set(choices) <= set(allowed)), flag
