"""The hand methods, taken from models."""

import json

import numpy as np
import pytest
from floors import box, flat_plate, irregular, moved, pinned, run, span, tables

import slabwright
from slabwright.app.cli import main
from slabwright.design.hand import equivalent_frame as frame
from slabwright.design.hand import records as method
from slabwright.design.hand.edge_supported import plate_moments
from slabwright.design.section_checks import calculate
from slabwright.engine.views.hand_checks import hand_checks, hand_marks
from slabwright.model.errors import InputError

XS, YS = (0, 6, 12, 18), (0, 5, 10, 15)
COARSE = {"mesh_size": 0.6}


def plate(xs=XS, ys=YS, code="aci-318-14", **changes):
    return flat_plate(xs, ys, code=code, analysis=COARSE, **changes)


def with_live(floor, live, factor=1.6):
    floor["pattern"].append({"name": "L", "kind": "live"})
    floor["load"].append({"pattern": "L", "pressure": live})
    floor["combination"][0]["factors"] = {"Q": 1.2, "L": factor}
    return floor


def rows(results, name):
    found = hand_checks(results).findings.comparisons
    return {(row.where, row.item): row for row in found if row.method == name}


def limits(floor, name):
    return " / ".join(u.limit for u in hand_checks(run(floor)).findings.unmet if u.method == name)


@pytest.fixture(scope="module")
def regular():
    return run(plate())


def test_static_moments_and_tributary_loads_are_those_of_statics(regular, verify):
    static = rows(regular, method.STATIC)
    assert len(static) == 24
    assert static["B2–C2", "M0"].hand == pytest.approx(10 * 5 * 5.5**2 / 8 * 1e6, rel=0.003)
    assert static["A1–A2", "M0"].hand == pytest.approx(10 * 3.25 * 4.5**2 / 8 * 1e6, rel=0.003)
    across = sum(static[f"B{k}–C{k}", "M0"].computed for k in "1234") / 1e6
    verify(
        "Frames across a floor, static moment (kN·m)",
        "statics",
        10 * 15.5 * 5.5**2 / 8,
        across,
        1e-3,
    )
    loads = rows(regular, method.TRIBUTARY)
    assert loads["B2", "reaction"].hand == pytest.approx(300e3, rel=0.005)
    assert loads["A1", "reaction"].hand == pytest.approx(10e3 * 3.25 * 2.75, rel=0.005)
    check = next(c for c in regular.punching if c.name == "B2")
    stress = next(r for r in rows(regular, method.PRELIMINARY).values() if r.where == "B2")
    V = 300e3 - 0.01 * (500 + check.d) ** 2
    assert stress.hand == pytest.approx(1.2 * V / (4 * (500 + check.d) * check.d), rel=0.005)


def test_the_frames_of_a_model_are_the_frames_typed_by_hand():
    results = run(plate(edge=0.25, column={"size": [500, 500], "below": 3, "above": 3}))
    given = {"spans": [6000] * 3, "width": 5000, "h": 250, "cx": 500, "cy": 500, "above": 3000}
    given |= {"below": 3000, "Ec_slab": 30_000, "Ec_column": 30_000, "loads": [10] * 3}
    typed = calculate({"code": "aci-318-14", "check": "equivalent_frame", "input": given})
    found = rows(results, method.FRAME)["B2–C2", "midspan, whole frame"]
    assert found.hand / 1e6 == pytest.approx(typed["positive"][1], rel=0.005)
    assert found.status == "agrees"
    sway = next(row for row in hand_checks(results).findings.sway if row.where == "B2–C2")
    assert sway.springs[0] / 1e6 == pytest.approx(typed["Kec"])
    assert sway.effective == pytest.approx((1250, 2500))


@pytest.mark.parametrize(("code", "share"), [("aci-318-14", 0.75), ("csa-a23.3-14", 0.8)])
def test_direct_design_takes_its_shares_from_the_code(code, share):
    found, M0 = rows(run(plate(code=code)), method.DIRECT), 10 * 5 * 5.5**2 / 8 * 1e6
    assert found["A2–B2", "at A2, whole frame"].hand == pytest.approx(-0.26 * M0, rel=0.003)
    assert found["C2–D2", "at C2, column strip"].hand == pytest.approx(-0.7 * share * M0, rel=0.003)


def test_a_turned_and_shifted_plan_gives_the_same(regular):
    turned = run(moved(plate(), 31, (412.3, -77.7)))
    for name in (method.STATIC, method.DIRECT, method.FRAME, method.CROSSING, method.TRIBUTARY):
        ours, theirs = rows(regular, name), rows(turned, name)
        assert ours
        assert ours.keys() == theirs.keys()
        for key, row in ours.items():
            assert theirs[key].hand == pytest.approx(row.hand, rel=0.005, abs=0.002 * row.small)


