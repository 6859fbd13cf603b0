"""A model as a person types it gives the clean one, or the line and the cause."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from floors import run, span

import slabwright
from slabwright import InputError
from slabwright.files.toml_model import parse_model
from slabwright.model.unit_warnings import unit_warnings

SAMPLE = Path(__file__).parents[1] / "data" / "format-1.toml"
CLEAN = """format = 1
units = "US"
code = "aci-318-14"
# [[slab]] thickness = 'in a comment'
[[concrete]]
fc = 4000
unit_weight = 150
[rebar]
fy = 60000
[design]
cover = 0.75
bar = 0.625
minimum_steel = true
[[slab]]
outline = [[0, 0], [24.5, 0], [24.5, 20], [0, 20]]
thickness = 8.5
[[slab]]
name = "Drop"
outline = [[0, 0], [4, 0], [4, 4], [0, 4]]
thickness = 12
[[pattern]]
name = "D"
kind = "dead"
[[load]]
pattern = "D"
pressure = 100
[[combination]]
kind = "strength"
factors = { D = 1.4 }
"""


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ('"aci-318-14"', '"ACI 318-14"'),
        ('"US"', "' us '"),
        ('"dead"', '"DEAD"'),
        ("[[slab]]", "[[ Slab ]]"),
        ("thickness", "Thickness"),
        ("name", "NAME"),
        ("24.5", '"24\'-6\\""'),
        ("24.5", '"24′ 6″"'),
        ("24.5", '"24 ft 6 in"'),
        ("8.5", "'8 1/2\"'"),
        ("8.5", '"215.9mm"'),
        ("4000", '"4 ksi"'),
        ("\n", "  # note\r\n\t"),
    ],
)
def test_other_spellings_give_the_same_model(clean, typed):
    assert parse_model(CLEAN.replace(clean, typed)) == parse_model(CLEAN)


def test_every_key_may_be_in_capitals():
    text = SAMPLE.read_text("utf-8").replace("ec2-2004", "EC2")
    shouted = re.sub(r"\b(?!gamma_c|PT_)\w+ =|^\[+\w+", lambda m: m[0].upper(), text, flags=re.M)
    assert parse_model(shouted) == slabwright.load(SAMPLE)


@pytest.mark.parametrize(
    ("clean", "typed", "line", "cause"),
    [
        ("thickness = 12", "thicknes = 12", 20, "did you mean 'thickness'"),
        ("thickness = 12", "", 17, "thickness is missing"),
        ("= 12", '= "0.25 mm"', 20, "check its unit"),
        ("= 8.5", "= 0.25", 16, "check its unit"),
        ("4000", '"30000 MPa"', 6, "check its unit"),
        ("4000", "4", 6, "check its unit"),
        ("60000", "60", 9, "check its unit"),
        ("0.75", "25", 11, "check its unit"),
        ("150", "2400", 7, "check its unit"),
        ("[rebar]", "[rebars]", 8, "did you mean 'rebar'"),
        ("aci-318-14", "aci-318-41", 3, "did you mean"),
        ('"US"', '"imperial"', 2, "SI, US or MKS"),
        ('"dead"', '"deed"', 23, "kind must be"),
        ('pattern = "D"', 'pattern = "d"', 25, "did you mean 'D'"),
        ("{ D =", "{ L =", 27, "no pattern named 'L'"),
        ('kind = "strength"', 'name = "D"\nkind = "strength"', 28, "more than one"),
        ("[4, 4], [0, 4]", "[0, 4], [4, 4]", 19, "crosses"),
        ("true", "True", 13, "lower case"),
        ("8.5", "8,5", 16, "decimals with a point"),
        ("0.75", ".75", 11, "digit on each side"),
        ("8.5", "8.5 in", 16, "go in quotes"),
        ('"dead"', "dead", 23, "go in quotes"),
        ('"dead"', "“dead”", 23, "straight quotes"),
        ("= 100", "=\xa0100", 26, "invisible"),
        ("= 100", "= −100", 26, "plain hyphen"),
        ("{ D =", "{ Dé =", 29, "goes in quotes"),
        ("1.4 }\n", "[1.4", 29, "not valid TOML"),
    ],
)
def test_a_slip_is_refused_with_its_line_and_cause(clean, typed, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        parse_model(CLEAN.replace(clean, typed))
    assert re.search(r"line (\d+)", str(refusal.value))[1] == str(line)


@pytest.mark.parametrize(
    ("clean", "typed"), [("150", "25"), ("150", "0.15"), ("= 100", "= 0.1"), ("8.5", "220")]
)
def test_a_possible_but_unlikely_value_is_warned_of(clean, typed):
    assert not unit_warnings(parse_model(CLEAN))
    (notice,) = unit_warnings(parse_model(CLEAN.replace(clean, typed)))
    assert "check its unit" in notice.text


def test_a_run_warns_of_a_density_typed_as_a_weight():
    notices = run(span(concrete=[{"fc": 30, "unit_weight": 2.5}])).notices
    assert any("2.5 kN/m³: check its unit" in notice.text for notice in notices)


def test_a_code_page_is_blamed_on_the_line_where_it_matters(tmp_path):
    text = CLEAN.replace("4000", "4000  # béton").replace("Drop", "Süd")
    (tmp_path / "a.toml").write_bytes(text.encode("cp1252"))
    with pytest.raises(InputError, match="line 18 is not Unicode"):
        slabwright.load(tmp_path / "a.toml")


@pytest.mark.parametrize("suffix", [".toml", ".H5"])
@pytest.mark.parametrize("name", ["Étage n°2", "三階" * 40, "طابق", "[a] #1 '$x' 🏗"])
def test_any_script_in_names_and_paths(name, suffix, tmp_path):
    text = CLEAN.replace('"D"', f'"{name}"').replace("{ D", f'{{ "{name}"')
    path = tmp_path / name / f"{name}{suffix}"
    path.parent.mkdir()
    slabwright.save(path, parse_model(text))
    assert slabwright.load(path).combinations[0].factors == ((name, 1.4),)


def test_a_name_with_lost_letters_still_saves_and_opens(tmp_path):
    model = replace(parse_model(CLEAN), title="S\udcfcd \ufffd")
    slabwright.save(tmp_path / "a.h5", model)
    assert slabwright.load(tmp_path / "a.h5") == model
