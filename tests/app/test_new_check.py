"""A check that no view has heard of reaches every one of them, as they read only `Check`."""

import math
import time
from dataclasses import replace

import ezdxf
import openpyxl
import pypdf
import pytest
from driver import LEFT, Key
from floors import flat_plate, run, span
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import slabwright
from slabwright.app.run_terminal import print_run
from slabwright.app.window.plan.result_marks import faults_to_mark, punching_label
from slabwright.app.window.widgets import theme
from slabwright.design.checks import KINDS, Check, worst_first
from slabwright.engine.studies.records import Study, StudyRow
from slabwright.engine.studies.verdicts import verdicts
from slabwright.engine.views.tables import result_tables
from slabwright.engine.views.verdicts import perimeter_outcome, shown_utilisation

REASON = "the frost lifts it by 37 mm"
HEAVE = Check("ground", "frost heave", "pad", "North", (3000.0, 9000.0), "Winter")
FAILED, OPEN = HEAVE.measured(1.37, REASON), HEAVE.not_made(REASON)


def with_checks(results, *checks):
    return replace(results, checks=worst_first([*results.checks, *checks]))


@pytest.fixture(scope="module")
def sound():
    case = {"name": "Long", "factors": {"Q": 1}, "crack_limit": 0.4}
    floor = flat_plate(thickness=300, deflection=[case], analysis={"mesh_size": 0.8})
    floor["pattern"][0]["self_weight"], floor["load"][0]["pressure"] = 1, 0.5
    floor["combination"][0]["factors"]["Q"] = 1.35
    results = run(floor)
    assert results.status == "ok", results.failures + results.unchecked
    return results


@pytest.fixture(params=[FAILED, OPEN], ids=lambda check: check.status)
def invented(request, sound):
    """The check, the results that hold it, and the status that it gives the floor."""
    check = request.param
    return check, with_checks(sound, check), "fail" if check is FAILED else "incomplete"


def rows_of(results, name):
    table = next(each for each in result_tables(results, "SI") if each.name == name)
    return [dict(zip(table.headings, row, strict=True)) for row in table.rows]


def printed(capsys, results, **options):
    print_run("Floor", results, **options)
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def click(tree, row):
    tree.scrollToItem(row)
    QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(row).center())


def texts(row):
    return [row.text(column) for column in range(row.columnCount())]


def test_it_sets_the_status_and_leads_the_terminal(invented, capsys):
    check, results, status = invented
    assert (results.status, results.summary()["verdicts"]["ground"]["status"]) == (status, status)
    lines = printed(capsys, results)
    assert lines[0].startswith(status.upper())
    assert [line.split()[0] for line in lines[2:10]] == list(KINDS)
    row = f"ground {status} 1 frost heave North {shown_utilisation(check)}"
    assert lines[8].lower() == row.lower().strip()
    assert REASON in lines[11]
    assert f"frost heave of pad 'North', under Winter: {REASON}" in " ".join(
        printed(capsys, results, opened="ground")
    )


def test_a_kind_with_no_checks_is_no_pass(sound, capsys):
    assert "ground none" in printed(capsys, sound)
    statuses = {row["Verdict"]: row["Status"] for row in rows_of(sound, "Verdicts")}
    assert (statuses["ground"], statuses["shear"]) == ("none", "ok")


def test_it_is_in_the_tables_and_the_spreadsheets(invented, tmp_path):
    check, results, status = invented
    first = rows_of(results, "Checks")[0]
    assert (first["Check"], first["Status"], first["y (m)"]) == ("frost heave", check.status, 9)
    book = openpyxl.load_workbook(slabwright.export(results, tmp_path / "a.xlsx"))
    verdict = ("ground", status, 1, "frost heave", "North", check.utilisation)
    assert verdict in list(book["Verdicts"].values)
    assert REASON in list(book["Checks"].values)[1]
    text = slabwright.export(results, tmp_path / "a.csv").read_text("utf-8")
    assert f"ground,frost heave,pad,North,{check.status}" in text


def test_it_is_noted_and_marked_in_the_drawing(invented, tmp_path):
    check, results, status = invented
    space = ezdxf.readfile(slabwright.export(results, tmp_path / "a.dxf")).modelspace()
    note = " ".join(each.dxf.text for each in space.query("TEXT[layer=='S-ANNO-NOTE']"))
    assert f"Design status: {status.upper()}" in note
    assert "frost heave of pad 'North'" in note and REASON in note
    (ring,) = space.query(f"CIRCLE[layer=='S-ANNO-{check.status.upper()}']")
    assert tuple(ring.dxf.center)[:2] == check.at


def test_it_is_on_the_first_page_of_the_report_and_in_its_lists(invented, tmp_path):
    _, results, status = invented
    path = slabwright.write_report(results, tmp_path / "a.pdf", sections=[])
    first, *rest = (" ".join(p.extract_text().split()) for p in pypdf.PdfReader(path).pages)
    assert all(kind.capitalize() in first.split("Design code")[0] for kind in KINDS)
    assert f"Ground {status}" in first and "frost heave North" in first
    assert "Prestress none" in first
    assert " ".join(rest).count("Frost heave pad North") == 2  # as governing, and as a fault


