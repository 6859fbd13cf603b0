"""Results that 0.1.0 saved: shown under its name, and run again before any working is printed."""

import json
from pathlib import Path

import ezdxf
import meshio
import openpyxl
import pypdf
import pytest
from driver import Key, Modifier
from PySide6.QtWidgets import QApplication

import slabwright
from slabwright.app.cli import main
from slabwright.app.run_terminal import print_run

SAMPLE = Path(__file__).parent.parent / "data" / "format-1.h5"
OURS, THEIRS = f"Slabwright {slabwright.__version__}", "Slabwright 0.1.0"
RUN_AGAIN = f"made by {THEIRS}, so the model was run again"


@pytest.fixture(scope="module")
def old():
    return slabwright.load_results(SAMPLE)


@pytest.fixture(scope="module")
def new(old):
    return slabwright.run(old.model)


@pytest.fixture
def user(open_window):
    user = open_window()
    user.window.files.open(SAMPLE, as_example=True)
    user.settle()
    return user


def words_in(path):
    if path.suffix == ".xlsx":
        rows = [row for sheet in openpyxl.load_workbook(path) for row in sheet.values]
        return " ".join(str(cell) for row in rows for cell in row)
    if path.suffix == ".dxf":
        return " ".join(each.dxf.text for each in ezdxf.readfile(path).modelspace().query("TEXT"))
    if path.suffix == ".vtu":
        return " ".join(meshio.read(path).field_data)
    if path.suffix == ".pdf":
        return " ".join(" ".join(p.extract_text() for p in pypdf.PdfReader(path).pages).split())
    return path.read_text("utf-8")


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv", "a.dxf", "a.vtu", "a.svg", "a.pdf"])
def test_exports_and_plots_carry_the_old_name_and_the_notice(name, old, tmp_path, capsys):
    command = "plot" if name in ("a.svg", "a.pdf") else "export"
    assert main([command, str(SAMPLE), "-o", str(tmp_path / name)]) == 0
    assert old.version_notice in capsys.readouterr().err
    words = words_in(tmp_path / name)
    assert old.version_notice[1:] in words
    assert THEIRS in words.replace(old.version_notice[1:], "")
    assert OURS not in words
    if name in ("a.xlsx", "a.csv", "a.dxf"):
        assert words.lower().count("not recorded") == 4


def test_this_versions_exports_carry_no_notice(new, tmp_path):
    for name in ("a.csv", "a.dxf", "a.vtu"):
        words = words_in(slabwright.export(new, tmp_path / name))
        assert OURS in words and "run the model again" not in words


def test_info_and_the_terminal_name_the_old_version(old, capsys):
    assert main(["info", str(SAMPLE), "--json"]) == 0
    info = json.loads(capsys.readouterr().out)
    assert (info["made_by"], info["results_notice"]) == ("0.1.0", old.version_notice)
    assert main(["info", str(SAMPLE)]) == 0
    assert old.version_notice in " ".join(capsys.readouterr().out.split())
    print_run("Old", old, everything=True)
    text = " ".join(capsys.readouterr().out.split())
    assert old.version_notice in text
    assert "inputs not recorded accuracy not recorded flexure FAIL" in text


@pytest.mark.parametrize("name", ["B1", "Strip2", "Süd"])
def test_explain_runs_the_model_again_and_says_so(name, old, new, capsys):
    sheet, fresh = slabwright.explain(old, name), slabwright.explain(new, name)
    assert RUN_AGAIN in sheet.notes[0]
    assert (sheet.notes[1:], sheet.workings) == (fresh.notes, fresh.workings)
    assert main(["explain", str(SAMPLE), name]) == 0
    assert capsys.readouterr().out.strip() == str(sheet)


def test_hand_checks_run_the_model_again_and_say_so(old, new):
    again, fresh = (slabwright.hand_checks(each).summary("SI") for each in (old, new))
    assert RUN_AGAIN in again["notes"][0]
    assert {**again, "notes": again["notes"][1:]} == fresh


def test_the_report_is_of_a_new_run_and_says_so(old, new, tmp_path, capsys):
    assert main(["report", str(SAMPLE), "-o", str(tmp_path / "a.pdf"), "--sections", "worked"]) == 0
    assert RUN_AGAIN in capsys.readouterr().err
    fresh = slabwright.write_report(new, tmp_path / "b.pdf", sections=["worked"])
    words = words_in(tmp_path / "a.pdf")
    assert RUN_AGAIN in words
    assert words.replace(f"{old.rerun_notice} ", "") == words_in(fresh)


def test_the_window_shows_them_under_a_banner_until_they_are_run_again(user):
    window = user.window
    assert window.banner.isVisible() and THEIRS in window.banner.text()
    assert "0.1.0" in window.status.verdict.text()
    assert window.verdicts.topLevelItem(0).text(1) == "not recorded"
    window.verdicts.check_chosen.emit(user.document.results.checks[0])
    assert not window.runner.busy
    user.run()
    assert RUN_AGAIN in window.banner.text()
    user.run()
    assert not window.banner.isVisible()


@pytest.mark.parametrize("way", ["plan", "diagram", "table"])
def test_the_window_runs_again_before_it_explains(way, user):
    window = user.window
    if way == "plan":
        user.press(Key.Key_E)
        user.click(2.7, 0)
    elif way == "diagram":
        window.chart.charts[0].station_clicked.emit(True, 2)
    else:
        window.tables.row_chosen.emit("B1", 2700, 0)
    assert not window.calculation.isVisible()
    user.settle()
    assert user.document.results.is_current
    text = window.calculation.text.toPlainText()
    assert text.startswith("Beam 'B1'") and RUN_AGAIN in text


@pytest.mark.parametrize("panel", ["tables", "chart"])
def test_the_window_runs_again_before_the_hand_methods(panel, user):
    window = user.window
    window.tabs.setCurrentWidget(window.tables)
    getattr(window, panel).hand.setChecked(True)
    assert window.tables.choice.findText("Hand methods") < 0
    user.settle()
    assert user.document.results.is_current and RUN_AGAIN in window.banner.text()
    assert panel == "chart" or window.tables.choice.currentText() == "Hand methods"
    window.files.open(SAMPLE, as_example=True)
    assert not getattr(window, panel).hand.isChecked()


def test_the_window_runs_again_before_the_report(user, answers, tmp_path):
    answers.append(tmp_path / "a.pdf")
    user.press(Key.Key_P, Modifier.ControlModifier)
    user.settle()
    for box in QApplication.activeModalWidget().boxes.values():
        box.setChecked(False)
    user.accept_dialog()
    assert RUN_AGAIN in user.window.banner.text()
    words = words_in(tmp_path / "a.pdf")
    assert OURS in words and RUN_AGAIN in words
