"""BS 8110, Hong Kong and Singapore: what the section cases do not reach."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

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
from slabwright.design.codes.trace import explain
from slabwright.design.punching.find_perimeters import SlabColumnConnection
from slabwright.design.punching.perimeter_design import check_perimeter, try_perimeter
from slabwright.model.objects import Pattern

BS, HK13, HK04, SG = map(find_code, ("BS 8110", "HK 2013", "HK 2004", "CP 65"))
C40 = Materials(40.0, 500.0, 500.0, 200_000.0)
BEAM, SLAB = Section(300.0, 450.0, 400.0, 50.0), Section(1000.0, 250.0, 215.0, 35.0)
PUNCHED = PunchedSlab(240.0, 200.0, 0.01, 0.0)
VC = 0.79 / 1.25 * (40 / 25) ** (1 / 3)  # with 1 % of steel and d = 400
FYD = 500 / 1.15
STRAND = Tendons(600.0, 200.0, 1200.0, 1860.0, 1670.0, 195_000.0, 8000.0, False)


def joint(west=-9e3, south=-9e3, north=9e3):
    floor = shapely.box(west, south, 9e3, north)
    return SlabColumnConnection(shapely.box(-200, -200, 200, 200), (400, 400), 0.0, False, floor)


def test_combinations_follow_table_2_1():
    patterns = [
        Pattern(name="G", kind="dead"),
        Pattern(name="Q", kind="live"),
        Pattern(name="W", kind="wind"),
    ]
    recipes = BS.combinations(patterns)
    for factors in (
        {"G": 1.4, "Q": 1.6},
        {"G": 1.0, "Q": 1.6},
        {"G": 1.4, "W": 1.4},
        {"G": 1.0, "W": -1.4},
        {"G": 1.2, "Q": 1.2, "W": -1.2},
    ):
        assert ("strength", factors) in recipes
    assert ("service", {"G": 1.0, "Q": 1.0}) in recipes
    assert ("sustained", {"G": 1.0, "Q": 0.25}) in recipes
    stored = Pattern(name="Q", kind="live", category="storage")
    assert ("sustained", {"Q": 0.75}) in BS.combinations([stored])


def test_moduli():
    assert BS.modulus(40, 24e-6) == BS.modulus(40, 0) == 28_000
    assert BS.modulus(40, 18e-6) == approx(28_000 * 0.75**2)
    assert HK13.modulus(40, 24e-6) == approx(25_100, rel=1e-3)


@pytest.mark.parametrize(
    ("code", "fcu", "K"),
    [(BS, 80, 0.156), (HK13, 45, 0.156), (HK13, 50, 0.12), (HK04, 75, 0.094), (SG, 60, 0.156)],
)
def test_compression_steel_starts_at_the_limiting_k(code, fcu, K):
    moments = K * fcu * 300 * 400**2 * np.array([0.9999, 1.0001])
    assert list(code.flexure(BEAM, C40._replace(fc=fcu), moments).As_comp > 0) == [False, True]


def test_the_lever_arm_is_capped_under_axial_force_too():
    wanted = ((30e6 - 50e3 * 90) / (0.95 * 215) + 50e3) / FYD
    assert BS.flexure(SLAB, C40, 30e6, -50e3).As == approx(wanted)


def test_older_editions_stop_at_grade_460():
    for code in (HK04, SG):
        assert code.flexure(SLAB, C40, 30e6).As == approx(30e6 / (460 / 1.15 * 0.95 * 215))


def test_minimum_steel_with_the_flange_in_tension():
    hogging = Section(1200.0, 450.0, 400.0, 50.0, bf=300.0, hf=300.0)
    assert BS.minimum_steel("beam", hogging, C40) == approx(0.0026 * 300 * 450)
    assert BS.minimum_steel("slab", hogging, C40) == approx(0.0013 * (300 * 300 + 1200 * 150))


def test_lightweight_concrete():
    light = C40._replace(unit_weight=18e-6)
    shear = BS.shear("beam", BEAM, light, np.array([3.9, 4.1]) * 120e3, 1e8, 0.0, 1200.0)
    assert shear.Vc == approx(0.8 * VC * 120e3)
    assert list(shear.fails) == [False, True]
    torque = 0.36 * 300**2 * 350 / 2  # between 0.8 × 0.4 and 0.4 MPa
    assert BS.torsion(BEAM, 40.0, light, torque, 0.0, 0.0, 0.0, 1200.0).At_s > 0
    assert BS.torsion(BEAM, 40.0, C40, torque, 0.0, 0.0, 0.0, 1200.0).At_s == 0


def test_links_for_shear_and_torsion_add():
    links = BS.torsion(BEAM, 40.0, C40, 20e6, 180e3, 1e8, 0.0, 1200.0).links
    assert links == approx((1.5 - VC) * 300 / FYD + 20e6 / (0.8 * 220 * 370 * FYD))


def test_rows_step_out_until_a_perimeter_holds():
    vc, column = VC * 2**0.25, joint()
    V = 0.99 * vc * 200 * 4 * (400 + 2 * 3 * 200)  # holds at 3d, and not at 2.25d
    (first,) = column.perimeters(300, "square")
    trial = try_perimeter(BS, first, PUNCHED, C40, np.array([[V], [0], [0], [V]]), "links")
    steel = check_perimeter(BS, column, trial, "links", "C", np.zeros(2), ["ULS"]).steel
    assert (steel.rows, steel.outer_perimeter, steel.outer_ratio) == approx((3, 6400, 0.99))
    (last_row,) = column.perimeters(400, "round")
    at_2_25d = 0.4 * 4 * (400 + 2 * 450) / (1.5 * FYD)
    assert BS.least_row_steel(last_row, C40) == approx(at_2_25d, rel=1e-3)


def test_an_outer_perimeter_that_reaches_an_edge_turns_the_moments_to_its_axes():
    column = joint(south=-1200)
    first, outer = (column.perimeters(offset, "square")[0] for offset in (300, 900))
    assert (first.position, outer.position) == ("interior", "edge")
    ratio = BS.outer_punching(outer, first, PUNCHED, C40, PunchingLoad(5e5, 1e8, 0.0, 5e5))
    V_eff = 1.25 * 5e5 + 1.5 * 1e8 / 2300
    assert ratio == approx(V_eff / ((2 * 2300 + 2200) * 200 * VC * 2**0.25))


@pytest.mark.parametrize(
    ("place", "u", "y"),
    [({"west": -400}, 2800, 1000), ({"south": -200, "north": 200}, 800, 400)],
    ids=["overhang", "strip"],
)
def test_moment_counts_where_no_flush_edge_limits_it(place, u, y):
    p = joint(**place).perimeters(300, "square")[0]
    Mx, My = p.axes @ [2e8, 0.0]
    v = BS.punching(p, PUNCHED, C40, PunchingLoad(1e5, Mx, My, 1e5), "links").v
    assert v == approx((1e5 + 1.5 * 2e8 / y) / (u * 200))


def test_only_faces_in_the_slab_resist_crushing():
    p = joint(west=-200).perimeters(300, "square")[0]
    result = BS.punching(p, PUNCHED, C40, PunchingLoad(0.0, 0.0, 0.0, 8e5), "links")
    assert result.crushing == approx(1.25 * 8e5 / (1200 * 200) / 5)
    share, _, beside = BS.moment_transfer(p, PUNCHED)
    assert (share, beside) == (1, 200)


def test_punching_counts_tension_but_not_precompression():
    (p,) = joint().perimeters(300, "square")
    slab = PUNCHED._replace(precompression=np.array([2.0, -0.5]))
    vc = BS.punching(p, slab, C40, PunchingLoad(5e5, 0.0, 0.0, 5e5), "links").vc
    assert vc == approx(VC * 2**0.25 - np.array([0, 0.3]))


def test_the_slope_of_tendons_helps_only_an_uncracked_section():
    def resistance(M_load):
        prestress = Prestress(2.0, 6.0, 1e7, 300e3, M_load)
        return BS.prestressed_shear("slab", SLAB, C40, STRAND, prestress, 250e3, 0.0, 0.0).Vc

    ft = 0.24 * math.sqrt(40)
    assert resistance(40e6) == approx(0.67 * 250e3 * math.sqrt(ft**2 + 0.8 * 2 * ft))
    V_cr = (1 - 0.55 * 0.6) * VC * 0.3 ** (1 / 3) * 2**0.25 * 200e3 + 48e6 * 300e3 / 100e6
    assert resistance(100e6) == approx(V_cr - 50e3)


def test_bonded_bars_in_a_prestressed_slab():
    def least(tension, force, over_column, bonded=False):
        state = ServiceState(tension, force, 125e3, 1e7, 5.0, over_column, 2e6)
        return BS.prestressed_minimum("slab", SLAB, C40, STRAND._replace(bonded=bonded), state)

    assert least(0.5, 1e4, True) == approx(0.00075 * 2e6)
    assert least(1.5, 5e4, False) == approx(5e4 / (5 / 8 * 500))
    assert least(0.5, 1e4, False) == least(1.5, 5e4, False, bonded=True) == 0


@pytest.mark.parametrize(("code", "kind"), [(BS, "1"), (HK04, "a")])
def test_the_strictest_class_allows_no_tension_in_service(code, kind):
    assert code.stress_limits("beam", C40, 25.0, kind)[:4] == approx((12.5, 1.0, 13.2, 0.0))


def test_anchorage():
    assert BS.anchorage(20, C40, False) == approx(20 * FYD / (4 * 0.5 * math.sqrt(40)))


def test_hong_kong_cites_its_own_clauses():
    sheet = explain(HK13.shear, member="beam", s=BEAM, m=C40, V=2e5, M=1e8, N=0.0, As=1200.0)
    assert "Hong Kong CP 2013 6.1.2.5(c)" in str(sheet)
    assert "3.4.5" not in str(sheet)
