"""The PDF report, read back as text."""

from dataclasses import replace

import pypdf
import pytest
from driver import Key, Modifier
from floors import flat_plate, run

import slabwright
from slabwright.app.cli import main
from slabwright.engine.views.input_tables import fingerprint
from slabwright.model.tables.serialise import read_model
from slabwright.report.sections import SECTIONS
from slabwright.resources import examples

ODD = "#x *b* $m$ <a> @r _Ωмé"


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())


@pytest.mark.parametrize("example", examples(), ids=lambda path: path.stem)
def test_each_example_has_a_report(example, tmp_path):
    assert main(["report", str(example), "-o", str(tmp_path / "report.pdf")]) == 0
    text, model = text_of(tmp_path / "report.pdf"), slabwright.load(example)
    for wanted in ("Verdict", "Defaults relied on", "Worked calculations", "What was not checked"):
        assert wanted in text
    assert fingerprint(model) in text
    assert slabwright.__version__ in text
    assert ("Bearing" in text.split("Defaults relied on")[0]) == bool(model.soils)


def test_names_print_as_typed_and_a_failure_cannot_be_left_out(tmp_path):
    floor = flat_plate(title=ODD, load=[{"pattern": "Q", "pressure": 45}])
    floor["column"][4]["name"] = f"C {ODD}"
    path = slabwright.write_report(run(floor), tmp_path / "r.pdf", sections=[], paper="letter")
    text = text_of(path)
    assert f"C {ODD}" in text
    assert "FAILS" in text
    assert not any(title in text for title in ("Defaults relied on", SECTIONS["worked"]))
    assert pypdf.PdfReader(path).pages[0].mediabox.width == 612


def test_the_fingerprint_follows_the_model_and_not_its_units():
    model = read_model(flat_plate())
    assert fingerprint(replace(model, units="US")) == fingerprint(model)
    assert fingerprint(read_model(flat_plate(thickness=251))) != fingerprint(model)


def test_an_unknown_section_is_refused(tmp_path):
    with pytest.raises(slabwright.InputError, match="punching"):
        slabwright.write_report(run(flat_plate()), tmp_path / "r.pdf", sections=["punchng"])


def test_the_window_explains_a_click_and_writes_the_report(open_window, answers, tmp_path):
    user = open_window(read_model(flat_plate()))
    user.run()
    user.press(Key.Key_E)
    shown = user.window.calculation.text.toPlainText
    user.click(6, 6)
    assert "Punching at B2" in shown()
    assert "6.4.4" in shown()
    user.click(3, 6)
    assert "Bottom steel" in shown()
    user.window.calculation.close()

    user.activate()
    answers.append(tmp_path / "floor.pdf")
    user.press(Key.Key_P, Modifier.ControlModifier)
    user.accept_dialog()
    assert "Punching at" in text_of(tmp_path / "floor.pdf")
