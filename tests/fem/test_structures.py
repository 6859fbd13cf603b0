"""Beams, ribs, soil, releases, settlement and skipped live load."""

import itertools
import math

import numpy as np
import pytest
from floors import E, box, flat_plate, pinned, run, span, summary, tables

from slabwright import InputError
from slabwright.design.loading.skip_panels import find_panels
from slabwright.model.plan.floor import clean_plan
from slabwright.model.tables.serialise import read_model

THIN = {"plate": "thin", "mesh_size": 0.25}
WHOLE = [{"name": "A", "layer": "A", "path": [[0, 1], [18, 1]], "width": [1, 1]}]


def tee(**beam):
    floor = span(
        10,
        1.2,
        thickness=150,
        analysis=THIN,
        pattern=[{"name": "Q", "kind": "dead", "self_weight": 1}],
    )
    floor["beam"] = [
        {"name": "B", "path": [[0, 0.6], [10, 0.6]], "width": 300, "depth": 600, **beam}
    ]
    return {
        **floor,
        "probe": [{"name": "C", "at": [5, 0.6]}],
        "cut": [{"name": "X", "path": [[5, 0], [5, 1.2]]}],
    }


@pytest.mark.parametrize("top", [None, 450])
def test_a_beam_is_designed_as_its_whole_tee(verify, top):
    result = summary(tee(top=top) if top else tee())
    case, beam, kind = result["cases"]["Q"], result["beams"]["B"], "Upstand" if top else "Downstand"
    load = 12 + 25 * (1.2 * 0.15 + 0.3 * 0.45)
    areas, depths, heights = (
        np.array([900 * 150, 300 * 600]),
        np.array([75, 300]),
        np.array([150, 600]),
    )
    inertia = areas @ (heights**2 / 12 + (depths - areas @ depths / areas.sum()) ** 2)
    assert case["load"] == pytest.approx(10 * load)
    assert case["cuts"]["X"]["moment"] == pytest.approx(load * 12.5, rel=1e-5)
    verify(
        f"{kind} tee, w, mm",
        "beam theory",
        5 * load * 1e16 / (384 * E * inertia),
        case["probes"]["C"]["w"],
        0.03,
    )
    verify(f"{kind} tee, design moment, kN·m", "statics", load * 12.5, beam["bottom_moment"], 0.002)
    b, d = (300 if top else 1200), 600 - 25 - 10 - 6
    a = d - math.sqrt(d * d - 2e6 * load * 12.5 / (20 * b))
    assert beam["bottom_steel"] == pytest.approx(20 * b * a / (500 / 1.15), rel=0.003)
    assert beam["shear"] == pytest.approx(load * (5 - d / 1000), rel=0.005)
    assert beam["links"] >= 0.08 * math.sqrt(30) / 500 * 300 * 1000 * 0.999
    assert all(
        strip["bottom_moment"] == 0 for strip in result["strips"].values() if strip["layer"] == "A"
    )


def test_plate_on_edge_beams(verify):
    floor = tables(
        box(0, 0, 30, 20),
        8,
        0.3,
        units="US",
        support=pinned([[0, 0], [0, 20]], [[30, 0], [30, 20]]),
    )
    floor |= {
        "concrete": [{"fc": 4000, "E": 3e6, "poisson": 0.3}],
        "rebar": {"fy": 60_000},
        "design": {"cover": 0.75, "bar": 0.75},
        "load": [{"pattern": "Q", "pressure": 100}],
        "analysis": {"plate": "thin", "offsets": False, "mesh_size": 1},
        "beam": [
            {"path": [[0, y], [30, y]], "width": 12, "depth": 40, "inertia": 67_516, "torsion": 0}
            for y in (0, 20)
        ],
        "probe": [{"name": "C", "at": [15, 10]}],
    }
    w = summary(floor)["cases"]["Q"]["probes"]["C"]["w"]
    verify("Plate on two flexible beams, w, in", "CSI SAFE example 4, theory", 0.18572, w, 0.005)


