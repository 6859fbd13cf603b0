"""Studies: keys, rows against beam theory, sensitivity, failures, the command and the dialog."""

import json
import math
import os
import signal
import threading
from functools import partial

import pytest
from floors import E, flat_plate, run, span
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication

import slabwright
from slabwright import InputError
from slabwright.app.cli import main
from slabwright.app.study_command import print_study
from slabwright.app.window.dialogs.study import StudyDialog
from slabwright.engine.studies.assumptions import scaled
from slabwright.engine.studies.local import local_runner
from slabwright.engine.studies.records import CANCELLED, StudyRow
from slabwright.engine.studies.variants import find_targets, parse_vary, varied
from slabwright.engine.studies.worker import evaluate
from slabwright.engine.views.key_figures import headline
from slabwright.model.tables.serialise import read_model

CASES = [
    {"name": "U", "kind": "strength", "factors": {"Q": 1.5}},
    {"name": "S", "kind": "service", "factors": {"Q": 1}},
]
SPAN = span(combination=CASES, analysis={"plate": "thin", "mesh_size": 0.25})


def sag(thickness, modulus=E):
    """5 q L⁴ / 384 E I"""
    return 5 * 0.01 * 6000**4 / (384 * modulus * thickness**3 / 12)


def test_the_headline_gives_what_was_found_and_none_for_the_rest():
    beam = headline(run(SPAN))
    assert (beam.deflection, beam.cracked) == (pytest.approx(sag(200), rel=0.01), False)
    assert (beam.deflection_case, beam.punching) == ("S", None)
    results = run(flat_plate((0, 6), (0, 6)))
    plate, checks = headline(results), results.summary()["punching"]
    assert plate.punching == checks[plate.punching_at]["ratio"]
    assert plate.punching == max(check["ratio"] for check in checks.values())
    assert plate.steel == sum(mark.mass for mark in results.bars.schedule) > 0
    assert plate.deflection is None


def test_values_are_read_as_they_are_typed():
    typed = parse_vary(["a=200, 0.5,24'-6\",10 in", "b=[4,5],400x500,12 in x 2 ft", "c=true,fixed"])
    assert typed == {
        "a": [200, 0.5, "24'-6\"", "10 in"],
        "b": [[4, 5], [400, 500], ["12 in", "2 ft"]],
        "c": [True, "fixed"],
    }
    for bad in (["a"], ["a=1,,2"], ["=1"], ["a=1", "a=2"]):
        with pytest.raises(InputError):
            parse_vary(bad)


def test_a_key_changes_what_it_names_and_nothing_else():
    floor = flat_plate(column={"diameter": 500, "below": 3})
    floor["column"][0]["name"] = "A.1"
    model = read_model(floor)
    values = {"column.A.1.size": 450, "column.B2.at.1": 6.5, "column.*.below": "10 ft"}
    values |= {"slab.0.thickness": 300, "combination.U.factors.Q": 1.4, "analysis.mesh_size": 0.4}
    changed = varied(model, values)
    del floor["column"][0]["diameter"]
    floor["column"][0]["size"], floor["column"][4]["at"] = [450, 450], [6, 6.5]
    floor["column"] = [column | {"below": 3.048} for column in floor["column"]]
    floor["slab"][0]["thickness"], floor["combination"][0]["factors"] = 300, {"Q": 1.4}
    assert changed == read_model(floor | {"analysis": {"mesh_size": 0.4}})
    assert varied(model, {"code": "bs-8110-97"}).concretes[0].basis == "cylinder"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (["slab.0.thicknes"], "did you mean 'thickness'"),
        (["slab.1.thickness"], "no slab '1'"),
        (["units"], "must begin with a table"),
        (["beam.0.depth"], "has no beam"),
        (["slab.0.ribs.width"], "has no ribs.width"),
        (["column.B2.at.2"], "positions from 0 to 1"),
        (["combination.U.factors.L"], "no pattern named 'L'"),
        (["column.*.size", "column.B2.size.0"], "the same value"),
    ],
)
def test_a_key_that_names_nothing_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        find_targets(read_model(flat_plate()), keys)


