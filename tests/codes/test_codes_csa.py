"""CSA A23.3's editions, against values worked from the clauses."""

import math

import numpy as np
import pytest
import shapely

from slabwright.design.codes import find_code
from slabwright.design.codes.records import (
    Materials,
    Prestress,
    PunchedSlab,
    PunchingLoad,
    ServiceState,
    Tendons,
)
from slabwright.design.codes.stress_block import Section
from slabwright.design.punching.find_perimeters import SlabColumnConnection
from slabwright.model.objects import Pattern

CSA04, CSA14 = find_code("csa 04"), find_code("CSA A23.3-14")
M25 = Materials(25.0, 400.0, 400.0, 200_000.0)
STRENGTH = 0.65 * 5  # φc√fc
BEAM, SLAB = Section(400.0, 700.0, 640.0, 50.0), PunchedSlab(240.0, 200.0, 0.01, 0.0)
LOAD = PunchingLoad(5e5, 0.0, 0.0, 5e5)


def joint(west=-9e3, side=400):
    column = shapely.box(-side / 2, -side / 2, side / 2, side / 2)
    return SlabColumnConnection(column, (side, side), 0.0, False, shapely.box(west, -9e3, 9e3, 9e3))


def tendons(bonded=False):
    return Tendons(800.0, 600.0, 1100.0, 1860.0, 1674.0, 195e3, 9e3, bonded)


@pytest.mark.parametrize(("code", "companion"), [(CSA04, 0.5), (CSA14, 1.0)])
def test_combinations(code, companion):
    kinds = {"D": "dead", "L": "live", "R": "roof_live", "S": "snow", "W": "wind", "E": "quake"}
    found = [
        r.factors for r in code.combinations([Pattern(name=n, kind=k) for n, k in kinds.items()])
    ]
    for wanted in (
        {"D": 1.4},
        {"D": 1.25, "L": 1.5, "S": companion},
        {"D": 1.25, "S": 1.5, "L": companion},
        {"D": 0.9, "L": 1.5, "R": 1.5, "W": -0.4},
        {"D": 0.9, "W": -1.4},
        {"D": 1.25, "W": 1.4, "S": 0.5},
        {"D": 1.0, "E": -1.0, "L": 0.5, "R": 0.5, "S": 0.25},
    ):
        assert wanted in found


def test_only_2014_has_a_floor_under_beta():
    s, m = Section(1000.0, 2100.0, 2000.0, 60.0), M25._replace(fy=500.0)
    for code, beta in ((CSA04, 0.4 / 5.5 * 1300 / 2800), (CSA14, 0.05)):
        Vc = code.shear("slab", s, m, 1e5, 0.0, 0.0, 0.0).Vc
        assert Vc == pytest.approx(beta * STRENGTH * 1000 * 1800)


def test_deep_beams_always_have_links():
    found = CSA14.shear("beam", BEAM._replace(h=760.0), M25, 0.0, 0.0, 0.0, 2000.0)
    assert found.Av_s == pytest.approx(0.06 * 5 * 400 / 400)


def test_tension_that_cracks_both_faces_counts_twice():
    strain = (2 * 5e4 + 1e6) / (2 * 200e3 * 4000)
    Vc = CSA14.shear("beam", BEAM, M25, 5e4, 0.0, -1e6, 4000.0).Vc
    assert Vc == pytest.approx(0.4 / (1 + 1500 * strain) * 1300 / 1576 * STRENGTH * 400 * 576)


def test_low_density_concrete():
    light = M25._replace(unit_weight=1800 * 9.80665e-9)
    vc = CSA14.punching(joint().perimeters(100, "square")[0], SLAB, light, LOAD, "studs").vc
    assert vc == pytest.approx(0.38 * 0.75 * STRENGTH)
    assert CSA14.modulus(25, light.unit_weight) == pytest.approx(23_400 * (18 / 23) ** 1.5)
    assert CSA14.modulus(25, 24e-6) == 22_500