@pytest.mark.parametrize("end", ["column", "support", "wall"])
def test_a_beam_beyond_the_slab_reaches_its_own_support(end):
    floor = span(4, support=pinned([[0, 0], [0, 2]]))
    floor["beam"] = [{"name": "B", "path": [[0, 1], [8, 1]], "width": 300, "depth": 600}]
    floor["load"].append({"pattern": "Q", "line": 5, "path": [[5, 1], [7, 1]]})
    soft = {"name": "End", "below": 3, "stiffness": 0.001}
    floor.setdefault(end, []).append(
        {
            "column": {**soft, "at": [8, 1], "size": [300, 300]},
            "support": {"name": "End", "at": [8, 1], "kind": "pinned"},
            "wall": {**soft, "path": [[8, 0], [8, 2]], "thickness": 200},
        }[end]
    )
    floor["cut"] = [{"name": "X", "path": [[6, 0], [6, 2]]}]
    result = summary(floor)
    case, reaction = result["cases"]["Q"], (80 * 2 + 10 * 6) / 8
    assert case["reactions"]["End"]["force"] == pytest.approx(reaction, rel=0.002)
    assert case["cuts"]["X"]["moment"] == pytest.approx(2 * reaction - 2.5, rel=0.005)
    assert result["beams"]["B"]["stations"][-1]["at"][0] > 7.8


def test_equilibrium_torsion_is_designed_and_compatibility_torsion_is_not():
    def canopy(**beam):
        floor = tables(
            box(0, 0, 5, 1.5), 150, support=[{"at": [x, 0], "kind": "fixed"} for x in (0, 5)]
        )
        floor["beam"] = [
            {
                "name": "B",
                "path": [[0, 0], [5, 0]],
                "width": 400,
                "depth": 600,
                "torsion": 1,
                **beam,
            }
        ]
        floor["load"][0]["pressure"] = 25
        return summary(floor)["beams"]["B"]

    held = canopy()
    assert (
        0.6 < held["torque"] / (25 * 1.5**2 / 2 * 2.5) <= 1
    )  # the slab's own twist takes the rest
    assert held["torsion_steel"] > 0
    assert canopy(compatibility_torsion=True)["torsion_steel"] == 0


def test_ribs_weigh_bend_and_are_designed_as_tees(verify):
    floor = span(
        6,
        3.2,
        thickness=400,
        analysis=THIN,
        pattern=[{"name": "Q", "kind": "dead", "self_weight": 1}],
    )
    floor["slab"][0]["ribs"] = {"topping": 100, "width": 100, "spacing": 800, "along": "x"}
    floor["probe"] = [{"name": "C", "at": [3, 1.6]}]
    floor["strip"] = [
        {"name": "A", "layer": "A", "path": [[0, 1.6], [6, 1.6]], "width": [1.6, 1.6]}
    ]
    result = summary(floor)
    q, areas, depths = 10 + 25 * 0.1375, np.array([700 * 100, 100 * 400]), np.array([50, 200])
    inertia = areas @ (
        np.array([100, 400]) ** 2 / 12 + (depths - areas @ depths / areas.sum()) ** 2
    )
    w = 5 * 0.8 * q * 6000**4 / (384 * E * inertia)
    verify(
        "Ribbed slab, w, mm", "tee beam theory", w, result["cases"]["Q"]["probes"]["C"]["w"], 0.005
    )
    strip = result["strips"]["A"]
    a = 369 - math.sqrt(369**2 - 2e6 * q * 3.2 * 4.5 / (20 * 3200))
    assert strip["bottom_steel"] == pytest.approx(20 * 3200 * a / (500 / 1.15), rel=0.003)
    assert strip["links"] > 0  # only the ribs carry shear


def test_a_stiffness_factor_scales_the_deflection():
    floor = span(analysis=THIN)
    whole = summary(floor)["cases"]["Q"]["max_deflection"]
    floor["slab"][0]["stiffness"] = 0.25
    assert summary(floor)["cases"]["Q"]["max_deflection"] == pytest.approx(4 * whole)


