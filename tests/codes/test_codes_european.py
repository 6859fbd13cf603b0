"""Eurocode 2, NTC 2008 and TS 500, where the section cases do not reach."""

import math

import pytest
import shapely
import shapely.affinity

from slabwright import InputError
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
from slabwright.design.section_checks import calculate
from slabwright.model.objects import Pattern

EC2, NTC, TS = map(find_code, ("ec2", "ntc", "ts 500"))
C30 = Materials(30.0, 500.0, 500.0, 200_000.0)
LC30 = C30._replace(unit_weight=1750 * 9.80665e-9)  # class 1.6, reinforced
S420 = C30._replace(fy=420.0, fyv=420.0)
BEAM, SLAB = Section(300.0, 550.0, 500.0, 50.0), Section(1000.0, 240.0, 200.0, 40.0)
PUNCHED = PunchedSlab(260.0, 200.0, 0.01, 0.0)
ETA_1, FCTM, TS_FCTD = 0.4 + 0.6 * 1600 / 2200, 0.3 * 30 ** (2 / 3), 0.35 * 30**0.5 / 1.5
V_RDC = 0.12 * 2 * 30 ** (1 / 3)


def recipes(code, wanted="strength", **kinds):
    patterns = [
        Pattern(name=name, kind="live", category=kind)
        if kind in ("office", "storage")
        else Pattern(name=name, kind=kind)
        for name, kind in kinds.items()
    ]
    found = code.combinations(patterns)
    return [{k: round(v, 6) for k, v in f.items()} for kind, f in found if kind == wanted]


def perimeter(offset, corners, size=(400, 400), angle=0.0, west=-9e3, rails=0.0):
    column = shapely.box(-size[0] / 2, -size[1] / 2, size[0] / 2, size[1] / 2)
    column = shapely.affinity.rotate(column, angle)
    joint = SlabColumnConnection(column, size, angle, False, shapely.box(west, -9e3, 9e3, 9e3))
    return joint.perimeters(offset, corners, rails)[0]


def load(V, Mx=0.0):
    return PunchingLoad(V, Mx, 0.0, V)


def test_ec2_equations_6_10a_and_6_10b():
    code = EC2.customised(None, {"use_6_10ab": 1, "xi": 0.9})
    found = recipes(code, G="dead", Q="office", W="wind")
    for wanted in (
        {"G": 1.35},
        {"G": 1.35, "Q": 1.05, "W": -0.9},
        {"G": 1.215, "Q": 1.5},
        {"G": 1.215, "W": 1.5, "Q": 1.05},
        {"G": 1.0, "W": -1.5},
    ):
        assert wanted in found
    assert {"G": 1.35, "Q": 1.5} not in found


def test_ec2_imposed_loads_are_one_action():
    kinds = {"G": "dead", "A": "office", "B": "storage", "W": "wind"}
    assert {"G": 1.35, "A": 1.5, "B": 1.5} in recipes(EC2, **kinds)
    assert {"G": 1.35, "W": 1.5, "A": 1.05, "B": 1.5} in recipes(EC2, **kinds)
    assert {"G": 1, "A": 1, "B": 1, "W": -0.6} in recipes(EC2, "service", **kinds)
    assert recipes(EC2, "sustained", **kinds) == [{"G": 1, "A": 0.3, "B": 0.8}]
    assert recipes(EC2, "service", G="dead") == [{"G": 1}]


def test_ec2_annexes():
    uk, denmark, norway = (EC2.customised(name, {}) for name in ("UK", "denmark", "norway"))
    assert uk.block(C30)[:3] == pytest.approx((17, 0.8, 0.6))
    assert uk.block(C30._replace(fy=600.0)).limit == pytest.approx(700 / (700 + 600 / 1.15))
    assert {"G": 1.35, "Q": 1.5, "W": 0.75} in recipes(uk, G="dead", Q="office", W="wind")
    assert denmark.block(C30._replace(fy=700.0)).steel == pytest.approx(650 / 1.2)
    assert denmark.shear("beam", BEAM, C30, 0, 0, 0, 0).Av_s == pytest.approx(0.063 * 30**0.5 * 0.6)
    pulled = norway.shear("slab", SLAB, C30, 0, 0, -240e3, 2000.0)
    assert pulled.Vc == pytest.approx((V_RDC - 0.3) * 200e3)
    assert "unverified" in EC2.stand_in("customised")
    assert not NTC.annexes


