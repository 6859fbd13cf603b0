"""Each code's own grounds for failure, 2 % on either side of its formula. All is in N and mm."""

import math

import pytest
import shapely

from slabwright.design.codes import find_code
from slabwright.design.codes.records import Materials, Prestress, PunchedSlab, PunchingLoad, Tendons
from slabwright.design.codes.stress_block import Section
from slabwright.design.punching.find_perimeters import SlabColumnConnection

SHARES = pytest.mark.parametrize("share", [0.98, 1.02])
M30 = Materials(30.0, 400.0, 400.0, 200_000.0)
ROOT, ROOT_PSI = math.sqrt(30), math.sqrt(30 * 0.00689476)
B, H, D, C = 300.0, 700.0, 640.0, 35.0  # C is to the centre of the links
BEAM = Section(B, H, D, 60.0)
CAGE, ROUND_CAGE = (B - 2 * C) * (H - 2 * C), 2 * (B + H - 4 * C)
CORE, ROUND_CORE = (B - 120) * (H - 120), 2 * (B + H - 240)  # through the corner bars
WALL = B * H / (2 * (B + H))

GREATEST_SHEAR = {
    "ec2-2004": 0.6 * (1 - 30 / 250) * 20 / 2 * B * 0.9 * D,
    "aci-318-14": 0.75 * (2 + 8) * ROOT_PSI * B * D,
    "csa-a23.3-14": 0.25 * 0.65 * 30 * B * 0.9 * D,
    "bs-8110-97": 0.8 * ROOT * B * D,
    "as-3600-09": 0.7 * 0.2 * 30 * B * D,
    "nzs-3101-06": 0.75 * 0.2 * 30 * B * D,
    "is-456-2000": 3.5 * B * D,
    "ts-500-2000": 0.22 * 20 * B * D,
}
GREATEST_TORQUE = {
    "ec2-2004": 0.6 * (1 - 30 / 250) * 20 * WALL * (B - WALL) * (H - WALL),
    "aci-318-14": 0.75 * (2 + 8) * ROOT_PSI * 1.7 * CAGE**2 / ROUND_CAGE,
    "csa-a23.3-14": 0.25 * 0.65 * 30 * 1.7 * CAGE**2 / ROUND_CAGE,
    "bs-8110-97": 0.8 * ROOT * B**2 * (H - B / 3) / 2,
    "as-3600-09": 0.7 * 0.2 * 30 * 0.33 * B**2 * H,
    "nzs-3101-06": 0.2 * 30 * 0.75 * 2 * CORE * 0.75 * CORE / ROUND_CORE,
    "is-456-2000": 3.5 * B * D * B / 1.6,
    "ts-500-2000": 0.22 * 20 * B**2 * H / 3,
}
# The steel's stress at the concrete's ultimate strain, with any factor on the whole section.
AT_CRUSHING = {
    "ec2-2004": 700,
    "aci-318-14": 0.9 * 600,
    "csa-a23.3-14": 0.85 * 700,
    "bs-8110-97": 700,
    "as-3600-09": 0.8 * 600,
    "is-456-2000": 700,
    "ts-500-2000": 600,
}


def torsion_fails(name, T, V=0.0, M=0.0, section=BEAM, c=C):
    return bool(find_code(name).torsion(section, c, M30, T, V, M, 0.0, 1500.0).fails)


def punching(name, stress, h=300.0, d=200.0, steel="studs", column=400, **factors):
    """At an interior column, with that stress on the code's perimeter and 0.5 % of steel."""
    code, half = find_code(name).customised(None, factors), column / 2
    shape, floor = shapely.box(-half, -half, half, half), shapely.box(-9e4, -9e4, 9e4, 9e4)
    connection = SlabColumnConnection(shape, (column, column), 0.0, False, floor)
    perimeter = connection.perimeters(code.perimeter_offset * d, code.perimeter_corners)[0]
    force = stress * perimeter.length * d
    load = PunchingLoad(force, 0.0, 0.0, force)
    return code.punching(perimeter, PunchedSlab(h, d, 0.005, 0.0), M30, load, steel)


@SHARES
@pytest.mark.parametrize("name", GREATEST_SHEAR)
def test_shear_that_no_links_can_carry(name, share):
    force = share * GREATEST_SHEAR[name]
    assert bool(find_code(name).shear("beam", BEAM, M30, force, 0.0, 0.0, 1500.0).fails) == (
        share > 1
    )
    assert torsion_fails(name, 0.0, force) == (share > 1)


@SHARES
@pytest.mark.parametrize("name", GREATEST_TORQUE)
def test_torque_that_no_steel_can_carry(name, share):
    assert torsion_fails(name, share * GREATEST_TORQUE[name]) == (share > 1)


@SHARES
@pytest.mark.parametrize("name", GREATEST_TORQUE)
def test_shear_and_torque_together(name, share):
    """North American codes add the two stresses as vectors, and the others add them plainly."""
    each = share * (math.sqrt(0.5) if name.startswith(("aci", "csa")) else 0.5)
    fails = torsion_fails(name, each * GREATEST_TORQUE[name], each * GREATEST_SHEAR[name])
    assert fails == (share > 1)


