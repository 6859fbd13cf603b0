"""Saving over a typed model changes what has changed, and leaves the rest as it was typed."""

import codecs
import time
from dataclasses import replace

import pytest

import slabwright
from slabwright.app import cli
from slabwright.files import toml_saving
from slabwright.files.toml_model import format_model, parse_model
from slabwright.model.editing import edits
from slabwright.model.objects import Probe
from slabwright.model.service import Vibration

TYPED = """\
# Level 3, revision B
Format = 1
units = 'si'   # as the drawings
code = "EC2"
concrete = [{ FC = 30 }]
rebar.fy = 500  # B500B
design = {cover=25, bar=12, outer="A"}
pattern = [
  # permanent
  { name = "Dead", kind = "DEAD", self_weight = 1 },
  { name = "Live", kind = "live" },  # offices
  { name = "Plant", kind = "live" }  # roof units
]

[[Slab]]
outline = [
  [0, 0],   # grid A1
  [12, 0],  # grid C1
  # the north edge
  [12, 6.0], [0, "6000 mm"],
]
Thickness = "9 in"  # as built
stiffness = 0.5  # cracked

# ---- Columns ----

# by the stair
[[column]]
at = [0, 0]
size = [400, 400]  # per architect
below = 3
# above = 3

[[load]]  # from the brief
pattern = "Live"
force = "10 ton"
at = [3, 3]

# by the lift
[[column]]
at = [12, 0]
size = [400, 400]
below = 3
[column.capital]  # precast
size = [900, 900]
depth = 200

[[combination]]
name = "U"
kind = "strength"
[combination.factors]
Dead = 1.35  # 6.10
Live = 1.5  # leading

# the end
"""
MODEL = parse_model(TYPED)
STAIR = TYPED[TYPED.index("# by the stair") : TYPED.index("\n[[load]]")]
LIFT = TYPED[TYPED.index("# by the lift") : TYPED.index("\n[[combination]]")]


@pytest.fixture
def saved(tmp_path):
    def save(model, text=TYPED):
        path = tmp_path / "floor.toml"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        slabwright.save(path, model)
        assert slabwright.load(path) == model
        return path.read_bytes().decode() if isinstance(text, str) else path.read_bytes()

    return save


def changed(field, index=0, model=MODEL, **values):
    item = getattr(model, field)[index]
    return edits.update(model, {edits.ref_to(item): replace(item, **values)})


def test_an_unchanged_model_leaves_every_byte(saved):
    assert saved(MODEL) == TYPED
    mixed = TYPED.replace("\n", "\r\n", 5).rstrip()
    assert saved(MODEL, mixed) == mixed


@pytest.mark.parametrize(
    ("model", "before", "after"),
    [
        (changed("slabs", thickness=250), '"9 in"', "250"),
        (changed("slabs", thickness=254), '"9 in"', '"10 in"'),
        (changed("slabs", stiffness=1), "0.5  #", "1  #"),
        (changed("slabs", top=-50), "cracked\n", "cracked\ntop = -50\n"),
        (changed("slabs", name="Deck"), "[[Slab]]\n", '[[Slab]]\nname = "Deck"\n'),
        (changed("concretes", fc=35, E=34_000), "FC = 30", "FC = 35, E = 34000"),
        (changed("columns", 1, capital=None), LIFT[LIFT.index("[column.c") :], ""),
        (changed("patterns", 2, name="Units"), '"Plant"', '"Units"'),
        (replace(MODEL, title="L3"), '"EC2"\n', '"EC2"\ntitle = "L3"\n'),
        (replace(MODEL, code="is-456-2000"), '"EC2"', '"is-456-2000"'),
        (replace(MODEL, rebar=replace(MODEL.rebar, fyv=400)), "0B\n", "0B\nrebar.fyv = 400\n"),
        (replace(MODEL, design=replace(MODEL.design, angle=5)), '"A"}', '"A", angle=5}'),
        (
            changed("combinations", factors={"Dead": 1.35, "Plant": 1.05, "Live": 1.6}),
            "Live = 1.5",
            "Plant = 1.05\nLive = 1.6",
        ),
        (
            changed("columns", size=None, diameter=450),
            "size = [400, 400]  # per architect\nbelow = 3\n",
            "# size = [400, 400]  # per architect\nbelow = 3\ndiameter = 450\n",
        ),
        (
            changed("slabs", outline=[(0, 0), (13e3, 0, 0.2), (12e3, 6e3), (0, 6e3)]),
            "[12, 0],  #",
            "[13, 0, 0.2],  #",
        ),
        (
            changed("slabs", outline=[(0, 0), (12e3, 6e3), (0, 6e3)]),
            "  [12, 0],  # grid C1\n",
            "",
        ),
        (
            replace(MODEL, patterns=MODEL.patterns[:2]),
            '},  # offices\n  { name = "Plant", kind = "live" }  # roof units',
            "}  # offices",
        ),
        (
            edits.add(MODEL, [replace(MODEL.patterns[1], name="Snow")]),
            "}  # roof units\n",
            '},  # roof units\n  { name = "Snow", kind = "live" }\n',
        ),
        (
            edits.add(MODEL, [Probe(at=(1000, 2000))]),
            "leading\n",
            'leading\n\n[[probe]]\nname = "P1"\nat = [1, 2]\n',
        ),
        (
            replace(MODEL, vibration=Vibration(modes=2, mass={"Dead": 1})),
            "leading\n",
            "leading\n\n[vibration]\nmodes = 2\nmass = { Dead = 1.0 }\n",
        ),
        (replace(MODEL, columns=MODEL.columns[:1]), "\n" + LIFT, ""),
    ],
)
def test_one_change_makes_one_difference(saved, model, before, after):
    assert TYPED.count(before) == 1
    assert saved(model) == TYPED.replace(before, after)


