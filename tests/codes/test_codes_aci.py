"""ACI 318's editions, against values worked from the clauses in pounds and inches."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
import shapely

from slabwright.design.codes import aci, find_code
from slabwright.design.codes.records import Materials, Prestress, PunchedSlab, PunchingLoad, Tendons
from slabwright.design.codes.stress_block import Section
from slabwright.design.codes.trace import explain
from slabwright.design.punching.find_perimeters import SlabColumnConnection
from slabwright.model.objects import Pattern
from slabwright.model.units import INCH, POUND, PSI

ACI08, ACI11, ACI14, ACI19 = (find_code(f"aci {year}") for year in ("08", "11", "14", "19"))
ROOT = math.sqrt(4000)


def materials(fy=60_000, **more):
    return Materials(4000 * PSI, fy * PSI, fy * PSI, 29e6 * PSI, **more)


def section(*inches):
    return Section(*(each * INCH for each in inches))


def perimeter(d, rails=0.0):
    """Around an interior column 20 in square."""
    column = shapely.box(*np.array([-10, -10, 10, 10]) * INCH)
    joint = SlabColumnConnection(
        column, (20 * INCH,) * 2, 0.0, False, shapely.box(-9e3, -9e3, 9e3, 9e3)
    )
    return joint.perimeters(d * INCH / 2, "square", rails * INCH)[0]


def slab(d, precompression=0.0):
    return PunchedSlab((d + 1.5) * INCH, d * INCH, 0.01, precompression * PSI)


def load(pounds):
    return PunchingLoad(pounds * POUND, 0.0, 0.0, pounds * POUND)


@pytest.mark.parametrize(("code", "wind"), [(ACI08, 1.6), (ACI11, 1.0), (ACI19, 1.0)])
def test_wind_factors(code, wind):
    kinds = {"D": "dead", "L": "live", "R": "roof_live", "W": "wind"}
    found = [
        r.factors for r in code.combinations([Pattern(name=n, kind=k) for n, k in kinds.items()])
    ]
    assert {"D": 0.9, "W": -wind} in found
    assert {"D": 1.2, "W": wind, "L": 1.0, "R": 0.5} in found
    assert {"D": 1.2, "R": 1.6, "W": wind / 2} in found


def test_earlier_editions_renumber_every_clause():
    folder = Path(aci.__file__).parent
    lines = "".join((folder / f).read_text("utf-8") for f in ("reinforced.py", "prestressed.py"))
    calls = " ".join(re.findall(r"self\.cite\(([^)]*)\)", lines))
    assert set(re.findall(r"\d+(?:\.\d+)+", calls)) == set(ACI11.renumbered)
    sheet = explain(ACI08.minimum_steel, member="beam", s=section(12, 24, 21, 2), m=materials())
    assert sheet.steps[-1].clause == "ACI 318-08 10.5.1"


def test_2008_limits_tendons_by_yield_after_transfer():
    assert ACI08.tendon_limits(1000.0, 800.0).anchored == pytest.approx(0.82 * 800)
    assert ACI11.tendon_limits(1000.0, 800.0).anchored == pytest.approx(700)


def test_lightweight_concrete():
    light = materials(unit_weight=18e-6)
    Vc = ACI11.shear("slab", section(12, 10, 8, 1), light, 0.0, 0.0, 0.0, 0.0).Vc
    assert Vc / POUND == pytest.approx(0.75 * 2 * 0.75 * ROOT * 12 * 8)


def test_flanges_raise_the_compatibility_torque():
    tee = section(12, 24, 21, 2, 80, 6)  # 18 in of flange counts on each side
    wanted = 0.75 * 4 * ROOT * (12 * 24 + 36 * 6) ** 2 / (2 * (48 + 24))
    assert ACI14.compatibility_torque(tee, 40.0, materials()) == pytest.approx(
        wanted * POUND * INCH
    )


def test_bars_above_no_6_are_large():
    assert ACI14.anchorage(20.0, materials(), False) == pytest.approx(20 * 60_000 / (20 * ROOT))


def test_the_tendons_shear_is_reduced_by_phi():
    t = Tendons(600.0, 20 * INCH, 1100.0, 1860.0, 1670.0, 195e3, 9e3, False)
    p = Prestress(200 * PSI, 600 * PSI, 1152 * INCH**3, 90_000 * POUND, 0.0)
    s = section(12, 24, 21, 2)
    found = ACI14.prestressed_shear("beam", s, materials(), t, p, 60_000 * POUND, 0.0, 0.0)
    Vcw = (3.5 * ROOT + 0.3 * 200) * 12 * 20 + 30_000
    assert found.Av_s / INCH == pytest.approx((90_000 / 0.75 - Vcw) / (60_000 * 20))


@pytest.mark.parametrize(("N", "axial"), [(0, 0), (-36_000, -36_000 / (6 * 12 * 33)), (9e5, 200)])
def test_2019_shear_without_links(N, axial):
    s, As = section(12, 33, 30, 2), 0.008 * 12 * 30 * INCH**2
    Vc = ACI19.shear("slab", s, materials(), 0.0, 0.0, N * POUND, As).Vc
    assert Vc / POUND == pytest.approx(0.75 * (8 * math.sqrt(0.5) * 0.2 * ROOT + axial) * 12 * 30)


def test_2019_links():
    s, unit = section(12, 24, 21, 2), 0.75 * ROOT * 12 * 21
    V = np.array([0.99, 1.01, 5]) * unit * POUND
    found = ACI19.shear("beam", s, materials(), V, 0.0, 0.0, 0.008 * 12 * 21 * INCH**2)
    assert found.Av_s / INCH == pytest.approx([0, 50 * 12 / 60_000, 3 * ROOT * 12 / 60_000])
    # At 0.1 % of steel the concrete alone holds only 0.64 of that threshold.
    assert ACI19.shear("beam", s, materials(), V[0], 0.0, 0.0, 0.252 * INCH**2).Av_s > 0


@pytest.mark.parametrize(("code", "size"), [(ACI14, 1.0), (ACI19, math.sqrt(2 / (1 + 22 / 10)))])
def test_punching_and_its_size_effect(code, size):
    p, s, b0 = perimeter(22), slab(22), 4 * 42
    found = code.punching(p, s, materials(), load(800e3), "links")
    assert found.vc / PSI == pytest.approx(0.75 * 4 * size * ROOT)
    wanted = (800e3 / (0.75 * b0 * 22) - 2 * size * ROOT) * b0 / 60_000
    assert found.Av_s / INCH == pytest.approx(wanted)
    length = 4 * (20 + 40 * math.sqrt(2)) + 16 * 11 * math.tan(math.pi / 8)
    ratio = code.outer_punching(perimeter(22, rails=40), p, s, materials(), load(800e3))
    assert ratio == pytest.approx(800e3 / (length * 22) / (0.75 * 2 * size * ROOT))


def test_2019_size_effect_can_be_waived_for_a_mat():
    code = ACI19.customised(None, {"least_size_factor": 1.0})
    vc = code.punching(perimeter(22), slab(22), materials(), load(1e5), "studs").vc
    assert vc / PSI == pytest.approx(0.75 * 4 * ROOT)


def test_2019_steel_over_a_column():
    p, band = perimeter(8), 48.5 * INCH
    V = np.array([0.0, 94, 150]) * 112 * 8 * POUND  # it starts at 94.9 psi
    found = ACI19.least_band_steel(p, slab(8), materials(), V, band) / INCH**2
    assert found == pytest.approx([0, 0, 5 * 150 * 48.5 * 112 / (0.75 * 40 * 60_000)])
    assert not ACI19.least_band_steel(p, slab(8, 150), materials(), V, band).any()
    sheet = explain(ACI19.least_band_steel, p=p, s=slab(8), m=materials(), V=V[2], band=band)
    assert sheet.steps[-1].clause == "ACI 318-19 8.6.1.2"


def test_2019_grade_100():
    m, s = materials(100_000), section(12, 24, 21, 2)
    assert ACI19.block(m).limit == pytest.approx(0.003 / (0.006 + 100 / 29_000))
    a = 100_000 / (0.85 * 4000 * 12)  # for 1 in² of steel
    M = 0.9 * 100_000 * (21 - a / 2) * POUND * INCH
    assert ACI19.flexure(s, m, M).As == pytest.approx(INCH**2)
    assert ACI14.flexure(s, m, M).As == pytest.approx(1.25 * INCH**2)
    assert ACI19.minimum_steel("beam", s, m) / INCH**2 == pytest.approx(200 * 12 * 21 / 80_000)
    assert ACI19.anchorage(INCH, m, False) / INCH == pytest.approx(1.3 * 100_000 / (20 * ROOT))
    assert ACI19.least_thickness(8100.0, m, False, True) == 0
    assert ACI19.least_thickness(8100.0, materials(80_000), False, True) == pytest.approx(300)


@pytest.mark.parametrize("fy", [40_000, 80_000])
def test_2019_slab_minimum_ignores_the_grade(fy):
    least = ACI19.minimum_steel("slab", section(12, 10, 8, 1), materials(fy))
    assert least / INCH**2 == pytest.approx(0.0018 * 120)


def test_2019_counts_only_nearer_openings():
    assert (ACI14.opening_reach(200, 170), ACI19.opening_reach(200, 170)) == (2000, 800)