@SHARES
def test_bs_8110_lowers_the_torsional_stress_of_a_small_section(share):
    torque = share * 0.8 * ROOT * (400 - 2 * C) / 550 * B**2 * (400 - B / 3) / 2
    section = Section(B, 400.0, 350.0, 50.0)
    assert torsion_fails("bs-8110-97", torque, section=section) == (share > 1)


@SHARES
@pytest.mark.parametrize(
    ("name", "to_core", "torque"), [("bs-8110-97", 0, 20e6), ("ts-500-2000", 15, 30e6)]
)
def test_a_web_must_have_room_for_closed_links_if_it_needs_them(name, to_core, torque, share):
    c = share * B / 2 - to_core
    assert torsion_fails(name, torque, c=c) == (share > 1)
    assert not torsion_fails(name, torque / 100, c=c)


def test_is_456_fails_a_torque_whose_equivalent_moment_is_too_great():
    assert torsion_fails("is-456-2000", 50e6, M=3000e6)
    assert not torsion_fails("is-456-2000", 0.0, M=3000e6)


@SHARES
def test_is_456_halves_the_greatest_shear_in_a_slab(share):
    force = share * GREATEST_SHEAR["is-456-2000"] / 2
    shear = find_code("is-456-2000").shear("slab", BEAM, M30, force, 0.0, 0.0, 1500.0)
    assert bool(shear.fails) == (share > 1)


@SHARES
def test_eurocode_2_allows_no_links_in_a_slab_under_200(share):
    code, section = find_code("ec2-2004"), Section(1000.0, 200 * share, 160.0, 40.0)
    assert bool(code.shear("slab", section, M30, 200e3, 0.0, 0.0, 500.0).fails) == (share < 1)
    assert not code.shear("beam", section, M30, 200e3, 0.0, 0.0, 500.0).fails


@pytest.mark.parametrize("name", AT_CRUSHING)
def test_the_strain_that_compression_bars_can_reach(name):
    assert find_code(name).block(M30).crushing == pytest.approx(AT_CRUSHING[name])


@SHARES
def test_is_456_takes_its_compression_bars_from_their_curve(share):
    """Mild bars yield, less the 0.446 fck that they displace. The block is 0.36 fck over 0.53d."""
    concrete = 0.36 * 30 * B * 0.53 * D
    moment = concrete * D * (1 - 0.42 * 0.53) + share * 1000 * (250 / 1.15 - 0.446 * 30) * (D - 60)
    flexure = find_code("is-456-2000").flexure(BEAM, M30._replace(fy=250.0), moment)
    assert flexure.As_comp == pytest.approx(share * 1000, rel=0.005)


@SHARES
@pytest.mark.parametrize("name", ["ec2-2004", "bs-8110-97"])
def test_compression_bars_too_near_the_neutral_axis_fail(name, share):
    """They must add a twentieth of their yield stress to the concrete that they displace."""
    code = find_code(name)
    block = code.block(M30)
    axis, depth = block.limit * D, block.depth * block.limit * D
    moment = 1.001 * block.stress * B * depth * (D - depth / 2)
    inset = axis * (1 - (0.05 * block.steel / share + block.stress) / 700)
    section = BEAM._replace(d_comp=inset)
    assert not code.flexure(section, M30, moment / 1.01).fails
    assert bool(code.flexure(section, M30, moment).fails) == (share > 1)


@SHARES
def test_compression_bars_are_at_most_4_percent(share):
    """Halfway to the neutral axis they work at 350 MPa, less the concrete's 8."""
    axis, materials = 0.448 * D, M30._replace(fc=12.0, fy=600.0)
    concrete = 8 * B * 0.8 * axis
    moment = concrete * (D - 0.4 * axis) + share * 0.04 * B * H * (350 - 8) * (D - axis / 2)
    flexure = find_code("ec2-2004").flexure(BEAM._replace(d_comp=axis / 2), materials, moment)
    assert bool(flexure.fails) == (share > 1)


@SHARES
def test_a_section_with_no_bars_in_tension_is_a_column(share):
    """Under an axial force that the concrete and the compression bars only just balance."""
    axis = 0.448 * D
    concrete, bars = 20 * B * 0.8 * axis, 500e3
    force = share * (concrete + bars)
    moment = concrete * (D - 0.4 * axis) + bars * (D - 60) - force * (D - H / 2)
    code = find_code("ec2-2004")
    assert bool(code.flexure(BEAM, M30, moment, force).fails) == (share > 1)
    assert not code.flexure(BEAM, M30, 0.0, 500e3).fails


@SHARES
def test_bs_8110_holds_its_capped_lever_arm_to_4_percent_too(share):
    """With so wide a flange the lever arm is 0.95d."""
    section = Section(100.0, 2000.0, 1900.0, 100.0, bf=5000.0, hf=200.0)
    code, area = find_code("bs-8110-97"), 100 * 2000 + 4900 * 200
    materials = M30._replace(fy=250.0, fc=40.0)
    moment = share * 0.04 * area * code.block(materials).steel * 0.95 * 1900
    assert bool(code.flexure(section, materials, moment).fails) == (share > 1)


