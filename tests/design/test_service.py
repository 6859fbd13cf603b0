"""Cracked and long-term deflection, crack width, least thickness and natural modes."""

import math
from dataclasses import replace

import numpy as np
import pytest
from floors import E, box, flat_plate, moved, pinned, ring, run, span, summary, tables

import slabwright
from slabwright.design.service import cracked_analysis as iteration
from slabwright.design.service.creep_shrinkage import Exposure, aci209, eurocode
from slabwright.engine.views.contours import contour, contours_of
from slabwright.engine.views.tables import result_tables
from slabwright.model.errors import InputError
from slabwright.model.service import Deflection
from slabwright.resources import examples

FT, ES, AS = 0.3 * 30 ** (2 / 3), 200_000, math.pi * 36 / 100
CODE = "EN 1992-1-1 7.4.3, integrated"
THIN = {"mesh_size": 0.25, "plate": "thin"}


def bars(*faces, layers="A"):
    return [{"face": f, "layer": n, "diameter": 12, "spacing": 100} for f in faces for n in layers]


def case(name="D", factor=1, **keys):
    return {"name": name, "factors": {"Q": factor}, "bars": "drawn", **keys}


def short(name="D", factor=1, **keys):
    return case(name, factor, sustained=False, **keys)


def one_way(*cases, **changes):
    given = {"bars": bars("bottom"), "analysis": THIN, "deflection": list(cases)}
    return span(width=1, **given | changes)


def cracked(b, d, area, n):
    x = n * area / b * (math.sqrt(1 + 2 * b * d / (n * area)) - 1)
    return x, b * x**3 / 3 + n * area * (d - x) ** 2


def sag(q, creep=0, shrinkage=0, beta=1, cracked_by=None):
    """At the middle of the one-way slab, from its curvatures."""
    s, modulus = np.linspace(1, 3000, 3000), E / (1 + creep)
    n, unit_moment = ES / modulus, s * (6000 - s) / 2e3
    x, second = cracked(1, 169, AS, n)
    zeta = (FT * 200**2 / 6 / ((cracked_by or q) * unit_moment)) ** 2
    zeta = (1 - beta * zeta) * (zeta < 1)
    gross, arm = 200**3 / 12, 69 * 200 / (200 + n * AS)
    whole = q * unit_moment / modulus / gross + shrinkage * n * AS * arm / (
        gross + n * AS * arm * 69
    )
    split = (q * unit_moment / modulus + shrinkage * n * AS * (169 - x)) / second
    return float(((zeta * split + (1 - zeta) * whole) * s).sum())


def test_a_span_follows_the_curvatures_of_eurocode_2(verify):
    long = case("Long", creep=2, shrinkage=4e-4)
    cut = [{"name": "X", "path": [[3, -1], [3, 2]]}]
    found = summary(one_way(short("Short"), long, cut=cut))
    first, last = found["cases"]["Short"], found["cases"]["Long"]
    verify("Cracked span, short-term", CODE, sag(10), first["max_deflection"], 0.01)
    verify("Cracked span, long-term", CODE, sag(10, 2, 4e-4, 0.5), last["max_deflection"], 0.01)
    parts = last["deflection"]
    steps = [0, 5 * 0.01 * 6000**4 / (32 * E * 200**3), sag(10), sag(10, 2, 0, 0.5)]
    ours = [parts[key] for key in ("elastic", "cracking", "creep", "shrinkage")]
    assert ours == pytest.approx(np.diff([*steps, sag(10, 2, 4e-4, 0.5)]), rel=0.02)
    assert (last["reaction"], last["cuts"]["X"]["moment"]) == pytest.approx((60, 45), rel=1e-3)
    worst = parts["spans"][0]
    assert (worst["kind"], worst["length"], worst["limit"]) == ("span", pytest.approx(6), 250)
    assert worst["ratio"] == pytest.approx(6000 / last["max_deflection"], rel=0.01)
    assert found["status"] == parts["status"] == "fail"
    assert any(check["check"].startswith("crack width") for check in found["checks"])

    x, second = cracked(1, 169, AS, n := ES / E * 3)
    stress, ratio = n * 45e3 * (169 - x) / second, AS / ((200 - x) / 3)
    strain = (stress - 0.4 * FT / ratio * (1 + ES / E * ratio)) / ES
    width = strain * (3.4 * 25 + 0.17 * 12 / ratio)
    verify("Crack width", "EN 1992-1-1 7.3.4", width, parts["crack_width"], 0.01)