@pytest.mark.parametrize(
    ("floor", "limit"),
    [
        (plate(xs=(0, 6, 12)), "fewer than three continuous spans in the other direction"),
        (plate(xs=(0, 6, 9.5, 15.5)), "differ by more than a third"),
        (plate(ys=(0, 2.8, 5.6, 8.4)), "more than twice as long"),
        (with_live(plate(), 21), "live load is more than twice"),
        (with_live(plate(code="csa-a23.3-14"), 16), "factored live load is more than twice"),
        (
            plate(
                load=[{"pattern": "Q", "pressure": 5}, {"pattern": "Q", "force": 90, "at": [9, 6]}]
            ),
            "not uniform",
        ),
    ],
)
def test_a_limit_that_is_not_met_is_named(floor, limit):
    assert limit in limits(floor, method.DIRECT)


def test_an_offset_column_is_within_one_codes_limit_and_not_the_others():
    for code, named in (("aci-318-14", True), ("csa-a23.3-14", False)):
        floor = plate(code=code)
        floor["column"][5]["at"] = [6, 5.7]
        assert ("offset by more than" in limits(floor, method.FRAME)) == named


def test_pattern_loads_and_overhangs_follow_beam_theory():
    points = [[x, y] for x in (0, 6, 12) for y in (0, 6, 12)]
    floor = tables(
        box(-1.5, 0, 13.5, 12), code="aci-318-14", support=pinned(*points), analysis=COARSE
    )
    found = rows(run(with_live(floor, 10)), method.FRAME)
    w, dead, live = 28 * 6e6, 12 * 6e6, 0.75 * 16 * 6e6
    overhang = w * 1.5**2 / 2
    assert found["R2–R5", "at R2, whole frame"].hand == pytest.approx(-overhang, rel=0.005)
    assert found["R2–R5", "at R5, whole frame"].hand == pytest.approx(
        -w * 4.5 + overhang / 2, rel=0.005
    )
    # Three moments, with live load on this span and on the far overhang.
    near, far = dead * 1.5**2 / 2, (dead + live) * 1.5**2 / 2
    middle = (2 * dead + live) * 36 / 16 - (near + far) / 4
    worst = (dead + live) * 4.5 - (near + middle) / 2
    assert found["R2–R5", "midspan, whole frame"].patterned == pytest.approx(worst, rel=0.005)


def test_a_column_with_rigid_ends_has_its_closed_form_stiffness():
    assert frame.column_stiffness(1, 3, pinned=True) == pytest.approx(1)
    clear, arm = 2.7, 0.15
    expected = 4 / clear * (1 + 3 * arm / clear + 3 * (arm / clear) ** 2)
    assert frame.column_stiffness(1, 3, 0.3) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("aspect", "fixed", "where", "expected"),
    [
        (1.0, False, (0, 1), 0.0479),
        (2.0, False, (0, 1), 0.1017),
        (2.0, False, (1, 1), 0.0464),
        (1.0, True, (0, 0), -0.0513),
        (1.5, True, (0, 2), -0.0757),
        (1.5, True, (1, 0), -0.0570),
    ],
)
def test_plate_coefficients(aspect, fixed, where, expected):
    """Timoshenko and Woinowsky-Krieger, tables 8 and 35."""
    assert plate_moments(aspect, (fixed,) * 4, 0.3)[where] == pytest.approx(expected, rel=0.005)


def test_a_panel_on_stiff_edges_agrees_with_the_plate(verify):
    a, b, c, d = outline = box(0, 0, 4, 6)
    edges = [{"name": "Fixed", "path": [a, b], "kind": "fixed"}, *pinned([b, c], [c, d], [d, a])]
    floor = tables(outline, 150, support=edges, analysis={"plate": "thin", "mesh_size": 0.2})
    found = rows(run(moved(floor, 58, (3, 4))), method.PLATE).values()
    moments = [row for row in found if row.computed is not None and row.hand]
    assert len(moments) == 3
    assert all(abs(row.difference) < 0.02 for row in moments)
    edge = next(row for row in moments if row.item == "at Fixed")
    verify("Panel with one fixed edge (N·mm/mm)", "Ritz's method", edge.hand, edge.computed, 0.02)
    loads = sorted(row.hand for row in found if row.computed is None)
    assert loads == pytest.approx([40 / 3] * 2 + [40 / 3 * (3 - 4 / 9) / 2] * 2)


def test_one_way_spans_take_their_coefficients():
    walls = pinned(*([[x, 0], [x, 9]] for x in (0, 4, 8, 12)))
    floor = tables(box(0, 0, 12, 9), support=walls, analysis=COARSE)
    results = run(moved(floor, 20))
    found = {item: row for (_, item), row in rows(results, method.ONE_WAY).items()}
    assert found["midspan, R1 to R2"].hand == pytest.approx(160e3 / 11, rel=1e-3)
    assert found["midspan, R1 to R2"].computed == pytest.approx(0.08 * 160e3 * 0.9375, rel=0.04)
    assert found["midspan, R2 to R3"].hand == pytest.approx(160e3 / 16, rel=1e-3)
    assert found["midspan, R2 to R3"].status == "differs"  # elastically it is 1/40
    assert "patterned" in found["midspan, R2 to R3"].cause
    uneven = tables(
        box(0, 0, 10, 13), support=pinned(*([[x, 0], [x, 13]] for x in (0, 4, 10))), analysis=COARSE
    )
    assert "differ by more than 20 %" in limits(uneven, method.ONE_WAY)
    single = rows(run(span()), method.ONE_WAY).values()
    assert max(row.hand for row in single) == pytest.approx(45e3, rel=1e-3)