def test_a_prestressed_section_fails_as_its_bars_do():
    tendons = Tendons(600.0, 550.0, 1100.0, 1860.0, 1670.0, 195_000.0, 8000.0, False)
    code = find_code("ec2-2004")
    assert not code.prestressed_flexure(BEAM, M30, tendons, 500e6).fails
    assert code.prestressed_flexure(BEAM, M30, tendons, 3000e6).fails


BS_VC = 0.79 / 1.25 * (0.5 * 30 / 25) ** (1 / 3) * 2**0.25


@SHARES
@pytest.mark.parametrize(
    ("name", "steel", "greatest"),
    [
        ("ec2-2004", "studs", 1.5 * 0.12 * 2 * 15 ** (1 / 3)),
        ("aci-318-14", "studs", 0.75 * 8 * ROOT_PSI),
        ("aci-318-14", "links", 0.75 * 6 * ROOT_PSI),
        ("csa-a23.3-14", "studs", 0.75 * 0.65 * ROOT),
        ("csa-a23.3-14", "links", 0.55 * 0.65 * ROOT),
        ("bs-8110-97", "links", 2 * BS_VC),
        ("nzs-3101-06", "studs", 0.75 * 0.5 * ROOT),
        ("is-456-2000", "links", 1.5 * 0.25 * ROOT),
        ("ts-500-2000", "studs", 1.5 * 0.35 * ROOT / 1.5),
    ],
)
def test_punching_that_no_steel_can_carry(name, steel, greatest, share):
    assert punching(name, share * greatest, steel=steel).crushing == pytest.approx(share, rel=0.005)


@SHARES
def test_bs_8110_limits_the_stress_at_a_columns_face(share):
    stress = share * 0.8 * ROOT * 4 * 100 / (4 * (100 + 3 * 200))
    assert punching("bs-8110-97", stress, column=100).crushing == pytest.approx(share, rel=0.005)


@SHARES
@pytest.mark.parametrize(
    ("name", "steel", "size", "least"),
    [
        ("ec2-2004", "studs", "h", 200),
        ("aci-318-14", "links", "d", 6 * 25.4),
        ("csa-a23.3-14", "studs", "h", 120),
        ("csa-a23.3-14", "links", "h", 300),
        ("bs-8110-97", "links", "h", 200),
        ("nzs-3101-06", "studs", "d", 150),
        ("is-456-2000", "links", "d", 150),
        ("ts-500-2000", "studs", "h", 250),
    ],
)
def test_a_slab_too_thin_for_punching_steel(name, steel, size, least, share):
    slab = {"h": 400.0, "d": 90.0, size: least * share, "steel": steel}
    assert bool(punching(name, 5.0, **slab).too_thin) == (share < 1)
    assert not punching(name, 0.1, **slab).too_thin


@pytest.mark.parametrize(
    ("name", "steel", "size", "least"),
    [
        ("ec2-2004", "studs", "h", 200),
        ("csa-a23.3-14", "links", "h", 300),
        ("bs-8110-97", "links", "h", 200),
        ("nzs-3101-06", "studs", "d", 150),
        ("is-456-2000", "links", "d", 150),
        ("ts-500-2000", "studs", "h", 250),
    ],
)
def test_a_slab_of_just_the_least_thickness_may_have_punching_steel(name, steel, size, least):
    assert not punching(name, 5.0, **{"h": 400.0, "d": 90.0, size: least}, steel=steel).too_thin


def test_other_rules_allow_just_their_least_size():
    assert not punching("aci-318-14", 5.0, d=16 * (0.375 * 25.4), steel="links").too_thin
    slab = Section(1000.0, 200.0, 160.0, 40.0)
    assert not find_code("ec2-2004").shear("slab", slab, M30, 200e3, 0.0, 0.0, 500.0).fails


def test_a_web_with_no_room_at_all_for_links_fails():
    assert torsion_fails("bs-8110-97", 20e6, c=B / 2)
    assert torsion_fails("ts-500-2000", 30e6, c=B / 2 - 15)


@SHARES
def test_a_k_max_under_one_takes_nothing_from_the_concrete(share):
    result = punching("ec2-2004", share * 0.12 * 2 * 15 ** (1 / 3), k_max=0.8)
    assert result.crushing == pytest.approx(share)


def test_aci_318_sets_no_least_depth_for_studs():
    assert not punching("aci-318-14", 5.0, d=90.0).too_thin


@SHARES
@pytest.mark.parametrize(
    ("name", "stress"), [("bs-8110-97", 0.8 * ROOT), ("ts-500-2000", 0.79 * ROOT)]
)
def test_shear_that_crushes_a_prestressed_web(name, stress, share):
    tendons = Tendons(600.0, D, 1100.0, 1860.0, 1670.0, 195_000.0, 8000.0, False)
    force = share * stress * B * D
    prestress = Prestress(3.0, 6.0, B * H**2 / 6, force, 100e6)
    shear = find_code(name).prestressed_shear(
        "beam", BEAM, M30, tendons, prestress, force, 0.0, 0.0
    )
    assert bool(shear.fails) == (share > 1)