def test_below_cracking_the_result_is_the_elastic_one():
    floor = flat_plate(deflection=[short(factor=0.1, bars="designed")], analysis={"mesh_size": 1})
    results = run(floor)
    for values in (results.fields.movement, results.fields.moments, results.fields.reactions):
        elastic = 0.1 * results.under("Q", values)
        assert results.under("D", values) == pytest.approx(
            elastic, abs=1e-8 * np.abs(elastic).max()
        )
    assert results.service.deflections[0].crack_width == 0


def test_a_cantilever_with_top_bars_is_far_stiffer_loaded_down_than_up():
    floor = tables(
        box(0, 0, 3, 1),
        support=[{"path": [[0, 0], [0, 1]], "kind": "fixed"}],
        bars=bars("top"),
        deflection=[short("Down"), short("Up", -1)],
        analysis=THIN,
    )
    found = summary(floor)
    down, up = (found["cases"][name] for name in ("Down", "Up"))
    assert -up["max_deflection"] > 5 * down["max_deflection"] > 0
    assert [text for text in found["unchecked"] if "no bars" in text and "'Up'" in text]
    (tip,) = down["deflection"]["spans"]
    assert (tip["kind"], tip["length"]) == ("cantilever", pytest.approx(3))
    assert tip["deflection"] == pytest.approx(down["max_deflection"], rel=0.01)


def test_bars_at_any_angle_to_the_mesh_give_the_same_answer():
    """A round slab is the same whichever way its bars run, while its mesh stays put."""
    edge = [[3.5, 0, 1], [-3.5, 0, 1]]
    found = []
    for angle in (0, 22, 45):
        floor = tables(
            edge,
            160,
            support=pinned([*edge, [3.5, 0]]),
            bars=bars("bottom", layers="AB") + bars("bottom"),
            deflection=[case(creep=2, shrinkage=4e-4)],
            analysis={"mesh_size": 0.35},
        )
        floor["design"]["angle"] = angle
        found.append(summary(floor)["cases"]["D"]["deflection"])
    assert found[0]["cracking"] > found[0]["elastic"] / 2
    assert [each["total"] for each in found] == pytest.approx([found[0]["total"]] * 3, rel=0.005)


def test_a_turned_span_deflects_the_same():
    found = summary(moved(one_way(short()), 37, (500, -80)))["cases"]["D"]
    assert found["max_deflection"] == pytest.approx(sag(10), rel=0.01)


def test_cracks_stay_through_the_load_history(verify):
    def at(factor, **age):
        return {"factors": {"Q": factor}, **age}

    typed = {"creep": 2, "shrinkage": 0}
    cases = summary(
        one_way(
            short("Struck", 0.3, striking=at(1)),
            short("Young", 0.3, striking=at(1, age=3)),
            case("Full", 0.6, full_load=at(1), partitions=at(0.3, age=28), **typed),
        )
    )["cases"]
    struck, full = cases["Struck"]["max_deflection"], cases["Full"]["deflection"]
    verify("Span unloaded after cracking", CODE, sag(3, cracked_by=10), struck, 0.01)
    assert cases["Young"]["max_deflection"] > 1.1 * struck
    total = sag(6, 2, 0, 0.5, 10) + sag(4, 0, 0, 0.5, 10)
    verify("Sustained, then full load", CODE, total, full["total"], 0.01)
    assert full["after_partitions"] == pytest.approx(total - sag(3), rel=0.01)
    assert cases["Full"]["reaction"] == pytest.approx(60)


def test_a_continuous_span_sheds_moment_from_its_cracked_support(verify):
    """The fixing moment is the one that leaves no end rotation."""
    s, (_, second) = np.linspace(0.5, 2999.5, 3000), cracked(1, 169, AS, ES / E)

    def curvature(fixing):
        moment = 0.014 * s * (6000 - s) / 2 - fixing
        zeta = np.maximum(1 - (FT * 200**2 / 6 / moment) ** 2, 0)
        return moment / E * (zeta / second + (1 - zeta) * 12 / 200**3)

    fixing = min(np.arange(25e3, 45e3, 20), key=lambda m: abs(curvature(m).sum()))
    ends = [{"name": f"E{x}", "path": [[x, 0], [x, 1]], "kind": "fixed"} for x in (0, 6)]
    fine = {"mesh_size": 0.1, "plate": "thin"}
    floor = one_way(short(factor=1.4), support=ends, bars=bars("top", "bottom"), analysis=fine)
    found = summary(floor)["cases"]["D"]
    verify(
        "Cracked fixed span, moment", CODE, fixing / 1e3, abs(found["reactions"]["E0"]["mx"]), 0.01
    )
    verify("Cracked fixed span", CODE, curvature(fixing) @ s, found["max_deflection"], 0.03)


