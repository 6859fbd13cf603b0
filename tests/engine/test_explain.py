"""Every explanation ends in the figure that the run reported."""

import pytest
from floors import flat_plate, run, span
from stressed_floors import regular

import slabwright
from slabwright.app.cli import main
from slabwright.design.codes import CODES
from slabwright.engine.views.calculations import explain_punching, explain_station

COARSE = {"mesh_size": 0.9}


def heavy(code):
    beam = {"name": "Edge", "path": [[0, 0], [12, 0]], "width": 300, "depth": 600}
    load = [{"pattern": "Q", "pressure": 24}]
    return run(flat_plate(code=code, beam=[beam], load=load, analysis=COARSE))


def stressed(code):
    return slabwright.run(slabwright.lay_out_tendons(regular(code=code, analysis=COARSE))[0])


def workings_of(results):
    sheets = [explain_punching(results, check, "SI") for check in results.punching]
    for design, every in ((results.stations, 9), (results.beams, 2)):
        rows = range(0, len(design.member), every)
        sheets += [explain_station(results, design, row, "US") for row in rows]
    return [working for sheet in sheets for working in sheet.workings]


@pytest.mark.parametrize("code", sorted(CODES))
@pytest.mark.parametrize(("floor", "expected"), [(heavy, "Links"), (stressed, "Tension, ")])
def test_the_last_step_is_the_reported_result(code, floor, expected):
    workings = workings_of(floor(code))
    titles = " ".join({working.title for working in workings})
    assert all(word in titles for word in (expected, "Top steel", "Punching", "Shear"))
    for working in workings:
        assert working.steps[-1].value == pytest.approx(working.result, rel=1e-6), working
        assert working.combination
        assert any(step.clause for step in working.steps), working


def test_a_saved_project_explains_itself_alike(tmp_path, capsys):
    results, path = heavy("aci-318-19"), tmp_path / "floor.h5"
    slabwright.save(path, results.model, results)
    for name in ("B2", "Edge", results.strips[1].name):
        assert main(["explain", str(path), name, "--at", "3"]) == 0
        assert capsys.readouterr().out.strip() == str(slabwright.explain(results, name, 3))
    assert main(["explain", str(path), "Edg"]) == 2
    assert "'Edge'" in capsys.readouterr().err


def test_a_shared_name_needs_its_kind():
    beam = {"name": "B1", "path": [[0, 0], [12, 0]], "width": 300, "depth": 600}
    results = run(flat_plate(beam=[beam], analysis={"mesh_size": 1}))
    with pytest.raises(slabwright.InputError, match="beam or punching"):
        slabwright.explain(results, "B1")
    assert "Punching at B1" in str(slabwright.explain(results, "B1", kind="punching"))
    assert "Beam 'B1'" in str(slabwright.explain(results, "B1", kind="beam"))


def test_bars_lead_back_to_the_steel_that_they_cover():
    results = heavy("ec2-2004")
    for group in results.bars.groups:
        sheet = slabwright.explain(results, group.name)
        assert group.rule in sheet.notes[0]
        assert sheet.workings or group.kind not in ("extra", "beam")


def test_a_strips_sheet_says_where_shear_governs():
    # The most steel is at midspan, and the most shear is near an end.
    results = run(span())
    name = next(strip.name for strip in results.strips if strip.layer == "A")
    stations = results.summary()["strips"][name]["stations"]
    checked = [station for station in stations if station["shear_checked"]]
    ratio = max(station["shear"] / station["shear_resistance"] for station in checked)
    note = next(note for note in slabwright.explain(results, name).notes if "govern" in note)
    assert note.startswith("Shear does not govern here")
    assert f"utilisation of {ratio:.2f}" in note
    distance = float(note.split("governs at ")[1].split()[0])
    assert min(distance, 6 - distance) < 0.5
    assert "Shear governs at this station" in str(slabwright.explain(results, name, distance))