def two_spans(**changes):
    return span(
        12, support=pinned(*([[x, 0], [x, 2]] for x in (0, 6, 12))), analysis=THIN, **changes
    )


@pytest.mark.parametrize(("x", "middle"), [(6, 120), (7.5, 60 * 7.5**2 / 2 / 6 / 3 + 45 * 7.5 / 6)])
def test_a_release_carries_shear_but_no_moment(x, middle):
    case = summary(two_spans(release=[{"path": [[x, 0], [x, 2]]}]))["cases"]["Q"]
    assert case["reactions"]["R2"]["force"] == pytest.approx(middle, rel=1e-4)


def test_releases_that_make_a_mechanism_are_refused():
    for kind in ("moment", "all"):
        with pytest.raises(InputError, match="'Deck' is unstable"):
            run(span(release=[{"path": [[3, 0], [3, 2]], "kind": kind}]))


def test_settlement(verify):
    case = summary(two_spans(load=[{"pattern": "Q", "support": "R2", "settlement": 10}]))["cases"][
        "Q"
    ]
    force = 48 * E * 2000 * 200**3 / 12 * 10 / 12_000**3 / 1000
    verify(
        "Settled middle support, reaction, kN",
        "beam theory",
        -force,
        case["reactions"]["R2"]["force"],
        0.001,
    )
    assert case["max_deflection"] == pytest.approx(10, rel=1e-4)


def footing(x, **soil):
    floor = tables(
        box(0, 0, 3, 2),
        1500,
        soil=[{"name": "Clay", "modulus": 20_000, **soil}],
        analysis={"mesh_size": 0.1},
    )
    floor["load"] = [
        {
            "name": "Post",
            "pattern": "Q",
            "force": 600,
            "at": [1.5, 1],
            "size": [400, 400],
            "moment": [600 * (x - 1.5), 0],
        }
    ]
    floor["combination"].append({"name": "S", "kind": "service", "factors": {"Q": 1}})
    return {**floor, "cut": [{"name": "X", "path": [[2.55, 0], [2.55, 2]]}]}


def test_a_footing_lifts_off(verify):
    result = summary(footing(2.3, allowable=250))
    lifted, linear = result["cases"]["U"], result["cases"]["Q"]
    verify(
        "Lifting footing, peak pressure, kPa",
        "rigid footing",
        600 / 2.1,
        lifted["soil"]["max_pressure"],
        0.01,
    )
    verify(
        "Lifting footing, contact, m²", "rigid footing", 4.2, lifted["soil"]["contact_area"], 0.01
    )
    assert linear["soil"]["max_pressure"] == pytest.approx(100 + 480 / 3, rel=0.01)
    peak = 600 / 2.1
    assert lifted["cuts"]["X"]["moment"] == pytest.approx(
        2 * peak * 0.45**2 * (1 / 2 - 0.45 / 2.1 / 6), rel=0.02
    )
    assert "bearing on soil 'Clay'" in result["failures"][0]


def test_overturning_fails_and_bearing_needs_a_limit():
    result = summary(footing(3.2))
    assert "combination 'U' overturns" in result["failures"][0]
    assert any("without an allowable pressure" in text for text in result["unchecked"])


def test_skipped_load_on_three_spans(verify):
    floor = span(
        18, support=pinned(*([[x, 0], [x, 2]] for x in (0, 6, 12, 18))), analysis=THIN, strip=WHOLE
    )
    floor["pattern"] = [{"name": "Q", "kind": "live", "skip": True}]
    result = summary(floor)
    verify(
        "Three spans, skipped, top, kN·m",
        "beam theory",
        7 / 60 * 720,
        result["strips"]["A"]["top_moment"],
        0.005,
    )
    verify(
        "Three spans, skipped, bottom, kN·m",
        "beam theory",
        81 / 800 * 720,
        result["strips"]["A"]["bottom_moment"],
        0.005,
    )
    case = result["cases"]["U"]
    assert [
        each["reactions"]["R1"]["force"] for each in (case["min"], case, case["max"])
    ] == pytest.approx([-6, 48, 54], rel=0.005)