def test_a_beam_cracks_as_a_tee(verify):
    beam = [{"name": "B", "path": [[0, 0.6], [8, 0.6]], "width": 300, "depth": 500}]
    floor = span(8, 1.2, thickness=120, beam=beam, analysis=THIN | {"mesh_size": 0.2})
    floor["deflection"] = [short(factor=1.4, bars="designed")]
    floor["combination"][0]["factors"] = {"Q": 2}
    found, s = summary(floor), np.linspace(1, 4000, 4000)
    stations = found["beams"]["B"]["stations"]
    area = np.interp(
        s + 100, *zip(*((1e3 * x["distance"], x["bottom_steel"]) for x in stations), strict=True)
    )
    second = np.array([cracked(1200, 459, each, ES / E)[1] for each in area])
    top = (1200 * 120 * 60 + 300 * 380 * 310) / (1200 * 120 + 300 * 380)
    gross = (1200 * top**3 - 900 * (top - 120) ** 3 + 300 * (500 - top) ** 3) / 3
    moment = 16.8 * s * (8000 - s) / 2
    zeta = np.maximum(1 - (FT * gross / (500 - top) / moment) ** 2, 0)
    expected = (moment / E * (zeta / second + (1 - zeta) / gross)) @ s
    verify("Cracked tee beam", CODE, expected, found["cases"]["D"]["max_deflection"], 0.03)


def test_lightweight_concrete_cracks_sooner():
    floor = one_way(short(factor=0.4))
    assert summary(floor)["cases"]["D"]["deflection"]["cracked_share"] == 0
    floor["concrete"][0]["unit_weight"] = 17
    assert summary(floor)["cases"]["D"]["deflection"]["cracked_share"] > 0


def test_creep_and_shrinkage_from_age_and_humidity(verify):
    drying = eurocode(Exposure(20, 100, 0.6, 28), 1e9)[1] - 25e-6
    verify("Drying shrinkage, C20/25 at 60 %", "EN 1992-1-1 Table 3.2", 0.49e-3, drying, 0.01)
    standard = aci209(Exposure(30, 76, 0.4, 7), 1e12)
    assert standard == pytest.approx((2.35, 780e-6), rel=0.01)


def test_a_floor_finds_its_diagonals_and_cantilevers_and_is_saved(tmp_path):
    floor = flat_plate((0, 6), (0, 8), edge=2, analysis={"mesh_size": 0.7})
    floor |= {"deflection": [case(bars="designed")], "vibration": {"modes": 2, "mass": {"Q": 1}}}
    results = run(moved(floor, 25))
    spans = results.summary()["cases"]["D"]["deflection"]["spans"]
    found = {(each["kind"], round(each["length"], 1)) for each in spans}
    assert found >= {("span", 6), ("span", 8), ("diagonal", 10), ("cantilever", 2)}
    slabwright.save(tmp_path / "floor.h5", results.model, results)
    again = slabwright.load_results(tmp_path / "floor.h5")
    assert again.summary() == results.summary()
    for field in ("w", "w_after", "crack_top"):
        assert field in contours_of(again)
        assert contour(again, field, "D").values.max() > 0
    assert {"Span ratios", "Modes"} <= {table.name for table in result_tables(again, "US")}


def test_it_says_where_it_did_not_converge(monkeypatch):
    monkeypatch.setattr(iteration, "MOST_PASSES", 2)
    results = run(one_way(short(factor=0.7)))
    (check,) = (each for each in results.checks if each.name == "convergence")
    assert check.status == "unchecked" and "did not converge" in check.reason
    assert 1500 < check.at[0] < 4500
    assert results.summary()["cases"]["D"]["deflection"]["status"] != "ok"


