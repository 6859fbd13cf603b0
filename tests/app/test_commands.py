import dataclasses
import json
import subprocess
import sys

import pytest
from floors import flat_plate, leaves, span

import slabwright
from slabwright.app.cli import main
from slabwright.model.tables.serialise import read_model
from slabwright.resources import examples


@pytest.fixture
def call(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    slabwright.save("plate.toml", read_model(flat_plate()))

    def run(*words):
        status = main(words)
        return (status, *capfd.readouterr())

    return run


def test_run_prints_json_alone_and_writes_nothing(call, tmp_path):
    status, out, err = call("run", "plate.toml", "--json", "--units", "us", "--mesh-size", "0.6")
    result = json.loads(out)
    assert (status, err) == (0, "")
    assert result["cases"]["Q"]["reaction"] == pytest.approx(1562.5 / 4.44822, rel=1e-5)
    assert result["mesh"]["size"] == pytest.approx(0.6 / 0.3048)
    assert [path.name for path in tmp_path.iterdir()] == ["plate.toml"]


def test_run_info_convert_and_plot_in_turn(call, tmp_path):
    assert call("run", "plate.toml", "-o", "a.h5", "--code", "ACI 318-14")[0] == 0
    info = json.loads(call("info", "a.h5", "--json")[1])
    assert (info["code"], info["has_results"], info["counts"]["columns"]) == ("aci-318-14", True, 9)
    assert (info["area"], info["loads"]["Q"]) == pytest.approx((156.25, 1562.5))
    assert "156.2 m²" in call("info", "a.h5")[1]
    assert call("convert", "a.h5", "b.toml")[0] == 0
    assert slabwright.load("b.toml") == slabwright.load("a.h5")
    assert call("plot", "a.h5", "-o", "top.png", "--field", "top_a")[0] == 0
    assert (tmp_path / "top.png").read_bytes().startswith(b"\x89PNG")


def test_the_summary_fits_a_screen_and_leads_with_failures(call):
    heavy = flat_plate((0, 6, 12, 18), (0, 6, 12, 18), load=[{"pattern": "Q", "pressure": 60}])
    slabwright.save("heavy.toml", read_model({**heavy, "title": "[red]Roof"}))
    status, out, _ = call("run", "heavy.toml", "--strict")
    lines = out.splitlines()
    assert status == 3
    assert lines[0].startswith("FAIL  [red]Roof")
    assert lines[5].split()[:2] == ["shear", "FAIL"]
    assert lines[11].startswith("FAIL")
    assert len(lines) <= 40


def test_one_verdict_opens_to_its_checks_and_all_opens_every_one(call):
    checks = json.loads(call("run", "plate.toml", "--json")[1])["checks"]

    def listed(out):
        opened = out.split("Punching (")[0].split(": ", 1)[1]
        words = ("ok ", "reinforce ", "FAIL ", "unchecked ")
        return [line for line in opened.splitlines() if line.startswith(words)]

    lines = listed(call("run", "plate.toml", "--checks", "Shear")[1])
    shear = [check for check in checks if check["kind"] == "shear"]
    assert len(lines) == len(shear)
    ratios = [f"{check['utilisation']:.2f}" for check in shear if check["utilisation"] is not None]
    assert [line.split()[1] for line in lines[: len(ratios)]] == ratios
    everything = call("run", "plate.toml", "--all")[1]
    assert len(listed(everything[everything.index("Inputs: ") :])) == len(checks)
    assert "Ground: none" in call("run", "plate.toml", "--checks", "ground")[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("run", "none.toml"), "none.toml: No such file"),
        (("run", "plate.toml", "--code", "aci-318-41"), "did you mean"),
        (("run", "plate.toml", "--mesh-size", "3 kN"), "--mesh-size"),
        (("run", "plate.toml", "-o", "nowhere/a.h5"), "a.h5: No such file"),
        (("plot", "plate.toml", "-o", "a.png", "--field", "topa"), "'top_a'"),
        (("plot", "plate.toml", "-o", "a.bmp"), ".png"),
        (("calc", "plate.toml"), "not valid JSON"),
    ],
)
def test_refusals_are_one_plain_line(call, words, message):
    status, out, err = call(*words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_calc_prints_answers_or_steps(call, tmp_path):
    section = {"member": "slab", "b": 1000, "h": 250, "d": 215, "fc": 30, "fy": 500, "M": 95}
    case = {"id": "a", "code": "ec2", "check": "flexure", "input": section}
    (tmp_path / "a.json").write_text(json.dumps([case]))
    assert json.loads(call("calc", "a.json")[1])[0]["As"] == pytest.approx(1074.7, rel=1e-4)
    assert "= 1075 mm²   [EN 1992-1-1:2004 6.1]" in call("calc", "a.json", "--explain")[1]


# What these examples owe and do not get. Every other check of every example passes.
OWED = {
    "mat": {"crack width"},
    "post-tensioned": {"deflection", "crack width", "strength at transfer", "anchorage zones"},
    "waffle": {"rib torsion"},
}


@pytest.mark.parametrize("path", examples(), ids=lambda path: path.stem)
def test_bundled_examples_pass(path):
    results = slabwright.run(slabwright.load(path))
    assert not results.failures
    unchecked = {check.name for check in results.checks if check.status != "ok"}
    assert unchecked <= OWED.get(path.stem, set())


def test_a_run_given_an_earlier_one_reuses_it_and_agrees_with_a_fresh_one():
    model, stages = read_model(flat_plate()), []
    first = slabwright.run(model)
    heavier = dataclasses.replace(
        model, loads=(*model.loads, dataclasses.replace(model.loads[0], name="More"))
    )
    again = slabwright.run(heavier, first, lambda label, done: stages.append(label))
    assert "Solving" in stages
    assert not {"Meshing", "Factoring"} & set(stages)
    fresh, reused = (
        leaves({**r.summary(), "timings": 0}) for r in (slabwright.run(heavier), again)
    )
    assert reused == pytest.approx(fresh)


def test_cube_strengths_are_converted_with_a_notice():
    result = slabwright.run(read_model(span(concrete=[{"fc": 37, "basis": "cube"}]))).summary()
    assert any("cylinder strength of 30 MPa" in text for text in result["warnings"])


def test_help_imports_nothing_heavy():
    line = [sys.executable, "-P", "-X", "importtime", "-m", "slabwright", "--help"]
    imported = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert "argparse" in imported
    assert not [name for name in ("numpy", "pydantic", "PySide6", "rich") if name in imported]
