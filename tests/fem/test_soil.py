"""Footings on soil that takes no tension."""

import pytest
from floors import box, summary, tables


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
