"""Tendons in the window."""

import pytest
from driver import LEFT, Key, Modifier
from floors import flat_plate
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from stressed_floors import regular

from slabwright.model.editing.edits import ref_to
from slabwright.model.tables.serialise import read_model


def test_a_drawn_tendon_is_draped_and_its_profile_can_be_dragged(open_window):
    user = open_window(read_model(flat_plate()))
    user.press(Key.Key_N)
    user.type("-0.25,6", "12.25,6", "")
    (tendon,) = user.model.tendons
    # 25 mm of cover, then half of a sheathed strand.
    assert tendon.spans[0].heights == pytest.approx((125, 32.4, 217.6), abs=0.1)

    user.press(Key.Key_V)
    user.document.select([ref_to(tendon)])
    editor = user.window.tendon_editor
    user.settle()
    assert "in order" in editor.verdict.text()
    start = QPoint(*map(round, editor.elevation.handle_points()[1]))
    QTest.mousePress(editor.elevation, LEFT, pos=start)
    QTest.mouseMove(editor.elevation, start + QPoint(0, 4))
    assert "bottom" in editor.verdict.text()
    QTest.mouseRelease(editor.elevation, LEFT, pos=start + QPoint(0, 4))
    assert user.model.tendons[0].spans[0].heights[1] < 25
    QTest.mouseClick(editor.drape, LEFT)
    assert user.model.tendons == (tendon,)


def test_tendons_are_laid_out_optimised_and_undone(open_window):
    user = open_window(regular(analysis={"mesh_size": 0.8}))
    user.press(Key.Key_N, Modifier.ShiftModifier)
    user.accept_dialog()
    user.settle()
    laid = user.model
    assert laid.tendons
    user.window.commands["Optimise tendons"].trigger()
    user.settle()
    assert "confirmed by a full run" in user.prompt
    assert user.document.current_results.stations.prestress.ratio.max() <= 1
    user.press(Key.Key_Z, Modifier.ControlModifier)
    assert user.model == laid


def test_the_template_gets_its_tendons_from_the_worker(open_window):
    user = open_window()
    user.press(Key.Key_N, Modifier.ControlModifier)
    user.choose(QApplication.activeModalWidget().template, "Post-tensioned plate")
    user.accept_dialog()
    assert user.window.runner.busy
    user.settle()
    assert user.model.tendons


def test_a_bad_layout_target_is_explained_in_its_dialog(open_window):
    user = open_window(regular())
    user.press(Key.Key_N, Modifier.ShiftModifier)
    dialog = QApplication.activeModalWidget()
    dialog.editors["Self-weight balanced (%)"].setText("60 to 800")
    dialog.accept()
    assert "range of balanced" in dialog.error.text()
    assert not user.window.runner.busy
    dialog.reject()
