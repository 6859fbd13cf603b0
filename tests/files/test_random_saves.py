"""Seeded random edits, saved over the examples as they are and as people might type them."""

import json
import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

import slabwright
from slabwright import InputError
from slabwright.files.toml_merge import merged_text
from slabwright.files.toml_model import parse_model, value_text
from slabwright.model.editing import edits
from slabwright.model.model import LISTINGS
from slabwright.model.tables.keys import keys_of

ROOT = Path(slabwright.__file__).parent
FILES = [*sorted(ROOT.glob("resources/examples/*.toml")), ROOT / "tests/data/format-1.toml"]
STYLES = ["headers", "inline", "dotted", "subtables"]


def typed(model, style, rng):
    """The model in a style, with a comment such as <slabs S1> above and beside each object."""

    def spelled(key):
        return rng.choice([key, key.upper(), f'"{key}"'])

    def value(item):
        if not (isinstance(item, list) and item and isinstance(item[0], list | dict)):
            return value_text(item)
        if style == "inline" or rng.random() < 0.4:
            return value_text(item)
        ends = [rng.choice([", ", ",\n  ", ",  # ] it's\n  ", ' # "\n  , ']) for _ in item]
        ends[-1] = rng.choice(["", ",\n", "  # last\n", ",\n  # [1, 2],\n"])
        items = "".join(value_text(each) + end for each, end in zip(item, ends, strict=True))
        return rng.choice(["[", "[\n  ", "[  # first\n\n  "]) + items + "]"

    def body(name, table):
        lines, below = [], []
        for key, item in table.items():
            if isinstance(item, dict) and style == "dotted":
                lines += [f"{key}.{json.dumps(k)} = {value(v)}" for k, v in item.items()]
            elif isinstance(item, dict) and style == "subtables":
                below += [f"  [{name}.{key}]"]
                below += [f"  {json.dumps(k)} = {value(v)}" for k, v in item.items()]
            elif key == "spans" and style == "subtables":
                below += [f"[[{name}.spans]]\n{body('', row)}" for row in item]
            else:
                lines.append(f"{spelled(key)}{rng.choice(['=', ' = '])}{value(item)}")
        rng.shuffle(lines if style != "dotted" else [])
        return "\n".join(lines + below)

    tables, top, kinds = slabwright.to_tables(model), ["# <top>"], []
    listings = {listing.key: listing for listing in LISTINGS}
    for key, content in tables.items():
        if key in listings:
            blocks = []
            for number, row in enumerate(content, 1):
                tag = f"<{listings[key].field} {row['name']}>"
                if row["name"] == f"{listings[key].prefix}{number}" and rng.random() < 0.7:
                    del row["name"]
                if style == "inline":
                    blocks.append(f"  # {tag}\n  {value_text(row)},  # {tag}\n")
                else:
                    blocks.append(f"# {tag}\n[[{key}]]  # {tag}\n{body(key, row)}\n")
            if style == "inline":
                top.append(f"{spelled(key)} = [\n{''.join(blocks)}]")
            else:
                kinds.append(blocks)
        elif isinstance(content, dict) and style in ("headers", "subtables"):
            kinds.append([f"[{key}]\n{body(key, content)}\n"])
        else:
            top.append(body("", {key: content}))
    mixed = []
    while kinds:  # the kinds are interleaved, each in its own order
        mixed.append(rng.choice(["", "\n", "\n# <heading>\n\n"]) + rng.choice(kinds).pop(0))
        kinds = [blocks for blocks in kinds if blocks]
    return "\n".join(top) + "\n" + "".join(mixed)


def varied(part, rng):
    """With one key changed, set or unset."""
    name, key = rng.choice([each for each in keys_of(type(part)).items() if each[0] != "name"])
    value = getattr(part, name)
    if value is not None and key.optional and rng.random() < 0.3:
        value = None
    elif key.choices:
        value = rng.choice(key.choices)
    elif key.is_flag:
        value = not value
    elif key.part and key.is_list:
        value = rng.sample([varied(each, rng) for each in value] + list(value), len(value) + 1)
    elif key.part and value:
        value = varied(value, rng)
    elif key.is_list and value:
        kept = rng.sample(value, rng.randint(1, len(value)))
        value = {pattern: rng.choice([factor, 1.1]) for pattern, factor in kept}
    elif key.measure and key.measure.shape == "vertices" and value:
        middle = ((value[0][0] + value[1][0]) / 2 + 7, (value[0][1] + value[1][1]) / 2 + 7)
        bulged = ((*value[0][:2], 0.01), *value[1:])
        value = rng.choice([value[::-1], value[1:], (value[0], middle, *value[1:]), bulged])
    elif key.measure and key.measure.shape in ("pair", "triple") and value:
        value = (value[0] + 10, *value[1:])
    elif key.measure and key.measure.shape == "one":
        value = value * 1.01 if isinstance(value, float) else key.measure.low + 1
    return replace(part, **{name: value})


