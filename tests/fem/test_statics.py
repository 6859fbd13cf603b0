"""Loads, reactions and section totals, which statics fixes whatever the mesh."""

import itertools

import numpy as np
import pytest
from floors import box, flat_plate, irregular, leaves, moved, pinned, run, span, summary, tables

from slabwright import InputError
from slabwright.fem.cuts import MOMENT, SHEAR


def across(*xs, height=13):
    return [{"name": f"{x}", "path": [[x, -1], [x, height + 1]]} for x in xs]


def test_cuts_beside_point_supports(verify):
    supports = pinned(*([x, y] for x in (0, 8) for y in (0.5, 6.5, 12.5)))
    floor = tables(box(0, 0, 11, 13), 300, support=supports, cut=across(4, 7.8, 8.2))
    cuts = summary(floor)["cases"]["Q"]["cuts"]
    left = 130 * 11 * 2.5 / 8
    verify("Overhang, midspan cut, kN·m", "statics", left * 4 - 65 * 16, cuts["4"]["moment"], 1e-5)
    verify(
        "Overhang, cut 0.2 m from supports, kN·m",
        "statics",
        -65 * 2.8**2,
        cuts["8.2"]["moment"],
        1e-5,
    )
    assert cuts["8.2"]["shear"] == pytest.approx(130 * 2.8, rel=1e-4)
    assert cuts["7.8"]["shear"] == pytest.approx(left - 130 * 7.8, rel=1e-4)


@pytest.mark.parametrize("x", [0.37, 2.0, 2.5, 3.3, 4.51, 5.9])
def test_cuts_under_every_kind_of_load(x):
    loads = [
        {"pressure": 8, "outline": box(1.13, 0.21, 3.77, 1.42)},
        {"line": 5, "path": [[0.5, 0.3], [4.5, 1.9]]},
        {"line": 3, "path": [[0, 0], [6, 0]]},
        {"force": 20, "at": [2.47, 0.77], "moment": [4, 7]},
        {"force": 30, "at": [4.5, 1.1], "size": [400, 300]},
    ]
    # Each as a total spread evenly between two x.
    spread = [(8 * 2.64 * 1.21, 1.13, 3.77), (5 * np.hypot(4, 1.6), 0.5, 4.5), (18, 0, 6)]
    spread += [(20, 2.47, 2.47 + 1e-9), (30, 4.3, 4.7)]
    left = (sum(total * (6 - (a + b) / 2) for total, a, b in spread) - 4) / 6
    moment = left * x + 4 * (x > 2.47)
    for total, a, b in spread:
        end = min(max(x, a), b)
        moment -= total * (end - a) / (b - a) * (x - (a + end) / 2)
    case = summary(span(load=[{"pattern": "Q", **load} for load in loads], cut=across(x)))["cases"][
        "Q"
    ]
    assert case["load"] == pytest.approx(sum(total for total, *_ in spread), rel=1e-6)
    assert case["reactions"]["R1"]["force"] == pytest.approx(left, rel=1e-6)
    assert case["cuts"][f"{x}"]["moment"] == pytest.approx(moment, rel=1e-5)


def test_a_cut_through_columns_has_their_reactions_spread_over_them():
    floor = flat_plate(cut=across(5.75, 6, 6.25))
    case = summary(floor)["cases"]["Q"]
    edge = [case["reactions"][f"A{j}"] for j in (1, 2, 3)]
    middle = sum(case["reactions"][f"B{j}"]["force"] for j in (1, 2, 3))

    def from_left(x):
        return sum(r["force"] * x - r["mx"] for r in edge) - 125 * (x + 0.25) ** 2 / 2

    assert case["cuts"]["5.75"]["moment"] == pytest.approx(from_left(5.75), rel=1e-5)
    assert case["cuts"]["6"]["moment"] == pytest.approx(from_left(6) + middle * 0.5 / 8, rel=0.002)


