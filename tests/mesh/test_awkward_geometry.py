"""A quick sample of what scripts/ugly.py tries at length, and the cases that once failed."""

import pytest
from driver import LEFT, Key
from floors import flat_plate
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from random_actions import try_sequence
from ugly_checks import try_floor

import slabwright
from slabwright.model.editing.edits import ref_to
from slabwright.model.tables.serialise import read_model

BEAM_INSIDE_A_COLUMN, THIN_WEDGE_FOLDS, SPAN_INSIDE_COLUMNS = 262, 631, 40
DELETES_WHAT_IS_IN_USE, LOAD_TOUCHES_A_FRAME = 4, 10


def one_bay(**changes):
    return read_model(flat_plate((0, 5), (0, 5), analysis={"mesh_size": 1}, **changes))


def beam(name, start, end):
    return {"name": name, "path": [start, end], "width": 300, "depth": 600}


def test_ugly_floors_run_soundly_or_are_refused_by_name():
    refusals = [try_floor(seed) for seed in range(12)]
    assert 6 <= refusals.count(None) < 12


@pytest.mark.parametrize("seed", [BEAM_INSIDE_A_COLUMN, THIN_WEDGE_FOLDS, SPAN_INSIDE_COLUMNS])
def test_floors_that_once_failed_run(seed):
    assert try_floor(seed) is None


def test_a_beam_with_no_section_to_design_is_not_passed():
    model = one_bay(beam=[beam("Edge", [0, 0], [5, 0]), beam("Stub", [-0.1, 5], [0.1, 5])])
    results = slabwright.run(model)
    statuses = {name: each["status"] for name, each in results.summary()["beams"].items()}
    assert statuses == {"Edge": "ok", "Stub": "unchecked"}
    assert any("'Stub' is not designed" in text for text in results.unchecked)


def test_the_only_strip_may_lie_in_a_flange():
    strip = {"layer": "A", "path": [[0, 0], [5, 0]], "width": [0.1, 0.1]}
    results = slabwright.run(one_bay(beam=[beam("Edge", [0, 0], [5, 0])], strip=[strip]))
    assert not len(results.stations.member)
    assert results.status == "incomplete"


@pytest.mark.parametrize("seed", [DELETES_WHAT_IS_IN_USE, LOAD_TOUCHES_A_FRAME])
def test_random_actions_raise_nothing_and_can_be_undone(open_window, seed):
    try_sequence(open_window(), seed)


def test_deleting_what_is_in_use_says_why_not(open_window):
    model = one_bay(load=[{"pattern": "Q", "settlement": 5, "support": "A1"}])
    user = open_window(model)
    user.document.select([ref_to(model.columns[0])])
    user.press(Key.Key_Delete)
    assert "still in use" in user.prompt
    assert user.model == model


def test_an_array_of_something_since_undone_says_why_not(open_window):
    user = open_window(one_bay())
    user.press(Key.Key_Q)
    user.type("2,2")
    user.document.select([ref_to(user.model.probes[0])])
    user.window.commands["Array"].trigger()
    user.type("0,0", "@1,0")
    user.document.undo_stack.undo()
    user.type("3")
    assert "select something" in user.prompt.lower()


def test_a_tendon_handle_is_let_go_when_the_tendon_changes(open_window):
    user = open_window(read_model(flat_plate()))
    user.press(Key.Key_N)
    user.type("-0.25,6", "12.25,6", "", "-0.25,3", "5,3", "")
    long, short = user.model.tendons
    user.document.select([ref_to(long)])
    user.settle()
    elevation = user.window.tendon_editor.elevation
    last = QPoint(*map(round, elevation.handle_points()[-1]))
    QTest.mousePress(elevation, LEFT, pos=last)
    user.document.select([ref_to(short)])
    QTest.mouseMove(elevation, last + QPoint(0, 5))
    QTest.mouseRelease(elevation, LEFT, pos=last + QPoint(0, 5))
    assert user.model.tendons == (long, short)