@pytest.mark.parametrize(
    "factors", [{"use_6_10ab": 0.5}, {"xi": 1.2}, {"k1": 1.1}, {"cot_theta_max": 0.9}]
)
def test_ec2_refuses_meaningless_values(factors):
    with pytest.raises(InputError, match=next(iter(factors))):
        EC2.customised(None, factors)


def test_ec2_lightweight():
    assert EC2.modulus(30, LC30.unit_weight) == pytest.approx(22e3 * 3.8**0.3 * (16 / 22) ** 2)
    assert EC2.modulus(30, 0.0) == pytest.approx(22e3 * 3.8**0.3)
    block = EC2.block(LC30)
    assert (block.stress, block.crushing) == pytest.approx((17, 700 * ETA_1))
    v = 0.1 * ETA_1 * 2 * 30 ** (1 / 3)
    assert EC2.shear("slab", SLAB, LC30, 0, 0, 0, 2000.0).Vc == pytest.approx(v * 200e3)
    v_min = ETA_1 * 0.028 * 2**1.5 * 30**0.5
    assert EC2.shear("slab", SLAB, LC30, 0, 0, 0, 0).Vc == pytest.approx(v_min * 200e3)
    V_max = 300 * 450 * 0.5 * ETA_1 * 0.88 * 17 / 2
    for share in (0.99, 1.01):
        assert EC2.shear("beam", BEAM, LC30, share * V_max, 0, 0, 0).fails == (share > 1)
    stressed = PUNCHED._replace(precompression=2.0)
    result = EC2.punching(perimeter(400, "round"), stressed, LC30, load(1e5), "links")
    assert result.vc == pytest.approx(v + 0.16)
    assert EC2.anchorage(16, LC30, False) == pytest.approx(
        EC2.anchorage(16, C30, False) / 0.85 / ETA_1
    )


def test_ec2_lightweight_prints_its_working():
    given = {"member": "slab", "b": 1000, "h": 240, "d": 200, "fc": 30, "fy": 500, "V": 50}
    for weight in (17, 25):
        case = {"code": "ec2", "check": "shear", "input": {**given, "unit_weight": weight}}
        steps = calculate(case, with_steps=True)["steps"]
        assert any(line.startswith("η1") for line in steps) == (weight == 17)


def test_ec2_heavy_compression_weakens_the_struts():
    V_max = 300 * 450 * 0.528 * 20 / 2
    assert not EC2.shear("beam", BEAM, C30, 0.6 * V_max, 0, 12 * BEAM.area, 0).fails
    assert EC2.shear("beam", BEAM, C30, 0.6 * V_max, 0, 16 * BEAM.area, 0).fails


def test_ec2_torsion_wall_reaches_the_corner_bars():
    At_s = EC2.torsion(BEAM, 45.0, C30, 40e6, 0, 0, 0, 1500.0).At_s
    assert At_s == pytest.approx(40e6 / (2 * 180 * 430 * 500 / 1.15))


def test_ec2_outer_and_closer_perimeters():
    p, outer, closer = (perimeter(offset, "round") for offset in (400, 900, 200))
    ratio = EC2.outer_punching(outer, p, PUNCHED, C30, load(9e5))
    assert ratio == pytest.approx(9e5 / ((1600 + 1800 * math.pi) * 200 * V_RDC), rel=1e-3)
    result = EC2.punching(closer, PUNCHED._replace(precompression=1.0), C30, load(1e6), "links")
    vc, u = 2 * V_RDC + 0.1, 1600 + 400 * math.pi
    assert result.vc == pytest.approx(vc)
    assert result.Av_s == pytest.approx((1e6 / 200 - 0.75 * vc * u) / (0.75 * 300), rel=1e-3)


def test_ntc_combinations():
    found = recipes(NTC, G1="dead", G2="superimposed", Q="office", W="wind", E="quake")
    for wanted in (
        {"G1": 1.3, "G2": 1.5, "Q": 1.5, "W": 0.9},
        {"G1": 1.0, "W": -1.5},
        {"G1": 1.0, "G2": 1.0, "E": 1.0, "Q": 0.3},
    ):
        assert wanted in found