def test_cut_along_a_fixed_edge_in_either_direction():
    paths = {"Up": [[0, 0], [0, 2]], "Down": [[0, 2], [0, 0]]}
    floor = span(3, support=[{"path": paths["Up"], "kind": "fixed"}])
    floor["cut"] = [{"name": name, "path": path} for name, path in paths.items()]
    cuts = summary(floor)["cases"]["Q"]["cuts"]
    assert [cuts[name]["moment"] for name in paths] == pytest.approx([-90, -90], rel=1e-5)
    assert [cuts[name]["shear"] for name in paths] == pytest.approx([60, -60], rel=1e-3)
    assert cuts["Up"]["bottom_stress"] == pytest.approx(90e6 / (2000 * 200**2 / 6), rel=1e-5)


def test_a_band_carries_its_membrane_couple(verify):
    floor = span(6, 3, thickness=180, cut=across(3))
    floor["slab"].append({"outline": box(0, 1, 6, 2), "thickness": 450})
    floor["strip"] = [
        {"name": "A", "layer": "A", "path": [[0, 1.5], [6, 1.5]], "width": [1.5, 1.5]}
    ]
    result = summary(floor)
    assert result["cases"]["Q"]["cuts"]["3"]["moment"] == pytest.approx(135, rel=1e-5)
    verify("Band, strip moment, kN·m", "statics", 135, result["strips"]["A"]["bottom_moment"], 0.01)
    a = 419 - np.sqrt(419**2 - 2 * 135e6 / (20 * 3000))
    steel = np.array([s["bottom_steel"] for s in result["strips"]["A"]["stations"]]).max()
    assert steel >= 20 * 3000 * a / (500 / 1.15)


def test_side_by_side_strips_add_up_to_statics():
    supports = pinned(*([x, y] for x in (0, 8) for y in (0.5, 6.5, 12.5)))
    edges = [0, 1.37, 5.2, 7.9, 13]
    floor = tables(box(0, 0, 11, 13), 300, support=supports)
    floor["strip"] = [
        {"layer": "A", "path": [[8.1, low], [11, low]], "width": [high - low, 0]}
        for low, high in itertools.pairwise(edges)
    ]
    stations = run(floor).stations
    total = stations.actions[stations.distance == 0].sum(axis=0)[:, 0]
    assert total[MOMENT] / 1e6 == pytest.approx(-65 * 2.9**2, rel=0.002)
    assert total[SHEAR] / 1e3 == pytest.approx(130 * 2.9, rel=0.005)


@pytest.fixture(scope="module")
def in_place():
    return leaves(summary(irregular()))


@pytest.mark.parametrize(
    "change", [{"degrees": 37}, {"shift": (512_345.678, 6_712_345.678)}, {"backwards": True}]
)
def test_results_do_not_depend_on_place_angle_or_winding(in_place, change):
    elsewhere = leaves(summary(moved(irregular(), **change)))
    keys = ("force", "w", "moment", "ratio", "top_steel", "bottom_steel", "nodes", "bottom_a")
    compared = [key for key in in_place if key.split(".")[-1] in keys and ".stations." not in key]
    assert len(compared) > 60
    for key in compared:
        assert elsewhere[key] == pytest.approx(in_place[key], rel=0.002, abs=0.01), key


def test_loads_off_the_slab_are_reported():
    loads = [
        {"name": "Wall", "pattern": "Q", "line": 5, "path": [[3, -1], [3, 2]]},
        {"name": "Plant", "pattern": "Q", "pressure": 5, "outline": box(10, 10, 12, 12)},
    ]
    result = summary(span(load=loads[:1]))
    assert result["cases"]["Q"]["reaction"] == pytest.approx(10, rel=1e-6)
    assert any("'Wall': 1 m of it is off the slab" in text for text in result["unchecked"])
    with pytest.raises(InputError, match="load 'Plant': it is not on the slab"):
        run(span(load=loads))
