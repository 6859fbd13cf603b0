"""Drawings and tables, through the window's File menu."""

import ezdxf
import openpyxl
import pytest
from floors import box, flat_plate, run
from PySide6.QtWidgets import QApplication

from slabwright.model.editing.templates import blank
from slabwright.model.tables.serialise import read_model


@pytest.fixture
def drawing(tmp_path):
    document = ezdxf.new(units=4)
    space = document.modelspace()
    space.add_lwpolyline(box(13, 17, 12_013, 8017), close=True, dxfattribs={"layer": "A-01"})
    space.add_circle((3033, 4044), 250, {"layer": "COLS"})
    document.saveas(tmp_path / "plan.dxf")
    return tmp_path / "plan.dxf"


def dialog_of(user, command):
    user.window.commands[command].trigger()
    QApplication.processEvents()
    return QApplication.activeModalWidget()


def test_a_layer_is_corrected_in_the_dialog_and_the_preview_follows(open_window, answers, drawing):
    user = open_window()
    answers.append(drawing)
    dialog = dialog_of(user, "Import DXF plan…")
    dialog.accept()
    assert dialog.preview.scene is None and "slab's edge" in dialog.error.text()
    user.choose(dialog.boxes["A-01"], "Slab")
    assert len(dialog.preview.scene.figures) == 2
    user.choose(dialog.unit, "m")
    assert "unlikely" in dialog.warning.text()
    user.choose(dialog.unit, "mm")
    dialog.sizes["thickness"].setText("275")
    dialog.accept()
    assert (user.model.slabs[0].thickness, user.model.columns[0].diameter) == (275, 500)
    assert user.document.path is None and not user.document.undo_stack.isClean()


def test_an_underlay_is_snapped_to_until_it_is_removed(open_window, answers, drawing):
    user = open_window(blank("SI", "ec2-2004"))
    answers.append(drawing)
    dialog_of(user, "DXF underlay…").accept()
    user.activate()
    user.window.commands["Column"].trigger()
    user.click(3.033, 4.044, off=(2, 1))
    user.click(12.013, 8.017, off=(-3, 2))
    user.window.commands["Remove underlay"].trigger()
    user.click(0.013, 0.017, off=(1, 1))
    first, second, third = (column.at for column in user.model.columns)
    assert (*first, *second) == pytest.approx((3033, 4044, 12_013, 8017))
    assert third == (0, 0)


def test_pasted_loads_are_one_step_of_undo(open_window):
    user = open_window(read_model(flat_plate()))
    QApplication.clipboard().setText("Column\tQ\nA1\t1,250\nB2\t300\n")
    dialog = dialog_of(user, "Paste column loads…")
    assert "choose the decimal mark" in dialog.notes.toPlainText()
    user.choose(dialog.decimal, "Point")
    assert "1550 kN" in dialog.notes.toPlainText()
    dialog.accept()
    assert [load.force for load in user.model.loads] == [None, 1250e3, 300e3]
    user.document.undo_stack.undo()
    assert len(user.model.loads) == 1


def test_exports_need_current_results(open_window, answers, tmp_path):
    results = run(flat_plate(xs=(0, 6), ys=(0, 6)))
    user = open_window(results.model)
    user.window.commands["Export tables…"].trigger()
    assert "F5" in answers.asked[-1]
    user.document.show_results(results)
    for command in ("Export tables…", "Export DXF drawing…", "Export mesh and fields…"):
        answers.append(tmp_path / "out")
        user.window.commands[command].trigger()
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Punching"].max_row == 5
    assert {path.suffix for path in tmp_path.glob("out.*")} == {".xlsx", ".dxf", ".vtu"}