def test_ntc_differs_from_eurocode():
    assert NTC.shear("beam", BEAM, C30, 5e4, 0, -1.0 * BEAM.area, 1500.0).Vc == 0
    assert NTC.torsion(BEAM, 30.0, C30, 2e6, 0, 0, 0, 1500.0).At_s > 0
    result = NTC.punching(perimeter(400, "round"), PUNCHED, C30, load(7e5), "links")
    assert result.Av_s == pytest.approx(7e5 / 200 / (1.5 * 300))
    assert NTC.stress_limits("slab", C30, 25.0, "uncracked").service_tension == pytest.approx(
        FCTM / 1.2
    )
    assert NTC.tendon_limits(1860, 1600) == pytest.approx((1440, 1360))


def test_ts_combinations():
    found = recipes(TS, G="dead", Q="office", S="snow", W="wind", E="quake")
    for wanted in (
        {"G": 1.4, "Q": 1.6, "S": 1.6},
        {"G": 1.0, "Q": 1.3, "S": 1.3, "W": -1.3},
        {"G": 0.9, "W": 1.3},
        {"G": 1.0, "Q": 1.0, "S": 1.0, "E": 1.0},
        {"G": 0.9, "E": -1.0},
    ):
        assert wanted in found


def test_ts_torsion_steel_is_on_the_corner_bars():
    fyd, Vcr = 420 / 1.15, 0.65 * TS_FCTD * 300 * 500
    result = TS.torsion(BEAM, 35.0, S420, 30e6, 2e5, 0, 0, 0)
    assert result.links == pytest.approx((2e5 - 0.8 * Vcr) / (fyd * 500) + 30e6 / (200 * 450 * fyd))
    assert result.Al_design == pytest.approx(30e6 * 1300 / (2 * 200 * 450 * fyd))


@pytest.mark.parametrize(
    ("angle", "west", "length"), [(0, -9e3, 3200), (30, -9e3, 3200), (0, -750, 2500)]
)
def test_ts_counts_a_long_column_as_three_widths(angle, west, length):
    assert TS.effective_length(perimeter(100, "square", (1500, 300), angle, west)) == pytest.approx(
        length
    )


def test_ts_punching_steel_and_outer_perimeter():
    p = perimeter(100, "square")
    result = TS.punching(p, PUNCHED, S420, load(7e5, 5e7), "links")
    v = 7e5 / (2400 * 200) * (1 + 1.5 * 0.4 * 5e7 / 7e5 / 600)
    assert result.v == pytest.approx(v)
    assert result.Av_s == pytest.approx((v - TS_FCTD / 2) * 2400 * 1.15 / 420)
    outer = perimeter(100, "square", rails=500)
    length = 1600 + 4 * 500 * 2**0.5 + 1600 * math.tan(math.pi / 8)
    ratio = TS.outer_punching(outer, p, PUNCHED, S420, load(7e5))
    assert ratio == pytest.approx(7e5 / (length * 200 * TS_FCTD / 2))


def test_ts_prestressed_shear_and_minimum():
    t = Tendons(600.0, 450.0, 1116.0, 1860.0, 1640.0, 195e3, 9e3, False)
    tensile = 0.25 * 30**0.5
    Vcw = 0.67 * 300 * 550 * (tensile**2 + 0.8 * 4 * tensile) ** 0.5
    Vcr = 0.67 * 0.52 * TS_FCTD * 300 * 450 + 0.8 * 8 * 15e6 * 2e5 / 3e8
    for M_load, V, Vc in ((0.0, 2e5, Vcw), (3e8, 2e5, Vcr), (3e8, 1.8e5, Vcr - 2e4)):
        p = Prestress(4.0, 8.0, 15e6, 2e5, M_load)
        assert TS.prestressed_shear("beam", BEAM, S420, t, p, V, 0, 0).Vc == pytest.approx(Vc)
    state = ServiceState(1.0, 1e4, 82_500.0, 15e6, 8.0, False, 0.0)
    assert TS.prestressed_minimum("beam", BEAM, S420, t, state) == pytest.approx(330)