def test_a_renamed_pattern_is_renamed_where_it_is_used(saved):
    expected = TYPED.replace('"Live"', '"Q k"').replace("Live =", '"Q k" =')
    assert saved(changed("patterns", 1, name="Q k")) == expected


def test_a_deleted_object_takes_its_comments_and_the_rest_keep_their_names(saved):
    named = LIFT.replace("[[column]]\n", '[[column]]\nname = "C2"\n')
    expected = TYPED.replace("\n" + STAIR, "").replace(LIFT, named)
    assert saved(replace(MODEL, columns=MODEL.columns[1:])) == expected


def test_comments_follow_objects_that_a_script_has_numbered_anew(saved):
    model = replace(MODEL, columns=(replace(MODEL.columns[1], name=""),))
    assert saved(model) == TYPED.replace("\n" + STAIR, "")


def test_reordered_objects_take_their_comments_and_leave_the_heading(saved):
    columns = tuple(replace(column, name="") for column in reversed(MODEL.columns))
    expected = TYPED.replace(STAIR, "@").replace(LIFT, STAIR).replace("@", LIFT)
    assert saved(replace(MODEL, columns=columns)) == expected


def test_a_new_object_does_not_inherit_the_comments_of_a_deleted_one(saved):
    other = replace(MODEL.columns[0], name="Z", at=(6000, 6000))
    assert "stair" not in saved(replace(MODEL, columns=(other, MODEL.columns[1])))


def test_a_change_of_units_converts_bare_numbers_and_the_ton(saved):
    text = saved(replace(MODEL, units="US"))
    for kept in ('"9 in"  # as built', '"6000 mm"', "[0, 0],   # grid A1", "0.5  # cracked"):
        assert kept in text
    assert "units = 'US'   # as the drawings" in text
    assert "[39.370078740157" in text  # 12 m
    assert "force = 22.046226218" in text  # 10 tonnes
    assert "unit_weight = 159.14" in text  # the default differs, so it is now stated
    assert text.count("#") == TYPED.count("#")


@pytest.mark.parametrize(
    ("mark", "encoding", "newline"),
    [
        (b"", "utf-8", "\r\n"),
        (b"", "utf-8", "\r"),
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "\r\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\n"),
        (b"", "utf-16-le", "\n"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "\n"),
        (b"", "cp1252", "\r\n"),
    ],
)
def test_the_encoding_and_line_ending_stay(saved, mark, encoding, newline):
    def stored(text):
        return mark + text.replace("as built", "béton").replace("\n", newline).encode(encoding)

    expected = TYPED.replace("cracked\n", "cracked\ntop = -50\n")
    assert saved(changed("slabs", top=-50), stored(TYPED)) == stored(expected)


@pytest.mark.parametrize("slip", [("Thickness", "Thikness"), ('"9 in"', "9 in"), ("[[Slab]]", "[")])
def test_the_comments_of_a_broken_model_are_listed(saved, slip):
    text = saved(MODEL, TYPED.replace(*slip))
    assert text.startswith(format_model(MODEL))
    assert "# Level 3, revision B\n" in text
    assert "# stiffness = 0.5  # cracked\n" in text


@pytest.mark.parametrize("junk", [b"", bytes(range(256)), b"\xff\xfe\x00", b"# \x01\x7f\xe9\n= ="])
def test_junk_does_not_stop_a_save(saved, junk):
    assert saved(MODEL, junk)


@pytest.mark.parametrize("merge", [lambda text, *_: text, lambda *_: "[", lambda *_: [][0]])
def test_a_merge_that_goes_wrong_loses_neither_model_nor_comments(saved, monkeypatch, merge):
    monkeypatch.setattr(toml_saving, "merged_text", merge)
    text = saved(changed("slabs", thickness=250))
    assert all(line.strip() in text for line in TYPED.splitlines() if "#" in line)


def test_commands_keep_the_comments_of_their_output(tmp_path):
    source, target = tmp_path / "new.h5", tmp_path / "floor.toml"
    target.write_text(TYPED)
    slabwright.save(source, changed("slabs", thickness=250))
    assert cli.main(["convert", str(source), str(target)]) == 0
    assert target.read_text() == TYPED.replace('"9 in"', "250")
    corners = "".join(f"[[column]]\nat = [{x}, 6]\ndiameter = 400\nbelow = 3\n" for x in (0, 12))
    target.write_text(TYPED + corners)
    assert cli.main(["tendons", str(target), "-o", str(target)]) == 0
    assert target.read_text().startswith(TYPED + corners)
    assert slabwright.load(target).tendons


def test_the_window_keeps_comments(open_window, tmp_path):
    path = tmp_path / "floor.toml"
    path.write_text(TYPED)
    window = open_window().window
    window.files.open(path)
    window.document.edit("Thicken", changed("slabs", thickness=250))
    assert window.files.save()
    assert path.read_text() == TYPED.replace('"9 in"', "250")


def test_a_large_file_is_saved_in_a_few_times_its_reading(tmp_path):
    path = tmp_path / "floor.toml"
    path.write_text(TYPED + "".join(f"[[probe]]\nat = [{i}, 1]  # no. {i}\n" for i in range(5000)))
    start = time.process_time()
    model = slabwright.load(path)
    reading = time.process_time() - start
    slabwright.save(path, replace(model, probes=model.probes[:0:-1], units="US"))
    assert time.process_time() - start < 20 * reading
    assert path.read_text().count("  # no. ") == 4999