def test_beams_count_in_their_frames():
    lines = [[[x, 0], [x, 15]] for x in XS] + [[[0, y], [18, y]] for y in YS]
    beams = [{"path": path, "width": 400, "depth": 700} for path in lines]
    results = run(plate(thickness=160, beam=beams))
    static = rows(results, method.STATIC)
    across = sum(static[f"B{k}–C{k}", "M0"].computed for k in "1234")
    assert across == pytest.approx(10 * 15.5 * 5.5**2 / 8 * 1e6, rel=0.002)
    beam = rows(results, method.DIRECT)["B2–C2", "midspan, beam"]
    share = 0.85 * (0.75 + 0.3 * (1 - 5 / 6))
    assert beam.hand == pytest.approx(0.35 * share * 10 * 5 * 5.5**2 / 8 * 1e6, rel=0.005)
    assert len({where for where, _ in rows(results, method.PLATE)}) == 9
    assert beam.hand in [mark.moment for mark in hand_marks(results, len(results.strips) + 5)]


def test_any_floor_has_tributary_loads_that_total_its_load():
    results = run(irregular())
    loads = rows(results, method.TRIBUTARY).values()
    assert sum(row.hand for row in loads) == pytest.approx(results.fields.total_load[0])
    saved = results.fields.reactions[:, 0, 0]
    assert [row.computed for row in loads] == pytest.approx(saved.tolist())
    assert rows(results, method.STATIC)
    summary = hand_checks(results).summary("SI")
    assert all(bool(r["reason"]) == (r["status"] == "differs") for r in summary["comparisons"])
    assert any("Stand-in" in note for note in summary["notes"])


def test_bent_bars_and_shearheads_are_offered_where_the_code_has_them():
    heavy = {"thickness": 200, "load": [{"pattern": "Q", "pressure": 17}]}
    results = run(plate(**heavy))
    check = next(c for c in results.punching if c.name == "B2")
    bars, head = (a for a in hand_checks(results).findings.alternatives if a.where == "B2")
    concrete = check.vc / 2 * check.perimeter * check.d
    assert bars.area == pytest.approx((bars.V - concrete) / (0.75 * 413.69 * 0.5**0.5), rel=1e-3)
    assert head.most == pytest.approx(3.5 * concrete)
    assert "ACI 318" in limits(plate(code="ec2-2004", **heavy), method.PUNCHING_STEEL)


def test_marks_add_up_across_the_strips(regular):
    total = sum(
        mark.moment
        for index, strip in enumerate(regular.strips)
        for mark in hand_marks(regular, index)
        if strip.layer == "A" and mark.method == method.DIRECT and abs(mark.distance - 9250) < 100
    )
    assert total == pytest.approx(0.35 * 10 * 15.5 * 5.5**2 / 8 * 1e6, rel=0.005)


def test_saved_results_and_the_command_line_give_the_same(regular, tmp_path, capsys):
    path = tmp_path / "floor.h5"
    slabwright.save(path, regular.model, regular)
    fresh = [row["hand"] for row in hand_checks(regular).summary("US")["comparisons"]]
    loaded = slabwright.hand_checks(slabwright.load_results(path)).summary("US")
    assert np.allclose([row["hand"] for row in loaded["comparisons"]], fresh)
    assert main(["run", str(path), "--hand", "--json", "--units", "US"]) == 0
    printed = json.loads(capsys.readouterr().out)["hand"]
    assert np.allclose([row["hand"] for row in printed["comparisons"]], fresh)
    assert main(["run", str(path), "--hand"]) == 0
    assert "Equivalent frame" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"spans": 6000}, "list"),
        ({"spans": [6000]}, "single span"),
        ({"spans": [6000, -1]}, "more than zero"),
    ],
)
def test_a_bad_frame_is_refused(change, cause):
    given = {"spans": [6000] * 3, "width": 6000, "cx": 400, "load": 10} | change
    with pytest.raises(InputError, match=cause):
        calculate({"code": "aci-318-14", "check": "direct_design", "input": given})


def test_the_window_shows_them_when_asked(open_window, regular):
    user = open_window(regular.model)
    user.document.show_results(regular)
    window = user.window
    window.tabs.setCurrentWidget(window.tables)
    assert window.tables.choice.findText("Hand comparisons") < 0
    window.tables.hand.setChecked(True)
    assert window.tables.choice.findText("Hand comparisons") >= 0
    moment = window.chart.charts[0]
    before = moment.grab().toImage()
    window.chart.hand.setChecked(True)
    assert len(moment.marks) == 18
    assert moment.grab().toImage() != before
