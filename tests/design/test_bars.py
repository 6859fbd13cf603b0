"""Laid-out and drawn bars, the schedule and the quantities."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from floors import box, flat_plate, irregular, moved, pinned, ring, run, span, tables
from matplotlib.figure import Figure
from pytest import approx

import slabwright
from slabwright.design.bars.sizes import sizes_for
from slabwright.engine.views.bars import bar_symbols, with_drawn_bars
from slabwright.engine.views.tables import result_tables
from slabwright.files.h5.project import read_project_results, write_project
from slabwright.files.toml_model import parse_model
from slabwright.model.tables.serialise import read_model
from slabwright.report.bar_plan import draw_bars
from slabwright.report.plan_drawing import fit_plan
from slabwright.resources import examples

A12 = math.pi * 36
# Eurocode 2 8.4.3 for a 12 mm bar in C30, in good bond.
ANCHORAGE = 12 / 4 * (500 / 1.15) / (2.25 * 0.7 * 0.3 * 30 ** (2 / 3) / 1.5)
ASSESS = {"cover": 25, "bar": 12, "drawn_bars_only": True}


@cache
def designed(name):
    if name == "irregular":
        return run(moved(irregular(), 23, (500, 4000)))
    return slabwright.run(
        parse_model(next(p for p in examples() if p.stem == name).read_text("utf-8"))
    )


def of_kind(results, kind):
    return [group for group in results.bars.groups if group.kind == kind]


def bottom(layer="A", spacing=100, **more):
    return {"face": "bottom", "layer": layer, "diameter": 12, "spacing": spacing, **more}


def faults(results):
    return results.failures


def strength_is_proved(results):
    """Nothing fails, and flexure is checked whole. Deflection needs a case of its own."""
    return not results.failures and results.summary()["verdicts"]["flexure"]["status"] == "ok"


@pytest.mark.parametrize("name", ["irregular", *(path.stem for path in examples())])
def test_bars_cover_the_requirement_at_every_station(name):
    results = designed(name)
    layout, stations = results.bars, results.stations
    assert strength_is_proved(results)
    assert (layout.provided >= 0.999 * stations.steel - 2e-3 * stations.width[:, None]).all()
    assert all(group.rule for group in layout.groups)
    assert not any(detail.fails for detail in layout.details)

    # Again, by counting the single bars that cross each station. A strip may gain or lose one.
    groups = [layout.groups[index] for index in layout.run_group]
    area = np.array([g.per_rib * math.pi * g.diameter**2 / 4 for g in groups])
    ends = layout.runs + np.diff(layout.runs, axis=1) * [[-1], [1]] * (
        80 / np.linalg.norm(np.diff(layout.runs, axis=1), axis=2, keepdims=True)
    )  # through the cover, for the stations on an edge
    row, bar = shapely.STRtree(shapely.linestrings(ends)).query(
        shapely.linestrings(stations.line), "intersects"
    )
    layer = np.array([strip.layer for strip in results.strips])[stations.member]
    for side, face in enumerate(("bottom", "top")):
        own = np.array([g.layer if g.face == face else "" for g in groups])[bar] == layer[row]
        counted, largest = np.zeros((2, len(layer)))
        np.add.at(counted, row[own], area[bar[own]])
        np.maximum.at(largest, row[own], area[bar[own]])
        assert (counted + np.maximum(largest, A12) >= stations.steel[:, side]).all()


@pytest.mark.parametrize("name", ["irregular", "waffle", "flat-plate-us"])
def test_laid_out_bars_pass_when_they_are_drawn_and_assessed(name):
    first = designed(name)
    model = with_drawn_bars(first)
    again = slabwright.run(model, first)
    assert {group.kind for group in again.bars.groups} == {"drawn"}
    assert again.summary()["quantities"] == approx(first.summary()["quantities"], rel=1e-3)
    only = replace(model, design=replace(model.design, drawn_bars_only=True))
    assert not faults(slabwright.run(only, first))


def test_a_turned_and_shifted_floor_has_the_same_bars():
    here, there = (run(moved(flat_plate(), *move)) for move in ((0,), (37, (900, -70))))
    assert there.summary()["quantities"] == approx(here.summary()["quantities"], rel=0.01)


def test_drawn_bars_are_assessed_and_a_shortfall_fails():
    enough = run(span(design=ASSESS, bars=[bottom(), bottom("B", 250)]))
    along = np.array([s.layer for s in enough.strips])[enough.stations.member] == "A"
    width = enough.stations.width[along]
    assert enough.bars.provided[along, 0] == approx(A12 / 100 * width)
    assert strength_is_proved(enough)
    # 45 kN·m/m on d = 169 needs about 640 mm²/m, and these give 452.
    light = [bottom(spacing=250), bottom("B", 250)]
    assert any(
        "needed for flexure" in text for text in faults(run(span(design=ASSESS, bars=light)))
    )
    topped_up = run(span(bars=light))
    assert strength_is_proved(topped_up)
    assert [g.name for g in of_kind(topped_up, "drawn")] == ["Bars1", "Bars2"]
    assert of_kind(topped_up, "extra")
    assert not of_kind(topped_up, "mat")
    sparse = [bottom(spacing=600, per_rib=6), bottom("B", 250)]
    assert any("mm apart" in text for text in faults(run(span(design=ASSESS, bars=sparse))))


def test_a_bar_counts_by_its_anchorage_its_angle_and_its_depth():
    def provided(**more):
        results = run(span(design=ASSESS, bars=[bottom(**more)]))
        rows = np.array([s.layer for s in results.strips])[results.stations.member] == "A"
        per_width = results.bars.provided[rows, 0] / results.stations.width[rows]
        return results.stations.centre[rows, 0], per_width / (A12 / 100)

    x, share = provided(outline=box(1.3, -1, 7, 3))
    assert share == approx(np.clip((x - 1300) / ANCHORAGE, 0, 1), abs=0.01)
    assert provided(angle=60)[1] == approx(0.25)
    assert (provided(diameter=24, spacing=400)[1] < (169 - 6) / 169).all()


def test_extra_bars_run_an_anchorage_and_a_depth_past_their_need():
    results = run(span(bars=[bottom(spacing=250), bottom("B", 250)]))
    lacking = results.stations.steel[:, 0] > 1.01 * A12 / 250 * results.stations.width
    x = results.stations.centre[lacking, 0]
    for group in of_kind(results, "extra"):
        reach = 169 + ANCHORAGE * group.diameter / 12
        assert group.outline[:, 0].min() <= x.min() - reach + 1
        assert group.outline[:, 0].max() >= x.max() + reach - 1


def test_quantities_and_laps(verify):
    supports = pinned(*([[x, 0], [x, 2]] for x in (0, 5, 10, 15, 20)))
    results = run(tables(box(0, 0, 20, 2), support=supports, design=ASSESS, bars=[bottom()]))
    # Twenty bars, each 20 m less the covers, with two hooks and one lap.
    length = 20_000 - 50 + 2 * 12 * 12 + 1.5 * ANCHORAGE
    assert [mark.count for mark in results.bars.schedule] == [20, 20]
    assert 0 <= sum(mark.length for mark in results.bars.schedule) - length < 200
    totals = results.summary()["quantities"]
    verify("mass of lapped bars, kg", "0.888 kg/m", 20 * length * 0.888e-3, totals["bars"], 0.01)
    assert (totals["concrete"], totals["concrete_per_area"]) == approx((8, 200))
    assert results.summary("US")["quantities"]["bars"] == approx(totals["bars"] * 2.20462, rel=1e-5)


def test_strand_and_beams_are_counted():
    tendon = {"path": [[0, 1], [6, 1]], "strands": 2, "strand_area": 100, "bonded": False}
    tendon |= {"fpu": 1860, "jacking": 1400, "losses": {"stressing": 0, "long_term": 0}}
    tendon["spans"] = [{"length": 6, "heights": [100, 50, 100]}]
    assert run(span(tendon=[tendon])).bars.strand == approx(200e-6 * 6 * 7850)
    beam = {"name": "B", "path": [[0, 1], [6, 1]], "width": 300, "depth": 500}
    results = run(span(beam=[beam]))
    assert results.bars.concrete == approx((12 * 0.2 + 6 * 0.3 * 0.3) * 1e9)
    groups, (links,) = results.summary()["bars"]["groups"], results.bars.links
    bars = groups["B-B1"]
    assert bars["count"] * math.pi * bars["diameter"] ** 2 / 4 >= results.beams.steel[:, 0].max()
    assert groups["B-T1"]["count"] >= 2
    assert links.legs * math.pi * links.diameter**2 / 4 / links.spacing >= results.beams.links.max()
    assessed = run(span(beam=[beam], design=ASSESS))
    assert any("beams" in text for text in assessed.unchecked)


def test_integrity_steel_carries_the_service_reaction_in_csa():
    service = [{"name": "U", "kind": "strength", "factors": {"Q": 1.4}}]
    service += [{"name": "S", "kind": "service", "factors": {"Q": 1}}]
    results = run(flat_plate(code="csa-a23.3-14", combination=service))
    reaction = results.summary()["cases"]["S"]["reactions"]["B2"]["force"] * 1e3
    through = [g for g in of_kind(results, "integrity") if g.rule.endswith("B2")]
    assert results.bars.sizes == "canadian"
    assert [group.layer for group in through] == ["A", "B"]
    assert all(group.area_per_width * 500 >= reaction / 500 for group in through)
    assert any("integrity steel at B2" in text for text in faults(run(flat_plate(design=ASSESS))))


def test_bands_have_their_steel():
    results = designed("flat-plate-us")
    wanted = sorted(band.steel for check in results.punching for band in check.bands)
    bands = [detail for detail in results.bars.details if detail.kind == "band"]
    assert sorted(band.required for band in bands) == approx(wanted)
    assert all(band.provided >= 0.999 * band.required and band.face == "top" for band in bands)


def test_held_corners_have_the_spans_steel_in_both_faces():
    outline = box(0, 0, 7, 5)
    results = run(tables(outline, support=pinned(ring(outline))))
    most = (results.stations.steel_for_strength[:, 0] / results.stations.width).max()
    corners = [detail for detail in results.bars.details if detail.kind == "corner"]
    assert [corner.required for corner in corners] == approx([most * 7000 / 5] * 16)
    assert all(corner.provided >= 0.998 * corner.required for corner in corners)


def test_trimming_bars_replace_the_mat_that_is_cut():
    results = run(flat_plate(opening=[{"outline": box(2, 2.2, 3.5, 4.2)}]))
    mat, *sides = (
        g
        for g in results.bars.groups
        if g.kind in ("mat", "trimming") and (g.face, g.layer) == ("bottom", "A")
    )
    added = [side.area_per_width * np.ptp(side.outline[:, 1]) for side in sides]
    assert len(added) == 2
    assert min(added) >= mat.area_per_width * 1000
    assert len(of_kind(results, "diagonal")) == 8
    hole = shapely.box(2000, 2200, 3500, 4200)
    assert not shapely.intersects(hole, shapely.linestrings(results.bars.runs)).any()


def test_ribs_take_their_bars_by_the_rib():
    results = designed("waffle")
    in_ribs = [group for group in results.bars.groups if group.in_ribs]
    assert {(g.face, g.spacing) for g in in_ribs} == {
        ("bottom", results.model.slabs[0].ribs.spacing)
    }
    assert "per rib" in bar_symbols(results, "bottom", "A")[0].label


def test_sizes_follow_the_design_and_never_the_units():
    model = designed("flat-plate-us").model
    assert sizes_for(model).region == sizes_for(replace(model, units="SI")).region == "us"
    assert sizes_for(replace(read_model(span()), units="US")).region == "metric"
    with pytest.raises(slabwright.InputError, match="per_rib must be from 1"):
        read_model(span(bars=[bottom(per_rib=0)]))


def test_bars_are_saved_tabled_and_drawn(tmp_path):
    from slabwright.report.bar_solids import bar_lines

    results = designed("irregular")
    write_project(tmp_path / "floor.h5", results.model, results)
    saved = read_project_results(tmp_path / "floor.h5")
    assert saved.summary()["bars"] == results.summary()["bars"]
    assert {"Bars", "Bar schedule", "Quantities"} <= {t.name for t in result_tables(saved, "US")}
    axes = Figure().add_subplot()
    fit_plan(axes, saved.model)
    draw_bars(axes, saved, "top")
    assert len(axes.texts) == sum(group.face == "top" for group in saved.bars.groups)
    assert bar_lines(saved, "bottom", "A").points[:, 2] == approx(-240 + 25 + 6)


def test_the_window_draws_bars_and_makes_laid_out_ones_editable(open_window):
    user = open_window(read_model(span()))
    user.window.commands["Bars"].trigger()
    user.type("1,0", "5,0", "5,2", "1,2", "")
    assert len(user.model.bars[0].outline) == 4
    user.run()
    user.window.display.show_layer("bottom bars A", True)
    user.settle()
    groups = len(user.document.results.bars.groups)
    user.window.commands["Edit the laid-out bars"].trigger()
    assert len(user.model.bars) == groups > 1
