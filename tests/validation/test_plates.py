"""Whole models against plate theory."""

import math

import numpy as np
import pytest
from floors import E, box, flat_plate, pinned, ring, span, summary, tables

TIMOSHENKO = "Timoshenko and Woinowsky-Krieger"
THIN = {"plate": "thin", "mesh_size": 0.25}


def rigidity(h, poisson):
    """kN·m"""
    return E * h**3 / 12 / (1 - poisson**2) / 1e6


def probed(floor, **points):
    floor["probe"] = [{"name": name, "at": at} for name, at in points.items()]
    return summary(floor)["cases"]["Q"]["probes"]


def test_simply_supported_rectangle(verify):
    a, b, outline = 9, 6, box(0, 0, 9, 6)
    m, n = np.meshgrid(np.arange(1, 200, 2), np.arange(1, 200, 2))
    alpha, beta = (m * np.pi / a) ** 2, (n * np.pi / b) ** 2
    terms = 160 / (np.pi**2 * m * n * (alpha + beta) ** 2) * (-1.0) ** ((m + n) // 2 - 1)
    centre = probed(
        tables(outline, 200, 0.3, support=pinned(ring(outline)), analysis=THIN), C=[4.5, 3]
    )["C"]
    case = "Simply supported 9 × 6 m, centre"
    verify(
        f"{case} w, mm", "Navier series", 1e3 * terms.sum() / rigidity(200, 0.3), centre["w"], 0.005
    )
    verify(
        f"{case} mx, kN·m/m",
        "Navier series",
        (terms * (alpha + 0.3 * beta)).sum(),
        centre["mx"],
        0.005,
    )
    verify(
        f"{case} my, kN·m/m",
        "Navier series",
        (terms * (beta + 0.3 * alpha)).sum(),
        centre["my"],
        0.005,
    )


def test_clamped_square(verify):
    outline = box(0, 0, 6, 6)
    edge = [{"path": ring(outline), "kind": "fixed"}]
    at = probed(tables(outline, 200, 0.3, support=edge, analysis=THIN), C=[3, 3], E=[0, 3])
    w = 0.001265 * 10 * 6**4 / rigidity(200, 0.3) * 1e3
    verify("Clamped square, centre w, mm", TIMOSHENKO, w, at["C"]["w"], 0.01)
    verify("Clamped square, edge mx, kN·m/m", TIMOSHENKO, -0.0513 * 360, at["E"]["mx"], 0.01)


def test_skew_plate(verify):
    rise = 3 * math.sqrt(3)
    outline = [[0, 0], [6, 0], [9, rise], [3, rise]]
    floor = tables(
        outline, 200, 0.3, support=pinned(ring(outline)), analysis={**THIN, "mesh_size": 0.125}
    )
    w = 2.56e-3 * 10 * 6**4 / rigidity(200, 0.3) * 1e3
    verify(
        "60° rhombus, centre w, mm", "Morley", w, probed(floor, C=[4.5, rise / 2])["C"]["w"], 0.02
    )


def test_thick_disc_drawn_with_arcs(verify):
    outline = [[3, 0, 1], [-3, 0, 1]]
    edge = [{"path": [*outline, [3, 0]], "kind": "fixed"}]
    at = probed(
        tables(outline, 750, 0.3, support=edge, analysis={"mesh_size": 0.2}), C=[0, 0], R=[1.5, 0]
    )
    shear_stiffness = 5 / 6 * E / 2.6 * 750
    w = (10 * 3**4 / 64 / rigidity(750, 0.3) + 10 * 3**2 / 4 / shear_stiffness) * 1e3
    verify("Clamped thick disc, centre w, mm", "Mindlin, closed form", w, at["C"]["w"], 0.01)
    verify("Clamped thick disc, shear at R/2, kN/m", "statics", -7.5, at["R"]["vx"], 0.01)


def test_pure_twist_needs_steel_in_both_faces(verify):
    floor = tables(
        box(0, 0, 6, 4.5),
        poisson=0.3,
        support=pinned([0, 0], [6, 0], [0, 4.5]),
        load=[{"pattern": "Q", "force": 40, "at": [6, 4.5]}],
        analysis={"plate": "thin"},
    )
    at = probed(floor, T=[6, 4.5], C=[2.4, 2.1])
    w = 40 * 6 * 4.5 / (2 * 0.7 * rigidity(200, 0.3)) * 1e3
    verify("Pure twist, loaded corner w, mm", "closed form", w, at["T"]["w"], 1e-4)
    assert at["C"]["mxy"] == pytest.approx(-20)  # the 45° diagonal hogs
    for key in ("bottom_a", "bottom_b", "top_a", "top_b"):
        assert at["C"][key] == pytest.approx(20)


def test_flat_plate_on_columns(verify):
    shape = {"size": [500, 500], "below": 3.2, "above": 3.2}
    floor = flat_plate((0, 7, 15, 22), (0, 6, 12), thickness=260, column=shape)
    floor["concrete"][0]["E"] = 33_000
    floor["probe"] = [{"name": "P", "at": [11, 3]}]
    case, source = summary(floor)["cases"]["Q"], "OpenSees 3.7.1, MITC4 at 0.125 m"
    for name, force in {"A1": 105.73, "B1": 230.79, "B2": 514.89}.items():
        verify(
            f"Flat plate, reaction {name}, kN",
            source,
            force,
            case["reactions"][name]["force"],
            0.01,
        )
    verify("Flat plate, mid-panel w, mm", source, 3.233, case["probes"]["P"]["w"], 0.02)
    assert case["reactions"]["A1"]["mx"] > 0  # gravity puts an edge reaction inside the column


def test_offset_band_acts_as_a_tee(verify):
    floor = span(10, 1.2, thickness=150, analysis={"plate": "thin", "mesh_size": 0.15})
    floor["slab"].append({"outline": box(0, 0.45, 10, 0.75), "thickness": 600})
    areas, depths, heights = (
        np.array([900 * 150, 300 * 600]),
        np.array([75, 300]),
        np.array([150, 600]),
    )
    centroid = areas @ depths / areas.sum()
    inertia = areas @ (heights**2 / 12 + (depths - centroid) ** 2)
    w = 5 * 12 * 10_000**4 / (384 * E * inertia)
    verify(
        "Band with flush tops, w, mm",
        "tee beam theory",
        w,
        probed(floor, C=[5, 0.6])["C"]["w"],
        0.02,
    )
    floor["analysis"]["offsets"] = False
    w = 5 * 12 * 10_000**4 / (384 * E * (areas @ heights**2 / 12))
    verify("Band on one plane, w, mm", "beam theory", w, probed(floor, C=[5, 0.6])["C"]["w"], 0.01)


def test_springs_settle_by_force_over_stiffness():
    ends = [
        {"path": [[0, 0], [0, 2]], "kind": "spring", "line_stiffness": 10_000},
        {"at": [6, 1], "kind": "spring", "stiffness": 5000},
    ]
    at = probed(span(support=ends, thickness=600), L=[0, 1], R=[6, 1])
    assert at["L"]["w"] == pytest.approx(30 / 10, rel=0.01)
    assert at["R"]["w"] == pytest.approx(60 / 5, rel=1e-6)


@pytest.mark.parametrize(("far_end", "factor"), [("fixed", 4), ("pinned", 3)])
def test_walls_restrain_like_a_portal_frame(far_end, factor):
    wall = {"thickness": 200, "below": 3, "above": 4, "far_end": far_end}
    walls = [{"name": f"W{x}", "path": [[x, 0], [x, 2]], **wall} for x in (0, 6)]
    floor = span(support=[], wall=walls, analysis={"plate": "thin", "mesh_size": 0.125})
    floor["probe"] = [{"name": "P", "at": [0, 1]}]
    case = summary(floor)["cases"]["Q"]
    legs = factor * (1 / 3 + 1 / 4)
    assert case["reactions"]["W0"]["mx"] == pytest.approx(60 * legs / (legs + 2 / 6), rel=0.002)
    assert case["probes"]["P"]["w"] == pytest.approx(30 * 3000 / (E * 200), rel=0.002)


@pytest.mark.parametrize("footprint", ["rigid", "point"])
def test_a_turned_column_bends_about_its_own_axes(footprint):
    column = {"at": [0, 0], "size": [800, 300], "angle": 30, "below": 3, "footprint": footprint}
    load = [{"pattern": "Q", "force": 100, "at": [0.6 * math.cos(math.pi / 6), 0.3]}]
    floor = tables(
        box(-1, -1, 1, 1), 10_000, column=[column], load=load, analysis={"plate": "thin"}
    )
    w = probed(floor, P=load[0]["at"])["P"]["w"]
    shortening = 1e5 * 3000 / (E * 800 * 300)
    turning = 1e5 * 600**2 * 3000 / (4 * E * 300 * 800**3 / 12)
    assert w == pytest.approx(shortening + turning, rel=0.002)