def test_it_is_in_the_windows_tree_and_on_its_plan(invented, open_window):
    check, results, status = invented
    user = open_window()
    user.document.open(results.model, results)
    user.settle()
    tree = user.window.verdicts
    assert [tree.topLevelItem(row).text(0).lower() for row in range(8)] == list(KINDS)
    assert user.window.status.verdict.text().strip() == status.upper()

    near = user.pixel(3, 9)
    picture = user.canvas.grab().toImage()
    colour = QColor(theme.current().status(check.status))
    around = [(near.x() + x, near.y() + y) for x in range(-6, 7) for y in range(-6, 7)]
    pixels = [picture.pixelColor(*at).getRgb()[:3] for at in around]
    assert min(math.dist(each, colour.getRgb()[:3]) for each in pixels) < 40

    ground = tree.topLevelItem(KINDS.index("ground"))
    assert ground.text(1) == status
    click(tree, ground)
    figure = shown_utilisation(check)
    row = ["Frost heave", check.status, "North", figure, "Winter", "The frost lifts it by 37 mm"]
    assert texts(ground.child(0)) == row
    click(tree, ground.child(0))
    assert (user.canvas.view.x, user.canvas.view.y) == pytest.approx(check.at)
    assert not user.window.calculation.isVisible()


def test_a_punching_mark_follows_every_check_of_its_column(sound, tmp_path):
    column = next(each for each in sound.punching if each.name == "B2")
    assert perimeter_outcome(sound, column).status == "ok"
    fault = Check("detailing", "dowels", "support", "B2", column.at).failed("there are none")
    results = with_checks(sound, fault)
    assert punching_label(column, perimeter_outcome(results, column)).endswith("✗ FAIL dowels")
    assert faults_to_mark(results, frozenset()) == []
    assert faults_to_mark(results, frozenset({"punching"})) == [fault]
    failing = [row for row in rows_of(results, "Punching") if row["Status"] == "fail"]
    assert [(row["At"], row["Note"]) for row in failing] == [("B2", "there are none")]
    space = ezdxf.readfile(slabwright.export(results, tmp_path / "a.dxf")).modelspace()
    assert space.query("LWPOLYLINE[layer=='S-PUNCH-FAIL']")


def test_a_strips_rows_follow_its_checks(sound):
    strip, stations = sound.strips[0].name, sound.stations
    fault = Check("detailing", "laps", "strip", strip, tuple(stations.centre[3])).failed("short")
    results = with_checks(sound, fault)
    assert [row["Strip"] for row in rows_of(results, "Strips") if row["Status"] != "ok"] == [strip]
    failing = [row for row in rows_of(results, "Strip stations") if row["Status"] != "ok"]
    assert [row["Distance (m)"] for row in failing] == [pytest.approx(stations.distance[3] / 1000)]


def flips(before, after):
    rows = [StudyRow({"load": 1}, verdicts=verdicts(each)) for each in (before, after)]
    return [flip[1:] for flip in Study(tuple(rows), "SI", "SI", {}, is_sensitivity=True).flips]


def test_it_flips_a_study_when_it_comes_or_goes(invented, sound):
    check, results, status = invented
    assert flips(sound, results) == [
        ("the floor's status", "ok", status),
        ("frost heave of pad 'North'", "not made", check.status),
    ]
    assert ("frost heave of pad 'North'", check.status, "not made") in flips(results, sound)


def test_a_pass_that_comes_or_goes_is_no_flip(sound):
    passing = with_checks(sound, HEAVE.measured(0.5))
    linked = with_checks(sound, replace(HEAVE, shear_steel=True).measured(1))
    assert flips(sound, passing) == flips(passing, sound) == flips(sound, linked) == []
    assert flips(passing, linked) == [("frost heave of pad 'North'", "ok", "reinforce")]


def test_a_failing_ratio_never_reads_as_one():
    shown = [shown_utilisation(HEAVE.measured(ratio)) for ratio in (1, 1.00001, 1.004, 1.3, 1e30)]
    assert shown == ["1.00", "1.001", "1.004", "1.30", ">99"]


def test_a_click_on_a_check_opens_its_calculation_and_an_edit_marks_it_stale(sound, open_window):
    user = open_window()
    user.document.open(sound.model, sound)
    tree, shown = user.window.verdicts, user.window.calculation.text.toPlainText
    shear = tree.topLevelItem(KINDS.index("shear"))
    click(tree, shear)
    rows = [shear.child(index) for index in range(shear.childCount())]
    click(tree, next(row for row in rows if texts(row)[:3:2] == ["Punching", "B2"]))
    assert shown().startswith("Punching at B2")
    tree.setCurrentItem(next(row for row in rows if row.text(0) == "One-way shear"))
    QTest.keyClick(tree, Key.Key_Return)
    assert "Shear governs at this station" in shown()

    user.document.edit("Replace", run(span()).model)
    assert "for an earlier model" in tree.topLevelItem(0).text(0)
    assert tree.topLevelItem(1 + KINDS.index("shear")).isExpanded()


def test_the_window_stays_quick_with_five_thousand_faults(sound, open_window):
    many = [
        replace(FAILED, object=f"P{n}", at=(n % 70 * 170.0, n // 70 * 170.0)) for n in range(5000)
    ]
    results, user = with_checks(sound, *many), open_window()
    user.document.open(sound.model, sound)
    user.settle()
    tree, start = user.window.verdicts, time.thread_time()
    user.document.show_results(results)
    ground = tree.topLevelItem(KINDS.index("ground"))
    click(tree, ground)
    user.canvas.repaint()
    QApplication.processEvents()
    assert time.thread_time() - start < 2
    more = ground.child(ground.childCount() - 1)
    assert more.text(0) == "… and 4800 more"
    click(tree, more)
    assert ground.child(399).text(2) == "P399"