def test_torsion_steel():
    flow, cot = 40e6 / (2 * 0.85 * 300 * 600), 1 / math.tan(math.radians(35))
    V_s = 2e5 - 0.18 * STRENGTH * 400 * 576
    found = CSA14.torsion(BEAM, 50.0, M25, 40e6, 2e5, 1e8, 0.0, 2000.0)
    assert found.links == pytest.approx((V_s / 576 + 2 * flow) / (340 * cot))
    assert found.Al == pytest.approx(2 * cot * math.hypot(2e5 - V_s / 2, 0.45 * 1800 * flow) / 340)
    cracking = 0.38 * STRENGTH * 280_000**2 / 2200
    assert CSA14.compatibility_torque(BEAM, 50.0, M25) == pytest.approx(0.67 * cracking)


def test_an_overhang_counts_up_to_d():
    def stress(overhang):
        found = joint(-400 - overhang, side=800).perimeters(100, "square")
        (edge,) = (p for p in found if p.position == "edge")
        return CSA14.punching(edge, SLAB, M25, LOAD, "studs").v

    assert stress(450) == pytest.approx(stress(200))
    assert stress(150) > stress(200)


def test_the_outer_perimeter():
    p, outer = (joint().perimeters(100, "square", rails)[0] for rails in (0, 530))
    length = 4 * (400 + 530 * math.sqrt(2)) + 1600 * math.tan(math.pi / 8)
    ratio = CSA14.outer_punching(outer, p, SLAB, M25, LOAD)
    assert ratio == pytest.approx(5e5 / (length * 200) / (0.19 * STRENGTH))


def test_studs_run_at_least_2d():
    p, short = (joint().perimeters(100, "square", rails)[0] for rails in (0, 380))
    found = CSA14.punching(p, SLAB, M25, LOAD, "studs")
    assert (found.first, found.spacing) == (80, 150)
    assert CSA14.outer_punching(short, p, SLAB, M25, LOAD._replace(V=0.0)) > 1
    enough = joint().perimeters(100, "square", 410)[0]
    assert CSA14.outer_punching(enough, p, SLAB, M25, LOAD._replace(V=0.0)) == 0


def test_prestress_in_punching():
    p, s = joint().perimeters(100, "square")[0], SLAB._replace(precompression=np.array([0.7, 2.0]))
    gain = math.sqrt(1 + 0.9 * 2 / (0.33 * STRENGTH))
    vc = CSA14.punching(p, s, M25, LOAD, "studs").vc
    assert vc == pytest.approx([0.38 * STRENGTH, 0.33 * STRENGTH * gain])


def test_prestress_in_shear():
    p, V = Prestress(3.0, 8.0, 3.3e7, 3e5, 5e8), 2e5 + 0.1 * 1e5
    strain = (5e8 / 540 + V - 800 * 1100) / (2 * (200e3 * 600 + 195e3 * 800))
    Vc = 0.4 / (1 + 1500 * strain) * STRENGTH * 400 * 540
    found = CSA14.prestressed_shear("beam", BEAM, M25, tendons(), p, 3e5 - 1e5, 2e8, 600.0)
    assert found.Vc == pytest.approx(Vc * 1300 / 1540 - 1e4)


@pytest.mark.parametrize(
    ("tension", "over_column", "area"),
    [(0.9, False, 0), (1.1, False, 400), (2.6, False, 500), (1.0, True, 1200), (2.6, True, 1500)],
)
def test_least_bars_with_unbonded_tendons(tension, over_column, area):
    state = ServiceState(tension, 1e4, 1e5, 1e7, 3.0, over_column, 2e6)
    assert CSA14.prestressed_minimum("slab", BEAM, M25, tendons(), state) == pytest.approx(area)


def test_detailing():
    assert CSA14.anchorage(25.0, M25, True) == pytest.approx(0.45 * 1.3 * 400 / 5 * 25)
    assert CSA14.least_thickness(7500.0, M25, False, True) == pytest.approx(275)
    assert CSA14.integrity_steel(4e5, M25, 16.0) == pytest.approx(1000)
