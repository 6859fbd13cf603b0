"""AS 3600, NZS 3101 and IS 456, where the section cases do not reach."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

from slabwright.design.codes import find_code
from slabwright.design.codes.indian.tables import cold_worked_stress, shear_strength, unbonded_gain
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

AS09, AS01, NZS, IS = map(find_code, ("AS 3600", "AS3600-2001", "NZS 3101", "IS 456"))
M36 = Materials(36.0, 500.0, 500.0, 200_000.0)  # √fc = 6
BEAM, SLAB = Section(350.0, 600.0, 550.0, 50.0), Section(1000.0, 250.0, 210.0, 40.0)
STRANDS = Tendons(500.0, 200.0, 1100.0, 1860.0, 1680.0, 195_000.0, 8000.0, True)
PUNCHED = PunchedSlab(240.0, 200.0, 0.01, 0.0)


def recipes(code, wanted="strength", category="office"):
    kinds = {"G": "dead", "Q": "live", "S": "snow", "W": "wind", "E": "quake"}
    patterns = [Pattern(name=name, kind=kind, category=category) for name, kind in kinds.items()]
    return [factors for kind, factors in code.combinations(patterns) if kind == wanted]


def perimeter(offset=100.0, floor=(-9e3, -9e3, 9e3, 9e3), column=None):
    shape = column or shapely.box(-200, -200, 200, 200)
    joint = SlabColumnConnection(shape, (400, 400), 0.0, column is not None, shapely.box(*floor))
    return joint.perimeters(offset, "square")[0]


@pytest.mark.parametrize("code", [AS09, AS01, NZS], ids=lambda code: code.name)
def test_combinations_of_as_nzs_1170(code):
    for wanted in (
        {"G": 1.35},
        {"G": 1.2, "Q": 1.5},
        {"G": 1.2, "W": -1.0, "Q": 0.4},
        {"G": 1.2, "S": 1.0, "Q": 0.4},
        {"G": 0.9, "W": 1.0},
        {"G": 1.0, "E": -1.0},
    ):
        assert wanted in recipes(code)
    assert {"G": 1.0, "E": 1.0, "Q": 0.6} in recipes(code, category="storage")
    assert recipes(code, "sustained", "storage") == [{"G": 1.0, "Q": 0.6}]


def test_combinations_of_is_456():
    for wanted in (
        {"G": 1.5, "Q": 1.5},
        {"G": 1.5, "Q": 1.5, "S": 1.5},
        {"G": 1.5, "E": -1.5},
        {"G": 0.9, "W": 1.5},
        {"G": 1.2, "Q": 1.2, "W": -1.2},
    ):
        assert wanted in recipes(IS)
    assert not any("W" in each and "E" in each for each in recipes(IS))


def test_moduli():
    assert AS09.modulus(32, 25e-6) == approx(30_100, rel=0.01)
    assert AS09.modulus(65, 0.0) == approx(37_400, rel=0.01)
    assert NZS.modulus(36, 24e-6) == approx(3320 * 6 + 6900)
    assert NZS.modulus(36, 1840 * 9.81e-9) == approx((3320 * 6 + 6900) * 0.8**1.5)
    assert IS.modulus(25, 25e-6) == approx(25_000)


def test_as_minimum_steel_with_the_flange_in_tension():
    hogging = Section(1200.0, 600.0, 550.0, 50.0, bf=300.0, hf=450.0)
    wanted = 0.2 * 4 ** (2 / 3) * (600 / 550) ** 2 * 3.6 / 500 * 300 * 550
    assert AS09.minimum_steel("beam", hogging, M36) == approx(wanted)
    assert AS01.minimum_steel("beam", hogging, M36) == approx(1.1 * wanted)


def test_as_deep_beams_always_have_links_and_the_editions_differ():
    deep, m = Section(400.0, 1000.0, 930.0, 50.0), M36._replace(fc=64.0)
    new, old = (code.shear("beam", deep, m, 0.0, 0.0, 0.0, 2976.0) for code in (AS09, AS01))
    basic = 0.7 * 400 * 930 * 4 * 0.2
    assert (new.Vc, old.Vc) == approx((0.8 * basic, 1.1 * basic))
    assert (new.Av_s, old.Av_s) == approx((0.48 * 400 / 500, 0.35 * 400 / 500))


def test_as_torsion_leaves_the_concrete_no_share_of_the_shear():
    found = AS09.torsion(BEAM, 50.0, M36, 25e6, 120e3, 0.0, 0.0, 1925.0)
    force = 25e6 / (250 * 500) + 120e3 / 550
    assert found.links == approx(force * math.tan(math.pi / 6) / (0.7 * 500))


def test_torsion_is_carried_between_the_corner_bars():
    found = NZS.torsion(BEAM, 35.0, M36, 15e6, 0.0, 0.0, 0.0, 1925.0)
    assert found.At_s == approx(15e6 / (0.75 * 2 * 250 * 500 * 500))
    least = 1.5 * 0.75 * 210_000**2 / 1900 / (500 * 250 * 500)
    assert (found.links, found.Al_design) == approx((2 * least, least * 1500))


def test_nzs_lightweight_concrete():
    light, load = M36._replace(unit_weight=18e-6), PunchingLoad(4e5, 0.0, 0.0, 4e5)
    Vc = NZS.shear("slab", SLAB, light, 0.0, 0.0, 0.0, 2100.0).Vc
    assert Vc == approx(0.75 * 0.75 * 0.17 * 6 * 210_000)
    assert NZS.punching(perimeter(), PUNCHED, light, load, "studs").vc == approx(0.75 * 0.75 * 2)


def test_nzs_prestress_gives_an_edge_column_no_credit():
    edge, load = perimeter(floor=(-200, -9e3, 9e3, 9e3)), PunchingLoad(2e5, 0.0, 0.0, 2e5)
    found = NZS.punching(edge, PUNCHED._replace(precompression=2.0), M36, load, "studs")
    assert found.vc == approx(0.75 * 2)


@pytest.mark.parametrize(("code", "strength"), [(AS09, 0.7), (NZS, 0.75), (IS, 0.5 * 0.25 * 6)])
def test_outer_perimeter(code, strength):
    load = PunchingLoad(8e5, 0.0, 0.0, 8e5)
    ratio = code.outer_punching(perimeter(600.0), perimeter(), PUNCHED, M36, load)
    assert ratio == approx(8e5 / (6400 * 200) / strength)


def test_as_round_column_has_no_favoured_direction():
    p = perimeter(column=shapely.Point(0, 0).buffer(200))
    square_on, skew = (
        AS09.punching(p, PUNCHED, M36, PunchingLoad(3e5, *moments, 3e5), "links").v
        for moments in ((50e6, 0.0), (30e6, 40e6))
    )
    assert skew == approx(square_on)


@pytest.mark.parametrize("code", [AS09, NZS, IS], ids=lambda code: code.name)
def test_a_straight_perimeter_with_no_shear_has_a_finite_stress(code):
    line = perimeter(floor=(-200, -200, 9e3, 200))
    found = code.punching(line, PUNCHED, M36, PunchingLoad(0.0, 1e7, 0.0, 0.0), "links")
    assert np.isfinite(found.ratio)


def test_prestressed_shear():
    given = ("slab", SLAB, M36, STRANDS, Prestress(2.0, 4.0, 1e7, 100e3, 200e6), 80e3, 0.0, 0.0)
    cracked = 1.1 * 1.4 * 200_000 * (36 * 500 / 200_000) ** (1 / 3) + 20e3
    assert AS09.prestressed_shear(*given).Vc == approx(0.7 * cracked - 0.3 * 20e3)
    assert NZS.prestressed_shear(*given).Vc == approx(0.75 * 0.14 * 6 * 200_000 - 20e3)
    assert IS.prestressed_shear(*given).Vc == approx(0.1 * 6 * 200_000 - 20e3)


def test_as_cracked_face_without_bonded_tendons_gets_bars():
    state = ServiceState(2.0, 4e4, 125e3, 1e7, 4.0, False, 0.0)
    assert AS09.prestressed_minimum("slab", SLAB, M36, STRANDS, state) == 0
    least = AS09.prestressed_minimum("slab", SLAB, M36, STRANDS._replace(bonded=False), state)
    assert least == approx(0.24 * 250**2 / 210 * 3.6 / 500 * 1000)


def test_prestress_classes():
    assert AS09.stress_limits("slab", M36, 25.0, "uncracked").service_tension == approx(1.5)
    assert NZS.stress_limits("slab", M36, 25.0, "t").service_tension == approx(3.0)
    assert NZS.stress_limits("beam", M36, 25.0, "t").service_tension == approx(6.0)
    limits = IS.stress_limits("slab", M36._replace(fc=45.0), 30.0, "type-2")
    assert (limits.service_compression, limits.service_tension) == approx((0.305 * 45, 3.0))


def test_is_table_19_follows_its_formula():
    fck, percent = np.meshgrid(np.arange(15, 41, 5), [0.15, *np.arange(0.25, 3.1, 0.25)])
    beta = np.maximum(0.8 * fck / (6.89 * percent), 1)
    formula = 0.85 * np.sqrt(0.8 * fck) * (np.sqrt(1 + 5 * beta) - 1) / (6 * beta)
    assert shear_strength(fck, percent) == approx(formula, abs=0.011)


def test_is_curves():
    strain = 0.0035 * (1 - 0.15 / 0.46)
    assert cold_worked_stress(strain, 435.0, 2e5) == approx(395, rel=0.01)
    assert unbonded_gain(45.0, 0.05) == approx(1 + 0.21 * 30 / 45)


def test_is_flange_depth_goes_with_the_final_neutral_axis():
    x, y = 180.0, 0.15 * 180 + 0.65 * 120
    web, flange = 0.36 * 36 * 350 * x, 0.45 * 36 * 850 * y
    M = web * (550 - 0.42 * x) + flange * (550 - y / 2)
    found = IS.flexure(BEAM._replace(bf=1200.0, hf=120.0), M36, M)
    assert found.As == approx((web + flange) * 1.15 / 500)


def test_is_torsion_bars_carry_the_equivalent_moment_in_each_face():
    M_t = 60e6 * (1 + 600 / 350) / 1.7
    x = 550 * (1 - math.sqrt(1 - 4 * 0.42 * M_t / (0.36 * 36 * 350 * 550**2))) / 0.84
    found = IS.torsion(BEAM, 50.0, M36, 60e6, 0.0, 0.0, 0.0, 1925.0)
    assert found.Al == approx(2 * M_t * 1.15 / (500 * (550 - 0.42 * x)))


def test_is_concrete_factor_scales_the_tables():
    weaker = IS.customised(None, {"gamma_c": 1.8})
    Vc = weaker.shear("beam", BEAM, M36._replace(fc=25.0), 0.0, 0.0, 0.0, 1925.0).Vc
    assert Vc == approx(0.64 * 350 * 550 * 1.5 / 1.8)