def test_the_command_gives_beam_theory_for_each_variant_and_says_why_one_failed(tmp_path, capsys):
    path, plot = tmp_path / "span.toml", tmp_path / "study.svg"
    slabwright.save(path, read_model(SPAN))
    vary = ["--vary", "slab.Deck.thickness=200,2,10 in", "--vary", "concrete.0.E=30000,20000"]
    options = ["--json", "--units", "US", "--workers", "1", "--strict", "-o", str(plot)]
    assert main(["study", str(path), *vary, *options]) == 3
    rows = json.loads(capsys.readouterr().out)
    assert rows[5]["vary"] == {"slab.Deck.thickness": "10 in", "concrete.0.E": 20000}
    sags = [r["summary"]["cases"]["S"]["max_deflection"] * 25.4 for r in rows if r["summary"]]
    assert sags == pytest.approx([sag(h, e) for h in (200, 254) for e in (3e4, 2e4)], rel=0.01)
    assert "slab 'Deck': thickness is 2 mm" in rows[2]["error"]
    assert "No result for 2 of 6 variants" in plot.read_text("utf-8")
    assert main(["study", str(path), "--vary", "slab.Dek.thickness=200"]) == 2
    assert "span.toml: cannot vary slab.Dek.thickness" in capsys.readouterr().err


def test_a_job_that_crashes_or_kills_its_process_costs_only_its_own_row():
    jobs = [
        partial(math.sqrt, -1),
        partial(os._exit, 7),
        partial(signal.raise_signal, signal.SIGTERM),
        partial(evaluate, dict, "SI", "0.0.0"),
        partial(StudyRow, {"survives": True}),
    ]
    with local_runner(2, threading.Event()) as runner:
        rows = dict(runner(jobs))
    assert "fault: ValueError" in rows[0].error
    assert "status 7" in rows[1].error
    assert rows[2].error.startswith("its process")
    assert "the study has 0.0.0" in rows[3].error
    assert rows[4] == StudyRow({"survives": True})


def test_sensitivity_finds_the_deflection_that_more_creep_takes_over_its_limit(capsys):
    # Uncracked, the sag is 11.6 mm × (1 + φ): 22.6 mm, and 25.9 mm with more creep, against 24.
    case = {"name": "Long", "factors": {"Q": 1}, "creep": 0.95, "shrinkage": 0}
    floor = span(thickness=180, deflection=[case], analysis={"mesh_size": 0.5})
    floor["concrete"][0]["ft"] = 20
    study = slabwright.sensitivity(read_model(floor), workers=1)
    assert ("creep × 1.3", "deflection of panel 'Panel1'", "ok", "fail") in study.flips
    assert {flip.variant for flip in study.flips} == {"creep × 1.3"}
    assert [row.summary["mesh"]["size"] for row in study.rows[:3]] == [0.5, 0.25, 1.0]
    assert study.summary()[-1]["flips"] and study.rows[0].headline.cracked
    print_study(study)
    printed = capsys.readouterr().out
    assert (
        "'Panel1' goes from ok to fail" in printed and "Column stiffness is not varied" in printed
    )


def test_sensitivity_scales_what_the_code_would_have_assumed():
    model = read_model(flat_plate())
    weak = scaled(model, "tensile strength", 0.7, 500, ())
    assert weak.concretes[0].ft == pytest.approx(2.0, rel=0.02)  # fctk,0.05 of C30, Table 3.1
    assert {c.stiffness for c in scaled(model, "column stiffness", 0.5, 500, ()).columns} == {0.5}


def test_a_cancelled_sensitivity_study_does_not_claim_that_nothing_flips():
    (cancel := threading.Event()).set()
    study = slabwright.sensitivity(read_model(SPAN), cancel=cancel)
    assert {row.error for row in study.rows} == {CANCELLED}
    assert "in the 0 of 3 variants that have a result" in study.conclusion


def test_the_dialog_refuses_runs_cancels_and_copies(open_window, answers, tmp_path, monkeypatch):
    monkeypatch.setattr("slabwright.engine.studies.study.default_workers", lambda: 1)
    user = open_window(read_model(SPAN))
    next(a for a in user.window.findChildren(QAction) if a.text() == "Study…").trigger()
    dialog = user.window.findChild(StudyDialog)
    values = dialog.entries[0][1]
    assert values.text() == "150, 175, 200, 225, 250"
    values.setText("200,,")
    dialog.start_button.click()
    user.wait_until(lambda: not dialog.busy)
    assert "no value left blank" in dialog.error.text()

    values.setText(",".join(map(str, range(200, 700))))
    dialog.start_button.click()
    user.wait_until(lambda: dialog.bar.value() >= 1)
    dialog.cancel_button.click()
    user.wait_until(lambda: not dialog.busy)
    dialog.copy_button.click()
    lines = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert lines[0][:3] == ["slab.Deck.thickness (mm)", "Bar steel (kg)", "Elastic deflection (mm)"]
    assert float(lines[1][2]) == pytest.approx(sag(200), rel=0.01)
    assert (len(lines), lines[-1][-1]) == (501, CANCELLED)
    answers.append(tmp_path / "plot")
    dialog.save_button.click()
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    user.document.edit("Thicken", varied(user.model, {"slab.0.thickness": 220}))
    assert dialog.note.text().startswith("The model has changed")