def test_a_footing_lifts_off_as_it_does_in_a_combination():
    load = [{"pattern": "Q", "force": 100, "at": [0.5, 1], "size": [400, 400]}]
    floor = tables(box(0, 0, 3, 2), 600, soil=[{"modulus": 20_000}], load=load)
    cases = summary(floor | {"deflection": [short(bars="designed")]})["cases"]
    assert cases["D"]["soil"] == pytest.approx(cases["U"]["soil"], rel=1e-3)
    assert cases["D"]["deflection"]["cracking"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("path", examples(), ids=lambda path: path.stem)
def test_every_example_converges(path):
    model = slabwright.load(path)
    factors = dict.fromkeys((p.name for p in model.patterns if p.kind not in ("wind", "quake")), 1)
    if model.tendons:
        factors["PT_final"] = 1
    model = replace(model, deflections=(Deflection(name="Long", factors=factors),))
    found = slabwright.run(model).summary()["cases"]["Long"]
    assert found["deflection"]["converged"]
    assert found["reaction"] == pytest.approx(found["load"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bars": []}, "drawn bars, and the model has none"),
        ({"deflection": [case(striking={"factors": {"X": 1}})]}, "no pattern named 'X'"),
        ({"deflection": [case(final_age=10)]}, "must be in order"),
        ({"vibration": {"modes": 0, "mass": {"Q": 1}}}, "from 1 to"),
        ({"vibration": {"modes": 1, "mass": {"Q": 0}}}, "too few"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        run(one_way(short()) | changes)


def test_least_thickness_of_a_flat_plate():
    floor = flat_plate(thickness=170, code="aci-318-14", rebar={"fy": "60 ksi"})
    found = summary(floor | {"analysis": {"mesh_size": 1}})
    assert found["least_thickness"]["Deck"]["required"] == pytest.approx(5500 / 30, rel=1e-3)
    assert [text for text in found["warnings"] if "needs no deflection check" in text]


def test_least_thickness_on_beams(verify):
    """The inner panel of Nilson's example 13.2, whose beams have α = 2.15 and 1.72."""
    xs, ys = np.arange(4) * 7.62, np.arange(4) * 6.096
    paths = [[[0, y], [xs[-1], y]] for y in ys] + [[[x, 0], [x, ys[-1]]] for x in xs]
    beams = [{"path": path, "width": "14 in", "depth": "20 in"} for path in paths]
    given = {"code": "aci-318-14", "rebar": {"fy": "60 ksi"}, "analysis": {"mesh_size": 1}}
    floor = flat_plate(xs.tolist(), ys.tolist(), thickness="7 in", beam=beams, **given)
    found = summary(floor)["least_thickness"]["Deck"]
    by_hand = 286 * 1.1 / (36 + 5 * 286 / 226 * (1.935 - 0.2)) * 25.4
    verify("Least thickness on beams (mm)", "ACI 318-14 8.3.1.2", by_hand, found["required"], 0.003)
    assert found["met"]


def test_frequencies_of_a_square_plate(verify):
    outline, vibration = box(0, 0, 6, 6), {"modes": 4, "mass": {"Q": 1}, "modulus_factor": 1.2}
    found = summary(
        tables(outline, support=pinned(ring(outline)), analysis=THIN, vibration=vibration)
    )
    root = math.sqrt(1.2 * E * 200**3 / 12 / 0.96 / (0.01 / 9806.65))
    for number, (mode, waves) in enumerate(zip(found["modes"], (2, 5, 5, 8), strict=True), 1):
        exact = math.pi / 2 * waves / 6000**2 * root
        verify(f"Square plate, mode {number}", "Navier", exact, mode["frequency"], 0.01)
    assert found["modes"][0]["modal_weight"] == pytest.approx(360 / 4, rel=0.01)


def test_a_band_cracks_with_the_slab_beside_it(verify):
    """Its mesh is all squares, where drilling freedoms need their hourglass control."""
    band, s = box(0, 0.6, 8, 1.8), np.linspace(1, 4000, 4000)
    steel = [{"face": "bottom", "layer": "A", "diameter": 20, "spacing": 100, "outline": band}]
    floor = span(8, 2.4, thickness=150, analysis=THIN | {"mesh_size": 0.2}, bars=steel)
    floor["slab"].append({"outline": band, "thickness": 400})
    top = (150 * 75 + 400 * 200) / 550
    gross = 400 * (2 * top**3 - (top - 150) ** 3 + (400 - top) ** 3)
    second, moment = cracked(2400, 365, 1200 * math.pi, ES / E)[1], 30 * s * (8000 - s)
    zeta = np.maximum(1 - (FT * gross / (400 - top) / moment) ** 2, 0)
    expected = (moment / E * (zeta / second + (1 - zeta) / gross)) @ s
    found = summary(floor | {"deflection": [short(factor=2.5)]})["cases"]["D"]
    verify("Cracked band", CODE, expected, found["max_deflection"], 0.1)