def test_the_envelope_covers_every_arrangement_of_panels():
    panels = [box(x, y, x + 6, y + 6) for x in (0, 6) for y in (0, 6)]
    floor = flat_plate(
        edge=0.0,
        column={"size": [400, 400], "below": 3, "footprint": "point"},
        analysis={"mesh_size": 0.5},
        code="aci-318-19",
    )
    floor["wall"] = [
        {"path": p, "thickness": 100, "above": 90, "stiffness": 0.001}
        for p in ([[6, 0], [6, 12]], [[0, 6], [12, 6]])
    ]
    floor["pattern"] += [{"name": f"L{i}", "kind": "live"} for i in range(4)]
    floor["load"] += [
        {"pattern": f"L{i}", "pressure": 8, "outline": p} for i, p in enumerate(panels)
    ]
    floor["combination"] = [
        {
            "kind": "strength",
            "factors": {"Q": 1, **{f"L{i}": on for i, on in enumerate(arrangement)}},
        }
        for arrangement in itertools.product((0, 1), repeat=4)
    ]
    brute = run(floor)
    floor["pattern"][1:] = [{"name": "L", "kind": "live", "skip": True}]
    floor["load"][1:] = [{"pattern": "L", "pressure": 8}]
    floor["combination"] = [{"kind": "strength", "factors": {"Q": 1, "L": 1}}]
    skipped = run(floor)
    assert len(skipped.panels) == 4
    assert (skipped.steel.moment >= brute.steel.moment - 1e-5 * brute.steel.moment.max()).all()
    assert (skipped.stations.moment >= 0.995 * brute.stations.moment - 2e5).all()
    assert skipped.stations.moment.max(axis=0) == pytest.approx(
        brute.stations.moment.max(axis=0), rel=0.05
    )
    assert [c.v for c in skipped.punching] == pytest.approx([c.v for c in brute.punching], rel=0.01)


def test_generated_combinations_use_the_codes_share_of_patterned_load():
    floor = span(
        18, support=pinned(*([[x, 0], [x, 2]] for x in (0, 6, 12, 18))), analysis=THIN, strip=WHOLE
    )
    floor |= {
        "code": "aci-318-14",
        "combination": [],
        "pattern": [{"name": "Q", "kind": "live", "skip": True}],
    }
    strip = summary(floor)["strips"]["A"]
    assert strip["top_moment"] == pytest.approx(1.6 * 72, rel=0.005)  # all loaded beats 0.75 × 84
    assert min(
        s["top_moment"] for s in strip["stations"] if 8 < s["distance"] < 10
    ) == pytest.approx(1.2 * 36, rel=0.01)


@pytest.mark.parametrize(("edge", "count"), [(0.25, 4), (2.5, 16)])
def test_panels_are_the_bays_and_the_cantilevers(edge, count):
    assert len(find_panels(clean_plan(read_model(flat_plate(edge=edge))))) == count


def test_slabs_that_barely_meet_are_not_passed():
    floor = span()
    floor["slab"].append({"name": "Low", "outline": box(3, 0, 6, 2), "thickness": 200, "top": -150})
    assert any("only 50 mm" in text for text in summary(floor)["unchecked"])
    floor["slab"][1]["top"] = -600
    with pytest.raises(InputError, match="do not touch"):
        run(floor)


@pytest.mark.parametrize("angle", [0, 3, 30, 45])
def test_shear_at_a_wall_does_not_depend_on_the_bars_direction(angle):
    floor = tables(
        box(0, 0, 8, 16), 180, 0, support=pinned(*([[x, 0], [x, 16]] for x in (0, 4, 8)))
    )
    floor["design"]["angle"] = angle
    stations = run(floor).stations
    per_width = stations.shear / stations.width * np.abs(stations.along[:, 0]) ** stations.is_skew
    # Statics gives 25 kN/m at the wall, and less by the load within d of it.
    assert 0.98 * (25 - 10 * 0.149) < per_width[stations.shear_checked].max() < 25.01