def edited(model, rng, serial):
    """One random edit, and the old and new names of any object that it renames."""
    field = rng.choice([each.field for each in LISTINGS if getattr(model, each.field)])
    items = list(getattr(model, field))
    item = rng.choice(items)
    action = rng.choice(["vary"] * 4 + ["add", "delete", "rename", "shuffle", "units", "setting"])
    if action == "vary":
        return edits.update(model, {edits.ref_to(item): varied(item, rng)}), {}
    if action == "rename":
        name = f"n°{serial} #'\""
        renamed = {f"<{field} {item.name}>": name}
        return edits.update(model, {edits.ref_to(item): replace(item, name=name)}), renamed
    if action == "units":
        return replace(model, units=rng.choice(["SI", "US", "MKS"])), {}
    if action == "setting":
        key = rng.choice(["rebar", "design", "analysis"])
        return replace(model, **{key: varied(getattr(model, key), rng)}), {}
    if action == "add":
        items.insert(rng.randint(0, len(items)), replace(item, name=f"new {serial}"))
    elif action == "delete":
        items.remove(item)
    else:
        rng.shuffle(items)
    return replace(model, **{field: tuple(items)}), {}


def random_edits(model, rng, count):
    serial = 0
    while serial < count:
        try:
            model, renamed = edited(model, rng, serial)
        except InputError:  # an edit that the model refuses
            continue
        serial += 1
        yield model, renamed


def tags_of_rows(text, key, style):
    """The comment beside each of a kind's objects, found without the program's own splitting."""
    if style != "inline":
        return re.findall(rf"^\[\[{key}\]\](?:  # (<.*>))?$", text, re.M)
    if rows := re.search(rf'^"?{key}"? = \[\n(.*?)^\]', text, re.M | re.S | re.I):
        return re.findall(r"^  \{.*\},?(?:  # (<.*>))?$", rows[1], re.M)
    return []


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_comment_stays_with_its_object(path, style, seed=0):
    rng = random.Random(f"{path.stem} {style} {seed}")
    old = slabwright.load(path)
    text = typed(old, style, rng)
    assert parse_model(text) == old
    assert merged_text(text, old, old) == text
    headings = text.count("<heading>")
    tags = {
        (each.field, item.name): f"<{each.field} {item.name}>"
        for each in LISTINGS
        for item in getattr(old, each.field)
    }
    for new, renamed in random_edits(old, rng, 12):
        for before, name in renamed.items():
            field, was = before[1:-1].split(" ", 1)
            tags[field, name] = tags.pop((field, was), "")
        text, old = merged_text(text, old, new), new
        assert parse_model(text) == new
        assert text.startswith("# <top>\n")
        assert text.count("<heading>") == headings
        for each in LISTINGS:
            expected = [tags.get((each.field, item.name), "") for item in getattr(new, each.field)]
            assert tags_of_rows(text, each.key, style) == expected
            assert text.count(f"<{each.field} ") == 2 * len([tag for tag in expected if tag])


@pytest.mark.parametrize("style", [None, *STYLES])
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_many_edits_in_one_save_need_no_fresh_file(path, style, tmp_path, seed=0):
    rng = random.Random(f"{path.stem} {style} {seed}")
    old = slabwright.load(path)
    text = typed(old, style, rng) if style else "# <top>\n" + path.read_text("utf-8")
    (target := tmp_path / "floor.toml").write_text(text, "utf-8")
    *_, (new, _) = random_edits(old, rng, 60)
    slabwright.save(target, new)
    assert slabwright.load(target) == new
    assert target.read_text("utf-8").startswith("# <top>\n")
