"""The floor of docs/worked-example.md beside statics and the formulae of EN 1992-1-1.

The page's own script is run, and the figures that it prints in its tables are checked too.
"""

import math
import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "worked-example.md").read_text("utf-8")

# In kN and m.
PRESSURE = 1.35 * (25 * 0.25 + 1.75) + 1.5 * 3
SIDE, SPAN, BEARING = 10.0, 7.0, 0.3
OVERHANG = (SIDE - SPAN) / 2
REACTION = PRESSURE * SIDE**2 / 4
# In N and mm.
FCK, FYK, WIDTH = 30.0, 500.0, 10_000.0
OUTER_DEPTH, MEAN_DEPTH = 250 - 25 - 12 / 2, 250 - 25 - 12
LEAST_RATIO = 0.26 * 0.3 * FCK ** (2 / 3) / FYK

# Shear is read 0.1 mm beside a section, and a perimeter's arcs are chords.
TOLERANCE = 2e-4


def static_moment(from_edge):
    """kN·m across the whole width, in the left half of the slab."""
    return 2 * REACTION * max(from_edge - OVERHANG, 0) - PRESSURE * SIDE * from_edge**2 / 2


def concrete_shear_stress(depth):
    """6.2.2(1) and 6.4.4(1), in MPa, with the minimum steel."""
    k = min(1 + math.sqrt(200 / depth), 2)
    return max(0.12 * k * (100 * LEAST_RATIO * FCK) ** (1 / 3), 0.035 * k**1.5 * math.sqrt(FCK))


@pytest.fixture(scope="module")
def script():
    """The names that the page's Python blocks define."""
    names = {}
    for block in re.findall(r"^```python\n(.*?)^```", PAGE, re.M | re.S):
        exec(block, names)
    return names


@pytest.fixture(scope="module")
def figures(script):
    """For each row of the page's tables: the closed form, and the program's value."""
    case, point, midspan = script["case"], script["point"], script["midspan"]
    critical, punching = script["critical"], script["punching"]

    moment = static_moment(SIDE / 2)
    fcd, fyd = FCK / 1.5, FYK / 1.15
    block = OUTER_DEPTH - math.sqrt(OUTER_DEPTH**2 - 2e6 * moment / (fcd * WIDTH))
    shear = 2 * REACTION - PRESSURE * SIDE * (OVERHANG + BEARING / 2 + OUTER_DEPTH / 1e3)
    offset = 2 * MEAN_DEPTH / 1e3
    perimeter = 1e3 * (4 * BEARING + 2 * math.pi * offset)
    force = REACTION - PRESSURE * (BEARING**2 + 4 * BEARING * offset + math.pi * offset**2)
    stress = 1e3 * force / (perimeter * MEAN_DEPTH)
    resistance = concrete_shear_stress(MEAN_DEPTH)
    twist = abs(point["mxy"])
    return {
        "total load, kN": (PRESSURE * SIDE**2, case["load"]),
        "reaction, kN": (REACTION, case["reactions"]["A1"]["force"]),
        "moment across the cut, kN·m": (moment, case["cuts"]["Middle"]["moment"]),
        "bottom moment along x at P, kN·m/m": (point["mx"] + twist, point["bottom_a"]),
        "bottom moment along y at P, kN·m/m": (point["my"] + twist, point["bottom_b"]),
        "top moment along x at P, kN·m/m": (max(twist - point["mx"], 0), point["top_a"]),
        "strip's moment at midspan, kN·m": (moment, midspan["bottom_moment"]),
        "depth to the outer layer, mm": (OUTER_DEPTH, midspan["bottom_d"]),
        "bottom steel at midspan, mm²": (fcd * WIDTH * block / fyd, midspan["bottom_steel"]),
        "top steel, mm²": (
            LEAST_RATIO * WIDTH * OUTER_DEPTH,
            script["summary"]["strips"]["X"]["top_steel"],
        ),
        "shear, kN": (shear, critical["shear"]),
        "shear resistance, kN": (
            concrete_shear_stress(OUTER_DEPTH) * WIDTH * OUTER_DEPTH / 1e3,
            critical["shear_resistance"],
        ),
        "perimeter, mm": (perimeter, punching["perimeter"]),
        "force across it, kN": (force, punching["V"]),
        "punching stress, MPa": (stress, punching["v"]),
        "punching resistance, MPa": (resistance, punching["vc"]),
        "punching ratio": (stress / resistance, punching["ratio"]),
    }


def test_the_program_gives_the_closed_forms(figures):
    for quantity, (closed_form, program) in figures.items():
        assert program == pytest.approx(closed_form, rel=TOLERANCE), quantity


def test_the_tables_print_those_values(figures):
    rows = re.findall(r"^\| (.+?) \| .+ \| ([\d.]+) \| ([\d.]+) \|$", PAGE, re.M)
    assert [quantity for quantity, _, _ in rows] == list(figures)
    for quantity, *printed in rows:
        for text, value in zip(printed, figures[quantity], strict=True):
            decimals = len(text.partition(".")[2])
            assert f"{value:.{decimals}f}" == text, quantity


def test_the_text_quotes_the_analysis(script):
    point, strip = script["point"], script["summary"]["strips"]["X"]
    assert f"m_x = {point['mx']:.1f}$, $m_y = {point['my']:.1f}$" in PAGE
    assert f"m_{{xy}} = {point['mxy']:.1f}$" in PAGE
    assert f"is {strip['bottom_moment']:.0f} kN·m" in PAGE


def test_the_strip_is_never_designed_for_less_than_statics(script):
    for station in script["stations"]:
        moment = static_moment(SIDE / 2 - abs(station["at"][0]))
        face = "bottom" if moment > 0 else "top"
        assert station[f"{face}_moment"] >= abs(moment) * (1 - TOLERANCE), station["at"]


def test_no_shear_steel_is_needed(script):
    assert script["summary"]["strips"]["X"]["links"] == 0
    assert script["punching"]["position"] == "interior"
    assert script["punching"]["status"] == "ok"
